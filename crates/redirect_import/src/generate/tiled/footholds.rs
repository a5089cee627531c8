//! The places in a heightfield that have floor and headroom, linked to their neighbours.

use std::ops::Range;

use glam::IVec2;

use super::heightfield::Heightfield;
use super::lattice::Lattice;

/// The four directions on the plan, each a quarter turn toward `perp` from the last.
pub(super) const DIRECTIONS: [IVec2; 4] = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y];
const NONE: u32 = u32::MAX;
/// Metres. A foot spans a crack this wide, such as that between planks.
const WIDEST_CRACK: f64 = 0.1;
/// Metres to either side over which a step is spread, so that stairs become a ramp.
const STEP_SPREAD: f64 = 0.15;

#[derive(Clone, Copy)]
pub(super) struct Foothold {
    /// Its column.
    pub at: IVec2,
    pub y: f64,
    ceiling: f64,
    links: [u32; 4],
}

pub(super) struct Footholds {
    pub all: Vec<Foothold>,
    pub field: Heightfield,
    /// Where each column's start in `all`.
    starts: Vec<u32>,
}

impl Footholds {
    pub fn new(field: Heightfield, lattice: Lattice) -> Self {
        let mut footholds = Self::linked(field, lattice);
        let fillings = footholds.cracks(lattice);
        if fillings.is_empty() {
            return footholds;
        }
        for (column, y) in fillings {
            footholds.field.add(column, y, y, y);
        }
        Self::linked(footholds.field, lattice)
    }

    /// The neighbour that can be stepped to in one of the [`DIRECTIONS`].
    #[inline]
    pub fn link(&self, foothold: usize, direction: usize) -> Option<usize> {
        let link = self.all[foothold].links[direction];
        (link != NONE).then_some(link as usize)
    }

    /// The footholds that follow one in a straight line.
    #[inline]
    pub fn line(&self, from: usize, direction: usize) -> impl Iterator<Item = usize> {
        let mut at = from;
        std::iter::from_fn(move || self.link(at, direction).inspect(|&next| at = next))
    }

    #[inline]
    pub fn column(&self, at: IVec2) -> Option<usize> {
        let width = self.field.width;
        let (x, z) = (at.x as usize, at.y as usize);
        (x < width && z < width).then(|| z * width + x)
    }

    #[inline]
    pub fn in_column(&self, at: IVec2) -> Range<usize> {
        let range = |column: usize| self.starts[column] as usize..self.starts[column + 1] as usize;
        self.column(at).map_or(0..0, range)
    }

    /// Each foothold's height, blurred near steps.
    pub fn smooth_heights(&self, lattice: Lattice) -> Vec<f64> {
        let mut heights: Vec<f64> = self.all.iter().map(|foothold| foothold.y).collect();
        let reach = (STEP_SPREAD / lattice.cell).min(lattice.radius()).round() as usize;
        let (least, mut near_steps) = (lattice.slope_rise(1.0), Vec::new());
        for (from, axis) in (0..heights.len()).flat_map(|from| [(from, 0), (from, 1)]) {
            if let Some(to) = self.link(from, axis)
                && (heights[to] - heights[from]).abs() > least
            {
                near_steps.extend(self.line(from, axis).take(reach));
                near_steps.extend(self.line(to, axis + 2).take(reach));
            }
        }
        near_steps.sort_unstable();
        near_steps.dedup();
        for axis in 0..2 {
            let blurred = |&middle: &usize| {
                let pairs = self.line(middle, axis).zip(self.line(middle, axis + 2));
                let rise = |(a, b): (usize, usize)| heights[a] + heights[b] - 2.0 * heights[middle];
                heights[middle] + pairs.take(reach).map(rise).sum::<f64>() / (2 * reach + 1) as f64
            };
            let blurred: Vec<_> = near_steps.iter().map(blurred).collect();
            for (&foothold, height) in near_steps.iter().zip(blurred) {
                heights[foothold] = height;
            }
        }
        heights
    }

    fn linked(field: Heightfield, lattice: Lattice) -> Self {
        let (width, step, headroom) = (field.width, lattice.step(), lattice.headroom());
        let mut all: Vec<Foothold> = Vec::with_capacity(width * width);
        let mut starts: Vec<u32> = Vec::with_capacity(width * width + 1);
        for (z, x) in (0..width).flat_map(|z| (0..width).map(move |x| (z, x))) {
            let column = z * width + x;
            starts.push(all.len() as u32);
            let mut spans = field.spans(column);
            while let Some(span) = spans.next() {
                let y = span.floor;
                if span.high - y > step {
                    continue;
                }
                // What is lower than a step, and no floor itself, is stepped over.
                let mut above = spans.clone();
                let lid = above.find(|other| other.floor > y || other.high - y > step);
                let ceiling = lid.map_or(f64::INFINITY, |lid| lid.low);
                if ceiling - y < headroom {
                    continue;
                }
                let (own, mut links) = (all.len() as u32, [NONE; 4]);
                for (axis, has_one, back) in [(0, x > 0, 1), (1, z > 0, width)] {
                    if !has_one {
                        continue;
                    }
                    for index in starts[column - back]..starts[column - back + 1] {
                        let other = &mut all[index as usize];
                        if (other.y - y).abs() <= step
                            && other.ceiling.min(ceiling) - other.y.max(y) >= headroom
                            && other.links[axis] == NONE
                        {
                            (other.links[axis], links[axis + 2]) = (own, index);
                            break;
                        }
                    }
                }
                all.push(Foothold {
                    at: IVec2::new(x as i32, z as i32),
                    y,
                    ceiling,
                    links,
                });
            }
        }
        starts.push(all.len() as u32);
        Self { all, field, starts }
    }

    /// The columns that lie in cracks, each with the height to floor it at.
    fn cracks(&self, lattice: Lattice) -> Vec<(usize, f64)> {
        let (step, headroom) = (lattice.step(), lattice.headroom());
        let widest = (WIDEST_CRACK / lattice.cell).round() as i32;
        let mut fillings = Vec::new();
        for foothold in &self.all {
            for axis in (0..2).filter(|&axis| foothold.links[axis] == NONE) {
                let (y, at) = (foothold.y, |cells| foothold.at + DIRECTIONS[axis] * cells);
                let is_free = |&column: &usize| self.field.is_free(column, y + step, y + headroom);
                let has_floor = |cells: i32| {
                    (self.in_column(at(cells))).any(|other| (self.all[other].y - y).abs() <= step)
                };
                if let Some(across) = (1..=widest + 1).find(|&cells| has_floor(cells)) {
                    let between = (1..across).filter_map(|cells| self.column(at(cells)));
                    if between.clone().all(|column| is_free(&column)) {
                        fillings.extend(between.map(|column| (column, y)));
                    }
                }
            }
        }
        fillings
    }
}
