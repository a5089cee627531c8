//! Reads navmeshes and geometry out of the engine.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use bevy::asset::UntypedAssetId;
use bevy::ecs::system::SystemParam;
use bevy::mesh::PrimitiveTopology;
use bevy::prelude::*;
use bevy_rerecast::prelude::{ExcludeMeshFromNavmesh, Navmesh};
use redirect_import::{FloorFinder, ImportError, Level, Node as LevelNode, from_rerecast};
use redirect_map::{Bake, BakeError, Design, RawNavmesh, Variant};

/// Where a bake takes its navmesh from. Assets and scenes that are still loading are waited for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum NavmeshSource {
    /// A navmesh of `bevy_rerecast`.
    Rerecast(Handle<Navmesh>),
    /// A mesh that is a navmesh, in world coordinates.
    Mesh(Handle<Mesh>),
    /// The meshes on and below an entity, but for those on and below an
    /// [`ExcludeMeshFromNavmesh`]. The design's [`Source`](redirect_map::Source) says how they
    /// become a navmesh. Low cards of a cut-out [`StandardMaterial`] are foliage, and no obstacle.
    Scene(Entity),
    /// A glTF, GLB or OBJ file, read as `redirect bake` reads it.
    File(PathBuf),
    /// A navmesh from anywhere else.
    Raw(RawNavmesh),
}

/// Why the [`Baker`](crate::Baker) has no bake.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BakeFailure {
    /// The level could not be read, or gave no navmesh.
    #[error(transparent)]
    Import(#[from] ImportError),
    /// The navmesh could not be baked.
    #[error(transparent)]
    Bake(#[from] BakeError),
    /// An asset of the source failed to load, for this reason.
    #[error("the level did not load: {0}")]
    NotLoaded(String),
    /// The source, or the bake to check, is still missing after two minutes.
    #[error(
        "the level or its bake never arrived; check that the scene has meshes, and look in the log for a failed load or navmesh"
    )]
    NeverArrived,
    /// The mesh of this name has no positions on the CPU.
    #[error(
        "the mesh {0:?} has no readable positions; give it RenderAssetUsages::MAIN_WORLD, or mark it ExcludeMeshFromNavmesh"
    )]
    UnreadableMesh(String),
    /// The checked bake was made from another level or design.
    #[error("the bake is stale, so users are steered without a forecast; bake the level again")]
    Stale,
    /// The job's thread could not start, or died.
    #[error("baking stopped without a result; see the log, and try again")]
    Lost,
}

/// A source's data, copied out of the world so that another thread can use it.
#[derive(Clone, Debug)]
pub(crate) enum Geometry {
    Navmesh(RawNavmesh),
    Nodes(Vec<LevelNode>),
    File(PathBuf),
}

/// A source's data, once its file is read.
#[derive(Clone)]
pub(crate) enum Content {
    Navmesh(RawNavmesh),
    Level(Arc<Level>),
}

impl Geometry {
    pub fn load(self) -> Result<Content, ImportError> {
        Ok(match self {
            Self::Navmesh(navmesh) => Content::Navmesh(navmesh),
            Self::Nodes(nodes) => Content::Level(Arc::new(Level::from_nodes(nodes)?)),
            Self::File(path) => Content::Level(Arc::new(Level::load(path)?)),
        })
    }
}

impl Content {
    /// Bakes the piece that `redirect bake` would, for as long as `flow` says to go on.
    pub fn bake(
        &self,
        design: &Design,
        variant: Option<&Variant>,
        flow: impl Fn() -> ControlFlow<()>,
    ) -> Result<Bake, BakeFailure> {
        let build = |navmesh: &RawNavmesh| Ok(Bake::build_with(navmesh, design, &mut |_| flow())?);
        match self {
            Self::Navmesh(navmesh) => build(navmesh),
            Self::Level(level) => {
                let floor = FloorFinder::default().find(level, design, variant, &mut |_| flow())?;
                info!("baking {}", floor.chosen());
                let gaps = floor.gaps().iter().map(ToString::to_string);
                for warning in floor.warnings().into_iter().chain(gaps) {
                    warn!("{warning}");
                }
                build(floor.navmesh())
            }
        }
    }

    pub fn is_source_of(
        &self,
        bake: &Bake,
        design: &Design,
        variant: Option<&Variant>,
    ) -> Result<bool, ImportError> {
        match self {
            Self::Navmesh(navmesh) => Ok(!bake.is_stale(navmesh, design)),
            Self::Level(level) => level.is_source_of(bake, design, variant),
        }
    }
}

type Part = (
    Option<&'static Name>,
    Option<&'static Mesh3d>,
    Option<&'static MeshMaterial3d<StandardMaterial>>,
    Option<&'static GlobalTransform>,
    Option<&'static Children>,
);

#[derive(SystemParam)]
pub(crate) struct SourceReader<'w, 's> {
    server: Option<Res<'w, AssetServer>>,
    meshes: Option<Res<'w, Assets<Mesh>>>,
    materials: Option<Res<'w, Assets<StandardMaterial>>>,
    navmeshes: Option<Res<'w, Assets<Navmesh>>>,
    parts: Query<'w, 's, Part, Without<ExcludeMeshFromNavmesh>>,
}

