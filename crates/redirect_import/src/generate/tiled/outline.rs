//! Simplifies the outline of a part of a tile (Douglas and Peucker), in plan and in height.

use glam::{DVec2, DVec3, Vec3Swizzles};
use redirect_core::geometry::fraction_along;

use super::tin::{HEIGHT_TOLERANCE, without_noise};

/// How far, in the plan's unit, a simplified outline may add floor.
const OUTWARD: f64 = 1.0;

#[derive(Clone, Copy)]
pub(super) struct OutlinePoint {
    pub point: DVec3,
    /// How much floor may be cut away here, in the plan's unit.
    pub slack: f64,
}

/// A bit for each side of a rectangle that a point lies on: low x, low z, high x, high z.
pub(super) fn sides_at(point: DVec3, [low, high]: [DVec2; 2]) -> u32 {
    point.xz().cmpeq(low).bitmask() | point.xz().cmpeq(high).bitmask() << 2
}

/// The points to keep of a loop that has the floor on its `perp` side. Where it follows the
/// rectangle's border it stays there, to meet the next tile.
pub(super) fn simplified(ring: &[OutlinePoint], bounds: [DVec2; 2]) -> Vec<DVec3> {
    let count = ring.len();
    let sides = |index: usize| sides_at(ring[index % count].point, bounds);
    let along = |index: usize| sides(index) & sides(index + 1);
    let is_fixed = |&index: &usize| along(index + count - 1) != along(index);
    let mut kept: Vec<usize> = (0..count).filter(is_fixed).collect();
    if kept.is_empty() {
        let reach = |&index: &usize| without_noise(ring[index].point.xz().element_sum());
        kept.extend((0..count).min_by_key(reach));
        kept.extend((0..count).max_by_key(reach));
        kept.sort_unstable();
    }
    let ends = kept
        .iter()
        .skip(1)
        .copied()
        .chain(kept.first().map(|first| first + count));
    let mut chords: Vec<_> = kept.iter().copied().zip(ends).collect();
    while let Some((from, to)) = chords.pop() {
        let [a, b] = [from, to].map(|end| ring[end % count].point);
        let misses = (from + 1..to).map(|index| (miss(ring[index % count], a, b), index));
        if let Some((_, worst)) = misses.max().filter(|worst| worst.0 > without_noise(1.0)) {
            kept.push(worst % count);
            chords.extend([(from, worst), (worst, to)]);
        }
    }
    kept.sort_unstable();
    kept.dedup();
    kept.into_iter().map(|index| ring[index].point).collect()
}

/// How far a chord is from a point, where 1 is just allowed.
fn miss(OutlinePoint { point, slack }: OutlinePoint, a: DVec3, b: DVec3) -> i64 {
    let offset = point - a.lerp(b, fraction_along(point.xz(), a.xz(), b.xz()));
    let adds_floor = (b - a).xz().perp_dot(offset.xz()) > 0.0;
    let aside = offset.xz().length() / if adds_floor { OUTWARD } else { slack };
    without_noise(aside.max(offset.y.abs() / HEIGHT_TOLERANCE))
}
