//! Things that block the floor for a while: doors, crates and fallen walls.

use std::f64::consts::{FRAC_PI_8, PI, TAU};

use glam::{DVec2, DVec3, Vec3Swizzles};
use redirect_core::turn_left;
use serde::{Deserialize, Serialize};

use crate::point::{MAX_COORDINATE, is_in_range};

/// The most metres of any size. A wall this long crosses any level that people walk through.
const LARGEST: f64 = 1e5;
/// Metres by which a cylinder's outline may stand off its circle: less than a foot's width.
const ROUNDING: f64 = 0.05;
/// The fewest and the most sides of a cylinder's outline. Each side slows sight and routes.
const SIDES: (f64, f64) = (8.0, 32.0);
/// Metres that an obstacle must rise above a floor to block it. A baked floor is a few centimetres
/// off the real one, and a wall that carries the storey above must not block that.
const LEAST_RISE: f64 = 0.15;

/// Something that blocks the floor while it is there. A [`Carver`](crate::Carver) makes it a hole.
///
/// It blocks a floor if its top is more than 0.15 m above that floor and its base is below the
/// agent's head. So it leaves other storeys alone, and a raised portcullis blocks nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Obstacle {
    /// What the editor and messages call it.
    #[serde(default)]
    pub name: String,
    /// The centre of its base, in metres.
    pub position: DVec3,
    /// Radians by which it is turned to the left.
    #[serde(default)]
    pub yaw: f64,
    /// Its shape on the plan.
    pub shape: Shape,
    /// Metres from its base to its top.
    #[serde(default = "waist_height")]
    pub height: f64,
    /// Whether it is a door, and if so whether it is open.
    #[serde(default)]
    pub state: ObstacleState,
}

fn waist_height() -> f64 {
    1.0
}

/// An [`Obstacle`]'s shape on the plan.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Shape {
    /// A rectangle. It may be as thin as a sheet.
    Box {
        /// Its whole width along x and along z, in metres, before it is turned.
        size: DVec2,
    },
    /// A circle.
    Cylinder {
        /// Metres.
        radius: f64,
    },
}

/// Whether an [`Obstacle`] is a door, and whether it blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ObstacleState {
    /// It blocks, and people go round it.
    #[default]
    Solid,
    /// A shut door. It blocks, but simulated walkers open it as they come to it.
    Shut,
    /// An open door, which blocks nothing.
    Open,
}

/// Why obstacles cannot be carved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ObstacleError {
    /// There are more than [`Obstacle::MAX_COUNT`].
    #[error(
        "there are {count} obstacles, and the limit is {}; bake those that never move into the level",
        Obstacle::MAX_COUNT
    )]
    TooMany {
        /// How many there are.
        count: usize,
    },
    /// A number of an obstacle is out of range.
    #[error("obstacle {name:?} {problem}")]
    Invalid {
        /// The obstacle's name.
        name: String,
        /// What is wrong, and what is allowed.
        problem: String,
    },
    /// The obstacles cover the whole level.
    #[error("the obstacles cover all of the floor; check their sizes, which are in metres")]
    NoFloorLeft,
}

impl Obstacle {
    /// The most obstacles that a level may have at once.
    pub const MAX_COUNT: usize = 1024;

    /// A box whose base is centred on `position`. `size` is its width, height and depth in metres.
    pub fn cuboid(position: DVec3, size: DVec3) -> Self {
        Self::new(position, Shape::Box { size: size.xz() }, size.y)
    }

    /// An upright cylinder whose base is centred on `position`, with sizes in metres.
    pub fn cylinder(position: DVec3, radius: f64, height: f64) -> Self {
        Self::new(position, Shape::Cylinder { radius }, height)
    }

    fn new(position: DVec3, shape: Shape, height: f64) -> Self {
        Self {
            name: String::new(),
            position,
            yaw: 0.0,
            shape,
            height,
            state: ObstacleState::Solid,
        }
    }

    /// The same obstacle with a yaw in radians.
    #[must_use]
    pub fn with_yaw(self, yaw: f64) -> Self {
        Self { yaw, ..self }
    }

    /// The same obstacle with a name.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        let name = name.into();
        Self { name, ..self }
    }

    /// The same obstacle in another state.
    #[must_use]
    pub fn with_state(self, state: ObstacleState) -> Self {
        Self { state, ..self }
    }

    /// Checks that every number is in its range.
    ///
    /// # Errors
    /// A number is not finite, a size is negative, or either is absurdly large.
    pub fn validate(&self) -> Result<(), ObstacleError> {
        let sizes = self.width().extend(self.height).to_array();
        let problem = if !is_in_range(self.position) {
            let position = self.position;
            format!("is at {position}; coordinates must be numbers within ±{MAX_COORDINATE} m")
        } else if !self.yaw.is_finite() {
            format!("has a yaw of {}; it must be a number of radians", self.yaw)
        } else if let Some(size) = sizes.iter().find(|size| !(0.0..=LARGEST).contains(size)) {
            format!("has a size of {size}; sizes must be from 0 to {LARGEST} m")
        } else {
            return Ok(());
        };
        let name = self.name.clone();
        Err(ObstacleError::Invalid { name, problem })
    }

    /// The corners (x, z) of a convex outline that lies at least `margin` metres from it, wound
    /// like a mesh's triangles. There are none if it is invalid or has no size on the plan.
    pub fn outline(&self, margin: f64) -> Vec<DVec2> {
        let is_sound = self.validate().is_ok() && (0.0..=LARGEST).contains(&margin);
        if !is_sound || self.width() == DVec2::ZERO {
            return Vec::new();
        }
        let mut corners = match self.shape {
            Shape::Box { size } => bevelled_box(size / 2.0, margin),
            Shape::Cylinder { radius } => polygon_round(radius + margin),
        };
        for corner in &mut corners {
            *corner = self.position.xz() + turn_left(*corner, self.yaw);
        }
        corners.dedup();
        corners
    }

    /// Whether it blocks any floor from `low` to `high` metres, for an agent of a height.
    pub(crate) fn blocks(&self, [low, high]: [f64; 2], agent_height: f64) -> bool {
        let base = self.position.y;
        high > base - agent_height && low < base + self.height - LEAST_RISE
    }

    fn width(&self) -> DVec2 {
        match self.shape {
            Shape::Box { size } => size,
            Shape::Cylinder { radius } => DVec2::splat(2.0 * radius),
        }
    }
}

/// A box that is grown by a margin, with each corner cut off where it touches the margin's arc.
fn bevelled_box(half: DVec2, margin: f64) -> Vec<DVec2> {
    let bevel = margin * FRAC_PI_8.tan();
    let [first, second] = [DVec2::new(margin, bevel), DVec2::new(bevel, margin)].map(|v| half + v);
    let flip = DVec2::new(-1.0, 1.0);
    let upper = [first, second, second * flip, first * flip];
    upper.into_iter().chain(upper.map(|v| -v)).collect()
}

/// A regular polygon whose sides touch a circle.
fn polygon_round(radius: f64) -> Vec<DVec2> {
    let sides = PI / (radius / (radius + ROUNDING)).acos();
    let sides = sides.ceil().clamp(SIDES.0, SIDES.1);
    let reach = radius / (PI / sides).cos();
    let corner = |index| DVec2::from_angle(TAU * (f64::from(index) + 0.5) / sides) * reach;
    (0..sides as u32).map(corner).collect()
}
