//! Tells what is only there to be looked at: skies, and low foliage.

use disjoint::DisjointSet;
use glam::{DVec3, Vec3Swizzles};
use rustc_hash::FxHashMap;

use crate::triangle::{Triangle, bounds, key_of};

/// Metres. Cards are foliage if they are no taller and no longer than one of these pairs. What is
/// both tall and long is a fence or a hedge.
const FOLIAGE_SIZES: [(f64, f64); 3] = [(0.55, f64::INFINITY), (0.85, 2.5), (1.25, 1.25)];
/// Metres: the least height of a sky, and the least length of its triangles.
const LOWEST_SKY: f64 = 10.0;
const SMALLEST_SKY_TRIANGLE: f64 = 1.0;
/// Metres by which a face of a sky must be clear of the level, above or below, to be no floor.
const CLEAR_OF_THE_LEVEL: f64 = 2.0;

/// Sorts some of the triangles into the shapes that they make by sharing corners.
fn shapes(all: &[Triangle], chosen: Vec<usize>) -> Vec<Vec<usize>> {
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

/// Those of the cut-out triangles that a person walks through.
pub(super) fn foliage(all: &[Triangle], cut_out: Vec<usize>, slope: f64) -> Vec<usize> {
    let is_foliage = |shape: &Vec<usize>| {
        let triangles = || shape.iter().map(|&index| all[index]);
        let (low, high) = bounds(triangles()).unwrap_or_default();
        let (height, length) = (high.y - low.y, (high - low).xz().max_element());
        let area_within = |slope: f64| -> f64 {
            let within = triangles().filter(|t| t.is_floor(slope) || t.flipped().is_floor(slope));
            within.map(|triangle| triangle.normal().length()).sum()
        };
        // A crate or a grating may share the grass's material, but has a top to stand on.
        let area: f64 = triangles().map(|t| t.normal().length()).sum();
        let has_top = area_within(0.05) > 0.05 * area || area_within(slope) > 0.9 * area;
        !has_top && (FOLIAGE_SIZES.iter()).any(|most| height <= most.0 && length <= most.1)
    };
    let shapes = shapes(all, cut_out).into_iter();
    shapes.filter(is_foliage).flatten().collect()
}

/// The triangles of every dome, sphere or box that holds most of the level, and whose own floor
/// nothing stands on.
pub(super) fn skies(all: &[Triangle], slope: f64) -> Vec<usize> {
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
    if !has_lid {
        return false;
    }
    let holds = |point: DVec3| {
        let is_behind = |face: &Triangle| side(face, point) * side(face, centre) < -1e-9;
        !shell.iter().any(is_behind)
    };
    let samples = level.clone().step_by(level.clone().count() / SAMPLES + 1);
    let held = samples.clone().filter(|t| holds(t.centre())).count();
    // A solid faces outward, and holds no more than the ground that runs on under it.
    let faces_outward = shell.iter().map(|face| side(face, centre)).sum::<f64>() < 0.0;
    if 5 * held < 3 * samples.count() || held < if faces_outward { 8 } else { 1 } {
        return false;
    }
    let is_between = |t: &Triangle| (low.y - CLEAR_OF_THE_LEVEL..=high.y).contains(&t.centre().y);
    let bottom = bounds(level.filter(is_between)).map_or(high.y, |(bottom, _)| bottom.y);
    let floors = shell.iter().filter(|face| face.is_floor(slope));
    let stood_on = |face: &&Triangle| {
        face.centre().y < centre.y && face.bounds().1.y > bottom - CLEAR_OF_THE_LEVEL
    };
    floors.filter(stood_on).count() == 0
}
