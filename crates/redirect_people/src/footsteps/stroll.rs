//! A whole walk from goal to goal, with pauses and a head that looks around.

use std::ops::Range;

use glam::{DVec3, Vec3Swizzles};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_core::geometry::Polyline;
use redirect_core::{Walk, WalkError, WalkSample, direction_of, wrap_angle, yaw_of};
use redirect_map::{Location, WalkableMesh};

use super::path::{UNLIMITED, limit_acceleration};
use super::{Departure, FootstepError, FootstepPlanner, PathSample};
use crate::signal::{blur, smoothstep};

const PAUSE_CHANCE: f64 = 0.5;
const PAUSE_SECONDS: Range<f64> = 1.0..4.0;
/// Radians a second of a turn on the spot, on average.
const TURNING_SPEED: f64 = 1.6;
/// Seconds between samples while standing, and of the head's own series.
const TICK: f64 = 0.05;
/// Seconds by which the head turns before the hips.
const HEAD_LEAD: f64 = 0.35;
/// Seconds over which the head evens out the hips' turning.
const HEAD_SMOOTHING: f64 = 0.2;

/// How a head glances aside: seconds between glances, their radians, and seconds that each is held.
struct Glances {
    wait: Range<f64>,
    angle: Range<f64>,
    hold: Range<f64>,
}

const WALKING: Glances = Glances {
    wait: 3.0..9.0,
    angle: 0.2..0.8,
    hold: 0.3..1.2,
};
const STANDING: Glances = Glances {
    wait: 0.1..0.6,
    angle: 0.4..1.2,
    hold: 0.3..1.0,
};

/// Builds the walk of one simulated person, a goal at a time.
///
/// The steps come from the gait model. The pauses and the head's motion are synthetic: they
/// follow simple rules, and are fitted to no recording.
#[derive(Clone, Debug)]
pub struct Stroll {
    planner: FootstepPlanner,
    rng: Pcg64,
    /// The body so far. It is never empty.
    body: Vec<PathSample>,
    /// The sample of the body at which the last leg began.
    leg_start: usize,
    speed: f64,
    metres: f64,
    /// When it stands still, in order.
    pauses: Vec<Range<f64>>,
}

impl Stroll {
    /// Someone who stands at a place. They keep one pace: the planner's, or else a drawn one.
    pub fn new(
        mut planner: FootstepPlanner,
        mesh: &WalkableMesh,
        start: Location,
        seed: u64,
    ) -> Self {
        let mut rng = Pcg64::seed_from_u64(seed);
        planner.settings.pace = Some(
            planner
                .settings
                .pace
                .unwrap_or_else(|| planner.draw_pace(&mut rng)),
        );
        let body = vec![PathSample {
            t: 0.0,
            location: start,
            y: mesh.height_at(start),
            yaw: 0.0,
        }];
        Self {
            planner,
            rng,
            body,
            leg_start: 0,
            speed: 0.0,
            metres: 0.0,
            pauses: Vec::new(),
        }
    }

    /// Where the walker has got to.
    pub fn location(&self) -> Location {
        self.last().location
    }

    /// Metres walked so far.
    pub fn length(&self) -> f64 {
        self.metres
    }

    /// Walks on to a goal, and half of the time pauses there. An error leaves the walk as it was.
    pub fn walk_to(&mut self, mesh: &WalkableMesh, goal: Location) -> Result<(), FootstepError> {
        let (last, pauses) = (self.last(), self.rng.random_bool(PAUSE_CHANCE));
        let route = self
            .planner
            .router
            .shortest(mesh, last.location, goal, 0.0)?;
        let onward = Polyline::new(route.points().iter().copied()).direction(0.0, 1.0);
        let walks_on = self.speed > 0.0 && onward.dot(direction_of(last.yaw)) > 0.0;
        let from = match walks_on {
            true => Departure::new(last.location, last.yaw, self.speed),
            false => last.location.into(),
        };
        let path = self
            .planner
            .plan_leg(mesh, from, goal, pauses, self.rng.random())?;
        let [first, .., end] = *path.samples() else {
            return Ok(());
        };
        let turn = wrap_angle(first.yaw - last.yaw);
        if self.body.len() == 1 {
            self.body[0].yaw += turn;
        } else if !walks_on {
            self.stop_and_turn(turn);
        }

        let origin = self.last();
        self.leg_start = self.body.len() - 1;
        let shifted = |sample: &PathSample| PathSample {
            t: origin.t + sample.t,
            yaw: origin.yaw + sample.yaw - first.yaw,
            ..*sample
        };
        self.body.extend(path.samples()[1..].iter().map(shifted));
        self.metres += path.length();
        let before = path.samples()[path.samples().len() - 2];
        self.speed = before.location.position.distance(end.location.position) / (end.t - before.t);
        if pauses {
            let (begins, seconds) = (self.last().t, self.rng.random_range(PAUSE_SECONDS));
            self.pauses.push(begins..begins + seconds);
            self.stand(seconds, 0.0);
            self.speed = 0.0;
        }
        Ok(())
    }

