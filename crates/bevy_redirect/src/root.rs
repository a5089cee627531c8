//! The tracking root, which the plugin shares with the game's own locomotion.

use bevy::ecs::query::QueryFilter;
use bevy::math::{DQuat, DVec3};
use bevy::prelude::*;
use redirect_core::Pose;

use crate::head::plan_pose;
use crate::{Steering, UserTriangle};

/// Makes the root follow the bake's floor up stairs and over bridges.
///
/// It gives way while the game moves the root up or down itself, as a lift does.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn soften_stairs(mut follow: Single<&mut FollowFloor>) {
///     follow.smoothing = 0.3;
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Reflect)]
#[reflect(Component, Default)]
#[non_exhaustive]
pub struct FollowFloor {
    /// Seconds over which steps are smoothed.
    pub smoothing: f32,
    /// The fastest rise or fall, in metres a second.
    pub max_speed: f32,
    /// Metres. A floor further above or below is another storey, and is not followed.
    pub reach: f32,
}

impl Default for FollowFloor {
    fn default() -> Self {
        Self {
            smoothing: 0.12,
            max_speed: 2.0,
            reach: 1.2,
        }
    }
}

impl FollowFloor {
    fn rise(&self, gap: f64, dt: f64) -> f64 {
        // A long frame must not become a visible hop.
        let dt = dt.min(0.05);
        let eased = gap.abs() * (1.0 - (-dt / f64::from(self.smoothing.max(1e-3))).exp());
        let rise = eased.min(f64::from(self.max_speed.max(0.0)) * dt);
        if dt > 0.0 && (1e-4..=f64::from(self.reach)).contains(&gap.abs()) {
            rise.copysign(gap)
        } else {
            0.0
        }
    }
}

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
    /// The point of the virtual floor, in metres.
    pub position: Vec3,
    /// The virtual yaw to face, in radians: 0 faces −Z and positive turns left.
    pub yaw: f32,
}

impl Teleport {
    /// Where the head is to be on the plan, if that is a place.
    pub(crate) fn goal(&self) -> Option<Pose> {
        let goal = plan_pose(self.position, Quat::from_rotation_y(self.yaw));
        (goal.is_finite() && self.position.is_finite()).then_some(goal)
    }
}

/// The root as the plugin last saw it, in double precision so that tiny steps are not rounded away.
#[derive(Component, Debug, Default)]
pub(crate) struct RootState {
    seen: Option<(Transform, GlobalTransform)>,
    translation: DVec3,
    rotation: DQuat,
    placement: Pose,
    height: f64,
    /// The world height that the root is to have after this step.
    pub floor: f64,
    is_lifted: bool,
}

/// Takes over whatever the game did to the root or its ancestors since the last step.
pub(crate) fn read<F: QueryFilter>(
    mut users: Query<(&Transform, Option<&ChildOf>, &mut RootState, &mut Steering), F>,
    hierarchy: TransformHelper,
) {
    for (&local, child_of, mut state, mut steering) in &mut users {
        let parent = child_of
            .and_then(|child_of| hierarchy.compute_global_transform(child_of.parent()).ok())
            .unwrap_or_default();
        state.is_lifted = false;
        // A new `Steering` knows nothing of where the root is.
        if state.seen != Some((local, parent)) || steering.last_frame().is_none() {
            let (_, rotation, translation) = (parent * local).to_scale_rotation_translation();
            steering
                .redirector
                .set_placement(plan_pose(translation, rotation));
            let height = f64::from(translation.y);
            state.is_lifted = (height - state.height).abs() > 1e-3;
            state.height = height;
            state.floor = height;
            state.translation = local.translation.as_dvec3();
            state.rotation = local.rotation.as_dquat();
            state.seen = Some((local, parent));
        }
        state.placement = steering.placement();
    }
}

/// Applies this step's change of placement in the root's own frame, which holds under any parent.
pub(crate) fn write<F: QueryFilter>(
    mut users: Query<
        (
            &mut Transform,
            &mut RootState,
            &Steering,
            &UserTriangle,
            Option<&FollowFloor>,
        ),
        F,
    >,
) {
    for (mut transform, mut state, steering, triangle, follow) in &mut users {
        let state = &mut *state;
        let Some((seen, parent)) = &mut state.seen else {
            continue;
        };
        if let (Some(follow), Some(floor), false) = (follow, triangle.floor, state.is_lifted) {
            state.floor += follow.rise(f64::from(floor.y) - state.floor, steering.dt);
        }
        if steering.placement() == state.placement && state.floor == state.height {
            continue;
        }
        let change = state.placement.inverse().transform(steering.placement());
        let slide = DVec3::new(change.position.x, 0.0, change.position.y);
        let up = parent
            .affine()
            .inverse()
            .transform_vector3(Vec3::Y)
            .as_dvec3();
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
        *seen = *transform;
    }
}
