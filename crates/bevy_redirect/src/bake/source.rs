//! Reads navmeshes and geometry out of the engine.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use bevy::asset::UntypedAssetId;
use bevy::ecs::system::SystemParam;
use bevy::math::DMat4;
use bevy::mesh::PrimitiveTopology;
use bevy::mesh::skinning::SkinnedMesh;
use bevy::prelude::*;
use bevy_rerecast::prelude::{ExcludeMeshFromNavmesh, Navmesh};
use redirect_import::{FloorFinder, ImportError, Level, Node as LevelNode, from_rerecast};
use redirect_map::{Bake, BakeError, Design, RawNavmesh, Variant};

use crate::level::frame::MapFrame;
use crate::level::{Island, LevelSeed};

/// Where a bake takes its navmesh from. Assets and scenes that are still loading are waited for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum NavmeshSource {
    /// A navmesh of `bevy_rerecast`.
    Rerecast(Handle<Navmesh>),
    /// A mesh that is a navmesh, in world coordinates.
    Mesh(Handle<Mesh>),
    /// The meshes on and below an entity, but for skinned ones and those on and below an
    /// [`ExcludeMeshFromNavmesh`]. The design's [`Source`](redirect_map::Source) says how they
    /// become a navmesh. Low cards of a cut-out [`StandardMaterial`] are foliage, and no obstacle.
    ///
    /// What is hidden below the entity is left out, and so are [`Island`]s. If the entity is an
    /// island itself, the bake is in its coordinates.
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

    /// Whether a bake was made from this, with a design.
    pub fn matches(
        self,
        bake: &Bake,
        design: &Design,
        variant: Option<&Variant>,
    ) -> Result<bool, ImportError> {
        // The engine has rounded a scene's numbers, so it never gives the very bytes of its file.
        let is_scene = matches!(self, Self::Nodes(_));
        Ok(match self.load()? {
            Content::Navmesh(navmesh) => !bake.is_stale(&navmesh, design),
            Content::Level(level) => {
                is_scene && level.has_floor_of(bake, design, variant)?
                    || level.is_source_of(bake, design, variant)?
            }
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
                let differences = level.bevy_differences().iter().map(ToString::to_string);
                let hint = level.hint(&design.source).map(|hint| hint.to_string());
                for warning in differences.chain(hint) {
                    warn!("{warning}");
                }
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
}

type Part = (
    Option<&'static Name>,
    Option<&'static Mesh3d>,
    Option<&'static MeshMaterial3d<StandardMaterial>>,
    Option<&'static GlobalTransform>,
    Option<&'static Children>,
    Has<SkinnedMesh>,
);

#[derive(SystemParam)]
pub(crate) struct SourceReader<'w, 's> {
    server: Option<Res<'w, AssetServer>>,
    meshes: Option<Res<'w, Assets<Mesh>>>,
    materials: Option<Res<'w, Assets<StandardMaterial>>>,
    navmeshes: Option<Res<'w, Assets<Navmesh>>>,
    parts: Query<'w, 's, Part, Without<ExcludeMeshFromNavmesh>>,
    visibilities: Query<'w, 's, &'static Visibility>,
    islands: Query<'w, 's, &'static GlobalTransform, With<Island>>,
    children: Query<'w, 's, &'static Children>,
    seeds: Query<'w, 's, &'static GlobalTransform, With<LevelSeed>>,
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
                    let node = to_node("navmesh", mesh, DMat4::IDENTITY)?;
                    let faces = node.triangles().iter().map(|face| face.to_vec()).collect();
                    Some(Geometry::Navmesh(RawNavmesh::new(
                        node.vertices().to_vec(),
                        faces,
                    )))
                }
                None => None,
            },
            NavmeshSource::Scene(root) => self.meshes_below([*root], Some(*root))?,
            NavmeshSource::File(path) => Some(Geometry::File(path.clone())),
            NavmeshSource::Raw(navmesh) => Some(Geometry::Navmesh(navmesh.clone())),
        })
    }

    /// The meshes on and below some entities, or `None` while there are none or one is loading.
    #[cfg(feature = "editor")]
    pub fn scene(
        &self,
        roots: impl IntoIterator<Item = Entity>,
    ) -> Result<Option<Geometry>, BakeFailure> {
        self.meshes_below(roots, None)
    }

    /// A design with the seeds that the source holds.
    pub fn complete(&self, source: &NavmeshSource, mut design: Design) -> Design {
        if let NavmeshSource::Scene(root) = *source {
            let (frame, mut open) = (self.frame_of(root), vec![root]);
            while let Some(entity) = open.pop() {
                if let Ok(place) = self.seeds.get(entity) {
                    let seed = frame.point(place.translation().as_dvec3());
                    let seed = redirect_import::source_transform(&design.source) * seed;
                    match design.seed {
                        None => design.seed = Some(seed),
                        Some(_) => design.more_seeds.push(seed),
                    }
                }
                let below = self.children.get(entity).into_iter().flatten().rev();
                open.extend(below.filter(|&&child| !self.islands.contains(child)));
            }
        }
        design
    }

    /// The coordinates in which the scene below an entity is baked.
    fn frame_of(&self, root: Entity) -> MapFrame {
        let island = self.islands.get(root).ok();
        (island.and_then(|place| MapFrame::at(place.affine().as_daffine3()))).unwrap_or_default()
    }

    /// The root that was `asked` for is read even if it is hidden or an island.
    fn meshes_below(
        &self,
        roots: impl IntoIterator<Item = Entity>,
        asked: Option<Entity>,
    ) -> Result<Option<Geometry>, BakeFailure> {
        let frame = asked.map(|root| self.frame_of(root)).unwrap_or_default();
        let mut nodes = Vec::new();
        let mut open = Vec::from_iter(roots.into_iter().map(|root| (root, Vec::new(), true)));
        while let Some((entity, mut names, is_parent_shown)) = open.pop() {
            let is_shown = match self.visibilities.get(entity) {
                _ if asked == Some(entity) => true,
                _ if self.islands.contains(entity) => continue,
                Ok(Visibility::Hidden) => false,
                Ok(Visibility::Visible) => true,
                _ => is_parent_shown,
            };
            let Ok((name, mesh, material, transform, children, is_skinned)) =
                self.parts.get(entity)
            else {
                continue;
            };
            // A skinned mesh is a character, and its transform does not say where it stands.
            if let (Some(handle), Some(transform), false) =
                (mesh.filter(|_| is_shown), transform, is_skinned)
            {
                let Some(mesh) = self.loaded(self.meshes.as_deref(), &handle.0)? else {
                    return Ok(None);
                };
                let name = name.map_or("", Name::as_str);
                let material = material.and_then(|own| self.materials.as_ref()?.get(&own.0));
                let is_double_sided = material.is_some_and(|own| own.cull_mode.is_none());
                let place = frame.place(transform.affine().as_daffine3());
                let mut node = to_node(name, mesh, place.into())?
                    .with_cut_out(material.is_some_and(is_cut_out))
                    .with_double_sided(is_double_sided);
                let mut names = names.clone();
                if is_gltf_primitive(handle) {
                    names.extend(mesh_names(name).map(str::to_owned));
                    // The loader sees to it that a mirrored mesh shows its right side.
                    if material.is_some() && !is_double_sided {
                        node = node.with_doubtful_winding(false);
                    }
                }
                nodes.push(node.with_ancestors(names));
            }
            names.extend(name.map(Name::to_string));
            open.extend(
                children
                    .into_iter()
                    .flatten()
                    .map(|&child| (child, names.clone(), is_shown)),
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

fn is_gltf_primitive(mesh: &Mesh3d) -> bool {
    let label = mesh.0.path().and_then(|path| path.label());
    label.is_some_and(|label| label.starts_with("Mesh") && label.contains("/Primitive"))
}

/// What the mesh of a glTF primitive may be called in its file, and so in a design. Bevy names the
/// primitive `MESH.MATERIAL`, and either may end in a number, as in `Pond.001.Water.002`.
fn mesh_names(primitive: &str) -> impl Iterator<Item = &str> {
    let is_number = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let dots = primitive.match_indices('.').map(|(at, _)| at);
    dots.filter(move |&at| !primitive[at + 1..].split('.').next().is_some_and(is_number))
        .map(|at| &primitive[..at])
}

/// Whether a texture cuts shapes out of a material, by the rule for glTF files.
fn is_cut_out(material: &StandardMaterial) -> bool {
    match material.alpha_mode {
        AlphaMode::Mask(_) | AlphaMode::AlphaToCoverage => true,
        AlphaMode::Blend | AlphaMode::Premultiplied => {
            material.base_color_texture.is_some() || material.base_color.alpha() >= 1.0
        }
        _ => false,
    }
}

/// A mesh's triangles, carried by a matrix. Lines and points give none.
fn to_node(name: &str, mesh: &Mesh, matrix: DMat4) -> Result<LevelNode, BakeFailure> {
    let unreadable = || BakeFailure::UnreadableMesh(name.into());
    let positions = mesh
        .try_attribute(Mesh::ATTRIBUTE_POSITION)
        .map_err(|_| unreadable())?;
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
