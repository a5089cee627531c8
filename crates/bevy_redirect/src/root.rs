//! The tracking root, which the plugin shares with the game's own locomotion.

use bevy::ecs::query::QueryFilter;
use bevy::math::{DAffine3, DQuat, DVec3};
use bevy::prelude::*;
use redirect_core::Pose;

use crate::level::frame::{Places, on_plan};
use crate::{Steering, UserMap};

/// Metres by which the game must change the root's height in a step for that to count. It is more
/// than `f32` rounds away.
const LIFTED: f64 = 1e-4;
/// The most by which rounding alone changes a place that stands still on an island.
const ROUNDING: f64 = 1e-9;

/// Moves the root so that the user stands at a place, wherever in the room they are.
///
/// Insert it on a user to spawn or teleport them. It is removed once the head is tracked and the
/// move is made.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn respawn(In(player): In<Entity>, mut commands: Commands) {
///     commands.entity(player).insert(Teleport { position: Vec3::ZERO, yaw: 0.0 });
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
pub struct Teleport {
    /// The point of the virtual floor in the world, in metres.
    pub position: Vec3,
    /// The virtual yaw to face, in radians: 0 faces −Z and positive turns left.
    pub yaw: f32,
}

impl Teleport {
    /// Where the head is to be on a map's plan, and the floor's height, if that is a place.
    pub(crate) fn goal(&self, map: &UserMap) -> Option<(Pose, f64)> {
        let rotation = DQuat::from_rotation_y(self.yaw.into());
        let place = DAffine3::from_rotation_translation(rotation, self.position.as_dvec3());
        let place = map.frame.place(place);
        (place.is_finite()).then(|| (on_plan(place), place.translation.y))
    }
}

/// What the game did to a root in this step, relative to the user's map.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum GameMove {
    /// At most, it moved the root itself on the plan.
    #[default]
    None,
    /// It moved the root's parent on the plan.
    Parent,
    /// It moved the root or its parent up or down.
    Height,
    Teleport,
}

/// The root as the plugin last saw it, in double precision so that tiny steps are not rounded away.
#[derive(Component, Debug, Default)]
pub(crate) struct RootState {
    seen: Option<Transform>,
    translation: DVec3,
    rotation: DQuat,
    parent_in_world: DAffine3,
    parent_in_map: DAffine3,
    island: Option<Entity>,
    placement: Pose,
    height: f64,
    /// The height on the user's map that the root is to have after this step.
    pub floor: f64,
    pub game_move: GameMove,
}

impl RootState {
    pub fn arrive(&mut self, floor: f64) {
        (self.floor, self.game_move) = (floor, GameMove::Teleport);
    }

    /// The root's height in the world and on the map.
    fn heights(&self) -> [f64; 2] {
        [self.parent_in_world, self.parent_in_map].map(|to| to.transform_point3(self.translation).y)
    }
}

/// Takes over whatever the game did to the root, its ancestors or its island since the last step.
pub(crate) fn read<F: QueryFilter>(
    mut users: Query<(Entity, &Transform, &UserMap, &mut RootState, &mut Steering), F>,
    places: Places,
) {
    for (user, &local, map, mut state, mut steering) in &mut users {
        if state.seen.is_none() {
            // Where a root is spawned is no ride, but the height of its parent is.
            state.translation = local.translation.as_dvec3();
        }
        let before = state.heights();
        let is_moved = state.seen.replace(local) != Some(local);
        if is_moved {
            state.translation = local.translation.as_dvec3();
            state.rotation = local.rotation.as_dquat().normalize();
        }
        state.parent_in_world = places.above(user);
        let parent = map.frame.place(state.parent_in_world);
        let is_parent_moved = !parent.abs_diff_eq(state.parent_in_map, ROUNDING);
        let is_same_map = std::mem::replace(&mut state.island, map.island()) == map.island();
        state.game_move = GameMove::None;
        // A new `Steering` knows nothing of where the root is.
        if is_moved || is_parent_moved || steering.last_frame().is_none() {
            state.parent_in_map = parent;
            let place =
                parent * DAffine3::from_rotation_translation(state.rotation, state.translation);
            steering.redirector.set_placement(on_plan(place));
            (state.height, state.floor) = (place.translation.y, place.translation.y);
            // An island that moves, with the root or under it, changes one of the two alone.
            let mut heights = before.into_iter().zip(state.heights());
            if is_same_map && heights.all(|(old, new)| (new - old).abs() > LIFTED) {
                state.game_move = GameMove::Height;
            } else if is_parent_moved {
                state.game_move = GameMove::Parent;
            }
        }
        state.placement = steering.placement();
    }
}

/// Applies this step's change of placement in the root's own frame, which holds under any parent.
pub(crate) fn write<F: QueryFilter>(
    mut users: Query<(&mut Transform, &mut RootState, &Steering), F>,
) {
    for (mut transform, mut state, steering) in &mut users {
        let is_still = steering.placement() == state.placement && state.floor == state.height;
        if is_still || state.seen.is_none() {
            continue;
        }
        let change = state.placement.inverse().transform(steering.placement());
        let slide = DVec3::new(change.position.x, 0.0, change.position.y);
        let up = state.parent_in_map.inverse().transform_vector3(DVec3::Y);
        let translation = state.translation
            + state.rotation * (slide * transform.scale.as_dvec3())
            + up * (state.floor - state.height);
        if !translation.is_finite() {
            continue;
        }
        state.translation = translation;
        state.rotation = (state.rotation * DQuat::from_rotation_y(change.yaw)).normalize();
        state.height = state.floor;
        transform.translation = translation.as_vec3();
        transform.rotation = state.rotation.as_quat();
        state.seen = Some(*transform);
    }
}
