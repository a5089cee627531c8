//! Redirected walking for Bevy: a VR player walks a whole level on foot inside a small room,
//! because the world turns under them too gently to notice.
//!
//! Add [`RedirectPlugin`], and tell the player's tracking root which room it is in and which
//! level it walks:
//!
//! ```
//! use bevy::prelude::*;
//! use bevy_redirect::prelude::*;
//!
//! fn spawn_player(mut commands: Commands, assets: Res<AssetServer>) -> Result {
//!     commands.spawn((
//!         PlayArea::from(Room::rectangle(6.0, 4.0)?),
//!         ActiveBake(assets.load("village.bake.ron")),
//!         FollowFloor::default(),
//!         children![(Camera3d::default(), TrackedHead)],
//!     ));
//!     Ok(())
//! }
//!
//! App::new()
//!     .add_plugins((MinimalPlugins, AssetPlugin::default(), RedirectPlugin))
//!     .add_systems(Startup, spawn_player)
//!     .update();
//! ```
//!
//! With the `openxr` feature, `xr_plugins(DefaultPlugins)` sets everything up: the runtime's own
//! tracking root is redirected, with its head pose and its stage bounds. All state lives on that
//! entity, so there can be several users.
//!
//! | the game gives | |
//! |---|---|
//! | [`RedirectedUser`] | limits, settings and a pause |
//! | [`HeadPose`] or a [`TrackedHead`] | the real head |
//! | [`PlayArea`] or a [`SavedRoom`] | the real room |
//! | [`SharedRoom`], [`InRoom`], [`RealObstacle`] | others in the same real room |
//! | [`StartSetup`], [`RoomSetup`] | the set-up inside the headset |
//! | [`ActiveBake`] | the level: a [`LevelBake`] that is loaded, or made by the [`Baker`] |
//! | [`LevelObstacle`], [`LevelDoor`], [`Island`] | what blocks the level, and parts of it that move |
//! | [`LevelSeed`], [`LevelLink`] | further pieces of the level, and the lifts between them |
//! | [`ApplicationTarget`] | places that draw the player |
//! | [`ActiveWalks`] | the habits of earlier players |
//! | [`Teleport`], [`FollowFloor`], [`FloorHeight`] | its own locomotion |
//! | [`NoResetZone`], [`Destination`], [`RealProp`], [`Lure`], [`FreeReset`] | where resets fall, and how they look |
//!
//! | the game reads | |
//! |---|---|
//! | [`UserTriangle`], [`VisibilityPolygon`], [`VisibleTargets`], [`PredictedPaths`] | each stage of the prediction |
//! | [`UserMap`], [`MapChanged`] | which map the user is on, and whether they are off it |
//! | [`Steering`] | status, gains, plan, and the stop mark and guidance that [`ResetPrompt`] shows |
//! | [`Planned`], [`StopWarning`], [`ResetStarted`], [`ResetEnded`], [`StatusChanged`], [`TrackingFault`], [`RoomInDoubt`] | messages |
//!
//! [`RedirectSystems`] gives the order of a frame, and [`RedirectGizmos`] draws every stage.
//!
//! Units are metres, seconds and radians. A yaw of 0 faces −Z and a positive one turns left. A
//! gain is virtual over real.
//!
//! | feature | adds |
//! |---|---|
//! | `openxr` | the headset, through `bevy_mod_openxr` |
//! | `editor` | the level editor, with `bevy_egui` |
//! | `simulated` | users without a headset: an autopilot and a keyboard walker |
//! | `people` | roaming avatars, and avatars that step aside |
//! | `network` | one real room for several apps, through `renet` |
//! | `oxidized_navigation` | that generator and its tiles |

// Bevy's systems name what they touch in their parameters.
#![allow(clippy::type_complexity, clippy::too_many_arguments)]
// Automatic registration for reflection expands to a target name that Rust 1.95 does not know.
#![allow(unexpected_cfgs)]

mod background;
mod bake;
mod bounds;
mod cues;
mod draw;
#[cfg(feature = "editor")]
pub mod editor;
mod floor;
mod frame;
mod head;
mod level;
mod marking;
mod messages;
#[cfg(feature = "people")]
pub mod people;
mod prediction;
mod recorder;
mod resets;
mod root;
mod saved_room;
mod setup;
mod sharing;
#[cfg(feature = "simulated")]
mod simulated;
mod steering;
mod trained;
mod user;
#[cfg(feature = "openxr")]
mod xr;

use bevy::prelude::*;

