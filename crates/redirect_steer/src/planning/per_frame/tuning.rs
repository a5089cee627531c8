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
/// Virtual metres before a corner at which its turn begins, and the share of the rotation gain that
/// is counted on until then. More puts steering off.
pub const TURN_LEAD: f64 = 0.45;
pub const IMMINENT_ROTATION: f64 = 0.6;
/// Resets for each metre by which the view overhangs the free floor: later resets, for nearer ones.
pub const OVERHANG: f64 = 0.5;

/// Below so many metres a second, and past so many radians, a turn is one on the spot. Less takes
/// glances for turns.
pub const STANDING: f64 = 0.2;
pub const GLANCE: f64 = 0.2;
/// The ends of such a turn that are weighed, the radians that make one e times rarer, and the
/// virtual metres of view below which it is rarer too. Wider hedges more.
pub const TURN_ENDS: usize = 8;
pub const TURN_SCALE: f64 = 2.0;
pub const ROOM_TO_WALK: f64 = 2.5;
/// The metres of walking that a radian of turning is priced as. More spares the rotation gain.
pub const METRES_A_RADIAN: f64 = 2.0;

/// The directions that a reset chooses among, and the halvings round the best: aim, for time.
pub const RESET_DIRECTIONS: usize = 48;
pub const REFINEMENTS: i32 = 3;
/// Real metres that should be free after a reset even if the user goes straight on, and the resets
/// that having none costs. More makes less of a foreseen turn.
pub const FIRST_METRES: f64 = 0.5;
pub const BLOCKED: f64 = 0.5;
