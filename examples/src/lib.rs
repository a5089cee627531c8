//! What the examples share: the village, its daylight and its villagers.

pub mod headset;
pub mod pavilion;
mod villagers;

use bevy::app::PluginGroupBuilder;
use bevy::light::CascadeShadowConfigBuilder;
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy_redirect::prelude::*;
use bevy_redirect::redirect_map::Bake;

pub use villagers::{MEETING_PLACE, Villagers};

const SKY: Color = Color::srgb(0.62, 0.78, 0.92);

/// The file of one of the village's assets.
#[cfg(feature = "editor")]
pub fn asset_file(name: &str) -> std::path::PathBuf {
    let base = bevy::asset::io::file::FileAssetReader::get_base_path();
    base.join("assets").join(name)
}

/// The village's editor, on F2.
#[cfg(feature = "editor")]
pub fn editor() -> bevy_redirect::editor::EditorPlugin {
    bevy_redirect::editor::EditorPlugin::new(asset_file("village.glb"))
}

/// Bevy's own plugins, with a window of this title.
pub fn windowed(title: &str) -> PluginGroupBuilder {
    let window = Window {
        title: title.into(),
        resolution: (1280, 800).into(),
        ..default()
    };
    // A short wait at the start is better than things popping in one by one.
    let render = RenderPlugin {
        synchronous_pipeline_compilation: true,
        ..default()
    };
    DefaultPlugins
        .set(WindowPlugin {
            primary_window: Some(window),
            ..default()
        })
        .set(render)
}

/// Whether a window can be opened.
pub fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    !cfg!(target_os = "linux") || is_set("DISPLAY")
}

/// A sun, a sky and enough light in the shade.
pub fn daylight(app: &mut App) {
    // Scripts that drive the window count these.
    app.add_systems(Last, || trace!(target: "frame", "drawn"));
    app.insert_resource(ClearColor(SKY));
    app.insert_resource(GlobalAmbientLight {
        color: Color::srgb(0.85, 0.9, 1.0),
        brightness: 1100.0,
        ..default()
    });
    app.world_mut().spawn((
        DirectionalLight {
            color: Color::srgb(1.0, 0.96, 0.88),
            illuminance: 6000.0,
            shadow_maps_enabled: true,
            ..default()
        },
        CascadeShadowConfigBuilder {
            num_cascades: 2,
            first_cascade_far_bound: 45.0,
            maximum_distance: 260.0,
            ..default()
        }
        .build(),
        Transform::default().looking_to(Vec3::new(-0.5, -1.0, -0.35), Vec3::Y),
    ));
}

/// Turns shadows and antialiasing off, which a software renderer takes seconds over.
pub fn plain_rendering(app: &mut App) {
    app.add_systems(
        Last,
        |mut lights: Query<&mut DirectionalLight, Added<DirectionalLight>>,
         mut cameras: Query<&mut Msaa, Added<Msaa>>| {
            lights
                .iter_mut()
                .for_each(|mut light| light.shadow_maps_enabled = false);
            cameras.iter_mut().for_each(|mut msaa| *msaa = Msaa::Off);
        },
    );
}

/// The village by daylight, with its lift and its door at work.
pub fn village(app: &mut App) {
    app.add_plugins((daylight, pavilion::plugin));
    app.add_systems(
        Startup,
        |mut commands: Commands, assets: Res<AssetServer>| {
            commands.spawn(WorldAssetRoot(assets.load("village.glb#Scene0")));
        },
    );
}

/// A place to start: the level's roomiest junction, facing its first target.
pub fn spawn_point(bake: &Bake) -> Teleport {
    let nodes = bake.skeleton().nodes().iter();
    let roomiest = nodes.max_by(|a, b| a.clearance.total_cmp(&b.clearance));
    let position = roomiest.map_or(Vec3::ZERO, |node| node.point.as_vec3());
    let ahead = bake
        .targets()
        .first()
        .map_or(Vec3::NEG_Z, |target| target.position.as_vec3() - position);
    Teleport {
        position,
        yaw: (-ahead.x).atan2(-ahead.z),
    }
}

/// The Rust examples in the README and the docs, compiled as tests.
#[cfg(doctest)]
mod docs {
    #[doc = include_str!("../../docs/avatars.md")]
    struct Avatars;
    #[doc = include_str!("../../docs/baking.md")]
    struct Baking;
    #[doc = include_str!("../../docs/changing-levels.md")]
    struct ChangingLevels;
    #[doc = include_str!("../../docs/crowds.md")]
    struct Crowds;
    #[doc = include_str!("../../docs/editor.md")]
    struct Editor;
    #[doc = include_str!("../../docs/files.md")]
    struct Files;
    #[doc = include_str!("../../docs/footsteps.md")]
    struct Footsteps;
    #[doc = include_str!("../../docs/formats-level.md")]
    struct FormatsLevel;
    #[doc = include_str!("../../docs/headsets.md")]
    struct Headsets;
    #[doc = include_str!("../../docs/importing.md")]
    struct Importing;
    #[doc = include_str!("../../docs/integration.md")]
    struct Integration;
    #[doc = include_str!("../../docs/obstacles.md")]
    struct Obstacles;
    #[doc = include_str!("../../docs/prediction.md")]
    struct Prediction;
    #[doc = include_str!("../../README.md")]
    struct Readme;
    #[doc = include_str!("../../docs/routes.md")]
    struct Routes;
    #[doc = include_str!("../../docs/simulating.md")]
    struct Simulating;
    #[doc = include_str!("../../docs/steering.md")]
    struct Steering;
    #[doc = include_str!("../../docs/stepping-aside.md")]
    struct SteppingAside;
    #[doc = include_str!("../../docs/visibility.md")]
    struct Visibility;
}
