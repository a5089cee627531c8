//! The tuned constants of a planning cycle. Metres are virtual.

/// Metres that a plan looks ahead, and the units to which that is cut in a tiny room: foresight, for time.
pub const HORIZON: f64 = 20.0;
pub const MOST_UNITS: usize = 128;
/// The poses times steps that a cycle may work through, and the paths it may use: breadth, for time.
pub const WORK: usize = 140_000;
pub const MOST_PATHS: usize = 48;
/// Metres that make a step e times less worth keeping in a full tree: depth, for breadth.
pub const WORTH_DECAY: f64 = 7.0;
/// Metres between two paths at which they branch. Less steers for one before it can be known.
pub const APART: f64 = 0.8;
/// The units by which a path may bulge from a step: fewer steps, for blunter corners.
pub const BULGE: f64 = 0.3;
/// For each metre, the chance that the user leaves every path, and the square radians by which
/// they drift off its course. More hedges, and makes less of a good forecast.
pub const STRAYING: f64 = 0.02;
pub const PATH_DRIFT: f64 = 0.004;
/// The shares of the rotation gain counted on in a predicted turn, by the tables and by rollouts.
/// More is bolder; the ramp takes some.
pub const FORESEEN_ROTATION: f64 = 0.95;
pub const ROLLOUT_ROTATION: f64 = 0.8;
/// The share of a step that the turn into it takes, in which curvature adds nothing. Less is bolder.
pub const TURNING_SHARE: f64 = 0.5;

/// The strengths tried first and later, of which the earliest wins a tie, and how many are chosen
/// in a row: finer steering, for time that grows exponentially.
pub const FIRST_STRENGTHS: [f64; 5] = [0.0, 0.4, -0.4, 1.0, -1.0];
pub const LATER_STRENGTHS: [f64; 3] = [0.0, 1.0, -1.0];
pub const CHOICES: usize = 4;
/// The metres for which the first is kept, and the factor to the next one's: reach, for agility.
pub const FIRST_HOLD: f64 = 0.8;
pub const HOLD_GROWTH: f64 = 1.3;
/// A branch that is less likely than this is priced by its table alone: time, for exactness.
pub const UNLIKELY_BRANCH: f64 = 0.12;
/// Resets that a change of sides must save: comfort, for resets.
pub const CHANGE_OF_SIDE: f64 = 0.01;
/// Metres for which a user who leaves every branch goes straight on. More trusts the table less.
pub const STRAIGHT_ON: f64 = 1.0;

/// The steps drawn where nothing is predicted, and the turns tried in each: detail, for time.
pub const BLIND_STEPS: usize = 6;
pub const TURNS_TRIED: usize = 5;
