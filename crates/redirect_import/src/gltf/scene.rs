//! Walks a glTF's tree of nodes and places each mesh in the world.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use glam::DAffine3;

use super::document::{InstanceAccessors, SceneNode, compose};
use super::mesh::{self, Mesh};
use super::{Buffers, Document, Problem, accessor, damaged, item};
use crate::error::{MAX_TRIANGLES, MAX_VERTICES};
use crate::{ImportError, Node};

const MAX_DEPTH: usize = 256;

/// The nodes of a scene that have faces.
#[derive(Default)]
pub(crate) struct Nodes {
    pub shown: Vec<Node>,
    pub hidden: Vec<Node>,
}

/// What a node hands down to its children.
#[derive(Clone, Copy, Default)]
struct Inherited {
    depth: usize,
    transform: DAffine3,
    is_hidden: bool,
    is_skewed: bool,
}

/// A node that has a mesh, with what it inherits.
pub(super) struct Placed<'a> {
    pub node: &'a SceneNode,
    pub mesh: usize,
    pub is_hidden: bool,
    /// Whether its own transform, or one above it, is more than a translation, rotation and scale.
    pub is_skewed: bool,
    transform: DAffine3,
    ancestors: Vec<&'a str>,
}

impl Placed<'_> {
    fn instancing(&self) -> Option<&InstanceAccessors> {
        Some(&self.node.extensions.instancing.as_ref()?.attributes)
    }

    fn instance_count(&self, buffers: &Buffers) -> Result<usize, Problem> {
        let any = self
            .instancing()
            .and_then(|a| a.translation.or(a.rotation).or(a.scale));
        any.map_or(Ok(1), |index| accessor::count(buffers, index))
    }

    fn instances(&self, buffers: &Buffers) -> Result<Vec<DAffine3>, Problem> {
        fn read<const N: usize>(
            buffers: &Buffers,
            index: Option<usize>,
        ) -> Result<Vec<[f64; N]>, Problem> {
            index.map_or(Ok(Vec::new()), |index| accessor::read(buffers, index))
        }
        let Some(accessors) = self.instancing() else {
            return Ok(vec![self.transform]);
        };
        let places = read(buffers, accessors.translation)?;
        let turns = read(buffers, accessors.rotation)?;
        let scales = read(buffers, accessors.scale)?;
        let local = |n: usize| {
            compose(
                places.get(n).copied(),
                turns.get(n).copied(),
                scales.get(n).copied(),
            )
        };
        Ok((0..self.instance_count(buffers)?)
            .map(|n| self.transform * local(n))
            .collect())
    }
}

pub(super) fn nodes(placed: Vec<Placed>, buffers: &Buffers) -> Result<Nodes, Problem> {
    let (document, placed) = (buffers.document, within_limits(placed, buffers)?);
    let mut meshes = BTreeMap::new();
    let (mut nodes, mut vertices) = (Nodes::default(), 0_usize);
    for placed in placed {
        let mesh = match meshes.entry(placed.mesh) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unread) => unread.insert(mesh::read(buffers, placed.mesh)?),
        };
        // Unpacking may give more vertices than were stated.
        vertices += mesh.vertices.len() * placed.instance_count(buffers)?;
        if vertices > MAX_VERTICES {
            return Err(ImportError::TooManyTriangles.to_string());
        }
        let mut world = Mesh::default();
        for transform in placed.instances(buffers)? {
            append(&mut world, mesh, transform);
        }
        // Modelling programs show the mesh's name as well as the node's, so either chooses it.
        let mesh_name = document.meshes[placed.mesh].name.as_deref();
        let name = placed
            .node
            .name
            .as_deref()
            .or(mesh_name)
            .unwrap_or_default();
        let ancestors = placed
            .ancestors
            .into_iter()
            .chain(mesh_name.filter(|&other| other != name));
        let is_double_sided = document.is_double_sided(&document.meshes[placed.mesh]);
        let node = Node::new(name, world.vertices, world.triangles);
        let list = match placed.is_hidden {
            true => &mut nodes.hidden,
            false => &mut nodes.shown,
        };
        list.push(
            node.with_ancestors(ancestors)
                .with_materials(world.cut_out, is_double_sided)
                .with_doubtful_winding(is_double_sided && is_mirrored(placed.transform)),
        );
    }
    Ok(nodes)
}

