//! The one lattice of points that all tiles share, and the squares that it is cut into.

use glam::{DVec2, I64Vec2};
use redirect_map::Agent;

/// Metres by which rounding may carry a height past a limit that it was built to meet.
const ROUNDING: f64 = 1e-3;

/// Points a cell apart, each in the middle of its cell. It starts at the world's origin, so that
/// nothing in one part of a level moves the cells of another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Lattice {
    /// Metres.
    pub cell: f64,
    pub agent: Agent,
}

impl Lattice {
    /// Metres. It keeps walls and vertices at round coordinates off the cells' borders.
    const OFFSET: f64 = 0.0013;

    /// A sixth of the radius tells a door of 2.5 radii from a gap of 1.7 at any angle.
    pub fn new(agent: Agent) -> Self {
        let cell = (agent.radius / 6.0).clamp(0.04, 0.15);
        let cell = (cell * 1e3).round() / 1e3;
        Self { cell, agent }
    }

    pub fn to_metres(self, cells: DVec2) -> DVec2 {
        cells * self.cell + Self::OFFSET
    }

    pub fn to_cells(self, metres: DVec2) -> DVec2 {
        (metres - Self::OFFSET) / self.cell
    }

    /// The agent's radius, in cells.
    pub fn radius(self) -> f64 {
        (self.agent.radius / self.cell).max(2.0)
    }

    /// The cells beyond a tile that bear on it.
    pub fn margin(self) -> i64 {
        self.radius().ceil() as i64 + 4
    }

    /// Metres that the steepest floor rises over so many cells, and a little more.
    pub fn slope_rise(self, cells: f64) -> f64 {
        (cells + 0.5) * self.cell * self.agent.slope.tan()
    }

    /// The most metres between neighbouring points of one floor.
    pub fn step(self) -> f64 {
        self.agent.climb.max(self.slope_rise(1.0)) + ROUNDING
    }

    /// The least metres between a floor and its ceiling.
    pub fn headroom(self) -> f64 {
        self.agent.height - ROUNDING
    }

    /// The corners of a square in metres, with a margin of so many cells.
    pub fn bounds(self, square: Square, margin: i64) -> [DVec2; 2] {
        let [low, high] = square.corners();
        [low - margin, high + margin].map(|corner| self.to_metres(corner.as_dvec2()))
    }
}

/// A square of the quadtree, in cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Square {
    pub z: i64,
    pub x: i64,
    pub side: i64,
}

impl Square {
    /// The side of a square that is voxelised.
    pub const SMALLEST: i64 = 100;

    pub fn corners(self) -> [I64Vec2; 2] {
        let low = I64Vec2::new(self.x, self.z);
        [low, low + self.side]
    }

    pub fn quarters(self) -> [Self; 4] {
        let side = self.side / 2;
        [(0, 0), (side, 0), (0, side), (side, side)].map(|(x, z)| Self {
            x: self.x + x,
            z: self.z + z,
            side,
        })
    }
}
