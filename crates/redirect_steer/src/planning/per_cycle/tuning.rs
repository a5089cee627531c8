//! The tuned constants of a planning cycle. Metres are virtual.

/// Metres that a plan looks ahead, and the units to which that is cut in a tiny room: foresight, for time.
pub const HORIZON: f64 = 20.0;
pub const MOST_UNITS: usize = 128;
/// The poses times steps that a cycle may work through, and the paths it may use: breadth, for time.
pub const WORK: usize = 70_000;
pub const MOST_PATHS: usize = 48;
/// Metres that make a step e times less worth keeping in a full tree: depth, for breadth.
pub const WORTH_DECAY: f64 = 7.0;
/// Metres between two paths at which they branch. Less steers for one before it can be known.
pub const APART: f64 = 0.8;
/// The units by which a path may bulge from a step: fewer steps, for blunter corners.
pub const BULGE: f64 = 0.3;
/// The share of the rotation gain counted on in a predicted turn. More is bolder; the ramp takes some.
pub const FORESEEN_ROTATION: f64 = 0.95;

/// The steps drawn where nothing is predicted, and the turns tried in each: detail, for time.
pub const BLIND_STEPS: usize = 6;
pub const TURNS_TRIED: usize = 5;
