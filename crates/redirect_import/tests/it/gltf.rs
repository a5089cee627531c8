use std::fs;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use glam::{DVec3, dvec3};
use redirect_import::{ImportError, Level};
use serde_json::{Value, json};

use crate::support::{bake, upward_area};

const CORNERS: [[f32; 3]; 4] = [[0., 0., 0.], [0., 0., 1.], [1., 0., 1.], [1., 0., 0.]];

/// Views: the corners of a unit square; its indices; the corners as padded 16-bit integers.
fn buffer() -> Vec<u8> {
    let floats = CORNERS.as_flattened().iter().flat_map(|x| x.to_le_bytes());
    let indices = [0_u16, 1, 2, 0, 2, 3]
        .into_iter()
        .flat_map(u16::to_le_bytes);
    let quantised = CORNERS.iter().flat_map(|&[x, y, z]| [x, y, z, 0.0]);
    floats
        .chain(indices)
        .chain(quantised.flat_map(|x| ((x * 32767.0) as i16).to_le_bytes()))
        .collect()
}

pub fn square() -> Value {
    json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "name": "Floor", "mesh": 0 }],
        "meshes": [{ "name": "Plane", "primitives": [{ "attributes": { "POSITION": 0 }, "indices": 1 }] }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3" },
            { "bufferView": 1, "componentType": 5123, "count": 6, "type": "SCALAR" },
        ],
        "bufferViews": [
            { "buffer": 0, "byteLength": 48 },
            { "buffer": 0, "byteOffset": 48, "byteLength": 12 },
            { "buffer": 0, "byteOffset": 60, "byteLength": 32, "byteStride": 8 },
        ],
        "buffers": [{ "byteLength": 92 }],
    })
}

pub fn as_glb(document: &Value) -> Vec<u8> {
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let word = |number: usize| (number as u32).to_le_bytes();
    let chunks = [
        &word(text.len())[..],
        b"JSON",
        &text,
        &word(92),
        b"BIN\0",
        &buffer(),
    ]
    .concat();
    [&b"glTF"[..], &word(2), &word(12 + chunks.len()), &chunks].concat()
}

pub fn as_gltf(mut document: Value) -> String {
    let uri = format!(
        "data:application/octet-stream;base64,{}",
        STANDARD.encode(buffer())
    );
    document["buffers"][0]["uri"] = uri.into();
    document.to_string()
}

/// Replaces the first vertex by the third.
pub fn sparse() -> Value {
    json!({
        "count": 1,
        "indices": { "bufferView": 1, "componentType": 5123 },
        "values": { "bufferView": 0, "byteOffset": 24 },
    })
}

fn changed(change: impl FnOnce(&mut Value)) -> Result<Level, ImportError> {
    let mut document = square();
    change(&mut document);
    Level::from_bytes(&as_glb(&document), "level.glb")
}

#[test]
fn every_packaging_gives_the_same_level() {
    let expected = changed(|_| {});
    assert_eq!(upward_area(expected.as_ref().unwrap()), 1.0);

    let text = as_gltf(square());
    let wide: Vec<_> = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [text.as_bytes(), &wide, &as_glb(&square())] {
        assert_eq!(Level::from_bytes(bytes, "LEVEL.GLTF"), expected);
    }

    let folder = tempfile::tempdir().unwrap();
    let mut document = square();
    document["buffers"][0]["uri"] = "the%20data.bin".into();
    let path = folder.path().join("level.gltf");
    fs::write(&path, document.to_string()).unwrap();
    assert!(
        Level::load(&path)
            .unwrap_err()
            .to_string()
            .contains("the data.bin")
    );
    fs::write(folder.path().join("the data.bin"), buffer()).unwrap();
    assert_eq!(Level::load(&path), expected);
}

#[test]
fn quantised_positions_and_extensions_for_looks_change_nothing() {
    let level = changed(|gltf| {
        gltf["extensionsRequired"] = json!(["KHR_mesh_quantization", "KHR_texture_basisu"]);
        gltf["materials"] = json!([{ "alphaMode": 7 }]);
        gltf["accessors"][0] = json!({
            "bufferView": 2, "componentType": 5122, "normalized": true, "count": 4, "type": "VEC3",
        });
    });
    assert_eq!(level, changed(|_| {}));
}

