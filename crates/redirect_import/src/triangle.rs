//! Triangles in metres with Y up, and what is left of one within a rectangle.

use disjoint::DisjointSet;
use glam::{DVec2, DVec3, Vec3Swizzles};
use redirect_core::geometry::fraction_along;
use rustc_hash::FxHashMap;

/// Anticlockwise as seen from outside.
#[derive(Clone, Copy)]
pub(crate) struct Triangle(pub [DVec3; 3]);

impl Triangle {
    /// The sine of some 10°, by which a wall may lean.
    pub const UPRIGHT: f64 = 0.17;

    /// Points outward, and is as long as the triangle's area.
    pub fn normal(self) -> DVec3 {
        let [a, b, c] = self.0;
        (b - a).cross(c - a) / 2.0
    }

    /// Whether it faces up, and is less steep than `slope` radians.
    pub fn is_floor(self, slope: f64) -> bool {
        let normal = self.normal();
        normal.y > 0.0 && normal.y > slope.cos() * normal.length()
    }

    /// Whether it stands as a wall does.
    pub fn is_upright(self) -> bool {
        let normal = self.normal();
        normal.y.abs() < Self::UPRIGHT * normal.length()
    }

    pub fn bounds(self) -> (DVec3, DVec3) {
        let [a, b, c] = self.0;
        (a.min(b).min(c), a.max(b).max(c))
    }

    pub fn centre(self) -> DVec3 {
        let [a, b, c] = self.0;
        a + ((b - a) + (c - a)) / 3.0
    }

    pub fn longest_edge(self) -> f64 {
        let [a, b, c] = self.0;
        a.distance(b).max(b.distance(c)).max(c.distance(a))
    }

    pub fn flipped(self) -> Self {
        let [a, b, c] = self.0;
        Self([a, c, b])
    }

    /// Its height above a point of the plan, if it covers that.
    pub fn height_at(self, point: DVec2) -> Option<f64> {
        let [a, b, c] = self.0;
        let (first, second, offset) = (b - a, c - a, point - a.xz());
        let span = first.xz().perp_dot(second.xz());
        let (u, v) = (
            offset.perp_dot(second.xz()) / span,
            first.xz().perp_dot(offset) / span,
        );
        (u > -1e-9 && v > -1e-9 && 1.0 - u - v > -1e-9).then_some(a.y + u * first.y + v * second.y)
    }

    /// Its point that is nearest on the plan.
    pub fn nearest(self, point: DVec2) -> DVec3 {
        if let Some(y) = self.height_at(point) {
            return DVec3::new(point.x, y, point.y);
        }
        let [a, b, c] = self.0;
        let on_edge = |(p, q): (DVec3, DVec3)| p.lerp(q, fraction_along(point, p.xz(), q.xz()));
        let nearer = |p: DVec3, q: DVec3| match p.xz().distance(point) <= q.xz().distance(point) {
            true => p,
            false => q,
        };
        nearer(nearer(on_edge((a, b)), on_edge((b, c))), on_edge((c, a)))
    }

    /// How many times its direction a ray has to go to meet either side (Möller and Trumbore).
    pub fn hit(self, origin: DVec3, direction: DVec3) -> Option<f64> {
        let [a, b, c] = self.0;
        let (across, up) = (direction.cross(c - a), (origin - a).cross(b - a));
        let scale = (b - a).dot(across);
        let [u, v, along] =
            [(origin - a).dot(across), direction.dot(up), (c - a).dot(up)].map(|x| x / scale);
        (u > -1e-9 && v > -1e-9 && u + v < 1.0 + 1e-9 && along >= 0.0).then_some(along)
    }
}

/// The corners of the box round some triangles; `None` if there are none.
pub(crate) fn bounds(triangles: impl Iterator<Item = Triangle>) -> Option<(DVec3, DVec3)> {
    triangles
        .map(Triangle::bounds)
        .reduce(|all, one| (all.0.min(one.0), all.1.max(one.1)))
}

