//! Several people in one real room.

mod member;
#[cfg(feature = "network")]
mod network;
mod obstacle;
mod room;
pub(crate) mod step;

pub use member::InRoom;
#[cfg(feature = "network")]
pub use network::{RoomLink, RoomLinkPlugin};
pub use obstacle::RealObstacle;
pub use room::{ContactChanged, SharedRoom};
