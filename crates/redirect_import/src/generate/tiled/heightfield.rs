//! The solid parts of each column of a tile, as in Recast but with their true heights.

use glam::{DVec2, DVec3, I64Vec2, Vec3Swizzles};

use super::lattice::{Lattice, Square};
use crate::triangle::{Clipped, Triangle};

const NONE: u32 = u32::MAX;
/// A triangle that rises less than this many cells a cell is not clipped to each of them.
const GENTLE: f64 = 2.0;

/// Heights, in metres, at which something lies in a column.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub low: f64,
    pub high: f64,
    /// The highest floor in it at the column's middle; minus infinity if it has none.
    pub floor: f64,
    above: u32,
}

/// The columns of a tile and its margin, row by row.
pub(super) struct Heightfield {
    /// The lattice point of column 0.
    pub origin: I64Vec2,
    pub width: usize,
    lowest: Vec<u32>,
    spans: Vec<Span>,
}

impl Heightfield {
    pub fn new(
        triangles: impl Iterator<Item = Triangle>,
        square: Square,
        lattice: Lattice,
    ) -> Self {
        let width = (square.side + 2 * lattice.margin() + 1) as usize;
        let mut field = Self {
            origin: square.corners()[0] - lattice.margin(),
            width,
            lowest: vec![NONE; width * width],
            spans: Vec::with_capacity(2 * width * width),
        };
        for triangle in triangles {
            let is_floor = triangle.is_floor(lattice.agent.slope);
            let local = triangle.0.map(|corner| {
                let plan = lattice.to_cells(corner.xz()) - field.origin.as_dvec2();
                DVec3::new(plan.x, corner.y, plan.y)
            });
            field.rasterise(Triangle(local), is_floor, lattice.cell);
        }
        field
    }

    /// Lowest first.
    pub fn spans(&self, column: usize) -> impl Iterator<Item = &Span> + Clone {
        let at = |index: u32| self.spans.get(index as usize);
        std::iter::successors(at(self.lowest[column]), move |span| at(span.above))
    }

    /// Whether nothing lies between two heights.
    pub fn is_free(&self, column: usize, low: f64, high: f64) -> bool {
        (self.spans(column)).all(|span| span.high <= low || span.low >= high)
    }

    /// Adds a triangle whose plan is in columns to every column that it touches.
    fn rasterise(&mut self, triangle: Triangle, is_floor: bool, cell: f64) {
        let (anchor, normal) = (triangle.0[0], triangle.normal());
        let gradient = -normal.xz() / normal.y;
        let half_rise = gradient.abs().element_sum() / 2.0;
        let is_gentle = half_rise < GENTLE * cell;
        let last = self.width as f64 - 1.0;
        let bounds = [DVec2::splat(-0.5), DVec2::splat(last + 0.5)];
        let Some(whole) = Clipped::from(triangle).within(bounds) else {
            return;
        };
        let indices =
            |[low, high]: [f64; 2]| (low + 0.5) as usize..=(high + 0.5).min(last) as usize;
        let strip = |index: usize| [index as f64 - 0.5, index as f64 + 0.5];
        for z in indices(whole.range(2)) {
            let Some(row) = whole.between(2, strip(z)) else {
                continue;
            };
            let [bottom, top] = row.range(1);
            for x in indices(row.range(0)) {
                let offset = DVec2::new(x as f64, z as f64) - anchor.xz();
                let middle = anchor.y + gradient.dot(offset);
                let [low, high] = if is_gentle {
                    [middle - half_rise, middle + half_rise].map(|y| y.max(bottom).min(top))
                } else if let Some(part) = row.between(0, strip(x)) {
                    part.range(1)
                } else {
                    continue;
                };
                let floor = match is_floor {
                    true => middle.max(low).min(high),
                    false => f64::NEG_INFINITY,
                };
                self.add(z * self.width + x, low, high, floor);
            }
        }
    }

    /// Merges a span with those that it touches. The order of adding makes no difference.
    #[inline]
    pub fn add(&mut self, column: usize, mut low: f64, mut high: f64, mut floor: f64) {
        let (mut below, mut above, mut slot) = (NONE, self.lowest[column], NONE);
        while let Some(span) = self.spans.get(above as usize).filter(|s| s.low <= high) {
            if span.high < low {
                below = above;
            } else {
                (low, high) = (low.min(span.low), high.max(span.high));
                (floor, slot) = (floor.max(span.floor), above);
            }
            above = span.above;
        }
        let span = Span {
            low,
            high,
            floor,
            above,
        };
        if slot == NONE {
            slot = self.spans.len() as u32;
            self.spans.push(span);
        } else {
            self.spans[slot as usize] = span;
        }
        match self.spans.get_mut(below as usize) {
            Some(span) => span.above = slot,
            None => self.lowest[column] = slot,
        }
    }
}
