//! A claim: all the floor that someone may cover before they stand, if they are warned now.

use redirect_core::DVec2;
use serde::{Deserialize, Serialize};

use super::Stopping;
use crate::travel::LAG;

/// Radians by which a walker may veer unannounced. After a reset's prompt, recorded people went
/// 0.1 m aside, which is this angle over a stop of 0.7 m.
pub(crate) const VEER: f64 = 0.15;

/// The reachable set of someone who accelerates as they like until they react, and then brakes
/// in a straight line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Claim {
    pub origin: DVec2,
    /// Metres a second, as estimated, and so half of [`LAG`] old.
    pub velocity: DVec2,
    /// The most metres a second, and metres a second squared in any direction.
    pub top_speed: f64,
    pub acceleration: f64,
    /// Seconds until they brake.
    pub reaction: f64,
    /// Seconds in which they then lose 1 m/s.
    pub braking: f64,
}

impl Claim {
    /// The claim of someone who keeps their velocity until they react.
    pub fn steady(origin: DVec2, velocity: DVec2, stopping: Stopping) -> Self {
        Self {
            origin,
            velocity,
            top_speed: velocity.length(),
            acceleration: 0.0,
            reaction: stopping.reaction,
            braking: stopping.deceleration.recip(),
        }
    }

    /// The same for someone who keeps only their speed, and may [`VEER`].
    pub fn veering(origin: DVec2, velocity: DVec2, stopping: Stopping) -> Self {
        Self {
            acceleration: 2.0 * VEER * velocity.length() / (stopping.reaction + LAG / 2.0),
            ..Self::steady(origin, velocity, stopping)
        }
    }

    /// The same, for a warning that comes some seconds later.
    pub fn after(self, seconds: f64) -> Self {
        Self {
            reaction: self.reaction + seconds,
            ..self
        }
    }

    /// The most metres that they can advance along a unit direction: the set's support function.
    pub fn reach(&self, direction: DVec2) -> f64 {
        let sped_up =
            |speed: f64, seconds: f64| (speed + self.acceleration * seconds).min(self.top_speed);
        let first = sped_up(self.velocity.dot(direction), LAG / 2.0);
        let last = sped_up(first, self.reaction);
        let speeding = (last - first) / self.acceleration.max(f64::MIN_POSITIVE);
        let reacting = last * self.reaction - (last - first) * speeding / 2.0;
        let speed = sped_up(self.velocity.length(), LAG / 2.0 + self.reaction);
        (reacting + last.max(0.0) * speed * self.braking / 2.0).max(0.0)
    }

    /// Where they come to rest if they keep their velocity until they react.
    pub fn likely_rest(&self) -> DVec2 {
        let seconds = self.reaction + self.velocity.length() * self.braking / 2.0;
        self.origin + self.velocity * seconds
    }

    /// The most metres that they can get to either side of their way.
    pub fn half_width(&self) -> f64 {
        self.reach(self.velocity.perp().normalize_or(DVec2::X))
    }
}
