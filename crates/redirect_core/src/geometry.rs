//! Segments and polylines. Lengths are metres on the plan, whatever a point's height.

use glam::{DVec2, DVec3, Vec3Swizzles};

/// How far from `a` to `b` the segment's point nearest to `point` lies, from 0 to 1.
#[inline]
pub fn fraction_along(point: DVec2, a: DVec2, b: DVec2) -> f64 {
    fraction((point - a).dot(b - a), a.distance_squared(b))
}

/// [`fraction_along`] in space, where heights count.
#[inline]
pub fn fraction_along_3d(point: DVec3, a: DVec3, b: DVec3) -> f64 {
    fraction((point - a).dot(b - a), a.distance_squared(b))
}

#[inline]
fn fraction(dot: f64, length_squared: f64) -> f64 {
    (dot / length_squared.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

/// The point of a segment that is nearest to `point`.
#[inline]
pub fn nearest_on_segment(point: DVec2, a: DVec2, b: DVec2) -> DVec2 {
    a + (b - a) * fraction_along(point, a, b)
}

/// The distance from a point to a segment.
#[inline]
pub fn distance_to_segment(point: DVec2, a: DVec2, b: DVec2) -> f64 {
    point.distance(nearest_on_segment(point, a, b))
}

/// The point so many metres along the polyline from `start` through `points`, or its nearer end.
///
/// ```
/// # use redirect_core::{DVec2, geometry::point_along};
/// assert_eq!(point_along(DVec2::ZERO, [DVec2::X, DVec2::ONE], 1.5), DVec2::new(1.0, 0.5));
/// ```
#[inline]
pub fn point_along(start: DVec2, points: impl IntoIterator<Item = DVec2>, metres: f64) -> DVec2 {
    let (mut at, mut metres) = (start, metres.max(0.0));
    for next in points {
        let length = at.distance(next);
        if length > metres {
            return at.lerp(next, metres / length);
        }
        (at, metres) = (next, metres - length);
    }
    at
}

/// A polyline with heights that is measured once, for when [`point_along`] would be asked often.
#[derive(Clone, Debug, Default)]
pub struct Polyline {
    /// No two neighbours share a place on the plan.
    points: Vec<DVec3>,
    distances: Vec<f64>,
}

impl Polyline {
    /// Measures the points, leaving out each that is at the place of the one before.
    pub fn new(points: impl IntoIterator<Item = DVec3>) -> Self {
        let mut line = Self::default();
        for point in points {
            let last = line.points.last();
            let gap = last.map(|last| last.xz().distance(point.xz()));
            if gap.is_none_or(|gap| gap > 1e-9) {
                line.distances.push(line.length() + gap.unwrap_or(0.0));
                line.points.push(point);
            }
        }
        line
    }

    /// Metres from the start to the end.
    pub fn length(&self) -> f64 {
        self.distances.last().copied().unwrap_or(0.0)
    }

    /// Metres from the start to each point.
    pub fn distances(&self) -> &[f64] {
        &self.distances
    }

    /// The point so many metres along, or the nearer end. It is the origin if there are no points.
    pub fn at(&self, metres: f64) -> DVec3 {
        let next = self.distances.partition_point(|&done| done <= metres);
        if next == 0 || next == self.points.len() {
            let end = self.points.get(next.saturating_sub(1));
            return end.copied().unwrap_or_default();
        }
        let (from, to) = (self.distances[next - 1], self.distances[next]);
        self.points[next - 1].lerp(self.points[next], (metres - from) / (to - from))
    }

    /// The unit direction of the chord from `reach` metres before a point to as many after it.
    pub fn direction(&self, metres: f64, reach: f64) -> DVec2 {
        let metres = metres.max(0.0).min(self.length());
        let chord = self.at(metres + reach) - self.at(metres - reach);
        chord.xz().normalize_or(DVec2::NEG_Y)
    }
}
