//! How busy each passage is about to be. A crowd that chose its goals blindly would send more
//! avatars over a bridge than can cross it, and end up standing in one queue.

use redirect_map::{Location, TriangleId, WalkableMesh};

/// Seconds in which a trip's share of the traffic falls to a third: about as long as a trip takes.
const MEMORY: f64 = 20.0;
/// Avatars a second that pass freely, in both directions together, for each that fits abreast.
const CAPACITY: f64 = 0.17;
/// In a wider passage the streams cross each other, and no more get through.
const MOST_ABREAST: f64 = 6.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Traffic {
    /// For each triangle, the avatars a second that set out to cross it, and when that was so.
    flows: Vec<(f64, f64)>,
}

impl Traffic {
    /// Notes a trip that begins now.
    pub fn add(&mut self, mesh: &WalkableMesh, way: &[Location], clock: f64) {
        self.flows.resize(mesh.triangles().len(), (0.0, 0.0));
        for triangle in crossed(way) {
            self.flows[triangle.index()] = (self.flow(triangle, clock) + 1.0 / MEMORY, clock);
        }
    }

    /// Whether a way is free for avatars of a radius.
    pub fn has_room(&self, mesh: &WalkableMesh, way: &[Location], radius: f64, clock: f64) -> bool {
        crossed(way).all(|triangle| {
            // Every inner edge of the mesh runs from wall to wall.
            let (corners, neighbours) = (mesh.corners(triangle), mesh.neighbours(triangle));
            let open = (0..3).filter(|&side| neighbours[side].is_some());
            let widths = open.map(|side| corners[side].distance(corners[(side + 1) % 3]));
            let abreast = widths.fold(f64::INFINITY, f64::min) / (2.0 * radius);
            self.flow(triangle, clock) <= CAPACITY * abreast.min(MOST_ABREAST)
        })
    }

    fn flow(&self, triangle: TriangleId, clock: f64) -> f64 {
        let (flow, noted) = self
            .flows
            .get(triangle.index())
            .copied()
            .unwrap_or_default();
        flow * ((noted - clock) / MEMORY).exp()
    }
}

/// The triangles that a way enters after the one it starts in.
fn crossed(way: &[Location]) -> impl Iterator<Item = TriangleId> {
    let crossings = way
        .windows(2)
        .filter(|pair| pair[0].triangle != pair[1].triangle);
    crossings.map(|pair| pair[0].triangle)
}