/// Sorts some of the triangles into the shapes that they make by sharing corners.
pub(crate) fn shapes(all: &[Triangle], chosen: Vec<usize>) -> Vec<Vec<usize>> {
    let (mut sets, mut first_at) = (DisjointSet::with_len(chosen.len()), FxHashMap::default());
    for (place, &index) in chosen.iter().enumerate() {
        for corner in all[index].0 {
            sets.join(place, *first_at.entry(key_of(corner)).or_insert(place));
        }
    }
    let mut shapes = sets.sets();
    (shapes.iter_mut().flatten()).for_each(|place| *place = chosen[*place]);
    shapes
}

/// Equal for equal points, to hash them by.
pub(crate) fn key_of(point: DVec3) -> [u64; 3] {
    // Adding zero turns −0 into 0.
    (point + 0.0).to_array().map(f64::to_bits)
}

/// A convex part of a triangle (Sutherland and Hodgman). Two triangles that share an edge get
/// exactly the same corners on it.
#[derive(Clone, Copy)]
pub(crate) struct Clipped {
    /// Each side of a rectangle adds a corner at most, but for rounding.
    corners: [DVec3; 8],
    count: usize,
}

impl From<Triangle> for Clipped {
    fn from(triangle: Triangle) -> Self {
        let mut corners = [DVec3::ZERO; 8];
        corners[..3].copy_from_slice(&triangle.0);
        Self { corners, count: 3 }
    }
}

impl Clipped {
    pub fn corners(&self) -> &[DVec3] {
        &self.corners[..self.count]
    }

    pub fn edges(&self) -> impl Iterator<Item = (DVec3, DVec3)> {
        let next = |n: usize| if n + 1 == self.count { 0 } else { n + 1 };
        (0..self.count).map(move |n| (self.corners[n], self.corners[next(n)]))
    }

    /// Its least and its greatest coordinate on an axis.
    #[inline]
    pub fn range(&self, axis: usize) -> [f64; 2] {
        let widen = |[low, high]: [f64; 2], at: &DVec3| [low.min(at[axis]), high.max(at[axis])];
        (self.corners().iter()).fold([f64::INFINITY, f64::NEG_INFINITY], widen)
    }

    /// Square metres on the plan, negative if it faces down.
    pub fn plan_area(&self) -> f64 {
        let fan = |(a, b)| Triangle([self.corners[0], a, b]).normal().y;
        self.edges().map(fan).sum()
    }

    /// The part over a rectangle of the plan.
    pub fn within(&self, [low, high]: [DVec2; 2]) -> Option<Self> {
        (self.between(0, [low.x, high.x])?).between(2, [low.y, high.y])
    }

    /// The part between two coordinates on an axis.
    #[inline]
    pub fn between(&self, axis: usize, [low, high]: [f64; 2]) -> Option<Self> {
        let mut part = Self { count: 0, ..*self };
        let mut push = |corner: DVec3| {
            if let Some(slot) = part.corners.get_mut(part.count) {
                (*slot, part.count) = (corner, part.count + 1);
            }
        };
        for (a, b) in self.edges() {
            if (low..=high).contains(&a[axis]) {
                push(a);
            }
            let (from, to, lines) = match a[axis] < b[axis] {
                true => (a, b, [low, high]),
                false => (b, a, [high, low]),
            };
            for line in lines {
                if from[axis] < line && line < to[axis] {
                    let mut cut = from + (to - from) * ((line - from[axis]) / (to - from)[axis]);
                    cut[axis] = line;
                    push(cut);
                }
            }
        }
        (part.count >= 3).then_some(part)
    }
}

/// The value below which a share of the weight lies; 0 if there are no values.
pub(crate) fn quantile(weighted: impl Iterator<Item = (f64, f64)>, share: f64) -> f64 {
    let mut weighted: Vec<_> = weighted.collect();
    let weight = |values: &[(f64, f64)]| values.iter().map(|value| value.1).sum::<f64>();
    let (mut left, mut rest) = (share * weight(&weighted), &mut weighted[..]);
    // Halving what is left is quicker than sorting it all.
    while rest.len() > 1 {
        let middle = rest.len() / 2;
        rest.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0));
        let (lower, upper) = rest.split_at_mut(middle);
        let below = weight(lower);
        (left, rest) = match left <= below {
            true => (left, lower),
            false => (left - below, upper),
        };
    }
    rest.first().map_or(0.0, |found| found.0)
}
