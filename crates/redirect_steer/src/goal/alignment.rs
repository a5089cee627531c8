//! How well a real prop and its virtual counterpart coincide.

use std::fmt;

use redirect_core::{Pose, wrap_angle};
use serde::{Deserialize, Serialize};

/// Whether a prop may be touched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum PropState {
    /// Not yet: the user is on their way.
    #[default]
    Approaching,
    /// The user is within reach, and the two coincide. Only now invite a touch.
    Aligned,
    /// The two will not coincide as the user arrives. They may if the user walks off and returns.
    OutOfReach,
}

/// How far a real prop lies from where it is shown, measured where the user stands to touch it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PropAlignment {
    /// Whether it may be touched.
    pub state: PropState,
    /// Metres between the two.
    pub distance: f64,
    /// Radians between the two, from 0 to π.
    pub angle: f64,
}

impl PropAlignment {
    /// The most metres between two that coincide.
    pub const DISTANCE: f64 = 0.15;
    /// The most radians between two that coincide: 10°.
    pub const ANGLE: f64 = 10.0_f64.to_radians();

    pub(crate) fn new(state: PropState, a: Pose, b: Pose) -> Self {
        Self {
            state,
            distance: a.position.distance(b.position),
            angle: wrap_angle(a.yaw - b.yaw).abs(),
        }
    }

    /// The greater of the two errors, as a share of its tolerance.
    pub(crate) fn miss(&self) -> f64 {
        (self.distance / Self::DISTANCE).max(self.angle / Self::ANGLE)
    }
}

impl fmt::Display for PropState {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Approaching => "approaching",
            Self::Aligned => "aligned",
            Self::OutOfReach => "out-of-reach",
        })
    }
}
