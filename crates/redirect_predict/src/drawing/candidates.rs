//! Everything that the user might do, weighed and roughly sketched.

use std::array;
use std::f64::consts::TAU;

use glam::DVec2;
use redirect_core::geometry::point_along;

use super::Scene;
use super::guide::Bends;
use crate::ways::{Funnel, Mass, Strip, Way};

/// Metres along a candidate at which it is compared with others.
pub(super) const STATIONS: [f64; 7] = [2.5, 5.0, 7.5, 10.0, 13.0, 16.0, 20.0];
/// Straight lines to each side of the heading, and the spreads between them.
const FINE_RAYS: i32 = 4;
const RAY_SPACING: f64 = 0.5;
/// Straight lines over the rest of the circle.
const COARSE_RAYS: i32 = 6;
/// The share of the heaviest candidate's weight below which one is dropped.
const NEGLIGIBLE: f64 = 2e-3;
/// Radians within which a candidate counts as another: any, and one from an earlier walk.
const SLACK: f64 = 0.08;
const PRECEDENT_SLACK: f64 = 0.25;

/// The weight of an earlier walk that matches perfectly, where all that the level suggests has 1.
const PRECEDENT_SHARE: f64 = 0.3;

pub(super) struct Candidate<'a> {
    pub weight: f64,
    /// The points that follow the user's.
    pub guide: Vec<DVec2>,
    /// The way that it takes, if it is no straight line or earlier walk.
    pub way: Option<(&'a Way, Bends)>,
    /// Where it is at each of the [`STATIONS`], and how many it reaches before it ends.
    pub stations: [DVec2; STATIONS.len()],
    pub reached: usize,
    pub slack: f64,
    pub is_precedent: bool,
}

impl Candidate<'_> {
    /// The yaw at its end, if the user is expected to stop there.
    pub fn arrival(&self) -> Option<f64> {
        self.way.as_ref()?.0.arrival
    }
}

impl<'a> Scene<'a> {
    /// At least one candidate, heaviest first.
    pub(super) fn candidates(&self) -> Vec<Candidate<'a>> {
        let mut candidates = self.straight_lines();
        self.add_ways(&mut candidates);
        self.add_precedents(&mut candidates);
        candidates.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        let least = NEGLIGIBLE * candidates[0].weight;
        candidates.retain(|candidate| candidate.weight >= least);
        candidates
    }

    fn sketch(&self, weight: f64, guide: Vec<DVec2>, slack: f64) -> Candidate<'a> {
        let along = |metres: f64| {
            point_along(
                self.user.position,
                guide.iter().copied(),
                metres.min(self.settings.horizon),
            )
        };
        let stations: [DVec2; STATIONS.len()] = array::from_fn(|station| along(STATIONS[station]));
        let moves = stations
            .windows(2)
            .take_while(|pair| pair[0] != pair[1])
            .count();
        let reached = if guide.last() == stations.last() {
            moves.max(1)
        } else {
            moves + 1
        };
        Candidate {
            weight: weight.max(f64::MIN_POSITIVE),
            guide,
            way: None,
            stations,
            reached,
            slack,
            is_precedent: false,
        }
    }

    /// The goal may be anywhere in sight. Each line stands for the floor in its sector.
    fn straight_lines(&self) -> Vec<Candidate<'a>> {
        let (cues, user) = (self.motion.cues(), self.user.position);
        let count = f64::from(2 * FINE_RAYS + 1);
        let fine = (RAY_SPACING * cues.spread).min(TAU / (count + f64::from(COARSE_RAYS)));
        let coarse = (TAU - count * fine) / f64::from(COARSE_RAYS);
        let ahead = (-FINE_RAYS..=FINE_RAYS).map(|ray| (f64::from(ray) * fine, fine));
        let aside = (0..COARSE_RAYS)
            .map(|ray| (count * fine / 2.0 + (f64::from(ray) + 0.5) * coarse, coarse));
        let sight = self.settings.sight.min(2.0 * self.settings.horizon);
        let line = |(angle, sector): (f64, f64)| {
            let direction = DVec2::from_angle(angle).rotate(cues.heading.unwrap_or(DVec2::NEG_Y));
            let end = self
                .mesh
                .walk_to(self.user, user + direction * sight)
                .unwrap_or_else(|hit| hit.location);
            let free = end.position.distance(user);
            let belief = self
                .ways
                .flood()
                .cell_of(end.triangle)
                .map_or(1.0, |cell| cell.belief);
            let mass = Mass::new(free * free * sector / 2.0, belief);
            let detour = self.origin().distance(user) + free - self.origin().distance(end.position);
            let weight = mass.prior(detour, cues)
                * cues.heading_density(angle.min(TAU - angle), 0.0)
                * cues.attention(direction);
            let stop = (free - self.settings.clearance).max(free / 2.0);
            self.sketch(weight, vec![user + direction * stop], SLACK + cues.spread)
        };
        ahead.chain(aside).map(line).collect()
    }

    fn add_ways(&self, candidates: &mut Vec<Candidate<'a>>) {
        let (mut funnel, mut strip, user) =
            (Funnel::default(), Strip::default(), self.user.position);
        let mut heaviest = candidates
            .iter()
            .fold(0.0, |most, candidate| candidate.weight.max(most));
        for way in self.ways.all() {
            let corners = if user == self.origin() {
                way.corners.clone()
            } else {
                strip.restart(self.user.triangle);
                strip.extend(
                    self.ways
                        .trail()
                        .triangles()
                        .iter()
                        .rev()
                        .chain(way.strip.triangles())
                        .copied(),
                );
                funnel.pull(self.mesh, strip.triangles(), user, way.end).0
            };
            let progress = way.weigh(&corners, self.origin(), user, self.motion.cues());
            heaviest = heaviest.max(progress.weight);
            if progress.weight >= NEGLIGIBLE * heaviest {
                let bends = Bends::new(corners, way.end, self.settings.clearance, &progress);
                let sketch = self.sketch(progress.weight, bends.guide(user, 1.0), SLACK);
                // A way that ends in a stop differs from one that goes on through the same place.
                let reached =
                    (sketch.reached + usize::from(way.arrival.is_some())).min(STATIONS.len());
                candidates.push(Candidate {
                    way: Some((way, bends)),
                    reached,
                    ..sketch
                });
            }
        }
    }

    fn add_precedents(&self, candidates: &mut Vec<Candidate<'a>>) {
        let Some(learned) = self.learned else {
            return;
        };
        let total: f64 = candidates.iter().map(|candidate| candidate.weight).sum();
        for precedent in
            learned.precedents(self.mesh, self.user, self.motion, self.settings.horizon)
        {
            let weight = PRECEDENT_SHARE * total * precedent.weight;
            let sketch = self.sketch(weight, precedent.points, PRECEDENT_SLACK);
            candidates.push(Candidate {
                is_precedent: true,
                ..sketch
            });
        }
    }
}
