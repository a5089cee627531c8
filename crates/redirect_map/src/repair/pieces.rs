use std::ops::ControlFlow;

use glam::{DVec3, Vec3Swizzles};

use super::report::Report;
use super::soup::{LEVEL, Soup};
use super::{Repair, RepairKind, repair};
use crate::groups::Groups;
use crate::half_edge::next;
use crate::plane::{centroid, flatten, height_on, lift, nearest_on_triangle};
use crate::progress::Progress;
use crate::{BakeError, BakeSettings, Design, RawNavmesh};

/// Metres from the navmesh within which a seed picks a piece.
const SEED_REACH: f64 = 5.0;
/// Metres in height within which a seed lies on a piece: a step.
const ON_PIECE: f64 = 0.4;
/// The most square metres of the top of something that stands on a floor: a cart or a stall.
const LARGEST_LID: f64 = 25.0;
/// How many times as large as such a top the floor round it is, at the least.
const FLOOR_PER_LID: f64 = 4.0;

/// A piece of floor as a seed sees it.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct SeedCandidate {
    /// The piece's index.
    pub piece: usize,
    /// Metres from the seed, with height below it counting a third.
    pub distance: f64,
    /// The point that is so near.
    pub nearest: DVec3,
    /// The piece's square metres.
    pub area: f64,
}

impl SeedCandidate {
    /// The nearest, unless it is the lid of something that was put on the seed's floor.
    pub fn best(seed: DVec3, candidates: &[Self]) -> Option<Self> {
        let nearer =
            |a: &&Self, b: &&Self| (a.distance.total_cmp(&b.distance)).then(a.piece.cmp(&b.piece));
        let first = candidates.iter().min_by(nearer)?;
        let may_be_lid = first.area <= LARGEST_LID && first.nearest.y - seed.y > ON_PIECE;
        let floors = candidates.iter().filter(|floor| {
            may_be_lid
                && floor.distance <= SEED_REACH
                && floor.area >= FLOOR_PER_LID * first.area
                && floor.nearest.y - seed.y <= ON_PIECE
        });
        Some(*floors.min_by(nearer).unwrap_or(first))
    }
}

/// A repaired navmesh and the disconnected pieces that it falls into. Piece 0 is the largest.
#[derive(Clone, Debug)]
pub struct Pieces {
    vertices: Vec<DVec3>,
    triangles: Vec<[u32; 3]>,
    /// Each triangle's own heights, which differ from its vertices' at a step.
    heights: Vec<[f64; 3]>,
    twins: Vec<Option<usize>>,
    piece_of: Vec<usize>,
    areas: Vec<f64>,
    report: Report,
}

/// A piece that is baked.
#[derive(Default)]
pub(crate) struct Piece {
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[usize; 3]>,
    /// The half-edge that runs against each.
    pub twins: Vec<Option<usize>>,
    /// Each triangle's corners at their own heights.
    pub facets: Vec<[DVec3; 3]>,
}

impl Pieces {
    /// Repairs a navmesh just as a bake with these settings does.
    pub fn of(raw: &RawNavmesh, settings: &BakeSettings) -> Result<Self, BakeError> {
        settings.validate()?;
        raw.validate()?;
        let mut go_on = |_| ControlFlow::Continue(());
        repair(
            raw,
            settings,
            &mut Progress::new(raw.faces.len(), &mut go_on),
        )
    }

    /// The vertices of all pieces, in metres. No two pieces share one.
    pub fn vertices(&self) -> &[DVec3] {
        &self.vertices
    }

    /// The triangles of all pieces, wound as those of a [`WalkableMesh`](crate::WalkableMesh).
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The piece that the triangle at an index belongs to.
    pub fn piece_of(&self, triangle: usize) -> usize {
        self.piece_of[triangle]
    }

    /// Each piece's area on the plan in square metres, largest first.
    pub fn areas(&self) -> &[f64] {
        &self.areas
    }

