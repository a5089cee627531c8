//! Closes seams: places where open edges run along each other without sharing their ends.
//!
//! Only vertices on a seam ever move, so a sound outline stays exactly as it is.

use glam::{DVec3, Vec3Swizzles};
use redirect_core::geometry::{distance_to_segment, fraction_along};

use super::RepairKind;
use super::report::Report;
use super::soup::{Corner, FINE, Facet, LEVEL, Soup, steepness};
use crate::BakeError;
use crate::boxes::Boxes;
use crate::groups::Groups;
use crate::progress::Progress;

/// Dropping a sliver opens a new seam, so closing takes rounds. Real navmeshes need three or four.
const MOST_ROUNDS: usize = 16;

/// The change in steepness at the foot of a ramp.
const CREASE: f64 = 0.2;

/// Closes exact seams first, so that slivers beside them are not mistaken for cracks.
pub(super) fn stitch(
    soup: &mut Soup,
    weld_distance: f64,
    report: &mut Report,
    progress: &mut Progress,
) -> Result<(), BakeError> {
    let widest = weld_distance.max(FINE);
    if Seams::find(soup, widest, progress)?.loose.is_empty() {
        return Ok(());
    }
    for tolerance in [FINE, widest] {
        for _ in 0..MOST_ROUNDS {
            let seams = Seams::find(soup, tolerance, progress)?;
            if !(seams.weld(soup, report) || seams.split_edges(soup, report, progress)?) {
                break;
            }
            soup.drop_collapsed();
        }
    }
    Ok(())
}

struct Seams {
    tolerance: f64,
    /// The half-edges that have no twin in their own plane.
    open: Vec<usize>,
    /// The ends of the open edges that run along another.
    loose: Vec<Corner>,
    loose_boxes: Boxes,
}

impl Seams {
    fn find(soup: &Soup, tolerance: f64, progress: &mut Progress) -> Result<Self, BakeError> {
        if let Some(&facet) = soup.facets.last() {
            progress.spend(10 * soup.facets.len(), soup.point(facet[0]))?;
        }
        let twins = soup.twins();
        let slopes: Vec<_> = soup
            .facets
            .iter()
            .map(|&f| steepness(soup.points(f)))
            .collect();
        // An edge with a twin across a step or a crease may have a better one, once it is split.
        let is_joined =
            |edge: usize| twins[edge].is_some_and(|twin| soup.rise_between(edge, twin) <= LEVEL);
        let is_creased = |edge: usize| {
            twins[edge].is_some_and(|twin| (slopes[edge / 3] - slopes[twin / 3]).abs() > CREASE)
        };
        let is_open = |&edge: &usize| !is_joined(edge) || is_creased(edge);
        let open: Vec<_> = (0..twins.len()).filter(is_open).collect();
        let ends = |half_edge| soup.ends(half_edge).map(|corner| soup.point(corner));
        let boxes = Boxes::new(open.iter().map(|&half_edge| ends(half_edge)));
        let mut on_seam = vec![false; open.len()];
        for (index, &half_edge) in open.iter().enumerate() {
            let (edge, reach) = (ends(half_edge), reach_of(soup, half_edge));
            for other in boxes.near(&edge, tolerance, reach) {
                progress.spend(2, edge[0])?;
                let is_twin = twins[half_edge] == Some(open[other]);
                let is_settled = is_twin || is_joined(half_edge) && is_joined(open[other]);
                if !is_settled && run_together(edge, ends(open[other]), tolerance, reach) {
                    (on_seam[index], on_seam[other]) = (true, true);
                }
            }
        }
        let seams = open.iter().zip(on_seam).filter(|&(_, on_seam)| on_seam);
        let mut loose: Vec<_> = seams.flat_map(|(&h, _)| soup.ends(h)).collect();
        loose.sort_by(|a, b| a.site.cmp(&b.site).then(a.height.total_cmp(&b.height)));
        loose.dedup();
        Ok(Self {
            tolerance,
            open,
            loose_boxes: Boxes::new(loose.iter().map(|&corner| [soup.point(corner)])),
            loose,
        })
    }

