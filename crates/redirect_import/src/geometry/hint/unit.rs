//! The unit that a level is likely measured in.

use super::reading::{Reading, THICKEST_WALL};
use crate::triangle::{Triangle, quantile};

/// Metres. No wall of a room is lower, so lower walls rule a unit out.
const LOWEST_WALL: f64 = 1.9;
/// Metres. No level is narrower.
const NARROWEST_LEVEL: f64 = 2.5;
/// Units. If most edges are shorter, the level has things of the size that they have in metres.
const SHORTEST_TYPICAL_EDGE: f64 = 8.0;
/// Fewer tall faces may be a boundary round a level in metres, which four boxes make.
const FEWEST_WALL_FACES: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unit {
    Metre,
    Inch,
    Centimetre,
    Millimetre,
}

impl Unit {
    pub fn metres(self) -> f64 {
        match self {
            Self::Metre => 1.0,
            Self::Inch => 0.0254,
            Self::Centimetre => 0.01,
            Self::Millimetre => 0.001,
        }
    }
}

/// The unit in which a door has a door's size. Failing that, the least in which the walls are as
/// high as a room's. Bare ground has no size to tell by.
pub(super) fn of(reading: Reading) -> Unit {
    let level = reading.level;
    let mut units = vec![Unit::Millimetre, Unit::Centimetre, Unit::Inch];
    units.retain(|unit| level.size.max_element() * unit.metres() >= NARROWEST_LEVEL);
    if !units.is_empty() {
        let height = wall_height(reading);
        units.retain(|unit| height * unit.metres() >= LOWEST_WALL);
    }
    let Some(&least) = units.first() else {
        return Unit::Metre;
    };
    if let Some(&unit) = units.iter().find(|unit| reading.has_door(unit.metres()))
        && !reading.has_door(Unit::Metre.metres())
    {
        return unit;
    }
    let edge = quantile(level.faces.iter().map(|t| (t.longest_edge(), 1.0)), 0.5);
    let is_tall = |face: &&Triangle| {
        let (low, high) = face.bounds();
        is_wall(reading, **face) && (high - low).dot(reading.up()) * least.metres() >= LOWEST_WALL
    };
    let is_coarse = edge >= SHORTEST_TYPICAL_EDGE;
    let is_built_up = || level.faces.iter().filter(is_tall).count() >= FEWEST_WALL_FACES;
    // Towers in metres are as tall as walls in inches.
    let is_likely = is_coarse && least != Unit::Inch
        || (is_coarse || is_built_up()) && has_thin_walls(reading, least);
    if is_likely { least } else { Unit::Metre }
}

fn is_wall(reading: Reading, face: Triangle) -> bool {
    reading.tilt(face).abs() < Triangle::UPRIGHT
}

/// How far a typical wall rises above the floor; 0 if there is none.
fn wall_height(reading: Reading) -> f64 {
    let (up, faces) = (reading.up(), reading.level.faces.iter());
    let (walls, floors): (Vec<_>, Vec<_>) = faces.partition(|&&face| is_wall(reading, face));
    if walls.is_empty() {
        return 0.0;
    }
    let floor = |face: &Triangle| (face.centre().dot(up), face.normal().dot(up).abs());
    let top = |face: &Triangle| (face.bounds().1.dot(up), face.normal().length());
    quantile(walls.into_iter().map(top), 0.5) - quantile(floors.into_iter().map(floor), 0.25)
}

/// Whether most walls are those of rooms: thin slabs, or single faces under a ceiling.
fn has_thin_walls(reading: Reading, unit: Unit) -> bool {
    let walls = reading.pick(|face| is_wall(reading, face));
    let is_thin = |wall: &&Triangle| {
        let (centre, normal) = (wall.centre(), wall.normal().normalize());
        let hair = normal * 0.001 / unit.metres();
        match reading.first(centre - hair, -normal) {
            Some((thickness, far_side)) if far_side.is_back => {
                let is_slab = wall.normal().length() >= thickness * wall.longest_edge() * 1.5;
                is_slab && thickness * unit.metres() <= THICKEST_WALL
            }
            _ => reading.first(centre + hair, reading.up()).is_some(),
        }
    };
    2 * walls.iter().filter(is_thin).count() > walls.len()
}
