use redirect_core::geometry::nearest_on_segment;
use redirect_core::{DVec2, direction_of, wrap_angle, yaw_of};
use serde::{Deserialize, Serialize};

/// The floor that a person may cover before they stand, if they are warned now.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sector {
    pub origin: DVec2,
    /// Metres.
    pub length: f64,
    /// The yaw of its middle, and the radians to either edge.
    pub yaw: f64,
    pub spread: f64,
}

impl Sector {
    /// The direction within the sector that is nearest to a point.
    pub fn toward(&self, point: DVec2) -> DVec2 {
        let off = wrap_angle(yaw_of(point - self.origin) - self.yaw);
        direction_of(self.yaw + off.clamp(-self.spread, self.spread))
    }

    /// The nearest point of a share of its length.
    pub fn nearest(&self, point: DVec2, share: f64) -> DVec2 {
        let tip = self.origin + self.toward(point) * self.length * share;
        nearest_on_segment(point, self.origin, tip)
    }

    /// The likeliest place of rest.
    pub fn tip(&self) -> DVec2 {
        self.origin + direction_of(self.yaw) * self.length
    }
}
