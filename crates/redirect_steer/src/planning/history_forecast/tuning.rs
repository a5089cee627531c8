//! The tuned constants of the forecast from history. Metres are virtual.

/// Metres in each remembered step, and the steps remembered and predicted: reach, for time.
pub const STEP: f64 = 0.5;
pub const MEMORY: usize = 400;
pub const PREDICTED: usize = 32;
/// The steps compared, and how much less each counts than the next, for a match and for which way
/// it is turned. A longer memory is surer, and slower to notice a change.
pub const COMPARED: usize = 16;
pub const FADING: f64 = 0.9;
pub const AIM_FADING: f64 = 0.6;
/// The matches used, the steps between them, and the shortfall in likeness that makes one e times
/// less likely. More of each hedges more.
pub const MATCHES: usize = 8;
pub const DISTINCT: usize = 4;
pub const TOLERANCE: f64 = 0.03;
/// The factor of further matches tried, the steps of each that are held to the walls in view, and
/// the metres through one that make it e times less likely. Stricter loses ways round corners.
pub const SPARES: usize = 3;
pub const HELD: usize = 16;
pub const THROUGH_WALL: f64 = 0.7;
/// Someone browses whose head has turned by so many radians for each of the last so many metres.
/// Fewer radians hedge for more people; more metres are steadier, and slower to follow.
pub const LOOKS_ABOUT: f64 = 0.38;
pub const STYLE_METRES: f64 = 40.0;

/// Metres after which a forecast is checked, and the spread round a right guess. Further is stricter.
pub const CHECKED_AFTER: f64 = 5.0;
pub const SPREAD: f64 = 1.2;
/// The share of unpredicted walks that go straight on. More makes a forecast's weight harder to earn.
pub const STRAIGHT: f64 = 0.5;
/// The weight of the latest check, and the least weight of a source: quick change, for steadiness.
pub const LEARNING_RATE: f64 = 0.15;
pub const LEAST_WEIGHT: f64 = 0.03;
/// A source with less than this share of the other's weight is dropped: depth of tree, for hedging.
pub const NEGLIGIBLE: f64 = 0.3;

/// Metres that people keep from walls, metres beyond which a view is open, and real metres beyond
/// which a place is out of reach. More of the last two fits larger virtual rooms, and less well.
pub const STANDOFF: f64 = 0.7;
pub const OPEN_VIEW: f64 = 12.0;
pub const OUT_OF_REACH: f64 = 2.0;
