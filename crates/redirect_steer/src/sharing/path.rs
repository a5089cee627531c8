//! Where someone is expected to walk, and when.

use glam::Vec2;
use redirect_core::{DVec2, Pose, direction_of};
use serde::{Deserialize, Serialize};

use crate::safety::EASING;

/// The points of a path or a way.
const POINTS: usize = 17;
/// Seconds that a reset keeps someone in one place: stopping, half a turn, and two reactions.
pub(crate) const RESET_TIME: f64 = 3.5;
/// Where in the room someone expects to be over the next eight seconds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExpectedPath {
    /// One for each [`Self::STEP`], from now on.
    points: [Vec2; POINTS],
    /// Seconds after which nothing is known, as a reset will have sent them somewhere else.
    seconds: f32,
}

impl ExpectedPath {
    pub(crate) const STEP: f64 = 0.5;
    pub(crate) const LONGEST: f64 = Self::STEP * (POINTS - 1) as f64;

    pub(crate) fn new(seconds: f64, at: impl Fn(f64) -> DVec2) -> Self {
        Self {
            points: std::array::from_fn(|index| at(index as f64 * Self::STEP).as_vec2()),
            seconds: seconds.min(Self::LONGEST) as f32,
        }
    }

    /// (x, z) in metres, so many seconds from now.
    pub fn at(&self, seconds: f64) -> DVec2 {
        let (index, share) = locate(seconds / Self::STEP);
        (self.points[index].lerp(self.points[index + 1], share as f32)).as_dvec2()
    }

    /// The seconds for which it holds.
    pub fn seconds(&self) -> f64 {
        self.seconds.into()
    }

    /// The same, so many seconds on.
    pub(crate) fn after(&self, age: f64) -> Self {
        Self::new(self.seconds() - age, |seconds| self.at(seconds + age))
    }

    pub(crate) fn points(&self) -> impl Iterator<Item = DVec2> {
        self.points.iter().map(|point| point.as_dvec2())
    }
}

/// The point before a place between the points, and the share of the way to the next.
fn locate(place: f64) -> (usize, f64) {
    let index = (place as usize).min(POINTS - 2);
    (index, (place - index as f64).clamp(0.0, 1.0))
}

/// The shape of the real path ahead, without times. It starts at the origin, along −Z.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Way([DVec2; POINTS]);

impl Default for Way {
    fn default() -> Self {
        Self::new(|_| 0.0)
    }
}

impl Way {
    /// Metres between its points.
    const STEP: f64 = 0.5;

    /// From its yaw at so many metres, which are asked for in order.
    pub fn new(mut yaw_at: impl FnMut(f64) -> f64) -> Self {
        let mut points = [DVec2::ZERO; POINTS];
        for index in 1..POINTS {
            let yaw = yaw_at((index as f64 - 0.5) * Self::STEP);
            points[index] = points[index - 1] + direction_of(yaw) * Self::STEP;
        }
        Self(points)
    }

    /// The same from a pose in the room.
    pub fn placed(&self, start: Pose) -> Self {
        let rotation = DVec2::from_angle(-start.yaw);
        Self(self.0.map(|point| start.position + rotation.rotate(point)))
    }

    pub fn at(&self, metres: f64) -> DVec2 {
        let (index, share) = locate(metres / Self::STEP);
        self.0[index].lerp(self.0[index + 1], share)
    }

    /// The unit direction so many metres along.
    pub fn direction(&self, metres: f64) -> DVec2 {
        let (index, _) = locate(metres / Self::STEP);
        (self.0[index + 1] - self.0[index]) / Self::STEP
    }

    /// The metres until it first leaves the free floor, given each point's metres from that edge.
    pub fn run(&self, margin: impl Fn(DVec2) -> f64) -> f64 {
        let mut before = margin(self.0[0]);
        for (index, &point) in self.0[1..].iter().enumerate() {
            let after = margin(point);
            if after < before.min(0.0) {
                return (index as f64 + (before / (before - after)).max(0.0)) * Self::STEP;
            }
            before = after;
        }
        (POINTS - 1) as f64 * Self::STEP
    }

    /// The path of someone who walks `run` metres of it, and is reset there.
    pub fn timed(&self, timing: Timing, run: f64) -> ExpectedPath {
        ExpectedPath::new(timing.seconds(run) + RESET_TIME, |seconds| {
            self.at(timing.metres(seconds).min(run))
        })
    }
}

/// Someone who waits for some seconds, and then speeds up to their pace as gently as they slow down.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    wait: f64,
    speed: f64,
    pace: f64,
}

impl Timing {
    /// Radians a second of a turn on the spot, and the seconds from "go on" to the first step.
    const TURN_RATE: f64 = 1.7;
    pub const REACTION: f64 = 0.45;

    pub fn walking(speed: f64, pace: f64) -> Self {
        Self {
            wait: 0.0,
            speed,
            pace: pace.max(speed),
        }
    }

    /// Someone who has so many real radians still to turn, and is then kept so many seconds.
    pub fn after_turn(radians: f64, kept: f64, pace: f64) -> Self {
        let starting = (2.0 * radians.abs()).min(Self::REACTION);
        Self {
            wait: starting + radians.abs() / Self::TURN_RATE + kept + Self::REACTION,
            ..Self::walking(0.0, pace)
        }
    }

    /// The metres walked after so many seconds.
    pub fn metres(&self, seconds: f64) -> f64 {
        let walking = (seconds - self.wait).max(0.0);
        let speeding = walking.min((self.pace - self.speed) / EASING);
        (self.speed + EASING * speeding / 2.0) * speeding + self.pace * (walking - speeding)
    }

    /// The seconds that so many metres take.
    pub fn seconds(&self, metres: f64) -> f64 {
        let top = (self.speed.powi(2) + 2.0 * EASING * metres).sqrt();
        let speeding = (top.min(self.pace) - self.speed) / EASING;
        let rest = metres - self.metres(self.wait + speeding);
        self.wait + speeding + rest.max(0.0) / self.pace
    }
}
