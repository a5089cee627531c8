//! Casts rays into the geometry. A mesh's triangles come in runs that lie close together, so boxes
//! round short runs, and round runs of those boxes, are index enough and need no sorting.

use glam::DVec3;

use crate::triangle::{Triangle, bounds};

/// The triangles or boxes in a run.
const RUN: usize = 8;

type Bounds = (DVec3, DVec3);

pub(crate) struct Probe<'a> {
    triangles: &'a [Triangle],
    /// The boxes round runs of triangles, then those round runs of these, up to a single box.
    tiers: Vec<Vec<Bounds>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Hit {
    pub index: usize,
    pub triangle: Triangle,
    pub point: DVec3,
    /// Whether the ray met the side that is not meant to be seen.
    pub is_back: bool,
    /// From 0 at the ray's start to 1 at its end.
    share: f64,
}

impl Hit {
    /// Whether two hits are at one point, on triangles that have just one edge in common.
    pub fn shares_an_edge_with(&self, other: &Self) -> bool {
        let shared = self
            .triangle
            .0
            .iter()
            .filter(|c| other.triangle.0.contains(c));
        self.point.abs_diff_eq(other.point, 1e-6) && shared.count() == 2
    }

    /// How many more solids a ray leaves than it enters, which is the number that it started in. It
    /// is negative from within a room whose walls are single faces.
    pub fn depth(hits: &[Self]) -> i32 {
        (hits.iter().map(|hit| if hit.is_back { 1 } else { -1 })).sum()
    }
}

impl<'a> Probe<'a> {
    pub fn new(triangles: &'a [Triangle]) -> Self {
        let runs = triangles.chunks(RUN);
        let lowest = runs.filter_map(|run| bounds(run.iter().copied())).collect();
        let join = |all: Bounds, one: Bounds| (all.0.min(one.0), all.1.max(one.1));
        let above = |tier: &Vec<Bounds>| {
            let runs = tier.chunks(RUN).map(|run| run.iter().copied());
            (tier.len() > 1).then(|| runs.filter_map(|run| run.reduce(join)).collect())
        };
        Self {
            triangles,
            tiers: std::iter::successors(Some(lowest), above).collect(),
        }
    }

    /// The triangles whose boxes touch the box between two points, in order, with their indices.
    pub fn near(&self, a: DVec3, b: DVec3) -> impl Iterator<Item = (usize, Triangle)> {
        let (from, to) = (a.min(b), a.max(b));
        let touches = move |(low, high): Bounds| (low.cmple(to) & high.cmpge(from)).all();
        let mut waiting = vec![(self.tiers.len() - 1, 0)];
        let runs = std::iter::from_fn(move || {
            loop {
                let (tier, index) = waiting.pop()?;
                if !self.tiers[tier].get(index).copied().is_some_and(touches) {
                    continue;
                }
                let run = index * RUN..(index + 1) * RUN;
                match tier.checked_sub(1) {
                    Some(below) => waiting.extend(run.rev().map(|index| (below, index))),
                    None => return Some(run),
                }
            }
        });
        (runs.flatten())
            .filter_map(|index| Some((index, *self.triangles.get(index)?)))
            .filter(move |(_, triangle)| touches(triangle.bounds()))
    }

    /// All that a segment passes through, nearest first. Of a face and its back, the face is first.
    pub fn hits(&self, from: DVec3, to: DVec3) -> Vec<Hit> {
        let hit = |(index, triangle): (usize, Triangle)| {
            let share = triangle
                .hit(from, to - from)
                .filter(|&share| share <= 1.0)?;
            Some(Hit {
                index,
                triangle,
                point: from.lerp(to, share),
                is_back: triangle.normal().dot(to - from) > 0.0,
                share,
            })
        };
        let mut hits: Vec<_> = self.near(from, to).filter_map(hit).collect();
        // A share of the segment that is next to nothing, however long the segment is.
        let tie = (1e-4 / from.distance(to)).min(1e-7);
        let order = |hit: &Hit| hit.share + if hit.is_back { tie } else { 0.0 };
        hits.sort_by(|a, b| order(a).total_cmp(&order(b)));
        hits
    }
}
