//! A skeleton while it is being tidied. No edit takes it off the mesh or across a hole.

use glam::DVec2;
use redirect_core::geometry::{distance_to_segment, fraction_along};

use crate::plane::{meeting, orient};
use crate::trace::{is_free, reaches, walk};
use crate::{BakeSettings, Location, NodeId, WalkableMesh};

/// An edge keeps this much of the least clearance of the stretch that it stands for.
const ROOM_KEPT: f64 = 0.6;

/// Metres that an edge keeps from the walls at the very least.
const LEAST_MARGIN: f64 = 1e-7;

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub to: usize,
    /// The least clearance along the part of the Voronoi diagram that this stands for.
    pub room: f64,
}

struct Node {
    location: Location,
    /// The clearance where the node began.
    room: f64,
    links: Vec<Link>,
}

pub(super) struct Graph<'a> {
    pub mesh: &'a WalkableMesh,
    pub settings: &'a BakeSettings,
    nodes: Vec<Node>,
    is_flat: bool,
}

impl<'a> Graph<'a> {
    pub fn new(mesh: &'a WalkableMesh, settings: &'a BakeSettings) -> Self {
        Self {
            mesh,
            settings,
            nodes: Vec::new(),
            is_flat: mesh.is_flat(),
        }
    }

    pub fn add(&mut self, location: Location) -> usize {
        self.nodes.push(Node {
            location,
            room: self.mesh.clearance(location, f64::INFINITY),
            links: Vec::new(),
        });
        self.nodes.len() - 1
    }

    /// Adds a node if it has more than `least` metres of clearance.
    pub fn add_if_roomy(&mut self, location: Location, least: f64) -> Option<usize> {
        let node = self.add(location);
        let cramped = self.nodes.pop_if(|node| node.room <= least);
        cramped.is_none().then_some(node)
    }

    /// Joins two nodes by a way that has at most `room` metres of clearance.
    pub fn link(&mut self, a: usize, b: usize, room: f64) {
        let room = room.min(self.room(a)).min(self.room(b));
        self.nodes[a].links.push(Link { to: b, room });
        self.nodes[b].links.push(Link { to: a, room });
    }

    /// The number of nodes, counting those that were merged away and have no links.
    pub fn slots(&self) -> usize {
        self.nodes.len()
    }

    pub fn location(&self, node: usize) -> Location {
        self.nodes[node].location
    }

    pub fn position(&self, node: usize) -> DVec2 {
        self.nodes[node].location.position
    }

    pub fn room(&self, node: usize) -> f64 {
        self.nodes[node].room
    }

    pub fn links(&self, node: usize) -> &[Link] {
        &self.nodes[node].links
    }

    /// The two neighbours of a node that is neither an end nor a junction.
    pub fn between(&self, node: usize) -> Option<[usize; 2]> {
        match self.links(node) {
            [a, b] => Some([a.to, b.to]),
            _ => None,
        }
    }

    /// The neighbour of such a node that is not `from`.
    pub fn onward(&self, from: usize, node: usize) -> Option<usize> {
        self.between(node)
            .map(|[a, b]| if a == from { b } else { a })
    }

    /// Moves a node, if its edges can follow.
    pub fn shift(&mut self, node: usize, position: DVec2) -> bool {
        let moved = self.moved(node, position, None, f64::INFINITY);
        moved.map(|to| self.nodes[node].location = to).is_some()
    }

    /// Makes two neighbours one node, `kept`, at a position, if their edges can follow.
    pub fn merge(&mut self, gone: usize, kept: usize, position: DVec2) -> bool {
        let leads_to = |node, to| self.links(node).iter().find(|link| link.to == to);
        let Some(&Link { room, .. }) = leads_to(gone, kept) else {
            return false;
        };
        // With a neighbour in common they are a loop of three, which must stay open.
        if self
            .links(gone)
            .iter()
            .any(|link| leads_to(kept, link.to).is_some())
        {
            return false;
        }
        let stays = position == self.position(kept);
        let location = match stays {
            true => Some(self.location(kept)),
            false => self.moved(kept, position, Some(gone), room),
        };
        let Some(location) = location else {
            return false;
        };
        if self.moved(gone, position, Some(kept), room).is_none() {
            return false;
        }
        self.nodes[kept].location = location;
        self.nodes[kept].links.retain(|link| link.to != gone);
        for link in std::mem::take(&mut self.nodes[gone].links) {
            let (to, room) = (link.to, link.room.min(room));
            if to != kept {
                self.nodes[kept].links.push(Link { to, room });
                for back in self.nodes[to]
                    .links
                    .iter_mut()
                    .filter(|back| back.to == gone)
                {
                    *back = Link { to: kept, room };
                }
            }
        }
        true
    }

