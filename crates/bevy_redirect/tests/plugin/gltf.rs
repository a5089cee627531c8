//! The importer and Bevy's glTF loader, on the same files.

use std::fs;
use std::path::Path;

use bevy::asset::LoadContext;
use bevy::gltf::extensions::{
    ErasedGltfExtensionHandler, GltfExtensionHandler, GltfExtensionHandlers,
};
use bevy::gltf::{GltfMaterial, GltfPlugin, gltf};
use bevy::mesh::MeshPlugin;
use bevy::prelude::*;
use bevy::world_serialization::WorldSerializationPlugin;
use bevy_redirect::prelude::*;
use redirect_import::{BevyDifference, Level};
use redirect_map::Bake;
use serde_json::{Value, json};

use crate::bakes::outcome;
use crate::support::{Game, assets, assets_in, room};

/// Gives meshes their materials, as the renderer's plugin does in a game.
#[derive(Clone)]
struct Materials;

impl GltfExtensionHandler for Materials {
    fn dyn_clone(&self) -> Box<dyn ErasedGltfExtensionHandler> {
        Box::new(Self)
    }

    fn on_material(
        &mut self,
        context: &mut LoadContext<'_>,
        _: &gltf::Material,
        _: Handle<GltfMaterial>,
        loaded: &GltfMaterial,
        label: &str,
    ) {
        let material = StandardMaterial {
            base_color: loaded.base_color,
            alpha_mode: loaded.alpha_mode,
            cull_mode: loaded.cull_mode,
            ..default()
        };
        context.add_labeled_asset(format!("{label}/standard"), material);
    }

    fn on_spawn_mesh_and_material(
        &mut self,
        context: &mut LoadContext<'_>,
        _: &gltf::Primitive,
        _: &gltf::Mesh,
        _: &gltf::Material,
        entity: &mut EntityWorldMut,
        label: &str,
    ) {
        let material = context.get_label_handle::<StandardMaterial>(format!("{label}/standard"));
        entity.insert(MeshMaterial3d(material));
    }
}

/// A game that has spawned a scene of a file, or `None` if Bevy cannot load that.
fn spawned(file: &Path, scene: usize) -> Option<(Game, Entity)> {
    let materials = |app: &mut App| {
        app.init_asset::<StandardMaterial>().init_asset::<Image>();
        app.register_type::<MeshMaterial3d<StandardMaterial>>();
        let handlers = app.world().resource::<GltfExtensionHandlers>();
        handlers.0.write_blocking().push(Box::new(Materials));
    };
    let plugins = (
        assets_in(file.parent().unwrap()),
        (MeshPlugin, WorldSerializationPlugin, GltfPlugin::default()),
        materials,
    );
    let mut game = Game::with(plugins, 90.0, room(6.0));
    game.listen(|finished: &BakeFinished| finished.result.as_ref().err().map(ToString::to_string));
    let server = game.app.world().resource::<AssetServer>().clone();
    let loaded: Handle<Gltf> = server.load(file.file_name().unwrap().to_str().unwrap().to_owned());
    game.wait_for(|_| {
        server.is_loaded_with_dependencies(&loaded) || server.load_state(&loaded).is_failed()
    });
    let world = game.app.world_mut();
    let scenes = &world.resource::<Assets<Gltf>>().get(&loaded)?.scenes;
    let root = WorldAssetRoot(scenes.get(scene)?.clone());
    let root = world.spawn(root).id();
    game.wait_for(|game| game.app.world().get::<Children>(root).is_some());
    Some((game, root))
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum InBevy {
    Same,
    Otherwise,
    Refused,
}

/// Bakes a file as the command does, and has the game check that bake against its scene.
fn in_bevy(file: &Path, scene: usize, design: &Design) -> InBevy {
    let floor = Level::load(file).unwrap().floor(design, None).unwrap();
    let Some((mut game, root)) = spawned(file, scene) else {
        return InBevy::Refused;
    };
    let bake = game.use_bake(Bake::build(floor.navmesh(), design).unwrap());
    let request = BakeRequest::new(NavmeshSource::Scene(root), design.clone());
    match outcome(&mut game, move |baker| baker.check(&bake, request.clone())) {
        None => InBevy::Same,
        Some(failure) if failure.contains("stale") => InBevy::Otherwise,
        Some(failure) => panic!("{failure}"),
    }
}

/// A floor of 9 × 7 m with a screen on it, under a transform that `f32` cannot hold.
fn yard() -> Value {
    let upright = std::f64::consts::FRAC_1_SQRT_2;
    json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [
            { "children": [1, 2], "translation": [100.1, 0.3, -7.7], "rotation": [0, 0.28, 0, 0.96] },
            { "name": "Floor", "mesh": 0, "scale": [9, 1, 7] },
            { "name": "Screen", "mesh": 1, "translation": [3, 0, 3], "scale": [2, 1, 2], "rotation": [-upright, 0, 0, upright] },
        ],
        "meshes": [
            { "primitives": [{ "attributes": { "POSITION": 0 }, "indices": 1 }] },
            { "name": "Panel.001", "primitives": [{ "attributes": { "POSITION": 0 }, "indices": 1, "material": 0 }] },
        ],
        "materials": [{ "name": "Wood.002" }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3", "min": [0, 0, 0], "max": [1, 0, 1] },
            { "bufferView": 1, "componentType": 5123, "count": 6, "type": "SCALAR" },
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": 48 }, { "buffer": 0, "byteOffset": 48, "byteLength": 12 }],
        "buffers": [{ "byteLength": 60, "uri": "square.bin" }],
    })
}

