//! The voxel grid that a generator works on.

use glam::{DVec3, Vec3};
use redirect_map::Agent;

use crate::ImportError;
use crate::geometry::Geometry;
use crate::triangle::{Triangle, bounds};

/// Metres. A level past [`COMFORTABLE_COLUMNS`] gets coarser cells, up to this size.
const COARSEST_CELL: f64 = 0.3;
const COMFORTABLE_COLUMNS: f64 = 6e6;
const MAX_COLUMNS: f64 = 16e6;
/// Generators count cells along an axis in 16 bits, some of them with a sign.
const MAX_CELLS_ALONG_AXIS: f64 = 32_000.0;

/// A box of cells round the level's floors. Generators work in single precision, so they are given
/// positions from its corner.
pub(super) struct Grid {
    /// The lowest corner, in metres.
    pub origin: DVec3,
    pub size: DVec3,
    /// The width of a cell, in metres.
    pub cell: f64,
    pub agent: Agent,
}

impl Grid {
    /// Metres.
    pub const CELL_HEIGHT: f64 = 0.05;

    pub fn fit(geometry: &Geometry, agent: Agent) -> Result<Self, ImportError> {
        let Some((low, high)) = bounds(geometry.floors()) else {
            return Err(geometry.nothing_walkable());
        };
        // The margin keeps the border from being cut off. The odd offset keeps walls and floors at
        // round coordinates off the cells' borders, where rounding would make them ragged.
        let origin = (low - 1.0).floor() - 0.013;
        let size = high + DVec3::new(1.0, agent.height + 1.0, 1.0) - origin;
        let footprint = size.x * size.z;
        let shadow = |triangle: &Triangle| triangle.normal().y.abs().min(footprint);
        // Many storeys cost as much as a wide plan.
        let area = footprint.max(geometry.triangles.iter().map(shadow).sum::<f64>() / 8.0);
        let fits = |cell: f64, columns: f64| {
            let cells = size / DVec3::new(cell, Self::CELL_HEIGHT, cell);
            area / (cell * cell) <= columns && cells.max_element() <= MAX_CELLS_ALONG_AXIS
        };
        let finest = (agent.radius / 3.0).clamp(0.05, 0.15);
        let cell = [finest, 1.5 * finest, COARSEST_CELL]
            .into_iter()
            .find(|&cell| fits(cell, COMFORTABLE_COLUMNS))
            .or(fits(COARSEST_CELL, MAX_COLUMNS).then_some(COARSEST_CELL))
            .ok_or(ImportError::TooLarge { size: high - low })?;
        Ok(Self {
            origin,
            size,
            cell,
            agent,
        })
    }

    /// The triangles that touch the grid, measured from its origin.
    pub fn local(&self, geometry: &Geometry) -> impl Iterator<Item = [Vec3; 3]> {
        /// Metres. Single precision cannot cut a triangle that reaches further into cells.
        const REACH: f64 = 1e6;
        geometry.triangles.iter().filter_map(|triangle| {
            let local = Triangle(triangle.0.map(|corner| corner - self.origin));
            let (low, high) = local.bounds();
            let touches = high.cmpge(DVec3::ZERO).all() && low.cmple(self.size).all();
            (touches && (high - low).max_element() < REACH)
                .then(|| local.0.map(|corner| corner.as_vec3()))
        })
    }

    /// Whether a triangle that [`Grid::local`] gave can be stood on.
    pub fn is_floor(&self, corners: [Vec3; 3]) -> bool {
        Triangle(corners.map(|corner| corner.as_dvec3())).is_floor(self.agent.slope)
    }

    /// The agent's radius, in cells.
    pub fn radius(&self) -> u16 {
        cells_to_cover(self.agent.radius, self.cell)
    }

    /// The agent's height, in cells.
    pub fn height(&self) -> u16 {
        cells_to_cover(self.agent.height, Self::CELL_HEIGHT)
    }

    /// The highest step, in cells. It is at least what the steepest slope rises over two cells, as
    /// that slope would count as a ledge otherwise.
    pub fn climb(&self) -> u16 {
        let slope_rise = 2.0 * self.cell * self.agent.slope.min(0.8).tan();
        (self.agent.climb.max(slope_rise) / Self::CELL_HEIGHT + 1e-6) as u16
    }

    /// How many cells cover an area in square metres.
    pub fn cells_in(&self, area: f64) -> u16 {
        (area / (self.cell * self.cell)).round() as u16
    }
}

fn cells_to_cover(length: f64, cell: f64) -> u16 {
    (length / cell - 1e-6).ceil() as u16
}

/// Square metres. A smaller region is merged into a neighbour.
pub(super) const SMALLEST_REGION: f64 = 4.0;
/// Cells by which a contour may leave the voxels' outline.
pub(super) const CONTOUR_ERROR: f32 = 1.3;
/// Metres. Longer walls are split, so that polygons stay compact enough to follow the ground.
pub(super) const LONGEST_WALL: f64 = 12.0;
