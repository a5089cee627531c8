//! Geometry on the plan. "Left" is the side of `perp()`, where a triangle lies of its edges.

use glam::{DVec2, DVec3, Vec3Swizzles};
use redirect_core::geometry::nearest_on_segment;
use robust::Coord;

fn coord(point: DVec2) -> Coord<f64> {
    let DVec2 { x, y } = point;
    Coord { x, y }
}

/// Twice the signed area, with an exact sign: positive where `c` is left of `a` to `b`.
#[inline]
pub(crate) fn orient(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    robust::orient2d(coord(a), coord(b), coord(c))
}

/// Whether a point is strictly inside the circle through a triangle's corners.
pub(crate) fn in_circle([a, b, c]: [DVec2; 3], point: DVec2) -> bool {
    robust::incircle(coord(a), coord(b), coord(c), coord(point)) > 0.0
}

/// The centre of the circle through a triangle's corners.
pub(crate) fn circumcentre([a, b, c]: [DVec2; 3]) -> DVec2 {
    let (u, v) = (b - a, c - a);
    a + (u * v.length_squared() - v * u.length_squared()).perp() / (2.0 * orient(a, b, c))
}

/// The edges of a triangle, in order.
#[inline]
pub(crate) fn sides<T: Copy>([a, b, c]: [T; 3]) -> [(T, T); 3] {
    [(a, b), (b, c), (c, a)]
}

/// The edges of a closed loop, in order.
pub(crate) fn loop_sides<T: Copy>(corners: &[T]) -> impl Iterator<Item = (T, T)> {
    let following = corners.iter().cycle().skip(1);
    corners.iter().copied().zip(following.copied())
}

/// Whether a point is inside a triangle or on its edge.
#[inline]
pub(crate) fn contains(corners: [DVec2; 3], point: DVec2) -> bool {
    let mut sides = sides(corners).into_iter();
    sides.all(|(a, b)| orient(a, b, point) >= 0.0)
}

/// Whether a segment passes through the inside of a triangle. Touching does not count.
pub(crate) fn cuts(corners: [DVec2; 3], from: DVec2, to: DVec2) -> bool {
    let beyond = |(a, b)| orient(a, b, from) <= 0.0 && orient(a, b, to) <= 0.0;
    if sides(corners).into_iter().any(beyond) {
        return false;
    }
    let turns = corners.map(|corner| orient(from, to, corner));
    turns.iter().any(|&turn| turn > 0.0) && turns.iter().any(|&turn| turn < 0.0)
}

/// The point of a triangle that is nearest to `point`.
pub(crate) fn nearest_on_triangle(point: DVec2, corners: [DVec2; 3]) -> DVec2 {
    if contains(corners, point) {
        return point;
    }
    let nearest = sides(corners).map(|(a, b)| nearest_on_segment(point, a, b));
    let nearer = |p: DVec2, q: DVec2| match p.distance_squared(point) <= q.distance_squared(point) {
        true => p,
        false => q,
    };
    nearer(nearer(nearest[0], nearest[1]), nearest[2])
}

/// Where two lines meet, each given by a point and a direction.
pub(crate) fn meeting(p: DVec2, u: DVec2, q: DVec2, v: DVec2) -> Option<DVec2> {
    Some(p + u * ((q - p).perp_dot(v) / u.perp_dot(v))).filter(|point| point.is_finite())
}

/// The signed area of a loop: positive where it is wound like a triangle.
pub(crate) fn loop_area(corners: &[DVec2]) -> f64 {
    let triangles = loop_sides(corners).map(|(a, b)| orient(corners[0], a, b));
    triangles.sum::<f64>() / 2.0
}

/// A triangle's corners on the plan.
#[inline]
pub(crate) fn flatten(corners: [DVec3; 3]) -> [DVec2; 3] {
    corners.map(|corner| corner.xz())
}

/// A point of the plan at a height.
#[inline]
pub(crate) fn lift(position: DVec2, height: f64) -> DVec3 {
    DVec3::new(position.x, height, position.y)
}

/// The mean of a triangle's corners.
pub(crate) fn centroid([a, b, c]: [DVec3; 3]) -> DVec3 {
    a + ((b - a) + (c - a)) / 3.0
}

/// A triangle's height over a point of the plan. It never leaves the range of the corners.
pub(crate) fn height_on([a, b, c]: [DVec3; 3], position: DVec2) -> f64 {
    let weight = |p: DVec3, q: DVec3| (q - p).xz().perp_dot(position - p.xz()).max(0.0);
    let (u, v, w) = (weight(b, c), weight(c, a), weight(a, b));
    a.y + (v * (b.y - a.y) + w * (c.y - a.y)) / (u + v + w).max(f64::MIN_POSITIVE)
}
