//! The part of a glTF document that shapes geometry. A fault in its materials, textures or
//! animations is of no concern here, so they are not checked.

use std::collections::BTreeMap;
use std::path::Path;

use glam::{DAffine3, DMat4, DQuat, DVec3};
use gltf::json;
use redirect_files::FileError;
use serde::Deserialize;

use super::packed::{self, Compression};

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Document {
    pub accessors: Vec<json::Accessor>,
    pub buffers: Vec<json::Buffer>,
    pub buffer_views: Vec<View>,
    pub extensions_required: Vec<String>,
    pub materials: Vec<serde_json::Value>,
    pub meshes: Vec<Mesh>,
    pub nodes: Vec<SceneNode>,
    pub scene: Option<usize>,
    pub scenes: Vec<Scene>,
}

/// What is read first, so that a file of another kind is named as such and not as a broken one.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Preamble {
    asset: json::Asset,
    #[serde(default)]
    extensions_required: Vec<String>,
}

impl Document {
    /// Whether a buffer is more than a placeholder for unpacked data. A GLB's own is the first.
    pub fn has_data(&self, buffer: usize) -> bool {
        buffer == 0 || self.buffers.get(buffer).is_some_and(|b| b.uri.is_some())
    }

    /// Whether any part of a mesh is drawn from both sides.
    pub fn is_double_sided(&self, mesh: &Mesh) -> bool {
        (mesh.primitives.iter())
            .filter_map(|primitive| self.materials.get(primitive.material?))
            .any(|material| material["doubleSided"] == true)
    }

    /// Whether a texture cuts shapes out of a primitive, as it does out of grass.
    pub fn is_cut_out(&self, primitive: &Primitive) -> bool {
        let material = primitive.material.and_then(|n| self.materials.get(n));
        material.is_some_and(|material| {
            let base = &material["pbrMetallicRoughness"];
            let is_tinted = base["baseColorFactor"][3]
                .as_f64()
                .is_some_and(|alpha| alpha < 1.0);
            let is_glass = is_tinted && !base["baseColorTexture"].is_object();
            material["alphaMode"] == "MASK" || material["alphaMode"] == "BLEND" && !is_glass
        })
    }

    pub fn parse(text: &str, file: &Path) -> Result<Self, FileError> {
        if text.starts_with("version https://git-lfs") {
            return Err(FileError::invalid(
                file,
                "this is a Git LFS pointer; run `git lfs pull`",
            ));
        }
        let malformed = |error: serde_json::Error| {
            let cause = if error.is_eof() {
                "is cut short"
            } else {
                "is no valid glTF"
            };
            let problem = format!("the file {cause} ({error}); export it again");
            FileError::at_line(file, error.line().max(1), problem)
        };
        let preamble: Preamble = serde_json::from_str(text).map_err(malformed)?;
        let version = preamble.asset.version;
        if version.split('.').next() != Some("2") {
            let problem = format!("this is glTF {version:.20}; export it as glTF 2.0");
            return Err(FileError::invalid(file, problem));
        }
        if let Some(name) = preamble
            .extensions_required
            .iter()
            .find(|name| !is_supported(name))
        {
            let problem = format!(
                "it needs the extension {name:.60}, which is not supported; export it without that"
            );
            return Err(FileError::invalid(file, problem));
        }
        let mut required = preamble.extensions_required.iter();
        if let Some(missing) = required.find_map(|name| Compression::of(name)?.missing()) {
            return Err(FileError::invalid(file, missing));
        }
        serde_json::from_str(text).map_err(malformed)
    }
}

