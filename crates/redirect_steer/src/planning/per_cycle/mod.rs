//! What is solved in each planning cycle, off the frame: stochastic model predictive control over
//! a scenario tree, after MPCRed (Nescher, Huang and Kunz, 2014).

mod backward_induction;
mod preview;
pub(crate) mod scenario_tree;
mod solved_tree;
mod tuning;

use std::sync::Arc;

use redirect_core::Pose;

use super::history_forecast::{ForecastCheck, Mixture, Sources, UserModel};
use super::per_room::{RoomTable, WalkerModel};
use crate::{Plan, PlanJob, Situation};
use backward_induction::Solver;
use preview::preview;
use scenario_tree::{Step, TreeShape};
pub(super) use solved_tree::{Node, SolvedTree};
use tuning::{HORIZON, MOST_UNITS, WORK};

/// The planning for the present situation, if the room's table is ready.
pub(super) fn job(situation: &Situation, user_model: UserModel) -> Option<PlanJob> {
    let table = Arc::clone(situation.table?);
    let forecast = Arc::clone(situation.forecast);
    let start = Start {
        body: situation.body(),
        user: situation.virtual_body(),
        walked: situation.walked,
    };
    Some(PlanJob::new(move || {
        let walker_model = user_model.walker_model();
        let UserModel {
            mixture,
            history,
            scan,
            ..
        } = user_model;
        let recalled = history.into_paths(start.user, &scan);
        plan(
            table,
            [&forecast.paths, &recalled],
            mixture,
            walker_model,
            start,
        )
    }))
}

/// The user as a cycle begins.
#[derive(Clone, Copy)]
struct Start {
    /// Their real position and direction of travel, and the same in the virtual world.
    body: Pose,
    user: Pose,
    walked: f64,
}

fn plan(
    table: Arc<RoomTable>,
    sources: Sources,
    mixture: Mixture,
    walker_model: WalkerModel,
    start: Start,
) -> Plan {
    let shape = TreeShape {
        unit: table.unit(),
        longest_step: table.transitions.len(),
        longest_branch: ((HORIZON / table.unit()) as usize).min(MOST_UNITS),
        most_steps: WORK / table.coarse.lattice.len(),
    };
    let solver = Solver {
        table: &table,
        unknown: table.coarse.of(walker_model),
    };
    let solve = |step: &Step| solver.solve(step, step.course);
    let steps = shape.grow(mixture.mix(sources));
    let nodes: Vec<Node> = steps.iter().map(solve).collect();
    let expected = preview(
        &table,
        walker_model,
        nodes.first(),
        start.body,
        start.user.yaw,
    );
    let mut plan = Plan::new(SolvedTree {
        walked: start.walked,
        check: Arc::new(ForecastCheck::new(sources, start.user, start.walked)),
        walker_model,
        nodes,
        table,
    });
    (plan.path, plan.resets) = (expected.path, expected.resets);
    plan.cost = expected.cost;
    plan
}
