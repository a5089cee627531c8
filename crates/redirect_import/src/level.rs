use std::collections::BTreeSet;
use std::path::Path;

use glam::DVec3;
use redirect_files::{FileError, decode_text, read_bytes, read_text};
use redirect_map::{Hint, RawNavmesh, Source, Variant};
use wildmatch::WildMatch;

use crate::geometry::{Geometry, Probe};
use crate::node::faces_of;
use crate::{ImportError, Node, generate, gltf, obj};

/// A level's geometry: named nodes with their triangles in world space.
#[derive(Clone, Debug, PartialEq)]
pub struct Level {
    nodes: Vec<Node>,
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
            Format::Obj => Self::from_file(obj::parse(&read_text(path)?, path)?, path),
        }
    }

    /// Parses the content of a level file. The extension of `name` gives the format, and a glTF's
    /// separate buffers are looked for beside it.
    pub fn from_bytes(bytes: &[u8], name: impl AsRef<Path>) -> Result<Self, ImportError> {
        let path = name.as_ref();
        let nodes = match Format::of(path)? {
            Format::Gltf => gltf::parse(bytes, path)?,
            Format::Obj => obj::parse(&decode_text(bytes, path)?, path)?,
        };
        Self::from_file(nodes, path)
    }

    fn from_file(nodes: Vec<Node>, path: &Path) -> Result<Self, ImportError> {
        if nodes.is_empty() {
            let problem = "it has no faces; export the level's meshes, not points or curves";
            return Err(FileError::invalid(path, problem).into());
        }
        Self::from_nodes(nodes).map_err(|error| FileError::invalid(path, error).into())
    }

    /// A level made of nodes, such as the meshes of a live scene.
    pub fn from_nodes(nodes: impl IntoIterator<Item = Node>) -> Result<Self, ImportError> {
        let nodes: Vec<_> = nodes.into_iter().collect();
        let triangles: usize = nodes.iter().map(|node| node.triangles().len()).sum();
        let vertices: usize = nodes.iter().map(|node| node.vertices().len()).sum();
        if triangles > Self::MAX_TRIANGLES || vertices > Self::MAX_VERTICES {
            return Err(ImportError::TooManyTriangles);
        }
        nodes.iter().try_for_each(Node::validate)?;
        Ok(Self { nodes })
    }

    /// Whether a path ends in `.gltf`, `.glb` or `.obj`, in any case.
    pub fn has_known_extension(path: impl AsRef<Path>) -> bool {
        Format::of(path.as_ref()).is_ok()
    }

    /// The nodes that have faces, in the file's order.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The names that [`Source::node`], [`Source::exclude`] and [`Variant::hidden_nodes`] can use, sorted.
    pub fn node_names(&self) -> Vec<&str> {
        let names: BTreeSet<_> = self.nodes.iter().flat_map(Node::names).collect();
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

    /// Whether the level, read as `source` says, looks as if it had Z up or were in centimetres.
    ///
    /// Ask before generating: a navmesh generated from such a level no longer shows it.
    pub fn hint(&self, source: &Source) -> Option<Hint> {
        let nodes = self.select(source, None).ok()?;
        match source.navmesh {
            true => Hint::of(&faces_of(&nodes, source)),
            false => Geometry::new(&nodes, source, None).hint(),
        }
    }

    /// The first node that a ray meets, in metres with Y up, of those that `source` takes. A sky is
    /// looked through.
    pub fn node_hit(&self, source: &Source, origin: DVec3, direction: DVec3) -> Option<&Node> {
        let nodes = self.select(source, None).ok()?;
        let geometry = Geometry::new(&nodes, source, None);
        let reach = origin.distance(geometry.triangles.first()?.0[0]) + geometry.size().length();
        let end = origin + direction.try_normalize()? * reach;
        let mut hits = Probe::new(&geometry.triangles)
            .hits(origin, end)
            .into_iter();
        let hit = geometry.node_of(hits.find(|hit| !geometry.is_sky(hit.index))?.index);
        self.nodes.iter().find(|&node| std::ptr::eq(node, hit))
    }

    /// The nodes that a source takes, in a variant.
    pub(crate) fn select(
        &self,
        source: &Source,
        variant: Option<&Variant>,
    ) -> Result<Vec<&Node>, ImportError> {
        generate::check_range("the scale", source.scale, 1e-6..=1e6)?;
        let hidden = variant.map_or(&[][..], |variant| &variant.hidden_nodes);
        let is_unknown = |name: &&String| !self.nodes.iter().any(|node| node.is_within(name));
        let patterns: Vec<_> = source
            .exclude
            .iter()
            .map(|p| (p, WildMatch::new(p)))
            .collect();
        let fits =
            |node: &Node, pattern: &WildMatch| node.names().any(|name| pattern.matches(name));
        let is_idle = |pattern: &WildMatch| !self.nodes.iter().any(|node| fits(node, pattern));
        let idle = patterns
            .iter()
            .find_map(|(text, pattern)| is_idle(pattern).then_some(*text));
        if let Some(name) = source.node.iter().chain(hidden).find(is_unknown).or(idle) {
            return Err(ImportError::UnknownNode {
                name: name.clone(),
                known: self.node_names().into_iter().map(str::to_owned).collect(),
            });
        }
        let nodes: Vec<_> = (self.nodes.iter())
            .filter(|node| source.node.as_ref().is_none_or(|name| node.is_within(name)))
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
