//! Cuts floors into a chequerboard of narrow patches.
//!
//! oxidized_navigation 0.12 paves over a pillar that one of its regions encloses. A region never
//! spans two areas, so with patches that are narrower than any hole none can enclose one. It has no
//! detail mesh either, and small patches keep its triangles close to the ground.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::grid::Grid;

/// Cells across a patch. A hole is a cell and two radii wide at least, so this cannot ring one.
fn width(grid: &Grid) -> u16 {
    2 * grid.radius().max(1) + 2
}

/// Cells along a tile that holds whole patches: the generator would lose slivers of them.
pub(super) fn tile_width(grid: &Grid) -> u16 {
    8 * width(grid)
}

/// The parts of a floor triangle that lie in the patches that touch a rectangle of the plan, each
/// with its patch's colour, 0 or 1.
pub(super) fn cut(
    triangle: [Vec3; 3],
    (low, high): (Vec2, Vec2),
    grid: &Grid,
) -> Vec<(usize, [Vec3; 3])> {
    let cell = grid.cell as f32;
    let size = Vec2::new(1.0, 4.0) * f32::from(width(grid)) * cell;
    let patch_at = |point: Vec2| (point / size).floor().as_ivec2();
    // A patch stops just short of its edge, so that no cell belongs to two.
    let inset = cell / 500.0;
    let range = |patch: i32, size: f32| {
        [
            patch as f32 * size + inset,
            (patch + 1) as f32 * size - inset,
        ]
    };
    let [a, b, c] = triangle;
    let first = patch_at(a.min(b).min(c).xz().max(low));
    let last = patch_at(a.max(b).max(c).xz().min(high));
    let mut parts = Vec::new();
    for x in first.x..=last.x {
        let strip = between(&triangle, 0, range(x, size.x));
        for z in first.y..=last.y {
            let patch = between(&strip, 2, range(z, size.y));
            let colour = (x + z).rem_euclid(2) as usize;
            parts.extend((2..patch.len()).map(|n| (colour, [patch[0], patch[n - 1], patch[n]])));
        }
    }
    parts
}

/// The part of a convex polygon between two coordinates on an axis.
fn between(polygon: &[Vec3], axis: usize, [low, high]: [f32; 2]) -> Vec<Vec3> {
    let above = clip(polygon, |corner| corner[axis] - low);
    clip(&above, |corner| high - corner[axis])
}

/// The part of a convex polygon where `depth` is not negative.
fn clip(polygon: &[Vec3], depth: impl Fn(Vec3) -> f32) -> Vec<Vec3> {
    let mut kept = Vec::new();
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (start, end) = (depth(from), depth(to));
        if start >= 0.0 {
            kept.push(from);
        }
        if start * end < 0.0 {
            kept.push(from + (to - from) * (start / (start - end)));
        }
    }
    kept
}
