//! No-reset zones: resetting before one where the way would end within it.

use std::f64::consts::TAU;

use glam::Vec3Swizzles;
use redirect_core::{DVec2, NoResetZone, Pose, turn_left, wrap_angle};

use super::way::{Laying, Way, Ways};
use crate::{Gains, Situation};

/// Virtual metres from the user within which a zone counts, and how many of the nearest do.
const NEAR: f64 = 5.0;
const MOST_ZONES: usize = 16;
/// Virtual metres between checks, and between the points at which a way is held to the zones.
const CHECKS: f64 = 0.15;
const PROBE: f64 = 0.1;
/// Virtual metres beyond which a way is not followed through zones.
const FARTHEST: f64 = 15.0;
/// Virtual metres before a zone at which a person is stopped, and a walker who stops dead.
const PERSON_MARGIN: f64 = 0.35;
const WALKER_MARGIN: f64 = 0.1;
/// Virtual metres by which a way must outlast a zone. More spares zones, for more early resets.
const OUTLAST: f64 = 0.2;
/// The chances of stopping in a zone at which an early reset is decided on, and given up.
const DECIDED: f64 = 0.4;
const GIVEN_UP: f64 = 0.2;
/// Virtual metres before an early reset within which it stands, as a person is slowing for it.
const COMMITTED: f64 = 1.0;
/// Virtual metres after a reset within which another would be no better aimed.
const JUST_RESET: f64 = 0.8;
/// How many directions a reset tries, and the chance that is worth a radian off the wanted one.
const DIRECTIONS: u32 = 36;
const OFF_AIM: f64 = 0.2;

/// The zones near the user and on their storey, held without allocating.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NearZones {
    areas: [Area; MOST_ZONES],
    count: usize,
}

/// A zone on the plan, in virtual metres.
#[derive(Clone, Copy, Debug)]
enum Area {
    Circle {
        centre: DVec2,
        radius: f64,
    },
    /// `across` is the unit vector along which it is `half.x` wide to either side.
    Box {
        centre: DVec2,
        half: DVec2,
        across: DVec2,
    },
}

impl Default for Area {
    fn default() -> Self {
        Self::Circle {
            centre: DVec2::ZERO,
            radius: 0.0,
        }
    }
}

impl Area {
    /// `None` if the zone has no size.
    fn of(zone: &NoResetZone) -> Option<Self> {
        let (centre, radius) = (zone.position.xz(), zone.radius);
        let Some(size) = zone.size else {
            return (radius > 0.0).then_some(Self::Circle { centre, radius });
        };
        let (half, across) = (size / 2.0, turn_left(DVec2::X, zone.yaw));
        let is_sound = half.cmpgt(DVec2::ZERO).all() && (centre + across).is_finite();
        is_sound.then_some(Self::Box {
            centre,
            half,
            across,
        })
    }

    /// Metres from a point; negative within it.
    fn gap(&self, point: DVec2) -> f64 {
        match *self {
            Self::Circle { centre, radius } => centre.distance(point) - radius,
            Self::Box {
                centre,
                half,
                across,
            } => {
                let beyond = along_axes(point - centre, across).abs() - half;
                beyond.max(DVec2::ZERO).length() + beyond.max_element().min(0.0)
            }
        }
    }

    /// Metres straight ahead to within `margin` of it, unless it is missed or being left.
    fn ahead(&self, user: Pose, margin: f64) -> Option<f64> {
        match *self {
            Self::Circle { centre, radius } => {
                let to = centre - user.position;
                let (along, across) = (to.dot(user.forward()), to.perp_dot(user.forward()));
                let half_chord = ((radius + margin).powi(2) - across * across).sqrt();
                (along > 0.0 && half_chord > 0.0).then_some((along - half_chord).max(0.0))
            }
            Self::Box {
                centre,
                half,
                across,
            } => {
                let to = along_axes(centre - user.position, across);
                let forward = along_axes(user.forward(), across);
                let [a, b] = [-1.0, 1.0].map(|side| (to + side * (half + margin)) / forward);
                let (entry, exit) = (a.min(b).max_element(), a.max(b).min_element());
                (entry < exit && entry + exit > 0.0).then_some(entry.max(0.0))
            }
        }
    }
}

