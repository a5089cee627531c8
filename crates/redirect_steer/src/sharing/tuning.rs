//! The tuned constants of a shared room. Metres are real.

/// The share of the buffer, or of the default one if that is more, that claims keep between two
/// bodies. It is then a little more than two heads can lean out from their necks.
pub const GAP_SHARE: f64 = 0.35;
/// The sine of the angle by which a way must lead away from someone who is already near: 20°.
pub const AWAY: f64 = 0.35;
/// Seconds ahead for which a walker's path is good enough for a mark. More marks in vain.
pub const MARK_FORESIGHT: f64 = 1.8;
/// Metres a second below which someone stands.
pub const STANDING: f64 = 0.25;

/// The fewest metres by which someone who has gone silent may be somewhere else: a step.
pub const UNSEEN_START: f64 = 0.8;

/// After a reset, a player is kept waiting so many seconds at most for a way that is clear for so
/// many metres: fewer stops, for time.
pub const PATIENCE: f64 = 3.5;
pub const WANTED_RUN: f64 = 4.5;
/// Metres more by which that way must pass a walker, and the metres that a wait must add to it.
pub const WALKER_DOUBT: f64 = 0.5;
pub const WORTH_WAITING: f64 = 1.0;
/// Metres of way below which they are turned again rather than sent off.
pub const LEAST_RUN: f64 = 0.8;
