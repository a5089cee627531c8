//! The value function of a room at one resolution, for a walker of whom nothing is known. It is
//! found by relative value iteration (White, 1963).

use redirect_core::{DVec2, Pose};

use super::clearance::ClearanceField;
use super::grid::Grid;
use super::lattice::{Costs, Lattice, RESET, Turn};
use super::transition::Transition;
use super::tuning::*;
use super::walker_model::WalkerModel;
use crate::Limits;
use crate::planning::step_model::StepModel;

/// See the module's documentation.
#[derive(Debug)]
pub(crate) struct ValueFunction {
    pub lattice: Lattice,
    pub steps: StepModel,
    /// Virtual metres in a step.
    pub stage: f64,
    /// One for each [`WalkerModel`].
    values: Vec<Values>,
}

/// The costs for one model of a walker.
#[derive(Debug)]
pub(crate) struct Values {
    pub parameters: &'static WalkerParameters,
    pub steps: StepModel,
    /// The mean cost of a virtual metre.
    pub rate: f64,
    /// The cost of walking on from each pose, above that of a typical fresh start.
    pub walking: Costs,
    /// The cost at the end of a step, where the walker may yet turn, be steered or be reset.
    pub arriving: Costs,
}

impl ValueFunction {
    pub fn solve(floor: &ClearanceField, limits: Limits, resolution: &Resolution) -> Self {
        let (low, high) = floor.bounds();
        let grid = Grid::covering(low, high, resolution.spacing, resolution.most_places);
        let headings = resolution.headings;
        let lattice = Lattice { grid, headings };
        let step = (resolution.step_in_cells * grid.cell().max_element())
            .max(resolution.step)
            .min(low.distance(high) / 4.0);
        let mut model = Self {
            lattice,
            steps: StepModel::new(limits),
            stage: step * limits.translation.max,
            values: Vec::new(),
        };
        let longest = (model.stage / limits.translation.min).min(2.0 * step);
        let transitions = [step, longest].map(|length| Transition::new(&lattice, floor, length));
        let is_free: Vec<bool> = grid.points().map(|p| floor.margin(p) > -0.01).collect();
        model.values = WalkerModel::ALL
            .map(|walker_model| model.iterate(walker_model, &transitions, &is_free))
            .into();
        model
    }

    pub fn of(&self, walker_model: WalkerModel) -> &Values {
        &self.values[walker_model as usize]
    }

    /// The cost of walking on from a real pose.
    pub fn cost(&self, walker_model: WalkerModel, pose: Pose) -> f64 {
        f64::from(
            self.lattice
                .read(&self.of(walker_model).walking.poses, pose),
        )
    }

    /// The cost of a reset at a real position.
    pub fn reset_cost(&self, walker_model: WalkerModel, position: DVec2) -> f64 {
        let spot = self.lattice.grid.locate(position);
        f64::from(spot.read(&self.of(walker_model).walking.resets))
    }

    /// Each sweep takes off the mean cost of a step.
    fn iterate(
        &self,
        walker_model: WalkerModel,
        [short, long]: &[Transition; 2],
        is_free: &[bool],
    ) -> Values {
        let lattice = self.lattice;
        let parameters = walker_model.parameters();
        let mut values = Values {
            parameters,
            steps: StepModel {
                looking: parameters.looking,
                ..self.steps
            },
            rate: 0.0,
            walking: Costs::zero(&lattice),
            arriving: Costs::zero(&lattice),
        };
        let (mut drifted, mut next) = (Costs::zero(&lattice), Costs::zero(&lattice));
        for _ in 0..MOST_SWEEPS {
            self.arrive(walker_model, &mut values, &mut drifted.poses);
            lattice.blur(
                &values.arriving.poses,
                parameters.drift * self.stage,
                &mut drifted.poses,
            );
            drifted.find_resets(&lattice);
            let rate = (values.rate * self.stage) as f32;
            short.take(&lattice, &drifted, rate, &mut next.poses);
            long.offer(&lattice, &drifted, rate, &mut next.poses);
            next.find_resets(&lattice);
            let fresh = next.resets.iter().zip(is_free).filter(|(_, free)| **free);
            let (sum, count) = fresh.fold((0.0, 0.0), |(sum, count), (cost, _)| {
                (sum + cost - RESET, count + 1.0)
            });
            let rate = sum / f32::max(count, 1.0);
            values.rate = f64::from(rate.clamp(0.0, RESET)) / self.stage;
            let mut moved = false;
            for (cost, next) in values.walking.poses.iter_mut().zip(&next.poses) {
                let next = (next - rate) * (1.0 - DISCOUNT);
                moved |= (next - *cost).abs() > SETTLED;
                *cost = next;
            }
            if !moved {
                break;
            }
        }
        self.arrive(walker_model, &mut values, &mut drifted.poses);
        values
    }

    /// Derives `arriving` from `walking`.
    fn arrive(&self, walker_model: WalkerModel, values: &mut Values, scratch: &mut Vec<f32>) {
        values.walking.find_resets(&self.lattice);
        values.arriving.poses.fill(0.0);
        for (turn, probability) in walker_model.turns(self.stage) {
            let turn = Turn {
                probability: probability as f32,
                range: values
                    .steps
                    .turn_range(turn, self.stage, UNFORESEEN_ROTATION),
                beyond: &values.walking,
            };
            (self.lattice).add_turn(turn, (&values.arriving.poses, 1.0), scratch);
            std::mem::swap(&mut values.arriving.poses, scratch);
        }
    }
}
