//! Small edits of a mesh in place, which note what they change so that it can be restored.

use std::iter::successors;
use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::Origin;
use crate::plane::{height_on, in_circle, lift, orient};
use crate::query::{Edge, LazyIndex};
use crate::{ObstacleError, TriangleId, VertexId, WalkableMesh, Wall};

/// A triangle's new corners, and the old triangle whose place or whose parent it takes.
type Successor = (TriangleId, [VertexId; 3]);

/// A mesh while it is being carved. Every edit keeps all areas positive and the neighbours true.
/// The rest of the mesh's promises hold again after [`finish`](Self::finish).
pub(super) struct MeshEdit<'a> {
    pub mesh: &'a mut WalkableMesh,
    pub origin: Origin,
    /// The triangles that edits have written. The caller may clear it, or add to it.
    pub written: Vec<TriangleId>,
    /// Edges that may no longer be Delaunay.
    suspects: Vec<Edge>,
    removed: Vec<TriangleId>,
}

impl<'a> MeshEdit<'a> {
    /// Starts from a copy of the uncarved mesh, and undoes whatever was carved into it before.
    pub fn restoring(mesh: &'a mut WalkableMesh, uncarved: &Arc<WalkableMesh>) -> Self {
        let mut origin = mesh.origin.take().unwrap_or_else(|| Origin::new(uncarved));
        let (triangles, vertices) = (uncarved.triangles.len(), uncarved.vertices.len());
        // Whatever is missing at the lists' ends belongs to a changed parent.
        mesh.triangles.resize(triangles, uncarved.triangles[0]);
        mesh.neighbours.resize(triangles, [None; 3]);
        origin.parents.resize(triangles, TriangleId::new(0));
        mesh.vertices.resize(vertices, DVec3::ZERO);
        mesh.plan.resize(vertices, DVec2::ZERO);
        mesh.walls.resize(vertices, uncarved.walls[0]);
        for &parent in &origin.changed {
            let index = parent.index();
            mesh.triangles[index] = uncarved.triangles[index];
            mesh.neighbours[index] = uncarved.neighbours[index];
            (origin.parents[index], origin.parts[index]) = (parent, None);
            for vertex in uncarved.triangles[index].map(VertexId::index) {
                mesh.vertices[vertex] = uncarved.vertices[vertex];
                mesh.plan[vertex] = uncarved.plan[vertex];
                mesh.walls[vertex] = uncarved.walls[vertex];
            }
        }
        LazyIndex::renew(mesh, origin.changed.drain(..));
        Self {
            mesh,
            origin,
            written: Vec::new(),
            suspects: Vec::new(),
            removed: Vec::new(),
        }
    }

    /// Adds a vertex inside a triangle, unless rounding forbids.
    pub fn split_triangle(&mut self, triangle: TriangleId, position: DVec2) {
        let [a, b, c] = self.mesh.triangles[triangle.index()];
        let new = self.add_vertex_on(triangle, position);
        let parts = [[a, b, new], [b, c, new], [c, a, new]].map(|part| (triangle, part));
        self.replace_or_drop_vertex(&parts);
    }

    /// Adds a vertex on an edge, unless rounding forbids. Says whether it did.
    pub fn split_edge(&mut self, edge: Edge, position: DVec2) -> bool {
        let new = self.add_vertex_on(edge.triangle, position);
        let halves = |edge: Edge| {
            let [a, b, c] = self.corners_from(edge);
            [[a, new, c], [new, b, c]].map(|half| (edge.triangle, half))
        };
        match (halves(edge), edge.twin(self.mesh).map(halves)) {
            ([a, b], Some([c, d])) => self.replace_or_drop_vertex(&[a, b, c, d]),
            (parts, None) => self.replace_or_drop_vertex(&parts),
        }
    }

    /// Flips edges within each parent until it is Delaunay, which keeps the triangles stout.
    pub fn make_delaunay(&mut self) {
        while let Some(edge) = self.suspects.pop() {
            let parent = self.origin.parent(edge.triangle);
            let is_inner = |twin: &Edge| self.origin.parent(twin.triangle) == parent;
            let Some(twin) = edge.twin(self.mesh).filter(is_inner) else {
                continue;
            };
            let ([a, b, c], d) = (self.corners_from(edge), twin.previous().start(self.mesh));
            if in_circle(self.mesh.corners(edge.triangle), self.mesh.position(d)) {
                self.replace(&[(edge.triangle, [a, d, c]), (twin.triangle, [d, b, c])]);
            }
        }
    }