#[test]
fn transforms_are_inherited_and_a_mirrored_floor_still_faces_up() {
    let level = changed(|gltf| {
        gltf["nodes"] = json!([
            { "name": "Town", "children": [1], "translation": [10000.001, 2, 0], "scale": [-2, 1, 3] },
            { "children": [2], "rotation": [0, 1, 0, 0] },
            { "name": "Floor", "mesh": 0, "matrix": [1,0,0,0, 0,1,0,0, 0,0,1,0, 0,1,0,1] },
            { "name": "Outside the scene", "mesh": 0 },
        ]);
    })
    .unwrap();
    assert!((upward_area(&level) - 6.0).abs() < 1e-9);
    assert!(level.nodes()[0].vertices()[2].abs_diff_eq(dvec3(10002.001, 3.0, -3.0), 1e-9));
    assert_eq!(level.node_names(), ["Floor", "Plane", "Town"]);
}

#[test]
fn a_mirrored_sheet_that_faces_down_is_a_floor_if_it_is_drawn_from_both_sides() {
    let [one_sided, two_sided] = [false, true].map(|double_sided| {
        let level = changed(|gltf| {
            gltf["materials"] = json!([{ "doubleSided": double_sided }]);
            gltf["meshes"][0]["primitives"][0]["material"] = 0.into();
            gltf["scenes"][0]["nodes"] = json!([0, 1]);
            gltf["nodes"] = json!([
                { "mesh": 0, "scale": [10, -1, 10] },
                { "mesh": 0, "scale": [4, 1, 4], "translation": [20, 0, 0] },
            ]);
        });
        bake(&level.unwrap(), &Default::default()).mesh().area()
    });
    assert!(one_sided < 16.0 && two_sided > 80.0);
}

#[test]
fn fans_and_strips_keep_their_winding_and_lines_are_left_out() {
    let level = changed(|gltf| {
        gltf["meshes"][0]["primitives"] = json!([
            { "attributes": { "POSITION": 0 }, "mode": 6 },
            { "attributes": { "POSITION": 0 }, "mode": 5 },
            { "attributes": { "POSITION": 0 }, "mode": 1 },
        ]);
    });
    assert_eq!(
        level.unwrap().nodes()[0].triangles(),
        [[1, 2, 0], [2, 3, 0], [0, 1, 2], [1, 3, 2]]
    );
}

#[test]
fn sparse_accessors_and_instances_are_applied() {
    let level = changed(|gltf| gltf["accessors"][0]["sparse"] = sparse()).unwrap();
    assert_eq!(level.nodes()[0].vertices()[0], dvec3(1.0, 0.0, 1.0));

    let instancing = json!({ "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": 0 } } });
    let level = changed(|gltf| gltf["nodes"][0]["extensions"] = instancing).unwrap();
    assert_eq!(upward_area(&level), 4.0);
    assert!(
        level.nodes()[0]
            .vertices()
            .contains(&DVec3::new(2.0, 0.0, 2.0))
    );
}

#[test]
fn a_fault_is_named() {
    type Change = fn(&mut Value);
    let cases: [(Change, &str); 11] = [
        (
            |g| g["extensionsRequired"] = json!(["EXT_mesh_wavelets"]),
            "EXT_mesh_wavelets",
        ),
        (|g| g["asset"]["version"] = "1.0".into(), "glTF 1.0"),
        (
            |g| g["nodes"][0]["children"] = json!([0]),
            "node 0 has two parents",
        ),
        (
            |g| g["nodes"][0]["mesh"] = 3.into(),
            "mesh 3 is out of range",
        ),
        (
            |g| g["accessors"][0]["count"] = 3.into(),
            "index 3 of mesh 0 is out of range",
        ),
        (
            |g| g["accessors"][0]["count"] = 5.into(),
            "accessor 0 runs past the end",
        ),
        (
            |g| g["accessors"][0]["type"] = "VEC2".into(),
            "accessor 0 has the wrong type",
        ),
        (
            |g| g["bufferViews"][0]["byteOffset"] = u64::MAX.into(),
            "buffer view 0 runs past",
        ),
        (
            |g| g["buffers"][0]["uri"] = "scheme://data.bin".into(),
            "is not fetched",
        ),
        (
            |g| {
                g["nodes"][0] =
                    json!({"mesh": 0, "scale": [1e308, 1, 1], "translation": [1e308, 0, 0]})
            },
            "infinite",
        ),
        (|g| g["scenes"][0]["nodes"] = json!([]), "no faces"),
    ];
    for (change, expected) in cases {
        let message = changed(change).unwrap_err().to_string();
        assert!(
            message.starts_with("level.glb") && message.contains(expected),
            "{message}"
        );
    }
}

