//! One leg of the approach to a prop: the gains that carry a stretch of the route to a real place.
//!
//! The route is laid into the room as it will lie once the prop is aligned. An *offset* is the
//! angle by which the user's real way is turned to the left of that.

use std::ops::Range;

use redirect_core::{DVec2, turn_left, wrap_angle, yaw_of};

use super::PropAlignment;
use super::tuning::*;
use crate::{Limits, Situation};

/// The rest of the route, from the user to the prop.
pub(super) struct Course<'a> {
    pub situation: &'a Situation<'a>,
    pub points: [DVec2; PLACES],
    /// Virtual metres from each point to the end.
    pub left: [f64; PLACES],
    pub last: usize,
}

/// A stretch of the route between two of its points, as it is walked in the room.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Leg {
    pub offset: f64,
    /// Real metres for each virtual one.
    pub stretch: f64,
    /// The shares of the greatest curvature, to the left, in its first and second half.
    pub bends: [f64; 2],
    pub end: DVec2,
    pub end_offset: f64,
    /// Of its gains and its nearness to walls. It is infinite if a wall is in the way.
    pub cost: f64,
}

impl Course<'_> {
    pub fn limits(&self) -> &Limits {
        &self.situation.settings.limits
    }

    pub fn chord(&self, span: &Range<usize>) -> DVec2 {
        self.points[span.end] - self.points[span.start]
    }

    pub fn length(&self, span: &Range<usize>) -> f64 {
        self.left[span.start] - self.left[span.end]
    }

    /// The nearest stretch that the translation gain allows.
    pub fn allowed(&self, stretch: f64) -> f64 {
        (self.limits().translation.clamp(stretch.max(1e-3).recip())).recip()
    }

    /// The cost of a stretch, which is none without gain.
    pub fn effort(&self, stretch: f64) -> f64 {
        let range = self.limits().translation;
        let limit = if stretch > 1.0 { range.min } else { range.max };
        EFFORT * ((stretch - 1.0).abs() / (limit.recip() - 1.0).abs().max(1e-3)).powi(2)
    }

    /// Real metres from a point to the buffer.
    pub fn margin(&self, point: DVec2) -> f64 {
        let exact = || self.situation.room.clearance(point) - self.limits().buffer;
        // The table's cost does not grow with the number of walls.
        (self.situation.table).map_or_else(exact, |table| table.floor.margin(point))
    }

    /// The cost of passing a real point, between two that the user has to be at anyway.
    pub fn wall_cost(&self, point: DVec2, ends: [(DVec2, f64); 2]) -> f64 {
        let margin = self.margin(point);
        let near_ends = ends.map(|(end, margin)| margin + WALL_MARGIN * end.distance(point));
        let wanted = near_ends.into_iter().fold(WALL_MARGIN, f64::min);
        if margin < wanted.min(0.0) - 0.01 {
            return f64::INFINITY;
        }
        WALL * ((wanted - margin).max(0.0) / WALL_MARGIN).powi(2)
    }

    /// The leg from a real place toward the span's last point. Without an offset it starts with
    /// a reset, and can have any. If it ends at the prop, it is to end without one.
    pub fn aim(&self, span: Range<usize>, from: DVec2, offset: Option<f64>) -> Leg {
        let (wanted, chord) = (self.points[span.end] - from, self.chord(&span));
        let needed = wrap_angle(yaw_of(wanted) - yaw_of(chord));
        // Radians that the whole leg turns at the greatest curvature.
        let most = (self.length(&span) * self.limits().max_curvature()).max(1e-9);
        // The weights of the errors in the chord's angle and in the final offset.
        let across = wanted.length() / PropAlignment::DISTANCE;
        let askew = PropAlignment::ANGLE.recip();
        let even = |turn: f64| [(2.0 * turn / most).clamp(-1.0, 1.0); 2];
        let (offset, bends) = match (offset, span.end == self.last) {
            (None, false) => (needed, [0.0; 2]),
            (Some(offset), false) => (offset, even(wrap_angle(needed - offset))),
            (None, true) => {
                let bends = even(-needed);
                let turn = bends[0] * most;
                let share = across.powi(2) / (across.powi(2) + askew.powi(2));
                ((needed + turn / 2.0) * share - turn, bends)
            }
            (Some(offset), true) => {
                let by_chord = [3.0 / 8.0 * most, most / 8.0, wrap_angle(needed - offset)];
                let by_end = [most / 2.0, most / 2.0, -offset];
                let rows = [by_chord.map(|x| x * across), by_end.map(|x| x * askew)];
                (offset, least_squares(rows))
            }
        };
        let shape: DVec2 = self.steps(span.clone(), offset, bends).sum();
        let stretch = self.allowed(wanted.dot(shape) / shape.length_squared().max(1e-9));
        let mut leg = Leg {
            offset,
            stretch,
            bends,
            end: from,
            end_offset: wrap_angle(offset + bends[0].midpoint(bends[1]) * most),
            cost: 0.0,
        };
        let goal = self.points[self.last];
        let ends = [from, goal].map(|end| (end, self.margin(end)));
        for step in self.steps(span, offset, bends) {
            leg.end += step * stretch;
            leg.cost = leg.cost.max(self.wall_cost(leg.end, ends));
        }
        leg.cost += self.effort(stretch) + EFFORT * bends[0].powi(2).midpoint(bends[1].powi(2));
        leg
    }

    /// The real steps of a span, at a stretch of 1.
    pub fn steps(
        &self,
        span: Range<usize>,
        offset: f64,
        bends: [f64; 2],
    ) -> impl Iterator<Item = DVec2> {
        let (start, half) = (self.left[span.start], self.length(&span) / 2.0);
        let curvature = self.limits().max_curvature();
        span.map(move |index| {
            let walked = start - self.left[index].midpoint(self.left[index + 1]);
            let bent = bends[0] * walked.min(half) + bends[1] * (walked - half).max(0.0);
            turn_left(
                self.points[index + 1] - self.points[index],
                offset + bent * curvature,
            )
        })
    }
}

/// The two values from −1 to 1 that best solve two equations `a·x + b·y = c`, and are small.
fn least_squares(rows: [[f64; 3]; 2]) -> [f64; 2] {
    /// Against errors in shares of the tolerance. More leaves more of a small error standing.
    const DAMPING: f64 = 0.01;
    let dot = |i: usize, j: usize| rows[0][i] * rows[0][j] + rows[1][i] * rows[1][j];
    let (xx, xy, yy) = (dot(0, 0) + DAMPING, dot(0, 1), dot(1, 1) + DAMPING);
    let (xc, yc) = (dot(0, 2), dot(1, 2));
    let best_y = |x: f64| [x, ((yc - xy * x) / yy).clamp(-1.0, 1.0)];
    let best_x = |y: f64| [((xc - xy * y) / xx).clamp(-1.0, 1.0), y];
    let free_x = ((xc * yy - yc * xy) / (xx * yy - xy * xy)).clamp(-1.0, 1.0);
    let error = |[x, y]: [f64; 2]| x * (xx * x + 2.0 * xy * y - 2.0 * xc) + y * (yy * y - 2.0 * yc);
    let tried = [
        best_y(free_x),
        best_y(-1.0),
        best_y(1.0),
        best_x(-1.0),
        best_x(1.0),
    ];
    (tried
        .into_iter()
        .min_by(|&a, &b| error(a).total_cmp(&error(b))))
    .unwrap_or_default()
}
