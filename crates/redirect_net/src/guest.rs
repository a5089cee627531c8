//! The end that joins. It speaks for one player, and joins again whenever the connection is lost.

use std::collections::BTreeSet;
use std::net::SocketAddr;
use std::time::Duration;

use redirect_steer::{PlayerId, Presence, Roster};
use renet::RenetClient;
use renetcode::{ClientAuthentication, ConnectToken, NetcodeClient, NetcodeError};

use crate::Key;
use crate::protocol::*;
use crate::socket::Socket;

/// Seconds for which a connect token holds: for ever, as headsets share no clock, and whoever has
/// the key makes their own.
const TOKEN_LIFE: u64 = u32::MAX as u64;
/// The most seconds by which an echo may be old and still be of this run of the program.
const OLDEST_ECHO: f64 = 10.0;

pub struct Guest {
    socket: Socket,
    host: SocketAddr,
    key: Key,
    player: PlayerId,
    connection: Connection,
    /// The host's run, and the members that it has told of.
    session: Option<u64>,
    known: BTreeSet<PlayerId>,
    time: f64,
    /// The time in the last news that was sent, and when that was.
    sent: Option<(f64, f64)>,
    /// Seconds since the latest news that is known to have reached the host was made.
    unheard_for: f64,
    /// Seconds since the host last sent anything of use.
    unanswered_for: f64,
}

struct Connection {
    netcode: NetcodeClient,
    channels: RenetClient,
    /// The count of the latest list of members, and those who were missing from it.
    list: u64,
    missing: BTreeSet<PlayerId>,
}

impl Connection {
    fn new(key: &Key, player: PlayerId) -> Result<Self, NetcodeError> {
        let connect_token = ConnectToken::generate(
            Duration::ZERO,
            PROTOCOL,
            TOKEN_LIFE,
            player.0,
            TIMEOUT,
            vec![TOKEN_ADDRESS],
            None,
            &key.private(),
        )?;
        let authentication = ClientAuthentication::Secure { connect_token };
        Ok(Self {
            netcode: NetcodeClient::new(Duration::ZERO, authentication)?,
            channels: RenetClient::new(connection_config()),
            list: 0,
            missing: BTreeSet::new(),
        })
    }
}

impl Guest {
    pub fn new(
        socket: Socket,
        host: SocketAddr,
        key: &Key,
        player: PlayerId,
    ) -> Result<Self, NetcodeError> {
        Ok(Self {
            socket,
            host,
            key: key.clone(),
            player,
            connection: Connection::new(key, player)?,
            session: None,
            known: BTreeSet::new(),
            time: 0.0,
            sent: None,
            unheard_for: f64::INFINITY,
            unanswered_for: 0.0,
        })
    }

    pub fn is_cut_off(&self) -> bool {
        self.unheard_for > Presence::CUT_OFF
    }

    pub fn has_no_answer(&self) -> bool {
        self.unanswered_for > TIMEOUT.into()
    }

    pub fn has_joined(&self) -> bool {
        self.connection.list > 0
    }

    pub fn exchange(&mut self, dt: Duration, roster: &mut Roster, dropped: &mut Dropped) {
        for clock in [
            &mut self.time,
            &mut self.unheard_for,
            &mut self.unanswered_for,
        ] {
            *clock += dt.as_secs_f64();
        }
        let is_over =
            self.connection.netcode.is_disconnected() || self.connection.channels.is_disconnected();
        if is_over && let Ok(connection) = Connection::new(&self.key, self.player) {
            // The host keeps a half-made connection's keys for its address, so take a new port.
            self.socket.change_port();
            self.connection = connection;
        }
        let Connection {
            netcode, channels, ..
        } = &mut self.connection;
        channels.update(dt);
        self.socket.receive(dropped, |datagram, from, dropped| {
            // A host on several interfaces may answer from another address; the signature decides.
            if from.port() != self.host.port() {
                dropped.refused += 1;
            } else if let Some(payload) = netcode.process_packet(datagram) {
                channels.process_packet(payload);
            }
        });
        if let Some((datagram, _)) = netcode.update(dt) {
            self.socket.send(datagram, self.host);
        }
        if netcode.is_connected() {
            channels.set_connected();
            let own = roster.latest().find(|(own, _)| own.player == self.player);
            let own = own.map(|(presence, age)| (*presence, age));
            self.listen(
                own.map(|(presence, age)| presence.time + age),
                roster,
                dropped,
            );
            self.speak(own.map(|(presence, _)| presence));
        }
    }

