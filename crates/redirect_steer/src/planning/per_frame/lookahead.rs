//! One-step lookahead: the costs of the user's options in one frame.
//!
//! The rest of the step that the user is on is walked out on the floor itself, and only then are
//! the plan's tables read. So the next wall and the next corner lie where they truly are.

use std::f64::consts::TAU;

use glam::DVec2;
use redirect_core::{Pose, direction_of, wrap_angle};

use super::tuning::*;
use crate::Situation;
use crate::planning::encounters::Encounters;
use crate::planning::history_forecast::RangeScan;
use crate::planning::per_cycle::{Node, SolvedTree};
use crate::planning::per_room::{RESET, RoomTable, WalkerModel};

/// The plan's costs as far as its paths are likely, and the room's table for the rest.
pub(crate) struct Lookahead<'a> {
    table: &'a RoomTable,
    walker_model: WalkerModel,
    scan: Option<&'a RangeScan>,
    /// The user's real position and direction of travel, and the same in the virtual world.
    body: Pose,
    user: Pose,
    /// Radians from the direction of travel to the head's yaw.
    look: f64,
    /// From 0 to 1: a small or cluttered room leaves a walker little floor on which to go astray.
    openness: f64,
    encounters: Option<Encounters<'a>>,
    nodes: &'a [Node],
    /// Virtual metres walked since the start of the nodes.
    progress: f64,
}

/// A direction to be reset to, and the cost of doing so.
struct ResetChoice {
    yaw: f64,
    cost: f64,
}

/// A sum of costs times their probabilities, and of those probabilities.
#[derive(Default)]
struct Expectation {
    cost: f64,
    probability: f64,
}

/// One option on one branch.
#[derive(Clone, Copy)]
struct Walker {
    position: DVec2,
    /// Real yaw minus virtual yaw.
    offset: f64,
    /// Virtual metres past the start of the step in question; negative before it.
    progress: f64,
    probability: f64,
}

impl<'a> Lookahead<'a> {
    /// `None` until the room's table is ready.
    pub fn new(situation: &Situation<'a>, scan: Option<&'a RangeScan>) -> Option<Self> {
        let table = situation.table?;
        let tree = situation.plan.and_then(|plan| plan.detail::<SolvedTree>());
        let tree = tree.filter(|tree| std::sync::Arc::ptr_eq(&tree.table, table));
        Some(Self {
            table,
            walker_model: tree.map(|tree| tree.walker_model).unwrap_or_default(),
            scan,
            openness: ((situation.room.max_clearance() - situation.settings.limits.buffer)
                / OPEN_ROOM)
                .clamp(0.0, 1.0),
            look: situation.bearing(situation.head.yaw),
            body: situation.body(),
            user: situation.virtual_body(),
            encounters: Encounters::new(situation),
            nodes: tree.map_or(&[], |tree| &tree.nodes),
            progress: tree.map_or(0.0, |tree| situation.walked - tree.walked),
        })
    }

    /// The cost if the user were `ahead` real metres further on and turned by `turn` radians to
    /// the left, with the virtual walk as it is.
    pub fn cost(&self, ahead: f64, turn: f64) -> f64 {
        self.cost_of(self.moved(ahead, turn))
    }

    /// What meeting other people adds to that.
    pub fn encounter_cost(&self, turn: f64) -> f64 {
        (self.encounters.as_ref()).map_or(0.0, |encounters| encounters.walking(turn))
    }

    /// The same after a turn on the spot.
    pub fn encounter_cost_after(&self, turn: f64) -> f64 {
        (self.encounters.as_ref()).map_or(0.0, |encounters| encounters.after_turn(turn))
    }

    /// The same as [`cost`](Self::cost) by the room's table alone.
    pub fn blind_cost(&self, ahead: f64, turn: f64) -> f64 {
        self.table
            .fine
            .cost(self.walker_model, self.moved(ahead, turn))
    }

    /// The part of [`cost`](Self::cost) that comes of the virtual room overhanging the real one.
    pub fn misfit(&self, ahead: f64, turn: f64) -> f64 {
        self.misfit_of(self.moved(ahead, turn))
    }

    fn moved(&self, ahead: f64, turn: f64) -> Pose {
        let position = self.body.position + self.body.forward() * ahead;
        Pose::new(position, self.body.yaw + turn)
    }

    /// Someone who browses will sooner or later go everywhere in view, long after any plan ends.
    fn misfit_of(&self, pose: Pose) -> f64 {
        let scan = self
            .scan
            .filter(|_| self.walker_model == WalkerModel::Browsing);
        let (floor, gain) = (
            &self.table.floor,
            self.table.fine.steps.limits.translation.max,
        );
        scan.map_or(0.0, |scan| {
            OVERHANG * scan.overhang(floor, pose, self.user, gain)
        })
    }

