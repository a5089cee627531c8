//! The local players, as avatars see them.

use bevy::prelude::*;
use redirect_core::DVec3;
use redirect_people::Bystander;

use crate::Steering;
use crate::draw::room::plan_to_world;
use crate::level::frame::Places;

/// The local players, whom everyone else avoids.
#[derive(Resource, Default)]
pub(super) struct Players(pub Vec<(Entity, DVec3, Bystander)>);

/// Faster than this, a player was teleported. Metres a second.
const FASTEST: f64 = 8.0;

pub(super) fn watch_players(
    time: Res<Time>,
    users: Query<(Entity, &Steering)>,
    places: Places,
    mut players: ResMut<Players>,
) {
    let before = std::mem::take(&mut players.0);
    for (user, steering) in &users {
        let Some((head, root)) = steering.virtual_head().zip(places.of(user)) else {
            continue;
        };
        let feet = plan_to_world(steering, &root.as_affine3a().into(), head, 0.0);
        let feet = feet.translation().as_dvec3();
        let last = before.iter().find(|(other, ..)| *other == user);
        let velocity = last.map(|(_, last, _)| (feet - *last).xz() / time.delta_secs_f64());
        let velocity = velocity
            .filter(|velocity| velocity.length() < FASTEST)
            .unwrap_or_default();
        players
            .0
            .push((user, feet, Bystander::new(user.to_bits(), feet, velocity)));
    }
}

impl Players {
    pub(super) fn bystanders(&self) -> impl Iterator<Item = Bystander> {
        self.0.iter().map(|(.., bystander)| *bystander)
    }
}

pub(super) fn standing(feet: DVec3, yaw: f64, scale: Vec3) -> Transform {
    Transform {
        translation: feet.as_vec3(),
        rotation: Quat::from_rotation_y(yaw as f32),
        scale,
    }
}
