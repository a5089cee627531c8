//! Poses, walks and forecasts: what the redirected walking crates hand each other.
//!
//! Units are metres, seconds and radians. Y is up, and a point on the plan is a [`DVec2`] that
//! holds (x, z). A yaw of 0 faces −Z, and a positive yaw turns left.

mod forecast;
pub mod geometry;
mod pose;
mod surroundings;
mod walk;
mod zone;

pub use forecast::{Forecast, PredictedPath};
pub use glam::{DVec2, DVec3};
pub use pose::{Pose, direction_of, turn_left, wrap_angle, yaw_of};
pub use surroundings::Surroundings;
pub use walk::log::{Assumption, Axes, Axis, Unit, UnknownName, WalkColumn, WalkFormat, WalkLog};
pub use walk::{Walk, WalkError, WalkSample};
pub use zone::NoResetZone;