    /// The piece that a seed picks, or `None` if it is more than 5 m from all.
    pub fn piece_at(&self, seed: DVec3) -> Option<usize> {
        self.pick(seed).ok()
    }

    fn pick(&self, seed: DVec3) -> Result<usize, BakeError> {
        let candidates = (0..self.triangles.len()).map(|triangle| {
            let facet = self.facet(triangle);
            let position = nearest_on_triangle(seed.xz(), flatten(facet));
            let nearest = lift(position, height_on(facet, position));
            // A seed at eye height means the floor below it, though the one above may be nearer.
            let offset = nearest - seed;
            let rise = if offset.y > 0.0 {
                offset.y
            } else {
                offset.y / 3.0
            };
            let piece = self.piece_of[triangle];
            SeedCandidate {
                piece,
                distance: offset.with_y(rise).length(),
                nearest,
                area: self.areas[piece],
            }
        });
        match SeedCandidate::best(seed, &Vec::from_iter(candidates)) {
            Some(best) if best.distance <= SEED_REACH => Ok(best.piece),
            Some(SeedCandidate { nearest, .. }) => Err(BakeError::SeedOffMesh { seed, nearest }),
            None => Err(BakeError::Empty),
        }
    }

    fn facet(&self, triangle: usize) -> [DVec3; 3] {
        let (vertices, heights) = (self.triangles[triangle], self.heights[triangle]);
        [0, 1, 2].map(|i| self.vertices[vertices[i] as usize].with_y(heights[i]))
    }

    /// The pieces that a design keeps: its seed's or else the largest, then those of its further
    /// seeds, then those that are large enough.
    pub fn kept_by(&self, design: &Design) -> Result<Vec<usize>, BakeError> {
        let seeds = design.seed.iter().chain(&design.more_seeds);
        let mut kept = seeds
            .map(|&seed| self.pick(seed))
            .collect::<Result<Vec<_>, _>>()?;
        if design.seed.is_none() {
            // The floor finder gives the piece that it chose, and those of the further seeds.
            let unseeded = (0..self.areas.len()).filter(|piece| !kept.contains(piece));
            let main = match unseeded.take(2).collect::<Vec<_>>()[..] {
                [chosen] if !design.source.navmesh => chosen,
                _ => 0,
            };
            kept.insert(0, main);
        }
        let is_large = |area: &&f64| design.keep_area.is_some_and(|least| **area >= least);
        kept.extend(0..self.areas.iter().take_while(is_large).count());
        let mut is_listed = vec![false; self.areas.len()];
        kept.retain(|&piece| !std::mem::replace(&mut is_listed[piece], true));
        Ok(kept)
    }

    /// The pieces that a design keeps, and the repairs.
    pub(crate) fn take(mut self, design: &Design) -> Result<(Vec<Piece>, Vec<Repair>), BakeError> {
        let (mut pieces, mut place_of) = (Vec::new(), vec![None; self.areas.len()]);
        for piece in self.kept_by(design)? {
            place_of[piece] = Some(pieces.len());
            pieces.push(Piece::default());
        }
        let mut new_vertex = vec![None; self.vertices.len()];
        let mut new_triangle = vec![0; self.triangles.len()];
        let mut reported = vec![false; self.areas.len()];
        for (triangle, &piece) in self.piece_of.iter().enumerate() {
            let facet = self.facet(triangle);
            if let Some(place) = place_of[piece] {
                let piece = &mut pieces[place];
                new_triangle[triangle] = piece.triangles.len();
                piece.facets.push(facet);
                piece.twins.extend(&self.twins[3 * triangle..][..3]);
                piece.triangles.push(self.triangles[triangle].map(|vertex| {
                    *new_vertex[vertex as usize].get_or_insert_with(|| {
                        piece.vertices.push(self.vertices[vertex as usize]);
                        piece.vertices.len() - 1
                    })
                }));
            } else if !std::mem::replace(&mut reported[piece], true) {
                self.report.note(RepairKind::Island, centroid(facet));
            }
        }
        for twin in pieces.iter_mut().flat_map(|p| &mut p.twins).flatten() {
            *twin = 3 * new_triangle[*twin / 3] + *twin % 3;
        }
        Ok((pieces, self.report.into_repairs()))
    }

