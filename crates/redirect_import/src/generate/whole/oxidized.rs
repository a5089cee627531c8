//! Runs oxidized_navigation tile by tile, without its Bevy app.

use std::collections::BTreeMap;

use glam::{Vec2, Vec3, Vec3Swizzles};
use oxidized_navigation::conversion::{GeometryCollection, GeometryToConvert};
use oxidized_navigation::tiles::NavMeshTiles;
use oxidized_navigation::{Area, NavMeshSettings, build_tile_sync};
use redirect_map::RawNavmesh;

use super::grid::{CONTOUR_ERROR, Grid, LONGEST_WALL, SMALLEST_REGION};
use super::patches;
use crate::from_oxidized;
use crate::geometry::Geometry;

pub(super) fn generate(geometry: &Geometry, grid: &Grid) -> Result<RawNavmesh, String> {
    let settings = NavMeshSettings {
        cell_width: grid.cell as f32,
        cell_height: Grid::CELL_HEIGHT as f32,
        tile_width: patches::tile_width(grid),
        world_half_extents: 0.0,
        world_bottom_bound: 0.0,
        max_traversable_slope_radians: grid.agent.slope as f32,
        walkable_height: grid.height(),
        walkable_radius: grid.radius().max(1),
        // It takes only steps that are lower than this.
        step_height: grid.climb() + 1,
        // It would take the corner of a floor that reaches into a tile for an island.
        min_region_area: 0,
        max_region_area_to_merge_into: grid.cells_in(SMALLEST_REGION).into(),
        max_edge_length: (LONGEST_WALL / grid.cell) as u16,
        max_contour_simplification_error: CONTOUR_ERROR,
        max_tile_generation_tasks: None,
    };
    let mut tiles = NavMeshTiles::default();
    for (tile, triangles) in triangles_by_tile(geometry, grid, &settings) {
        let corner = Vec2::from(settings.get_tile_origin_with_border(tile.into()).to_array());
        let side = settings.get_tile_side_with_border() as f32 * settings.cell_width;
        let mut by_area = [Vec::new(), Vec::new()];
        for triangle in triangles {
            if grid.is_floor(triangle) {
                for (area, part) in patches::cut(triangle, (corner, corner + side), grid) {
                    by_area[area].push(part);
                }
            } else {
                by_area[0].push(triangle);
            }
        }
        let collections = by_area
            .iter()
            .zip(0..)
            .map(|(triangles, area)| collection(triangles, Area(area)));
        let built = build_tile_sync(collections.collect(), tile.into(), Box::new([]), &settings);
        tiles.tiles.insert(tile.into(), built);
    }
    Ok(from_oxidized(&tiles, &settings))
}

fn triangles_by_tile(
    geometry: &Geometry,
    grid: &Grid,
    settings: &NavMeshSettings,
) -> BTreeMap<[u32; 2], Vec<[Vec3; 3]>> {
    let margin = 2.0 * settings.get_border_size();
    let extent = grid.size.as_vec3().xz();
    let tile_at = |point: Vec2| (point.min(extent) / settings.get_tile_size()).as_uvec2();
    let mut by_tile = BTreeMap::<_, Vec<_>>::new();
    for triangle @ [a, b, c] in grid.local(geometry) {
        let first = tile_at(a.min(b).min(c).xz() - margin);
        let last = tile_at(a.max(b).max(c).xz() + margin);
        for x in first.x..=last.x {
            for z in first.y..=last.y {
                by_tile.entry([x, z]).or_default().push(triangle);
            }
        }
    }
    by_tile
}

fn collection(triangles: &[[Vec3; 3]], area: Area) -> GeometryCollection {
    let points = triangles
        .iter()
        .flatten()
        .map(|corner| parry3d::math::Point::from(corner.to_array()));
    let indices = (0..triangles.len() as u32).map(|n| [3 * n, 3 * n + 1, 3 * n + 2]);
    GeometryCollection {
        transform: Default::default(),
        geometry_to_convert: GeometryToConvert::ParryTriMesh(points.collect(), indices.collect()),
        area: Some(area),
    }
}
