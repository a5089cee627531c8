//! Leads a reset with an entity of the game's.

use bevy::prelude::*;

use crate::draw::room::plan_to_world;
use crate::level::frame::Places;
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
    mut lures: Query<(Entity, &Lure, &mut Visibility)>,
    users: Query<(&Steering, &HeadPose)>,
    mut transforms: ParamSet<(Places, Query<&mut Transform>)>,
) {
    for (entity, lure, mut visibility) in &mut lures {
        let place = users.get(lure.user).ok().and_then(|(steering, head)| {
            let pose = steering.lure()?;
            let root = transforms.p0().of(lure.user)?.as_affine3a().into();
            Some(plan_to_world(steering, &root, pose, head.height).compute_transform())
        });
        visibility.set_if_neq(place.map_or(Visibility::Hidden, |_| Visibility::Inherited));
        if let (Some(place), Ok(mut transform)) = (place, transforms.p1().get_mut(entity)) {
            *transform = place.with_scale(transform.scale);
        }
    }
}