fn is_supported(extension: &str) -> bool {
    const READ: [&str; 6] = [
        "KHR_node_visibility",
        "KHR_mesh_quantization",
        "EXT_mesh_gpu_instancing",
        "EXT_meshopt_compression",
        "KHR_meshopt_compression",
        "KHR_draco_mesh_compression",
    ];
    const ONLY_LOOKS: [&str; 4] = ["_materials_", "_texture_", "_lights_", "_animation_"];
    READ.contains(&extension) || ONLY_LOOKS.iter().any(|part| extension.contains(part))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct View {
    pub buffer: usize,
    #[serde(default)]
    pub byte_offset: usize,
    pub byte_length: usize,
    pub byte_stride: Option<usize>,
    #[serde(default)]
    pub extensions: ViewExtensions,
}

#[derive(Default, Deserialize)]
pub(super) struct ViewExtensions {
    #[serde(rename = "EXT_meshopt_compression", alias = "KHR_meshopt_compression")]
    pub meshopt: Option<packed::Meshopt>,
}

#[derive(Deserialize)]
pub(super) struct Mesh {
    pub name: Option<String>,
    pub primitives: Vec<Primitive>,
    pub weights: Option<Vec<f64>>,
}

#[derive(Deserialize)]
pub(super) struct Primitive {
    pub attributes: BTreeMap<String, usize>,
    pub indices: Option<usize>,
    pub material: Option<usize>,
    #[serde(default)]
    pub mode: json::validation::Checked<json::mesh::Mode>,
    #[serde(default)]
    pub extensions: PrimitiveExtensions,
    #[serde(default)]
    pub targets: Vec<BTreeMap<String, usize>>,
}

#[derive(Default, Deserialize)]
pub(super) struct PrimitiveExtensions {
    #[serde(rename = "KHR_draco_mesh_compression")]
    pub draco: Option<packed::Draco>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Scene {
    pub nodes: Vec<usize>,
}

/// A node with its transform in double precision, which keeps a level far from the origin whole.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct SceneNode {
    pub name: Option<String>,
    pub children: Vec<usize>,
    pub mesh: Option<usize>,
    pub skin: Option<usize>,
    pub weights: Option<Vec<f64>>,
    pub extensions: NodeExtensions,
    matrix: Option<[f64; 16]>,
    translation: Option<[f64; 3]>,
    rotation: Option<[f64; 4]>,
    scale: Option<[f64; 3]>,
}

impl SceneNode {
    pub fn is_hidden(&self) -> bool {
        (self.extensions.visibility.as_ref()).is_some_and(|own| own.visible == Some(false))
    }

    /// Whether its matrix shears, or its rotation is no unit quaternion. glTF allows neither.
    pub fn is_skewed(&self) -> bool {
        /// Numbers that were written with three decimals are no further off.
        const ROUNDING: f64 = 2e-3;
        if self.matrix.is_none() {
            let length = self.rotation.map_or(1.0, |q| DQuat::from_array(q).length());
            return (length - 1.0).abs() > ROUNDING;
        }
        let axes = self.transform().matrix3;
        let [x, y, z] = [0, 1, 2].map(|axis| axes.col(axis).normalize_or_zero());
        DVec3::new(x.dot(y), y.dot(z), z.dot(x)).abs().max_element() > ROUNDING
    }

    pub fn transform(&self) -> DAffine3 {
        match &self.matrix {
            Some(matrix) => DAffine3::from_mat4(DMat4::from_cols_array(matrix)),
            None => compose(self.translation, self.rotation, self.scale),
        }
    }
}

pub(super) fn compose(
    translation: Option<[f64; 3]>,
    rotation: Option<[f64; 4]>,
    scale: Option<[f64; 3]>,
) -> DAffine3 {
    let rotation = rotation
        .map(DQuat::from_array)
        .filter(|turn| turn.length() > 0.0);
    DAffine3::from_scale_rotation_translation(
        scale.map_or(DVec3::ONE, DVec3::from),
        rotation.map_or(DQuat::IDENTITY, DQuat::normalize),
        translation.map_or(DVec3::ZERO, DVec3::from),
    )
}

#[derive(Default, Deserialize)]
pub(super) struct NodeExtensions {
    #[serde(rename = "EXT_mesh_gpu_instancing")]
    pub instancing: Option<Instancing>,
    #[serde(rename = "KHR_node_visibility")]
    visibility: Option<Visibility>,
}

#[derive(Deserialize)]
struct Visibility {
    visible: Option<bool>,
}

#[derive(Deserialize)]
pub(super) struct Instancing {
    pub attributes: InstanceAccessors,
}

#[derive(Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(super) struct InstanceAccessors {
    pub translation: Option<usize>,
    pub rotation: Option<usize>,
    pub scale: Option<usize>,
}