/// What the importer says of a text, and what Bevy makes of one of its scenes.
fn compare(text: &str, scene: usize, design: &Design) -> (Vec<BevyDifference>, InBevy) {
    let folder = tempfile::tempdir().unwrap();
    let corners = [0_f32, 0., 0., 0., 0., 1., 1., 0., 1., 1., 0., 0.].map(f32::to_le_bytes);
    let indices = [0_u16, 1, 2, 0, 2, 3].map(u16::to_le_bytes);
    let square = [corners.as_flattened(), indices.as_flattened()].concat();
    fs::write(folder.path().join("square.bin"), square).unwrap();
    let file = folder.path().join("yard.gltf");
    fs::write(&file, text).unwrap();
    let differences = Level::load(&file).unwrap().bevy_differences().to_vec();
    (differences, in_bevy(&file, scene, design))
}

type Change = fn(&mut Value);

fn changed(change: Change) -> String {
    let mut document = yard();
    change(&mut document);
    document.to_string()
}

fn with_second_scene(gltf: &mut Value) {
    let shed = json!({ "mesh": 0, "scale": [4, 1, 4] });
    gltf["nodes"].as_array_mut().unwrap().push(shed);
    gltf["scenes"] = json!([{ "nodes": [3] }, { "nodes": [0] }]);
    gltf["scene"] = 1.into();
}

#[test]
fn a_file_without_a_warning_is_the_same_in_bevy() {
    let cases: [Change; 7] = [
        |_| {},
        |g| g["extensionsRequired"] = json!(["KHR_materials_unlit", "KHR_texture_transform"]),
        |g| g["nodes"][0]["scale"] = json!([-1, 1, 1]),
        |g| {
            g["nodes"][1] =
                json!({ "mesh": 0, "matrix": [0,0,-9.1,0, 0,1,0,0, 7.1,0,0,0, 0,0,9.1,1] })
        },
        |g| {
            g["nodes"][2]["skin"] = 0.into();
            g["skins"] = json!([{ "joints": [1] }]);
        },
        |g| {
            g["nodes"][2]["scale"] = json!([0.7, 1, 0.7]);
            g["materials"][0]["alphaMode"] = "BLEND".into();
        },
        |g| {
            g["nodes"][1]["scale"] = json!([9, -1, 7]);
            g["meshes"][0]["primitives"][0]["material"] = 0.into();
            g["materials"][0]["doubleSided"] = true.into();
        },
    ];
    for (number, change) in cases.into_iter().enumerate() {
        let outcome = compare(&changed(change), 0, &Design::default());
        assert_eq!(outcome, (vec![], InBevy::Same), "{number}");
    }
}

