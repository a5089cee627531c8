//! The transition function: a straight step from every pose of a lattice at once.

use std::collections::BTreeMap;

use glam::DVec2;
use redirect_core::direction_of;

use super::clearance::ClearanceField;
use super::grid::{Grid, Spot};
use super::lattice::{Costs, Lattice, lesser};
use super::tuning::PLACES_PER_CELL;

/// Steps of one real length.
#[derive(Clone, Debug)]
pub(crate) struct Transition {
    layers: Vec<Layer>,
    /// Where resets cut steps short.
    places: Vec<Spot>,
}

/// The steps along one heading.
#[derive(Clone, Debug)]
struct Layer {
    /// From a point's index to that of the first corner of the cell in which its step ends.
    offset: isize,
    weights: [f32; 4],
    stops: Vec<Stop>,
}

/// A step that a reset cuts short.
#[derive(Clone, Copy, Debug)]
struct Stop {
    /// Indices of a point of the grid and of one of the transition's places.
    from: u32,
    place: u32,
    /// The share of the step that is left to walk after the reset.
    rest: f32,
}

impl Transition {
    /// Steps of `length` real metres.
    pub fn new(lattice: &Lattice, floor: &ClearanceField, length: f64) -> Self {
        let grid = &lattice.grid;
        let (low, high) = grid.bounds();
        let (mut places, mut indices) = (Vec::new(), BTreeMap::new());
        let mut index_of = |point: DVec2| {
            let key = ((point - low) / grid.cell() * PLACES_PER_CELL).round();
            *indices.entry(key.as_ivec2().to_array()).or_insert_with(|| {
                places.push(grid.locate(low + key * grid.cell() / PLACES_PER_CELL));
                places.len() as u32 - 1
            })
        };
        let layer = |heading: usize| {
            let direction = direction_of(heading as f64 * lattice.notch());
            let stop = |(from, point): (u32, DVec2)| {
                let run = floor.free_run(point, direction, length);
                let end = point + direction * run;
                let leaves_grid = (end - low).min(high - end).min_element() < 1e-6;
                (run < length || leaves_grid).then(|| Stop {
                    from,
                    place: index_of(end),
                    rest: (1.0 - run / length) as f32,
                })
            };
            let stops = (0..).zip(grid.points()).filter_map(stop).collect();
            Layer::new(grid, direction * length, stops)
        };
        let layers = (0..lattice.headings).map(layer).collect();
        Self { layers, places }
    }

    /// Sets `before` to the cost of taking this step from each pose. `rate` is the mean cost of
    /// such a step, which is charged for the part of it that is left after a reset.
    pub fn take(&self, lattice: &Lattice, after: &Costs, rate: f32, before: &mut [f32]) {
        let resets = self.reset_costs(after);
        for ((heading, before), layer) in lattice.layers_mut(before).zip(&self.layers) {
            layer.step(&lattice.grid, lattice.layer(&after.poses, heading), before);
            layer.stop(&resets, rate, before);
        }
    }

    /// Lowers `before` to the cost of taking this step, where that is less.
    pub fn offer(&self, lattice: &Lattice, after: &Costs, rate: f32, before: &mut [f32]) {
        let resets = self.reset_costs(after);
        let mut offered = vec![0.0; lattice.grid.len()];
        for ((heading, before), layer) in lattice.layers_mut(before).zip(&self.layers) {
            layer.step(
                &lattice.grid,
                lattice.layer(&after.poses, heading),
                &mut offered,
            );
            layer.stop(&resets, rate, &mut offered);
            for (before, &cost) in before.iter_mut().zip(&offered) {
                *before = lesser(cost, *before);
            }
        }
    }

    /// After [`take`](Self::take), prices each reset between those at the two ends of the step.
    pub fn refine(&self, lattice: &Lattice, after: &Costs, before: &mut Costs) {
        let both = |at: &Spot| (at.read(&before.resets), at.read(&after.resets));
        let resets: Vec<_> = self.places.iter().map(both).collect();
        for ((_, before), layer) in lattice.layers_mut(&mut before.poses).zip(&self.layers) {
            for stop in &layer.stops {
                let (early, late) = resets[stop.place as usize];
                before[stop.from as usize] = late + (early - late) * stop.rest;
            }
        }
    }

    fn reset_costs(&self, after: &Costs) -> Vec<f32> {
        self.places
            .iter()
            .map(|at| at.read(&after.resets))
            .collect()
    }
}

impl Layer {
    fn new(grid: &Grid, step: DVec2, stops: Vec<Stop>) -> Self {
        let cells = step / grid.cell();
        let (whole, share) = (cells.floor(), (cells - cells.floor()).as_vec2());
        Self {
            offset: whole.y as isize * grid.columns() as isize + whole.x as isize,
            weights: [
                (1.0 - share.x) * (1.0 - share.y),
                share.x * (1.0 - share.y),
                (1.0 - share.x) * share.y,
                share.x * share.y,
            ],
            stops,
        }
    }

    /// Shifts a layer. Steps that leave the grid, or wrap round to another row, come out wrong,
    /// but they are all among the stops.
    fn step(&self, grid: &Grid, after: &[f32], before: &mut [f32]) {
        let (read, write) = (self.offset.max(0) as usize, (-self.offset).max(0) as usize);
        let from = |corner: usize| after.get(read + corner..).unwrap_or_default();
        let near = from(0).iter().zip(from(1));
        let far = from(grid.columns()).iter().zip(from(grid.columns() + 1));
        let [wa, wb, wc, wd] = self.weights;
        let written = before.get_mut(write..).unwrap_or_default();
        for (before, ((a, b), (c, d))) in written.iter_mut().zip(near.zip(far)) {
            *before = (wa * a + wb * b) + (wc * c + wd * d);
        }
    }

    fn stop(&self, resets: &[f32], rate: f32, before: &mut [f32]) {
        for stop in &self.stops {
            before[stop.from as usize] = resets[stop.place as usize] + rate * stop.rest;
        }
    }
}
