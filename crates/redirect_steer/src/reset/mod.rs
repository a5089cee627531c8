//! Resets: which way to send the user, and how to get them there.

mod cable;
mod direction;
mod free;
mod guide;
mod refuge;
mod scene;
mod style;
mod turn;
mod way;
mod zones;

pub(crate) use cable::Cable;
pub(crate) use direction::{choose_turn, open_turn};
pub(crate) use free::longest_run;
pub(crate) use guide::Guide;
pub(crate) use scene::{HALTING, Scene};
pub use style::ResetStyle;
pub(crate) use style::{faded, lure};
pub(crate) use turn::Turn;
pub(crate) use zones::{NearZones, ZoneWatch};
