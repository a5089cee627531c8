//! A connected floor as indexed triangles.

use glam::{DVec3, Vec3Swizzles};
use redirect_map::RawNavmesh;
use rustc_hash::FxHashSet;

use crate::triangle::Triangle;

/// In metres, with triangles that face up.
#[derive(Clone, Debug, Default)]
pub(crate) struct Mesh {
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// Keeps only the vertices that the triangles use.
    pub fn of_used(vertices: &[DVec3], triangles: Vec<[usize; 3]>) -> Self {
        let mut used = triangles.as_flattened().to_vec();
        used.sort_unstable();
        used.dedup();
        let renumber = |vertex: usize| used.partition_point(|&other| other < vertex) as u32;
        Self {
            triangles: triangles.iter().map(|t| t.map(renumber)).collect(),
            vertices: used.iter().map(|&vertex| vertices[vertex]).collect(),
        }
    }

    pub fn faces(&self) -> impl Iterator<Item = Triangle> {
        let corner = |index: u32| self.vertices[index as usize];
        (self.triangles.iter()).map(move |corners| Triangle(corners.map(corner)))
    }

    /// The three edges of each triangle in turn.
    pub fn edges(&self) -> impl Iterator<Item = [u32; 2]> {
        (self.triangles.iter()).flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
    }

    /// The edges that only one triangle has.
    pub fn outline(&self) -> impl Iterator<Item = [DVec3; 2]> {
        let all: FxHashSet<_> = self.edges().collect();
        let open = self.edges().filter(move |&[a, b]| !all.contains(&[b, a]));
        open.map(|edge| edge.map(|end| self.vertices[end as usize]))
    }

    /// By Euler's formula.
    pub fn has_holes(&self) -> bool {
        self.triangles.len() + self.outline().count() >= 2 * self.vertices.len()
    }

    /// Square metres on the plan.
    pub fn area(&self) -> f64 {
        self.faces().map(|face| face.normal().y).sum()
    }

    /// How far a seed is, as a bake measures it, and from which point.
    pub fn nearest_to_seed(&self, seed: DVec3) -> Option<(f64, DVec3)> {
        nearest_to_seed(self.faces(), seed)
    }

    /// Adds it to a navmesh as a piece of its own.
    pub fn append_to(&self, navmesh: &mut RawNavmesh) {
        let first = navmesh.vertices.len() as u32;
        let face = |corners: &[u32; 3]| corners.map(|corner| first + corner).to_vec();
        navmesh.faces.extend(self.triangles.iter().map(face));
        navmesh.vertices.extend(&self.vertices);
    }
}

/// A seed at eye height means the floor below it, though the one above may be nearer.
pub(crate) fn nearest_to_seed(
    floors: impl Iterator<Item = Triangle>,
    seed: DVec3,
) -> Option<(f64, DVec3)> {
    let measured = floors.map(|floor| {
        let nearest = floor.nearest(seed.xz());
        let offset = nearest - seed;
        (
            offset.with_y(offset.y.max(-offset.y / 3.0)).length(),
            nearest,
        )
    });
    measured.min_by(|a, b| a.0.total_cmp(&b.0))
}
