//! Measures a level's floors and doors as they would be with one axis up.

use std::ops::RangeInclusive;

use glam::DVec3;

use super::Sampled;
use crate::geometry::{Geometry, Hit};
use crate::triangle::Triangle;

/// Metres: the height and width of a doorway, and the thickest wall that it leads through.
const DOOR_HEIGHTS: RangeInclusive<f64> = 1.9..=2.5;
const DOOR_WIDTHS: RangeInclusive<f64> = 0.6..=1.9;
pub(super) const THICKEST_WALL: f64 = 0.5;
/// The faces that are tried as lintels, and the places on each, at most.
const MOST_LINTELS: usize = 256;
const MOST_PLACES: f64 = 8.0;
/// The faces from which a share is estimated.
const PICKS: usize = 48;
/// The cosine of 2°, within which a face lies square to an axis.
pub(super) const SQUARE: f64 = 0.9994;

#[derive(Clone, Copy)]
pub(super) enum Up {
    Y,
    Z,
}

#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub level: &'a Sampled<'a>,
    pub up: Up,
}

impl Reading<'_> {
    pub fn up(self) -> DVec3 {
        match self.up {
            Up::Y => DVec3::Y,
            Up::Z => DVec3::Z,
        }
    }

    /// The sine of the angle by which a face looks up.
    pub fn tilt(self, face: Triangle) -> f64 {
        face.normal().normalize_or_zero().dot(self.up())
    }

    /// The first face in a direction, with its distance.
    pub fn first(self, from: DVec3, direction: DVec3) -> Option<(f64, Hit)> {
        let Sampled {
            geometry, probe, ..
        } = self.level;
        // The box round a slanted ray takes in much of the level, so it is kept short.
        let reach = self.level.size.length().min(Geometry::FAR);
        let hits = geometry.crossings(probe, from, from + direction * reach);
        hits.first().map(|hit| (hit.point.distance(from), *hit))
    }

    /// Faces of some kind, picked evenly by area.
    pub fn pick(self, is_wanted: impl Fn(Triangle) -> bool) -> Vec<Triangle> {
        let faces = || self.level.faces.iter().copied().filter(|&f| is_wanted(f));
        let spacing = faces().map(|face| face.normal().length()).sum::<f64>() / PICKS as f64;
        let (mut picked, mut passed) = (Vec::new(), 0.0);
        for face in faces() {
            passed += face.normal().length();
            while picked.len() < PICKS && (picked.len() as f64 + 0.5) * spacing < passed {
                picked.push(face);
            }
        }
        picked
    }

    /// Whether there is a doorway, if a unit is this many metres: a narrow face that looks down
    /// on a floor from a door's height, between two jambs, with a way through.
    pub fn has_door(self, metres: f64) -> bool {
        let is_lintel = |&face: &Triangle| {
            let is_long = face.longest_edge() * metres >= *DOOR_WIDTHS.start();
            is_long && self.tilt(face) < -SQUARE && width(face) * metres <= THICKEST_WALL
        };
        let lintels: Vec<_> = self
            .level
            .geometry
            .without_sky()
            .filter(is_lintel)
            .collect();
        let stride = lintels.len().div_ceil(MOST_LINTELS).max(1);
        lintels.iter().step_by(stride).any(|&Triangle([a, b, c])| {
            let mut edges = [[a, b], [b, c], [c, a]];
            edges.sort_by(|a, b| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1])));
            let [_, [start, end], [from, to]] = edges;
            // A lintel may reach well past its door, so its diagonal is tried at several places.
            let parts = (from.distance(to) * metres / DOOR_WIDTHS.start())
                .ceil()
                .min(MOST_PLACES);
            let mut places = (0..parts as usize).map(|n| from.lerp(to, (n as f64 + 0.5) / parts));
            places.any(|place| self.is_over_a_door(place, (end - start).normalize(), metres))
        })
    }

    /// Judges a place on a lintel that runs `along` a wall.
    fn is_over_a_door(self, place: DVec3, along: DVec3, metres: f64) -> bool {
        let (up, start) = (self.up(), place - self.up() * 0.01 / metres);
        let is_floor = |(height, floor): &(f64, Hit)| {
            DOOR_HEIGHTS.contains(&(height * metres))
                && width(floor.triangle) * metres > THICKEST_WALL
        };
        self.first(start, -up)
            .filter(is_floor)
            .is_some_and(|(height, _)| {
                let middle = start - up * height / 2.0;
                let free = |way| {
                    self.first(middle, way)
                        .map_or(f64::INFINITY, |h| h.0 * metres)
                };
                let through = up.cross(along);
                DOOR_WIDTHS.contains(&(free(along) + free(-along)))
                    && free(through).min(free(-through)) > THICKEST_WALL
            })
    }
}

/// A triangle's least height.
fn width(face: Triangle) -> f64 {
    2.0 * face.normal().length() / face.longest_edge()
}
