//! Draws gizmos in the coordinates of a map.

use bevy::prelude::*;

/// Corners of a circle, which is enough for the small ones of the overlay.
const CIRCLE_CORNERS: u8 = 16;

pub(super) struct Pen<'a, Group: GizmoConfigGroup> {
    gizmos: &'a mut bevy::gizmos::gizmos::GizmoBuffer<Group, ()>,
    map: GlobalTransform,
}

impl<'a, Group: GizmoConfigGroup> Pen<'a, Group> {
    pub fn new(gizmos: &'a mut Gizmos<Group>, map: GlobalTransform) -> Self {
        Self { gizmos, map }
    }

    pub fn linestrip(&mut self, points: impl IntoIterator<Item = Vec3>, colour: Color) {
        let points = points.into_iter().map(|point| self.map * point);
        self.gizmos.linestrip(points, colour);
    }

    pub fn lineloop(&mut self, points: impl IntoIterator<Item = Vec3>, colour: Color) {
        let points = points.into_iter().map(|point| self.map * point);
        self.gizmos.lineloop(points, colour);
    }

    /// A circle that lies flat.
    pub fn circle(&mut self, centre: Vec3, radius: f32, colour: Color) {
        let corners = (0..CIRCLE_CORNERS).map(|corner| {
            let turn = Rot2::turn_fraction(f32::from(corner) / f32::from(CIRCLE_CORNERS));
            centre + Vec3::new(turn.cos, 0.0, turn.sin) * radius
        });
        self.lineloop(corners, colour);
    }
}
