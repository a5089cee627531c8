//! Places in the world, and in the coordinates of a map that moves.

use bevy::ecs::system::SystemParam;
use bevy::math::{DAffine3, DVec3};
use bevy::prelude::*;
use redirect_core::Pose;
use redirect_steer::yaw_of_rotation;

/// Where entities are in this frame, before transforms are propagated.
///
/// It works in double precision, so that what rides on an island stands still relative to it.
#[derive(SystemParam)]
pub(crate) struct Places<'w, 's> {
    nodes: Query<'w, 's, (&'static Transform, Option<&'static ChildOf>)>,
}

impl Places<'_, '_> {
    /// From an entity's own coordinates to the world's. It is `None` without a [`Transform`].
    pub fn of(&self, entity: Entity) -> Option<DAffine3> {
        let (local, _) = self.nodes.get(entity).ok()?;
        let rotation = local.rotation.as_dquat().normalize();
        let (scale, translation) = (local.scale.as_dvec3(), local.translation.as_dvec3());
        let local = DAffine3::from_scale_rotation_translation(scale, rotation, translation);
        Some(self.above(entity) * local)
    }

    /// The place of an entity's parent, or the world's own.
    pub fn above(&self, entity: Entity) -> DAffine3 {
        let parent = self.nodes.get(entity).ok().and_then(|(_, parent)| parent);
        (parent.and_then(|child_of| self.of(child_of.parent()))).unwrap_or_default()
    }
}

/// A map's origin and axes in the world. It has no scale, as a bake is in metres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct MapFrame(DAffine3);

impl MapFrame {
    /// The frame of an entity at this place, unless that holds NaN or has no size.
    pub fn at(place: DAffine3) -> Option<Self> {
        let (_, rotation, translation) = place.to_scale_rotation_translation();
        let frame = DAffine3::from_rotation_translation(rotation.normalize(), translation);
        frame.is_finite().then_some(Self(frame))
    }

    /// A place of the world, in the map's coordinates.
    pub fn place(&self, place: DAffine3) -> DAffine3 {
        self.0.inverse() * place
    }

    /// A point of the world, in the map's coordinates.
    pub fn point(&self, point: DVec3) -> DVec3 {
        self.0.inverse().transform_point3(point)
    }

    pub fn in_world(&self) -> GlobalTransform {
        self.0.as_affine3a().into()
    }
}

/// A place, flattened onto the plan.
pub(crate) fn on_plan(place: DAffine3) -> Pose {
    let (_, rotation, translation) = place.to_scale_rotation_translation();
    Pose::new(translation.xz(), yaw_of_rotation(rotation))
}
