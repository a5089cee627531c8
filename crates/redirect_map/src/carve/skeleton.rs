//! Fits the skeleton to a carved mesh. An edge that meets an obstacle ends short of it, and detours
//! join such ends wherever a person can walk round.

use glam::DVec2;

use super::Origin;
use super::detours::{LooseEnd, detours, is_obstacle_wall};
use crate::plane::orient;
use crate::query::Edge;
use crate::trace::walk;
use crate::{
    Bake, EdgeId, Location, NodeId, Skeleton, SkeletonEdge, SkeletonNode, TriangleId, WalkableMesh,
};

/// Metres before an obstacle at which an edge ends, about where a person would stop or turn aside.
const STAND_OFF: f64 = 0.5;
/// The share of an edge by which a crossing may lie beyond its ends, for a node on an outline.
const END_SLACK: f64 = 1e-9;

/// Where a carved skeleton differs from the uncarved one.
#[derive(Clone, Debug, Default)]
pub(super) struct SkeletonChanges {
    nodes: Vec<NodeId>,
    edges: Vec<EdgeId>,
    triangles: Vec<TriangleId>,
}

/// A place at which an uncarved edge meets an obstacle's outline.
#[derive(Clone, Copy)]
struct Meeting {
    edge: EdgeId,
    /// The share of the edge that lies before it.
    share: f64,
    leaves_floor: bool,
    wall: Edge,
    position: DVec2,
}

/// An end of a stretch of an edge that is still on the floor.
#[derive(Clone, Copy)]
enum End {
    Node(NodeId),
    Obstacle(Meeting),
}

struct SkeletonEdit<'a> {
    skeleton: &'a mut Skeleton,
    changes: &'a mut SkeletonChanges,
    mesh: &'a WalkableMesh,
    origin: &'a Origin,
    uncarved: &'a Skeleton,
    /// The ids of removed edges, the highest first.
    vacant: Vec<EdgeId>,
    loose_ends: Vec<LooseEnd>,
}

impl SkeletonChanges {
    /// Undoes the earlier changes to a skeleton, and fits it to a mesh that was carved anew.
    pub fn redo(&mut self, skeleton: &mut Skeleton, mesh: &WalkableMesh, uncarved: &Bake) {
        self.undo(skeleton, uncarved.skeleton());
        if let Some(origin) = &mesh.origin {
            let edit = SkeletonEdit {
                skeleton,
                changes: self,
                mesh,
                origin,
                uncarved: uncarved.skeleton(),
                vacant: Vec::new(),
                loose_ends: Vec::new(),
            };
            edit.run();
        }
    }

    fn undo(&mut self, skeleton: &mut Skeleton, uncarved: &Skeleton) {
        fn restore<T: Clone>(list: &mut Vec<T>, old: &[T], changed: impl Iterator<Item = usize>) {
            list.truncate(old.len());
            list.extend_from_slice(&old[list.len()..]);
            for index in changed.filter(|&index| index < old.len()) {
                list[index].clone_from(&old[index]);
            }
        }
        let nodes = self.nodes.iter().map(|node| node.index());
        restore(&mut skeleton.nodes, &uncarved.nodes, nodes.clone());
        restore(&mut skeleton.edges_at, &uncarved.edges_at, nodes);
        self.nodes.clear();
        let edges = self.edges.drain(..).map(EdgeId::index);
        restore(&mut skeleton.edges, &uncarved.edges, edges);
        let triangles = self.triangles.drain(..).map(TriangleId::index);
        restore(&mut skeleton.edges_in, &uncarved.edges_in, triangles);
    }
}

