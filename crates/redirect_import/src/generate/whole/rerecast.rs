//! Runs rerecast's pipeline over the whole level as one tile.

use std::error::Error;

use glam::Vec3;
use redirect_map::RawNavmesh;
use rerecast::{
    Aabb3d, AreaType, BuildContoursFlags, CompactHeightfield, DetailNavmesh, HeightfieldBuilder,
};

use super::contours::mend;
use super::grid::{CONTOUR_ERROR, Grid, LONGEST_WALL, SMALLEST_REGION};
use crate::from_rerecast;
use crate::generate::output::SMALLEST_PIECE;
use crate::geometry::Geometry;

const CORNERS_PER_POLYGON: u16 = 6;
/// Cells between the detail mesh's samples.
const SAMPLE_SPACING: f32 = 6.0;
/// Metres by which the detail mesh may miss the voxels' height.
const SAMPLE_ERROR: f32 = 0.1;

pub(super) fn generate(geometry: &Geometry, grid: &Grid) -> Result<RawNavmesh, String> {
    let navmesh = walkable_voxels(geometry, grid).and_then(|voxels| polygons(&voxels, grid));
    navmesh.map_err(|error| error.to_string())
}

fn walkable_voxels(geometry: &Geometry, grid: &Grid) -> Result<CompactHeightfield, Box<dyn Error>> {
    let mut field = HeightfieldBuilder {
        aabb: Aabb3d {
            min: Vec3::ZERO,
            max: grid.size.as_vec3(),
        },
        cell_size: grid.cell as f32,
        cell_height: Grid::CELL_HEIGHT as f32,
    }
    .build()?;
    for corners in grid.local(geometry) {
        let area = if grid.is_floor(corners) {
            AreaType::DEFAULT_WALKABLE
        } else {
            AreaType::NOT_WALKABLE
        };
        field.rasterize_triangle(corners.map(Into::into), area, grid.climb())?;
    }
    field.filter_low_hanging_walkable_obstacles(grid.climb());
    field.filter_ledge_spans(grid.height(), grid.climb());
    field.filter_walkable_low_height_spans(grid.height());

    let mut voxels = field.into_compact(grid.height(), grid.climb())?;
    voxels.erode_walkable_area(grid.radius());
    voxels.build_distance_field();
    voxels.build_regions(
        0,
        grid.cells_in(SMALLEST_PIECE),
        grid.cells_in(SMALLEST_REGION),
    )?;
    Ok(voxels)
}

fn polygons(voxels: &CompactHeightfield, grid: &Grid) -> Result<RawNavmesh, Box<dyn Error>> {
    let longest = (LONGEST_WALL / grid.cell) as u16;
    let contours = voxels.build_contours(CONTOUR_ERROR, longest, BuildContoursFlags::DEFAULT);
    let polygons = mend(contours).into_polygon_mesh(CORNERS_PER_POLYGON)?;
    let detail = DetailNavmesh::new(
        &polygons,
        voxels,
        SAMPLE_SPACING * voxels.cell_size,
        SAMPLE_ERROR,
    )?;
    Ok(from_rerecast(&polygons, &detail))
}
