//! Triangular expansion: cones of sight spread from the eye's triangle across its edges, and
//! split at each vertex that they meet, until every cone ends on a wall.
//!
//! Which way a cone goes on is as good as random, so the usual depth-first recursion spends most
//! of its time on mispredicted branches. Here the cones wait in a queue, a step writes both
//! possible successors and keeps those that exist by arithmetic, and the cones' order round the
//! eye is a linked list through the rays that part them.

use std::hint::select_unpredictable;

use glam::DVec2;

use super::{Edge, nearest_on, side_of};
use crate::{Location, TriangleId, VertexId, WalkableMesh};

/// Far more cones than any level gives. It bounds the work on a mesh of nothing but slivers.
const MOST_CONES: usize = 1 << 24;

/// What lies behind an edge: a wall, or the edge of another triangle through which sight enters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Gate(u32);

impl Gate {
    const WALL: u32 = 1 << 31;
    /// Stands for the gap at an eye on a wall, where nothing is seen.
    pub const BLIND: Self = Self(u32::MAX);

    fn behind(edge: Edge, mesh: &WalkableMesh) -> Self {
        Self(match edge.twin(mesh) {
            Some(twin) => (3 * twin.triangle.index() + twin.side) as u32,
            None => Self::WALL | edge.start(mesh).index() as u32,
        })
    }

    fn is_open(self) -> bool {
        self.0 < Self::WALL
    }

    /// The edge through which an open gate is entered.
    pub fn entry(self) -> Edge {
        let index = self.0 as usize;
        Edge {
            triangle: TriangleId::new(index / 3),
            side: index % 3,
        }
    }

    /// The triangle at this gate: the one entered, or the one that the wall bounds.
    pub fn triangle(self, mesh: &WalkableMesh) -> Option<TriangleId> {
        if self.is_open() {
            return Some(self.entry().triangle);
        }
        mesh.walls()
            .get((self.0 ^ Self::WALL) as usize)
            .map(|wall| wall.triangle)
    }
}

/// All that one step needs, in one place.
#[derive(Clone, Copy, Debug, Default)]
struct Fork {
    /// The corner that faces the entry.
    apex: DVec2,
    /// What lies behind the edges before and after the apex.
    before: Gate,
    after: Gate,
}

/// The mesh, laid out for expansion.
#[derive(Clone, Debug)]
pub(super) struct Gates {
    forks: Vec<Fork>,
    walls: Vec<[DVec2; 2]>,
}

impl Gates {
    pub fn of(mesh: &WalkableMesh) -> &Self {
        mesh.index.gates.get_or_init(|| Self::new(mesh))
    }

    pub fn new(mesh: &WalkableMesh) -> Self {
        let (forks, walls) = (Vec::new(), Vec::new());
        let mut gates = Self { forks, walls };
        gates.renew(mesh, mesh.triangle_ids());
        gates
    }

    /// Writes the entries of some triangles, which must include all that are new to it.
    pub fn renew(&mut self, mesh: &WalkableMesh, triangles: impl Iterator<Item = TriangleId>) {
        (self.forks).resize(3 * mesh.triangles().len(), Fork::default());
        self.walls.resize(mesh.walls().len(), [DVec2::ZERO; 2]);
        for triangle in triangles {
            let behind = Edge::all_of(triangle).map(|edge| Gate::behind(edge, mesh));
            for entry in Edge::all_of(triangle) {
                self.forks[3 * triangle.index() + entry.side] = Fork {
                    apex: mesh.position(entry.previous().start(mesh)),
                    before: behind[entry.next().side],
                    after: behind[entry.previous().side],
                };
                if entry.is_wall(mesh) {
                    self.walls[entry.start(mesh).index()] = entry.ends(mesh);
                }
            }
        }
    }

    /// The ends of the wall at a gate, if it is one.
    #[inline]
    pub fn wall(&self, gate: Gate) -> Option<[DVec2; 2]> {
        self.walls.get((gate.0 ^ Gate::WALL) as usize).copied()
    }
}

/// A line of sight to a vertex, and the sector between it and the next one.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Ray {
    /// From the eye to the vertex.
    pub offset: DVec2,
    /// How far the sector has come.
    pub gate: Gate,
    pub next: u32,
}

/// The sector between two rays, as it enters a triangle.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cone {
    pub gate: Gate,
    pub first: u32,
    pub last: u32,
}

/// The state of an expansion. Its buffers only ever grow, and are valid up to their counts.
#[derive(Clone, Debug, Default)]
pub(super) struct Expansion {
    rays: Vec<Ray>,
    ray_count: usize,
    cones: Vec<Cone>,
    cone_count: usize,
    /// The triangles that hold the eye: several if it is on an edge or a vertex.
    pub home: Vec<TriangleId>,
    /// The vertices of those triangles. The first rays go to them.
    home_vertices: Vec<VertexId>,
    pending: Vec<Edge>,
}

impl Expansion {
    pub fn rays(&self) -> &[Ray] {
        &self.rays[..self.ray_count]
    }

