use glam::DVec3;
use serde::{Deserialize, Serialize};

/// A round place in the virtual world where a reset would spoil the game: a doorway, a plank or a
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
    /// Metres on the plan.
    pub radius: f64,
    /// Metres above and below its centre within which a floor belongs to it. Infinity takes in
    /// every storey.
    #[serde(default = "one_storey")]
    pub height: f64,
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
        offset.x.hypot(offset.z) < self.radius && offset.y.abs() <= self.height
    }
}
