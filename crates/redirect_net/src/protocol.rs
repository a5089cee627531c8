//! The messages, and what the two ends agree on.

use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4};

use redirect_steer::{PlayerId, Presence};
use renet::{ChannelConfig, ConnectionConfig, SendType};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// Changes whenever a message does, so that other versions cannot join.
pub const PROTOCOL: u64 = u64::from_be_bytes(*b"redirct2");
/// The address in every connect token. Nothing is sent to it: a host on all interfaces does not
/// know by which address it is reached, so both ends name this one.
pub const TOKEN_ADDRESS: SocketAddr = SocketAddr::V4(SocketAddrV4::new(Ipv4Addr::LOCALHOST, 1));
/// Seconds of silence after which a connection is over, and may be made anew.
pub const TIMEOUT: i32 = 2;
/// The only channel. News that is lost is not sent again, as there is newer by then.
pub const CHANNEL: u8 = 0;
/// The fewest seconds between two messages about one player.
pub const SEND_EVERY: f64 = 0.02;
/// The most bytes in a message from a guest and from the host, and the most that a channel holds.
pub const LONGEST_NEWS: usize = 512;
pub const LONGEST_RELAY: usize = 4096;
const CHANNEL_BYTES: usize = 256 * 1024;

/// What the host sends. A guest sends only its own [`Presence`].
#[derive(Debug, Serialize, Deserialize)]
pub enum Relay {
    /// Someone's latest news, and the seconds since they sent it.
    News(Box<Presence>, f64),
    /// Everyone who is in the room.
    Members {
        /// Tells this run of the host from earlier ones.
        session: u64,
        /// Grows with each list.
        count: u64,
        members: Vec<PlayerId>,
    },
}

/// How many datagrams and messages were dropped, for each reason.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dropped {
    /// From someone who has not joined, such as an attempt with the wrong key.
    pub refused: u64,
    /// Unreadable, or with numbers that are NaN or absurd.
    pub malformed: u64,
    /// Longer than any that the protocol has.
    pub oversized: u64,
    /// Beyond 120 a second from one guest.
    pub too_frequent: u64,
    /// From a guest, about someone else or under an id of the host's.
    pub forged: u64,
}

pub fn connection_config() -> ConnectionConfig {
    let channels = vec![ChannelConfig {
        channel_id: CHANNEL,
        max_memory_usage_bytes: CHANNEL_BYTES,
        send_type: SendType::Unreliable,
    }];
    ConnectionConfig {
        available_bytes_per_tick: CHANNEL_BYTES as u64,
        server_channels_config: channels.clone(),
        client_channels_config: channels,
    }
}

pub fn encode(message: &impl Serialize) -> Vec<u8> {
    // Writing to memory fails only for sequences of unknown length, and there are none.
    postcard::to_stdvec(message).unwrap_or_default()
}

/// The message, unless it is dropped and counted.
pub fn decode<T: DeserializeOwned>(
    bytes: &[u8],
    longest: usize,
    dropped: &mut Dropped,
) -> Option<T> {
    if bytes.len() > longest {
        dropped.oversized += 1;
        return None;
    }
    let whole = postcard::take_from_bytes(bytes)
        .ok()
        .filter(|(_, rest)| rest.is_empty());
    dropped.malformed += u64::from(whole.is_none());
    whole.map(|(message, _)| message)
}
