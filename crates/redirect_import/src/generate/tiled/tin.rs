//! A triangulated irregular network within an outline, refined by greedy insertion (Garland and
//! Heckbert) until it is close to every sampled height.

use glam::{DVec3, Vec3Swizzles};
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{
    ConstrainedDelaunayTriangulation, HasPosition, Point2, PositionInTriangulation, Triangulation,
};

use crate::mesh::Mesh;
use crate::triangle::Triangle;

/// Metres by which a tile may miss the floor. Joining two tiles can add as much again.
pub(super) const HEIGHT_TOLERANCE: f64 = 0.04;

/// A value to compare, so that ties fall the same way wherever in the world a level lies.
pub(super) fn without_noise(value: f64) -> i64 {
    (value * 1e5 + 0.37) as i64
}

struct Vertex(DVec3);

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        spade::mitigate_underflow(Point2::new(self.0.x, self.0.z))
    }
}

type Network = ConstrainedDelaunayTriangulation<Vertex>;

/// The floor on the `perp` side of some loops, which holds all the samples. `None` if the loops
/// touch or cross.
pub(super) fn triangulate(rings: &[Vec<DVec3>], samples: &[DVec3]) -> Option<Mesh> {
    let (mut network, mut walls) = (Network::new(), Vec::new());
    for ring in rings {
        let first = walls.len();
        for (index, &point) in ring.iter().enumerate() {
            let is_new = network.insert(Vertex(point)).ok()?.index() == first + index;
            let ends = [index, (index + 1) % ring.len()].map(|end| first + end);
            walls.push(is_new.then(|| ends.map(FixedVertexHandle::from_index))?);
        }
    }
    for &[from, to] in &walls {
        (from != to && network.can_add_constraint(from, to)).then_some(())?;
        network.add_constraint(from, to);
    }
    // The first points are found as well from a few of the samples.
    for stride in [17, 5, 1] {
        while refine(&mut network, samples.iter().step_by(stride))? {}
    }
    let triangles = faces_within(&network, &walls)?.into_iter().map(|face| {
        let [a, b, c] = network.face(face).vertices();
        // Anticlockwise in (x, z) faces down.
        [a, c, b].map(|vertex| vertex.fix().index() as u32)
    });
    Some(Mesh {
        triangles: triangles.collect(),
        vertices: network.vertices().map(|vertex| vertex.data().0).collect(),
    })
}

/// Inserts the worst sample of each face that misses one, and tells whether any did.
fn refine<'a>(network: &mut Network, samples: impl Iterator<Item = &'a DVec3>) -> Option<bool> {
    let mut worst = vec![(without_noise(HEIGHT_TOLERANCE), None); network.num_all_faces()];
    let mut last: Option<(usize, Triangle)> = None;
    for &sample in samples {
        let on =
            |(face, triangle): (usize, Triangle)| Some((face, triangle.height_at(sample.xz())?));
        let found = last.and_then(on).or_else(|| {
            let face = match network.locate(Vertex(sample).position()) {
                PositionInTriangulation::OnFace(face) => network.face(face),
                PositionInTriangulation::OnEdge(edge)
                    if !network.is_constraint_edge(edge.as_undirected()) =>
                {
                    network.directed_edge(edge).face().as_inner()?
                }
                _ => return None,
            };
            let corners = face.vertices().map(|vertex| vertex.data().0);
            last = Some((face.fix().index(), Triangle(corners)));
            last.and_then(on)
        });
        if let Some((face, height)) = found {
            let miss = without_noise((height - sample.y).abs());
            if miss > worst[face].0 {
                worst[face] = (miss, Some(sample));
            }
        }
    }
    let before = network.num_vertices();
    for sample in worst.into_iter().filter_map(|worst| worst.1) {
        network.insert(Vertex(sample)).ok()?;
    }
    Some(network.num_vertices() > before)
}

fn faces_within(
    network: &Network,
    walls: &[[FixedVertexHandle; 2]],
) -> Option<Vec<FixedFaceHandle<InnerTag>>> {
    let edge = |&[from, to]: &[FixedVertexHandle; 2]| network.get_edge_from_neighbors(from, to);
    let mut waiting = walls.iter().map(edge).collect::<Option<Vec<_>>>()?;
    let (mut faces, mut seen) = (Vec::new(), vec![false; network.num_all_faces()]);
    while let Some(edge) = waiting.pop() {
        let face = edge.face().as_inner()?;
        if !std::mem::replace(&mut seen[face.fix().index()], true) {
            faces.push(face.fix());
            let open = face.adjacent_edges().into_iter();
            waiting.extend(open.filter(|e| !e.is_constraint_edge()).map(|e| e.rev()));
        }
    }
    Some(faces)
}
