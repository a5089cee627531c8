//! A user's real room, for drawing.

use bevy::prelude::*;
use redirect_core::{DVec2, Pose};
use redirect_steer::Room;

use crate::head::raised;

/// A room's boundary, then its obstacles.
pub(crate) fn outlines(room: &Room) -> impl Iterator<Item = &[DVec2]> {
    std::iter::once(room.boundary()).chain(room.obstacles().iter().map(Vec::as_slice))
}

/// Carries points of a user's room into the world, at a height in metres over the real floor.
pub(crate) fn room_to_world(
    steering: &crate::Steering,
    root: &GlobalTransform,
) -> impl Fn(DVec2, f32) -> Vec3 + use<> {
    let (room, root) = (steering.room_in_tracking(), *root);
    move |point, height| {
        let point = room.transform_point(point).as_vec2();
        root.transform_point(Vec3::new(point.x, height, point.y))
    }
}

/// Carries a pose on a user's map into the world, at a height in metres over the real floor.
pub(crate) fn plan_to_world(
    steering: &crate::Steering,
    root: &GlobalTransform,
    pose: Pose,
    height: f32,
) -> GlobalTransform {
    *root * raised(steering.placement().inverse().transform(pose), height)
}