impl SkeletonEdit<'_> {
    fn run(mut self) {
        let triangles = self.mesh.triangles().len();
        self.skeleton.edges_in.resize(triangles, Vec::new());
        for triangle in self.origin.changed_triangles() {
            self.edges_in(triangle).clear();
        }
        let parents = self.origin.changed.iter();
        let mut edges = Vec::from_iter(parents.flat_map(|&p| self.uncarved.edges_in(p)).copied());
        edges.sort_unstable();
        edges.dedup();
        edges.iter().for_each(|&edge| self.remove_edge(edge));
        self.vacant.extend(edges.iter().rev());

        let mut nodes = Vec::from_iter(edges.iter().flat_map(|&e| self.uncarved.edge(e).nodes));
        nodes.sort_unstable();
        nodes.dedup();
        nodes.retain(|&node| self.move_node(node));
        let meetings = self.meetings();
        for edge in edges {
            let free = |node| {
                nodes
                    .binary_search(&node)
                    .is_ok()
                    .then_some(End::Node(node))
            };
            let [mut start, last] = self.uncarved.edge(edge).nodes.map(free);
            let own = &meetings[meetings.partition_point(|meeting| meeting.edge < edge)..];
            for &meeting in own.iter().take_while(|meeting| meeting.edge == edge) {
                if !meeting.leaves_floor {
                    start = Some(End::Obstacle(meeting));
                } else if let Some(start) = start.take() {
                    self.add_stretch([start, End::Obstacle(meeting)]);
                }
            }
            if let Some(ends) = start.zip(last) {
                self.add_stretch(ends.into());
            }
        }
        for detour in detours(self.mesh, self.origin, &mut self.loose_ends) {
            let mut from = detour.from;
            for bend in detour.bends {
                let bend = self.add_node(bend);
                self.add_edge([std::mem::replace(&mut from, bend), bend]);
            }
            self.add_edge([from, detour.to]);
        }
        self.fill_vacancies();
    }

    /// Sorted by edge, and along each edge.
    fn meetings(&self) -> Vec<Meeting> {
        let mut meetings = Vec::new();
        for triangle in self.origin.changed_triangles() {
            for &edge in self.uncarved.edges_in(self.origin.parent(triangle)) {
                let nodes = self.uncarved.edge(edge).nodes;
                let [p, q] = nodes.map(|node| self.uncarved.node(node).location.position);
                let walls = Edge::all_of(triangle).into_iter();
                for wall in walls.filter(|edge| edge.is_wall(self.mesh)) {
                    let [a, b] = wall.ends(self.mesh);
                    let (at_a, at_b) = (orient(p, q, a), orient(p, q, b));
                    let position = a.lerp(b, at_a / (at_a - at_b));
                    let share = (position - p).dot(q - p) / p.distance_squared(q);
                    let meets = (at_a > 0.0) != (at_b > 0.0)
                        && (-END_SLACK..=1.0 + END_SLACK).contains(&share)
                        && is_obstacle_wall(self.mesh, self.origin, wall);
                    meetings.extend(meets.then_some(Meeting {
                        edge,
                        share,
                        leaves_floor: at_b > 0.0,
                        wall,
                        position,
                    }));
                }
            }
        }
        // An edge that grazes a corner leaves the floor before it comes back.
        meetings.sort_by(|a, b| {
            let order = a.edge.cmp(&b.edge).then(a.share.total_cmp(&b.share));
            order.then(b.leaves_floor.cmp(&a.leaves_floor))
        });
        meetings
    }

    fn add_stretch(&mut self, ends: [End; 2]) {
        let [a, b] = ends.map(|end| match end {
            End::Node(node) => self.skeleton.node(node).location,
            End::Obstacle(Meeting { wall, position, .. }) => Location {
                triangle: wall.triangle,
                position,
            },
        });
        let mut node_toward = |from: Location, to: Location, metres: f64| {
            let position = from.position.move_towards(to.position, metres);
            let place = self.mesh.walk_to(from, position);
            self.add_node(place.unwrap_or_else(|hit| hit.location))
        };
        let length = a.position.distance(b.position);
        let nodes = match ends {
            [End::Node(from), End::Node(to)] => [from, to],
            [End::Node(node), _] | [_, End::Node(node)] if length < 2.0 * STAND_OFF => [node; 2],
            [End::Node(from), _] => [from, node_toward(b, a, STAND_OFF)],
            [_, End::Node(to)] => [node_toward(a, b, STAND_OFF), to],
            _ if length < 3.0 * STAND_OFF => [node_toward(a, b, length / 2.0); 2],
            _ => [node_toward(a, b, STAND_OFF), node_toward(b, a, STAND_OFF)],
        };
        self.add_edge(nodes);
        for (end, node) in ends.into_iter().zip(nodes) {
            if let End::Obstacle(Meeting { wall, position, .. }) = end {
                self.loose_ends.push(LooseEnd {
                    node,
                    place: self.skeleton.node(node).location,
                    wall,
                    on_wall: position,
                });
            }
        }
    }

    /// Finds a node on the carved mesh, and says whether it is free. If not, it is moved aside.
    fn move_node(&mut self, node: NodeId) -> bool {
        let before = self.uncarved.node(node).location;
        let location = self.mesh.carry(&self.origin.uncarved, before);
        self.skeleton.nodes[node.index()] = SkeletonNode::at(self.mesh, location);
        location.position == before.position
    }

    fn add_node(&mut self, location: Location) -> NodeId {
        let node = SkeletonNode::at(self.mesh, location);
        self.skeleton.nodes.push(node);
        self.skeleton.edges_at.push(Vec::new());
        NodeId::new(self.skeleton.nodes.len() - 1)
    }

    /// Joins two nodes if they are apart, not yet joined and in sight of each other.
    fn add_edge(&mut self, nodes: [NodeId; 2]) {
        let [from, to] = nodes.map(|node| self.skeleton.node(node).location);
        let length = from.position.distance(to.position);
        let mut known = self.skeleton.edges_at(nodes[0]).iter();
        let is_new = known.all(|&edge| self.skeleton.edge(edge).other(nodes[0]) != nodes[1]);
        let Some(passed) = passed(self.mesh, from, to).filter(|_| is_new && length > 0.0) else {
            return;
        };
        let (edge, edges) = (SkeletonEdge { nodes, length }, &mut self.skeleton.edges);
        let id = self.vacant.pop().unwrap_or_else(|| {
            edges.push(edge);
            EdgeId::new(edges.len() - 1)
        });
        edges[id.index()] = edge;
        for triangle in passed {
            self.edges_in(triangle).push(id);
        }
        for node in nodes {
            self.skeleton.edges_at[node.index()].push(id);
        }
    }

    /// Takes an uncarved edge out of all lists but that of the edges.
    fn remove_edge(&mut self, edge: EdgeId) {
        let nodes = self.uncarved.edge(edge).nodes;
        let [from, to] = nodes.map(|node| self.uncarved.node(node).location);
        for triangle in passed(&self.origin.uncarved, from, to).unwrap_or_default() {
            if !self.origin.is_changed(triangle) {
                self.edges_in(triangle).retain(|&other| other != edge);
            }
        }
        for node in nodes {
            self.skeleton.edges_at[node.index()].retain(|&other| other != edge);
        }
        self.changes.nodes.extend(nodes);
        self.changes.edges.push(edge);
    }

    /// Moves the last edges, which no obstacle is near, into the places of removed ones.
    fn fill_vacancies(&mut self) {
        while let Some(&highest) = self.vacant.first() {
            let last = EdgeId::new(self.skeleton.edges.len() - 1);
            if last == highest {
                self.vacant.remove(0);
            } else {
                self.remove_edge(last);
                self.add_edge(self.uncarved.edge(last).nodes);
            }
            self.skeleton.edges.pop();
        }
    }

    fn edges_in(&mut self, triangle: TriangleId) -> &mut Vec<EdgeId> {
        self.changes.triangles.push(triangle);
        &mut self.skeleton.edges_in[triangle.index()]
    }
}

/// The triangles on the straight way between two places, or `None` if a wall is in the way.
fn passed(mesh: &WalkableMesh, from: Location, to: Location) -> Option<Vec<TriangleId>> {
    let mut passed = Vec::with_capacity(16);
    walk(mesh, from, to.position, |triangle, _| passed.push(triangle)).ok()?;
    if !passed.contains(&to.triangle) {
        passed.push(to.triangle);
    }
    Some(passed)
}
