//! Whether a level has Z up.

use std::ops::RangeInclusive;

use glam::DVec3;

use super::Sampled;
use super::reading::{Reading, SQUARE, Up};
use crate::triangle::{Triangle, bounds};

/// Metres from the floor to the ceiling of an ordinary storey.
const STOREYS: RangeInclusive<f64> = 2.1..=4.5;
/// The sine of 2°, within which a face lies along an axis.
const PARALLEL: f64 = 0.035;

/// Judges by the ways in which the faces look.
pub(super) fn is_on_its_side(level: &Sampled) -> bool {
    let size = level.size;
    let facing: DVec3 = level.faces.iter().map(|face| face.normal().abs()).sum();
    // The walls of a shaft or a tower face along X as much as along Z.
    let faces_along_z = facing.z > 4.0 * facing.y && facing.z > 2.0 * facing.x;
    // A corridor along X is narrow in Z too, but no taller than a storey.
    let is_low_in_z =
        size.z < 0.6 * size.x.min(size.y) && facing.z > facing.y && size.y > *STOREYS.end();
    faces_along_z || is_low_in_z || is_plumb_along_z(level) || is_roofed_along_z(level)
}

/// However a building is turned on its site, its floors are level and its walls plumb. On its side
/// it has next to nothing level, and its walls lean.
fn is_plumb_along_z(level: &Sampled) -> bool {
    let all: f64 = level.faces.iter().map(|face| face.normal().length()).sum();
    let [(level_y, plumb_y), (level_z, plumb_z)] = [Up::Y, Up::Z].map(|up| {
        let share = |is_wanted: fn(f64) -> bool| {
            let tilt = |&face: &Triangle| Reading { level, up }.tilt(face).abs();
            let faces = level.faces.iter().filter(|face| is_wanted(tilt(face)));
            faces.map(|face| face.normal().length()).sum::<f64>() / all
        };
        (share(|tilt| tilt > SQUARE), share(|tilt| tilt < PARALLEL))
    });
    let (true_y, true_z) = (level_y + plumb_y, level_z + plumb_z);
    level_z > 0.1 && level_y < 0.1 * level_z && true_z > 0.6 && true_z > true_y + 0.15
}

/// A house has a flat base and a pitched roof. On its side, it has a wall at the top and the bottom.
fn is_roofed_along_z(level: &Sampled) -> bool {
    let Some((low, high)) = bounds(level.faces.iter().copied()) else {
        return false;
    };
    // The flat area in the lowest and in the highest quarter, and the area that slopes upward.
    let [[base_y, top_y, _], [base_z, top_z, pitched_z]] = [Up::Y, Up::Z].map(|up| {
        let (reading, mut areas) = (Reading { level, up }, [0.0; 3]);
        for &face in &level.faces {
            let height = (face.centre() - low).dot(reading.up()) / (high - low).dot(reading.up());
            let part = match reading.tilt(face) {
                tilt if tilt.abs() > SQUARE && height < 0.25 => 0,
                tilt if tilt.abs() > SQUARE && height > 0.75 => 1,
                tilt if (Triangle::UPRIGHT..SQUARE).contains(&tilt) => 2,
                _ => continue,
            };
            areas[part] += face.normal().length();
        }
        areas
    });
    base_z > base_y
        && top_y > base_y / 2.0
        && top_z < 0.1 * base_z
        && pitched_z > base_z / 2.0
        && base_y > 0.1 * base_z
}

/// The shares of a reading's floors that lie under a storey's ceiling, and under the open sky, and
/// under the open sky with walls all round.
struct Headroom {
    storey: f64,
    open: f64,
    yard: f64,
}

/// Judges by the rooms and doors, as a building that is square to the axes looks plumb either way.
/// A unit is `metres` long.
pub(super) fn has_rooms_along_z(level: &Sampled, metres: f64) -> bool {
    let [y_up, z_up] = [Up::Y, Up::Z].map(|up| Reading { level, up });
    let area = |reading: Reading| -> f64 {
        let faces = level.faces.iter().filter(|&&f| reading.tilt(f) > SQUARE);
        faces.map(|face| face.normal().length()).sum()
    };
    if area(z_up) <= 0.6 * area(y_up) {
        return false;
    }
    let (y, z) = (headroom(y_up, metres), headroom(z_up, metres));
    if z.storey + z.yard < 0.6 || y.open > 0.1 {
        return false;
    }
    let is_unroofed = z.yard > 0.6 && y.storey < 0.3;
    (is_unroofed || z_up.has_door(metres)) && !y_up.has_door(metres)
}

fn headroom(reading: Reading, metres: f64) -> Headroom {
    let up = reading.up();
    let faces = reading.level.faces.iter();
    let top = faces.fold(f64::MIN, |top, face| top.max(face.bounds().1.dot(up)));
    let (mut storey, mut open, mut yard, mut count) = (0.0, 0.0, 0.0, 0.0_f64);
    for floor in reading.pick(|face| reading.tilt(face) > SQUARE) {
        let place = floor.centre() + up * 0.01 / metres;
        let below_top = (top - place.dot(up)) * metres;
        match reading.first(place, up) {
            Some((_, ceiling)) if ceiling.is_back && is_buried(reading, place) => continue,
            Some((clear, _)) => storey += f64::from(STOREYS.contains(&(clear * metres))),
            // A roof, or the top of a wall.
            None if below_top < *STOREYS.start() => continue,
            None => {
                let (eye, across) = (place + up / metres, up.cross(DVec3::X));
                let mut sides = [DVec3::X, DVec3::NEG_X, across, -across].into_iter();
                open += 1.0;
                yard += f64::from(sides.all(|side| reading.first(eye, side).is_some()));
            }
        }
        count += 1.0;
    }
    Headroom {
        storey: storey / count.max(1.0),
        open: open / count.max(1.0),
        yard: yard / count.max(1.0),
    }
}

/// Whether a place lies within a solid, as the top of a wall under a slab does.
fn is_buried(reading: Reading, place: DVec3) -> bool {
    (reading.first(place, DVec3::X)).is_some_and(|(_, wall)| wall.is_back)
}
