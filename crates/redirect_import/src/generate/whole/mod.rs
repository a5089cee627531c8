//! Other crates' generators, which work on one grid over the whole level.

mod contours;
mod grid;
#[cfg(feature = "oxidized_navigation")]
mod oxidized;
#[cfg(feature = "oxidized_navigation")]
mod patches;
mod rerecast;

use std::panic::{self, UnwindSafe};

use glam::{DVec3, Vec3Swizzles};
use redirect_map::{Generator, RawNavmesh};
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use self::grid::Grid;
use crate::ImportError;
use crate::geometry::Geometry;

pub(super) fn navmesh(
    geometry: &Geometry,
    generator: Generator,
) -> Result<RawNavmesh, ImportError> {
    let generate = match generator {
        Generator::Rerecast => rerecast::generate,
        #[cfg(feature = "oxidized_navigation")]
        Generator::Oxidized => oxidized::generate,
        _ => return Err(ImportError::GeneratorMissing),
    };
    let grid = Grid::fit(geometry, geometry.agent)?;
    let mut navmesh = without_panic(|| generate(geometry, &grid))
        .map_err(|reason| ImportError::GeneratorFailed { reason })?;
    if navmesh.faces.is_empty() {
        return Err(geometry.nothing_walkable());
    }
    for vertex in &mut navmesh.vertices {
        *vertex += grid.origin;
    }
    settle(geometry, &mut navmesh.vertices);
    Ok(navmesh)
}

/// Generators index and count in 16 bits, and an odd level can make them panic.
fn without_panic<T>(run: impl FnOnce() -> Result<T, String> + UnwindSafe) -> Result<T, String> {
    panic::catch_unwind(run).unwrap_or_else(|_| Err("it hit a limit of its own".to_owned()))
}

/// Lowers a navmesh's vertices from the tops of their voxels onto the floor itself.
fn settle(geometry: &Geometry, vertices: &mut [DVec3]) {
    const RISE: f64 = 0.1;
    let drop = geometry.agent.climb.max(0.3);
    let sites = vertices
        .iter()
        .enumerate()
        .map(|(index, vertex)| GeomWithData::new(vertex.to_array(), index));
    let sites = RTree::bulk_load(sites.collect());
    let mut floors: Vec<Option<f64>> = vec![None; vertices.len()];
    for triangle in geometry.floors() {
        let (low, high) = triangle.bounds();
        let reach = AABB::from_corners((low - RISE).to_array(), (high + drop).to_array());
        for site in sites.locate_in_envelope(reach) {
            let (vertex, floor) = (vertices[site.data], &mut floors[site.data]);
            let height = triangle.height_at(vertex.xz());
            let height = height.filter(|height| (-drop..=RISE).contains(&(height - vertex.y)));
            if height > *floor {
                *floor = height;
            }
        }
    }
    for (vertex, floor) in vertices.iter_mut().zip(floors) {
        vertex.y = floor.unwrap_or(vertex.y);
    }
}
