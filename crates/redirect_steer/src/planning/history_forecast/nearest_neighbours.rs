//! A forecast from the user's own past, by the method of analogues (Lorenz, 1969).
//!
//! People repeat themselves: they keep to a curve, pace to and fro, or turn every few metres. So
//! the stretches of the walk that are shaped like its last few metres suggest how it will go on.

use std::collections::VecDeque;

use glam::{DVec2, DVec3, Vec3Swizzles};
use redirect_core::{Pose, PredictedPath};

use super::range_scan::RangeScan;
use super::tuning::*;

/// The shape of the latest part of the virtual walk.
#[derive(Clone, Debug)]
pub(crate) struct History {
    /// Unit vectors, oldest first.
    steps: VecDeque<DVec2>,
    /// Where the last step ended.
    mark: Option<DVec2>,
}

/// An earlier stretch that is shaped like the latest.
struct Match {
    /// The index of its last step.
    end: usize,
    likeness: f64,
}

impl Default for History {
    fn default() -> Self {
        Self {
            steps: VecDeque::with_capacity(MEMORY),
            mark: None,
        }
    }
}

impl History {
    /// Follows the user's virtual position. It does not allocate.
    pub fn follow(&mut self, position: DVec2) {
        let mark = *self.mark.get_or_insert(position);
        let (direction, length) = (position - mark).normalize_and_length();
        if length < STEP {
            return;
        }
        self.mark = Some(position);
        let was_teleported = length > 2.0 * STEP;
        if !was_teleported {
            if self.steps.len() == MEMORY {
                self.steps.pop_front();
            }
            self.steps.push_back(direction);
        }
    }

    /// The paths that the past suggests for a user at a virtual pose; none if it is too short.
    pub fn into_paths(self, user: Pose, scan: &RangeScan) -> Vec<PredictedPath> {
        let mut steps = Vec::from(self.steps);
        steps.push(user.forward());
        let latest = steps.len() - 1;
        let weights: f64 = (0..COMPARED as i32).map(|back| FADING.powi(back)).sum();
        let likeness = |end: usize| overlap(&steps, end, FADING).length() / weights;
        let ends = COMPARED..latest.saturating_sub(DISTINCT);
        let mut candidates: Vec<_> = (ends.map(|end| (end, likeness(end))))
            .map(|(end, likeness)| Match { end, likeness })
            .collect();

        let mut paths = Vec::new();
        while paths.len() < MATCHES * SPARES {
            let best = (candidates.iter()).max_by(|a, b| a.likeness.total_cmp(&b.likeness));
            let Some(&Match { end, likeness }) = best else {
                break;
            };
            candidates.retain(|other| other.end.abs_diff(end) >= DISTINCT);
            let points = sequel(&steps, end, user);
            let held = points.iter().take(HELD).step_by(3);
            let beyond = held.map(|point| scan.beyond(point.xz() - user.position));
            let misfit = (1.0 - likeness) / TOLERANCE + beyond.fold(0.0, f64::max) / THROUGH_WALL;
            paths.push(PredictedPath::new((-misfit).exp(), points));
        }
        paths.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        paths.truncate(MATCHES);
        paths
    }
}

/// The weighted sum of the rotations that carry the steps up to `end` onto the latest ones. Its
/// length says how well they agree.
fn overlap(steps: &[DVec2], end: usize, fading: f64) -> DVec2 {
    let pairs = steps[..=end].iter().rev().zip(steps.iter().rev());
    let (mut sum, mut weight) = (DVec2::ZERO, 1.0);
    for (then, now) in pairs.take(COMPARED) {
        sum += DVec2::new(then.dot(*now), then.perp_dot(*now)) * weight;
        weight *= fading;
    }
    sum
}

/// What followed the step at `end`, laid out from the user. Past the present it repeats itself.
fn sequel(steps: &[DVec2], end: usize, user: Pose) -> Vec<DVec3> {
    let rotation = overlap(steps, end, AIM_FADING).normalize_or(DVec2::X);
    let mut future = steps[end + 1..]
        .iter()
        .take(PREDICTED)
        .copied()
        .collect::<Vec<_>>();
    let mut place = user.position;
    let mut points = vec![DVec3::new(place.x, 0.0, place.y)];
    for index in 0..PREDICTED {
        let step = rotation.rotate(future[index]);
        future.push(step);
        place += step * STEP;
        points.push(DVec3::new(place.x, 0.0, place.y));
    }
    points
}
