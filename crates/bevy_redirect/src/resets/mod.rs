//! What a game can say about where resets fall, and how they look.

mod destination;
pub(crate) mod lure;
mod zone;

use bevy::prelude::*;

pub use destination::{Destination, RealProp};
pub(crate) use destination::{aim, follow_recentres};
pub use lure::Lure;
pub use zone::NoResetZone;
pub(crate) use zone::share_zones;

/// Says that the game does not mind which way the user faces now, as at a door or a cut. The world
/// is turned at once, so that the likely way on lies along the room's longest run.
///
/// The view jumps, so insert it only while it is hidden or jumps anyway. It is removed once the
/// head is tracked and the turn is made.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::{FreeReset, Teleport};
/// fn enter_cellar(In(player): In<Entity>, mut commands: Commands) {
///     let position = Vec3::new(4.0, -3.0, 0.0);
///     commands.entity(player).insert((Teleport { position, yaw: 0.0 }, FreeReset));
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
pub struct FreeReset;
