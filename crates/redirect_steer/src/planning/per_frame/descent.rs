//! Steepest descent on the cost-to-go: the gains that lead down it, each as a strength from −1 to 1.

use std::f64::consts::PI;

use super::lookahead::Lookahead;
use super::tuning::*;
use crate::planning::history_forecast::RangeScan;
use crate::{Gains, Situation};

/// The costs of being turned a little to the right, not at all, and a little to the left.
fn probe(lookahead: &Lookahead) -> [f64; 3] {
    [-lookahead.aim(), 0.0, lookahead.aim()]
        .map(|turn| lookahead.cost(0.0, turn) + lookahead.encounter_cost(turn))
}

/// The share of a gain to use, given the resets that its limit saves on a metre.
fn worth(saving: f64, situation: &Situation) -> f64 {
    let price = situation.settings.planner.gain_price;
    ((100.0 * saving - price) / (FADE_IN + price / 2.0)).clamp(0.0, 1.0)
}

/// How hard to steer to the left: toward the lower cost, easing off as the least is reached.
pub(crate) fn steering(lookahead: &Lookahead, situation: &Situation) -> f64 {
    let [right, straight, left] = probe(lookahead);
    let slope = (right - left) / (2.0 * lookahead.aim());
    let bowl = (right + left - 2.0 * straight).max(1e-12);
    let nearness = (SHARPNESS * (right - left).abs() / bowl).min(1.0);
    // Rotation gains steer even where no curvature is allowed.
    let radians_a_metre = situation.settings.limits.max_curvature().max(0.1);
    slope.signum() * nearness * worth(slope.abs() * radians_a_metre, situation)
}

/// How far to raise the translation gain, or to lower it if negative.
pub(crate) fn stretching(lookahead: &Lookahead, situation: &Situation) -> f64 {
    let rise = lookahead.cost(PROBE_STEP, 0.0) - lookahead.cost(-PROBE_STEP, 0.0);
    let slope = rise / (2.0 * PROBE_STEP) + STRETCH_BIAS * lookahead.rate();
    let range = situation.settings.limits.translation;
    let limit = if slope > 0.0 { range.max } else { range.min };
    slope.signum() * worth(slope * (1.0 - 1.0 / limit), situation)
}

/// How hard to steer to the left in a turn on the spot that has come `turned` radians, and may end
/// anywhere up to a half turn.
pub(crate) fn turning(
    lookahead: &Lookahead,
    scan: &RangeScan,
    situation: &Situation,
    turned: f64,
) -> f64 {
    let (settings, course) = (situation.settings, situation.virtual_body().yaw);
    let most = (PI - turned.abs()).max(0.5).copysign(turned);
    let ends: [(f64, f64); TURN_ENDS] = std::array::from_fn(|index| {
        let rest = most * (index as f64 + 0.5) / TURN_ENDS as f64;
        let openness = (scan.along(course + rest) / ROOM_TO_WALK).clamp(0.3, 1.0);
        (rest, (-rest.abs() / TURN_SCALE).exp() * openness * openness)
    });
    let weights: f64 = ends.iter().map(|(_, weight)| weight).sum();
    let mean_rest = ends.iter().map(|(rest, weight)| rest * weight).sum::<f64>() / weights;
    let price = settings.planner.gain_price / 100.0 * METRES_A_RADIAN * mean_rest.abs();
    let cost = |strength: f64| {
        let gain = Gains::steering(strength, &settings.limits).rotation(turned);
        let cost_at = |(rest, weight): &(f64, f64)| weight * lookahead.blind_cost(0.0, rest / gain);
        let misfit = lookahead.misfit(0.0, mean_rest / gain - mean_rest)
            + lookahead.encounter_cost_after(mean_rest / gain);
        ends.iter().map(cost_at).sum::<f64>() / weights + misfit + price * strength.abs()
    };
    let costed = [0.0, -1.0, 1.0].map(|strength| (strength, cost(strength)));
    let best = costed.into_iter().min_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or(0.0, |(strength, _)| strength)
}