    /// Takes a triangle out of the floor. It keeps its id until the edit is finished.
    pub fn remove(&mut self, triangle: TriangleId) {
        for edge in Edge::all_of(triangle) {
            if let Some(twin) = edge.twin(self.mesh) {
                self.set_neighbour(twin, None);
            }
        }
        self.mesh.neighbours[triangle.index()] = [None; 3];
        self.origin.change(triangle).retain(|&t| t != triangle);
        self.removed.push(triangle);
    }

    /// Makes the mesh whole again, and says whether any floor was removed.
    pub fn finish(mut self) -> Result<bool, ObstacleError> {
        self.open_inner_vertices();
        if self.removed.len() == self.mesh.triangles.len() {
            return Err(ObstacleError::NoFloorLeft);
        }
        let is_changed = !self.removed.is_empty();
        let mut exposed = self.exposed_vertices();
        self.drop_removed_triangles();
        let mut walls = self.changed_walls();
        walls.sort_by_key(|&(start, _)| start);
        // Where an obstacle's outline touches another, each side needs its own vertex.
        for &[(first, _), (second, wall)] in walls.array_windows() {
            if first == second {
                let own = self.add_vertex(self.mesh.vertices[first.index()]);
                self.rename(wall, own);
            }
        }
        self.write_walls();
        exposed.retain(|vertex| walls.binary_search_by_key(vertex, |wall| wall.0).is_err());
        for &covered in exposed.iter().rev() {
            self.drop_vertex(covered);
        }
        self.write_walls();
        LazyIndex::renew(self.mesh, self.origin.changed_triangles());
        self.mesh.origin = Some(self.origin);
        Ok(is_changed)
    }

    /// Every vertex must be on an outline. Rounding can leave a new one without a hole beside it,
    /// and it then gives up its smallest triangle.
    fn open_inner_vertices(&mut self) {
        let first_new = self.origin.uncarved.vertices.len();
        let mut is_inner = vec![true; self.mesh.vertices.len() - first_new];
        let walls = self.changed_walls().into_iter().map(|(start, _)| start);
        let removed = self.removed.iter();
        let exposed = removed.flat_map(|triangle| self.mesh.triangles[triangle.index()]);
        for vertex in walls.chain(exposed).filter(|v| v.index() >= first_new) {
            is_inner[vertex.index() - first_new] = false;
        }
        for (index, _) in (first_new..).zip(is_inner).filter(|&(_, inner)| inner) {
            let has_it =
                |t: &TriangleId| self.mesh.triangles[t.index()].contains(&VertexId::new(index));
            let area = |&triangle: &TriangleId| {
                let [a, b, c] = self.mesh.corners(triangle);
                orient(a, b, c)
            };
            let fan = self.origin.changed_triangles().filter(has_it);
            if let Some(smallest) = fan.min_by(|a, b| area(a).total_cmp(&area(b))) {
                self.remove(smallest);
            }
        }
    }

    /// The corners of the removed triangles, sorted. Their old walls are made to count as changed.
    fn exposed_vertices(&mut self) -> Vec<VertexId> {
        let removed = self.removed.iter();
        let mut exposed = Vec::from_iter(removed.flat_map(|t| self.mesh.triangles[t.index()]));
        exposed.sort_unstable();
        exposed.dedup();
        for vertex in &exposed {
            if let Some(&wall) = self.origin.uncarved.walls.get(vertex.index()) {
                self.origin.change(wall.triangle);
            }
        }
        exposed
    }

    /// Moves the last triangles into the places of the removed ones.
    fn drop_removed_triangles(&mut self) {
        self.removed.sort_unstable();
        while let Some(place) = self.removed.pop() {
            let last = TriangleId::new(self.mesh.triangles.len() - 1);
            if last != place {
                for edge in Edge::all_of(last) {
                    if let Some(twin) = edge.twin(self.mesh) {
                        self.set_neighbour(twin, Some(place));
                    }
                }
                let parts = self.origin.change(last);
                parts.retain(|&part| part != last);
                parts.push(place);
            }
            self.mesh.triangles.swap_remove(place.index());
            self.mesh.neighbours.swap_remove(place.index());
            self.origin.parents.swap_remove(place.index());
        }
    }

    /// Moves the last vertex into the place of one that is in no triangle.
    fn drop_vertex(&mut self, vertex: VertexId) {
        let last = VertexId::new(self.mesh.vertices.len() - 1);
        if last != vertex {
            self.rename(Edge::of_wall(self.mesh, last), vertex);
        }
        self.mesh.vertices.swap_remove(vertex.index());
        self.mesh.plan.swap_remove(vertex.index());
        self.mesh.walls.swap_remove(vertex.index());
    }