fn is_mirrored(transform: DAffine3) -> bool {
    transform.matrix3.determinant() < 0.0
}

fn append(world: &mut Mesh, mesh: &Mesh, transform: DAffine3) {
    let first = world.vertices.len() as u32;
    let is_mirrored = is_mirrored(transform);
    world.cut_out.extend(&mesh.cut_out);
    world.vertices.extend(
        mesh.vertices
            .iter()
            .map(|&vertex| transform.transform_point3(vertex)),
    );
    world
        .triangles
        .extend(mesh.triangles.iter().map(|&[a, b, c]| {
            let corners = if is_mirrored { [a, c, b] } else { [a, b, c] };
            corners.map(|index| first + index)
        }));
}

/// Drops the nodes without faces, and refuses an oversized level before any of it is read.
fn within_limits<'a>(all: Vec<Placed<'a>>, buffers: &Buffers) -> Result<Vec<Placed<'a>>, Problem> {
    let mut sizes = BTreeMap::new();
    let (mut vertices, mut triangles) = (0_usize, 0_usize);
    let mut kept = Vec::new();
    for placed in all {
        let size = match sizes.entry(placed.mesh) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(unknown) => *unknown.insert(mesh::size(buffers, placed.mesh)?),
        };
        let instances = placed.instance_count(buffers)?;
        vertices = vertices.saturating_add(size.0.saturating_mul(instances));
        triangles = triangles.saturating_add(size.1.saturating_mul(instances));
        if size.1 > 0 && instances > 0 {
            kept.push(placed);
        }
    }
    if vertices > MAX_VERTICES || triangles > MAX_TRIANGLES {
        return Err(ImportError::TooManyTriangles.to_string());
    }
    Ok(kept)
}

pub(super) fn place(document: &Document) -> Result<Vec<Placed<'_>>, Problem> {
    let start = |&root: &usize| (root, Inherited::default());
    let mut waiting: Vec<_> = roots(document)?.iter().rev().map(start).collect();
    let mut visited = vec![false; document.nodes.len()];
    let mut lineage: Vec<Option<&str>> = Vec::new();
    let mut placed = Vec::new();
    while let Some((index, parent)) = waiting.pop() {
        let node = item(&document.nodes, index, "node")?;
        if std::mem::replace(&mut visited[index], true) {
            return Err(damaged(format!(
                "node {index} has two parents, or is its own"
            )));
        } else if parent.depth > MAX_DEPTH {
            return Err(format!(
                "its nodes are nested over {MAX_DEPTH} deep; flatten the scene"
            ));
        }
        lineage.truncate(parent.depth);
        let own = Inherited {
            depth: parent.depth + 1,
            transform: parent.transform * node.transform(),
            is_hidden: parent.is_hidden || node.is_hidden(),
            is_skewed: parent.is_skewed || node.is_skewed(),
        };
        // A skinned mesh is a character, and its node does not say where it stands.
        if let Some(mesh) = node.mesh.filter(|_| node.skin.is_none()) {
            let ancestors = lineage.iter().copied().flatten().collect();
            placed.push(Placed {
                node,
                mesh,
                is_hidden: own.is_hidden,
                is_skewed: own.is_skewed,
                transform: own.transform,
                ancestors,
            });
        }
        lineage.push(node.name.as_deref());
        waiting.extend(node.children.iter().rev().map(|&child| (child, own)));
    }
    Ok(placed)
}

/// The nodes of the default scene, or of the first; without scenes, all that have no parent.
fn roots(document: &Document) -> Result<Vec<usize>, Problem> {
    if !document.scenes.is_empty() {
        let scene = item(&document.scenes, document.scene.unwrap_or(0), "scene")?;
        return Ok(scene.nodes.clone());
    }
    let mut children: Vec<_> = document
        .nodes
        .iter()
        .flat_map(|node| &node.children)
        .collect();
    children.sort_unstable();
    let is_root = |node: &usize| children.binary_search(&node).is_err();
    Ok((0..document.nodes.len()).filter(is_root).collect())
}
