//! Questions that are asked of a [`WalkableMesh`] while people walk on it.

mod clearance;
mod corners;
mod expansion;
mod grid;
mod locate;
mod ray;
mod view;
mod visibility;

use std::fmt;
use std::sync::OnceLock;

use glam::DVec2;

pub(crate) use corners::{Corner, Corners};
pub use ray::Hit;
pub use view::View;
pub use visibility::Visibility;

use crate::plane::sides;
use crate::{TriangleId, VertexId, WalkableMesh};
use expansion::Gates;
use grid::Grid;

/// Metres within which a point lies on a line. Rounding stays below it 100 km from the origin.
pub(crate) const ON_LINE: f64 = 1e-9;

/// Tables that speed the queries up. Each is derived from the mesh when it is first needed.
#[derive(Clone, Default)]
pub(crate) struct LazyIndex {
    grid: OnceLock<Grid>,
    gates: OnceLock<Gates>,
    running_area: OnceLock<Vec<f64>>,
    corners: OnceLock<Corners>,
    /// Each triangle's piece, and the number of pieces.
    pub pieces: OnceLock<(Vec<usize>, usize)>,
}

impl LazyIndex {
    /// Follows an edit of some triangles. The table for sight is mended, as every cycle needs it.
    pub fn renew(mesh: &mut WalkableMesh, changed: impl Iterator<Item = TriangleId>) {
        let gates = std::mem::take(&mut mesh.index).gates.into_inner();
        let mut gates = gates.unwrap_or_else(|| Gates::new(mesh));
        gates.renew(mesh, changed);
        mesh.index.gates = gates.into();
    }
}

impl fmt::Debug for LazyIndex {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("LazyIndex").finish_non_exhaustive()
    }
}

/// Equal meshes give equal tables, whether they are built yet or not.
impl PartialEq for LazyIndex {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// Edge `side` of a triangle, which runs from corner `side` to the next corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub triangle: TriangleId,
    pub side: usize,
}

impl Edge {
    pub fn all_of(triangle: TriangleId) -> [Self; 3] {
        [0, 1, 2].map(|side| Self { triangle, side })
    }

    /// The wall that starts at a vertex.
    pub fn of_wall(mesh: &WalkableMesh, start: VertexId) -> Self {
        let triangle = mesh.walls()[start.index()].triangle;
        let corners = mesh.triangles()[triangle.index()];
        let side = usize::from(corners[1] == start) + 2 * usize::from(corners[2] == start);
        Self { triangle, side }
    }

    /// A triangle's edge from one vertex to another, if it has one.
    #[inline]
    pub fn between(
        mesh: &WalkableMesh,
        triangle: TriangleId,
        start: VertexId,
        end: VertexId,
    ) -> Option<Self> {
        let sides = sides(mesh.triangles()[triangle.index()]);
        let side = sides.iter().position(|&ends| ends == (start, end))?;
        Some(Self { triangle, side })
    }

    pub fn is_wall(self, mesh: &WalkableMesh) -> bool {
        mesh.neighbours(self.triangle)[self.side].is_none()
    }

    /// The edge of the same triangle that starts where this one ends.
    pub fn next(self) -> Self {
        let side = if self.side == 2 { 0 } else { self.side + 1 };
        Self { side, ..self }
    }

    /// The edge of the same triangle that ends where this one starts.
    pub fn previous(self) -> Self {
        self.next().next()
    }

    pub fn start(self, mesh: &WalkableMesh) -> VertexId {
        mesh.triangles()[self.triangle.index()][self.side]
    }

    pub fn ends(self, mesh: &WalkableMesh) -> [DVec2; 2] {
        [self, self.next()].map(|edge| mesh.position(edge.start(mesh)))
    }

    /// The same edge as the triangle across it has it, or `None` for a wall.
    pub fn twin(self, mesh: &WalkableMesh) -> Option<Self> {
        let triangle = mesh.neighbours(self.triangle)[self.side]?;
        let (end, corners) = (self.next().start(mesh), mesh.triangles()[triangle.index()]);
        let side = usize::from(corners[1] == end) + 2 * usize::from(corners[2] == end);
        Some(Self { triangle, side })
    }
}

/// The point of a segment that is nearest to `point`.
pub(crate) fn nearest_on(point: DVec2, [a, b]: [DVec2; 2]) -> DVec2 {
    redirect_core::geometry::nearest_on_segment(point, a, b)
}

/// Positive where `point` lies on the floor's side of an edge. The edge's twin gives exactly the
/// opposite, so no point falls between two triangles.
fn side_of(point: DVec2, [a, b]: [DVec2; 2]) -> f64 {
    (a - point).perp_dot(b - point)
}

fn holds([a, b, c]: [DVec2; 3], point: DVec2) -> bool {
    let inside = |edge| side_of(point, edge) >= 0.0;
    inside([a, b]) & inside([b, c]) & inside([c, a])
}
