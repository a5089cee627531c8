//! Learns how far each source of predictions can be believed, by holding it to what the user
//! then does.

use glam::{DVec2, Vec3Swizzles};
use redirect_core::geometry::point_along;
use redirect_core::{Pose, PredictedPath};

use super::tuning::*;

/// The paths that the level's forecast predicts, and those that the user's history does.
pub(crate) type Sources<'a> = [&'a [PredictedPath]; 2];

/// The weights of the two [`Sources`] and of the unknown walker in a mixture that is fitted, by
/// online expectation maximisation, as the user walks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mixture {
    sources: [f64; 2],
    unknown: f64,
}

/// Where each source, and a straight line, say that the user will be.
#[derive(Clone, Debug)]
pub(crate) struct ForecastCheck {
    /// The reading of the odometer at which they will be there.
    pub due: f64,
    guesses: [Vec<(f64, DVec2)>; 2],
    straight: DVec2,
}

impl Default for Mixture {
    fn default() -> Self {
        Self {
            sources: [0.7, 0.15],
            unknown: 0.15,
        }
    }
}

impl Mixture {
    /// The paths of the sources, with probabilities that leave the unknown walker's share.
    pub fn mix<'a>(&self, sources: Sources<'a>) -> Vec<(f64, &'a PredictedPath)> {
        let weights = [0, 1].map(|i| {
            if sources[i].is_empty() {
                0.0
            } else {
                self.sources[i]
            }
        });
        let least = NEGLIGIBLE * weights[0].max(weights[1]);
        let weights = weights.map(|weight| if weight < least { 0.0 } else { weight });
        let total = weights[0] + weights[1] + self.unknown;
        let weighted = sources.into_iter().zip(weights);
        weighted
            .flat_map(|(paths, weight)| weigh(paths, weight / total))
            .collect()
    }

    /// Learns from the virtual position that the user has come to as a check falls due.
    pub fn update(&mut self, check: &ForecastCheck, position: DVec2) {
        let was_teleported = check.straight.distance(position) > 2.5 * CHECKED_AFTER;
        let near = |guess: DVec2| nearness(guess, position);
        let anywhere = 2.0 * (SPREAD / CHECKED_AFTER).powi(2);
        let unknown = STRAIGHT * near(check.straight) + (1.0 - STRAIGHT) * anywhere;
        let likelihood = |guesses: &[(f64, DVec2)]| {
            let sum: f64 = guesses.iter().map(|&(p, guess)| p * near(guess)).sum();
            (!guesses.is_empty()).then_some(sum)
        };
        // Plans lean on the turns that are foretold, so foretelling a straight line earns nothing.
        let turning = |&(p, guess): &(f64, DVec2)| p * (1.0 - nearness(guess, check.straight));
        let telling = check.guesses.iter().find(|guesses| !guesses.is_empty());
        let rate = LEARNING_RATE * telling.into_iter().flatten().map(turning).sum::<f64>();
        let [level, history] = &mut self.sources;
        // A source that said nothing neither gains nor loses.
        let mut components = [
            likelihood(&check.guesses[0]).map(|likelihood| (level, likelihood)),
            likelihood(&check.guesses[1]).map(|likelihood| (history, likelihood)),
            Some((&mut self.unknown, unknown)),
        ];
        let prior: f64 = components
            .iter()
            .flatten()
            .map(|(weight, _)| **weight)
            .sum();
        let evidence: f64 = components
            .iter()
            .flatten()
            .map(|(w, likelihood)| **w * likelihood)
            .sum();
        if was_teleported || !evidence.is_normal() {
            return;
        }
        for (weight, likelihood) in components.iter_mut().flatten() {
            let posterior = prior * **weight * *likelihood / evidence;
            **weight = (**weight + (posterior - **weight) * rate).max(LEAST_WEIGHT);
        }
        let total = self.sources[0] + self.sources[1] + self.unknown;
        self.sources = self.sources.map(|weight| weight / total);
        self.unknown /= total;
    }
}

impl ForecastCheck {
    /// What the sources say of a user at a virtual pose and a reading of the odometer.
    pub fn new(sources: Sources, user: Pose, walked: f64) -> Self {
        let guess = |(p, path): (f64, &PredictedPath)| {
            let mut points = path.points.iter().map(|point| point.xz());
            Some((p, point_along(points.next()?, points, CHECKED_AFTER)))
        };
        Self {
            due: walked + CHECKED_AFTER,
            guesses: sources.map(|paths| weigh(paths, 1.0).filter_map(guess).collect()),
            straight: user.position + user.forward() * CHECKED_AFTER,
        }
    }
}

/// From 1 where a guess is right to 0 where it is far off.
fn nearness(guess: DVec2, truth: DVec2) -> f64 {
    (-0.5 * guess.distance_squared(truth) / SPREAD.powi(2)).exp()
}

/// The usable paths, with probabilities that sum to `share`.
pub(crate) fn weigh(
    paths: &[PredictedPath],
    share: f64,
) -> impl Iterator<Item = (f64, &PredictedPath)> {
    let usable = paths
        .iter()
        .filter(|path| path.probability > 0.0 && path.probability.is_finite());
    let total: f64 = usable.clone().map(|path| path.probability).sum();
    let weighted = usable.map(move |path| (share * (path.probability / total), path));
    weighted.filter(|(probability, _)| *probability > 1e-9)
}
