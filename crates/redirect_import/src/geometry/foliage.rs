//! Tells cut-out foliage, which is walked through, from cut-out fences.

use disjoint::DisjointSet;
use glam::{DVec2, DVec3, Vec3Swizzles};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashSet;

use crate::triangle::{Triangle, bounds, key_of, shapes};

/// Metres. Cards are foliage if they are no taller and no longer than one of these pairs. What is
/// both tall and long is a fence or a hedge.
const SIZES: [(f64, f64); 3] = [(0.55, f64::INFINITY), (0.85, 2.5), (1.25, 1.25)];
/// Metres. A shorter slope is a leaf, and no ramp.
const SHORTEST_RAMP: f64 = 1.5;
/// Metres between the panels of a fence at the most, and by which they may be out of line.
const WIDEST_GAP: f64 = 0.3;
const OUT_OF_LINE: f64 = 0.05;
/// Radians by which a fence turns from one panel to the next, at most: a corner, with some leeway.
const SHARPEST_BEND: f64 = 1.65;
/// The nearest cards that each is compared with.
const NEIGHBOURS: usize = 6;

/// Those of the cut-out triangles that a person walks through.
pub(super) fn find(all: &[Triangle], cut_out: Vec<usize>, slope: f64) -> Vec<usize> {
    let faces = |shape: &[usize]| Vec::from_iter(shape.iter().map(|&index| all[index]));
    let mut shapes = shapes(all, cut_out);
    shapes.retain(|shape| is_leafy(&faces(shape), slope));
    let cards = shapes.iter().enumerate();
    let cards: Vec<_> = cards
        .flat_map(|(index, shape)| Card::all_of(index, &faces(shape)))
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

/// A flat, upright shape that is tall enough for a fence, or one flat part of a curved one.
struct Card {
    shape: usize,
    middle: DVec3,
    /// From the middle to one end.
    half: DVec2,
    height: f64,
    is_whole_shape: bool,
}

impl Card {
    fn all_of(shape: usize, faces: &[Triangle]) -> Vec<Self> {
        let (low, high) = bounds(faces.iter().copied()).unwrap_or_default();
        let (middle, height) = (low.midpoint(high), high.y - low.y);
        if height <= SIZES[0].0 {
            return Vec::new();
        }
        let card = |centre: DVec2, half: DVec2, is_whole_shape| Self {
            shape,
            middle: DVec3::new(centre.x, middle.y, centre.y),
            half,
            height,
            is_whole_shape,
        };
        let mut corners = faces.iter().flat_map(|face| face.0);
        if let Some(across) = faces[0].normal().xz().try_normalize()
            && corners.all(|corner| across.dot((corner - middle).xz()).abs() < OUT_OF_LINE)
        {
            let half = across.perp() * (high - low).xz().length() / 2.0;
            return vec![card(middle.xz(), half, true)];
        } else if !faces.iter().all(|face| face.is_upright()) {
            return Vec::new();
        }
        let part = |face: &Triangle| {
            let [first, last] = furthest_apart(face.0.into_iter().map(|corner| corner.xz()));
            card(first.midpoint(last), (last - first) / 2.0, false)
        };
        // The faces of one flat part all have its outline on the plan.
        let mut seen = FxHashSet::default();
        let is_new = |part: &Self| seen.insert(key_of(part.middle));
        faces.iter().map(part).filter(is_new).collect()
    }

    fn ends(&self) -> [DVec3; 2] {
        let half = DVec3::new(self.half.x, 0.0, self.half.y);
        [self.middle - half, self.middle + half]
    }

    fn is_continued_by(&self, other: &Self) -> bool {
        let along = self.half.normalize_or_zero();
        let is_in_line = |end: DVec3| along.perp_dot((end - self.middle).xz()).abs() < OUT_OF_LINE;
        self.is_whole_shape
            && other.is_whole_shape
            && self.is_as_tall_as(other)
            && other.ends().into_iter().all(is_in_line)
            && self.middle.distance(other.middle) > self.half.length()
    }

    fn is_as_tall_as(&self, other: &Self) -> bool {
        (self.height - other.height).abs() < OUT_OF_LINE
    }

    /// Whether another card carries on round a bend, from its `start` near this one's `end`.
    fn bends_into(&self, end: DVec3, other: &Self, start: DVec3) -> bool {
        let arriving = (end - self.middle).xz().normalize_or_zero();
        let leaving = (other.middle - start).xz().normalize_or_zero();
        let onward = (arriving + leaving).normalize_or_zero();
        arriving.angle_to(leaving).abs() <= SHARPEST_BEND
            && onward.perp_dot((start - end).xz()).abs() < OUT_OF_LINE
    }
}

/// The two ends of points that lie along a line, or two opposite points of a ring.
fn furthest_apart(points: impl Iterator<Item = DVec2> + Clone) -> [DVec2; 2] {
    let furthest = |from: DVec2| {
        let by_distance = |a: &DVec2, b: &DVec2| a.distance(from).total_cmp(&b.distance(from));
        points.clone().max_by(by_distance).unwrap_or(from)
    };
    let first = furthest(points.clone().next().unwrap_or_default());
    [first, furthest(first)]
}

/// The cards that stand end to end in a row, straight or bent, that is too long for foliage. Those
/// of a tuft cross each other.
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
        // In thick grass some cards meet by chance, but then others are as near.
        let card = cards[end.data];
        let reach = WIDEST_GAP.min(1.8 * card.half.length());
        let mut near = (tree.locate_within_distance(*end.geom(), reach.powi(2)))
            .filter(|other| other.data != end.data && card.is_as_tall_as(cards[other.data]));
        if let (Some(next), None) = (near.next(), near.next())
            && card.bends_into(
                (*end.geom()).into(),
                cards[next.data],
                (*next.geom()).into(),
            )
        {
            rows.join(end.data, next.data);
        }
    }
    let is_fence = |row: &Vec<usize>| {
        let length = row
            .iter()
            .map(|&index| 2.0 * cards[index].half.length())
            .sum();
        let ends = row.iter().flat_map(|&index| cards[index].ends());
        let [first, last] = furthest_apart(ends.map(|end| end.xz()));
        // A narrow ring of cards is a bush.
        let is_wide = first.distance(last) > SIZES[2].1;
        row.len() > 2 && is_wide && !is_small(cards[row[0]].height, length)
    };
    rows.sets()
        .into_iter()
        .filter(is_fence)
        .flatten()
        .map(|index| cards[index])
        .collect()
}
