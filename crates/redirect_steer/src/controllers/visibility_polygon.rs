//! The visibility-polygon controller of Williams, Bera and Manocha (2021): it steers toward the slice
//! of the real view that is most like the slice of the virtual view that the user is walking into.

use std::f64::consts::{FRAC_PI_2, TAU};

use redirect_core::{DVec2, direction_of, wrap_angle, yaw_of};

use super::steer_by;
use crate::{Controller, Gains, ResetKind, Situation};

/// The rays from which a polygon is made, as a controller sees the level only through rays.
const RAYS: usize = 120;
/// The sine of the angle within which two stretches of its outline are one wall.
const COLLINEAR: f64 = 0.05;
/// Seconds between two matchings.
const PERIOD: f64 = 0.1;

/// The triangle between the user and one wall in view.
#[derive(Clone, Copy, Debug)]
struct Slice {
    /// The yaw of its bisector in the room, and the metres to the wall along that.
    yaw: f64,
    length: f64,
    area: f64,
}

/// See the module's documentation.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct VisibilityPolygon {
    /// When the slices were last matched, the yaw to steer to, and the translation gain.
    matched: Option<(f64, f64, f64)>,
}

impl Controller for VisibilityPolygon {
    fn name(&self) -> &str {
        "vis-poly"
    }

    fn steer(&mut self, situation: &Situation) -> Gains {
        self.matched
            .take_if(|(time, ..)| situation.time - *time >= PERIOD);
        let (_, yaw, translation) = *self.matched.get_or_insert_with(|| {
            let (yaw, translation) = match_slices(situation);
            (situation.time, yaw, translation)
        });
        steer_by(situation.bearing(yaw), &situation.settings.limits).with_translation(translation)
    }

    fn usual_reset(&self) -> ResetKind {
        ResetKind::Arc
    }

    fn restart(&mut self) {
        self.matched = None;
    }
}

/// The yaw in the room to steer to, and the translation gain.
fn match_slices(situation: &Situation) -> (f64, f64) {
    let off = |slice: &Slice| situation.bearing(slice.yaw).abs();
    let real = |yaw: f64| Some(situation.room.distance_along(situation.head.position, yaw));
    let shown = |yaw: f64| {
        situation
            .surroundings
            .distance_along(yaw + situation.placement.yaw)
    };
    // Open ground is larger than any slice of the room.
    let active = least_slice(shown, off).filter(|_| shown(situation.travel).is_some());
    let (area, length) = active.map_or((1e9, f64::INFINITY), |slice| (slice.area, slice.length));
    let unlikeness = |slice: &Slice| match off(slice) {
        off if off > FRAC_PI_2 => 1e12 * off,
        _ => (slice.area - area).abs(),
    };
    let yaw = least_slice(real, unlikeness).map_or(situation.travel, |slice| slice.yaw);
    (
        yaw,
        least_slice(real, off).map_or(1.0, |ahead| length / ahead.length),
    )
}

/// The slice of least cost in a view, which is given as the metres to a wall along each yaw.
fn least_slice(view: impl Fn(f64) -> Option<f64>, cost: impl Fn(&Slice) -> f64) -> Option<Slice> {
    let outline: [DVec2; RAYS] = std::array::from_fn(|ray| {
        let yaw = ray as f64 * TAU / RAYS as f64;
        direction_of(yaw) * view(yaw).unwrap_or(f64::NAN)
    });
    let point = |ray: usize| outline[ray % RAYS];
    let is_corner = |ray: &usize| {
        let [before, after] =
            [ray + RAYS - 1, *ray].map(|from| (point(from + 1) - point(from)).normalize());
        let is_straight = before.perp_dot(after).abs() < COLLINEAR && before.dot(after) > 0.0;
        !is_straight
    };
    let slice = |first: usize| {
        // A single gap between rays spans a corner or a shadow's edge, and no wall.
        let last = (first + 1..first + RAYS)
            .find(is_corner)
            .filter(|&last| last > first + 1)?;
        let (a, b) = (point(first), point(last));
        let foot = a.lerp(b, a.length() / (a.length() + b.length()));
        Some(Slice {
            yaw: wrap_angle(yaw_of(foot)),
            length: foot.length(),
            area: a.perp_dot(b).abs() / 2.0,
        })
    };
    let slices = (0..RAYS).filter(is_corner).filter_map(slice);
    slices.min_by(|a, b| cost(a).total_cmp(&cost(b)))
}
