//! The tuned constants of the approach to a prop. Metres are virtual, and costs are in resets.

/// Metres between the places at which a reset may be planned, and the last of them before the goal.
pub const STEP: f64 = 0.25;
pub const LAST_STEP: f64 = 0.1;
/// The places that a plan covers: reach, for time.
pub const PLACES: usize = 64;
/// Metres in which the user is taken to rejoin the route.
pub const REJOINING: f64 = 3.0;
/// A plan is renewed after so many metres, or when the world has turned by so many radians.
pub const REPLAN_METRES: f64 = 0.1;
pub const REPLAN_TURN: f64 = 0.03;
/// The legs that a search may walk out: breadth, for time.
pub const MOST_LEGS: u32 = 200;

/// The cost of a leg at the limit of a gain, which leaves nothing with which to correct it.
pub const EFFORT: f64 = 0.3;
/// Real metres that a leg should keep from the buffer, and the cost of keeping none.
pub const WALL_MARGIN: f64 = 0.2;
pub const WALL: f64 = 0.5;
/// The cost of a last leg of a metre, which falls with its length: a short one corrects little.
pub const SHORT_FINISH: f64 = 0.4;
pub const PERSON_SHORT_FINISH: f64 = 1.0;
/// The share of the tolerance beyond which a miss soon costs more than a reset, and how soon.
pub const NEAR_MISS: f64 = 0.6;
pub const MISS: f64 = 15.0;
/// The cost of a reset in a no-reset zone.
pub const IN_ZONE: f64 = 1.0;
/// The cost of moving the next reset by a metre, and that within so many metres of a person, who
/// needs as many to stop for a new one.
pub const CHANGE: f64 = 0.1;
pub const LATE_CHANGE: f64 = 1.5;
pub const NOTICE: f64 = 1.4;
/// Metres after a reset within which no other is planned.
pub const JUST_RESET: f64 = 0.3;
/// The costs above which the controller steers on, and aims a reset, as a better plan will come.
pub const WORST_PLAN: f64 = 4.5;
pub const WORST_AIM: f64 = 3.0;

/// Real metres by which the aim is moved away from a wall, within the tolerance.
pub const STANDOFF: f64 = 0.05;
/// Metres before the prop within which no mark is shown, unless a reset is planned.
pub const LAST_METRES: f64 = 4.0;
/// The directness of a user for whom planning is put off to the last chance, and not at all.
pub const INDIRECT: f64 = 0.5;
pub const DIRECT: f64 = 0.95;
/// That last chance, as a factor of the real distance plus metres, and the metres that are added to
/// it once a plan stands. More misses less, and wastes more resets.
pub const LAST_CHANCE: f64 = 1.25;
pub const SPARE: f64 = 1.5;
pub const KEEPS_ON: f64 = 1.5;
/// The cost of resetting someone who strays a metre earlier, as it is more often in vain.
pub const EARLY: f64 = 0.1;
/// The cosines between the user's course and the route at which planning starts, and is given up.
pub const HEADING_THERE: f64 = 0.7;
pub const TURNED_AWAY: f64 = 0.3;
/// Metres a second below which the user has no course.
pub const STANDING: f64 = 0.2;
/// Metres from the prop at which the user has arrived, and at which they have left again.
pub const ARRIVED: f64 = 0.1;
pub const LEFT: f64 = 1.5;
