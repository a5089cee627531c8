//! What there is above, below and round a place.

use glam::DVec3;
use redirect_map::Agent;

use crate::geometry::{Geometry, Hit, Probe};
use crate::triangle::Triangle;

/// Metres within which two faces count as lying in one plane.
pub(super) const COPLANAR: f64 = 0.005;

/// The level as it was modelled, without its sky.
pub(super) struct View<'a> {
    pub geometry: &'a Geometry<'a>,
    pub agent: Agent,
    probe: &'a Probe<'a>,
}

impl<'a> View<'a> {
    pub fn new(geometry: &'a Geometry<'a>, probe: &'a Probe<'a>) -> Self {
        Self {
            geometry,
            agent: geometry.agent,
            probe,
        }
    }

    pub fn floors(&self) -> impl Iterator<Item = Triangle> {
        (self.geometry.without_sky()).filter(|face| face.is_floor(self.agent.slope))
    }

    /// Whether a face is gentle enough to stand on, whichever way it looks.
    pub fn is_level(&self, face: Triangle) -> bool {
        face.is_floor(self.agent.slope) || face.flipped().is_floor(self.agent.slope)
    }

    /// The faces whose boxes touch the box between two points.
    pub fn near(&self, low: DVec3, high: DVec3) -> impl Iterator<Item = Triangle> {
        self.probe.near(low, high).map(|(_, face)| face)
    }

    pub fn between(&self, from: DVec3, to: DVec3) -> Vec<Hit> {
        self.geometry.crossings(self.probe, from, to)
    }

    /// All that lies in a direction, nearest first.
    pub fn along(&self, from: DVec3, direction: DVec3) -> Vec<Hit> {
        self.between(from, from + direction * Geometry::FAR)
    }

    /// Whether a place under some ceiling lies behind the faces round it. Three sides are enough,
    /// as a house's box may have no top under its roof; with a top, two are.
    pub fn is_in_a_solid(&self, eye: DVec3) -> bool {
        let above = self.along(eye, DVec3::Y);
        let is_behind = |&side: &DVec3| self.geometry.depth(self.probe, eye, side) > 0;
        let least = if Hit::depth(&above) > 0 { 2 } else { 3 };
        let sides = Geometry::SIDES.into_iter();
        !above.is_empty() && sides.filter(is_behind).take(least).count() == least
    }

    /// The face that someone steps onto at a place, if it is within their climb and has headroom.
    /// Of two in one plane it is the one that `is_preferred`.
    pub fn footing(&self, place: DVec3, is_preferred: impl Fn(&Hit) -> bool) -> Option<Hit> {
        let Agent { height, climb, .. } = self.agent;
        let hits = self.between(place + DVec3::Y * height, place - DVec3::Y * climb);
        let top = hits.first()?.point.y;
        let coplanar = hits.iter().take_while(|hit| top - hit.point.y < COPLANAR);
        let level = coplanar.filter(|hit| self.is_level(hit.triangle));
        let footing = level.max_by_key(|hit| is_preferred(hit))?;
        (top <= place.y + climb).then_some(*footing)
    }

    /// Whether nothing stands between two places that are a step apart.
    pub fn is_passable(&self, from: DVec3, to: DVec3) -> bool {
        let knee = from.y.max(to.y) + self.agent.climb + COPLANAR;
        self.between(from.with_y(knee), to.with_y(knee)).is_empty()
    }
}
