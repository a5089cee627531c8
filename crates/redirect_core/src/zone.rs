use std::f64::consts::TAU;

use glam::{DVec2, DVec3, Vec3Swizzles};
use serde::{Deserialize, Serialize};

use crate::turn_left;

/// The sides of a round zone's outline, which is for drawing.
const SIDES: u32 = 32;

/// A circle or a box in the virtual world where a reset would spoil the game: a doorway, a plank or a
/// conversation. The user is reset before it instead, but warned within it as anywhere.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct NoResetZone {
    /// What the editor and messages call it.
    #[serde(default)]
    pub name: String,
    /// Its centre on the floor, in metres.
    pub position: DVec3,
    /// Metres on the plan, unless it is a box.
    #[serde(default)]
    pub radius: f64,
    /// Metres above and below its centre within which a floor belongs to it. Infinity takes in
    /// every storey.
    #[serde(default = "one_storey")]
    pub height: f64,
    /// If set, it is a box of this whole width along x and along z, in metres, before it is turned.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub size: Option<DVec2>,
    /// Radians by which a box is turned to the left.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub yaw: f64,
}

fn is_zero(number: &f64) -> bool {
    *number == 0.0
}

fn one_storey() -> f64 {
    1.5
}

impl NoResetZone {
    /// A zone on one storey, with a centre and a radius in metres.
    pub fn new(position: DVec3, radius: f64) -> Self {
        Self {
            name: String::new(),
            position,
            radius,
            height: one_storey(),
            size: None,
            yaw: 0.0,
        }
    }

    /// A box on one storey, with a centre and a size (x, z) in metres, and a yaw in radians.
    pub fn cuboid(position: DVec3, size: DVec2, yaw: f64) -> Self {
        Self {
            size: Some(size),
            yaw,
            ..Self::new(position, 0.0)
        }
    }

    /// The same zone with a name.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        let name = name.into();
        Self { name, ..self }
    }

    /// Whether it holds a point on the floor.
    pub fn contains(&self, point: DVec3) -> bool {
        let offset = point - self.position;
        let is_within = match self.size {
            None => offset.x.hypot(offset.z) < self.radius,
            Some(size) => (turn_left(offset.xz(), -self.yaw).abs().cmplt(size / 2.0)).all(),
        };
        is_within && offset.y.abs() <= self.height
    }

    /// The corners (x, z) of its outline, for drawing.
    pub fn outline(&self) -> Vec<DVec2> {
        let place = |offset: DVec2| self.position.xz() + turn_left(offset, self.yaw);
        let Some(size) = self.size else {
            let spoke = |side| DVec2::from_angle(TAU * f64::from(side) / f64::from(SIDES));
            return (0..SIDES)
                .map(|side| place(spoke(side) * self.radius))
                .collect();
        };
        let corners = [(0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5), (0.5, -0.5)];
        corners
            .map(|corner| place(size * DVec2::from(corner)))
            .into()
    }
}
