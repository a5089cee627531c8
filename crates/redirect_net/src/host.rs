//! The end that others join. It passes everyone's news on, and decides who is in the room.

use std::collections::{BTreeMap, BTreeSet};
use std::net::SocketAddr;
use std::time::Duration;

use redirect_steer::{PlayerId, Presence, Roster};
use renet::RenetServer;
use renetcode::{
    NetcodeServer, ServerAuthentication, ServerConfig, ServerResult, generate_random_bytes,
};

use crate::Key;
use crate::protocol::*;
use crate::socket::Socket;

const MOST_GUESTS: usize = 64;
/// The messages that a guest may send in a second, and so at once after a quiet one.
const MOST_A_SECOND: f64 = 120.0;
/// Seconds between repeats of what has not changed, for those who joined since or lost it.
const REPEAT_EVERY: f64 = 0.25;

pub struct Host {
    socket: Socket,
    netcode: NetcodeServer,
    connections: RenetServer,
    /// How many more messages each connected guest may send.
    allowances: BTreeMap<u64, f64>,
    /// The members who are guests, connected or not.
    guests: BTreeSet<PlayerId>,
    /// The time in each member's last relayed news, and when it was relayed.
    relayed: BTreeMap<PlayerId, (f64, f64)>,
    session: u64,
    time: f64,
    /// How many lists of members have been sent, and when the next is due.
    lists: u64,
    next_list: f64,
}

impl Host {
    pub fn new(socket: Socket, key: &Key) -> Self {
        let netcode = NetcodeServer::new(ServerConfig {
            current_time: Duration::ZERO,
            max_clients: MOST_GUESTS,
            protocol_id: PROTOCOL,
            public_addresses: vec![TOKEN_ADDRESS],
            authentication: ServerAuthentication::Secure {
                private_key: key.private(),
            },
        });
        Self {
            socket,
            netcode,
            connections: RenetServer::new(connection_config()),
            allowances: BTreeMap::new(),
            guests: BTreeSet::new(),
            relayed: BTreeMap::new(),
            session: u64::from_be_bytes(generate_random_bytes()),
            time: 0.0,
            lists: 0,
            next_list: 0.0,
        }
    }

    pub fn exchange(&mut self, dt: Duration, roster: &mut Roster, dropped: &mut Dropped) {
        self.time += dt.as_secs_f64();
        self.netcode.update(dt);
        self.connections.update(dt);
        self.receive(dropped);
        self.guests.retain(|&guest| roster.contact(guest).is_some());
        let clients = self.connections.clients_id();
        self.allowances.retain(|client, _| clients.contains(client));
        for client in clients {
            self.listen_to(client, dt.as_secs_f64(), roster, dropped);
        }
        self.relay(roster);
        self.send();
    }

    fn receive(&mut self, dropped: &mut Dropped) {
        let Self {
            socket,
            netcode,
            connections,
            ..
        } = self;
        let addresses = netcode
            .clients_id_iter()
            .filter_map(|id| netcode.client_addr(id));
        let joined: Vec<SocketAddr> = addresses.collect();
        socket.receive(dropped, |datagram, from, dropped| {
            let result = netcode.process_packet(from, datagram);
            dropped.refused += u64::from(result == ServerResult::None && !joined.contains(&from));
            act_on(result, socket, connections);
        });
        for client in netcode.clients_id() {
            act_on(netcode.update_client(client), socket, connections);
        }
        // renet ends a connection whose packet it cannot read.
        for client in connections.disconnections_id() {
            dropped.malformed += 1;
            act_on(netcode.disconnect(client), socket, connections);
        }
        while connections.get_event().is_some() {}
    }

    fn listen_to(&mut self, client: u64, dt: f64, roster: &mut Roster, dropped: &mut Dropped) {
        let (guest, delay) = (PlayerId(client), self.connections.rtt(client) / 2.0);
        let allowance = self.allowances.entry(client).or_insert(MOST_A_SECOND);
        *allowance = (*allowance + MOST_A_SECOND * dt).min(MOST_A_SECOND);
        while let Some(bytes) = self.connections.receive_message(client, CHANNEL) {
            if *allowance < 1.0 {
                dropped.too_frequent += 1;
                continue;
            }
            *allowance -= 1.0;
            let Some(presence) = decode::<Presence>(&bytes, LONGEST_NEWS, dropped) else {
                continue;
            };
            if presence.player != guest || is_hosts_own(guest, &self.guests, roster) {
                dropped.forged += 1;
            } else if roster.hear(&presence, delay).is_ok() {
                self.guests.insert(guest);
            } else {
                dropped.malformed += 1;
            }
        }
    }

    /// A guest's own news goes back to it too, which tells it that it is heard.
    fn relay(&mut self, roster: &Roster) {
        let mut messages = Vec::new();
        for (presence, age) in roster.latest() {
            let is_due = self
                .relayed
                .get(&presence.player)
                .is_none_or(|&(time, at)| {
                    let is_guest = self.guests.contains(&presence.player);
                    let pause = match time == presence.time {
                        true => REPEAT_EVERY,
                        false if is_guest => 0.0,
                        false => SEND_EVERY,
                    };
                    self.time - at >= pause
                });
            if is_due {
                self.relayed
                    .insert(presence.player, (presence.time, self.time));
                messages.push(Relay::News(Box::new(*presence), age));
            }
        }
        self.relayed
            .retain(|&player, _| roster.contact(player).is_some());
        if self.time >= self.next_list {
            (self.lists, self.next_list) = (self.lists + 1, self.time + REPEAT_EVERY);
            let members = roster.members().map(|(player, _)| player);
            messages.push(Relay::Members {
                session: self.session,
                count: self.lists,
                members: members.collect(),
            });
        }
        // One who joined under an id of the host's hears nothing, and so is told to stop.
        let mut clients = self.connections.clients_id();
        clients.retain(|&client| !is_hosts_own(PlayerId(client), &self.guests, roster));
        for bytes in messages.iter().map(encode) {
            for &client in &clients {
                self.connections
                    .send_message(client, CHANNEL, bytes.clone());
            }
        }
    }

    fn send(&mut self) {
        for client in self.connections.clients_id() {
            for packet in self
                .connections
                .get_packets_to_send(client)
                .unwrap_or_default()
            {
                if let Ok((to, datagram)) = self.netcode.generate_payload_packet(client, &packet) {
                    self.socket.send(datagram, to);
                }
            }
        }
    }
}

fn is_hosts_own(player: PlayerId, guests: &BTreeSet<PlayerId>, roster: &Roster) -> bool {
    roster.contact(player).is_some() && !guests.contains(&player)
}

fn act_on(result: ServerResult, socket: &Socket, connections: &mut RenetServer) {
    match result {
        ServerResult::None => {}
        ServerResult::PacketToSend { addr, payload } => socket.send(payload, addr),
        ServerResult::Payload { client_id, payload } => {
            _ = connections.process_packet_from(payload, client_id);
        }
        ServerResult::ClientConnected {
            client_id,
            addr,
            payload,
            ..
        } => {
            connections.add_connection(client_id);
            socket.send(payload, addr);
        }
        ServerResult::ClientDisconnected {
            client_id,
            addr,
            payload,
        } => {
            connections.remove_connection(client_id);
            if let Some(payload) = payload {
                socket.send(payload, addr);
            }
        }
    }
}
