//! Packed geometry in glTF.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use draco_core::{
    DataType, EncoderBuffer, EncoderOptions, GeometryAttributeType, Mesh, MeshEncoder,
    PointAttribute, PointIndex,
};
use glam::dvec3;
use meshoptimizer_rs::Workspace;
use meshoptimizer_rs::codec::{self, ExpMode, IndexEncoding, VertexEncoding};
use redirect_import::{ImportError, Level, Node};
use serde_json::{Value, json};

use crate::fuzz::survivors;
use crate::mutation::mutants;
use crate::scenes::sheet;
use crate::support::upward_area;

/// 12 m² of rolling ground.
fn ground() -> Node {
    sheet("", 6, |x, z| {
        dvec3(4.0 * x, 0.3 * (5.0 * x + z).sin(), 3.0 * z)
    })
}

fn floats(node: &Node) -> Vec<f32> {
    node.vertices()
        .iter()
        .flat_map(|v| v.as_vec3().to_array())
        .collect()
}

fn bytes_of(floats: &[f32]) -> Vec<u8> {
    floats.iter().flat_map(|x| x.to_le_bytes()).collect()
}

fn document(node: &Node, extension: &str) -> Value {
    json!({
        "asset": { "version": "2.0" },
        "extensionsRequired": [extension],
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "indices": 1 }] }],
        "accessors": [
            { "componentType": 5126, "count": node.vertices().len(), "type": "VEC3" },
            { "componentType": 5125, "count": 3 * node.triangles().len(), "type": "SCALAR" },
        ],
    })
}

fn text((document, data): &(Value, Vec<u8>)) -> String {
    let mut document = document.clone();
    let uri = format!(
        "data:application/octet-stream;base64,{}",
        STANDARD.encode(data)
    );
    document["buffers"] = json!([{ "byteLength": data.len(), "uri": uri }, { "byteLength": 0 }]);
    document.to_string()
}

fn read(file: &(Value, Vec<u8>)) -> Result<Level, ImportError> {
    Level::from_bytes(text(file).as_bytes(), "level.gltf")
}

/// The first kind, or the later one with a filter and a plain list of indices.
fn meshopt(is_later: bool) -> (Value, Vec<u8>) {
    let (node, work) = (ground(), &mut Workspace::default());
    let (count, indices) = (node.vertices().len(), node.triangles().as_flattened());
    let (extension, filter, mode, vertices, packed_indices) = if is_later {
        let filtered =
            codec::encode_filter_exp(count, 12, 16, &floats(&node), ExpMode::Separate, work);
        let sequence = codec::encode_index_sequence(indices, IndexEncoding::default(), work);
        (
            "KHR_meshopt_compression",
            "EXPONENTIAL",
            "INDICES",
            filtered.unwrap(),
            sequence,
        )
    } else {
        let list = codec::encode_index_buffer(indices, IndexEncoding::default(), work);
        (
            "EXT_meshopt_compression",
            "NONE",
            "TRIANGLES",
            bytes_of(&floats(&node)),
            list,
        )
    };
    let encoding = VertexEncoding::new(is_later.into(), 2).unwrap();
    let vertices = codec::encode_vertex_buffer(&vertices, count, 12, encoding, work).unwrap();
    let packed_indices = packed_indices.unwrap();
    let view = |packed: Value| json!({ "buffer": 1, "byteLength": 0, "extensions": { extension: packed } });
    let mut document = document(&node, extension);
    document["bufferViews"] = json!([
        view(
            json!({ "buffer": 0, "byteLength": vertices.len(), "byteStride": 12, "count": count, "mode": "ATTRIBUTES", "filter": filter })
        ),
        view(
            json!({ "buffer": 0, "byteOffset": vertices.len(), "byteLength": packed_indices.len(), "byteStride": 4, "count": indices.len(), "mode": mode })
        ),
    ]);
    (0..2).for_each(|index| document["accessors"][index]["bufferView"] = index.into());
    (document, [vertices, packed_indices].concat())
}

fn draco(level: i32) -> (Value, Vec<u8>) {
    let (node, mut positions, mut mesh) = (ground(), PointAttribute::new(), Mesh::new());
    let count = node.vertices().len();
    positions.init(
        GeometryAttributeType::Position,
        3,
        DataType::Float32,
        false,
        count,
    );
    positions.buffer_mut().write(0, &bytes_of(&floats(&node)));
    mesh.set_num_points(count);
    mesh.add_attribute(positions);
    (node.triangles().iter()).for_each(|face| mesh.add_face(face.map(PointIndex)));
    let (mut encoder, mut options, mut data) = (
        MeshEncoder::new(),
        EncoderOptions::new(),
        EncoderBuffer::new(),
    );
    encoder.set_mesh(mesh);
    options.set_compression_level(level);
    options.set_attribute_int(0, "quantization_bits", 14);
    encoder.encode(&options, &mut data).unwrap();
    let mut document = document(&node, "KHR_draco_mesh_compression");
    document["bufferViews"] = json!([{ "buffer": 0, "byteLength": data.data().len() }]);
    document["meshes"][0]["primitives"][0]["extensions"] = json!({ "KHR_draco_mesh_compression": { "bufferView": 0, "attributes": { "POSITION": 0 } } });
    (document, data.data().to_vec())
}

fn all() -> [(Value, Vec<u8>); 4] {
    [meshopt(false), meshopt(true), draco(0), draco(7)]
}

#[test]
fn packed_geometry_reads_as_the_plain_does() {
    for file in all() {
        let (level, plain) = (read(&file).unwrap(), ground());
        assert!((upward_area(&level) - 12.0).abs() < 0.01);
        assert_eq!(level.nodes()[0].triangles().len(), plain.triangles().len());
        for vertex in level.nodes()[0].vertices() {
            assert!(
                plain
                    .vertices()
                    .iter()
                    .any(|other| other.distance(*vertex) < 1e-3)
            );
        }
    }
}

#[test]
fn the_limits_hold_after_unpacking() {
    let refusal = |mut file: (Value, Vec<u8>), field: &str, value: usize| {
        *file.0.pointer_mut(field).unwrap() = value.into();
        read(&file).unwrap_err().to_string()
    };
    let count = "/bufferViews/0/extensions/EXT_meshopt_compression/count";
    assert!(refusal(meshopt(false), count, 1 << 40).contains("limit of 1024 MiB"));
    assert!(refusal(meshopt(false), "/accessors/1/count", 1 << 26).contains("past the limit"));
    assert!(refusal(draco(7), "/accessors/1/count", 1 << 26).contains("past the limit"));
    // A primitive may not hold more than it has stated.
    assert!(refusal(draco(7), "/accessors/1/count", 3).contains("cannot be unpacked"));
}

#[test]
fn damage_to_the_packed_data_or_its_description_gives_a_level_or_an_error() {
    for file in all() {
        survivors(text(&file).as_bytes(), "level.gltf", 1500);
        for mut data in mutants(&file.1, 1500) {
            data.resize(file.1.len(), 0);
            if let Err(error) = read(&(file.0.clone(), data)) {
                assert!(error.to_string().starts_with("level.gltf"), "{error}");
            }
        }
    }
}
