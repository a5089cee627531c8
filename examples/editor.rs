//! Opens any glTF, GLB or OBJ level in the editor: `cargo run --example editor -- LEVEL`.

use std::path::{Path, PathBuf};

use bevy::asset::{RenderAssetUsages, UnapprovedPathMode};
use bevy::mesh::PrimitiveTopology;
use bevy::prelude::*;
use bevy_redirect::editor::{EditedScene, Editor, EditorPlugin};
use bevy_redirect::prelude::*;
use bevy_redirect::redirect_import::{BevyDifference, Level, Node};
use clap::Parser;

/// Prepares a level for redirected walking.
#[derive(Parser)]
struct Args {
    /// A glTF, GLB or OBJ file. Its design and bake are saved beside it. Without one, the village.
    level: Option<PathBuf>,
    /// Draws the level in plain clay, without its own materials.
    #[arg(long)]
    clay: bool,
    /// Draws no shadows and no antialiasing, for a machine without a GPU.
    #[arg(long)]
    plain: bool,
}

fn main() -> AppExit {
    let args = Args::parse();
    let path = args
        .level
        .unwrap_or_else(|| redirect_examples::asset_file("village.glb"));
    let path = std::path::absolute(&path).unwrap_or(path);
    let level = match Level::load(&path) {
        Ok(level) => level,
        Err(error) => {
            eprintln!("error: {error}");
            return AppExit::error();
        }
    };
    let assets = AssetPlugin {
        unapproved_path_mode: UnapprovedPathMode::Allow,
        ..default()
    };
    let plugins = redirect_examples::windowed("Redirect editor").set(assets);
    let mut app = App::new();
    app.add_plugins((
        plugins,
        RedirectPlugin,
        EditorPlugin::new(&path).opened(),
        redirect_examples::daylight,
    ))
    .insert_resource(ClearColor(Color::srgb(0.2, 0.23, 0.28)))
    // There is no game to go back to.
    .add_systems(
        Last,
        |editor: Res<Editor>, window: Single<Entity, With<Window>>, mut commands: Commands| {
            if !editor.is_open {
                commands.write_message(bevy::window::WindowCloseRequested { window: *window });
            }
        },
    );
    if args.plain {
        app.add_plugins(redirect_examples::plain_rendering);
    }
    let is_obj = path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("obj"));
    if args.clay || is_obj {
        spawn_clay(app.world_mut(), &level);
    } else {
        let scene = default_scene(&level);
        app.add_systems(Startup, move |world: &mut World| {
            spawn_gltf(world, &path, scene)
        })
        .add_systems(Update, move |world: &mut World| {
            replace_failed(world, &level)
        });
    }
    app.run()
}

/// The index of the scene that is baked.
fn default_scene(level: &Level) -> usize {
    let index = |difference: &BevyDifference| match difference {
        BevyDifference::DefaultScene(index) => Some(*index),
        _ => None,
    };
    (level.bevy_differences().iter().find_map(index)).unwrap_or(0)
}

fn spawn_gltf(world: &mut World, path: &Path, scene: usize) {
    let scene = world.load_asset(GltfAssetLabel::Scene(scene).from_asset(path.to_owned()));
    world.spawn((EditedScene, WorldAssetRoot(scene)));
}

/// Bevy reads no compressed glTF, which the importer does.
fn replace_failed(world: &mut World, level: &Level) {
    let mut scenes = world.query_filtered::<(Entity, &WorldAssetRoot), With<EditedScene>>();
    if let Ok((entity, scene)) = scenes.single(world)
        && world
            .resource::<AssetServer>()
            .load_state(&scene.0)
            .is_failed()
    {
        warn!("the level is shown in clay, as Bevy cannot load it");
        world.despawn(entity);
        spawn_clay(world, level);
    }
}

fn spawn_clay(world: &mut World, level: &Level) {
    let clay: Handle<StandardMaterial> = world.add_asset(StandardMaterial {
        base_color: Color::srgb(0.56, 0.54, 0.51),
        perceptual_roughness: 1.0,
        double_sided: true,
        cull_mode: None,
        ..default()
    });
    let scene = world.spawn(EditedScene).id();
    for node in level.nodes() {
        let mesh = world.add_asset(flat_mesh(node));
        world.spawn((
            Name::new(node.name().to_owned()),
            Mesh3d(mesh),
            MeshMaterial3d(clay.clone()),
            ChildOf(scene),
        ));
    }
}

fn flat_mesh(node: &Node) -> Mesh {
    let corners = node.triangles().iter().flatten();
    let positions: Vec<_> = corners
        .map(|&corner| node.vertices()[corner as usize].as_vec3())
        .collect();
    Mesh::new(
        PrimitiveTopology::TriangleList,
        RenderAssetUsages::default(),
    )
    .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
    .with_computed_flat_normals()
}
