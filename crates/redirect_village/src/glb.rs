//! Writes canvases as one GLB in core glTF 2.0.

use glam::DVec3;
use serde_json::{Value, json};

use crate::canvas::{Canvas, Material};

const UNSIGNED_BYTE: u32 = 5121;
const UNSIGNED_SHORT: u32 = 5123;
const FLOAT: u32 = 5126;
const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;

/// A mesh for each canvas and a node for each of its places, below one root.
pub fn write(root: &str, canvases: &[Canvas]) -> Vec<u8> {
    let mut buffer = Buffer::default();
    let meshes: Vec<_> = canvases
        .iter()
        .map(|canvas| buffer.add_mesh(canvas))
        .collect();
    let mut nodes = Vec::new();
    for (mesh, canvas) in canvases.iter().enumerate() {
        nodes.extend(canvas.places.iter().map(|&(place, degrees)| {
            let (sin, cos) = (degrees.to_radians() / 2.0).sin_cos();
            let rotation = [0.0, sin, 0.0, cos].map(|part| (part * 1e7).round() / 1e7);
            json!({ "name": canvas.name, "mesh": mesh, "translation": place, "rotation": rotation })
        }));
    }
    nodes.push(json!({ "name": root, "children": Vec::from_iter(0..nodes.len()) }));
    let mut document = json!({
        "asset": { "version": "2.0", "generator": "redirect_village" },
        "scene": 0,
        "scenes": [{ "nodes": [nodes.len() - 1] }],
        "nodes": nodes,
        "meshes": meshes,
        "materials": Material::ALL.map(material),
        "accessors": buffer.accessors,
        "bufferViews": buffer.views,
        "buffers": [{ "byteLength": buffer.bytes.len() }],
    });
    // Whether serde_json keeps or sorts keys depends on the features of the whole build.
    document.sort_all_objects();
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');

    let word = |number: usize| (number as u32).to_le_bytes();
    let chunk = |kind: &[u8; 4], bytes: &[u8]| [&word(bytes.len())[..], kind, bytes].concat();
    let chunks = [chunk(b"JSON", &text), chunk(b"BIN\0", &buffer.bytes)].concat();
    [&b"glTF"[..], &word(2), &word(12 + chunks.len()), &chunks].concat()
}

fn material(material: Material) -> Value {
    let roughness = if material == Material::Water {
        0.35
    } else {
        0.95
    };
    json!({
        "name": format!("{material:?}"),
        "pbrMetallicRoughness": { "metallicFactor": 0.0, "roughnessFactor": roughness },
    })
}

/// Rounds away the last bits, in which systems' sines differ, and the sign of zero.
fn snap(vector: DVec3, steps: f64) -> DVec3 {
    (vector * steps).round() / steps + 0.0
}

#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Buffer {
    fn add_mesh(&mut self, canvas: &Canvas) -> Value {
        let (mut positions, mut normals, mut colours) = (Vec::new(), Vec::new(), Vec::new());
        let mut indices = Vec::new();
        for face in &canvas.faces {
            let corners = &face.corners;
            let spans = corners
                .windows(2)
                .map(|pair| (pair[0] - corners[0]).cross(pair[1] - corners[0]));
            let normal = snap(spans.sum::<DVec3>().normalize(), 16384.0);
            let first = positions.len();
            positions.extend(corners.iter().map(|&corner| snap(corner, 1024.0)));
            normals.resize(positions.len(), normal);
            colours.resize(positions.len(), face.colour.linear());
            indices.extend((first + 2..positions.len()).flat_map(|last| [first, last - 1, last]));
        }
        let count = positions.len();
        let floats = |vectors: &[DVec3]| -> Vec<u8> {
            let components = vectors
                .iter()
                .flat_map(|vector| vector.as_vec3().to_array());
            components.flat_map(f32::to_le_bytes).collect()
        };
        let short =
            |&index: &usize| u16::try_from(index).expect("a canvas has under 65,536 vertices");
        let shorts: Vec<_> = indices
            .iter()
            .map(short)
            .flat_map(u16::to_le_bytes)
            .collect();
        let position = json!({
            "componentType": FLOAT, "type": "VEC3", "count": count,
            "min": positions.iter().copied().reduce(DVec3::min),
            "max": positions.iter().copied().reduce(DVec3::max),
        });
        let normal = json!({ "componentType": FLOAT, "type": "VEC3", "count": count });
        let colour = json!({ "componentType": UNSIGNED_BYTE, "normalized": true, "type": "VEC4", "count": count });
        let index =
            json!({ "componentType": UNSIGNED_SHORT, "type": "SCALAR", "count": indices.len() });
        let position = self.add(&floats(&positions), VERTEX_BUFFER, position);
        let normal = self.add(&floats(&normals), VERTEX_BUFFER, normal);
        let colour = self.add(colours.as_flattened(), VERTEX_BUFFER, colour);
        let index = self.add(&shorts, INDEX_BUFFER, index);
        json!({
            "name": canvas.name,
            "primitives": [{
                "attributes": { "POSITION": position, "NORMAL": normal, "COLOR_0": colour },
                "indices": index,
                "material": canvas.material as usize,
            }],
        })
    }

    /// Stores an accessor's data in a view of its own, and gives its index.
    fn add(&mut self, bytes: &[u8], target: u32, mut accessor: Value) -> usize {
        let index = self.accessors.len();
        self.views.push(json!({
            "buffer": 0, "byteOffset": self.bytes.len(), "byteLength": bytes.len(), "target": target,
        }));
        self.bytes.extend(bytes);
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        accessor["bufferView"] = index.into();
        self.accessors.push(accessor);
        index
    }
}
