//! Leads a reset with an entity of the game's.

use bevy::prelude::*;

use crate::head::raised;
use crate::{ExcludeMeshFromNavmesh, HeadPose, Steering};

/// Makes this entity lead a user's turns in place of the arrow, as a bird might. Warnings keep
/// their sign.
///
/// During a reset it is shown at eye height where the user should look next, flying along its −Z,
/// and otherwise it is hidden. It is moved in world space, so give it no parent.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::Lure;
/// fn add_bird(In(player): In<Entity>, mut commands: Commands, assets: Res<AssetServer>) {
///     commands.spawn((Lure::new(player), WorldAssetRoot(assets.load("bird.glb#Scene0"))));
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component)]
#[require(Transform, Visibility::Hidden, ExcludeMeshFromNavmesh)]
#[non_exhaustive]
pub struct Lure {
    /// The user's entity.
    #[entities]
    pub user: Entity,
}

impl Lure {
    /// A lure for this user.
    pub fn new(user: Entity) -> Self {
        Self { user }
    }
}

pub(crate) fn lead(
    mut lures: Query<(&Lure, &mut Transform, &mut Visibility)>,
    users: Query<(&Steering, &HeadPose, &GlobalTransform)>,
) {
    for (lure, mut transform, mut visibility) in &mut lures {
        let place = users
            .get(lure.user)
            .ok()
            .and_then(|(steering, head, root)| {
                Some(raised(steering.lure()?, root.translation().y + head.height))
            });
        visibility.set_if_neq(place.map_or(Visibility::Hidden, |_| Visibility::Inherited));
        if let Some(place) = place {
            *transform = place.with_scale(transform.scale);
        }
    }
}
