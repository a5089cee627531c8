//! The real path that a plan expects along its likeliest branch, for drawing.

use std::f64::consts::TAU;
use std::iter::successors;

use glam::DVec2;
use redirect_core::{Pose, wrap_angle};

use super::solved_tree::Node;
use super::tuning::{BLIND_STEPS, TURNS_TRIED};
use crate::planning::per_room::{Costs, Lattice, RoomTable, WalkerModel};
use crate::planning::step_model::TurnRange;

pub(crate) struct Preview {
    pub path: Vec<DVec2>,
    pub resets: Vec<DVec2>,
    /// The expected resets from the end of the first step on.
    pub cost: f64,
}

/// Follows the best actions from a real pose, whose yaw is shown as `course`, along a branch, or
/// straight on if there is none.
pub(crate) fn preview(
    table: &RoomTable,
    walker_model: WalkerModel,
    branch: Option<&Node>,
    mut pose: Pose,
    mut course: f64,
) -> Preview {
    let (model, lattice) = (&table.coarse, &table.coarse.lattice);
    let straight_on = (course, model.stage, &model.of(walker_model).walking);
    let blind = std::iter::repeat_n(straight_on, if branch.is_none() { BLIND_STEPS } else { 0 });
    let predicted = successors(branch, |node| node.next.first());
    let steps = predicted.map(|node| {
        (
            node.rounded,
            node.length,
            node.costs(model.of(walker_model)),
        )
    });
    let mut preview = Preview {
        path: vec![pose.position],
        resets: Vec::new(),
        cost: 0.0,
    };
    for (index, (next_course, length, costs)) in steps.chain(blind).enumerate() {
        let turn = wrap_angle(next_course - std::mem::replace(&mut course, next_course));
        if index == 0 {
            pose.yaw += turn;
        } else {
            let turns = model.steps.turn_range(turn, length, 1.0);
            pose.yaw = best_yaw(lattice, costs, pose, turns, TURNS_TRIED);
        }
        if index == 1 {
            preview.cost = f64::from(lattice.read(&costs.poses, pose));
        }
        let step = model.steps.length(length);
        let mut run = table.floor.free_run(pose.position, pose.forward(), step);
        if run < step {
            pose.position += pose.forward() * run;
            preview.path.push(pose.position);
            preview.resets.push(pose.position);
            let any_turn = TurnRange {
                least: 0.0,
                most: TAU,
            };
            pose.yaw = best_yaw(lattice, costs, pose, any_turn, lattice.headings);
            run = table
                .floor
                .free_run(pose.position, pose.forward(), step - run);
        }
        pose.position += pose.forward() * run;
        preview.path.push(pose.position);
    }
    preview
}

/// The cheapest of so many yaws that a pose can turn to.
fn best_yaw(lattice: &Lattice, costs: &Costs, pose: Pose, turns: TurnRange, count: usize) -> f64 {
    let spot = lattice.grid.locate(pose.position);
    let spacing = (turns.most - turns.least) / (count - 1) as f64;
    let yaws = (0..count).map(|index| pose.yaw + turns.least + spacing * index as f64);
    let costed = yaws.map(|yaw| (yaw, lattice.read_at(&costs.poses, spot, yaw)));
    let best = costed.min_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or(pose.yaw, |(yaw, _)| wrap_angle(yaw))
}
