//! A goal that the game knows: the route to it, and the approach to a real prop that stands there.

mod alignment;
mod approach;
mod leg;
mod pursuit;
mod search;
mod tuning;

use redirect_core::{DVec2, Pose};

pub use alignment::{PropAlignment, PropState};
pub(crate) use approach::Approach;
pub(crate) use pursuit::Pursuit;

/// Where the game expects the user to go, such as a quest marker or a guide.
///
/// ```
/// use redirect_core::{DVec2, Pose};
/// use redirect_steer::Goal;
///
/// let well = Goal::new(DVec2::new(40.0, -12.0));
/// // The counter of the inn is a real table, at which the player stands facing +X.
/// let at_counter = Pose::new(DVec2::new(31.5, 8.0), 0.0);
/// let at_table = Pose::new(DVec2::new(1.8, 0.0), -std::f64::consts::FRAC_PI_2);
/// let counter = Goal::prop(at_counter, at_table);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Goal {
    /// (x, z) in the virtual world, in metres.
    pub position: DVec2,
    /// The height of its floor in metres, which tells storeys apart.
    pub floor_y: Option<f64>,
    /// For a real prop: the virtual yaw of someone who touches it, and their pose in the room.
    prop: Option<(f64, Pose)>,
}

impl Goal {
    /// A goal at (x, z) in the virtual world.
    pub fn new(position: DVec2) -> Self {
        Self {
            position,
            floor_y: None,
            prop: None,
        }
    }

    /// A goal with a real counterpart. The user is steered so that they stand at `real` in the
    /// room's frame as they stand at `shown` in the virtual world. Both are where someone stands
    /// to touch the thing, so `real` has to lie outside the buffer.
    pub fn prop(shown: Pose, real: Pose) -> Self {
        Self {
            prop: Some((shown.yaw, real)),
            ..Self::new(shown.position)
        }
    }

    /// The same goal on the storey at a height in metres.
    #[must_use]
    pub fn with_floor_y(self, floor_y: Option<f64>) -> Self {
        Self { floor_y, ..self }
    }

    /// The two poses of a [`prop`](Self::prop): shown, and real.
    pub fn prop_poses(&self) -> Option<(Pose, Pose)> {
        let (yaw, real) = self.prop?;
        Some((Pose::new(self.position, yaw), real))
    }

    pub(crate) fn is_sane(&self) -> bool {
        let place = Pose::new(self.position, 0.0);
        let (shown, real) = self.prop_poses().unwrap_or((place, place));
        [shown, real].into_iter().all(crate::tracking::is_sane)
            && self.floor_y.is_none_or(f64::is_finite)
    }
}