    /// Joins facets across their edges. Corners that meet only at a point stay apart.
    pub(super) fn join(soup: &Soup, mut report: Report) -> Self {
        let twins = soup.twins();
        let (mut fans, mut pieces) = (Groups::new(twins.len()), Groups::new(soup.facets.len()));
        for (half_edge, twin) in twins.iter().enumerate() {
            let Some(twin) = *twin else { continue };
            fans.join(half_edge, next(twin));
            pieces.join(half_edge / 3, twin / 3);
            if half_edge < twin && soup.rise_between(half_edge, twin) > LEVEL {
                let [a, b] = soup.ends(half_edge).map(|corner| soup.point(corner));
                report.note(RepairKind::Step, a.midpoint(b));
            }
        }
        let (vertex_of, count) = fans.numbered();
        let vertices = fan_vertices(soup, &vertex_of, count);
        report_pinches(&vertices, &mut report);
        let (piece_of, areas) = largest_first(soup, pieces);
        let triangles = vertex_of.as_chunks().0.iter();
        Self {
            vertices,
            triangles: triangles.map(|t: &[_; 3]| t.map(|v| v as u32)).collect(),
            heights: soup.facets.iter().map(|f| f.map(|c| c.height)).collect(),
            twins,
            piece_of,
            areas,
            report,
        }
    }
}

/// A vertex for each fan, halfway between its lowest corner and its highest.
fn fan_vertices(soup: &Soup, vertex_of: &[usize], count: usize) -> Vec<DVec3> {
    let mut spans = vec![(DVec3::INFINITY, DVec3::NEG_INFINITY); count];
    for (half_edge, &vertex) in vertex_of.iter().enumerate() {
        let (point, (low, high)) = (soup.point(soup.start(half_edge)), spans[vertex]);
        spans[vertex] = (low.min(point), high.max(point));
    }
    spans
        .iter()
        .map(|&(low, high)| low.midpoint(high))
        .collect()
}

fn report_pinches(vertices: &[DVec3], report: &mut Report) {
    let mut sorted = vertices.to_vec();
    sorted
        .sort_by(|a, b| (a.x.total_cmp(&b.x).then(a.z.total_cmp(&b.z))).then(a.y.total_cmp(&b.y)));
    for group in sorted.chunk_by(|a, b| a.xz() == b.xz() && b.y - a.y <= LEVEL) {
        if group.len() > 1 {
            report.note(RepairKind::Pinch, group[0]);
        }
    }
}

/// The piece of each facet, and the pieces' areas. Of a slab's two sides, the top comes first.
fn largest_first(soup: &Soup, pieces: Groups) -> (Vec<usize>, Vec<f64>) {
    let (piece_of, count) = pieces.numbered();
    let (mut areas, mut tops) = (vec![0.0; count], vec![f64::NEG_INFINITY; count]);
    for (&facet, &piece) in soup.facets.iter().zip(&piece_of) {
        areas[piece] += soup.area(facet);
        tops[piece] = tops[piece].max(facet[0].height);
    }
    let key = |piece: usize| ((areas[piece] * 1e6).round(), tops[piece]);
    let mut order: Vec<_> = (0..count).collect();
    order.sort_by(|&a, &b| {
        key(b)
            .0
            .total_cmp(&key(a).0)
            .then(key(b).1.total_cmp(&key(a).1))
    });
    let mut rank = vec![0; count];
    for (place, &piece) in order.iter().enumerate() {
        rank[piece] = place;
    }
    let ranked = piece_of.iter().map(|&piece| rank[piece]).collect();
    (ranked, order.iter().map(|&piece| areas[piece]).collect())
}
