//! What Bevy 0.19's glTF loader makes otherwise of a file than the importer does.

use std::collections::BTreeSet;
use std::fmt;

use gltf::json::accessor::ComponentType;
use gltf::json::mesh::Mode;
use gltf::json::validation::Checked;

use super::Document;
use super::document::Primitive;
use super::packed::Compression;
use super::scene::Placed;

/// The extensions that a file may require without Bevy's refusing it.
const ACCEPTED: [&str; 6] = [
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_texture_transform",
];

/// A reason why a Bevy game cannot load a level's file, or shows something else than is baked.
///
/// The bake is true to the file all the same. Each message ends with the remedy.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum BevyDifference {
    /// The meshes are compressed with Draco.
    Draco,
    /// The buffers are compressed with meshopt.
    Meshopt,
    /// The vertices are stored as integers.
    Quantised,
    /// The file requires another extension that Bevy lacks, of this name.
    RequiredExtension(String),
    /// A mesh has a triangle fan or a line loop.
    FanOrLoop,
    /// A mesh has no positions, or does not state their bounds.
    MissingBounds,
    /// The JSON has a byte order mark, or is not in UTF-8.
    Encoding,
    /// An embedded buffer has a media type that Bevy does not know.
    MediaType,
    /// A node is drawn many times through `EXT_mesh_gpu_instancing`, and Bevy draws it once.
    Instancing,
    /// `KHR_node_visibility` hides nodes, which Bevy shows.
    HiddenNodes,
    /// The default scene has this index, while games mostly spawn the first.
    DefaultScene(usize),
    /// The file has nodes, but no scene to spawn.
    NoScene,
    /// A node's matrix shears, or its rotation is no unit quaternion.
    SkewedNode,
    /// A mesh is deformed by morph targets while at rest.
    Morphed,
}

impl fmt::Display for BevyDifference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut refused = |why: &str, how: &str| {
            write!(
                f,
                "Bevy cannot load this file, as {why}; for the game, {how}"
            )
        };
        match self {
            Self::Draco => refused(
                "it is compressed with Draco",
                "export it without compression",
            ),
            Self::Meshopt => refused(
                "it is compressed with meshopt",
                "export it without compression (gltfpack: no -c)",
            ),
            Self::Quantised => refused(
                "its meshes are quantised",
                "export it without KHR_mesh_quantization (gltfpack: -noq)",
            ),
            Self::RequiredExtension(name) => refused(
                &format!("it requires the extension {}", name.escape_debug()),
                "export it without that",
            ),
            Self::FanOrLoop => refused(
                "it has a triangle fan or a line loop",
                "export plain triangles and lines",
            ),
            Self::MissingBounds => refused(
                "a mesh does not state the `min` and `max` of its positions",
                "export it again with a tool that writes them",
            ),
            Self::Encoding => refused(
                "it has a byte order mark or is not in UTF-8",
                "save it as plain UTF-8, or export it as GLB",
            ),
            Self::MediaType => refused(
                "an embedded buffer is not marked application/octet-stream",
                "export it as GLB",
            ),
            Self::Instancing => f.write_str(
                "Bevy lacks GPU instancing (EXT_mesh_gpu_instancing), so it shows one copy where \
                 all are baked; export the instances as nodes (gltfpack: no -mi)",
            ),
            Self::HiddenNodes => f.write_str(
                "Bevy lacks KHR_node_visibility, so it shows the hidden nodes that the bake leaves \
                 out; export only what is visible",
            ),
            Self::DefaultScene(index) => write!(
                f,
                "the file's default scene is {index}, and that is baked; in Bevy, spawn \
                 `GltfAssetLabel::Scene({index})` and not `Scene(0)`, or export that scene alone"
            ),
            Self::NoScene => f.write_str(
                "the file has no scene, so Bevy has nothing to spawn; export it with its scene",
            ),
            Self::SkewedNode => f.write_str(
                "a node's matrix shears or its rotation is not normalised, so Bevy shows it in \
                 another shape than is baked; apply the transforms before exporting",
            ),
            Self::Morphed => f.write_str(
                "Bevy shows a mesh deformed by its morph targets, but it is baked without them; \
                 apply the shape keys before exporting, or exclude the node",
            ),
        }
    }
}

