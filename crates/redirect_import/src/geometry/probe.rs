//! Casts a few rays into the geometry. A mesh's triangles come in runs that lie close together, so
//! a box round each run is index enough.

use glam::DVec3;

use crate::triangle::{Triangle, bounds};

const RUN: usize = 128;

pub(crate) struct Probe<'a> {
    triangles: &'a [Triangle],
    boxes: Vec<(DVec3, DVec3)>,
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

impl<'a> Probe<'a> {
    pub fn new(triangles: &'a [Triangle]) -> Self {
        let boxes = triangles.chunks(RUN);
        let boxes = boxes.filter_map(|run| bounds(run.iter().copied()));
        Self {
            triangles,
            boxes: boxes.collect(),
        }
    }

    /// The triangles whose boxes touch the box between two points, with their indices.
    pub fn near(&self, a: DVec3, b: DVec3) -> impl Iterator<Item = (usize, Triangle)> {
        let (from, to) = (a.min(b), a.max(b));
        let touches = move |(low, high): (DVec3, DVec3)| (low.cmple(to) & high.cmpge(from)).all();
        let runs =
            (self.triangles.chunks(RUN).enumerate()).filter(move |run| touches(self.boxes[run.0]));
        runs.flat_map(|(run, triangles)| (run * RUN..).zip(triangles.iter().copied()))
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
        let order = |hit: &Hit| hit.share + if hit.is_back { 1e-7 } else { 0.0 };
        hits.sort_by(|a, b| order(a).total_cmp(&order(b)));
        hits
    }
}