    /// Stops, and leaves the floor by a [link](redirect_map::Link) that ends at `exit`. `steps` are
    /// points in metres, each with the rising seconds since setting off, of which `walked` metres
    /// on the plan are on foot.
    pub fn cross(&mut self, steps: &[(f64, DVec3)], exit: Location, walked: f64) {
        let across = exit.position - self.location().position;
        let turn = wrap_angle(yaw_of(across) - self.last().yaw);
        self.stop_and_turn(if walked > 0.0 { turn } else { 0.0 });
        let first = self.last();
        self.body.extend(steps.iter().map(|&(t, point)| PathSample {
            t: first.t + t,
            location: Location {
                position: point.xz(),
                ..exit
            },
            y: point.y,
            ..first
        }));
        (self.speed, self.metres) = (0.0, self.metres + walked);
    }

    /// The walk of the head, with the floor's heights.
    ///
    /// # Errors
    /// The level lies too far from the origin for a [`Walk`].
    pub fn into_walk(mut self) -> Result<Walk, WalkError> {
        let ticks = (self.last().t / TICK) as usize + 2;
        let ahead: Vec<f64> = (0..ticks)
            .map(|tick| self.hips_at(tick as f64 * TICK + HEAD_LEAD))
            .collect();
        let mut head = blur(&ahead, HEAD_SMOOTHING / TICK);
        self.add_glances(&mut head);
        let sample = |body: &PathSample| {
            let (tick, share) = ((body.t / TICK) as usize, (body.t / TICK).fract());
            let yaw = head[tick] + (head[tick + 1] - head[tick]) * share;
            WalkSample {
                t: body.t,
                position: body.location.position,
                y: Some(body.y),
                yaw: wrap_angle(yaw),
            }
        };
        Walk::new(self.body.iter().map(sample).collect())
    }

    fn last(&self) -> PathSample {
        self.body[self.body.len() - 1]
    }

    fn stop_and_turn(&mut self, turn: f64) {
        if self.speed > 0.0 {
            // Nobody turns back at full speed.
            limit_acceleration(&mut self.body[self.leg_start..], UNLIMITED, true);
        }
        self.stand(0.3 + turn.abs() / TURNING_SPEED, turn);
    }

    fn stand(&mut self, seconds: f64, turn: f64) {
        let (first, ticks) = (self.last(), (seconds / TICK).ceil());
        self.body.extend((1..=ticks as usize).map(|tick| {
            let share = tick as f64 / ticks;
            PathSample {
                t: first.t + seconds * share,
                yaw: first.yaw + turn * smoothstep(share),
                ..first
            }
        }));
    }

    fn hips_at(&self, t: f64) -> f64 {
        let next = self.body.partition_point(|sample| sample.t <= t);
        let before = self.body[next - 1];
        self.body.get(next).map_or(before.yaw, |after| {
            before.yaw + (after.yaw - before.yaw) * (t - before.t) / (after.t - before.t)
        })
    }

    /// Each glance turns aside, holds and turns back. A pause cuts the wait for the next one short.
    fn add_glances(&mut self, head: &mut [f64]) {
        let (mut t, mut pauses) = (0.0, self.pauses.iter().peekable());
        while t < head.len() as f64 * TICK {
            while pauses
                .next_if(|pause| pause.end <= t + STANDING.wait.end)
                .is_some()
            {}
            let next_pause = pauses.peek().map_or(f64::INFINITY, |pause| pause.start);
            let walking_wait = self.rng.random_range(WALKING.wait);
            let glances = if t + walking_wait < next_pause {
                t += walking_wait;
                WALKING
            } else {
                t = t.max(next_pause) + self.rng.random_range(STANDING.wait);
                STANDING
            };
            let angle = self.rng.random_range(glances.angle);
            let (turning, hold) = (0.4 + 0.4 * angle, self.rng.random_range(glances.hold));
            let (length, aside) = (
                2.0 * turning + hold,
                if self.rng.random() { angle } else { -angle },
            );
            for (tick, yaw) in head
                .iter_mut()
                .enumerate()
                .take(((t + length) / TICK) as usize + 1)
                .skip((t / TICK) as usize)
            {
                let since = tick as f64 * TICK - t;
                *yaw += aside * smoothstep(since.min(length - since) / turning);
            }
            t += length;
        }
    }
}
