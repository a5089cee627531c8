//! How far each foothold is from the nearest wall or ledge: a Euclidean distance transform, by
//! rows and then by columns, that follows the links and so keeps to its storey.

use glam::IVec2;

use super::footholds::{DIRECTIONS, Footholds};
use super::lattice::Lattice;

/// The cells over which steps add up. Closer ones are a moulding or a ladder, and no stairs.
const SHALLOWEST_TREAD: usize = 3;

pub(super) struct Clearance {
    /// From each foothold to the nearest edge of its floor, in cells.
    to_edge: Vec<IVec2>,
    /// The square of the least distance that leaves the agent's radius.
    enough: i32,
}

impl Clearance {
    /// Distances are true up to two cells past the radius.
    pub fn new(footholds: &Footholds, lattice: Lattice) -> Self {
        let reach = lattice.radius().ceil() as usize + 2;
        let mut to_edge = vec![IVec2::splat(reach as i32); footholds.all.len()];
        let mut spread = |start: usize, offset: IVec2, axis: usize, reached: &mut Vec<_>| {
            let mut offer = |foothold: usize, offset: IVec2| {
                let is_nearer = offset.length_squared() < to_edge[foothold].length_squared();
                if is_nearer {
                    to_edge[foothold] = offset;
                    reached.extend((axis == 0).then_some((foothold, offset)));
                }
            };
            offer(start, offset);
            for direction in [axis, axis + 2] {
                let mut offset = offset;
                for foothold in footholds.line(start, direction).take(reach) {
                    offset -= DIRECTIONS[direction];
                    offer(foothold, offset);
                }
            }
        };
        let (along_rows, mut along_columns): (Vec<_>, Vec<_>) =
            edges(footholds, lattice).partition(|(_, offset)| offset.y == 0);
        for (foothold, offset) in along_rows {
            spread(foothold, offset, 0, &mut along_columns);
        }
        // Of all that reached a foothold along its row, only the nearest matters.
        along_columns.sort_by_key(|&(foothold, to)| (foothold, to.y, to.x.abs()));
        along_columns.dedup_by_key(|&mut (foothold, to)| (foothold, to.y));
        for (foothold, offset) in along_columns {
            spread(foothold, offset, 1, &mut Vec::new());
        }
        let enough = (lattice.radius() + 0.01).powi(2).ceil() as i32;
        Self { to_edge, enough }
    }

    pub fn to_edge(&self, foothold: usize) -> IVec2 {
        self.to_edge[foothold]
    }

    /// In cells.
    pub fn distance(&self, foothold: usize) -> f64 {
        f64::from(self.to_edge[foothold].length_squared()).sqrt()
    }

    /// Whether the agent fits.
    #[inline]
    pub fn is_enough(&self, foothold: usize) -> bool {
        self.to_edge[foothold].length_squared() >= self.enough
    }
}

/// The footholds at the edge of a floor, each with the way to the column that the edge lies in:
/// its own at a ledge, and the next at a wall.
fn edges(footholds: &Footholds, lattice: Lattice) -> impl Iterator<Item = (usize, IVec2)> {
    let (step, headroom) = (lattice.step(), lattice.headroom());
    let most_rise = step.max(lattice.slope_rise(SHALLOWEST_TREAD as f64)) + 0.05;
    let mut edges = Vec::new();
    for (index, foothold) in footholds.all.iter().enumerate() {
        let y = foothold.y;
        for (direction, offset) in DIRECTIONS.into_iter().enumerate() {
            if let Some(next) = footholds.link(index, direction) {
                // One of the links that add up to too much has its share of it.
                let rise = |to: usize| (footholds.all[to].y - y).abs();
                let mut ahead = footholds.line(next, direction).take(SHALLOWEST_TREAD - 1);
                if rise(next) > most_rise / 4.0 && ahead.any(|to| rise(to) > most_rise) {
                    edges.push((next, IVec2::ZERO));
                }
            } else if let Some(column) = footholds.column(foothold.at + offset) {
                let is_ledge = footholds.field.is_free(column, y + step, y + headroom);
                edges.push((index, if is_ledge { IVec2::ZERO } else { offset }));
            }
        }
    }
    edges.into_iter()
}
