//! A walk's way without its times, followed by pure pursuit.

use std::sync::Arc;

use glam::Vec3Swizzles;
use redirect_core::geometry::Polyline;
use redirect_core::{DVec2, DVec3, Walk, WalkSample};

/// Metres between the samples that are kept, which leaves out pauses and jitter.
const THINNING: f64 = 0.25;
/// Metres from a person to the point that they aim at, and by which that point moves on.
const LOOK_AHEAD: f64 = 0.5;
const ADVANCE: f64 = 0.02;
/// Metres that the floor must rise or sink between two of the kept samples for that to be a ride.
const LEAST_RIDE: f64 = 1.0;

/// A stretch of a walk in which a lift takes the walker up or down.
#[derive(Clone, Copy, Debug)]
struct Ride {
    /// Metres along the way.
    at: f64,
    /// Seconds on the walk's clock: how far the ride has got, and when it ends.
    clock: f64,
    end: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Route {
    pub walk: Arc<Walk>,
    /// Its heights are the walk's times, so that they are interpolated along with the places.
    line: Polyline,
    /// Metres along it to the point that is aimed at.
    aim: f64,
    /// The rides to come, last first, and when the one before them ended.
    rides: Vec<Ride>,
    ridden_until: f64,
}

impl Route {
    pub fn new(walk: Arc<Walk>) -> Self {
        let mut points: Vec<_> = walk
            .samples()
            .iter()
            .map(|s| DVec3::new(s.position.x, s.t, s.position.y))
            .collect();
        points.dedup_by(|next, kept| next.xz().distance(kept.xz()) < THINNING);
        let (mut rides, mut at) = (Vec::new(), 0.0);
        for [from, to] in points.array_windows() {
            let (clock, end, step) = (from.y, to.y, from.xz().distance(to.xz()));
            let rise = walk
                .at(clock)
                .y
                .zip(walk.at(end).y)
                .map(|(a, b)| (b - a).abs());
            // In a sparse walk, so much height may be a flight of stairs.
            let is_ride = rise.is_some_and(|rise| rise > LEAST_RIDE.max(2.0 * step));
            rides.extend(is_ride.then_some(Ride { at, clock, end }));
            at += step;
        }
        rides.reverse();
        let line = Polyline::new(points);
        Self {
            rides,
            ridden_until: f64::NEG_INFINITY,
            aim: 0.0,
            line,
            walk,
        }
    }

    pub fn length(&self) -> f64 {
        self.line.length()
    }

    /// The point to aim at from a place.
    pub fn pursue(&mut self, from: DVec2) -> DVec2 {
        while !self.is_done() && self.line.at(self.aim).xz().distance(from) < LOOK_AHEAD {
            self.aim += ADVANCE;
        }
        self.line.at(self.aim).xz()
    }

    /// Metres of the way that are behind them.
    pub fn walked(&self) -> f64 {
        if self.is_done() {
            self.length()
        } else {
            (self.aim - LOOK_AHEAD).max(0.0)
        }
    }

    pub fn sample(&self) -> WalkSample {
        let on_foot = || self.line.at(self.walked()).y.max(self.ridden_until);
        self.walk
            .at(self.ride().map_or_else(on_foot, |ride| ride.clock))
    }

    /// Whether they are to stand while a lift takes them up or down.
    pub fn is_riding(&self) -> bool {
        self.ride().is_some()
    }

    /// Lets seconds pass for any ride.
    pub fn wait(&mut self, dt: f64) {
        let walked = self.walked();
        if let Some(ride) = self.rides.last_mut().filter(|ride| ride.at <= walked) {
            ride.clock += dt;
        }
        if let Some(ride) = self.rides.pop_if(|ride| ride.clock >= ride.end) {
            self.ridden_until = ride.end;
        }
    }

    fn ride(&self) -> Option<&Ride> {
        self.rides.last().filter(|ride| ride.at <= self.walked())
    }

    pub fn is_done(&self) -> bool {
        self.aim >= self.length()
    }
}
