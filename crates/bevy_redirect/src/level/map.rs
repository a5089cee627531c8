//! Which map a user is on, and whether they are on it at all.

use std::fmt;

use bevy::prelude::*;

use super::frame::MapFrame;
use crate::LevelBake;

/// The map that a user is on: their [`ActiveBake`](crate::ActiveBake) or an
/// [`Island`](crate::Island). [`MapChanged`] tells of each change.
///
/// The virtual places that [`Steering`](crate::Steering) and the stages of the prediction give are
/// in that map's coordinates. They are the world's unless the user is on an island.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn find_feet(user: Single<(&UserMap, &UserTriangle)>) {
///     let (map, triangle) = *user;
///     if let Some(floor) = triangle.floor {
///         info!("the feet are at {}", map.in_world().transform_point(floor));
///     }
/// }
/// ```
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(opaque, Component, Default, Clone)]
pub struct UserMap {
    pub(crate) frame: MapFrame,
    pub(crate) bake: Option<AssetId<LevelBake>>,
    /// Whether the user never boards an island, like one who follows a given walk.
    pub(crate) is_pinned: bool,
    /// Whether another map is within a step of the user.
    pub(crate) is_at_other_map: bool,
    pub(super) island: Option<Entity>,
    pub(super) status: MapStatus,
    /// Seconds for which the user has not been found on the map.
    pub(super) missing: f64,
    /// The island that the last [`MapChanged`] named.
    pub(super) announced: Option<Entity>,
}

impl UserMap {
    /// The map of a bake that stands still in the world.
    #[cfg(feature = "people")]
    pub(crate) fn fixed(bake: AssetId<LevelBake>) -> Self {
        let bake = Some(bake);
        Self { bake, ..default() }
    }

    /// Whether the user is on the map, or why not.
    pub fn status(&self) -> MapStatus {
        self.status
    }

    /// The [`Island`](crate::Island) that the user stands on, if any.
    pub fn island(&self) -> Option<Entity> {
        self.island
    }

    /// Carries the map's coordinates into the world's.
    pub fn in_world(&self) -> GlobalTransform {
        self.frame.in_world()
    }
}

/// Whether a user is on their map. If not, their way is not forecast, and they are reset more
/// often. Gains and warnings go on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Reflect)]
#[non_exhaustive]
pub enum MapStatus {
    /// There is no bake, or it has not loaded, or the head has not been tracked on it yet.
    #[default]
    NoMap,
    /// The bake is [stale](LevelBake::is_stale).
    Stale,
    /// The user stands on the map's floor.
    OnMap,
    /// For half a second the user has been far beside the map's floor, or between its storeys.
    OffMap,
}

impl fmt::Display for MapStatus {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::NoMap => "without a map",
            Self::Stale => "on a stale map",
            Self::OnMap => "on the map",
            Self::OffMap => "off the map",
        })
    }
}

/// A user has left or found the map, or has stepped onto or off an [`Island`](crate::Island).
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn find_gaps_in_the_level(mut changes: MessageReader<MapChanged>) {
///     for change in changes.read().filter(|change| change.status == MapStatus::OffMap) {
///         warn!("{} walks where nothing was baked", change.user);
///     }
/// }
/// ```
#[derive(Message, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MapChanged {
    /// The user's entity.
    pub user: Entity,
    /// Their status now.
    pub status: MapStatus,
    /// The island that they are on now, if any.
    pub island: Option<Entity>,
}
