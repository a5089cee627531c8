//! Sharing a room with other players, and with tracked things that nobody steers.
//!
//! Each player tells the others of their [`Presence`]. A [`Roster`] keeps the latest of everyone,
//! and makes a [`RealObstacle`] of each. Safety rests on the monitor alone; the paths that players
//! share only save stops.

mod alignment;
mod departure;
mod free_run;
mod obstacle;
mod path;
mod presence;
mod roster;

pub(crate) use alignment::Alignment;
pub use alignment::{Aligner, AlignmentError};
pub(crate) use departure::{Departure, Verdict, Wait};
pub(crate) use free_run::{is_blocked, run_past_standing, run_to_mark, run_to_others};
pub use obstacle::{Contact, Nearby, RealObstacle};
pub use path::ExpectedPath;
pub(crate) use path::{RESET_TIME, Timing, Way};
pub use presence::{Activity, PlayerId, Presence, PresenceError};
pub(crate) use presence::{FASTEST, Whereabouts};
pub use roster::Roster;
