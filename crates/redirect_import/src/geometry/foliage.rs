//! Tells cut-out foliage, which is walked through, from cut-out fences.

use disjoint::DisjointSet;
use glam::{DVec2, DVec3, Vec3Swizzles};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::triangle::{Triangle, bounds, shapes};

/// Metres. Cards are foliage if they are no taller and no longer than one of these pairs. What is
/// both tall and long is a fence or a hedge.
const SIZES: [(f64, f64); 3] = [(0.55, f64::INFINITY), (0.85, 2.5), (1.25, 1.25)];
/// Metres. A shorter slope is a leaf, and no ramp.
const SHORTEST_RAMP: f64 = 1.5;
/// Metres between the panels of a fence at the most, and by which they may be out of line.
const WIDEST_GAP: f64 = 0.3;
const OUT_OF_LINE: f64 = 0.05;
/// The nearest cards that each is compared with.
const NEIGHBOURS: usize = 6;

/// Those of the cut-out triangles that a person walks through.
pub(super) fn find(all: &[Triangle], cut_out: Vec<usize>, slope: f64) -> Vec<usize> {
    let faces = |shape: &[usize]| Vec::from_iter(shape.iter().map(|&index| all[index]));
    let mut shapes = shapes(all, cut_out);
    shapes.retain(|shape| is_leafy(&faces(shape), slope));
    let cards = shapes.iter().enumerate();
    let cards: Vec<_> = cards
        .filter_map(|(index, shape)| Card::of(index, &faces(shape)))
        .collect();
    for panel in fence_panels(&cards) {
        shapes[panel.shape].clear();
    }
    shapes.concat()
}

fn is_small(height: f64, length: f64) -> bool {
    SIZES
        .iter()
        .any(|most| height <= most.0 && length <= most.1)
}

fn is_leafy(faces: &[Triangle], slope: f64) -> bool {
    let (low, high) = bounds(faces.iter().copied()).unwrap_or_default();
    let length = (high - low).xz().max_element();
    let area: f64 = faces.iter().map(|face| face.normal().length()).sum();
    let share_within = |slope: f64| {
        let within = faces
            .iter()
            .filter(|t| t.is_floor(slope) || t.flipped().is_floor(slope));
        within.map(|face| face.normal().length()).sum::<f64>() / area
    };
    // A crate or a grating may share the grass's material, but has a top to stand on.
    let has_top = share_within(0.05) > 0.05 || share_within(slope) > 0.9 && length > SHORTEST_RAMP;
    !has_top && is_small(high.y - low.y, length)
}

/// A flat, upright shape that is tall enough for a fence.
struct Card {
    shape: usize,
    middle: DVec3,
    /// From the middle to one end.
    half: DVec2,
    height: f64,
}

impl Card {
    fn of(shape: usize, faces: &[Triangle]) -> Option<Self> {
        let (low, high) = bounds(faces.iter().copied())?;
        let (middle, height) = (low.midpoint(high), high.y - low.y);
        let across = faces.first()?.normal().xz().try_normalize()?;
        let mut corners = faces.iter().flat_map(|face| face.0);
        let is_flat = corners.all(|corner| across.dot((corner - middle).xz()).abs() < OUT_OF_LINE);
        let half = across.perp() * (high - low).xz().length() / 2.0;
        (is_flat && height > SIZES[0].0).then_some(Self {
            shape,
            middle,
            half,
            height,
        })
    }

    fn ends(&self) -> [DVec3; 2] {
        let half = DVec3::new(self.half.x, 0.0, self.half.y);
        [self.middle - half, self.middle + half]
    }

    fn is_continued_by(&self, other: &Self) -> bool {
        let along = self.half.normalize_or_zero();
        let is_in_line = |end: DVec3| along.perp_dot((end - self.middle).xz()).abs() < OUT_OF_LINE;
        (self.height - other.height).abs() < OUT_OF_LINE
            && other.ends().into_iter().all(is_in_line)
            && self.middle.distance(other.middle) > self.half.length()
    }
}

/// The cards that stand end to end in a row too long for foliage. Those of a tuft cross each other.
fn fence_panels(cards: &[Card]) -> Vec<&Card> {
    let site = |point: DVec3, index: usize| GeomWithData::new(point.to_array(), index);
    let middles = RTree::bulk_load(
        cards
            .iter()
            .zip(0..)
            .map(|(card, index)| site(card.middle, index))
            .collect(),
    );
    let is_alone = |card: &&Card| {
        let mut near = middles.locate_within_distance(card.middle.to_array(), OUT_OF_LINE.powi(2));
        near.nth(1).is_none()
    };
    let cards: Vec<_> = cards.iter().filter(is_alone).collect();
    let ends = || {
        cards
            .iter()
            .zip(0..)
            .flat_map(|(card, index)| card.ends().map(|end| site(end, index)))
    };
    let (tree, mut rows) = (
        RTree::bulk_load(ends().collect()),
        DisjointSet::with_len(cards.len()),
    );
    for end in ends() {
        for other in tree
            .locate_within_distance(*end.geom(), WIDEST_GAP.powi(2))
            .take(NEIGHBOURS)
        {
            if cards[end.data].is_continued_by(cards[other.data]) {
                rows.join(end.data, other.data);
            }
        }
    }
    let is_fence = |row: &Vec<usize>| {
        let length = row
            .iter()
            .map(|&index| 2.0 * cards[index].half.length())
            .sum();
        row.len() > 2 && !is_small(cards[row[0]].height, length)
    };
    rows.sets()
        .into_iter()
        .filter(is_fence)
        .flatten()
        .map(|index| cards[index])
        .collect()
}