pub use bake::{BakeFailure, BakeFinished, BakeRequest, Baker, LevelBake, NavmeshSource};
pub use bevy_rerecast::prelude::ExcludeMeshFromNavmesh;
pub use cues::{PromptViewer, ResetPrompt};
pub use draw::RedirectGizmos;
pub use floor::{FloorHeight, FollowFloor};
pub use frame::RedirectSystems;
pub use head::{HeadPose, TrackedHead};
pub use level::{
    Island, LevelDoor, LevelLink, LevelObstacle, LevelSeed, MapChanged, MapStatus, ObstacleShape,
    UserMap,
};
pub use marking::{Mark, MarkRoom, RoomMarked, RoomMarking, SavedRoom};
pub use messages::{
    Planned, PropChanged, ResetEnded, ResetStarted, RoomInDoubt, StatusChanged, StopWarning,
    TrackingFault,
};
pub use prediction::{
    ApplicationTarget, PredictedPaths, Prediction, UserTriangle, VisibilityPolygon, VisibleTargets,
};
pub use recorder::WalkRecorder;
#[cfg(feature = "people")]
pub use redirect_people;
#[cfg(feature = "simulated")]
pub use redirect_sim;
pub use resets::{Destination, FreeReset, Lure, NoResetZone, RealProp};
pub use root::Teleport;
pub use setup::{HandInput, RoomSetup, SetupChoice, SetupEnded, SetupStep, SetupWords, StartSetup};
pub use sharing::{ContactChanged, InRoom, RealObstacle, SharedRoom};
#[cfg(feature = "simulated")]
pub use simulated::SimulatedUser;
pub use steering::Steering;
pub use trained::{ActiveWalks, LearnedWalks};
pub use user::{ActiveBake, PlayArea, RedirectedUser};
#[cfg(feature = "openxr")]
pub use xr::{HandControllersPlugin, Headset};
#[cfg(feature = "openxr")]
pub use {bevy_mod_openxr, bevy_mod_xr};
pub use {redirect_core, redirect_import, redirect_map, redirect_predict, redirect_steer};
#[cfg(feature = "network")]
pub use {redirect_net, sharing::RoomLink, sharing::RoomLinkPlugin};

/// What most games need.
pub mod prelude {
    pub use redirect_core::Pose;
    pub use redirect_map::Design;
    pub use redirect_steer::{
        ControllerKind, Guidance, Preset, ResetKind, ResetStyle, Room, Status, SteerSettings,
    };

    #[cfg(feature = "simulated")]
    pub use crate::SimulatedUser;
    pub use crate::{
        ActiveBake, ApplicationTarget, BakeFinished, BakeRequest, Baker, FloorHeight, FollowFloor,
        HeadPose, Island, LevelBake, LevelDoor, LevelObstacle, MapChanged, MapStatus, Mark,
        MarkRoom, NavmeshSource, Planned, PlayArea, PredictedPaths, RedirectGizmos, RedirectPlugin,
        RedirectSystems, RedirectedUser, ResetEnded, ResetPrompt, ResetStarted, SavedRoom,
        StartSetup, StatusChanged, Steering, StopWarning, Teleport, TrackedHead, UserMap,
        UserTriangle, VisibilityPolygon, VisibleTargets, WalkRecorder,
    };
}

/// Redirects every [`RedirectedUser`]. Add it after `DefaultPlugins`, or after `MinimalPlugins`
/// for a headless app.
#[derive(Clone, Copy, Debug, Default)]
pub struct RedirectPlugin;

impl Plugin for RedirectPlugin {
    fn build(&self, app: &mut App) {
        app.add_message::<ContactChanged>().add_plugins((
            messages::plugin,
            marking::plugin,
            setup::plugin,
            cues::plugin,
            frame::plugin,
            bake::plugin,
            trained::attach::<LearnedWalks>,
            draw::plugin,
        ));
        #[cfg(feature = "simulated")]
        app.add_plugins(simulated::plugin);
        #[cfg(feature = "openxr")]
        app.add_plugins(xr::plugin);
    }

    fn finish(&self, app: &mut App) {
        // The warning at the wall must come even if the plugins were added in another order.
        bake::attach_loader(app);
        trained::attach::<LearnedWalks>(app);
        cues::plugin(app);
        draw::plugin(app);
        #[cfg(feature = "openxr")]
        xr::finish(app);
    }
}

/// Bevy's plugins as a headset needs them: with OpenXR, [`RedirectPlugin`] and
/// [`HandControllersPlugin`], and without pipelined rendering, which would show each head pose a
/// frame late.
///
/// ```no_run
/// # use bevy::prelude::*;
/// App::new().add_plugins(bevy_redirect::xr_plugins(DefaultPlugins)).run();
/// ```
#[cfg(feature = "openxr")]
pub fn xr_plugins(plugins: impl PluginGroup) -> bevy::app::PluginGroupBuilder {
    use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
    let mut plugins = plugins.build();
    if plugins.contains::<PipelinedRenderingPlugin>() {
        plugins = plugins.disable::<PipelinedRenderingPlugin>();
    }
    bevy_mod_openxr::add_xr_plugins(plugins)
        .add(RedirectPlugin)
        .add(HandControllersPlugin::default())
}
