//! A depth-limited Dijkstra search over the triangles, and the belief in each as a goal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::successors;

use glam::DVec2;
use redirect_map::{Location, TriangleId, WalkableMesh};

use super::funnel::{Corner, Funnel, Portal};
use crate::motion::Cues;

/// Metres that a user walks, on average, before they choose another goal.
const ERRAND_LENGTH: f64 = 40.0;

/// A triangle that the search reached.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    /// Its centroid.
    pub centre: Location,
    /// The cell before it, which has a lower index. The first cell is its own parent.
    pub parent: usize,
    /// Metres to the centroid on the taut path.
    pub distance: f64,
    pub area: f64,
    /// How well the path so far agrees with a goal here, from 0 to 1.
    pub belief: f64,
    portal: Portal,
    pivot: usize,
}

impl Cell {
    pub fn is_in_sight(&self) -> bool {
        self.pivot == Funnel::START
    }
}

/// The tree of shortest ways from the user. Its cost depends on its depth, not on the level.
#[derive(Clone, Debug, Default)]
pub(crate) struct Flood {
    cells: Vec<Cell>,
    /// Each triangle's cell. It is never cleared: an entry counts if that cell points back.
    slots: Vec<u32>,
    funnel: Funnel,
    offers: Vec<Cell>,
    queue: BinaryHeap<Reverse<(u64, usize)>>,
}

impl Flood {
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub fn clear(&mut self) {
        self.cells.clear();
    }

    pub fn cell_of(&self, triangle: TriangleId) -> Option<&Cell> {
        self.index_of(triangle).map(|index| &self.cells[index])
    }

    pub fn index_of(&self, triangle: TriangleId) -> Option<usize> {
        let slot = *self.slots.get(triangle.index())? as usize;
        (self.cells.get(slot)?.centre.triangle == triangle).then_some(slot)
    }

    /// The triangles from a cell back to the start.
    pub fn way_back(&self, cell: usize) -> impl Iterator<Item = TriangleId> {
        let indices = successors(Some(cell), |&at| (at > 0).then(|| self.cells[at].parent));
        indices.map(|at| self.cells[at].centre.triangle)
    }

    /// The corners of the taut path to a cell's centroid.
    pub fn corners(&self, cell: usize) -> Vec<Corner> {
        self.funnel
            .corners(self.cells[cell].pivot, self.cells[cell].centre.position)
    }

    /// Searches until each way has passed `depth` metres, or there are `most` cells.
    pub fn spread(&mut self, mesh: &WalkableMesh, start: Location, depth: f64, most: usize) {
        self.cells.clear();
        self.offers.clear();
        self.queue.clear();
        self.slots.resize(mesh.triangles().len(), 0);
        self.funnel.restart(start.position);
        self.offer(mesh, start.triangle, 0, [Funnel::START; 2]);
        while let Some(Reverse((_, offer))) = self.queue.pop().filter(|_| self.cells.len() < most) {
            let (cell, index) = (self.offers[offer], self.cells.len());
            let triangle = cell.centre.triangle;
            if self.index_of(triangle).is_some() {
                continue;
            }
            self.slots[triangle.index()] = index as u32;
            self.cells.push(cell);
            if index > 0 && cell.distance > depth {
                continue;
            }
            let (corners, neighbours) = (mesh.corners(triangle), mesh.neighbours(triangle));
            let came_from = Some(self.cells[cell.parent].centre.triangle);
            let pivots = match neighbours.iter().position(|&next| next == came_from) {
                None => corners.map(|corner| self.funnel.add(cell.portal, corner)),
                Some(entry) => {
                    let far = self.funnel.add(cell.portal, corners[(entry + 2) % 3]);
                    let from_entry = [cell.portal[1], cell.portal[0], far];
                    [0, 1, 2].map(|corner| from_entry[(corner + 3 - entry) % 3])
                }
            };
            for (side, next) in neighbours.into_iter().enumerate() {
                if let Some(next) = next.filter(|&next| self.index_of(next).is_none()) {
                    self.offer(mesh, next, index, [pivots[side], pivots[(side + 1) % 3]]);
                }
            }
        }
    }

    fn offer(&mut self, mesh: &WalkableMesh, triangle: TriangleId, parent: usize, portal: Portal) {
        let [a, b, c] = mesh.corners(triangle);
        let position: DVec2 = (a + b + c) / 3.0;
        let (pivot, distance) = self.funnel.reach(portal, position);
        let (centre, area) = (
            Location { triangle, position },
            (b - a).perp_dot(c - a) / 2.0,
        );
        // The bits of numbers that are not negative sort as the numbers do.
        self.queue
            .push(Reverse((distance.to_bits(), self.offers.len())));
        self.offers.push(Cell {
            centre,
            parent,
            distance,
            area,
            belief: 1.0,
            portal,
            pivot,
        });
    }

    /// One step of a Bayes filter over the goal: since the `earlier` search the user has walked so
    /// many metres, and a goal loses belief by how much less than that it has come nearer.
    pub fn believe(&mut self, earlier: &Self, walked: f64, cues: &Cues) {
        let gain = |cell: &Cell| {
            // An obstacle may have given the id to another triangle.
            let before = earlier.cell_of(cell.centre.triangle);
            let before = before.filter(|before| before.centre == cell.centre)?;
            Some((before.distance - cell.distance, before.belief))
        };
        let gains = self.cells.iter().filter_map(gain);
        let best = gains
            .fold(0.0, |best, (gain, _)| gain.max(best))
            .min(walked);
        let renewed = 1.0 - (-walked / ERRAND_LENGTH).exp() * (1.0 - cues.fickleness());
        let (believed, area) = (earlier.cells.iter())
            .fold((0.0, f64::MIN_POSITIVE), |sum, cell| {
                (sum.0 + cell.area * cell.belief, sum.1 + cell.area)
            });
        let mut highest = f64::MIN_POSITIVE;
        for index in 0..self.cells.len() {
            let cell = self.cells[index];
            let belief = gain(&cell).map_or(self.cells[cell.parent].belief, |(gain, before)| {
                ((1.0 - renewed) * before + renewed * believed / area)
                    * cues.directness(best - gain)
            });
            self.cells[index].belief = belief;
            highest = highest.max(belief);
        }
        self.cells
            .iter_mut()
            .for_each(|cell| cell.belief /= highest);
    }
}
