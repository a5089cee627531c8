//! Real things that move and are not steered.

use bevy::prelude::*;

use super::room::{SharedRoom, id_of};
use crate::Steering;

/// Makes the users of a [`SharedRoom`] keep clear of this entity: an attendant, a robot or a chair.
///
/// Below a user's entity, where trackers are, it lies in that user's tracking space. Anywhere else
/// its place relative to the room's entity is its place in the room.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::RealObstacle;
/// fn add_attendant(In((tracker, room)): In<(Entity, Entity)>, mut commands: Commands) {
///     commands.entity(tracker).insert(RealObstacle::new(room, 0.3));
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Reflect)]
#[reflect(Component)]
#[require(Transform)]
#[non_exhaustive]
pub struct RealObstacle {
    /// The room's entity.
    #[entities]
    pub room: Entity,
    /// Metres.
    pub radius: f64,
    /// While this is false, it stays an obstacle about where it last was.
    pub is_tracked: bool,
}

impl RealObstacle {
    /// A tracked obstacle with a radius in metres.
    pub fn new(room: Entity, radius: f64) -> Self {
        Self {
            room,
            radius,
            is_tracked: true,
        }
    }
}

pub(super) fn track(
    obstacles: Query<(Entity, &RealObstacle)>,
    mut rooms: Query<&mut SharedRoom>,
    users: Query<&Steering>,
    parents: Query<&ChildOf>,
    hierarchy: TransformHelper,
) {
    let within = |entity, frame| {
        let [own, frame] = [entity, frame].map(|of| hierarchy.compute_global_transform(of).ok());
        Some(own?.reparented_to(&frame?).translation.xz().as_dvec2())
    };
    for (entity, obstacle) in obstacles.iter().filter(|(_, own)| own.is_tracked) {
        let mut ancestors = parents.iter_ancestors(entity);
        let place = match ancestors.find_map(|above| Some((above, users.get(above).ok()?))) {
            Some((user, steering)) => (within(entity, user).filter(|_| steering.is_aligned()))
                .map(|place| steering.room_in_tracking().inverse().transform_point(place)),
            None => within(entity, obstacle.room),
        };
        if let (Some(place), Ok(mut room)) = (place, rooms.get_mut(obstacle.room))
            && let Err(error) = room.roster.track(id_of(entity), place, obstacle.radius)
        {
            warn_once!("the real obstacle {entity} is not followed: {error}");
        }
    }
}
