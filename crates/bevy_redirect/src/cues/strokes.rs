//! Lines and fills as triangles.

use std::f32::consts::TAU;

use bevy::mesh::PrimitiveTopology;
use bevy::prelude::*;

/// The coverage across a line. Its soft edges stand in for antialiasing.
pub(super) const PROFILE: [u8; 8] = [0, 255, 255, 255, 255, 255, 255, 0];

/// Triangles, drawn in their order.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Strokes(Vec<(Vec3, Vec2, LinearRgba)>);

impl Strokes {
    /// Takes each corner's place, its place in the texture and its colour.
    pub fn quad(&mut self, corners: [(Vec3, Vec2, Color); 4]) {
        let corners = corners.map(|(place, uv, colour)| (place, uv, colour.to_linear()));
        self.0.extend([0, 1, 2, 0, 2, 3].map(|i| corners[i]));
    }

    /// A line of a width in metres, flat in the plane with this normal.
    pub fn line(&mut self, points: &[Vec3], normal: Vec3, width: f32, colour: Color) {
        let last = points.len().saturating_sub(1);
        let is_closed = last > 1 && points[0].distance(points[last]) < 1e-5;
        let across = |i: usize| normal.cross(points[i + 1] - points[i]).normalize_or_zero();
        let mitre = |i: usize| {
            let (before, after) = match is_closed {
                true => ((i + last - 1) % last, i % last),
                false => (i.saturating_sub(1), i.min(last - 1)),
            };
            let side = across(before).midpoint(across(after));
            side * width / 2.0 / side.length_squared().max(0.25)
        };
        for i in 0..last {
            self.quad(
                [(i, -1.0), (i, 1.0), (i + 1, 1.0), (i + 1, -1.0)].map(|(i, side)| {
                    let uv = Vec2::new(0.5 + side / 2.0, 0.5);
                    (points[i] + mitre(i) * side, uv, colour)
                }),
            );
        }
    }

    /// Fills a convex outline.
    pub fn fill(&mut self, points: &[Vec3], colour: Color) {
        let corner = |point| (point, Vec2::splat(0.5), colour.to_linear());
        for pair in points.windows(2).skip(1) {
            self.0.extend([points[0], pair[0], pair[1]].map(corner));
        }
    }

    /// Fills a rectangle with round corners in the plane z = 0.
    pub fn plate(&mut self, rect: Rect, colour: Color) {
        let outline = rounded(rect);
        self.fill(&outline, colour);
    }

    pub fn to_mesh(&self) -> Mesh {
        // A mesh must have a triangle, if only one of no size.
        let nothing = [default(); 3];
        let corners = if self.0.is_empty() {
            &nothing
        } else {
            &self.0[..]
        };
        let places: Vec<_> = corners.iter().map(|corner| corner.0).collect();
        let uvs: Vec<_> = corners.iter().map(|corner| corner.1).collect();
        let colours: Vec<_> = corners.iter().map(|corner| corner.2.to_vec4()).collect();
        Mesh::new(PrimitiveTopology::TriangleList, default())
            .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, places)
            .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, uvs)
            .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colours)
    }
}

/// Points of the unit circle from an angle in radians on, for a share of a turn to the left.
pub(super) fn arc(start: f32, turns: f32) -> impl Iterator<Item = Vec2> {
    let count = (turns.abs() * 48.0).ceil().max(1.0);
    (0..=count as u32).map(move |i| Vec2::from_angle(start + TAU * turns * i as f32 / count))
}

/// The closed outline of a rectangle with round corners, in the plane z = 0.
pub(super) fn rounded(rect: Rect) -> Vec<Vec3> {
    let radius = (rect.size().min_element() / 4.0).min(0.04);
    let corners = (0..4).flat_map(|quarter| {
        let start = TAU * quarter as f32 / 4.0;
        let toward = Vec2::from_angle(start + TAU / 8.0).signum();
        let centre = rect.center() + toward * (rect.half_size() - radius);
        arc(start, 0.25)
            .step_by(3)
            .map(move |point| (centre + point * radius).extend(0.0))
    });
    let mut outline: Vec<_> = corners.collect();
    outline.push(outline[0]);
    outline
}