    pub fn cones(&self) -> &[Cone] {
        &self.cones[..self.cone_count]
    }

    /// The vertices in sight. Of several in one line with the eye, it is only the nearest.
    pub fn vertices<'a>(
        &'a self,
        mesh: &'a WalkableMesh,
        eye: DVec2,
    ) -> impl Iterator<Item = VertexId> + 'a {
        let apexes = self.cones().iter().filter_map(move |cone| {
            let apex = cone.gate.entry().previous().start(mesh);
            let (before, after) = sides(&self.rays, cone, mesh.position(apex) - eye);
            (before & after).then_some(apex)
        });
        self.home_vertices.iter().copied().chain(apexes)
    }

    /// Spreads from an eye that lies in its triangle, stopping at edges that are out of range.
    pub fn run(&mut self, mesh: &WalkableMesh, eye: Location, range: f64) {
        self.seed(mesh, eye);
        let (forks, eye) = (&Gates::of(mesh).forks, eye.position);
        if range.is_finite() {
            self.spread(forks, eye, |gate| {
                nearest_on(eye, gate.entry().ends(mesh)).distance_squared(eye) < range * range
            });
        } else {
            self.spread(forks, eye, |_| true);
        }
    }

    /// Makes a sector of each edge round the eye. An edge that the eye lies on is opened first.
    fn seed(&mut self, mesh: &WalkableMesh, eye: Location) {
        (self.ray_count, self.cone_count) = (0, 0);
        self.home.clear();
        self.home_vertices.clear();
        self.home.push(eye.triangle);
        self.pending
            .extend(Edge::all_of(eye.triangle).into_iter().rev());
        while let Some(edge) = self.pending.pop() {
            let ends = edge.ends(mesh);
            let gate = if side_of(eye.position, ends) > 0.0 {
                Gate::behind(edge, mesh)
            } else if let Some(twin) = edge
                .twin(mesh)
                .filter(|twin| !self.home.contains(&twin.triangle))
            {
                self.home.push(twin.triangle);
                self.pending.extend([twin.previous(), twin.next()]);
                continue;
            } else {
                Gate::BLIND
            };
            self.make_room();
            let first = self.ray_count as u32;
            let last = if self.pending.is_empty() {
                0
            } else {
                first + 1
            };
            self.rays[self.ray_count] = Ray {
                offset: ends[0] - eye.position,
                gate,
                next: last,
            };
            self.ray_count += 1;
            self.cones[self.cone_count] = Cone { gate, first, last };
            self.cone_count += usize::from(gate.is_open());
            self.home_vertices.push(edge.start(mesh));
        }
    }

    fn spread(&mut self, forks: &[Fork], eye: DVec2, in_range: impl Fn(Gate) -> bool) {
        let mut done = 0;
        while done < self.cone_count && self.cone_count < MOST_CONES {
            self.make_room();
            let (rays, cones) = (&mut self.rays[..], &mut self.cones[..]);
            let (mut ray_count, mut cone_count) = (self.ray_count, self.cone_count);
            // A step adds at most one ray and two cones.
            let affordable = done + (rays.len() - ray_count).min((cones.len() - cone_count) / 2);
            while done < cone_count.min(affordable) {
                let cone = cones[done];
                done += 1;
                if !in_range(cone.gate) {
                    continue;
                }
                let fork = &forks[cone.gate.0 as usize];
                let offset = fork.apex - eye;
                let (before, after) = sides(rays, &cone, offset);
                let new = ray_count as u32;
                let head = Cone {
                    gate: select_unpredictable(before, fork.before, fork.after),
                    first: cone.first,
                    last: select_unpredictable(before & after, new, cone.last),
                };
                let sector = &mut rays[cone.first as usize];
                (sector.gate, sector.next) = (head.gate, head.last);
                cones[cone_count] = head;
                cone_count += usize::from(head.gate.is_open());

                rays[ray_count] = Ray {
                    offset,
                    gate: fork.after,
                    next: cone.last,
                };
                ray_count += usize::from(before & after);
                cones[cone_count] = Cone {
                    gate: fork.after,
                    first: new,
                    last: cone.last,
                };
                cone_count += usize::from(before & after & fork.after.is_open());
            }
            (self.ray_count, self.cone_count) = (ray_count, cone_count);
        }
    }

    fn make_room(&mut self) {
        if self.ray_count + 1 > self.rays.len() {
            self.rays
                .resize((2 * self.rays.len()).max(1024), Ray::default());
        }
        if self.cone_count + 2 > self.cones.len() {
            self.cones
                .resize((2 * self.cones.len()).max(4096), Cone::default());
        }
    }
}

/// Whether some of a cone passes before a vertex, and whether some passes after it.
#[inline]
fn sides(rays: &[Ray], cone: &Cone, offset: DVec2) -> (bool, bool) {
    let (first, last) = (
        rays[cone.first as usize].offset,
        rays[cone.last as usize].offset,
    );
    (
        first.x * offset.y > first.y * offset.x,
        offset.x * last.y > offset.y * last.x,
    )
}
