//! Avatars of tracked people, who cannot see ours.

use std::sync::Arc;

use bevy::prelude::*;
use redirect_core::{DVec2, DVec3, Walk, turn_left, yaw_of};
use redirect_people::{Bystander, Shown, StepAside, Tracked};

use super::Populace;
use super::players::{Players, standing};
use crate::RedirectedUser;

/// The avatar of another player or of a recorded walk. It is shown where its person is, but
/// steps aside for roaming avatars and the local players.
///
/// It does nothing on a [`RedirectedUser`]: the local player's own view is never moved.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// # use bevy_redirect::people::TrackedAvatar;
/// fn on_news(In((feet, yaw)): In<(Vec3, f32)>, mut avatar: Single<&mut TrackedAvatar>) {
///     (avatar.feet, avatar.yaw) = (feet, yaw);
/// }
/// ```
#[derive(Component, Debug, Reflect)]
#[reflect(Component, from_reflect = false)]
#[require(Transform, Visibility, crate::ExcludeMeshFromNavmesh)]
pub struct TrackedAvatar {
    /// Where the person's feet are in the world, in metres. Set it as tracking data arrives.
    pub feet: Vec3,
    /// The person's yaw, in radians.
    pub yaw: f32,
    /// Whether roaming avatars give way to this one too.
    pub is_given_way: bool,
    #[reflect(ignore)]
    step_aside: StepAside,
    #[reflect(ignore)]
    replay: Option<(Arc<Walk>, f64)>,
    #[reflect(ignore)]
    shown: Option<Shown>,
}

impl TrackedAvatar {
    /// The avatar of a person who stands at a point of the floor, in metres.
    pub fn new(feet: Vec3) -> Self {
        Self {
            feet,
            yaw: 0.0,
            is_given_way: true,
            step_aside: default(),
            replay: None,
            shown: None,
        }
    }

    /// The avatar of a recorded walk, whose known future lets it step aside in good time.
    pub fn replaying(walk: impl Into<Arc<Walk>>) -> Self {
        let walk = walk.into();
        let start = walk.start_time();
        Self {
            replay: Some((walk, start)),
            ..Self::new(Vec3::ZERO)
        }
    }

    /// The same avatar with other settings, or with a control function of the game's own.
    pub fn with_step_aside(self, step_aside: StepAside) -> Self {
        Self { step_aside, ..self }
    }

    /// Whether a recorded walk has come to its end.
    pub fn is_finished(&self) -> bool {
        self.replay
            .as_ref()
            .is_some_and(|(walk, now)| *now >= walk.end_time())
    }

    pub(super) fn bystander(&self, entity: Entity) -> Option<Bystander> {
        self.shown
            .as_ref()
            .map(|shown| Bystander::new(entity.to_bits(), shown.position, shown.velocity))
    }
}

pub(super) fn step_aside(
    time: Res<Time>,
    populace: Option<Res<Populace>>,
    players: Res<Players>,
    mut avatars: Query<(&mut TrackedAvatar, &mut Transform), Without<RedirectedUser>>,
) {
    if avatars.is_empty() {
        return;
    }
    let (dt, level) = (
        time.delta_secs_f64(),
        populace.as_ref().and_then(|populace| populace.crowd()),
    );
    let roamers = level.into_iter().flat_map(|(crowd, _)| crowd.bystanders());
    let ours: Vec<_> = roamers.chain(players.bystanders()).collect();
    for (avatar, mut transform) in &mut avatars {
        let avatar = avatar.into_inner();
        let mut tracked = Tracked::at(avatar.feet.as_dvec3());
        if let Some((walk, now)) = &mut avatar.replay {
            *now += dt;
            let sample = walk.at(*now);
            let feet = DVec3::new(
                sample.position.x,
                sample.y.unwrap_or(avatar.feet.y.into()),
                sample.position.y,
            );
            (avatar.feet, avatar.yaw) = (feet.as_vec3(), sample.yaw as f32);
            tracked = Tracked::at(feet).with_future(*now, walk.samples());
        }
        let shown =
            avatar
                .step_aside
                .update(dt, tracked, &ours, level.map(|(_, bake)| bake.mesh()));
        // The body turns into the sidestep as far as it walks forward.
        let ahead = turn_left(shown.velocity, -f64::from(avatar.yaw));
        let lean = yaw_of(ahead + DVec2::NEG_Y * 0.5) * (-ahead.y).clamp(0.0, 1.0);
        *transform = standing(
            shown.position,
            f64::from(avatar.yaw) + lean,
            transform.scale,
        );
        avatar.shown = Some(shown);
    }
}
