use std::f64::consts::{PI, TAU};

use redirect_core::{wrap_angle, yaw_of};

use crate::controllers::{best_aligned_direction, repulsion};
use crate::planning::planned_direction;
use crate::safety::VEER;
use crate::sharing::run_past_standing;
use crate::{Controller, ResetKind, Situation};

/// How many directions are tried when the chosen one is blocked.
const DIRECTIONS: usize = 72;
/// Metres that must be free after a reset. A planner may know that the user is about to turn.
const LEAST_RUN: f64 = 0.3;
const LEAST_PLANNED_RUN: f64 = 0.05;
/// Radians by which a corner turns someone on average, from setting off to being stopped.
const CORNER: f64 = 0.7;
/// The share of the longest free run that is enough where there is little space.
const ENOUGH: f64 = 0.75;
/// The share of a run toward a person that counts, as they may come to meet it.
const TOWARD_PERSON: f64 = 0.35;

/// The radians by which a reset is to change the user's real heading.
///
/// `stuck` says that the last reset got them nowhere.
pub(crate) fn choose_turn(
    kind: ResetKind,
    controller: &mut dyn Controller,
    situation: &Situation,
    stuck: bool,
) -> f64 {
    let (room, position) = (situation.room, situation.head.position);
    let gradient = || yaw_of(repulsion(room, position));
    let wanted = match kind {
        ResetKind::TwoToOne => situation.travel + PI,
        ResetKind::Centre => yaw_of(room.centre() - position),
        ResetKind::Gradient => (controller.downhill(situation))
            .filter(|yaw| yaw.is_finite())
            .unwrap_or_else(gradient),
        ResetKind::Arc => best_aligned_direction(situation),
        ResetKind::Planned => (controller.reset_direction(situation))
            .filter(|yaw| yaw.is_finite())
            .or_else(|| planned_direction(situation))
            .unwrap_or_else(gradient),
    };
    let least_run = match kind {
        _ if stuck => f64::INFINITY,
        ResetKind::Planned => LEAST_PLANNED_RUN,
        _ => LEAST_RUN,
    };
    let least_run = least_run + situation.settings.stopping().setting_off();
    wrap_angle(nearest_open(wrap_angle(wanted), least_run, situation) - situation.travel)
}

/// The yaw nearest to the wanted one with `least_run` metres free, or nearly the most there is.
fn nearest_open(wanted: f64, least_run: f64, situation: &Situation) -> f64 {
    let (room, position) = (situation.room, situation.head.position);
    if !room.contains(position) {
        return yaw_of(room.nearest_wall(position) - position);
    }
    // A person needs a way that stays open if they veer, or the safety rule stops them again.
    let veers: &[f64] = if situation.settings.stopping().is_person() {
        &[0.0, VEER, -VEER]
    } else {
        &[0.0]
    };
    let free_run = |yaw: f64, buffer: f64| {
        let runs = veers
            .iter()
            .map(|veer| room.free_run(position, yaw + veer, buffer));
        let to_others = TOWARD_PERSON * run_past_standing(situation.others, position, yaw);
        runs.fold(to_others, f64::min)
    };
    let margins = situation.margins;
    let buffer = margins.buffer;
    // They may set off round a corner, and must not reach a wall before a warning can take effect.
    let safe_share = |yaw: f64| {
        let facing = situation.head.yaw - situation.travel;
        let runs = [-CORNER, 0.0, CORNER, facing]
            .map(|off| room.free_run(position, yaw + off, margins.least));
        let least = runs.into_iter().fold(f64::INFINITY, f64::min);
        if least < margins.setting_off {
            least / margins.setting_off
        } else {
            1.0
        }
    };
    if free_run(wanted, buffer) >= least_run && safe_share(wanted) == 1.0 {
        return wanted;
    }
    // 0, 1, −1, 2, −2 and so on, in steps round the circle.
    let yaws: [f64; DIRECTIONS] = std::array::from_fn(|index| {
        let steps = index.div_ceil(2) as f64 * if index % 2 == 0 { -1.0 } else { 1.0 };
        wanted + steps * TAU / DIRECTIONS as f64
    });
    // In a gap narrower than two buffers every direction closes in on some wall.
    let shares = yaws.map(safe_share);
    // Where no direction is safe, any that is within a few degrees of the safest will do.
    let safest = shares.into_iter().fold(0.0, f64::max) * 0.97;
    for buffer in [buffer, 0.9 * room.clearance(position).min(buffer)] {
        let runs: [f64; DIRECTIONS] = std::array::from_fn(|index| {
            free_run(yaws[index], buffer) * f64::from(shares[index] >= safest)
        });
        let enough = least_run.min(runs.into_iter().fold(0.0, f64::max) * ENOUGH);
        if let Some(index) = runs.iter().position(|&run| run > 0.0 && run >= enough) {
            return yaws[index];
        }
    }
    wanted
}

/// The change of heading nearest to a planned one with floor to set off on.
pub(crate) fn open_turn(change: f64, situation: &Situation) -> f64 {
    let least_run = LEAST_PLANNED_RUN + situation.settings.stopping().setting_off();
    let wanted = wrap_angle(situation.travel + change);
    wrap_angle(nearest_open(wanted, least_run, situation) - situation.travel)
}
