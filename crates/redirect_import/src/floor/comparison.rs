//! Whether a bake is the floor of a level whose numbers were rounded on the way.

use glam::{DVec3, Vec3Swizzles};
use redirect_core::geometry::fraction_along;
use redirect_map::{Bake, Design, Variant, WalkableMesh};
use rstar::RTree;
use rstar::primitives::Line;

use crate::{ImportError, Level};

/// Metres by which rounding moves a generated outline, or a floor's height: it can tip a wall into
/// the next cell, which is 0.05 m off at the default radius, and the outline is straightened anew.
const ROUNDING_SHIFT: f64 = 0.1;

impl Level {
    /// Whether a bake was made with this design, and its floor is still this level's to within
    /// 0.1 m, or the design's `outline_tolerance` more where the bake's outline is simplified.
    ///
    /// Unlike [`is_source_of`](Self::is_source_of), it holds for a level that an engine has loaded
    /// from the baked file, with its vertices rounded to `f32` and in another order. That level may
    /// already be scaled and turned as the design's source says.
    pub fn has_floor_of(
        &self,
        bake: &Bake,
        design: &Design,
        variant: Option<&Variant>,
    ) -> Result<bool, ImportError> {
        if !bake.has_design(design) {
            return Ok(false);
        }
        let (baked, mut written) = (bake.uncarved().mesh(), design.clone());
        // Rounding may also decide between two pieces that are alike.
        if design.seed.is_none() && !design.keeps_more_pieces() {
            written.seed = widest_place(baked);
        }
        let mut shown = written.clone();
        (shown.source.scale, shown.source.z_up) = (1.0, false);
        let mut readings = vec![written, shown];
        readings.dedup();
        // The smaller reading is the quicker to generate.
        readings.sort_by(|a, b| a.source.scale.total_cmp(&b.source.scale));
        for reading in readings {
            match self.floor(&reading, variant) {
                Ok(floor) if is_alike(baked, &floor, reading) => return Ok(true),
                Ok(_)
                | Err(
                    ImportError::SeedOffFloor { .. }
                    | ImportError::NothingWalkable { .. }
                    | ImportError::TooLarge { .. }
                    | ImportError::Bake(_),
                ) => {}
                Err(error) => return Err(error),
            }
        }
        Ok(false)
    }
}

/// Simplifying an outline is chaotic, so two bakes are not compared corner by corner. But a baked
/// outline keeps corners of the exact one, and stays within its tolerance of the others.
fn is_alike(baked: &WalkableMesh, floor: &super::Floor, mut design: Design) -> bool {
    let tolerance = match design.settings.exact {
        true => 0.0,
        false => design.settings.outline_tolerance,
    };
    let simplified = WalkableMesh::build(floor.navmesh(), &design);
    design.settings.exact = true;
    let (Ok(simplified), Ok(exact)) = (simplified, WalkableMesh::build(floor.navmesh(), &design))
    else {
        return false;
    };
    simplified.holes() == baked.holes()
        && corners_lie_on(baked, &exact, ROUNDING_SHIFT)
        && corners_lie_on(&simplified, baked, tolerance + ROUNDING_SHIFT)
        && is_as_high_as(baked, &simplified)
        && is_as_high_as(&simplified, baked)
}

/// Whether each corner of one outline is within some metres of the other outline.
fn corners_lie_on(mesh: &WalkableMesh, other: &WalkableMesh, reach: f64) -> bool {
    let line = |[a, b]: [DVec3; 2]| Line::new(a.to_array(), b.to_array());
    let outline = RTree::bulk_load(edges(other).map(line).collect());
    mesh.vertices().iter().all(|&corner| {
        let mut near = outline.locate_within_distance(corner.to_array(), (3.0 * reach).powi(2));
        near.any(|line| {
            let (from, to) = (DVec3::from(line.from), DVec3::from(line.to));
            let nearest = from.lerp(to, fraction_along(corner.xz(), from.xz(), to.xz()));
            // An outline's height is rough on stairs, and has only to tell storeys apart.
            nearest.xz().distance(corner.xz()) <= reach
        })
    })
}

fn edges(mesh: &WalkableMesh) -> impl Iterator<Item = [DVec3; 2]> {
    (mesh.walls().iter()).map(|wall| [wall.from, wall.to].map(|end| mesh.vertices()[end.index()]))
}

/// Whether the floors are level with each other at the middles of one's triangles, wherever
/// both have floor.
fn is_as_high_as(mesh: &WalkableMesh, other: &WalkableMesh) -> bool {
    middles(mesh).all(|(place, _)| {
        let beneath = other.locate(place.xz(), Some(place.y));
        let beneath = beneath.filter(|location| location.position.distance(place.xz()) < 1e-6);
        beneath.is_none_or(|location| (other.height_at(location) - place.y).abs() <= ROUNDING_SHIFT)
    })
}

/// The point of the floor in the middle of each triangle, with that triangle's area.
fn middles(mesh: &WalkableMesh) -> impl Iterator<Item = (DVec3, f64)> {
    mesh.triangle_ids().map(|triangle| {
        let [a, b, c] = mesh.corners(triangle);
        let location = redirect_map::Location {
            triangle,
            position: (a + b + c) / 3.0,
        };
        (mesh.point(location), (b - a).perp_dot(c - a).abs() / 2.0)
    })
}

fn widest_place(mesh: &WalkableMesh) -> Option<DVec3> {
    let widest = middles(mesh).max_by(|a, b| a.1.total_cmp(&b.1));
    widest.map(|(place, _)| place)
}
