//! Places without resets that come and go.

use bevy::prelude::*;

use crate::Steering;

/// A disc about this entity in which users should not have to reset: the planner resets them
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
}

impl NoResetZone {
    /// A zone with a radius in metres.
    pub fn new(radius: f64) -> Self {
        let height = redirect_core::NoResetZone::new(default(), radius).height;
        Self { radius, height }
    }

    pub(crate) fn at(&self, place: &GlobalTransform) -> redirect_core::NoResetZone {
        let mut zone = redirect_core::NoResetZone::new(place.translation().as_dvec3(), self.radius);
        zone.height = self.height;
        zone
    }
}

impl Default for NoResetZone {
    fn default() -> Self {
        Self::new(1.25)
    }
}

pub(crate) fn share_zones(
    zones: Query<(&NoResetZone, &GlobalTransform)>,
    mut users: Query<&mut Steering>,
) {
    let zones = Vec::from_iter(zones.iter().map(|(zone, place)| zone.at(place)));
    for mut steering in &mut users {
        steering.redirector.set_no_reset_zones(&zones);
    }
}
