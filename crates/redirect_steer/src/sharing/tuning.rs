//! The tuned constants of a shared room. Metres are real.

/// Metres between two bodies at which the warning ends a walk: this share of the buffer, and at
/// least so many. More is safer, and costs stops.
pub const GAP_SHARE: f64 = 0.35;
pub const LEAST_GAP: f64 = 0.175;
/// Metres more by which a way must pass someone to be free, as a head sways and veers.
pub const PASSING: f64 = 0.3;
/// The same for someone who is boxed in.
pub const SQUEEZING: f64 = 0.05;
/// Metres short of that at which a mark is put, for someone who stands and someone who walks. Less
/// lets the warning come first.
pub const MARK_SHORT: f64 = 0.15;
pub const MARK_SHORT_OF_WALKER: f64 = 0.25;
/// Seconds ahead for which a walker's path is good enough for a mark. More marks in vain.
pub const MARK_FORESIGHT: f64 = 1.8;
/// Metres a second below which someone stands.
pub const STANDING: f64 = 0.25;

/// For each second by which news is late: the metres a second that a walker may have gained, the
/// radians that they may have turned, and the metres that anyone may have shifted.
pub const UNSEEN_SPEEDING: f64 = 0.5;
pub const UNSEEN_TURNING: f64 = 0.5;
pub const UNSEEN_SHIFT: f64 = 0.4;
/// Metres that someone who stood may walk before they are stopped for being cut off, and the share
/// of a walker's way to a stand by which they may end away from its middle.
pub const UNSEEN_START: f64 = 0.8;
pub const UNSEEN_SHARE: f64 = 0.7;

/// After a reset, a player is kept waiting so many seconds at most for a way that is clear for so
/// many metres: fewer stops, for time.
pub const PATIENCE: f64 = 3.5;
pub const WANTED_RUN: f64 = 4.5;
/// Metres more by which that way must pass a walker, and the metres that a wait must add to it.
pub const WALKER_DOUBT: f64 = 0.5;
pub const WORTH_WAITING: f64 = 1.0;
/// Metres of way below which they are turned again rather than sent off.
pub const LEAST_RUN: f64 = 0.8;
