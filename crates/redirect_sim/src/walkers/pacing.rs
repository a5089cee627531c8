use std::f64::consts::FRAC_PI_2;

use glam::Vec3Swizzles;
use redirect_core::geometry::Polyline;
use redirect_core::{DVec3, WalkSample, wrap_angle, yaw_of};

use super::Passage;

/// Metres between samples.
const SPACING: f64 = 0.1;
/// The head faces along the chord between so many samples behind and ahead.
const FACING_REACH: usize = 4;
/// Metres a second squared, along the path and across it.
const ACCELERATION: f64 = 1.2;
/// Radians a second: on the spot, and at most while walking.
const TURN_RATE: f64 = FRAC_PI_2;
/// Metres a second in the tightest bend.
const CRAWL: f64 = 0.2;

/// Turns routes into a timed walk, which speeds up, slows for bends, stops at each route's end and
/// turns on the spot to face the next.
#[derive(Debug)]
pub(super) struct Pacer {
    samples: Vec<WalkSample>,
    /// Metres still to walk.
    remaining: f64,
}

impl Pacer {
    pub fn new(metres: f64) -> Self {
        Self {
            samples: Vec::new(),
            remaining: metres,
        }
    }

    pub fn is_done(&self) -> bool {
        self.remaining <= 0.0
    }

    pub fn into_samples(self) -> Vec<WalkSample> {
        self.samples
    }

    /// Walks a route that starts where the last one ended, at up to `cruise` metres a second.
    pub fn follow(&mut self, route: &[DVec3], cruise: f64) {
        if self.is_done() {
            return;
        }
        let points = resample(route);
        let yaws: Vec<f64> = (0..points.len()).map(|i| facing(&points, i)).collect();
        let speeds = speeds(&yaws, cruise);
        let sample = |t: f64, point: DVec3, yaw: f64| WalkSample {
            t,
            position: point.xz(),
            y: Some(point.y),
            yaw,
        };
        let mut t = 0.0;
        if let Some(&last) = self.samples.last() {
            let turn = wrap_angle(yaws[0] - last.yaw);
            t = last.t + (turn.abs() / TURN_RATE).max(0.05);
            // An about-turn has no short way round, so a sample halfway says which way it goes.
            let halfway = wrap_angle(last.yaw + turn / 2.0);
            self.samples
                .push(sample(last.t.midpoint(t), points[0], halfway));
        }
        self.samples.push(sample(t, points[0], yaws[0]));
        for i in 1..points.len() {
            let length = points[i - 1].xz().distance(points[i].xz());
            let share = (self.remaining / length).min(1.0);
            t += (share * length / speeds[i - 1].midpoint(speeds[i])).max(1e-3);
            let point = points[i - 1].lerp(points[i], share);
            self.samples.push(sample(t, point, yaws[i]));
            self.remaining -= length;
            if self.is_done() {
                break;
            }
        }
    }

    /// Goes across a link that starts where the last route ended.
    pub fn cross(&mut self, passage: &Passage) {
        let Some(mut first) = self.samples.last().copied().filter(|_| !self.is_done()) else {
            return;
        };
        if passage.walked > 0.0 {
            let yaw = yaw_of(passage.exit.position - first.position);
            first.t += (wrap_angle(yaw - first.yaw).abs() / TURN_RATE).max(0.05);
            first.yaw = yaw;
            self.samples.push(first);
        }
        let is_on_foot = |point: DVec3| {
            passage.walked == 0.0 || point.xz().distance(first.position) <= self.remaining
        };
        let steps = passage.steps.iter().take_while(|step| is_on_foot(step.1));
        self.samples.extend(steps.map(|&(t, point)| WalkSample {
            t: first.t + t,
            position: point.xz(),
            y: Some(point.y),
            ..first
        }));
        self.remaining -= passage.walked;
    }
}

/// At least three points, evenly spaced on the plan, from one end of a route to the other.
fn resample(route: &[DVec3]) -> Vec<DVec3> {
    let line = Polyline::new(route.iter().copied());
    let steps = (line.length() / SPACING).ceil().max(2.0);
    let along = |step: usize| line.at(line.length() * step as f64 / steps);
    (0..steps as usize)
        .map(along)
        .chain(route.last().copied())
        .collect()
}

fn facing(points: &[DVec3], index: usize) -> f64 {
    let behind = points[index.saturating_sub(FACING_REACH)];
    let ahead = points[(index + FACING_REACH).min(points.len() - 1)];
    yaw_of((ahead - behind).xz())
}

/// The speed at each sample: as high as the bends allow, from a stand to a stand.
fn speeds(yaws: &[f64], cruise: f64) -> Vec<f64> {
    let in_bend = |pair: &[f64]| {
        let radius = SPACING / wrap_angle(pair[1] - pair[0]).abs();
        let limit = (ACCELERATION * radius).sqrt().min(TURN_RATE * radius);
        limit.max(CRAWL).min(cruise)
    };
    let mut speeds: Vec<f64> = yaws.windows(2).map(in_bend).chain([0.0]).collect();
    speeds[0] = 0.0;
    let reachable = |speed: f64| (speed * speed + 2.0 * ACCELERATION * SPACING).sqrt();
    for i in 1..speeds.len() {
        speeds[i] = speeds[i].min(reachable(speeds[i - 1]));
    }
    for i in (1..speeds.len()).rev() {
        speeds[i - 1] = speeds[i - 1].min(reachable(speeds[i]));
    }
    speeds
}
