//! What a game says about a user.

use std::sync::Arc;

use bevy::prelude::*;
use redirect_predict::PredictSettings;
use redirect_steer::{Preset, Room, SteerSettings};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::bounds::Bounds;
use crate::root::RootState;
use crate::{
    HeadPose, LevelBake, PredictedPaths, Prediction, ResetPrompt, Steering, UserMap, UserTriangle,
    VisibilityPolygon, VisibleTargets,
};

/// Redirects the person whose tracking root this entity is. Its fields may change at any time.
///
/// The plugin turns and slides the entity's [`Transform`] about the head. The game may move it
/// too, or give it a parent: teleports, snap turns and lifts add to the redirection. Keep its
/// scale at 1, as the room and the bake are both in metres.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn choose_comfort(In(preset): In<Preset>, mut user: Single<&mut RedirectedUser>) {
///     user.set_preset(preset);
///     user.steering.reset_style = ResetStyle::Fade;
/// }
/// ```
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component, Default)]
#[require(
    Transform,
    HeadPose,
    Steering,
    Prediction,
    UserMap,
    UserTriangle,
    VisibilityPolygon,
    VisibleTargets,
    PredictedPaths,
    ResetPrompt,
    RootState,
    Bounds
)]
#[non_exhaustive]
pub struct RedirectedUser {
    /// This user's limits on gains, buffer, warning and kind of reset. At first they are those of
    /// [`Preset::Standard`], with stop marks.
    pub steering: SteerSettings,
    /// How this user's paths are predicted.
    pub prediction: PredictSettings,
    /// Stops all injected motion. The warning at the wall still comes.
    pub paused: bool,
    /// Waits for every plan, so that equal input gives equal walks. For tests and experiments:
    /// the first frame in a room then takes as long as the room's precomputation.
    pub repeatable: bool,
}

impl Default for RedirectedUser {
    fn default() -> Self {
        Self::new(Preset::default().settings())
    }
}

impl RedirectedUser {
    /// A user with these limits and steering settings, such as a [`Preset::settings`].
    pub fn new(steering: SteerSettings) -> Self {
        Self {
            steering,
            prediction: default(),
            paused: false,
            repeatable: false,
        }
    }

    /// Takes a preset's limits and keeps the other settings, in mid-walk if need be.
    pub fn set_preset(&mut self, preset: Preset) {
        self.steering = self.steering.clone().with_preset(preset);
    }

    /// A [`repeatable`](Self::repeatable) user with the simulator's settings: one who stops at
    /// once. Never use it for a person.
    pub fn simulated() -> Self {
        Self {
            repeatable: true,
            ..Self::new(SteerSettings::simulated())
        }
    }
}

/// The user's real room, in the tracking space. It takes the place of the headset's own bounds.
///
/// With neither, redirection stays off, and [`Steering`]'s status says so.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn load_lab(In(player): In<Entity>, mut commands: Commands) -> Result {
///     commands.entity(player).insert(PlayArea::from(Room::load("lab.room.ron")?));
///     Ok(())
/// }
/// ```
#[derive(Component, Clone, Debug, Deref, Reflect)]
#[reflect(opaque, Component, Clone, Serialize, Deserialize)]
#[require(RedirectedUser)]
pub struct PlayArea(pub Arc<Room>);

/// In a scene it is its boundary and its obstacles, each a list of (x, z).
impl Serialize for PlayArea {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.boundary(), self.obstacles()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for PlayArea {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (boundary, obstacles) = Deserialize::deserialize(deserializer)?;
        let room = Room::new(boundary, obstacles);
        room.map(Self::from).map_err(serde::de::Error::custom)
    }
}

impl From<Room> for PlayArea {
    fn from(room: Room) -> Self {
        Self(Arc::new(room))
    }
}

/// The bake of the level that the user is in. Change the handle to swap bakes mid-walk.
///
/// It stands still in the world; one that moves is an [`Island`](crate::Island). While it is missing,
/// loading or stale, the user is steered without a forecast, and their [`UserMap`] says so.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn raise_drawbridge(mut bake: Single<&mut ActiveBake>, assets: Res<AssetServer>) {
///     bake.0 = assets.load("village.drawbridge-up.bake.ron");
/// }
/// ```
#[derive(Component, Clone, Debug, Default, Deref, Reflect)]
#[reflect(Component, Default)]
#[require(RedirectedUser)]
pub struct ActiveBake(pub Handle<LevelBake>);
