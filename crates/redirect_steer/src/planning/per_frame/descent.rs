//! Steepest descent on the cost-to-go: the gains that lead down it, each as a strength from −1 to 1.

use super::lookahead::Lookahead;
use super::tuning::*;
use crate::Situation;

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
