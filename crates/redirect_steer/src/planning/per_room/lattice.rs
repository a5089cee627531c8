//! The real poses that costs are stored for, and the steps that carry costs back in time.
//!
//! Costs are counted in resets, and lie in one layer for each heading. All walkers of a layer
//! move by the same vector, so every step here runs over whole slices, which vectorises. They are
//! `f32` for the same reason.

use std::f64::consts::TAU;

use redirect_core::Pose;

use super::grid::{Grid, Spot};
use crate::planning::step_model::TurnRange;

/// What one reset costs: the unit of every table.
pub(crate) const RESET: f32 = 1.0;

/// A grid of places, times evenly spaced headings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lattice {
    pub grid: Grid,
    pub headings: usize,
}

/// The cost-to-go: the expected resets from one point of the virtual walk on.
#[derive(Clone, Debug)]
pub(crate) struct Costs {
    /// For each pose of a lattice.
    pub poses: Vec<f32>,
    /// For each point of its grid: of a reset there that ends on the best heading.
    pub resets: Vec<f32>,
}

impl Costs {
    pub fn zero(lattice: &Lattice) -> Self {
        Self {
            poses: vec![0.0; lattice.len()],
            resets: vec![0.0; lattice.grid.len()],
        }
    }

    /// Derives `resets` from `poses`.
    pub fn find_resets(&mut self, lattice: &Lattice) {
        lattice.reset_costs(&self.poses, &mut self.resets);
    }
}

/// A turn that may come next, and the costs beyond it.
#[derive(Clone, Copy)]
pub(crate) struct Turn<'a> {
    pub probability: f32,
    pub range: TurnRange,
    pub beyond: &'a Costs,
}

/// `f32::min` without its care for NaN, which keeps it from vectorising well.
#[inline(always)]
pub(crate) fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

impl Lattice {
    /// The number of poses.
    pub fn len(&self) -> usize {
        self.grid.len() * self.headings
    }

    /// Radians between neighbouring headings.
    pub fn notch(&self) -> f64 {
        TAU / self.headings as f64
    }

    #[inline]
    pub fn layer<'a>(&self, costs: &'a [f32], heading: isize) -> &'a [f32] {
        let heading = (heading as i32).rem_euclid(self.headings as i32) as usize;
        &costs[heading * self.grid.len()..][..self.grid.len()]
    }

    pub fn layers_mut<'a>(
        &self,
        costs: &'a mut [f32],
    ) -> impl Iterator<Item = (isize, &'a mut [f32])> + use<'a> {
        (0..).zip(costs.chunks_exact_mut(self.grid.len()))
    }

    /// The cost of any real pose, interpolated.
    pub fn read(&self, costs: &[f32], pose: Pose) -> f32 {
        self.read_at(costs, self.grid.locate(pose.position), pose.yaw)
    }

    #[inline]
    pub fn read_at(&self, costs: &[f32], spot: Spot, yaw: f64) -> f32 {
        let (heading, share) = self.split(yaw);
        let right = spot.read(self.layer(costs, heading));
        right + (spot.read(self.layer(costs, heading + 1)) - right) * share
    }

    /// An angle in whole notches, and the share of a notch left over.
    #[inline]
    fn split(&self, angle: f64) -> (isize, f32) {
        let notches = angle * (self.headings as f64 * TAU.recip());
        // Casts, because `floor` is a call into libm on the baseline x86-64.
        let whole = (notches as i16) as isize - isize::from(notches < 0.0);
        (whole, (notches - whole as f64) as f32)
    }

    /// The cost, at each place, of a reset that ends on the best heading.
    pub fn reset_costs(&self, costs: &[f32], out: &mut [f32]) {
        out.fill(f32::MAX);
        for heading in (0..self.headings as isize).step_by(4) {
            let pair = |turn| {
                self.layer(costs, heading + turn)
                    .iter()
                    .zip(self.layer(costs, heading + turn + 1))
            };
            for (least, ((&a, &b), (&c, &d))) in out.iter_mut().zip(pair(0).zip(pair(2))) {
                *least = lesser(lesser(lesser(a, b), lesser(c, d)), *least);
            }
        }
        out.iter_mut().for_each(|least| *least += RESET);
    }

    /// Sets `sum` to `base` times a factor, plus the expected cost of a turn: that of the best real
    /// turn in its range, or of a reset if that is less.
    pub fn add_turn(&self, turn: Turn, (base, factor): (&[f32], f32), sum: &mut [f32]) {
        let (least, most) = (
            turn.range.least / self.notch(),
            turn.range.most / self.notch(),
        );
        let middle = least.midpoint(most).round() as isize;
        let first = (least.round() as isize).min(middle - 1);
        let last = (most.round() as isize).max(middle + 1);
        // A range of under a notch to either side gets only part of the way to the neighbours.
        let reach = ((most - least) / 2.0).min(1.0) as f32;
        // A wide range makes do with every other heading in it.
        let others = (first + 2..last - 1).step_by(2);
        let mut caps = turn.beyond.resets.clone();
        for (heading, sum) in self.layers_mut(sum) {
            let layer = |notches: isize| self.layer(&turn.beyond.poses, heading + notches);
            for (index, notches) in others.clone().enumerate() {
                if index == 0 {
                    caps.copy_from_slice(&turn.beyond.resets);
                }
                for (cap, &cost) in caps.iter_mut().zip(layer(notches)) {
                    *cap = lesser(cost, *cap);
                }
            }
            let choices = layer(middle)
                .iter()
                .zip(layer(first).iter().zip(layer(last)));
            let rest = caps.iter().zip(self.layer(base, heading));
            for (sum, ((&middle, (&right, &left)), (&cap, base))) in
                sum.iter_mut().zip(choices.zip(rest))
            {
                let steered = middle + (lesser(lesser(right, left), middle) - middle) * reach;
                *sum = base * factor + lesser(steered, cap) * turn.probability;
            }
        }
    }

    /// Averages costs over a random change of heading with a variance in square radians.
    pub fn blur(&self, costs: &[f32], variance: f64, out: &mut [f32]) {
        // Three taps, as far apart as the variance needs.
        let squared_notches = variance / self.notch().powi(2);
        let reach = (1.5 * squared_notches)
            .sqrt()
            .ceil()
            .clamp(1.0, self.headings as f64 / 4.0);
        let side = (0.5 * squared_notches / (reach * reach)).min(1.0 / 3.0) as f32;
        for (heading, out) in self.layers_mut(out) {
            let layer = |turn: isize| self.layer(costs, heading + turn);
            let sides = layer(-reach as isize).iter().zip(layer(reach as isize));
            for ((out, middle), (right, left)) in out.iter_mut().zip(layer(0)).zip(sides) {
                *out = middle * (1.0 - 2.0 * side) + (right + left) * side;
            }
        }
    }
}
