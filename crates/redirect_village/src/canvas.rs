//! Flat-shaded faces, drawn in nested frames.

use std::f64::consts::TAU;

use glam::{DAffine3, DQuat, DVec3, dvec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use crate::palette::Colour;

/// A point as `[x, y, z]` in metres.
pub type Point = [f64; 3];

/// What a mesh is made of. Its colours are in its vertices, so a mesh is a single draw call.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Material {
    Matte,
    Water,
}

impl Material {
    pub const ALL: [Self; 2] = [Self::Matte, Self::Water];
}

/// A convex polygon, anticlockwise as seen from outside.
pub struct Face {
    pub corners: Vec<DVec3>,
    pub colour: Colour,
}

/// One mesh of the level, while it is drawn.
pub struct Canvas {
    pub name: &'static str,
    pub material: Material,
    /// Where it stands in the level, and how many degrees it is turned. Each place is a node.
    pub places: Vec<(Point, f64)>,
    pub faces: Vec<Face>,
    frame: DAffine3,
    random: Pcg32,
}

impl Canvas {
    pub fn new(name: &'static str, material: Material) -> Self {
        Self {
            name,
            material,
            places: vec![([0.0; 3], 0.0)],
            faces: Vec::new(),
            frame: DAffine3::IDENTITY,
            random: Pcg32::seed_from_u64(7),
        }
    }

    /// A seeded random number from `least` to `most`.
    pub fn between(&mut self, least: f64, most: f64) -> f64 {
        least + (most - least) * self.random.random::<f64>()
    }

    /// The colour, a little lighter or darker.
    pub fn vary(&mut self, colour: Colour) -> Colour {
        colour.shade(self.between(0.93, 1.06))
    }

    /// Draws in a frame at `origin` whose +Z is turned `degrees` toward +X.
    pub fn at(&mut self, origin: Point, degrees: f64, draw: impl FnOnce(&mut Self)) {
        let turn = DQuat::from_rotation_y(degrees.to_radians());
        self.within(
            DAffine3::from_rotation_translation(turn, origin.into()),
            draw,
        );
    }

    pub fn within(&mut self, frame: DAffine3, draw: impl FnOnce(&mut Self)) {
        let outer = self.frame;
        self.frame = outer * frame;
        draw(self);
        self.frame = outer;
    }

    /// Draws once as it is, and once turned half round.
    pub fn both_ways(&mut self, mut draw: impl FnMut(&mut Self)) {
        draw(self);
        self.at([0.0; 3], 180.0, draw);
    }

    pub fn face(&mut self, corners: &[Point], colour: Colour) {
        let place = |&corner: &Point| self.frame.transform_point3(corner.into());
        let mut corners: Vec<_> = corners.iter().map(place).collect();
        corners.dedup_by(|a, b| a.distance(*b) < 1e-6);
        self.faces.push(Face { corners, colour });
    }

    /// A face that is seen from both sides, such as cloth.
    pub fn sheet(&mut self, corners: &[Point], colour: Colour) {
        self.face(corners, colour);
        self.face(&corners.iter().copied().rev().collect::<Vec<_>>(), colour);
    }

    /// An upright rectangle that looks along +Z.
    pub fn panel(
        &mut self,
        [left, right]: [f64; 2],
        [low, high]: [f64; 2],
        z: f64,
        colour: Colour,
    ) {
        self.face(
            &[
                [left, low, z],
                [right, low, z],
                [right, high, z],
                [left, high, z],
            ],
            colour,
        );
    }

    /// A level rectangle that looks up.
    pub fn floor(
        &mut self,
        [left, right]: [f64; 2],
        y: f64,
        [back, front]: [f64; 2],
        colour: Colour,
    ) {
        self.face(
            &[
                [left, y, back],
                [left, y, front],
                [right, y, front],
                [right, y, back],
            ],
            colour,
        );
    }

    /// A level rectangle that looks down.
    pub fn ceiling(&mut self, [left, right]: [f64; 2], y: f64, z: [f64; 2], colour: Colour) {
        self.floor([right, left], y, z, colour);
    }

    /// The four walls of a box.
    pub fn walls(&mut self, x: [f64; 2], [low, high]: [f64; 2], z: [f64; 2], colour: Colour) {
        let ring = |y| {
            [
                [x[0], y, z[1]],
                [x[1], y, z[1]],
                [x[1], y, z[0]],
                [x[0], y, z[0]],
            ]
        };
        self.band(&ring(low), &ring(high), colour);
    }

    /// A box without a bottom.
    pub fn block(&mut self, x: [f64; 2], y: [f64; 2], z: [f64; 2], colour: Colour) {
        self.walls(x, y, z, colour);
        self.floor(x, y[1], z, colour);
    }

    /// The faces between two loops that run anticlockwise as seen from above.
    pub fn band(&mut self, lower: &[Point], upper: &[Point], colour: Colour) {
        for this in 0..lower.len() {
            let next = (this + 1) % lower.len();
            self.face(
                &[lower[this], lower[next], upper[next], upper[this]],
                colour,
            );
        }
    }

    /// A shape turned about the Y axis, from a profile of `(radius, y)` that starts at its foot.
    pub fn lathe(&mut self, sides: usize, profile: &[(f64, f64)], colour: Colour) {
        for pair in profile.windows(2) {
            let [lower, upper] = [pair[0], pair[1]].map(|(radius, y)| ring(sides, radius, y));
            if pair[0].1 == pair[1].1 && pair[1].0 == 0.0 {
                self.face(&lower, colour);
            } else if pair[0].1 == pair[1].1 && pair[0].0 == 0.0 {
                self.face(&upper.into_iter().rev().collect::<Vec<_>>(), colour);
            } else {
                self.band(&lower, &upper, colour);
            }
        }
    }

    /// A square bar with open ends.
    pub fn beam(&mut self, from: Point, to: Point, thickness: f64, colour: Colour) {
        let along = (DVec3::from(to) - DVec3::from(from)).normalize();
        let side = along.cross(DVec3::Y).normalize_or(DVec3::X) * thickness / 2.0;
        let up = along.cross(side);
        let section = |end: Point| {
            [side + up, up - side, -side - up, side - up]
                .map(|offset| (DVec3::from(end) + offset).into())
        };
        self.band(&section(from), &section(to), colour);
    }

    /// A flat strip between two points `[x, y]` of a wall that looks along +Z.
    pub fn stroke(&mut self, from: [f64; 2], to: [f64; 2], width: f64, z: f64, colour: Colour) {
        let (from, to) = (dvec3(from[0], from[1], z), dvec3(to[0], to[1], z));
        let left = DVec3::Z.cross(to - from).normalize() * width / 2.0;
        self.face(
            &[from - left, to - left, to + left, from + left].map(Into::into),
            colour,
        );
    }
}

/// A level loop that runs anticlockwise as seen from above, with a side that looks along +Z.
pub fn ring(sides: usize, radius: f64, y: f64) -> Vec<Point> {
    let corner = |n: usize| {
        let (sin, cos) = (TAU * (n as f64 + 0.5) / sides as f64).sin_cos();
        [radius * sin, y, radius * cos]
    };
    (0..sides).map(corner).collect()
}

/// From `-size / 2` to `size / 2`.
pub fn centred(size: f64) -> [f64; 2] {
    [-size / 2.0, size / 2.0]
}

/// A range cut into `count` equal parts.
pub fn divide([from, to]: [f64; 2], count: usize) -> impl Iterator<Item = [f64; 2]> {
    let at = move |n: usize| from + (to - from) * n as f64 / count as f64;
    (0..count).map(move |n| [at(n), at(n + 1)])
}
