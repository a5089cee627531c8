//! Free resets: turning the world at a cut, where nobody sees it turn.

use std::f64::consts::TAU;

use super::way::{Laying, Ways};
use crate::{Gains, Situation};

/// How many directions are tried.
const DIRECTIONS: u32 = 120;
/// Radians by which the user may stray to either side, which keeps the way off the walls.
const STRAYING: f64 = 0.06;

/// The change of the real heading, in radians, that gives the likely ways their longest run.
pub(crate) fn longest_run(situation: &Situation) -> f64 {
    let ways = Ways::new(situation.forecast, situation.virtual_body());
    let gain = situation.settings.limits.translation.max;
    let laying = Laying::new(situation, Gains::NEUTRAL.with_translation(gain));
    let run = |change: f64| -> f64 {
        let laying = laying.turned(change);
        // A way that is longer than is forecast still counts, so that a hall has a best direction.
        let beyond = (laying.room).free_run(laying.from, situation.travel + change, laying.buffer);
        let runs = ways.iter();
        let runs = runs.map(|way| way.probability * way.run(&laying, f64::INFINITY).0);
        runs.sum::<f64>() + 1e-3 * beyond
    };
    let changes = (0..DIRECTIONS).map(|index| f64::from(index) * TAU / f64::from(DIRECTIONS));
    let scored = changes.map(|change| {
        let runs = [-STRAYING, 0.0, STRAYING].map(|stray| run(change + stray));
        (change, runs.iter().sum::<f64>())
    });
    let best = scored.min_by(|a, b| b.1.total_cmp(&a.1));
    best.map_or(0.0, |(change, _)| change)
}
