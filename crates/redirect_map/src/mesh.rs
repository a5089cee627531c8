use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::carve::Origin;
use crate::error::Flaw;
use crate::groups::Groups;
use crate::half_edge::{next, twins};
use crate::plane::{flatten, height_on, lift, orient};
use crate::point::is_in_range;
use crate::query::LazyIndex;
use crate::surface::Surface;
use crate::{TriangleId, VertexId};

/// A place on a [`WalkableMesh`]. The triangle tells the storeys apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Location {
    /// The triangle that holds the place.
    pub triangle: TriangleId,
    /// (x, z) in metres.
    pub position: DVec2,
}

/// An edge of the outline. The floor lies on the side of `(to - from).perp()`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wall {
    /// The vertex where it starts. The next wall of the outline starts at `to`.
    pub from: VertexId,
    /// The vertex where it ends.
    pub to: VertexId,
    /// The triangle that it bounds.
    pub triangle: TriangleId,
}

/// Where a person can walk: a constrained Delaunay triangulation of an outline, in one piece or
/// several. Round carved obstacles it is not quite Delaunay.
///
/// - Every triangle `[a, b, c]` has `(b - a).perp_dot(c - a) > 0` in (x, z), by exact arithmetic.
///   Seen from above, that is clockwise.
/// - Edge `i` of a triangle runs from corner `i` to corner `(i + 1) % 3`, and
///   [`neighbours`](Self::neighbours)`[i]` lies across it.
/// - Every vertex is on the outline, and starts exactly one wall. Where outlines touch, each side
///   has its own vertex at the same point.
/// - Storeys overlap on the plan, and only adjacency tells them apart.
#[derive(Clone, Debug)]
pub struct WalkableMesh {
    pub(crate) vertices: Vec<DVec3>,
    pub(crate) plan: Vec<DVec2>,
    pub(crate) triangles: Vec<[VertexId; 3]>,
    pub(crate) neighbours: Vec<[Option<TriangleId>; 3]>,
    pub(crate) walls: Vec<Wall>,
    surface: Arc<Surface>,
    /// Set if obstacles were carved into it.
    pub(crate) origin: Option<Origin>,
    pub(crate) index: LazyIndex,
}

impl WalkableMesh {
    /// The outline's vertices, in metres.
    #[inline]
    pub fn vertices(&self) -> &[DVec3] {
        &self.vertices
    }

    /// A vertex on the plan: (x, z) in metres.
    #[inline]
    pub fn position(&self, vertex: VertexId) -> DVec2 {
        self.plan[vertex.index()]
    }

    /// The corners of every triangle.
    #[inline]
    pub fn triangles(&self) -> &[[VertexId; 3]] {
        &self.triangles
    }

    /// The handles of all triangles.
    pub fn triangle_ids(&self) -> impl ExactSizeIterator<Item = TriangleId> + use<> {
        (0..self.triangles.len()).map(TriangleId::new)
    }

    /// A triangle's corners on the plan: (x, z) in metres.
    #[inline]
    pub fn corners(&self, triangle: TriangleId) -> [DVec2; 3] {
        let [a, b, c] = self.triangles[triangle.index()];
        [self.position(a), self.position(b), self.position(c)]
    }

    /// The triangle across each edge, or `None` where the edge is a wall.
    #[inline]
    pub fn neighbours(&self, triangle: TriangleId) -> [Option<TriangleId>; 3] {
        self.neighbours[triangle.index()]
    }

    /// The outline's edges. Wall `i` starts at vertex `i`.
    #[inline]
    pub fn walls(&self) -> &[Wall] {
        &self.walls
    }

    /// The area on the plan, in square metres, with each storey counted.
    pub fn area(&self) -> f64 {
        let corners = self.triangle_ids().map(|triangle| self.corners(triangle));
        corners.map(|[a, b, c]| (b - a).perp_dot(c - a) / 2.0).sum()
    }

    /// How many obstacles a person can walk round.
    pub fn holes(&self) -> usize {
        (self.triangles.len() + 2 * self.pieces() - self.vertices.len()) / 2
    }

    /// How many pieces it has, between which nobody can walk. A shut door may make two of one.
    pub fn pieces(&self) -> usize {
        self.numbered_pieces().1
    }

    /// The piece that a triangle belongs to, counted from 0.
    pub fn piece_of(&self, triangle: TriangleId) -> usize {
        self.numbered_pieces().0[triangle.index()]
    }

    fn numbered_pieces(&self) -> &(Vec<usize>, usize) {
        self.index.pieces.get_or_init(|| {
            let mut pieces = Groups::new(self.triangles.len());
            for (triangle, neighbours) in self.neighbours.iter().enumerate() {
                for neighbour in neighbours.iter().flatten() {
                    pieces.join(triangle, neighbour.index());
                }
            }
            pieces.numbered()
        })
    }

    /// The floor's height in metres, on the source navmesh with its hills and ramps.
    pub fn height_at(&self, location: Location) -> f64 {
        let height = (self.surface).height(self.parent(location.triangle), location.position);
        height.unwrap_or_else(|| self.triangle_height_at(location))
    }

