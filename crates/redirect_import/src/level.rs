use std::collections::BTreeSet;
use std::path::Path;

use glam::DVec3;
use redirect_files::{FileError, decode_text, read_bytes, read_text};
use redirect_map::{Hint, RawNavmesh, Source, Variant};
use wildmatch::WildMatch;

use crate::geometry::{Geometry, Probe};
use crate::node::faces_of;
use crate::{BevyDifference, ImportError, Node, generate, gltf, obj};

/// A level's geometry: named nodes with their triangles in world space.
#[derive(Clone, Debug)]
pub struct Level {
    nodes: Vec<Node>,
    /// The nodes that the file hides. A design may still name them.
    hidden: Vec<Node>,
    differences: Vec<BevyDifference>,
}

/// Levels are equal if their geometry is, however their files were packaged.
impl PartialEq for Level {
    fn eq(&self, other: &Self) -> bool {
        self.nodes == other.nodes && self.hidden == other.hidden
    }
}

#[derive(Clone, Copy)]
enum Format {
    Gltf,
    Obj,
}

impl Format {
    fn of(path: &Path) -> Result<Self, FileError> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("gltf" | "glb") => Ok(Self::Gltf),
            Some("obj") => Ok(Self::Obj),
            _ => Err(FileError::invalid(
                path,
                "a level's name ends in .gltf, .glb or .obj; export it in one of these formats",
            )),
        }
    }
}

impl Level {
    /// The most triangles that a level may have, counting every instance of a mesh.
    pub const MAX_TRIANGLES: usize = crate::error::MAX_TRIANGLES;
    /// The most vertices that a level may have, counting every instance of a mesh.
    pub const MAX_VERTICES: usize = crate::error::MAX_VERTICES;

