//! Where the parties will be over the next seconds.

use glam::Vec3Swizzles;
use redirect_core::geometry::fraction_along;
use redirect_core::{DVec2, WalkSample, turn_left};

use super::control::left_of;
use super::filter::{CREEPING, Filter};
use super::{Shift, StepAsideSettings};
use crate::Bystander;

/// How many moments of the horizon are looked at, the present among them.
pub(super) const MOMENTS: usize = 25;

pub(super) type Course = [DVec2; MOMENTS];

/// The tracked person's own course, as it would be without a step aside.
#[derive(Clone, Debug)]
pub(super) struct OwnCourse {
    pub positions: Course,
    pub headings: Course,
}

impl StepAsideSettings {
    /// Seconds between the moments of a course.
    pub(super) fn interval(&self) -> f64 {
        self.horizon / (MOMENTS - 1) as f64
    }

    /// Dead reckoning at a steady speed, with a turn that fades.
    fn reckon(&self, mut position: DVec2, velocity: DVec2, turn_rate: f64) -> Course {
        std::array::from_fn(|moment| {
            let midway = (moment as f64 + 0.5) * self.interval();
            let turned = turn_rate * self.turn_memory * (1.0 - (-midway / self.turn_memory).exp());
            let next = position + turn_left(velocity, turned) * self.interval();
            std::mem::replace(&mut position, next)
        })
    }

    pub(super) fn course_of(&self, other: &Bystander, filter: &Filter, own: &OwnCourse) -> Course {
        let heading = other.velocity.normalize_or_zero();
        if !self.shared_road || heading.dot(filter.heading) <= 0.0 {
            return self.reckon(other.position.xz(), other.velocity, 0.0);
        }
        // On a bend, the road between the two runs midway between their headings.
        let (road, chord) = (
            (heading + filter.heading).normalize(),
            other.position.xz() - filter.position,
        );
        let gaining = other.velocity.length() - filter.velocity.length();
        std::array::from_fn(|moment| {
            let ahead = chord.dot(road) + gaining * moment as f64 * self.interval();
            own.positions[moment]
                + Shift {
                    left: chord.dot(left_of(road)),
                    ahead,
                }
                .on_plan(own.headings[moment])
        })
    }

    /// The known future if there is one and it holds no surprise, else dead reckoning.
    pub(super) fn own_course(&self, filter: &Filter, now: f64, future: &[WalkSample]) -> OwnCourse {
        let reckoned = || self.reckon(filter.position, filter.velocity, filter.turn_rate);
        let positions = self
            .known_course(filter, now, future)
            .filter(|course| !self.surprises(course))
            .unwrap_or_else(reckoned);
        let mut heading = filter.heading;
        let headings = std::array::from_fn(|moment| {
            // The filtered heading, which the offset will turn with, trails the travel a little.
            let stride = positions[moment] - positions[moment.saturating_sub(2)];
            if stride.length() > 2.0 * self.interval() * CREEPING {
                heading = stride.normalize();
            }
            heading
        });
        OwnCourse {
            positions,
            headings,
        }
    }

    fn known_course(&self, filter: &Filter, now: f64, future: &[WalkSample]) -> Option<Course> {
        let mut course = [filter.position; MOMENTS];
        for moment in 1..MOMENTS {
            let t = now + moment as f64 * self.interval();
            let after = future.partition_point(|sample| sample.t < t);
            course[moment] = match (
                after.checked_sub(1).map(|before| &future[before]),
                future.get(after),
            ) {
                (Some(a), Some(b)) => a.position.lerp(b.position, (t - a.t) / (b.t - a.t)),
                (None, Some(b)) => filter.position.lerp(b.position, (t - now) / (b.t - now)),
                // A short delay tells only the start, and the rest goes on as that ended.
                _ if moment > 2 => {
                    course[moment - 1] + (course[moment - 1] - course[moment - 3]) / 2.0
                }
                _ => return None,
            };
        }
        course
            .iter()
            .all(|position| position.is_finite())
            .then_some(course)
    }

    /// Whether a course holds a jump, a fall or a swerve that nobody could have seen coming.
    fn surprises(&self, course: &Course) -> bool {
        // Over several moments, so that noise is not taken for acceleration.
        const SPAN: usize = 4;
        let most = self.surprise * (SPAN as f64 * self.interval()).powi(2);
        course
            .windows(2 * SPAN + 1)
            .any(|part| (part[0] - 2.0 * part[SPAN] + part[2 * SPAN]).length() > most)
    }
}

/// The least distance between two courses, and the moment at which it comes, with a fraction.
pub(super) fn closest_approach(a: &Course, b: &Course) -> (f64, f64) {
    let approaches = (1..MOMENTS).map(|moment| {
        let (before, after) = (a[moment - 1] - b[moment - 1], a[moment] - b[moment]);
        let share = fraction_along(DVec2::ZERO, before, after);
        (
            before.lerp(after, share).length_squared(),
            (moment - 1) as f64 + share,
        )
    });
    let (squared, moment) = approaches.fold((f64::INFINITY, 0.0), |best, next| {
        if next.0 < best.0 { next } else { best }
    });
    (squared.sqrt(), moment)
}
