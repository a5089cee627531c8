//! Finds and measures what only just keeps another piece from the chosen one.

use std::fmt;

use glam::{DVec3, Vec3Swizzles};
use redirect_core::geometry::nearest_on_segment;
use redirect_map::Agent;
use rstar::RTree;

use crate::generate::Generated;
use crate::geometry::Probe;
use crate::mesh::Mesh;
use crate::triangle::{Clipped, bounds};

/// Square metres. Nobody misses a smaller piece, such as the top of a bed.
const WORTH_REACHING: f64 = 3.0;
/// Metres: the widest crack, and the most that a step is too high by, that only just fail.
const WIDEST_CRACK: f64 = 0.5;
const TOO_HIGH_BY: f64 = 0.15;
/// The largest pieces that are looked at, and the gaps that are told of.
const MOST_PIECES: usize = 32;
const MOST_GAPS: usize = 5;

/// A place where the chosen piece only just fails to join another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gap {
    /// Its middle, on the floor, in metres.
    pub place: DVec3,
    /// Metres: the width of a passage or a crack, or the height of a step.
    pub size: f64,
    /// What is in the way.
    pub kind: GapKind,
    /// Square metres of the piece beyond it.
    pub area_beyond: f64,
}

/// What is in the way at a [`Gap`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GapKind {
    /// A door, stair or bridge is too narrow for the agent's radius.
    Passage,
    /// A strip of floor is missing.
    Crack,
    /// A step is higher than the agent climbs.
    Step,
}

/// One line, which ends with the remedy.
impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (what, extent, remedy) = match self.kind {
            GapKind::Passage => ("passage", "wide", "widen it, or lessen the agent's radius"),
            GapKind::Crack => ("crack in the floor", "wide", "close it"),
            GapKind::Step => ("step", "high", "lower it, or raise the agent's climb"),
        };
        let DVec3 { x, y, z } = (self.place * 100.0).round() / 100.0 + 0.0;
        write!(
            f,
            "a {what} {:.2} m {extent} at ({x:.2}, {y:.2}, {z:.2}) shuts off {:.1} m²; if people \
             are to pass, {remedy}",
            self.size, self.area_beyond
        )
    }
}

/// The gap to each piece that has one, the largest piece first. `by_area` orders all pieces so.
pub(super) fn find(
    generated: &Generated,
    chosen: usize,
    by_area: &[usize],
    probe: &Probe,
    agent: Agent,
) -> Vec<Gap> {
    let mesh = |piece: usize| &generated.pieces[piece].mesh;
    let others = by_area.iter().copied().filter(|&other| other != chosen);
    let others = others.take_while(|&other| mesh(other).area() >= WORTH_REACHING);
    let own_edge = std::cell::LazyCell::new(|| {
        RTree::bulk_load(edge_points(mesh(chosen)).map(Into::into).collect())
    });
    let gap_to = |(rank, other): (usize, usize)| {
        let joins = |pieces: [usize; 2]| pieces.contains(&chosen) && pieces.contains(&other);
        let narrows = generated.narrows.iter().find(|n| joins(n.pieces));
        let (place, size, kind) = match narrows {
            Some(narrows) => passage(narrows.sides, probe, agent),
            None if rank < MOST_PIECES => break_in_floor(&own_edge, mesh(other), probe, agent)?,
            None => return None,
        };
        Some(Gap {
            place,
            size,
            kind,
            area_beyond: mesh(other).area(),
        })
    };
    others
        .enumerate()
        .filter_map(gap_to)
        .take(MOST_GAPS)
        .collect()
}

type Measured = (DVec3, f64, GapKind);

/// Moves each side from its voxel onto the wall there, as near to the other side as that goes.
fn passage(mut sides: [DVec3; 2], probe: &Probe, agent: Agent) -> Measured {
    let reach = (agent.radius / 3.0).max(0.08);
    let rough = sides;
    for side in [0, 1, 0, 1] {
        let (low, high) = (rough[side] - reach, rough[side] + reach);
        let heights = [
            rough[side].y + agent.climb + 0.01,
            rough[side].y + agent.height,
        ];
        let other = sides[1 - side].xz();
        let walls = probe.near(low.with_y(heights[0]), high.with_y(heights[1]));
        let parts = walls.filter_map(|(_, wall)| {
            Clipped::from(wall)
                .between(1, heights)?
                .within([low.xz(), high.xz()])
        });
        let edges = parts.flat_map(|part| part.edges().collect::<Vec<_>>());
        let nearest = edges.map(|(a, b)| nearest_on_segment(other, a.xz(), b.xz()));
        if let Some(wall) = nearest.min_by(|a, b| a.distance(other).total_cmp(&b.distance(other))) {
            (sides[side].x, sides[side].z) = (wall.x, wall.y);
        }
    }
    let [a, b] = sides;
    (a.midpoint(b), a.distance(b), GapKind::Passage)
}

/// Points along a piece's outline, a foot apart unless it is very long.
fn edge_points(mesh: &Mesh) -> impl Iterator<Item = DVec3> {
    let length = bounds(mesh.faces()).map_or(0.0, |(low, high)| low.distance(high));
    let spacing = (length / 5e3).max(0.15);
    mesh.outline().flat_map(move |[a, b]| {
        let parts = (a.xz().distance(b.xz()) / spacing).ceil();
        (0..parts as usize).map(move |n| a.lerp(b, n as f64 / parts))
    })
}

/// A crack or a step where the two outlines come closest with no wall between them.
fn break_in_floor(
    own_edge: &RTree<[f64; 3]>,
    other: &Mesh,
    probe: &Probe,
    agent: Agent,
) -> Option<Measured> {
    const TRIES: usize = 40;
    let across = |far: DVec3| {
        let near = DVec3::from(*own_edge.nearest_neighbor(far.to_array())?);
        let is_close = near.xz().distance(far.xz()) <= 2.0 * agent.radius + WIDEST_CRACK + 0.1
            && (near.y - far.y).abs() <= agent.climb + TOO_HIGH_BY;
        is_close.then_some((near, far))
    };
    let mut crossings: Vec<_> = edge_points(other).filter_map(across).collect();
    crossings.sort_by_key(|(near, far)| (near.distance(*far) * 20.0) as u64);
    let spread = crossings.iter().step_by(crossings.len() / TRIES + 1);
    let mut tried = crossings.iter().take(TRIES).chain(spread);
    tried.find_map(|&(near, far)| {
        let (low, high) = (near.y.min(far.y), near.y.max(far.y));
        let is_open = |up: f64| {
            probe
                .hits(near.with_y(high + up), far.with_y(high + up))
                .is_empty()
        };
        if !(1..=8).all(|eighth| is_open(agent.height * f64::from(eighth) / 8.1)) {
            return None;
        } else if high - low > agent.climb {
            return Some((near.midpoint(far).with_y(low), high - low, GapKind::Step));
        }
        let parts = (near.xz().distance(far.xz()) / 0.01).ceil();
        let points = (0..parts as usize).map(|n| near.lerp(far, (n as f64 + 0.5) / parts));
        let is_hollow = |point: &DVec3| {
            let (top, bottom) = (high + agent.height / 9.0, low - agent.climb);
            probe
                .hits(point.with_y(top), point.with_y(bottom))
                .is_empty()
        };
        let hollow: Vec<_> = points.filter(is_hollow).collect();
        let width = near.xz().distance(far.xz()) * hollow.len() as f64 / parts;
        Some((*hollow.get(hollow.len() / 2)?, width, GapKind::Crack))
    })
}