#[test]
fn a_file_cut_anywhere_says_so() {
    for whole in [as_glb(&square()), as_gltf(square()).into_bytes()] {
        for length in 4..whole.len() {
            let message = Level::from_bytes(&whole[..length], "level.glb")
                .unwrap_err()
                .to_string();
            assert!(message.contains("cut short"), "{length}: {message}");
        }
    }
}

#[test]
fn an_oversized_level_is_refused_in_little_memory() {
    let used = allocation_counter::measure(|| {
        let error = changed(|gltf| {
            gltf["accessors"][1]["count"] = 3_000_000.into();
            gltf["nodes"] = vec![json!({ "mesh": 0 }); 11].into();
            gltf["scenes"] = json!([]);
        });
        assert!(error.unwrap_err().to_string().contains("past the limit"));
    });
    assert!(used.bytes_max < 100_000);
}

#[test]
fn hidden_nodes_are_left_out_unless_they_are_chosen_by_name() {
    let visible = |is: bool| json!({ "KHR_node_visibility": { "visible": is } });
    let level = changed(|gltf| {
        gltf["extensionsRequired"] = json!(["KHR_node_visibility"]);
        gltf["scenes"][0]["nodes"] = json!([0, 1]);
        gltf["nodes"] = json!([
            { "mesh": 0, "scale": [4, 1, 4], "extensions": { "KHR_node_visibility": {} } },
            { "name": "Spare", "children": [2], "extensions": visible(false) },
            { "mesh": 0, "scale": [9, 1, 9], "extensions": visible(true) },
        ]);
    })
    .unwrap();
    assert_eq!(upward_area(&level), 16.0);
    let area = |node: Option<&str>, exclude: &[&str]| {
        let mut source = redirect_map::Source::default();
        (source.navmesh, source.node) = (true, node.map(Into::into));
        source.exclude = exclude.iter().map(|&name| name.into()).collect();
        bake(&level, &source).mesh().area()
    };
    assert_eq!([area(None, &[]), area(None, &["Spare"])], [16.0; 2]);
    assert_eq!(area(Some("Spare"), &[]), 81.0);
}

#[test]
fn a_material_says_what_is_foliage() {
    let holes = |material: Value| {
        let mut document = square();
        let card = json!({ "attributes": { "POSITION": 0 }, "indices": 1, "material": 0 });
        document["meshes"] = json!([document["meshes"][0], { "primitives": [card] }]);
        document["materials"] = json!([material]);
        document["scenes"][0]["nodes"] = json!([0, 1]);
        document["nodes"] = json!([
            { "mesh": 0, "scale": [6, 1, 6] },
            { "mesh": 1, "scale": [0.7, 0.7, 0.7], "translation": [3, 0, 3], "rotation": [-1, 0, 0, 1] },
        ]);
        let (level, design) = (
            Level::from_bytes(&as_glb(&document), "a.glb").unwrap(),
            redirect_map::Design::default(),
        );
        bake(&level, &design.source).mesh().holes()
    };
    let textured = json!({ "baseColorTexture": { "index": 0 } });
    assert_eq!(holes(json!({ "alphaMode": "MASK" })), 0);
    assert_eq!(
        holes(json!({ "alphaMode": "BLEND", "pbrMetallicRoughness": textured })),
        0
    );
    let glass = json!({ "baseColorFactor": [1, 1, 1, 0.3] });
    assert_eq!(
        holes(json!({ "alphaMode": "BLEND", "pbrMetallicRoughness": glass })),
        1
    );
    assert_eq!(holes(json!({})), 1);
}
