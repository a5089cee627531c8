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

#[derive(Clone, Debug)]
pub(super) struct Route {
    pub walk: Arc<Walk>,
    /// Its heights are the walk's times, so that they are interpolated along with the places.
    line: Polyline,
    /// Metres along it to the point that is aimed at.
    aim: f64,
}

impl Route {
    pub fn new(walk: Arc<Walk>) -> Self {
        let mut points: Vec<_> = walk
            .samples()
            .iter()
            .map(|s| DVec3::new(s.position.x, s.t, s.position.y))
            .collect();
        points.dedup_by(|next, kept| next.xz().distance(kept.xz()) < THINNING);
        let line = Polyline::new(points);
        Self {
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
        self.walk.at(self.line.at(self.walked()).y)
    }

    pub fn is_done(&self) -> bool {
        self.aim >= self.length()
    }
}
