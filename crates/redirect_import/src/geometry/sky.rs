//! Tells a sky from the level.

use glam::{DVec3, Vec3Swizzles};

use crate::triangle::{Triangle, bounds, shapes};

/// Metres: the least height of a sky, and the least length of its triangles.
const LOWEST_SKY: f64 = 6.0;
const SMALLEST_SKY_TRIANGLE: f64 = 0.2;
/// Metres. A taller box that faces outward is no room.
pub(super) const TALLEST_ROOM: f64 = 15.0;
/// Metres by which a face of a sky must be clear of the level, above or below, to be no floor.
const CLEAR_OF_THE_LEVEL: f64 = 0.35;
/// Square metres of floor that make a level. A hall round less, such as a lamp, is no sky.
const LEAST_FLOOR: f64 = 8.0;

/// The triangles of every dome, sphere or box that holds most of the level, and whose own floor
/// nothing stands on.
pub(super) fn find(all: &[Triangle], slope: f64) -> Vec<usize> {
    if bounds(all.iter().copied()).is_none_or(|(low, high)| high.y - low.y < LOWEST_SKY) {
        return Vec::new();
    }
    let is_large = |&index: &usize| all[index].longest_edge() >= SMALLEST_SKY_TRIANGLE;
    let mut shapes = shapes(all, (0..all.len()).filter(is_large).collect());
    let size = |shape: &[usize]| {
        bounds(shape.iter().map(|&index| all[index])).map_or(DVec3::ZERO, |(low, high)| high - low)
    };
    shapes.retain(|shape| {
        let size = size(shape);
        size.y >= LOWEST_SKY.max(0.1 * size.max_element()) && size.min_element() >= LOWEST_SKY
    });
    shapes.sort_by_cached_key(|shape| -size(shape).length() as i64);
    // Clouds and stars are domes within the sky's, and are no part of the level either.
    shapes.truncate(4);
    let mut is_level = vec![true; all.len()];
    shapes.iter().flatten().for_each(|&n| is_level[n] = false);
    let mut skies = Vec::new();
    while let Some(shape) = shapes.pop() {
        let level = (0..all.len()).filter(|&n| is_level[n]).map(|n| all[n]);
        let shell: Vec<_> = shape.iter().map(|&index| all[index]).collect();
        if is_sky(&shell, level, slope) {
            skies.extend(shape);
        } else {
            shape.into_iter().for_each(|index| is_level[index] = true);
        }
    }
    skies
}

fn is_sky(shell: &[Triangle], level: impl Iterator<Item = Triangle> + Clone, slope: f64) -> bool {
    const SAMPLES: usize = 200;
    let (low, high) = bounds(shell.iter().copied()).unwrap_or_default();
    let centre = low.midpoint(high);
    let side = |face: &Triangle, point: DVec3| face.normal().dot(point - face.0[0]);
    let has_lid = (shell.iter()).any(|face| face.height_at(centre.xz()) > Some(centre.y));
    let is_level = |face: &Triangle| face.is_floor(slope) || face.flipped().is_floor(slope);
    let floor: f64 = level
        .clone()
        .filter(is_level)
        .map(|face| face.normal().y.abs())
        .sum();
    if !has_lid || floor < LEAST_FLOOR {
        return false;
    }
    let holds = |point: DVec3| {
        let is_behind = |face: &Triangle| side(face, point) * side(face, centre) < -1e-9;
        !shell.iter().any(is_behind)
    };
    let samples = level.clone().step_by(level.clone().count() / SAMPLES + 1);
    let held = samples.clone().filter(|t| holds(t.centre())).count();
    // A solid faces outward, and the ground runs on beyond it.
    let faces_outward = shell.iter().map(|face| side(face, centre)).sum::<f64>() < 0.0;
    let (fewest, percent) = if faces_outward { (8, 95) } else { (1, 60) };
    if held < fewest || 100 * held < percent * samples.count() {
        return false;
    }
    let is_between = |t: &Triangle| (low.y - CLEAR_OF_THE_LEVEL..=high.y).contains(&t.centre().y);
    let bottom = bounds(level.filter(is_between)).map_or(high.y, |(bottom, _)| bottom.y);
    // A room that was modelled as a cube faces outward, and holds little but furniture.
    let base: f64 = shell.iter().map(|face| face.normal().y.abs() / 2.0).sum();
    let is_room = high.y - low.y <= TALLEST_ROOM && floor <= base / 2.0;
    let floors = (shell.iter()).filter(|face| face.is_floor(slope) || is_room && is_level(face));
    let stood_on = |face: &&Triangle| {
        face.centre().y < centre.y && face.bounds().1.y > bottom - CLEAR_OF_THE_LEVEL
    };
    floors.filter(stood_on).count() == 0
}
