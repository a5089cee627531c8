//! Backward induction: dynamic programming from the tips of the scenario tree back to the user,
//! over every real pose, with gains and resets as the actions.

use redirect_core::wrap_angle;

use super::scenario_tree::Step;
use super::solved_tree::Node;
use super::tuning::FORESEEN_ROTATION;
use crate::planning::per_room::{Costs, RoomTable, Turn, Values};
use crate::planning::step_model::TurnRange;

pub(super) struct Solver<'a> {
    pub table: &'a RoomTable,
    /// The costs where the paths end or are left.
    pub unknown: &'a Values,
}

impl Solver<'_> {
    /// Solves a step and all that follows it, taking its virtual yaw to be `rounded`. Turns are
    /// whole notches of the lattice, so that turning a table blurs nothing.
    pub fn solve(&self, step: &Step, rounded: f64) -> Node {
        let (table, notch) = (self.table, self.table.coarse.lattice.notch());
        let length = step.units as f64 * table.unit();
        let staying = (-self.unknown.parameters.straying * length).exp() / step.probability;
        let mut unknown =
            1.0 - staying * step.next.iter().map(|next| next.probability).sum::<f64>();
        // A first step is costed each frame from where the user really is, so it needs no table.
        let needs_costs = step.start > 0;
        let (mut arriving, mut nodes) = (None::<Costs>, Vec::new());
        for next in &step.next {
            let turn = (wrap_angle(next.course - rounded) / notch).round() * notch;
            let mut node = self.solve(next, rounded + turn);
            node.probability = staying * next.probability;
            if needs_costs {
                let base = arriving.as_ref().unwrap_or(&self.unknown.arriving);
                let range = self.real_turns(step, next, turn);
                let sum = self.add_turn(&node, range, base, unknown);
                arriving
                    .replace(sum)
                    .into_iter()
                    .for_each(|old| table.pool.give(old));
                unknown = 1.0;
            }
            nodes.push(node);
        }
        Node {
            course: step.course,
            rounded,
            length,
            probability: step.probability,
            costs: arriving.map(|arriving| self.step_back(arriving, step)),
            next: nodes,
        }
    }

    /// The real turns between two steps, round their rounded turn.
    fn real_turns(&self, step: &Step, next: &Step, rounded: f64) -> TurnRange {
        let turn = wrap_angle(next.course - step.course);
        let metres = (step.units + next.units) as f64 / 2.0 * self.table.unit();
        let range = self
            .unknown
            .steps
            .turn_range(turn, metres, FORESEEN_ROTATION);
        TurnRange {
            least: range.least - turn + rounded,
            most: range.most - turn + rounded,
        }
    }

    /// `base` times a factor, plus the expected cost of turning into a step.
    fn add_turn(&self, into: &Node, range: TurnRange, base: &Costs, factor: f64) -> Costs {
        let model = &self.table.coarse;
        let turn = Turn {
            probability: into.probability as f32,
            range,
            beyond: into.costs(self.unknown),
        };
        let mut sum = self.table.pool.take(&model.lattice);
        (model.lattice).add_turn(turn, (&base.poses, factor as f32), &mut sum.poses);
        sum
    }

    /// The costs at the start of a step, from those at its end.
    fn step_back(&self, mut after: Costs, step: &Step) -> Costs {
        let (table, lattice) = (self.table, &self.table.coarse.lattice);
        let length = step.units as f64 * table.unit();
        let mut before = table.pool.take(lattice);
        lattice.blur(
            &after.poses,
            self.unknown.parameters.path_drift * length,
            &mut before.poses,
        );
        std::mem::swap(&mut after, &mut before);
        after.find_resets(lattice);
        let transition = &table.transitions[step.units - 1];
        transition.take(
            lattice,
            &after,
            (self.unknown.rate * length) as f32,
            &mut before.poses,
        );
        before.find_resets(lattice);
        transition.refine(lattice, &after, &mut before);
        table.pool.give(after);
        before
    }
}
