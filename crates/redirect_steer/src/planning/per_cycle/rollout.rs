//! Rollouts, which choose the steering to use now (Bertsekas, Tsitsiklis and Wu, 1997).
//!
//! The plan's tables are too coarse to hit a corner of the room or to miss one of a table. So the
//! next metres of every branch are walked out on the floor itself, under each sequence of gains,
//! and the tables only price the resets on the way and the poses at the end.

use glam::DVec2;
use redirect_core::{Pose, direction_of, wrap_angle};

use super::solved_tree::Node;
use super::tuning::*;
use crate::planning::per_room::{RoomTable, WalkerModel};

/// Its costs are in resets, above the mean cost of the metres that they cover.
pub(crate) struct Rollout<'a> {
    pub table: &'a RoomTable,
    pub walker_model: WalkerModel,
    /// Resets for each virtual metre at the full gain.
    pub price: f64,
    /// What meeting other people adds to each of the first strengths.
    pub encounters: [f64; FIRST_STRENGTHS.len()],
}

/// The user at one point of one branch, under one sequence of gains.
#[derive(Clone, Copy)]
struct Walker {
    position: DVec2,
    /// The virtual yaw, and the real yaw minus that.
    course: f64,
    offset: f64,
    probability: f64,
    strength: f64,
    /// How many strengths have been chosen, and the virtual metres for which this one is kept.
    choices: usize,
    hold: f64,
}

impl Rollout<'_> {
    /// The best strength of steering to the left, for a user with a real pose and a virtual yaw
    /// who was last steered to `side`.
    pub fn steering(&self, nodes: &[Node], body: Pose, course: f64, side: f64) -> f64 {
        let cost = |strength: f64| {
            let walker = Walker {
                position: body.position,
                course,
                offset: body.yaw - course,
                probability: 1.0,
                strength,
                choices: 1,
                hold: FIRST_HOLD,
            };
            let change = f64::from(strength * side < 0.0) * CHANGE_OF_SIDE;
            change + self.begin(nodes, walker)
        };
        let costed = FIRST_STRENGTHS
            .into_iter()
            .zip(self.encounters)
            .map(|(strength, added)| (strength, cost(strength) + added));
        let best = costed.min_by(|a, b| a.1.total_cmp(&b.1));
        best.map_or(0.0, |(strength, _)| strength)
    }

    /// The expected cost of the first steps.
    fn begin(&self, nodes: &[Node], walker: Walker) -> f64 {
        let (end, walked) = self.walk(walker, walker.course, STRAIGHT_ON, 0.0);
        let beyond = if walked < STRAIGHT_ON {
            self.blind_reset(end.position)
        } else {
            self.blind(end)
        };
        let unknown = self.running_cost(walker, walked) + beyond;
        self.expect(nodes, unknown, |node| self.step(node, walker.on(node), 0.0))
    }

    /// The cost of a step and of what follows. `before` is the strength under
    /// which the turn into it began.
    fn step(&self, node: &Node, walker: Walker, before: f64) -> f64 {
        let metres = node.length;
        let (end, walked) = self.walk(walker, node.course, metres, before);
        let running_cost = self.running_cost(walker, walked);
        if walked >= metres {
            return running_cost
                + self.expect(&node.next, self.blind(end), |next| self.choose(next, end));
        }
        let reset_into = |next: &Node| self.reset(next, end.position);
        let late = self.expect(&node.next, self.blind_reset(end.position), reset_into);
        let early = node.costs.as_ref().map_or(late, |_| reset_into(node));
        running_cost + late + (early - late) * (1.0 - walked / metres)
    }

    /// The mean cost of some alternative steps, and of none of them.
    fn expect(&self, nodes: &[Node], unknown: f64, cost: impl Fn(&Node) -> f64) -> f64 {
        let change = |node: &Node| node.probability * (cost(node) - unknown);
        unknown + nodes.iter().map(change).sum::<f64>()
    }

    /// The least cost from the start of a step.
    fn choose(&self, node: &Node, walker: Walker) -> f64 {
        let walker = walker.on(node);
        let is_last = walker.hold <= 0.0 && walker.choices >= CHOICES;
        if is_last || node.next.is_empty() || walker.probability < UNLIKELY_BRANCH {
            return self.priced(node, walker);
        }
        if walker.hold > 0.0 {
            return self.step(node, walker, walker.strength);
        }
        let cost = |strength: f64| {
            let chosen = Walker {
                strength,
                choices: walker.choices + 1,
                hold: FIRST_HOLD * HOLD_GROWTH.powi(walker.choices as i32),
                ..walker
            };
            self.step(node, chosen, walker.strength)
        };
        (LATER_STRENGTHS.map(cost).into_iter()).fold(f64::INFINITY, f64::min)
    }

    /// Turns to a virtual yaw and walks, up to so many virtual metres or a reset. Gives the metres.
    fn walk(&self, walker: Walker, course: f64, metres: f64, before: f64) -> (Walker, f64) {
        let (steps, turn) = (self.table.fine.steps, wrap_angle(course - walker.course));
        // Half of a turn is made before its corner.
        let [early, late] =
            [before, walker.strength].map(|s| steps.turn_excess(turn, s, ROLLOUT_ROTATION));
        let step = steps.step(metres, walker.strength, (early + late) / 2.0, TURNING_SHARE);
        let (length, direction) = (
            step.length,
            direction_of(course + walker.offset + step.chord),
        );
        let run = (self.table.floor).free_run(walker.position, direction, length);
        let end = Walker {
            position: walker.position + direction * run,
            course,
            offset: walker.offset + step.steered,
            hold: walker.hold - metres,
            ..walker
        };
        (end, metres * (run / length).min(1.0))
    }

    /// The price of the gain on so many virtual metres, less their mean cost.
    fn running_cost(&self, walker: Walker, metres: f64) -> f64 {
        (self.price * walker.strength.abs() - self.table.coarse.of(self.walker_model).rate) * metres
    }

    /// The cost from the start of a step, by its table.
    fn priced(&self, node: &Node, walker: Walker) -> f64 {
        let model = &self.table.coarse;
        let Some(costs) = &node.costs else {
            let course = node.course;
            return self.blind(Walker { course, ..walker });
        };
        let turn = wrap_angle(node.course - walker.course);
        let spot = model.lattice.grid.locate(walker.position);
        let read = |strength: f64| {
            let yaw = node.rounded
                + walker.offset
                + model.steps.turn_excess(turn, strength, ROLLOUT_ROTATION);
            model.lattice.read_at(&costs.poses, spot, yaw)
        };
        let least = read(-1.0).min(read(1.0)).min(spot.read(&costs.resets));
        f64::from(least) - model.of(self.walker_model).rate * node.reach
    }

    /// The cost of a reset at the start of a step.
    fn reset(&self, node: &Node, position: DVec2) -> f64 {
        let (model, Some(costs)) = (&self.table.coarse, &node.costs) else {
            return self.blind_reset(position);
        };
        let cost = model.lattice.grid.locate(position).read(&costs.resets);
        f64::from(cost) - model.of(self.walker_model).rate * node.reach
    }

    fn blind(&self, walker: Walker) -> f64 {
        let pose = Pose::new(walker.position, walker.course + walker.offset);
        self.table.fine.cost(self.walker_model, pose)
    }

    fn blind_reset(&self, position: DVec2) -> f64 {
        self.table.fine.reset_cost(self.walker_model, position)
    }
}

impl Walker {
    fn on(self, node: &Node) -> Self {
        Self {
            probability: self.probability * node.probability,
            ..self
        }
    }
}
