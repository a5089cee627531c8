//! Drops the stray faces that stick out from an edge which two other faces already share.

use std::collections::HashMap;

use glam::{DVec3, Vec3Swizzles};

use super::RepairKind;
use super::report::Report;
use super::soup::{LEVEL, Soup, TOO_STEEP, steepness};
use crate::BakeError;
use crate::boxes::{Boxes, extent};
use crate::groups::Groups;
use crate::plane::{centroid, contains, flatten, height_on, nearest_on_triangle};
use crate::progress::Progress;

/// A difference in steepness that noise does not explain.
const CLEARLY: f64 = 0.1;

/// Metres. The slope of a narrower facet says little.
const SLIVER: f64 = 0.1;

/// Facets that hang together by edges which only two of them share.
#[derive(Clone, Default)]
struct Patch {
    facets: Vec<usize>,
    area: f64,
    /// The half-edge by which it sticks out from a flatter face.
    hinge: Option<usize>,
}

pub(super) fn drop_fins(
    soup: &mut Soup,
    report: &mut Report,
    progress: &mut Progress,
) -> Result<(), BakeError> {
    let (hinged, steep) = (hinged_patches(soup), steep_patches(soup));
    if hinged.is_empty() && steep.is_empty() {
        return Ok(());
    }
    let boxes = Boxes::new(soup.facets.iter().map(|&facet| soup.points(facet)));
    let mut is_fin = vec![false; soup.facets.len()];
    for (hinge, facets) in hinged {
        let (foot, first) = (
            soup.ends(hinge).map(|c| c.height),
            soup.points(soup.facets[hinge / 3]),
        );
        if !leads_somewhere(soup, foot, steepness(first), &facets, &boxes, progress)? {
            report.note(RepairKind::Fin, centroid(first));
            facets.into_iter().for_each(|facet| is_fin[facet] = true);
        }
    }
    // A fin in cracked or overlapping parts has no one hinge, and some parts have none at all.
    for facets in steep {
        let (low, _) = extent(facets.iter().flat_map(|&f| soup.points(soup.facets[f])));
        let mut standing = Vec::new();
        for &facet in facets.iter().filter(|&&facet| !is_fin[facet]) {
            standing
                .extend(stands_on_floor(soup, facet, low.y, &boxes, progress)?.then_some(facet));
        }
        if let Some(&first) = standing.first()
            && !leads_somewhere(soup, [low.y; 2], TOO_STEEP, &facets, &boxes, progress)?
        {
            report.note(RepairKind::Fin, centroid(soup.points(soup.facets[first])));
            standing.into_iter().for_each(|facet| is_fin[facet] = true);
        }
    }
    let mut is_fin = is_fin.into_iter();
    soup.facets.retain(|_| is_fin.next() == Some(false));
    Ok(())
}

/// The hinge and the facets of each patch that sticks out from an edge of a larger one.
fn hinged_patches(soup: &Soup) -> Vec<(usize, Vec<usize>)> {
    let (mut groups, mut crowded) = (Groups::new(soup.facets.len()), Vec::new());
    soup.for_each_bundle(|bundle| {
        for edge in bundle.chunk_by(|&a, &b| soup.rise_between(a, b) <= LEVEL) {
            if let [a, b] = *edge
                && soup.start(a).site != soup.start(b).site
            {
                groups.join(a / 3, b / 3);
            } else if edge.len() > 2 {
                crowded.push(edge.to_vec());
            }
        }
    });
    let (patch_of, count) = groups.numbered();
    let mut patches = vec![Patch::default(); count];
    for (facet, &patch) in patch_of.iter().enumerate() {
        patches[patch].facets.push(facet);
        patches[patch].area += soup.area(soup.facets[facet]);
    }
    let steepness = |half_edge: usize| steepness(soup.points(soup.facets[half_edge / 3]));
    for edge in crowded {
        let side = |h| usize::from(soup.start(h).site == soup.start(edge[0]).site);
        let (mut flattest, mut largest) = ([f64::INFINITY; 2], 0.0f64);
        for &half_edge in &edge {
            if soup.width(soup.facets[half_edge / 3]) > SLIVER {
                flattest[side(half_edge)] = flattest[side(half_edge)].min(steepness(half_edge));
            }
            largest = largest.max(patches[patch_of[half_edge / 3]].area);
        }
        for &half_edge in &edge {
            let patch = &mut patches[patch_of[half_edge / 3]];
            let is_minor = patch.area < largest || patch.facets.len() <= 2;
            let facet = soup.facets[half_edge / 3];
            let (low, high) = extent(soup.points(facet).into_iter());
            let is_sliver = soup.width(facet) <= SLIVER && high.y - low.y <= soup.step_height;
            let is_steeper = steepness(half_edge) > flattest[side(half_edge)] + CLEARLY;
            if is_minor && is_steeper && !is_sliver {
                patch.hinge = Some(half_edge);
            }
        }
    }
    let hinged = patches.into_iter();
    hinged.filter_map(|p| Some((p.hinge?, p.facets))).collect()
}

/// The facets that are too steep to be floor, in groups that share corners.
fn steep_patches(soup: &Soup) -> Vec<Vec<usize>> {
    let is_steep = |&facet: &usize| steepness(soup.points(soup.facets[facet])) > TOO_STEEP;
    let steep: Vec<_> = (0..soup.facets.len()).filter(is_steep).collect();
    let (mut groups, mut first_at) = (Groups::new(steep.len()), HashMap::new());
    for (index, &facet) in steep.iter().enumerate() {
        for corner in soup.facets[facet] {
            groups.join(index, *first_at.entry(corner.site).or_insert(index));
        }
    }
    let (patch_of, count) = groups.numbered();
    let mut patches = vec![Vec::new(); count];
    (steep.into_iter().zip(patch_of)).for_each(|(facet, patch)| patches[patch].push(facet));
    patches
}

/// Whether there is floor under a steep facet's middle, no lower than a step below its patch.
fn stands_on_floor(
    soup: &Soup,
    facet: usize,
    foot: f64,
    boxes: &Boxes,
    progress: &mut Progress,
) -> Result<bool, BakeError> {
    let (middle, step) = (centroid(soup.points(soup.facets[facet])), soup.step_height);
    for other in boxes.near(&[middle, middle.with_y(foot)], 0.0, step) {
        progress.spend(2, middle)?;
        let floor = soup.points(soup.facets[other]);
        if steepness(floor) <= TOO_STEEP && contains(flatten(floor), middle.xz()) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether a patch reaches flatter floor more than a step from the heights of its foot, as a ramp
/// does.
fn leads_somewhere(
    soup: &Soup,
    [a, b]: [f64; 2],
    slope: f64,
    facets: &[usize],
    boxes: &Boxes,
    progress: &mut Progress,
) -> Result<bool, BakeError> {
    let (step, slope) = (soup.step_height, slope.min(TOO_STEEP));
    let corners = facets.iter().flat_map(|&f| soup.points(soup.facets[f]));
    let is_away = |corner: &DVec3| corner.y > a.max(b) + step || corner.y < a.min(b) - step;
    for corner in corners.filter(is_away) {
        for other in boxes.near(&[corner], step, step) {
            progress.spend(2, corner)?;
            let floor = soup.points(soup.facets[other]);
            let nearest = nearest_on_triangle(corner.xz(), flatten(floor));
            let is_near = nearest.distance(corner.xz()) <= LEVEL
                && (height_on(floor, nearest) - corner.y).abs() <= step;
            if is_near && steepness(floor) < slope - CLEARLY {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