    /// `now` is the time on the clock of the player's own news.
    fn listen(&mut self, now: Option<f64>, roster: &mut Roster, dropped: &mut Dropped) {
        let delay = self.connection.channels.rtt() / 2.0;
        while let Some(bytes) = self.connection.channels.receive_message(CHANNEL) {
            self.unanswered_for = 0.0;
            match decode(&bytes, LONGEST_RELAY, dropped) {
                Some(Relay::News(echo, _)) if echo.player == self.player => {
                    let age = now
                        .map(|now| now - echo.time)
                        .filter(|_| self.sent.is_some());
                    let age = age.filter(|age| (0.0..OLDEST_ECHO).contains(age));
                    self.unheard_for =
                        age.map_or(self.unheard_for, |age| age.min(self.unheard_for));
                }
                Some(Relay::News(presence, age)) => match roster.hear(&presence, age + delay) {
                    Ok(()) => _ = self.known.insert(presence.player),
                    Err(_) => dropped.malformed += 1,
                },
                Some(Relay::Members {
                    session,
                    count,
                    members,
                }) if count > self.connection.list => {
                    if self
                        .session
                        .replace(session)
                        .is_some_and(|old| old != session)
                    {
                        // A host that has started anew lacks those who have yet to rejoin it.
                        self.known.clear();
                    }
                    self.connection.list = count;
                    self.remove_missing(&members, roster);
                }
                _ => {}
            }
        }
    }

    /// Someone is removed once two lists in a row lack them, as one may be older than their news.
    fn remove_missing(&mut self, members: &[PlayerId], roster: &mut Roster) {
        let missing = self.known.iter().filter(|known| !members.contains(known));
        let before = std::mem::replace(&mut self.connection.missing, missing.copied().collect());
        for player in before.intersection(&self.connection.missing) {
            self.known.remove(player);
            roster.remove(*player);
        }
    }

    fn speak(&mut self, own: Option<Presence>) {
        let Connection {
            netcode, channels, ..
        } = &mut self.connection;
        let is_due = |own: &Presence| {
            (self.sent).is_none_or(|(time, at)| time != own.time && self.time - at >= SEND_EVERY)
        };
        if let Some(own) = own.filter(is_due) {
            self.sent = Some((own.time, self.time));
            channels.send_message(CHANNEL, encode(&own));
        }
        for packet in channels.get_packets_to_send() {
            if let Ok((_, datagram)) = netcode.generate_payload_packet(&packet) {
                self.socket.send(datagram, self.host);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use redirect_core::DVec2;

    use super::*;
    use crate::host::Host;

    const DT: Duration = Duration::from_millis(10);

    /// A host and a guest that has joined it as player 1.
    struct Pair(Host, Guest, Roster, Dropped);

    impl Pair {
        fn new() -> Self {
            let bind = || Socket::bind("127.0.0.1:0".parse().unwrap()).unwrap();
            let (socket, key) = (bind(), Key::generate());
            let guest = Guest::new(bind(), socket.address().unwrap(), &key, PlayerId(1)).unwrap();
            let mut pair = Self(
                Host::new(socket, &key),
                guest,
                Roster::default(),
                Dropped::default(),
            );
            pair.run(60);
            assert!(pair.1.has_joined());
            pair
        }

        fn run(&mut self, frames: usize) {
            for _ in 0..frames {
                (self.1).exchange(DT, &mut Roster::default(), &mut Dropped::default());
                self.0.exchange(DT, &mut self.2, &mut self.3);
            }
        }

        fn say(&mut self, bytes: Vec<u8>) {
            self.1.connection.channels.send_message(CHANNEL, bytes);
        }
    }

    fn news(player: u64) -> Presence {
        let mut roster = Roster::default();
        roster.track(PlayerId(player), DVec2::ONE, 0.3).unwrap();
        *roster.latest().next().unwrap().0
    }

    #[test]
    fn bad_messages_from_a_guest_are_dropped_and_counted() {
        let (mut pair, mut absurd) = (Pair::new(), news(1));
        absurd.radius = f64::NAN;
        for bytes in [
            vec![0xff; 40],
            encode(&absurd),
            vec![0; 3000],
            encode(&news(2)),
        ] {
            pair.say(bytes);
        }
        pair.run(3);
        let Dropped {
            malformed,
            oversized,
            forged,
            ..
        } = pair.3;
        assert_eq!((malformed, oversized, forged), (2, 1, 1));
        assert_eq!(pair.2.members().count(), 0);

        pair.run(100);
        (0..150).for_each(|_| pair.say(encode(&news(1))));
        pair.run(3);
        assert_eq!((pair.3.too_frequent, pair.2.members().count()), (30, 1));
    }

    #[test]
    fn no_datagram_from_a_joined_address_ends_the_connection() {
        let mut pair = Pair::new();
        for prefix in 0..=u8::MAX {
            for length in [1, 18, 24, 100] {
                let mut datagram = vec![0xff; length];
                datagram[0] = prefix;
                pair.1.socket.send(&datagram, pair.1.host);
            }
            pair.run(1);
        }
        pair.say(encode(&news(1)));
        pair.run(3);
        assert!(pair.3.malformed > 500 && pair.2.contact(PlayerId(1)).is_some());
    }
}