    /// Radians to either side over which the user's direction is uncertain.
    pub fn aim(&self) -> f64 {
        (self.walker_model.parameters().aim * self.openness).max(PROBE_TURN)
    }

    /// The mean cost of a virtual metre.
    pub fn rate(&self) -> f64 {
        self.table.fine.of(self.walker_model).rate
    }

    fn cost_of(&self, pose: Pose) -> f64 {
        let known = self.expect(pose);
        let blind = |turn: f64| {
            let pose = Pose::new(pose.position, pose.yaw + turn);
            self.table.fine.cost(self.walker_model, pose)
        };
        let (mut unknown, by_head) = (blind(0.0), self.walker_model.parameters().follows_head);
        if by_head > 0.0 {
            unknown += by_head * self.openness * (blind(self.look) - unknown);
        }
        known.cost + (1.0 - known.probability) * unknown + self.misfit_of(pose)
    }

    fn expect(&self, pose: Pose) -> Expectation {
        let walker = Walker {
            position: pose.position,
            offset: pose.yaw - self.user.yaw,
            progress: self.progress,
            probability: 1.0,
        };
        let mut known = Expectation::default();
        self.walk(self.nodes, walker, &mut known);
        known
    }

    /// Adds the cost of whichever of the steps, or of those after them, the walker is on.
    fn walk(&self, nodes: &[Node], walker: Walker, known: &mut Expectation) {
        let model = &self.table.coarse;
        for node in nodes {
            let probability = walker.probability * node.probability;
            if probability < UNLIKELY || node.next.is_empty() {
                continue;
            }
            let rest = node.length - walker.progress;
            let mut onward = Walker {
                progress: -rest,
                probability,
                ..walker
            };
            if rest <= 0.0 {
                self.walk(&node.next, onward, known);
                continue;
            }
            let direction = direction_of(node.course + walker.offset);
            let step = model.steps.length(rest);
            let run = self.table.floor.free_run(walker.position, direction, step);
            onward.position += direction * run;
            let unwalked = (run < step).then(|| rest * (1.0 - run / step));
            self.arrive(node, onward, unwalked, known);
        }
    }

    /// Adds the cost from the end of a step on, or from a reset so many virtual metres short of it.
    fn arrive(&self, node: &Node, walker: Walker, unwalked: Option<f64>, known: &mut Expectation) {
        let (model, lattice) = (&self.table.coarse, &self.table.coarse.lattice);
        let spot = lattice.grid.locate(walker.position);
        // Once a turn has begun, its gain is to be used now and not counted on for later.
        let to_come = IMMINENT_ROTATION * (-walker.progress / TURN_LEAD - 1.0).clamp(0.0, 1.0);
        for next in &node.next {
            let costs = next.costs(model.of(self.walker_model));
            let reset = f64::from(spot.read(&costs.resets));
            let read = |turn: f64| {
                let yaw = next.rounded + walker.offset + turn;
                f64::from(lattice.read_at(&costs.poses, spot, yaw))
            };
            let turn = wrap_angle(next.course - node.course);
            let cost = match unwalked {
                Some(metres) => reset + model.of(self.walker_model).rate * metres,
                None if (turn * to_come).abs() < lattice.notch() => read(0.0).min(reset),
                None => {
                    let range = model.steps.turn_range(turn, 0.0, to_come);
                    let turns = [range.least - turn, 0.0, range.most - turn];
                    turns.map(read).into_iter().fold(reset, f64::min)
                }
            };
            known.cost += walker.probability * next.probability * cost;
            known.probability += walker.probability * next.probability;
        }
    }

    /// The yaw of the best reset from where the user is.
    pub fn best_reset(&self) -> f64 {
        let (position, aim) = (self.body.position, self.aim());
        let better = |best: ResetChoice, yaw: f64| {
            let aimed = [-aim, 0.0, aim].map(|off| self.cost_of(Pose::new(position, yaw + off)));
            let mut cost = f64::from(RESET) + aimed.iter().sum::<f64>() / 3.0;
            if cost < best.cost {
                let run = (self.table.floor).free_run(position, direction_of(yaw), FIRST_METRES);
                cost += BLOCKED * (1.0 - run / FIRST_METRES);
                cost += (self.encounters.as_ref()).map_or(0.0, |e| e.after_reset(yaw));
            }
            if cost < best.cost {
                ResetChoice { yaw, cost }
            } else {
                best
            }
        };
        let none = ResetChoice {
            yaw: self.body.yaw,
            cost: f64::INFINITY,
        };
        let gap = TAU / RESET_DIRECTIONS as f64;
        let mut best = (0..RESET_DIRECTIONS)
            .map(|index| index as f64 * gap)
            .fold(none, better);
        for gap in (1..=REFINEMENTS).map(|halvings| gap / 2_f64.powi(halvings)) {
            best = [best.yaw - gap, best.yaw + gap]
                .into_iter()
                .fold(best, better);
        }
        best.yaw
    }
}
