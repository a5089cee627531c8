//! A connected part of one tile's navmesh, and how patches are sewn into one mesh.

use disjoint::DisjointSet;
use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::outline::sides_at;
use crate::mesh::Mesh;

/// Metres along a seam within which two vertices are one.
const SAME: f64 = 1e-7;

pub(super) struct Patch {
    pub mesh: Mesh,
    /// The rectangle that it was cut to, in metres.
    pub bounds: [DVec2; 2],
    /// The edges on each side of that: low x, low z, high x, high z.
    pub seams: [Vec<Seam>; 4],
}

/// An edge of a patch that lies on a side of its rectangle.
#[derive(Clone, Copy)]
pub(super) struct Seam {
    /// `3 * triangle + corner` for the corner where it starts.
    edge: usize,
    /// Its vertices, and their coordinates along the side and their heights, in ascending order.
    ends: [(usize, DVec2); 2],
}

impl Seam {
    fn height_at(&self, along: f64) -> f64 {
        let [(_, a), (_, b)] = self.ends;
        a.y + (b.y - a.y) * (along - a.x) / (b.x - a.x)
    }

    fn meets(&self, other: &Self, tolerance: f64) -> bool {
        let from = self.ends[0].1.x.max(other.ends[0].1.x);
        let to = self.ends[1].1.x.min(other.ends[1].1.x);
        let middle = from.midpoint(to);
        to - from > SAME && (self.height_at(middle) - other.height_at(middle)).abs() < tolerance
    }
}

impl Patch {
    pub fn new(mesh: Mesh, bounds: [DVec2; 2]) -> Self {
        let mut seams: [Vec<Seam>; 4] = Default::default();
        for (edge, ends) in mesh.edges().enumerate() {
            let [a, b] = ends.map(|end| sides_at(mesh.vertices[end as usize], bounds));
            let side = (a & b).trailing_zeros() as usize;
            if let Some(seams) = seams.get_mut(side) {
                let mut ends = ends.map(|end| {
                    let DVec3 { x, y, z } = mesh.vertices[end as usize];
                    (end as usize, DVec2::new([z, x][side % 2], y))
                });
                ends.sort_by(|a, b| a.1.x.total_cmp(&b.1.x));
                seams.push(Seam { edge, ends });
            }
        }
        Self {
            mesh,
            bounds,
            seams,
        }
    }

    /// A thin rectangle just beyond the seams of each side that has any.
    pub fn surroundings(&self) -> impl Iterator<Item = [DVec2; 2]> {
        (0..4).filter_map(|side| {
            let seams = self.seams[side].iter();
            let from = seams.clone().map(|s| s.ends[0].1.x).reduce(f64::min)? + SAME;
            let to = seams.map(|seam| seam.ends[1].1.x).reduce(f64::max)? - SAME;
            let line = self.line(side) + if side < 2 { -1e-3 } else { 1e-3 };
            let corner = |along| [DVec2::new(line, along), DVec2::new(along, line)][side % 2];
            Some([from, to].map(corner))
        })
    }

    fn line(&self, side: usize) -> f64 {
        self.bounds[side / 2][side % 2]
    }

    /// Each own seam with each of the other's that it runs along, within some metres of height.
    pub fn meetings<'a>(
        &'a self,
        other: &'a Self,
        tolerance: f64,
    ) -> impl Iterator<Item = [&'a Seam; 2]> {
        let facing = (0..4).filter(move |&side| self.line(side) == other.line((side + 2) % 4));
        facing.flat_map(move |side| {
            self.seams[side].iter().flat_map(move |own| {
                let theirs = other.seams[(side + 2) % 4].iter();
                let meeting = theirs.filter(move |theirs| own.meets(theirs, tolerance));
                meeting.map(move |theirs| [own, theirs])
            })
        })
    }
}

/// One mesh of patches, given the pairs that meet. Each side of a seam takes the other's vertices.
pub(super) fn sew(patches: &[&Patch], pairs: &[[usize; 2]], tolerance: f64) -> Mesh {
    let (mut vertices, mut firsts) = (Vec::<DVec3>::new(), Vec::new());
    for patch in patches {
        firsts.push(vertices.len());
        vertices.extend(&patch.mesh.vertices);
    }
    let mut same = DisjointSet::with_len(vertices.len());
    let mut stops = FxHashMap::<(usize, usize), Vec<usize>>::default();
    for &[first, second] in pairs {
        for [a, b] in patches[first].meetings(patches[second], tolerance) {
            for ((patch, seam), (other, theirs)) in
                [((first, a), (second, b)), ((second, b), (first, a))]
            {
                for (vertex, place) in theirs.ends {
                    let vertex = firsts[other] + vertex;
                    let [from, to] = seam.ends.map(|end| end.1.x - place.x);
                    if from.abs() <= SAME || to.abs() <= SAME {
                        let end = seam.ends[usize::from(to.abs() < from.abs())].0;
                        same.join(firsts[patch] + end, vertex);
                    } else if from < 0.0 && to > 0.0 {
                        stops.entry((patch, seam.edge)).or_default().push(vertex);
                    }
                }
            }
        }
    }
    let mut triangles = Vec::new();
    for (index, patch) in patches.iter().enumerate() {
        for (triangle, corners) in patch.mesh.triangles.iter().enumerate() {
            let corners = corners.map(|corner| same.root_of(firsts[index] + corner as usize));
            let stops = [0, 1, 2].map(|edge| {
                let mut stops = stops
                    .remove(&(index, 3 * triangle + edge))
                    .unwrap_or_default();
                stops
                    .iter_mut()
                    .for_each(|stop| *stop = same.root_of(*stop));
                let along = |stop: usize| {
                    (vertices[stop] - vertices[corners[edge]])
                        .with_y(0.0)
                        .length()
                };
                stops.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
                stops.dedup();
                stops
            });
            split(corners, stops.each_ref().map(Vec::as_slice), &mut triangles);
        }
    }
    Mesh::of_used(&vertices, triangles)
}

/// Cuts a triangle at the vertices that lie on its edges.
fn split(corners: [usize; 3], stops: [&[usize]; 3], triangles: &mut Vec<[usize; 3]>) {
    let Some(edge) = stops.iter().position(|stops| !stops.is_empty()) else {
        let [a, b, c] = corners;
        return triangles.extend((a != b && b != c && c != a).then_some(corners));
    };
    let [a, b, c] = [0, 1, 2].map(|n| corners[(edge + n) % 3]);
    let [on_ab, on_bc, on_ca] = [0, 1, 2].map(|n| stops[(edge + n) % 3]);
    let half = on_ab.len() / 2;
    split([a, on_ab[half], c], [&on_ab[..half], &[], on_ca], triangles);
    split(
        [on_ab[half], b, c],
        [&on_ab[half + 1..], on_bc, &[]],
        triangles,
    );
}
