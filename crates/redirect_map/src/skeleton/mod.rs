//! The graph of the ways that people take through a mesh (Zank and Kunz, section 3.2).

mod arcs;
mod graph;
mod prune;
mod tidy;
mod voronoi;

use glam::DVec3;

pub use arcs::CornerArc;

use crate::error::Flaw;
use crate::groups::Groups;
use crate::plane::{contains, lift};
use crate::point::is_in_range;
use crate::progress::Progress;
use crate::trace::reaches;
use crate::{BakeError, BakeSettings, EdgeId, Location, NodeId, TriangleId, WalkableMesh};

/// A junction, a bend or a dead end of the [`Skeleton`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SkeletonNode {
    /// Where it lies on the mesh.
    pub location: Location,
    /// The same place on the floor, in metres.
    pub point: DVec3,
    /// Metres to the nearest wall.
    pub clearance: f64,
}

impl SkeletonNode {
    pub(crate) fn at(mesh: &WalkableMesh, location: Location) -> Self {
        Self {
            location,
            point: mesh.point(location),
            clearance: mesh.clearance(location, f64::INFINITY),
        }
    }
}

/// A straight stretch of the [`Skeleton`]. It can be walked both ways.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SkeletonEdge {
    /// The nodes that it joins.
    pub nodes: [NodeId; 2],
    /// Metres on the plan.
    pub length: f64,
}

impl SkeletonEdge {
    /// The node at the far end from `node`.
    pub fn other(&self, node: NodeId) -> NodeId {
        self.nodes[usize::from(self.nodes[0] == node)]
    }
}

/// The middle lines of a level: a connected graph on each piece, with one loop for each hole.
///
/// It has at least one edge. No edge leaves the mesh or has zero length, and no two edges join
/// the same nodes.
///
/// Of a carved bake's skeleton, only the last sentence holds. Its edges end before obstacles or go
/// round them, and a node that an obstacle covers lies beside it, without edges. The clearance of
/// a node takes in only those obstacles that lie along its edges.
#[derive(Clone, Debug)]
pub struct Skeleton {
    pub(crate) nodes: Vec<SkeletonNode>,
    pub(crate) edges: Vec<SkeletonEdge>,
    pub(crate) edges_at: Vec<Vec<EdgeId>>,
    pub(crate) edges_in: Vec<Vec<EdgeId>>,
}

impl Skeleton {
    /// The junctions, bends and dead ends.
    pub fn nodes(&self) -> &[SkeletonNode] {
        &self.nodes
    }

    /// The straight stretches between nodes.
    pub fn edges(&self) -> &[SkeletonEdge] {
        &self.edges
    }

    /// One node.
    pub fn node(&self, node: NodeId) -> &SkeletonNode {
        &self.nodes[node.index()]
    }

    /// One edge.
    pub fn edge(&self, edge: EdgeId) -> &SkeletonEdge {
        &self.edges[edge.index()]
    }

    /// The edges that meet at a node: one at a dead end, three or more at a junction.
    pub fn edges_at(&self, node: NodeId) -> &[EdgeId] {
        &self.edges_at[node.index()]
    }

    /// The edges that pass through a triangle of the mesh, on its own storey. Often there are none.
    pub fn edges_in(&self, triangle: TriangleId) -> &[EdgeId] {
        &self.edges_in[triangle.index()]
    }

    pub(crate) fn trace(
        mesh: &WalkableMesh,
        settings: &BakeSettings,
        progress: &mut Progress,
    ) -> Result<Self, BakeError> {
        let diagram = voronoi::Voronoi::new(mesh, settings, progress)?;
        let kept = prune::prune(&diagram, settings);
        let mut graph = graph::Graph::new(mesh, settings);
        diagram.trace(&kept, &mut graph, progress)?;
        drop(diagram);
        tidy::tidy(&mut graph, progress)?;
        let (locations, edges) = graph.finish();
        let skeleton = Self::new(mesh, &locations, &edges);
        skeleton.map_err(|Flaw { place, .. }| BakeError::TooNarrow { place })
    }

    /// Checks all that the type promises, so a file can promise nothing less.
    pub(crate) fn new(
        mesh: &WalkableMesh,
        locations: &[Location],
        edges: &[[NodeId; 2]],
    ) -> Result<Self, Flaw> {
        let mut skeleton = Self {
            nodes: Vec::with_capacity(locations.len()),
            edges: Vec::with_capacity(edges.len()),
            edges_at: vec![Vec::new(); locations.len()],
            edges_in: vec![Vec::new(); mesh.triangles().len()],
        };
        for &location in locations {
            skeleton.add_node(mesh, location)?;
        }
        let (mut pieces, mut loops) = (Groups::new(locations.len()), 0);
        for &[from, to] in edges {
            skeleton.add_edge(mesh, [from, to])?;
            loops += usize::from(!pieces.join(from.index(), to.index()));
        }
        let is_whole =
            !edges.is_empty() && pieces.numbered().1 == mesh.pieces() && loops == mesh.holes();
        let problem = "edges is not one graph for each piece with a loop for each hole";
        let item = ("the skeleton of", edges.len());
        Flaw::unless(is_whole, item, problem, mesh.vertices()[0])?;
        Ok(skeleton)
    }

    fn add_node(&mut self, mesh: &WalkableMesh, location: Location) -> Result<(), Flaw> {
        let (item, place) = (
            ("skeleton node", self.nodes.len()),
            lift(location.position, 0.0),
        );
        let exists = location.triangle.index() < mesh.triangles().len() && is_in_range(place);
        Flaw::unless(exists, item, "is out of range", place)?;
        let point = mesh.point(location);
        let is_inside = contains(mesh.corners(location.triangle), location.position);
        Flaw::unless(is_inside, item, "is outside its triangle", point)?;
        self.nodes.push(SkeletonNode::at(mesh, location));
        Ok(())
    }

    fn add_edge(&mut self, mesh: &WalkableMesh, nodes: [NodeId; 2]) -> Result<(), Flaw> {
        let (id, item) = (
            EdgeId::new(self.edges.len()),
            ("skeleton edge", self.edges.len()),
        );
        let exist = nodes.iter().all(|node| node.index() < self.nodes.len());
        Flaw::unless(exist, item, "has an index out of range", DVec3::ZERO)?;
        let [from, to] = nodes.map(|node| *self.node(node));
        let length = from.location.position.distance(to.location.position);
        Flaw::unless(length > 0.0, item, "has no length", from.point)?;
        let mut known = self.edges_at(nodes[0]).iter();
        let is_new = known.all(|&edge| self.edge(edge).other(nodes[0]) != nodes[1]);
        Flaw::unless(is_new, item, "repeats another", from.point)?;
        let mut passes = |triangle: TriangleId| {
            let edges = &mut self.edges_in[triangle.index()];
            edges.extend((edges.last() != Some(&id)).then_some(id));
        };
        let arrives = reaches(mesh, from.location, to.location, |triangle, _| {
            passes(triangle)
        });
        Flaw::unless(arrives, item, "leaves the mesh", from.point)?;
        passes(to.location.triangle);
        for node in nodes {
            self.edges_at[node.index()].push(id);
        }
        self.edges.push(SkeletonEdge { nodes, length });
        Ok(())
    }
}
