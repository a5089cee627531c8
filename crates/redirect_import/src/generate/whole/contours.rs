//! Mends the regions that rerecast cannot turn into polygons.
//!
//! rerecast 0.4 treats the contour of a hole as one more outline, which paves over a pillar, and
//! gives up on the whole level if one contour crosses itself. Such a region is cut into triangles
//! here first.

use std::collections::BTreeMap;

use glam::{DVec2, U16Vec3, Vec3Swizzles};
use rerecast::{Contour, ContourSet};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

pub(super) fn mend(mut set: ContourSet) -> ContourSet {
    let mut regions = BTreeMap::<_, Vec<_>>::new();
    for mut contour in std::mem::take(&mut set.contours) {
        contour.raw_vertices = Vec::new();
        if contour.vertices.len() >= 3 {
            regions
                .entry(contour.region.bits())
                .or_default()
                .push(contour);
        }
    }
    let is_sound = |contours: &Vec<Contour>| {
        let alone = ContourSet {
            contours: contours.clone(),
            ..set.clone()
        };
        contours.len() == 1 && alone.into_polygon_mesh(3).is_ok()
    };
    let mended = |contours: Vec<Contour>| {
        if is_sound(&contours) {
            contours
        } else {
            triangles(&contours)
        }
    };
    let contours = regions.into_values().flat_map(mended).collect();
    ContourSet { contours, ..set }
}

struct Corner(U16Vec3);

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        Point2::new(self.0.x.into(), self.0.z.into())
    }
}

/// A contour for each triangle that lies within an odd number of a region's contours.
fn triangles(contours: &[Contour]) -> Vec<Contour> {
    let sides: Vec<[U16Vec3; 2]> = (contours.iter())
        .flat_map(|contour| {
            let corners = contour.vertices.iter().map(|vertex| vertex.0);
            corners.clone().zip(corners.cycle().skip(1)).map(Into::into)
        })
        .collect();
    let mut triangulation = ConstrainedDelaunayTriangulation::<Corner>::new();
    for side in &sides {
        if let [Ok(from), Ok(to)] = side.map(|end| triangulation.insert(Corner(end)))
            && from != to
        {
            triangulation.try_add_constraint(from, to);
        }
    }
    let faces = triangulation.inner_faces().filter(|face| {
        let centre = DVec2::new(face.center().x, face.center().y);
        sides
            .iter()
            .filter(|side| passes_right_of(side, centre))
            .count()
            % 2
            == 1
    });
    // rerecast's contours run clockwise.
    let contour = |corners: [U16Vec3; 3]| Contour {
        vertices: corners
            .into_iter()
            .rev()
            .map(|corner| (corner, 0))
            .collect(),
        raw_vertices: Vec::new(),
        region: contours[0].region,
        area: contours[0].area,
    };
    faces
        .map(|face| contour(face.vertices().map(|vertex| vertex.data().0)))
        .collect()
}

fn passes_right_of(side: &[U16Vec3; 2], point: DVec2) -> bool {
    let [from, to] = side.map(|end| end.xz().as_dvec2());
    let share = (point.y - from.y) / (to.y - from.y);
    (from.y > point.y) != (to.y > point.y) && from.lerp(to, share).x > point.x
}

#[cfg(test)]
mod tests {
    use rerecast::{Aabb3d, AreaType, DetailNavmesh, RegionId};

    use super::*;
    use crate::from_rerecast;

    fn area_of(region: &[&[[u16; 2]]]) -> f64 {
        let contour = |corners: &&[[u16; 2]]| Contour {
            vertices: corners
                .iter()
                .map(|&[x, z]| (U16Vec3::new(x, 0, z), 0))
                .collect(),
            raw_vertices: Vec::new(),
            region: RegionId::from(1),
            area: AreaType::DEFAULT_WALKABLE,
        };
        let set = ContourSet {
            contours: region.iter().map(contour).collect(),
            aabb: Aabb3d::default(),
            cell_size: 1.0,
            cell_height: 1.0,
            width: 20,
            height: 20,
            border_size: 0,
            max_error: 1.0,
        };
        let polygons = mend(set).into_polygon_mesh(6).unwrap();
        let navmesh = from_rerecast(&polygons, &DetailNavmesh::default());
        let area = |face: &Vec<u32>| {
            let [a, b, c] = [0, 1, 2].map(|corner| navmesh.vertices[face[corner] as usize]);
            (b - a).cross(c - a).y / 2.0
        };
        navmesh.faces.iter().map(area).sum()
    }

    #[test]
    fn a_hole_in_a_region_stays_open() {
        let outline = [[0, 0], [0, 10], [10, 10], [10, 0]];
        assert_eq!(area_of(&[&outline]), 100.0);
        assert_eq!(
            area_of(&[&outline, &[[4, 4], [6, 4], [6, 6], [4, 6]]]),
            96.0
        );
    }
}
