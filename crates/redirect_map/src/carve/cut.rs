//! Cuts one obstacle out of a mesh: its corners become vertices, the edges that cross its sides are
//! split there, and the triangles within it are removed.

use glam::DVec2;

use super::edit::MeshEdit;
use crate::plane::{contains, loop_sides};
use crate::query::{Edge, nearest_on};
use crate::{Agent, Location, Obstacle, TriangleId, WalkableMesh};

/// Metres within which a vertex counts as lying on an obstacle's outline. It is far above rounding,
/// so cutting makes no triangle that is too thin to be cut again.
const SNAP: f64 = 1e-6;
/// The least metres by which an obstacle is grown. A sheet then blocks even an agent without a
/// radius, and no side is so short that snapping disturbs it.
const LEAST_MARGIN: f64 = 200.0 * SNAP;

/// A side of an obstacle's outline.
struct Side {
    start: DVec2,
    direction: DVec2,
    length: f64,
}

impl Side {
    /// Metres from the side's line toward the obstacle's middle.
    fn depth(&self, point: DVec2) -> f64 {
        self.direction.perp_dot(point - self.start)
    }

    /// Where an edge passes from one side of it to the other.
    fn crossing(&self, [a, b]: [DVec2; 2]) -> Option<DVec2> {
        let (at_a, at_b) = (self.depth(a), self.depth(b));
        let crosses = at_a.min(at_b) < -SNAP && at_a.max(at_b) > SNAP;
        let point = crosses.then(|| a + (b - a) * (at_a / (at_a - at_b)))?;
        let along = self.direction.dot(point - self.start);
        (0.0..=self.length).contains(&along).then_some(point)
    }
}

/// An obstacle's outline, and the uncarved triangles that it blocks.
struct Hole {
    sides: Vec<Side>,
    low: DVec2,
    high: DVec2,
    /// Sorted.
    parents: Vec<TriangleId>,
}

pub(super) fn cut(edit: &mut MeshEdit, obstacle: &Obstacle, agent: Agent) {
    let Some(hole) = Hole::new(&edit.origin.uncarved, obstacle, agent) else {
        return;
    };
    let parts = hole.parents.iter().flat_map(|p| edit.origin.parts_of(p));
    let near = parts.filter(|&&part| hole.is_near(edit.mesh.corners(part)));
    edit.written = near.copied().collect();
    for side in &hole.sides {
        hole.for_each_triangle(edit, |edit, triangle| {
            add_corner(edit, triangle, side.start)
        });
    }
    for side in &hole.sides {
        hole.for_each_triangle(edit, |edit, triangle| split_along(edit, triangle, side));
    }
    hole.for_each_triangle(edit, |edit, triangle| {
        let corners = edit.mesh.corners(triangle);
        let holds = |side: &Side| corners.iter().all(|&c| side.depth(c) >= -2.0 * SNAP);
        if hole.sides.iter().all(holds) {
            edit.remove(triangle);
        }
    });
    edit.make_delaunay();
}

/// Makes a point a vertex if it lies in a triangle.
fn add_corner(edit: &mut MeshEdit, triangle: TriangleId, point: DVec2) {
    let corners = edit.mesh.corners(triangle);
    if !contains(corners, point) || corners.iter().any(|c| c.distance(point) <= SNAP) {
        return;
    }
    let on_edges = Edge::all_of(triangle).map(|e| (e, nearest_on(point, e.ends(edit.mesh))));
    match on_edges.iter().find(|(_, on)| on.distance(point) <= SNAP) {
        Some(&(edge, on)) => _ = edit.split_edge(edge, on),
        None => edit.split_triangle(triangle, point),
    }
    edit.make_delaunay();
}

/// Splits a triangle until it lies on one side. The parts that it sheds come up in their turn.
fn split_along(edit: &mut MeshEdit, triangle: TriangleId, side: &Side) {
    let split = |edit: &mut MeshEdit, edge: Edge| {
        let crossing = side.crossing(edge.ends(edit.mesh));
        crossing.is_some_and(|point| edit.split_edge(edge, point))
    };
    while Edge::all_of(triangle).into_iter().any(|e| split(edit, e)) {}
}

impl Hole {
    /// `None` if the obstacle has no area.
    fn new(uncarved: &WalkableMesh, obstacle: &Obstacle, agent: Agent) -> Option<Self> {
        let corners = obstacle.outline(agent.radius.max(LEAST_MARGIN));
        let side = |(start, end): (DVec2, DVec2)| {
            let (direction, length) = (end - start).normalize_and_length();
            Side {
                start,
                direction,
                length,
            }
        };
        let mut hole = Self {
            low: corners.iter().copied().reduce(DVec2::min)?,
            high: corners.iter().copied().reduce(DVec2::max)?,
            sides: loop_sides(&corners).map(side).collect(),
            parents: Vec::new(),
        };
        let mut parents = uncarved.triangles_near(hole.low, hole.high);
        parents.retain(|&triangle| {
            let covered = hole.clip(uncarved.corners(triangle));
            let height = |&position: &DVec2| uncarved.height_at(Location { triangle, position });
            let blocks = |heights| obstacle.blocks(heights, agent.height);
            let widen = |[low, high]: [f64; 2], y: f64| [low.min(y), high.max(y)];
            // The middle nearly always decides, and heights are slow to find.
            covered.len() >= 3 && {
                let middle = [height(&(covered.iter().sum::<DVec2>() / covered.len() as f64)); 2];
                blocks(middle) || blocks(covered.iter().map(height).fold(middle, widen))
            }
        });
        hole.parents = parents;
        Some(hole)
    }

    fn is_near(&self, [a, b, c]: [DVec2; 3]) -> bool {
        a.min(b).min(c).cmple(self.high).all() && a.max(b).max(c).cmpge(self.low).all()
    }

    /// The part of a triangle that lies in the hole, by Sutherland and Hodgman's method.
    fn clip(&self, triangle: [DVec2; 3]) -> Vec<DVec2> {
        if !self.is_near(triangle) {
            return Vec::new();
        }
        let (mut kept, mut before) = (triangle.to_vec(), Vec::new());
        for side in &self.sides {
            std::mem::swap(&mut kept, &mut before);
            kept.clear();
            for (a, b) in loop_sides(&before) {
                let (at_a, at_b) = (side.depth(a), side.depth(b));
                kept.extend((at_a > 0.0).then_some(a));
                let crosses = (at_a > 0.0) != (at_b > 0.0);
                kept.extend(crosses.then(|| a.lerp(b, at_a / (at_a - at_b))));
            }
        }
        kept
    }

    /// Visits the triangles at the hole on the storeys that it blocks, also those that are added.
    fn for_each_triangle(&self, edit: &mut MeshEdit, visit: impl Fn(&mut MeshEdit, TriangleId)) {
        let mut index = 0;
        while let Some(&triangle) = edit.written.get(index) {
            if (self.parents.binary_search(&edit.origin.parent(triangle))).is_ok() {
                visit(edit, triangle);
            }
            index += 1;
        }
    }
}
