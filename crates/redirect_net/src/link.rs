use std::fmt;
use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::time::Duration;

use redirect_steer::{PlayerId, Roster};

use crate::guest::Guest;
use crate::host::Host;
use crate::socket::Socket;
use crate::{Dropped, Key};

/// Where a host listens unless told otherwise: on loopback, which no other machine can reach.
pub const DEFAULT_ADDRESS: SocketAddr = SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), 47_820);
/// The most seconds that one frame counts as.
const LONGEST_FRAME: f64 = 3600.0;

/// One process's connection to the others in its room. It has no thread, and never blocks.
pub struct Link {
    end: End,
    address: SocketAddr,
    dropped: Dropped,
}

enum End {
    Host(Box<Host>),
    Guest(Box<Guest>),
}

/// How a [`Link`] is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinkState {
    /// Others may join.
    Hosting,
    /// The host has been asked.
    Joining,
    /// The host has answered.
    Joined,
    /// The host has been silent for two seconds, as it is to a wrong key. The link keeps trying.
    NoAnswer,
}

impl fmt::Display for LinkState {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Hosting => "hosting",
            Self::Joining => "joining",
            Self::Joined => "joined",
            Self::NoAnswer => {
                "no answer from the host: check its address, the key, and that no other player has this id"
            }
        })
    }
}

/// Why a [`Link`] could not be opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError {
    /// The system gave no socket.
    #[error(
        "cannot listen on {address}: {source}; give an address of this machine and a free port"
    )]
    Listen {
        /// The address that was asked for.
        address: SocketAddr,
        /// The system's reason.
        source: io::Error,
    },
    /// The address to join names no host.
    #[error("cannot join {0}: give the address and the port that the host can be reached at")]
    NoHost(SocketAddr),
}

impl Link {
    /// Lets those who have the key join at an address, such as [`DEFAULT_ADDRESS`]. Port 0 takes
    /// any that is free.
    pub fn host(address: SocketAddr, key: &Key) -> Result<Self, LinkError> {
        let (socket, address) = listen(address)?;
        Ok(Self::new(
            End::Host(Box::new(Host::new(socket, key))),
            address,
        ))
    }

    /// Begins to join a host as a player, whose id nobody else in the room has. Joining again
    /// under the same id brings a player back who dropped out.
    pub fn join(host: SocketAddr, key: &Key, player: PlayerId) -> Result<Self, LinkError> {
        if host.port() == 0 || host.ip().is_unspecified() {
            return Err(LinkError::NoHost(host));
        }
        let own = match host.ip() {
            ip if ip.is_loopback() => ip,
            IpAddr::V4(_) => Ipv4Addr::UNSPECIFIED.into(),
            IpAddr::V6(_) => Ipv6Addr::UNSPECIFIED.into(),
        };
        let (socket, _) = listen(SocketAddr::new(own, 0))?;
        let guest = Guest::new(socket, host, key, player).map_err(|_| LinkError::NoHost(host))?;
        Ok(Self::new(End::Guest(Box::new(guest)), host))
    }

    fn new(end: End, address: SocketAddr) -> Self {
        let dropped = Dropped::default();
        Self {
            end,
            address,
            dropped,
        }
    }

    /// The host's address.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Sends this process's news from the roster, and gives the roster everyone else's. Call it
    /// once a frame of `dt` real seconds, after the roster has heard the local players.
    ///
    /// A guest speaks for its own player alone. The host speaks for all that is in its roster, and
    /// whomever it removes is removed everywhere.
    pub fn exchange(&mut self, dt: f64, roster: &mut Roster) {
        let dt = Duration::try_from_secs_f64(dt.min(LONGEST_FRAME) * f64::from(dt.is_finite()));
        match &mut self.end {
            End::Host(host) => host.exchange(dt.unwrap_or_default(), roster, &mut self.dropped),
            End::Guest(guest) => guest.exchange(dt.unwrap_or_default(), roster, &mut self.dropped),
        }
    }

    /// Whether the others cannot hear this process's player, or the other way round. Give it to
    /// [`Redirector::set_cut_off`](redirect_steer::Redirector::set_cut_off) in each frame.
    pub fn is_cut_off(&self) -> bool {
        matches!(&self.end, End::Guest(guest) if guest.is_cut_off())
    }

    /// How it is doing.
    pub fn state(&self) -> LinkState {
        match &self.end {
            End::Host(_) => LinkState::Hosting,
            End::Guest(guest) if guest.has_no_answer() => LinkState::NoAnswer,
            End::Guest(guest) if guest.has_joined() => LinkState::Joined,
            End::Guest(_) => LinkState::Joining,
        }
    }

    /// What has been dropped so far.
    pub fn dropped(&self) -> Dropped {
        self.dropped
    }
}

impl fmt::Debug for Link {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Link")
            .field("address", &self.address)
            .field("state", &self.state())
            .field("dropped", &self.dropped)
            .finish_non_exhaustive()
    }
}

fn listen(address: SocketAddr) -> Result<(Socket, SocketAddr), LinkError> {
    let bound = Socket::bind(address).and_then(|socket| {
        let address = socket.address()?;
        Ok((socket, address))
    });
    bound.map_err(|source| LinkError::Listen { address, source })
}