/// A vector's parts along a unit vector and square to it.
fn along_axes(vector: DVec2, across: DVec2) -> DVec2 {
    DVec2::new(across.dot(vector), across.perp_dot(vector))
}

/// The virtual metres at which a way first enters zones, and leaves them again.
#[derive(Clone, Copy)]
struct Crossing {
    entry: f64,
    exit: f64,
}

impl NearZones {
    /// Those within `reach` virtual metres, of the game's zones and the level's.
    pub fn new(own: &[NoResetZone], situation: &Situation, reach: f64) -> Self {
        let (mut near, level) = (Self::default(), situation.surroundings);
        let (user, floor) = (situation.virtual_body().position, level.floor_y());
        let gap = |area: &Area| area.gap(user);
        for zone in own.iter().chain(level.no_reset_zones()) {
            let Some(area) = Area::of(zone) else {
                continue;
            };
            // The way to it may climb.
            let height = zone.height + gap(&area).max(0.0) / 4.0;
            let is_on_storey = floor.is_none_or(|y| (y - zone.position.y).abs() <= height);
            if !(gap(&area) < reach && is_on_storey) {
                continue;
            }
            if near.count < MOST_ZONES {
                near.areas[near.count] = area;
                near.count += 1;
            } else if let Some(farthest) = (near.areas.iter_mut())
                .max_by(|a, b| gap(a).total_cmp(&gap(b)))
                .filter(|farthest| gap(farthest) > gap(&area))
            {
                *farthest = area;
            }
        }
        near
    }

    /// Virtual metres from a point to the nearest zone; negative within one.
    pub fn gap(&self, point: DVec2) -> f64 {
        let gaps = self.areas[..self.count].iter().map(|area| area.gap(point));
        gaps.fold(f64::INFINITY, f64::min)
    }

    /// Virtual metres straight ahead to within `margin` of a zone that is not being left.
    fn ahead(&self, user: Pose, margin: f64) -> Option<f64> {
        let areas = self.areas[..self.count].iter();
        (areas.filter_map(|area| area.ahead(user, margin))).reduce(f64::min)
    }

    fn crossing(&self, way: &Way, margin: f64, within: f64) -> Option<Crossing> {
        let probes = || (0..=(FARTHEST / PROBE) as u32).map(|index| f64::from(index) * PROBE);
        let gap = |metres: f64| self.gap(way.at(metres));
        let inside = (probes().take_while(|&at| at <= within)).find(|&at| gap(at) < 0.0)?;
        let before = probes().take_while(|&at| at < inside);
        // A gap that is too short to stop in is no exit.
        let clear = probes().find(|&at| at > inside && gap(at) > margin);
        let last_inside = probes().take_while(|&at| at < clear.unwrap_or(FARTHEST));
        Some(Crossing {
            entry: before.filter(|&at| gap(at) > margin).last().unwrap_or(0.0),
            exit: (last_inside.filter(|&at| gap(at) < 0.0).last()).unwrap_or(inside),
        })
    }
}

/// Decides on a reset before the zone that lies ahead.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ZoneWatch {
    near: NearZones,
    /// Readings of the odometer: at the next check, at the last reset, and at the early one.
    next_check: f64,
    last_reset: Option<f64>,
    stop: Option<f64>,
}

impl ZoneWatch {
    /// Forgets what was decided, after a reset or a teleport.
    pub fn restart(&mut self) {
        (self.next_check, self.stop, self.near.count) = (0.0, None, 0);
    }

    /// Whether a virtual point near the user lies in a zone.
    pub fn contains(&self, point: DVec2) -> bool {
        self.near.gap(point) < 0.0
    }

    /// Takes a frame of walking under some gains. Gives the virtual metres to an early reset.
    pub fn update(
        &mut self,
        own: &[NoResetZone],
        situation: &Situation,
        gains: Gains,
    ) -> Option<f64> {
        let (user, walked) = (situation.virtual_body(), situation.walked);
        let straight_on = |near: &NearZones| near.ahead(user, margin(situation));
        if walked >= self.next_check {
            self.next_check = walked + CHECKS;
            self.near = NearZones::new(own, situation, NEAR);
            let is_near = |ahead: f64| ahead < COMMITTED;
            if self.stop.is_none() || !straight_on(&self.near).is_some_and(is_near) {
                self.stop = self.decide(situation, gains);
            }
        }
        // It is too late for whoever is inside.
        self.stop = self.stop.filter(|_| self.near.gap(user.position) > 0.0);
        let foreseen = (self.stop? - walked).max(0.0);
        let straight_on = straight_on(&self.near)
            .filter(|ahead| *ahead < foreseen + COMMITTED && self.is_after_last(walked + ahead));
        Some(straight_on.unwrap_or(foreseen))
    }

