//! Places without resets that come and go.

use bevy::math::DAffine3;
use bevy::prelude::*;

use crate::level::frame::{Places, on_plan};
use crate::{Steering, UserMap};

/// A disc or a box about this entity in which users should not have to reset: the planner resets them
/// earlier instead. The warning still comes wherever it must. It counts beside the bake's zones.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::NoResetZone;
/// fn start_conversation(In(speaker): In<Entity>, mut commands: Commands) {
///     commands.entity(speaker).insert(NoResetZone::new(1.25));
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Reflect)]
#[reflect(Component, Default)]
#[require(Transform)]
#[non_exhaustive]
pub struct NoResetZone {
    /// Metres. A zone that is wider than the room's longest run cannot be kept free.
    pub radius: f64,
    /// Metres above and below the entity within which a floor counts; 1.5 at first.
    pub height: f64,
    /// Metres along the entity's X and Z. With them the zone is a box, and has no use for its radius.
    pub size: Option<Vec2>,
}

impl NoResetZone {
    /// A zone with a radius in metres.
    pub fn new(radius: f64) -> Self {
        let height = redirect_core::NoResetZone::new(default(), radius).height;
        Self {
            radius,
            height,
            size: None,
        }
    }

    /// A box with a size in metres along the entity's X and Z.
    pub fn cuboid(size: Vec2) -> Self {
        let size = Some(size);
        Self { size, ..default() }
    }

    pub(crate) fn at(&self, place: DAffine3) -> redirect_core::NoResetZone {
        let mut zone = redirect_core::NoResetZone::new(place.translation, self.radius);
        zone.height = self.height;
        if let Some(size) = self.size {
            (zone.size, zone.yaw) = (Some(size.as_dvec2()), on_plan(place).yaw);
        }
        zone
    }
}

impl Default for NoResetZone {
    fn default() -> Self {
        Self::new(1.25)
    }
}

pub(crate) fn share_zones(
    zones: Query<(Entity, &NoResetZone)>,
    mut users: Query<(&UserMap, &mut Steering)>,
    places: Places,
) {
    for (map, mut steering) in &mut users {
        let on_map =
            |(entity, zone): (_, &NoResetZone)| Some(zone.at(map.frame.place(places.of(entity)?)));
        let zones = Vec::from_iter(zones.iter().filter_map(on_map));
        steering.redirector.set_no_reset_zones(&zones);
    }
}