/// Bevy loads every mesh of a file, so a fault in any counts. Of the nodes, only the `placed` do.
pub(super) fn differences(
    document: &Document,
    placed: &[Placed],
    is_plain_utf8: bool,
) -> Vec<BevyDifference> {
    use BevyDifference::*;
    let required = document.extensions_required.iter();
    let mut found: BTreeSet<_> = required.filter_map(|name| of_extension(name)).collect();
    let primitives = document.meshes.iter().flat_map(|mesh| &mesh.primitives);
    found.extend(primitives.flat_map(|primitive| of_primitive(primitive, document)));
    found.extend(placed.iter().flat_map(|placed| of_node(placed, document)));
    let mut views = document.buffer_views.iter();
    let is_packed = views.any(|v| v.extensions.meshopt.is_some() && !document.has_data(v.buffer));
    let mut uris = document.buffers.iter().filter_map(|b| b.uri.as_deref());
    let scene = document.scene.unwrap_or(0);
    found.extend(those_that_hold([
        (is_packed, Meshopt),
        (uris.any(has_unknown_media_type), MediaType),
        (!is_plain_utf8, Encoding),
        (document.scenes.is_empty(), NoScene),
        (
            scene != 0 && !document.scenes.is_empty(),
            DefaultScene(scene),
        ),
    ]));
    found.into_iter().collect()
}

fn those_that_hold<const N: usize>(
    cases: [(bool, BevyDifference); N],
) -> impl Iterator<Item = BevyDifference> {
    (cases.into_iter()).filter_map(|(holds, difference)| holds.then_some(difference))
}

fn of_extension(required: &str) -> Option<BevyDifference> {
    Some(match Compression::of(required) {
        Some(Compression::Draco) => BevyDifference::Draco,
        Some(Compression::Meshopt) => BevyDifference::Meshopt,
        None if required == "KHR_mesh_quantization" => BevyDifference::Quantised,
        None if ACCEPTED.contains(&required) => return None,
        None => BevyDifference::RequiredExtension(required.chars().take(60).collect()),
    })
}

fn of_primitive(
    primitive: &Primitive,
    document: &Document,
) -> impl Iterator<Item = BevyDifference> + use<> {
    let positions = primitive.attributes.get("POSITION");
    let positions = positions.and_then(|&index| document.accessors.get(index));
    let is_packed = primitive.extensions.draco.is_some()
        && positions.is_some_and(|positions| positions.buffer_view.is_none());
    let is_quantised = positions.is_some_and(|positions| {
        matches!(positions.component_type, Checked::Valid(own) if own.0 != ComponentType::F32)
    });
    let has_bounds = positions.is_some_and(|own| own.min.is_some() && own.max.is_some());
    let is_fan = matches!(
        primitive.mode,
        Checked::Valid(Mode::TriangleFan | Mode::LineLoop)
    );
    those_that_hold([
        (is_packed, BevyDifference::Draco),
        (is_quantised, BevyDifference::Quantised),
        (!has_bounds, BevyDifference::MissingBounds),
        (is_fan, BevyDifference::FanOrLoop),
    ])
}

fn of_node(placed: &Placed, document: &Document) -> impl Iterator<Item = BevyDifference> + use<> {
    let is_morphed = document.meshes.get(placed.mesh).is_some_and(|mesh| {
        let weights = placed.node.weights.as_ref().or(mesh.weights.as_ref());
        mesh.primitives.iter().any(|primitive| {
            let mut targets = primitive.targets.iter().zip(weights.into_iter().flatten());
            targets.any(|(target, &weight)| weight != 0.0 && target.contains_key("POSITION"))
        })
    });
    let is_instanced = placed.node.extensions.instancing.is_some();
    those_that_hold([
        (placed.is_hidden, BevyDifference::HiddenNodes),
        (placed.is_skewed, BevyDifference::SkewedNode),
        (is_instanced, BevyDifference::Instancing),
        (is_morphed, BevyDifference::Morphed),
    ])
}

fn has_unknown_media_type(uri: &str) -> bool {
    let media_type = uri
        .strip_prefix("data:")
        .and_then(|rest| rest.split([';', ',']).next());
    media_type
        .is_some_and(|own| !["application/octet-stream", "application/gltf-buffer"].contains(&own))
}
