//! The tuned constants of the room's table.

/// How finely a [`ValueFunction`] divides the room.
pub(crate) struct Resolution {
    pub headings: usize,
    /// Metres between places, and the number of places beyond which that is widened.
    pub spacing: f64,
    pub most_places: usize,
    /// The real length of a step, in metres and in cells. The greater counts.
    pub step: f64,
    pub step_in_cells: f64,
}

/// For steering without a forecast. Finer aims better, and takes longer to build.
pub const FINE: Resolution = Resolution {
    headings: 72,
    spacing: 0.125,
    most_places: 6000,
    step: 0.65,
    step_in_cells: 2.0,
};
/// For planning cycles. Finer aims better, and leaves a cycle time for fewer steps.
pub const COARSE: Resolution = Resolution {
    headings: 48,
    spacing: 0.2,
    most_places: 170,
    step: 0.6,
    step_in_cells: 2.5,
};
/// How many lengths a step along a predicted path can have: corners placed well, for memory.
pub const STEP_LENGTHS: u8 = 4;
/// Resets that start within the same such fraction of a cell share their cost: detail, for time.
pub const PLACES_PER_CELL: f64 = 4.0;

/// A model of a walker. Metres are virtual. More of anything but `looking` hedges more, and makes
/// less of the room's corners and of a good forecast.
#[derive(Debug)]
pub(crate) struct WalkerParameters {
    /// Square radians by which the heading drifts for each metre, unforeseen and along a predicted path.
    pub drift: f64,
    pub path_drift: f64,
    /// The chance, for each metre, of leaving every predicted path.
    pub straying: f64,
    /// Sharp turns for each metre, and the degrees that make one e times rarer.
    pub turns: f64,
    pub turn_scale: f64,
    /// Radians for each metre by which the head turns to and fro, which the rotation gain can use.
    pub looking: f64,
    /// Radians by which the present direction of travel misses the next metres' way.
    pub aim: f64,
    /// The chance that the way follows the head instead.
    pub follows_head: f64,
}

/// Fitted to simulated errands.
pub const STRIDING: WalkerParameters = WalkerParameters {
    drift: 0.02,
    path_drift: 0.008,
    straying: 0.02,
    turns: 0.07,
    turn_scale: 100.0,
    looking: 0.15,
    aim: 0.15,
    follows_head: 0.0,
};
/// Fitted to recorded people who searched for props or toured a museum.
pub const BROWSING: WalkerParameters = WalkerParameters {
    drift: 0.2,
    path_drift: 0.08,
    straying: 0.12,
    turns: 0.15,
    turn_scale: 60.0,
    looking: 0.5,
    aim: 0.45,
    follows_head: 0.3,
};

/// The share of the rotation gain that is counted on in a turn of unknown size. More is bolder.
pub const UNFORESEEN_ROTATION: f64 = 0.55;
/// The share of future cost forgotten with each step: foresight, for bounded costs in a split room.
pub const DISCOUNT: f32 = 0.005;
/// Iteration ends after so many sweeps, or when no cost moves by so many resets: accuracy, for time.
pub const MOST_SWEEPS: usize = 80;
pub const SETTLED: f32 = 0.002;

/// Metres between samples of clearance, and the most samples and distances to walls: detail, for time.
pub const SPACING: f64 = 0.05;
pub const MOST_SAMPLES: usize = 160_000;
pub const MOST_DISTANCES: usize = 100_000_000;
/// Metres by which a head strays from its line, and the sine of the angle by which it does, with
/// what a second of reaction time adds to that. More gives up floor, for fewer surprises.
pub const SWAY: f64 = 0.02;
pub const WOBBLE: f64 = 0.1;
pub const PERSON_WOBBLE: f64 = 0.15;
/// Real metres a second that turn the reaction time into a distance. More leaves a small room no floor.
pub const WALKING_SPEED: f64 = 0.7;
/// The last two for someone who stops at marks: metres by which a warning may pre-empt one, and the
/// sine of their veering.
pub const MARK_LEAD: f64 = 0.1;
pub const MARK_WOBBLE: f64 = 0.3;