    /// Gives another vertex to all the triangles round the start of a wall.
    fn rename(&mut self, wall: Edge, vertex: VertexId) {
        let fan = successors(Some(wall), |edge| edge.previous().twin(self.mesh));
        for edge in fan.collect::<Vec<_>>() {
            self.origin.change(edge.triangle);
            self.mesh.triangles[edge.triangle.index()][edge.side] = vertex;
        }
    }

    /// The walls of the changed triangles, each with its start.
    fn changed_walls(&self) -> Vec<(VertexId, Edge)> {
        let edges = self.origin.changed_triangles().flat_map(Edge::all_of);
        let walls = edges.filter(|edge| edge.is_wall(self.mesh));
        walls.map(|wall| (wall.start(self.mesh), wall)).collect()
    }

    fn write_walls(&mut self) {
        for (from, edge) in self.changed_walls() {
            let (to, triangle) = (edge.next().start(self.mesh), edge.triangle);
            self.mesh.walls[from.index()] = Wall { from, to, triangle };
        }
    }

    fn corners_from(&self, edge: Edge) -> [VertexId; 3] {
        [edge, edge.next(), edge.previous()].map(|edge| edge.start(self.mesh))
    }

    fn add_vertex_on(&mut self, triangle: TriangleId, position: DVec2) -> VertexId {
        let corners = self.mesh.triangles[triangle.index()].map(|v| self.mesh.vertices[v.index()]);
        self.add_vertex(lift(position, height_on(corners, position)))
    }

    /// Its wall is written when the edit is finished.
    fn add_vertex(&mut self, point: DVec3) -> VertexId {
        self.mesh.vertices.push(point);
        self.mesh.plan.push(point.xz());
        self.mesh.walls.push(self.mesh.walls[0]);
        VertexId::new(self.mesh.vertices.len() - 1)
    }

    fn replace_or_drop_vertex(&mut self, successors: &[Successor]) -> bool {
        let is_replaced = self.replace(successors);
        if !is_replaced {
            self.drop_vertex(VertexId::new(self.mesh.vertices.len() - 1));
        }
        is_replaced
    }

    /// Puts up to four triangles in the place of those that they name, if all have area. Those
    /// that name the same one must follow each other.
    fn replace(&mut self, successors: &[Successor]) -> bool {
        let has_area = |(_, corners): &Successor| {
            let [a, b, c] = corners.map(|vertex| self.mesh.position(vertex));
            orient(a, b, c) > 0.0
        };
        if !successors.iter().all(has_area) {
            return false;
        }
        // What lies outside each new edge that was an old one.
        let mut outside = [[None; 3]; 4];
        for (outside, (_, corners)) in outside.iter_mut().zip(successors) {
            *outside = [0, 1, 2].map(|side| {
                let (start, end) = (corners[side], corners[(side + 1) % 3]);
                let mut old = successors.iter().map(|&(old, _)| old);
                let edge = old.find_map(|old| Edge::between(self.mesh, old, start, end));
                edge?.twin(self.mesh)
            });
        }
        let mut ids = [TriangleId::new(0); 4];
        for (index, &(old, corners)) in successors.iter().enumerate() {
            let is_first = index == 0 || successors[index - 1].0 != old;
            ids[index] = if is_first { old } else { self.add_sibling(old) };
            self.origin.change(old);
            self.mesh.triangles[ids[index].index()] = corners;
        }
        let ids = &ids[..successors.len()];
        for (&triangle, outside) in ids.iter().zip(outside) {
            for (edge, outside) in Edge::all_of(triangle).into_iter().zip(outside) {
                let [start, end, _] = self.corners_from(edge);
                let inside = || {
                    ids.iter()
                        .find_map(|&id| Edge::between(self.mesh, id, end, start))
                };
                let twin = outside.or_else(inside);
                self.mesh.neighbours[triangle.index()][edge.side] = twin.map(|twin| twin.triangle);
                if let Some(outside) = outside {
                    self.set_neighbour(outside, Some(triangle));
                    self.suspects.push(edge);
                }
            }
            if !self.written.contains(&triangle) {
                self.written.push(triangle);
            }
        }
        true
    }

    fn add_sibling(&mut self, triangle: TriangleId) -> TriangleId {
        let sibling = TriangleId::new(self.mesh.triangles.len());
        self.origin.change(triangle).push(sibling);
        self.origin.parents.push(self.origin.parent(triangle));
        self.mesh.triangles.push([VertexId::new(0); 3]);
        self.mesh.neighbours.push([None; 3]);
        sibling
    }

    fn set_neighbour(&mut self, edge: Edge, neighbour: Option<TriangleId>) {
        self.origin.change(edge.triangle);
        self.mesh.neighbours[edge.triangle.index()][edge.side] = neighbour;
    }
}
