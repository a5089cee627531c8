//! The tuned constants of a frame.

/// A plan is renewed after so many virtual metres or seconds, or on a swerve of so many radians,
/// but not within so many seconds: fresher plans, for processor time.
pub const REPLAN_METRES: f64 = 0.6;
pub const REPLAN_SECONDS: f64 = 2.5;
pub const REPLAN_SWERVE: f64 = 0.25;
pub const REPLAN_PAUSE: f64 = 0.15;

/// The least radians to either side, and the real metres ahead, at which costs are compared: calm, for sharpness.
pub const PROBE_TURN: f64 = 0.07;
pub const PROBE_STEP: f64 = 0.15;
/// How steeply steering eases off at the least cost: less dithering round it, for resets.
pub const SHARPNESS: f64 = 3.0;
/// Real metres from the room's centre to the buffer at which a walker's aim counts as poor as their
/// model says. More aims more sharply.
pub const OPEN_ROOM: f64 = 2.475;
/// Resets for each 100 m by which a saving must pass the price for the full gain: calm, for resets.
pub const FADE_IN: f64 = 0.2;
/// Mean costs of a metre that favour the greatest translation gain, which plans count on.
pub const STRETCH_BIAS: f64 = 2.0;
/// Branches that are less likely than this count as unknown: time, for exactness.
pub const UNLIKELY: f64 = 0.02;
/// Resets for each metre by which the view overhangs the free floor: later resets, for nearer ones.
pub const OVERHANG: f64 = 0.5;

/// Metres a second below which curvature may change sides at once: resets, for comfort.
pub const STANDING: f64 = 0.08;

/// The directions that a reset chooses among, and the halvings round the best: aim, for time.
pub const RESET_DIRECTIONS: usize = 48;
pub const REFINEMENTS: i32 = 3;
/// Real metres that should be free after a reset even if the user goes straight on, and the resets
/// that having none costs. More makes less of a foreseen turn.
pub const FIRST_METRES: f64 = 0.5;
pub const BLOCKED: f64 = 0.5;