#[test]
fn a_design_means_the_same_for_the_file_and_for_its_scene() {
    let changes: [fn(&mut Design); 4] = [
        |design| design.source.exclude = vec!["Screen".into()],
        |design| design.source.exclude = vec!["Panel.001".into()],
        |design| design.source.scale = 2.0,
        |design| (design.source.navmesh, design.source.node) = (true, Some("Floor".into())),
    ];
    for change in changes {
        let mut design = Design::default();
        change(&mut design);
        assert_eq!(compare(&changed(|_| {}), 0, &design).1, InBevy::Same);
    }
}

#[test]
fn each_warning_is_true_of_bevy() {
    use BevyDifference::*;
    let cases: [(Change, BevyDifference, InBevy); 8] = [
        (
            |g| g["meshes"][1]["primitives"][0]["mode"] = 6.into(),
            FanOrLoop,
            InBevy::Refused,
        ),
        (
            |g| g["extensionsRequired"] = json!(["KHR_materials_volume"]),
            RequiredExtension("KHR_materials_volume".into()),
            InBevy::Refused,
        ),
        (
            |g| g["accessors"][0]["min"] = Value::Null,
            MissingBounds,
            InBevy::Refused,
        ),
        (|g| g["scenes"] = json!([]), NoScene, InBevy::Refused),
        (with_second_scene, DefaultScene(1), InBevy::Otherwise),
        (
            |g| g["nodes"][2]["extensions"]["KHR_node_visibility"]["visible"] = false.into(),
            HiddenNodes,
            InBevy::Otherwise,
        ),
        (
            |g| {
                let instancing = &mut g["nodes"][1]["extensions"]["EXT_mesh_gpu_instancing"];
                instancing["attributes"]["TRANSLATION"] = 0.into();
            },
            Instancing,
            InBevy::Otherwise,
        ),
        (
            |g| {
                g["nodes"][1] = json!({ "mesh": 0, "matrix": [9,0,0,0, 0,1,0,0, 3,0,7,0, 0,0,0,1] })
            },
            SkewedNode,
            InBevy::Otherwise,
        ),
    ];
    let design = &Design::default();
    for (change, difference, in_bevy) in cases {
        assert_eq!(
            compare(&changed(change), 0, design),
            (vec![difference], in_bevy)
        );
    }
    let marked = format!("\u{feff}{}", yard());
    assert_eq!(
        compare(&marked, 0, design),
        (vec![Encoding], InBevy::Refused)
    );
    assert_eq!(
        compare(&changed(with_second_scene), 1, design).1,
        InBevy::Same
    );
}

#[test]
#[cfg(all(feature = "draco", feature = "meshopt"))]
fn bevy_loads_just_those_packed_files_that_get_no_warning() {
    let folder = assets().join("../crates/redirect_import/tests/fixtures/packed");
    for (name, expected) in [
        ("plain", InBevy::Same),
        ("meshopt-fallback", InBevy::Same),
        ("quantised", InBevy::Refused),
        ("meshopt", InBevy::Refused),
        ("meshopt-khr", InBevy::Refused),
        ("draco", InBevy::Refused),
    ] {
        let file = folder.join(format!("{name}.glb"));
        let is_quiet = Level::load(&file).unwrap().bevy_differences().is_empty();
        let outcome = (is_quiet, in_bevy(&file, 0, &Design::default()));
        assert_eq!(outcome, (expected == InBevy::Same, expected), "{name}");
    }
}

#[test]
fn the_spawned_village_is_the_one_that_was_baked() {
    let file = assets().join("village.glb");
    let design = Design::load(Design::path_beside(&file)).unwrap();
    assert_eq!(in_bevy(&file, 0, &design), InBevy::Same);
}
