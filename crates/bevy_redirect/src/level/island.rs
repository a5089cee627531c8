//! Bakes that move with an entity, and the choice of the map that a user stands on.

use bevy::math::DVec3;
use bevy::prelude::*;

use super::frame::{MapFrame, Places};
use super::map::UserMap;
use crate::{ActiveBake, HeadPose, LevelBake, Steering, Teleport};

/// Metres by which feet may be above or below the floor that they stand on: a high step.
const STEP: f64 = 0.5;
/// The most metres by which feet may miss an island and count as on it. A navmesh ends a body's
/// radius short of its floor's edge.
const BOARDING: f64 = 0.5;
/// Metres beyond which a map has no claim on a user, and the fixed level takes them back.
const FAR: f64 = 2.0;
/// Metres in an island's favour, so that a platform wins over the ground that it lies on.
const ISLAND_BIAS: f64 = 0.1;
/// Metres in the present map's favour, so that a swaying head does not change maps.
const HYSTERESIS: f64 = 0.05;

/// A bake that moves and turns with this entity: a ship, a train or a platform.
///
/// A user who steps onto it is predicted and steered on it, and back on their [`ActiveBake`] once
/// they step off. That never moves the view. To carry them along, move their root or make it a
/// child of this entity when [`MapChanged`](crate::MapChanged) names it.
///
/// The bake is in metres from the entity's origin, along its axes, whatever its scale. The
/// [`Baker`](crate::Baker) makes such a bake of a scene whose root is an island already.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn launch(mut commands: Commands, assets: Res<AssetServer>) {
///     commands.spawn((
///         Island(assets.load("ship.bake.ron")),
///         WorldAssetRoot(assets.load("ship.glb#Scene0")),
///         Transform::from_xyz(30.0, 0.0, 12.0),
///     ));
/// }
/// ```
#[derive(Component, Clone, Debug, Default, Deref, Reflect)]
#[reflect(Component, Default)]
#[require(Transform)]
pub struct Island(pub Handle<LevelBake>);

/// The metres by which feet, in a bake's coordinates, miss its floor.
fn miss(bake: &LevelBake, feet: DVec3) -> f64 {
    let mesh = bake.mesh();
    mesh.locate(feet.xz(), Some(feet.y)).map_or(FAR, |place| {
        let height = (mesh.height_at(place) - feet.y).abs();
        (place.position.distance(feet.xz()) + (height - STEP).max(0.0)).min(FAR)
    })
}

/// Puts each user on the map that is under their feet, or under the place that they are sent to.
pub(crate) fn choose_maps(
    bakes: Res<Assets<LevelBake>>,
    islands: Query<(Entity, &Island)>,
    mut users: Query<(
        Entity,
        &mut UserMap,
        Option<&ActiveBake>,
        (&HeadPose, &Steering, Option<&Teleport>),
    )>,
    places: Places,
) {
    for (user, mut map, active, (head, steering, teleport)) in &mut users {
        let feet = teleport.map(|to| to.position.as_dvec3()).or_else(|| {
            // In a reset the head swings round the neck, and the user goes nowhere.
            let head = head.pose.filter(|_| !steering.is_resetting())?.position;
            Some((places.of(user)?).transform_point3(DVec3::new(head.x, 0.0, head.y)))
        });
        let feet = feet.filter(|feet| feet.is_finite());
        let islands = islands.iter().filter(|_| !map.is_pinned);
        let islands = islands.filter_map(|(entity, island)| {
            let frame = MapFrame::at(places.of(entity)?)?;
            let miss = match feet.zip(bakes.get(&island.0)) {
                Some((feet, bake)) => miss(bake, frame.point(feet)),
                None => (map.island == Some(entity)).then_some(0.0)?,
            };
            Some((miss, Some(entity), frame, Some(island.id())))
        });
        let mut maps = Vec::from_iter(islands);
        let bake = active.and_then(|active| bakes.get(&active.0));
        let fixed = feet.zip(bake).filter(|_| !maps.is_empty());
        let fixed = fixed.map_or(FAR, |(feet, bake)| miss(bake, feet));
        maps.push((fixed, None, default(), active.map(|active| active.id())));
        let cost = |miss: f64, island: Option<Entity>| match (island, island == map.island) {
            (None, is_present) => miss - HYSTERESIS * f64::from(is_present),
            (Some(_), true) if miss < FAR => miss - ISLAND_BIAS - HYSTERESIS,
            (Some(_), false) if miss < BOARDING => miss - ISLAND_BIAS,
            (Some(_), _) => f64::INFINITY,
        };
        let best = (maps.iter()).min_by(|a, b| cost(a.0, a.1).total_cmp(&cost(b.0, b.1)));
        if let Some(&(_, island, frame, bake)) = best {
            (map.island, map.frame, map.bake) = (island, frame, bake);
        }
        let near = maps.iter().filter(|(miss, ..)| *miss < 2.0 * BOARDING);
        map.is_at_other_map = near.count() > 1;
    }
}