    /// Reads a glTF, GLB or OBJ file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, ImportError> {
        let path = path.as_ref();
        match Format::of(path)? {
            Format::Gltf => Self::from_bytes(&read_bytes(path)?, path),
            Format::Obj => Self::of_nodes(obj::parse(&read_text(path)?, path)?).checked(path),
        }
    }

    /// Parses the content of a level file. The extension of `name` gives the format, and a glTF's
    /// separate buffers are looked for beside it.
    pub fn from_bytes(bytes: &[u8], name: impl AsRef<Path>) -> Result<Self, ImportError> {
        let path = name.as_ref();
        let level = match Format::of(path)? {
            Format::Gltf => {
                let (scene, differences) = gltf::parse(bytes, path)?;
                Self {
                    nodes: scene.shown,
                    hidden: scene.hidden,
                    differences,
                }
            }
            Format::Obj => Self::of_nodes(obj::parse(&decode_text(bytes, path)?, path)?),
        };
        level.checked(path)
    }

    /// A level made of nodes, such as the meshes of a live scene.
    pub fn from_nodes(nodes: impl IntoIterator<Item = Node>) -> Result<Self, ImportError> {
        let level = Self::of_nodes(nodes.into_iter().collect());
        level.validate().map(|()| level)
    }

    fn of_nodes(nodes: Vec<Node>) -> Self {
        Self {
            nodes,
            hidden: Vec::new(),
            differences: Vec::new(),
        }
    }

    /// The same level, unless its file has no faces or broken ones.
    fn checked(self, file: &Path) -> Result<Self, ImportError> {
        if self.all_nodes().next().is_none() {
            let problem = "it has no faces; export the level's meshes, not points or curves";
            return Err(FileError::invalid(file, problem).into());
        }
        (self.validate()).map_err(|error| FileError::invalid(file, error))?;
        Ok(self)
    }

    fn validate(&self) -> Result<(), ImportError> {
        let triangles: usize = self.all_nodes().map(|node| node.triangles().len()).sum();
        let vertices: usize = self.all_nodes().map(|node| node.vertices().len()).sum();
        if triangles > Self::MAX_TRIANGLES || vertices > Self::MAX_VERTICES {
            return Err(ImportError::TooManyTriangles);
        }
        self.all_nodes().try_for_each(Node::validate)
    }

    fn all_nodes(&self) -> impl Iterator<Item = &Node> {
        self.nodes.iter().chain(&self.hidden)
    }

    /// Whether a path ends in `.gltf`, `.glb` or `.obj`, in any case.
    pub fn has_known_extension(path: impl AsRef<Path>) -> bool {
        Format::of(path.as_ref()).is_ok()
    }

    /// What Bevy's glTF loader would refuse in the level's file, or show otherwise than it is baked.
    pub fn bevy_differences(&self) -> &[BevyDifference] {
        &self.differences
    }

    /// The nodes that have faces and that the file does not hide, in the file's order.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The names that [`Source::node`], [`Source::exclude`] and [`Variant::hidden_nodes`] can use, sorted.
    pub fn node_names(&self) -> Vec<&str> {
        let names: BTreeSet<_> = self.all_nodes().flat_map(Node::names).collect();
        names.into_iter().filter(|name| !name.is_empty()).collect()
    }

    /// The level's whole navmesh, in metres with Y up: its own faces if [`Source::navmesh`] is set,
    /// or else every piece that the generator finds. Equal input gives an equal navmesh.
    ///
    /// To bake, prefer [`Level::floor`]: it generates no more than the seed reaches, and without a
    /// seed it knows a roof from a floor.
    pub fn navmesh(
        &self,
        source: &Source,
        variant: Option<&Variant>,
    ) -> Result<RawNavmesh, ImportError> {
        let nodes = self.select(source, variant)?;
        if source.navmesh {
            Ok(faces_of(&nodes, source))
        } else {
            generate::navmesh(&Geometry::new(&nodes, source, None), source)
        }
    }

    /// Whether the level, read as `source` says, looks as if it had Z up or were not in metres.
    ///
    /// Ask before generating: a navmesh generated from such a level no longer shows it.
    pub fn hint(&self, source: &Source) -> Option<Hint> {
        let nodes = self.select(source, None).ok()?;
        let hint = match source.navmesh {
            true => Hint::of(&faces_of(&nodes, source)),
            false => Geometry::as_modelled(&nodes, source).hint(),
        };
        hint.map(|hint| match hint {
            Hint::ZUp if source.z_up => Hint::YUp,
            hint => hint,
        })
    }

    /// The first node that a ray meets, in metres with Y up, of those that `source` takes. A sky is
    /// looked through.
    pub fn node_hit(&self, source: &Source, origin: DVec3, direction: DVec3) -> Option<&Node> {
        let nodes = self.select(source, None).ok()?;
        let geometry = Geometry::as_modelled(&nodes, source);
        let reach = origin.distance(geometry.triangles.first()?.0[0]) + geometry.size().length();
        let end = origin + direction.try_normalize()? * reach;
        let mut hits = Probe::new(&geometry.triangles)
            .hits(origin, end)
            .into_iter();
        let hit = geometry.node_of(hits.find(|hit| !geometry.is_sky(hit.index))?.index);
        self.all_nodes().find(|&node| std::ptr::eq(node, hit))
    }

    /// The nodes that a source takes, in a variant.
    pub(crate) fn select(
        &self,
        source: &Source,
        variant: Option<&Variant>,
    ) -> Result<Vec<&Node>, ImportError> {
        generate::check_range("the scale", source.scale, 1e-6..=1e6)?;
        let hidden = variant.map_or(&[][..], |variant| &variant.hidden_nodes);
        let is_unknown = |name: &&String| !self.all_nodes().any(|node| node.is_within(name));
        let patterns: Vec<_> = source
            .exclude
            .iter()
            .map(|p| (p, WildMatch::new(p)))
            .collect();
        let fits =
            |node: &Node, pattern: &WildMatch| node.names().any(|name| pattern.matches(name));
        let is_idle = |pattern: &WildMatch| !self.all_nodes().any(|node| fits(node, pattern));
        let idle = patterns
            .iter()
            .find_map(|(text, pattern)| is_idle(pattern).then_some(*text));
        if let Some(name) = source.node.iter().chain(hidden).find(is_unknown).or(idle) {
            return Err(ImportError::UnknownNode {
                name: name.clone(),
                known: self.node_names().into_iter().map(str::to_owned).collect(),
            });
        }
        let is_chosen = |node: &Node| source.node.as_ref().is_none_or(|name| node.is_within(name));
        // A navmesh or a collider is often hidden, and is taken if it is asked for by name.
        let candidates = match source.node.is_none() || self.nodes.iter().any(is_chosen) {
            true => &self.nodes,
            false => &self.hidden,
        };
        let nodes: Vec<_> = (candidates.iter())
            .filter(|node| is_chosen(node))
            .filter(|node| !hidden.iter().any(|name| node.is_within(name)))
            .filter(|node| !patterns.iter().any(|(_, pattern)| fits(node, pattern)))
            .filter(|node| !node.triangles().is_empty())
            .collect();
        if nodes.is_empty() {
            return Err(ImportError::Empty);
        }
        Ok(nodes)
    }
}