    /// Moves loose corners that nearly meet onto one site, nearest first.
    fn weld(&self, soup: &mut Soup, report: &mut Report) -> bool {
        const NEIGHBOURS: usize = 16;
        let apart = |a: usize, b: usize| soup.sites[a].position.distance(soup.sites[b].position);
        let mut pairs = Vec::new();
        for &corner in &self.loose {
            let (point, reach) = (soup.point(corner), soup.sites[corner.site].reach);
            let near = self.loose_boxes.near(&[point], self.tolerance, reach);
            let sites = near.map(|other| self.loose[other].site);
            let others = sites.filter(|&site| site != corner.site).take(NEIGHBOURS);
            pairs.extend(others.map(|site| (apart(corner.site, site), corner, site)));
        }
        pairs.sort_by(|a, b| {
            a.0.total_cmp(&b.0)
                .then((a.1.site, a.2).cmp(&(b.1.site, b.2)))
        });
        let (mut groups, mut welded) = (Groups::new(soup.sites.len()), false);
        for (_, corner, site) in pairs {
            // Measuring between the groups' own sites keeps a chain of welds from wandering.
            let gap = apart(groups.find(corner.site), groups.find(site));
            if gap <= self.tolerance && groups.join(corner.site, site) {
                let kind = if gap <= FINE {
                    RepairKind::Unwelded
                } else {
                    RepairKind::Crack
                };
                report.note(kind, soup.point(corner));
                welded = true;
            }
        }
        for site in 0..soup.sites.len() {
            let kept = groups.find(site);
            soup.sites[kept].reach = soup.sites[kept].reach.max(soup.sites[site].reach);
        }
        for corner in soup.facets.iter_mut().flatten() {
            corner.site = groups.find(corner.site);
        }
        welded
    }

    /// Gives open edges a corner wherever a loose corner lies on them.
    fn split_edges(
        &self,
        soup: &mut Soup,
        report: &mut Report,
        progress: &mut Progress,
    ) -> Result<bool, BakeError> {
        let before = soup.facets.len();
        for open in self.open.chunk_by(|a, b| a / 3 == b / 3) {
            let mut stops = [Vec::new(), Vec::new(), Vec::new()];
            for &half_edge in open {
                stops[half_edge % 3] = self.stops_on(soup, half_edge, report, progress)?;
            }
            if stops.iter().any(|stops| !stops.is_empty()) {
                let (facet, mut parts) = (open[0] / 3, Vec::new());
                split(
                    soup.facets[facet],
                    stops.each_ref().map(Vec::as_slice),
                    &mut parts,
                );
                soup.facets[facet] = parts.swap_remove(0);
                soup.facets.append(&mut parts);
            }
        }
        Ok(soup.facets.len() > before)
    }

    fn stops_on(
        &self,
        soup: &Soup,
        half_edge: usize,
        report: &mut Report,
        progress: &mut Progress,
    ) -> Result<Vec<Corner>, BakeError> {
        let [a, b] = soup.ends(half_edge).map(|corner| soup.point(corner));
        let reach = reach_of(soup, half_edge);
        let mut stops = Vec::new();
        for other in self.loose_boxes.near(&[a, b], self.tolerance, reach) {
            progress.spend(1, a)?;
            let (site, point) = (self.loose[other].site, soup.point(self.loose[other]));
            let along = fraction_along(point.xz(), a.xz(), b.xz());
            let foot = a + (b - a) * along;
            let gap = foot.xz().distance(point.xz());
            let on_edge = gap <= self.tolerance && (foot.y - point.y).abs() <= reach;
            if on_edge && along > 0.0 && along < 1.0 {
                stops.push((along, site, foot, gap));
            }
        }
        stops.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        stops.dedup_by_key(|stop| stop.1);
        let corners = stops.into_iter().map(|(_, site, foot, gap)| {
            let kind = if gap <= 1e-4 {
                RepairKind::TJunction
            } else {
                RepairKind::Crack
            };
            report.note(kind, foot);
            let height = foot.y;
            Corner { site, height }
        });
        Ok(corners.collect())
    }
}

fn reach_of(soup: &Soup, half_edge: usize) -> f64 {
    let [a, b] = soup.ends(half_edge).map(|c| soup.sites[c.site].reach);
    a.max(b)
}

/// Whether two edges run against each other, and meet in the middle of the stretch they share.
fn run_together([a, b]: [DVec3; 2], [c, d]: [DVec3; 2], tolerance: f64, reach: f64) -> bool {
    let (first, second) = ((b - a).xz(), (d - c).xz());
    if first.dot(second) >= -0.7 * first.length() * second.length() {
        return false;
    }
    let [from, to] = [d, c].map(|end| fraction_along(end.xz(), a.xz(), b.xz()));
    let middle = a.lerp(b, (from + to) / 2.0);
    let across = c.lerp(d, fraction_along(middle.xz(), c.xz(), d.xz()));
    from < to
        && distance_to_segment(middle.xz(), c.xz(), d.xz()) <= tolerance
        && (middle.y - across.y).abs() <= reach
}

/// Cuts a facet at the stops on its three edges, halving the busiest edge's stops each time.
fn split(mut facet: Facet, mut stops: [&[Corner]; 3], parts: &mut Vec<Facet>) {
    let busiest = (0..3).max_by_key(|&edge| stops[edge].len()).unwrap_or(0);
    facet.rotate_left(busiest);
    stops.rotate_left(busiest);
    let (before, rest) = stops[0].split_at(stops[0].len() / 2);
    let Some((&stop, after)) = rest.split_first() else {
        return parts.push(facet);
    };
    let [a, b, c] = facet;
    split([a, stop, c], [before, &[], stops[2]], parts);
    split([stop, b, c], [after, stops[1], &[]], parts);
}
