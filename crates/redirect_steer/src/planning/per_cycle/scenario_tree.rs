//! The scenario tree: the predicted paths as a tree of straight steps.
//!
//! Paths share a step until they are far enough apart to be told from each other, so a planner
//! cannot steer for one of them before it would know (non-anticipativity). Steps end at corners,
//! so a turn is planned where it will be made.

use glam::{DVec2, Vec3Swizzles};
use redirect_core::geometry::Polyline;
use redirect_core::{PredictedPath, yaw_of};

use super::tuning::{APART, BULGE, MOST_PATHS, WORTH_DECAY};

/// One step of the virtual walk.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    /// The virtual yaw along which it goes.
    pub course: f64,
    /// The units walked before it, and in it.
    pub start: usize,
    pub units: usize,
    /// The probability that it is taken at all.
    pub probability: f64,
    /// The steps that may follow, likeliest first. What they leave of the probability is unknown.
    pub next: Vec<Step>,
}

/// How a tree is cut.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TreeShape {
    /// Virtual metres of which every step's length is a multiple.
    pub unit: f64,
    /// The units in the longest step, and in the longest branch.
    pub longest_step: usize,
    pub longest_branch: usize,
    pub most_steps: usize,
}

/// A path, with a point after each unit, seen from its start.
struct Track {
    probability: f64,
    points: Vec<DVec2>,
}

impl TreeShape {
    /// The first steps of the tree of some paths, which come with their probabilities.
    pub fn grow(&self, mut paths: Vec<(f64, &PredictedPath)>) -> Vec<Step> {
        paths.sort_by(|a, b| b.0.total_cmp(&a.0));
        let track = |&(probability, path): &(f64, &PredictedPath)| Track {
            probability,
            points: self.resample(path),
        };
        let tracks: Vec<Track> = paths.iter().take(MOST_PATHS).map(track).collect();
        let mut steps = self.branch(tracks.iter().collect(), 0);

        let mut worths = Vec::new();
        self.collect_worths(&steps, &mut worths);
        worths.sort_by(|a, b| b.total_cmp(a));
        if let Some(&too_little) = worths.get(self.most_steps) {
            self.prune(&mut steps, too_little);
        }
        steps
    }

    /// Points at even distances along a path, as far as it is finite.
    fn resample(&self, path: &PredictedPath) -> Vec<DVec2> {
        let start = path.points.first().copied().unwrap_or_default();
        let points = path.points.iter().map(|&point| point - start);
        let line = Polyline::new(points.take_while(|point| point.xz().length().is_finite()));
        let units = ((line.length() / self.unit) as usize).min(self.longest_branch);
        (0..=units)
            .map(|unit| line.at(unit as f64 * self.unit).xz())
            .collect()
    }

    /// The next steps of tracks that have been as one for `start` units. They come likeliest first.
    fn branch(&self, mut tracks: Vec<&Track>, start: usize) -> Vec<Step> {
        tracks.retain(|track| track.points.len() > start + 1);
        let mut steps = Vec::new();
        while let Some(leader) = tracks.first() {
            let units = self.straight_units(&leader.points[start..]);
            let end = |track: &Track| track.points[(start + units).min(track.points.len() - 1)];
            let goal = end(leader);
            let is_near = |track: &mut &Track| end(track).distance(goal) <= APART;
            let group: Vec<_> = tracks.extract_if(.., is_near).collect();
            let chord = |track: &&Track| (end(track) - track.points[start]) * track.probability;
            steps.push(Step {
                course: yaw_of(group.iter().map(chord).sum()),
                start,
                units,
                probability: group.iter().map(|track| track.probability).sum(),
                next: self.branch(group, start + units),
            });
        }
        steps.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        steps
    }

    /// The units in the longest step from the first point that keeps to the others.
    fn straight_units(&self, points: &[DVec2]) -> usize {
        let is_straight = |&units: &usize| {
            let evenly = |index: usize| points[0].lerp(points[units], index as f64 / units as f64);
            (1..units).all(|index| evenly(index).distance(points[index]) <= BULGE * self.unit)
        };
        let longest = self.longest_step.min(points.len() - 1);
        (2..=longest).rev().find(is_straight).unwrap_or(1)
    }

    fn worth(&self, step: &Step) -> f64 {
        step.probability * (-(step.start as f64) * self.unit / WORTH_DECAY).exp()
    }

    fn collect_worths(&self, steps: &[Step], worths: &mut Vec<f64>) {
        for step in steps {
            worths.push(self.worth(step));
            self.collect_worths(&step.next, worths);
        }
    }

    fn prune(&self, steps: &mut Vec<Step>, too_little: f64) {
        steps.retain(|step| self.worth(step) > too_little);
        for step in steps {
            self.prune(&mut step.next, too_little);
        }
    }
}
