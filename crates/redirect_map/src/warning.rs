use std::fmt;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::boxes::extent;
use crate::plane::loop_sides;
use crate::point::Place;
use crate::{DesignTarget, Hint, Link, RawNavmesh};

/// Something about a finished bake that its designer should look at.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Warning {
    /// The level may have been read in the wrong units or the wrong way up.
    Misread(Hint),
    /// A target is off the mesh or on another piece, and was left out.
    UnreachableTarget(DesignTarget),
    /// An end of a link is off the mesh, and the link was left out.
    UnreachableLink(Link),
}

impl Warning {
    /// The point of the level that the warning is about, in metres, if it has one.
    pub fn place(&self) -> Option<DVec3> {
        match self {
            Self::Misread(_) => None,
            Self::UnreachableTarget(target) => Some(target.position),
            Self::UnreachableLink(link) => Some(link.from),
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Misread(hint) => hint.fmt(f),
            Self::UnreachableTarget(target) => write!(
                f,
                "target {:?} at {} cannot be reached and is left out; move it onto the baked floor",
                target.name,
                Place(target.position)
            ),
            Self::UnreachableLink(link) => write!(
                f,
                "link {:?} from {} to {} is left out; move both ends onto the baked floor, or add \
                a seed on the piece that it leads to",
                link.name,
                Place(link.from),
                Place(link.to)
            ),
        }
    }
}

impl Hint {
    /// Judges a navmesh, or a level's geometry given as one.
    pub fn of(level: &RawNavmesh) -> Option<Self> {
        Shape::of(level).hint()
    }
}

/// The measures of a level that betray its units and its up axis.
pub(crate) struct Shape {
    size: DVec3,
    /// The area that faces along each axis.
    facing: DVec3,
    /// The median, over the faces, of a face's longest edge.
    typical_edge: f64,
}

impl Shape {
    pub fn of(level: &RawNavmesh) -> Self {
        let (mut facing, mut edges, mut corners) = (DVec3::ZERO, Vec::new(), Vec::new());
        for face in &level.faces {
            corners.clear();
            corners.extend(level.corners(face));
            let from_first = |(a, b): (DVec3, DVec3)| (a - corners[0]).cross(b - corners[0]);
            facing += loop_sides(&corners).map(from_first).sum::<DVec3>().abs();
            let lengths = loop_sides(&corners).map(|(a, b)| a.distance(b));
            edges.push(lengths.fold(0.0, f64::max));
        }
        edges.sort_unstable_by(f64::total_cmp);
        let (low, high) = extent(level.faces.iter().flat_map(|face| level.corners(face)));
        Self {
            size: high - low,
            facing,
            typical_edge: edges.get(edges.len() / 2).copied().unwrap_or(0.0),
        }
    }

    /// Whether so little faces up that, as a navmesh, it can only be lying on its side.
    pub fn is_on_its_side(&self) -> bool {
        self.facing.z > 4.0 * self.facing.y && self.facing.z > self.facing.x
    }

    pub fn hint(&self) -> Option<Hint> {
        let low_in_z = self.size.z < 0.6 * self.size.x.min(self.size.y);
        let z_up = self.is_on_its_side() || (low_in_z && self.facing.z > self.facing.y);
        let width = self.size.max_element();
        let breadth = self.size.element_sum() - width - self.size.min_element();
        let is_vast = width >= 250.0 && breadth >= 80.0 && self.typical_edge >= 30.0;
        match (z_up, is_vast) {
            (true, true) => Some(Hint::ZUpCentimetres),
            (true, false) => Some(Hint::ZUp),
            (false, true) => Some(Hint::Centimetres),
            (false, false) => (width > 0.0 && width < 1.0).then_some(Hint::Tiny),
        }
    }
}
