//! Ways round obstacles, between the ends of the skeleton edges that they cut.
//!
//! From each loose end the obstacle's outline is followed to the next one. If a wall of the level
//! comes first, there is no way round on that side. So a crate in the open gets a ring, a crate
//! against a wall one detour, and a shut door none.

use glam::DVec2;

use super::Origin;
use crate::query::{Edge, nearest_on};
use crate::{Location, NodeId, WalkableMesh};

/// Metres from an obstacle at which a detour passes, where there is room.
const BERTH: f64 = 0.8;
/// Metres that a detour keeps from the walls when it is straightened, if it can.
const MARGIN: f64 = 0.1;
/// How many points one straight stretch may skip, which keeps straightening linear.
const LOOK_AHEAD: usize = 12;
/// Metres within which a point lies on a wall: more than rounding, and less than any gap.
const ON_WALL: f64 = 1e-7;
/// Metres by which a point on an outline is moved into the floor.
const NUDGE: f64 = 1e-4;

/// A node whose edge would go on into an obstacle.
pub(super) struct LooseEnd {
    pub node: NodeId,
    pub place: Location,
    /// The wall that the edge would meet, and where.
    pub wall: Edge,
    pub on_wall: DVec2,
}

pub(super) struct Detour {
    pub from: NodeId,
    pub bends: Vec<Location>,
    pub to: NodeId,
}

/// Whether a wall of a carved mesh is an obstacle's, and not a part of one of the level's.
pub(super) fn is_obstacle_wall(mesh: &WalkableMesh, origin: &Origin, wall: Edge) -> bool {
    let (uncarved, ends) = (&origin.uncarved, wall.ends(mesh));
    let holds_it = |edge: Edge| {
        let is_on = |end: DVec2| nearest_on(end, edge.ends(uncarved)).distance(end) <= ON_WALL;
        edge.is_wall(uncarved) && ends.into_iter().all(is_on)
    };
    let edges = Edge::all_of(origin.parent(wall.triangle));
    !edges.into_iter().any(holds_it)
}

pub(super) fn detours(mesh: &WalkableMesh, origin: &Origin, ends: &mut [LooseEnd]) -> Vec<Detour> {
    let along = |end: &LooseEnd| end.on_wall.distance(end.wall.ends(mesh)[0]);
    ends.sort_by(|a, b| {
        let order = a.wall.start(mesh).cmp(&b.wall.start(mesh));
        order.then(along(a).total_cmp(&along(b)))
    });
    let detour = |index: usize| {
        let (next, points) = follow_outline(mesh, origin, ends, index)?;
        (next.node != ends[index].node).then_some(())?;
        Some(Detour {
            from: ends[index].node,
            bends: straightened(mesh, &points)?,
            to: next.node,
        })
    };
    (0..ends.len()).filter_map(detour).collect()
}

/// The next loose end along the outline, and places that lead there, each in sight of the last.
fn follow_outline<'a>(
    mesh: &WalkableMesh,
    origin: &Origin,
    ends: &'a [LooseEnd],
    index: usize,
) -> Option<(&'a LooseEnd, Vec<Location>)> {
    let before_wall = |end: &LooseEnd| {
        let triangle = end.wall.triangle;
        let middle = mesh.corners(triangle).into_iter().sum::<DVec2>() / 3.0;
        let position = end.on_wall.move_towards(middle, NUDGE);
        Location { triangle, position }
    };
    let start = &ends[index];
    let (mut points, mut edge) = (vec![start.place, before_wall(start)], start.wall);
    let mut next = ends.get(index + 1).filter(|next| next.wall == edge);
    // An outline is a loop, so this comes back to the start at the latest.
    while next.is_none() {
        edge = edge.next();
        if let Some(twin) = edge.twin(mesh) {
            let [corner, far] = edge.ends(mesh);
            points.push(Location {
                triangle: edge.triangle,
                position: corner.move_towards(corner.midpoint(far), BERTH),
            });
            edge = twin;
        } else if is_obstacle_wall(mesh, origin, edge) {
            let first = ends.partition_point(|end| end.wall.start(mesh) < edge.start(mesh));
            next = ends.get(first).filter(|next| next.wall == edge);
        } else {
            return None;
        }
    }
    points.extend([before_wall(next?), next?.place]);
    Some((next?, points))
}

/// The few of the inner points that a way from the first to the last needs.
fn straightened(mesh: &WalkableMesh, points: &[Location]) -> Option<Vec<Location>> {
    let (mut bends, mut at, last) = (Vec::new(), 0, points.len() - 1);
    while at < last {
        let (from, onward) = (points[at], (at + 1..=last.min(at + LOOK_AHEAD)).rev());
        let mut in_sight = onward.filter(|&to| mesh.sees(from, points[to]));
        let farthest = in_sight.next()?;
        let is_roomy = |&to: &usize| mesh.passes(from, points[to].position, MARGIN);
        let roomy = [farthest].into_iter().chain(in_sight).find(is_roomy);
        at = roomy.unwrap_or(farthest);
        bends.extend((at < last).then_some(points[at]));
    }
    Some(bends)
}
