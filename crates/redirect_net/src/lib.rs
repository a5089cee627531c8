//! Carries the news of players who share a real room between their headsets.
//!
//! One process hosts and the others join, over UDP with the netcode protocol, which encrypts and
//! signs every datagram. Each process steers its own player, and keeps its own
//! [`Roster`](redirect_steer::Roster), which a [`Link`] fills.
//!
//! ```
//! use redirect_core::DVec2;
//! use redirect_net::{Key, Link};
//! use redirect_steer::{PlayerId, Roster};
//!
//! let key = Key::generate();
//! let mut host = Link::host("127.0.0.1:0".parse()?, &key)?;
//! let mut guest = Link::join(host.address(), &key, PlayerId(1))?;
//!
//! let (mut at_host, mut at_guest) = (Roster::default(), Roster::default());
//! let (attendant, dt) = (PlayerId(100), 1.0 / 90.0);
//! while at_guest.contact(attendant).is_none() {
//!     at_host.advance(dt);
//!     at_host.track(attendant, DVec2::new(1.0, 2.0), 0.3)?;
//!     host.exchange(dt, &mut at_host);
//!
//!     at_guest.advance(dt);
//!     // Here the guest heeds the roster, steps, and lets the roster hear its presence.
//!     guest.exchange(dt, &mut at_guest);
//!     // And here it passes on `guest.is_cut_off()` to `Redirector::set_cut_off`.
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod guest;
mod host;
mod key;
mod link;
mod protocol;
mod socket;

pub use key::{Key, KeyError};
pub use link::{DEFAULT_ADDRESS, Link, LinkError, LinkState};
pub use protocol::Dropped;