impl SourceReader<'_, '_> {
    /// The source's data, or `None` while it is loading.
    pub fn read(&self, source: &NavmeshSource) -> Result<Option<Geometry>, BakeFailure> {
        Ok(match source {
            NavmeshSource::Rerecast(handle) => self
                .loaded(self.navmeshes.as_deref(), handle)?
                .map(|navmesh| Geometry::Navmesh(from_rerecast(&navmesh.polygon, &navmesh.detail))),
            NavmeshSource::Mesh(handle) => match self.loaded(self.meshes.as_deref(), handle)? {
                Some(mesh) => {
                    let node = to_node("navmesh", mesh, &GlobalTransform::IDENTITY)?;
                    let faces = node.triangles().iter().map(|face| face.to_vec()).collect();
                    Some(Geometry::Navmesh(RawNavmesh::new(
                        node.vertices().to_vec(),
                        faces,
                    )))
                }
                None => None,
            },
            NavmeshSource::Scene(root) => self.scene([*root])?,
            NavmeshSource::File(path) => Some(Geometry::File(path.clone())),
            NavmeshSource::Raw(navmesh) => Some(Geometry::Navmesh(navmesh.clone())),
        })
    }

    /// The meshes on and below some entities, or `None` while there are none or one is loading.
    pub fn scene(
        &self,
        roots: impl IntoIterator<Item = Entity>,
    ) -> Result<Option<Geometry>, BakeFailure> {
        let mut nodes = Vec::new();
        let mut open: Vec<_> = roots.into_iter().map(|root| (root, Vec::new())).collect();
        while let Some((entity, mut names)) = open.pop() {
            let Ok((name, mesh, material, transform, children)) = self.parts.get(entity) else {
                continue;
            };
            if let (Some(mesh), Some(transform)) = (mesh, transform) {
                let Some(mesh) = self.loaded(self.meshes.as_deref(), &mesh.0)? else {
                    return Ok(None);
                };
                let node = to_node(name.map_or("", Name::as_str), mesh, transform)?;
                let material = material.and_then(|own| self.materials.as_ref()?.get(&own.0));
                let node = node.with_cut_out(material.is_some_and(is_cut_out));
                nodes.push(node.with_ancestors(names.clone()));
            }
            names.extend(name.map(Name::to_string));
            open.extend(
                children
                    .into_iter()
                    .flatten()
                    .map(|&child| (child, names.clone())),
            );
        }
        Ok((!nodes.is_empty()).then_some(Geometry::Nodes(nodes)))
    }

    fn loaded<'a, A: Asset>(
        &self,
        assets: Option<&'a Assets<A>>,
        handle: &Handle<A>,
    ) -> Result<Option<&'a A>, BakeFailure> {
        let id = UntypedAssetId::from(handle);
        let state = self
            .server
            .as_ref()
            .and_then(|server| server.get_load_state(id));
        match state {
            Some(bevy::asset::LoadState::Failed(error)) => {
                Err(BakeFailure::NotLoaded(error.to_string()))
            }
            _ => Ok(assets.and_then(|assets| assets.get(handle))),
        }
    }
}

/// Whether a texture cuts shapes out of a material, by the rule for glTF files.
fn is_cut_out(material: &StandardMaterial) -> bool {
    match material.alpha_mode {
        AlphaMode::Mask(_) | AlphaMode::AlphaToCoverage => true,
        AlphaMode::Blend | AlphaMode::Premultiplied => material.base_color_texture.is_some(),
        _ => false,
    }
}

/// A mesh's triangles in world space. Lines and points give none.
fn to_node(name: &str, mesh: &Mesh, transform: &GlobalTransform) -> Result<LevelNode, BakeFailure> {
    let unreadable = || BakeFailure::UnreadableMesh(name.into());
    let positions = mesh
        .try_attribute(Mesh::ATTRIBUTE_POSITION)
        .map_err(|_| unreadable())?;
    let matrix = transform.to_matrix().as_dmat4();
    let vertices: Vec<_> = (positions.as_float3().ok_or_else(unreadable)?.iter())
        .map(|&position| matrix.transform_point3(Vec3::from(position).as_dvec3()))
        .collect();
    let indices: Vec<u32> = match mesh.try_indices_option().map_err(|_| unreadable())? {
        Some(indices) => indices.iter().map(|index| index as u32).collect(),
        None => (0..vertices.len() as u32).collect(),
    };
    let mut triangles: Vec<[u32; 3]> = match mesh.primitive_topology() {
        PrimitiveTopology::TriangleList => indices.as_chunks().0.to_vec(),
        PrimitiveTopology::TriangleStrip => (indices.windows(3).enumerate())
            .map(|(i, strip)| [strip[i % 2], strip[1 - i % 2], strip[2]])
            .collect(),
        _ => Vec::new(),
    };
    // A mirror turns floors upside down.
    let is_mirrored = matrix.determinant() < 0.0;
    if is_mirrored {
        triangles
            .iter_mut()
            .for_each(|triangle| triangle.swap(1, 2));
    }
    Ok(LevelNode::new(name, vertices, triangles).with_doubtful_winding(is_mirrored))
}