    /// The height in metres on the flat triangle itself, which spans hills and hollows.
    pub fn triangle_height_at(&self, location: Location) -> f64 {
        let corners = self.triangles[location.triangle.index()].map(|v| self.vertices[v.index()]);
        height_on(corners, location.position)
    }

    /// The point on the floor at a location, in metres.
    pub fn point(&self, location: Location) -> DVec3 {
        lift(location.position, self.height_at(location))
    }

    /// The mesh that this one was carved from, or else itself.
    pub(crate) fn uncarved(&self) -> &Self {
        self.origin.as_ref().map_or(self, |origin| &origin.uncarved)
    }

    /// The uncarved triangle that a triangle lies in.
    #[inline]
    pub(crate) fn parent(&self, triangle: TriangleId) -> TriangleId {
        let origin = self.origin.as_ref();
        origin.map_or(triangle, |origin| origin.parent(triangle))
    }

    /// The triangles that are left of an uncarved one.
    #[inline]
    pub(crate) fn parts_of<'a>(&'a self, parent: &'a TriangleId) -> &'a [TriangleId] {
        let origin = self.origin.as_ref();
        origin.map_or(std::slice::from_ref(parent), |origin| {
            origin.parts_of(parent)
        })
    }

    pub(crate) fn surface(&self) -> &Surface {
        &self.surface
    }

    /// Whether the whole floor is at one height.
    pub(crate) fn is_flat(&self) -> bool {
        let is_level = self.vertices.iter().all(|v| v.y == self.vertices[0].y);
        is_level && self.surface.triangles.is_empty()
    }

    /// Checks all that the type promises but the Delaunay property, on which nothing relies.
    pub(crate) fn new(
        vertices: Vec<DVec3>,
        triangles: Vec<[VertexId; 3]>,
        surface: Surface,
    ) -> Result<Self, Flaw> {
        check_shapes(&vertices, &triangles)?;
        surface.validate()?;
        let origins: Vec<_> = triangles.iter().flatten().map(|v| v.index()).collect();
        let twins = twins(&origins).map_err(|edge| Flaw {
            problem: format!("triangle {} overlaps another along an edge", edge / 3),
            place: vertices[origins[edge]],
        })?;
        let walls = find_walls(&vertices, &origins, &twins)?;
        let across = |twin: Option<usize>| twin.map(|twin| TriangleId::new(twin / 3));
        Ok(Self {
            plan: vertices.iter().map(|vertex| vertex.xz()).collect(),
            neighbours: twins.as_chunks().0.iter().map(|t| t.map(across)).collect(),
            vertices,
            triangles,
            walls,
            surface: Arc::new(surface),
            origin: None,
            index: LazyIndex::default(),
        })
    }
}

fn check_shapes(vertices: &[DVec3], triangles: &[[VertexId; 3]]) -> Result<(), Flaw> {
    Flaw::unless(
        !triangles.is_empty(),
        ("triangle", 0),
        "is missing",
        DVec3::ZERO,
    )?;
    for (number, &vertex) in vertices.iter().enumerate() {
        Flaw::unless(
            is_in_range(vertex),
            ("vertex", number),
            "is out of range",
            vertex,
        )?;
    }
    for (number, triangle) in triangles.iter().enumerate() {
        let item = ("triangle", number);
        let exist = triangle.iter().all(|v| v.index() < vertices.len());
        Flaw::unless(exist, item, "has an index out of range", DVec3::ZERO)?;
        let corners = triangle.map(|vertex| vertices[vertex.index()]);
        let [a, b, c] = flatten(corners);
        Flaw::unless(
            orient(a, b, c) > 0.0,
            item,
            "is flat or inside out",
            corners[0],
        )?;
    }
    Ok(())
}

/// The wall of each vertex, if each has one open fan.
fn find_walls(
    vertices: &[DVec3],
    origins: &[usize],
    twins: &[Option<usize>],
) -> Result<Vec<Wall>, Flaw> {
    let mut fans = Groups::new(origins.len());
    let mut wall_from = vec![None; vertices.len()];
    for (edge, twin) in twins.iter().enumerate() {
        if let Some(twin) = *twin {
            fans.join(edge, next(twin));
        } else {
            wall_from[origins[edge]] = Some(edge);
        }
    }
    for (edge, &vertex) in origins.iter().enumerate() {
        let (item, place) = (("vertex", vertex), vertices[vertex]);
        let has_one_fan = wall_from[vertex].is_some_and(|wall| fans.find(wall) == fans.find(edge));
        Flaw::unless(has_one_fan, item, "is not on exactly one outline", place)?;
    }
    let walls = wall_from.into_iter().enumerate().map(|(vertex, edge)| {
        let edge = edge.ok_or_else(|| Flaw {
            problem: format!("vertex {vertex} is in no triangle"),
            place: vertices[vertex],
        })?;
        Ok(Wall {
            from: VertexId::new(vertex),
            to: VertexId::new(origins[next(edge)]),
            triangle: TriangleId::new(edge / 3),
        })
    });
    walls.collect()
}
