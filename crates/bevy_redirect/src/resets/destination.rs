//! Where the game knows that a user will go, and what really stands there.

use bevy::ecs::query::QueryFilter;
use bevy::prelude::*;
use redirect_core::Pose;
use redirect_steer::Goal;

use crate::level::frame::{Places, on_plan};
use crate::{Steering, UserMap};

/// The entity that this user is on their way to, such as a quest marker or a guide. The whole route
/// there is forecast, and trusted as far as the user follows it.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::Destination;
/// fn start_quest(In((player, marker)): In<(Entity, Entity)>, mut commands: Commands) {
///     commands.entity(player).insert(Destination(marker));
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component)]
pub struct Destination(#[entities] pub Entity);

/// Pairs this entity with a real table or button. While it is the user's [`Destination`], they are
/// steered so that the two coincide as they arrive, and [`PropChanged`](crate::PropChanged) says
/// whether they do.
///
/// Both poses are where the user stands and faces to touch the thing: the entity's in the level,
/// facing along its −Z, and this one in the room.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::{Destination, PropChanged, RealProp, redirect_steer::PropState};
/// fn lay_table(In(player): In<Entity>, mut commands: Commands) {
///     let real = RealProp::new(player, Vec2::new(0.0, -2.2), 0.0);
///     let table = commands.spawn((Transform::from_xyz(20.0, 0.0, 4.0), real)).id();
///     commands.entity(player).insert(Destination(table));
/// }
///
/// fn invite(mut changes: MessageReader<PropChanged>) {
///     for change in changes.read() {
///         info!("may {} be touched? {}", change.prop, change.state == PropState::Aligned);
///     }
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component)]
#[require(Transform)]
#[non_exhaustive]
pub struct RealProp {
    /// The user whose tracking space the pose is in.
    #[entities]
    pub user: Entity,
    /// (x, z) in metres. The plugin changes it at a recentre, so that it stays on the real floor.
    pub position: Vec2,
    /// Radians: 0 faces −Z and positive turns left. A recentre changes it too.
    pub yaw: f32,
}

impl RealProp {
    /// A real pose in a user's tracking space as it is now.
    pub fn new(user: Entity, position: Vec2, yaw: f32) -> Self {
        Self {
            user,
            position,
            yaw,
        }
    }

    fn pose(&self) -> Pose {
        Pose::new(self.position.as_dvec2(), self.yaw.into())
    }
}

pub(crate) fn aim(
    mut users: Query<(Entity, Option<&Destination>, &UserMap, &mut Steering)>,
    props: Query<&RealProp>,
    places: Places,
) {
    for (user, destination, map, mut steering) in &mut users {
        let goal = destination.and_then(|&Destination(entity)| {
            let place = map.frame.place(places.of(entity)?);
            let shown = on_plan(place);
            let to_room = steering.room_in_tracking().inverse();
            let goal = match props.get(entity).ok().filter(|prop| prop.user == user) {
                Some(prop) => Goal::prop(shown, to_room.transform(prop.pose())),
                None => Goal::new(shown.position),
            };
            Some(goal.with_floor_y(Some(place.translation.y)))
        });
        steering.redirector.set_goal(goal);
    }
}

pub(crate) fn follow_recentres<F: QueryFilter>(
    users: Query<&Steering, F>,
    mut props: Query<&mut RealProp>,
) {
    for mut prop in &mut props {
        if let Some(shift) = users.get(prop.user).ok().and_then(|user| user.recentred) {
            let pose = shift.transform(prop.pose());
            (prop.position, prop.yaw) = (pose.position.as_vec2(), pose.yaw as f32);
        }
    }
}
