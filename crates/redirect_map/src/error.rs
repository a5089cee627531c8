use glam::DVec3;

use crate::point::{MAX_COORDINATE, Place};
use crate::{Hint, ObstacleError};

/// Why a level could not be baked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BakeError {
    /// The progress callback asked to stop.
    #[error("the bake was cancelled")]
    Cancelled,
    /// No face has any area on the plan.
    #[error("the navmesh has no face to walk on; check the level's node, scale and up axis")]
    Empty,
    /// The navmesh cannot be meant as it stands.
    #[error("{0}")]
    Misread(Hint),
    /// A face names a vertex that does not exist.
    #[error("face {face} uses vertex {vertex} of only {vertices}; export the navmesh again")]
    MissingVertex {
        /// The face's index.
        face: usize,
        /// The index that it holds.
        vertex: u32,
        /// How many vertices there are.
        vertices: usize,
    },
    /// A vertex is NaN, infinite or too far from the origin.
    #[error(
        "vertex {vertex} is at {position:?}, and coordinates must be numbers within \
        ±{MAX_COORDINATE} m; repair the vertex, or check the level's scale"
    )]
    WildVertex {
        /// The vertex's index.
        vertex: usize,
        /// Its coordinates.
        position: [f64; 3],
    },
    /// The navmesh is past a limit on size.
    #[error("the navmesh has {count} {what}, and the limit is {limit}; simplify it or split it")]
    TooLarge {
        /// What there is too much of.
        what: &'static str,
        /// How many there are.
        count: usize,
        /// How many there may be.
        limit: usize,
    },
    /// A value of the design is out of range.
    #[error("{field} is {found}; it must be {allowed}")]
    InvalidDesign {
        /// Which value.
        field: String,
        /// What it is.
        found: String,
        /// What it may be.
        allowed: String,
    },
    /// An obstacle of the design is out of range.
    #[error(transparent)]
    InvalidObstacle(#[from] ObstacleError),
    /// The seed is nowhere near the navmesh.
    #[error("the seed at {} is {:.1} m from the navmesh; put it on the floor, for example at {}",
        Place(*seed), seed.distance(*nearest), Place(*nearest))]
    SeedOffMesh {
        /// The seed, in metres.
        seed: DVec3,
        /// The nearest point of the navmesh.
        nearest: DVec3,
    },
    /// Faces are piled up or folded beyond repair.
    #[error("the navmesh is piled up or folded beyond repair near {}; remove stray faces there, \
        or generate a navmesh from the level's geometry", Place(*place))]
    Tangled {
        /// Where, in metres.
        place: DVec3,
    },
    /// The skeleton has to pass where the floor has next to no width.
    #[error("the floor has next to no width near {}; widen the passage or close it", Place(*place))]
    TooNarrow {
        /// Where, in metres.
        place: DVec3,
    },
}

impl BakeError {
    /// The point of the level that the error is about, in metres, if it has one.
    pub fn place(&self) -> Option<DVec3> {
        match *self {
            Self::SeedOffMesh { seed, .. } => Some(seed),
            Self::Tangled { place } | Self::TooNarrow { place } => Some(place),
            _ => None,
        }
    }
}

/// What makes a mesh or a skeleton unsound.
#[derive(Debug)]
pub(crate) struct Flaw {
    pub problem: String,
    pub place: DVec3,
}

impl Flaw {
    /// Passes if `holds`, and otherwise names the numbered item and its problem.
    pub fn unless(
        holds: bool,
        (item, number): (&str, usize),
        problem: &str,
        place: DVec3,
    ) -> Result<(), Self> {
        if holds {
            return Ok(());
        }
        let problem = format!("{item} {number} {problem}");
        Err(Self { problem, place })
    }
}