    /// Where a node would be at a position, if all its edges but the one to `except` can follow.
    fn moved(
        &self,
        node: usize,
        position: DVec2,
        except: Option<usize>,
        room: f64,
    ) -> Option<Location> {
        let old = self.location(node);
        let new = walk(self.mesh, old, position, |_, _| ()).ok()?;
        if position == old.position {
            return Some(new);
        }
        for link in self.links(node) {
            let (anchor, margin) = (self.location(link.to), ROOM_KEPT * link.room.min(room));
            let follows = Some(link.to) == except
                || (anchor.position != position
                    && self.mesh.passes(anchor, position, margin.max(LEAST_MARGIN))
                    && self.sweeps_no_hole(anchor, old.position, position, margin)
                    && self.keeps_to_floor(anchor, new));
            if !follows {
                return None;
            }
        }
        Some(new)
    }

    /// Whether an edge can swing about `anchor` from one end to another without passing a wall.
    fn sweeps_no_hole(&self, anchor: Location, old: DVec2, new: DVec2, margin: f64) -> bool {
        let pivot = anchor.position;
        // Within the new edge's margin there is no wall, and that is the common case.
        if distance_to_segment(old, pivot, new) <= margin {
            return true;
        }
        let swept = match orient(pivot, old, new) > 0.0 {
            true => [pivot, old, new],
            false => [pivot, new, old],
        };
        let inside = walk(self.mesh, anchor, (pivot + old + new) / 3.0, |_, _| ());
        inside.is_ok_and(|inside| is_free(self.mesh, inside.triangle, swept))
    }

    /// Whether a straight edge stays on its storey, both on the triangles and on the source.
    fn keeps_to_floor(&self, from: Location, to: Location) -> bool {
        let mesh = self.mesh;
        if self.is_flat {
            return reaches(mesh, from, to, |_, _| ());
        }
        let slack = self.settings.storey_height * 2.0 / 3.0;
        let [start, end] = [from, to].map(|end| mesh.height_at(end));
        let [first, last] = [from, to].map(|end| mesh.triangle_height_at(end));
        let (p, q) = (from.position, to.position);
        let mut keeps = true;
        let arrives = reaches(mesh, from, to, |triangle, exit| {
            let heights = mesh.triangles()[triangle.index()].map(|v| mesh.vertices()[v.index()].y);
            keeps &= heights.iter().any(|&y| y <= first.max(last) + slack)
                && heights.iter().any(|&y| y >= first.min(last) - slack);
            if let Some(position) = exit.and_then(|(a, b)| meeting(p, q - p, a, b - a)) {
                let height = start + (end - start) * fraction_along(position, p, q);
                keeps &= (mesh.height_at(Location { triangle, position }) - height).abs() <= slack;
            }
        });
        arrives && keeps
    }

    /// The nodes that have links, and the edges between them.
    pub fn finish(self) -> (Vec<Location>, Vec<[NodeId; 2]>) {
        let (mut locations, mut numbers) = (Vec::new(), Vec::new());
        for node in &self.nodes {
            numbers.push(NodeId::new(locations.len()));
            locations.extend((!node.links.is_empty()).then_some(node.location));
        }
        let mut edges = Vec::new();
        for (from, node) in self.nodes.iter().enumerate() {
            let onward = node.links.iter().filter(|link| link.to > from);
            edges.extend(onward.map(|link| [numbers[from], numbers[link.to]]));
        }
        edges.sort_unstable();
        (locations, edges)
    }
}