    /// The reading of the odometer at which to reset, if the way is likely to end in a zone.
    fn decide(&self, situation: &Situation, gains: Gains) -> Option<f64> {
        if self.near.count == 0 {
            return None;
        }
        let ways = Ways::new(situation.forecast, situation.virtual_body());
        let laying = Laying::new(situation, gains);
        let (mut chance, mut entry) = (0.0, 0.0);
        for way in ways.iter() {
            let crossing = self.near.crossing(way, margin(situation), NEAR);
            if let Some(crossing) = crossing.filter(|crossing| crossing.ends(way, &laying))
                && crossing.can_be_made(way, &laying)
            {
                chance += way.probability;
                entry += way.probability * crossing.entry;
            }
        }
        let enough = self.stop.map_or(DECIDED, |_| GIVEN_UP);
        let stop = (chance > enough).then(|| situation.walked + entry / chance);
        stop.filter(|&stop| self.is_after_last(stop))
    }

    /// Whether a reset at a reading of the odometer would be more than the last one over again.
    fn is_after_last(&self, stop: f64) -> bool {
        self.last_reset.is_none_or(|last| stop - last > JUST_RESET)
    }

    /// The change of heading nearest to `wanted` that carries the user through a zone just ahead.
    pub fn aim(
        &mut self,
        own: &[NoResetZone],
        situation: &Situation,
        gain: f64,
        wanted: f64,
    ) -> f64 {
        self.last_reset = Some(situation.walked);
        self.near = NearZones::new(own, situation, NEAR);
        if self.near.count == 0 {
            return wanted;
        }
        let ways = Ways::new(situation.forecast, situation.virtual_body());
        let laying = Laying::new(situation, Gains::NEUTRAL.with_translation(gain));
        let mut costs: [f64; DIRECTIONS as usize] = [0.0; _];
        let off_aim = |index: u32| wrap_angle(f64::from(index) * TAU / f64::from(DIRECTIONS));
        for way in ways.iter() {
            let within = JUST_RESET + COMMITTED;
            let Some(crossing) = self.near.crossing(way, margin(situation), within) else {
                continue;
            };
            for (index, cost) in (0..).zip(&mut costs) {
                let ends = crossing.ends(way, &laying.turned(wanted + off_aim(index)));
                *cost += way.probability * f64::from(ends);
            }
        }
        let costed = (0..DIRECTIONS).map(off_aim).zip(costs);
        let costed = costed.map(|(off, cost)| (off, cost + OFF_AIM * off.abs()));
        let best = costed.min_by(|a, b| a.1.total_cmp(&b.1));
        wanted + best.map_or(0.0, |(off, _)| off)
    }
}

impl Crossing {
    /// Whether the room ends before the way is well out of the zones.
    fn ends(self, way: &Way, laying: &Laying) -> bool {
        let needed = self.exit + OUTLAST;
        way.run(laying, needed).0 < needed - 1e-6
    }

    /// Whether the room is long enough for a reset at the entry to be of any use.
    fn can_be_made(self, way: &Way, laying: &Laying) -> bool {
        let (_, entry) = way.run(laying, self.entry);
        let needed = way.at(self.entry).distance(way.at(self.exit)) / laying.gains.translation;
        let mut yaws = (0..DIRECTIONS).map(|index| f64::from(index) * TAU / f64::from(DIRECTIONS));
        self.exit + PROBE < FARTHEST - PROBE
            && yaws.any(|yaw| laying.room.free_run(entry, yaw, laying.buffer) > needed)
    }
}

fn margin(situation: &Situation) -> f64 {
    if situation.settings.stopping().is_person() {
        PERSON_MARGIN
    } else {
        WALKER_MARGIN
    }
}
