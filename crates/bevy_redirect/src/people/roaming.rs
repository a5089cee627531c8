//! Avatars that roam the baked level.

use bevy::prelude::*;
use redirect_people::Roaming;

use super::players::{Players, standing};
use super::{Gait, Populace, TrackedAvatar};
use crate::level::Carvings;
use crate::{LevelBake, UserMap};

/// An avatar that walks from place to place in the [`Populace`]'s level, and gives way to others
/// and to the players. Its [`Transform`] is put on the floor, facing its way.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component)]
#[require(Transform, Visibility, crate::ExcludeMeshFromNavmesh)]
pub struct RoamingAvatar {
    roaming: Roaming,
    start: Option<Vec3>,
    goal: Option<Vec3>,
}

impl RoamingAvatar {
    /// An avatar that starts at a random free place.
    pub fn new(roaming: Roaming) -> Self {
        Self {
            roaming,
            start: None,
            goal: None,
        }
    }

    /// The same avatar, starting at a point of the floor in metres.
    pub fn starting_at(self, start: Vec3) -> Self {
        Self {
            start: Some(start),
            ..self
        }
    }

    /// Sends the avatar to a point of the floor in metres. From there it roams on.
    pub fn send(&mut self, goal: Vec3) {
        self.goal = Some(goal);
    }
}

pub(super) fn roam(
    time: Res<Time>,
    populace: Option<ResMut<Populace>>,
    (bakes, gaits): (Res<Assets<LevelBake>>, Res<Assets<Gait>>),
    (players, mut carvings): (Res<Players>, ResMut<Carvings>),
    tracked: Query<(Entity, &TrackedAvatar)>,
    mut avatars: Query<(Entity, &mut RoamingAvatar, &mut Transform)>,
) {
    let Some(populace) = populace.map(ResMut::into_inner) else {
        return;
    };
    if let Some(bake) = bakes.get(&populace.bake) {
        let map = UserMap::fixed(populace.bake.id());
        populace.use_bake(&carvings.carved(&map, bake, false));
    }
    populace.use_gait(&gaits);
    let Populace {
        crowd: Some((crowd, _)),
        members,
        ..
    } = populace
    else {
        return;
    };
    for id in members
        .extract_if(|&entity, _| !avatars.contains(entity))
        .filter_map(|(_, id)| id)
    {
        crowd.remove(id);
    }
    for (entity, mut avatar, _) in &mut avatars {
        let id = members.entry(entity).or_insert_with(|| {
            let spawned = match avatar.start {
                Some(start) => crowd.spawn_at(start.as_dvec3(), avatar.roaming),
                None => crowd.spawn(avatar.roaming),
            };
            spawned
                .inspect_err(|error| warn!("{entity} does not roam: {error}"))
                .ok()
        });
        if let (Some(id), Some(goal)) = (*id, avatar.bypass_change_detection().goal.take())
            && let Err(error) = crowd.send(id, goal.as_dvec3())
        {
            warn!("{entity} is not sent: {error}");
        }
    }
    let seen = tracked
        .iter()
        .filter(|(_, avatar)| avatar.is_given_way)
        .filter_map(|(entity, avatar)| avatar.bystander(entity));
    crowd.step(
        time.delta_secs_f64(),
        &players.bystanders().chain(seen).collect::<Vec<_>>(),
    );
    for (entity, _, mut transform) in &mut avatars {
        if let Some(avatar) = members.get(&entity).and_then(|&id| crowd.avatar(id?)) {
            *transform = standing(avatar.point(), avatar.yaw(), transform.scale);
        }
    }
}
