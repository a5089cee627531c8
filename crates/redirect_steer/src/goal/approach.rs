//! Steers the last metres to a prop, planning afresh as the user walks.

use redirect_core::{DVec2, NoResetZone, Pose, wrap_angle};

use super::leg::Course;
use super::search::{Itinerary, Search};
use super::tuning::*;
use super::{PropAlignment, PropState, Pursuit};
use crate::reset::NearZones;
use crate::travel::fade;
use crate::{Gains, Limits, Situation};

/// The shares of the greatest curvature between which rotation gains join in.
const ROTATING: (f64, f64) = (0.4, 1.0);
/// The share of the tolerance within which a prop becomes aligned, so that its state does not flutter.
const BECOMES_ALIGNED: f64 = 0.9;

/// The approach to a prop.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Approach {
    pub state: PropState,
    itinerary: Option<Itinerary>,
    /// The odometer and the yaw of the placement as the itinerary was found.
    planned: Option<(f64, f64)>,
    /// The odometer at the last reset.
    last_reset: Option<f64>,
    /// Whether the last reset was aimed for the prop, until the next plan.
    was_aimed: bool,
    has_arrived: bool,
}

impl Approach {
    /// Forgets the itinerary, after a reset or a teleport.
    pub fn restart(&mut self) {
        (self.itinerary, self.planned) = (None, None);
    }

    /// Whether it has taken over from the controller.
    pub fn steers(&self) -> bool {
        self.itinerary.is_some() || self.state == PropState::Aligned
    }

    /// The virtual metres to the reset that it has planned, if the user is heading there. They
    /// are negative once the user is past it.
    pub fn reset_ahead(&self, pursuit: &Pursuit, user: Pose) -> Option<f64> {
        let ahead = pursuit.remaining()? - self.itinerary?.reset?;
        (user.forward().dot(pursuit.direction()) > 0.0).then_some(ahead)
    }

    /// Whether nothing is to stop the user before the prop, which is near.
    pub fn is_arriving(&self, pursuit: &Pursuit) -> bool {
        let is_last_leg = self
            .itinerary
            .is_none_or(|itinerary| itinerary.reset.is_none());
        self.steers()
            && is_last_leg
            && pursuit
                .remaining()
                .is_some_and(|metres| metres < LAST_METRES)
    }

    /// Takes a frame of walking in which the controller steers for the prop by itself.
    pub fn stand_by(&mut self, situation: &Situation) {
        (self.itinerary, self.planned) = (None, Some((situation.walked, situation.placement.yaw)));
    }

    /// The gains to steer by, if it [steers](Self::steers).
    pub fn gains(&self, limits: &Limits) -> Option<Gains> {
        let Some(Itinerary { leg, is_aimed, .. }) = self.itinerary else {
            return self.steers().then_some(Gains::NEUTRAL);
        };
        let bend = leg.bends[0];
        let rotating = f64::from(is_aimed) * fade(bend.abs(), ROTATING);
        Some(Gains {
            translation: leg.stretch.recip(),
            curvature: bend * limits.max_curvature() / leg.stretch,
            ..Gains::steering(rotating.copysign(bend), limits)
        })
    }

    /// Takes a frame of walking, and plans again if that is due.
    pub fn update(&mut self, pursuit: &Pursuit, zones: &[NoResetZone], situation: &Situation) {
        let (walked, yaw) = (situation.walked, situation.placement.yaw);
        let is_fresh = self.planned.is_some_and(|(then, yaw_then)| {
            walked - then < REPLAN_METRES && wrap_angle(yaw - yaw_then).abs() < REPLAN_TURN
        });
        // A reset that is due is made, or waited for, unless the user walks past it.
        let left = self.itinerary.and_then(|itinerary| itinerary.reset);
        let ahead = left
            .zip(pursuit.remaining())
            .map(|(left, rest)| rest - left);
        let is_at_reset = ahead.is_some_and(|ahead| (-JUST_RESET..0.02).contains(&ahead));
        if self.has_arrived {
            self.restart();
        } else if !is_fresh && !is_at_reset && pursuit.remaining().is_some() {
            self.planned = Some((walked, yaw));
            self.itinerary = self.search(pursuit, zones, situation, |search, offset| {
                let from = situation.head.position;
                let near_miss = || {
                    let finish = search.finish(0, from, Some(offset));
                    (finish.leg.cost.is_finite() && finish.miss < 3.0).then_some(finish)
                };
                search.walking(from, offset, WORST_PLAN).or_else(near_miss)
            });
            self.was_aimed = false;
        }
    }

    /// The radians by which a reset here should change the real heading, if the prop has a say.
    pub fn aim(
        &mut self,
        pursuit: &Pursuit,
        zones: &[NoResetZone],
        situation: &Situation,
    ) -> Option<f64> {
        let planned = self
            .itinerary
            .is_some_and(|itinerary| itinerary.reset.is_some());
        // A reset that was made for the prop is aimed at it even if it came out badly.
        let worst = if planned { 2.0 * WORST_PLAN } else { WORST_AIM };
        self.last_reset = Some(situation.walked);
        let change = self.search(pursuit, zones, situation, |search, offset| {
            let itinerary = search.resetting(situation.head.position, worst)?;
            Some(wrap_angle(itinerary.leg.offset - offset))
        });
        self.was_aimed = change.is_some();
        change
    }

    /// Judges the prop for a user at a virtual position and so many real metres from it, and says
    /// whether its state has changed. `alignment` is `None` while it cannot be known.
    pub fn judge(
        &mut self,
        pursuit: &Pursuit,
        user: DVec2,
        real_distance: f64,
        alignment: Option<PropAlignment>,
        can_steer: bool,
    ) -> bool {
        let distance = user.distance(pursuit.goal.position);
        let remaining = pursuit.remaining().unwrap_or(0.0).max(distance);
        self.has_arrived = remaining < if self.has_arrived { LEFT } else { ARRIVED };
        let tolerance = match self.state {
            PropState::Aligned => 1.0,
            _ => BECOMES_ALIGNED,
        };
        let coincides = alignment.is_some_and(|alignment| alignment.miss() <= tolerance);
        let will_reset = self
            .itinerary
            .is_some_and(|itinerary| itinerary.reset.is_some());
        let will_miss = match self.itinerary {
            _ if self.has_arrived || !can_steer || alignment.is_none() => true,
            Some(itinerary) => itinerary.miss > 1.0,
            None => self.planned.is_some() && remaining < SPARE.max(real_distance),
        };
        let state = match (coincides && remaining < LEFT && !will_reset, will_miss) {
            (true, _) => PropState::Aligned,
            (false, true) => PropState::OutOfReach,
            (false, false) => PropState::Approaching,
        };
        std::mem::replace(&mut self.state, state) != state
    }

    /// Lays the rest of the route into the room, and hands `choose` the search and the offset.
    fn search<T>(
        &self,
        pursuit: &Pursuit,
        zones: &[NoResetZone],
        situation: &Situation,
        choose: impl FnOnce(&Search, f64) -> Option<T>,
    ) -> Option<T> {
        let (shown, real) = pursuit.goal.prop_poses()?;
        let (user, on_route) = (situation.virtual_body().position, pursuit.remaining()?);
        // Someone who is being reset stands a little off their head.
        let remaining = on_route - (user - pursuit.before_end(on_route)).dot(pursuit.direction());
        if !self.is_due(pursuit, situation, remaining, real) {
            return None;
        }
        let aligned = stand_off(real, situation).transform(shown.inverse());
        let mut course = Course {
            situation,
            points: [aligned.transform_point(user); _],
            left: [remaining.max(0.02); _],
            last: 0,
        };
        let astray = user - pursuit.before_end(remaining);
        let lefts = (1..PLACES).rev().map(|index| index as f64 * STEP);
        for left in lefts.chain([LAST_STEP, 0.0]) {
            if left < remaining - 0.02 || left == 0.0 {
                let rejoined = fade(remaining - left, (0.0, REJOINING.min(remaining).max(0.02)));
                let point = pursuit.before_end(left) + astray * (1.0 - rejoined);
                course.last += 1;
                course.points[course.last] = aligned.transform_point(point);
                course.left[course.last] = left;
            }
        }
        course.points[course.last] = aligned.transform_point(shown.position);

        let (zones, back) = (
            NearZones::new(zones, situation, remaining),
            aligned.inverse(),
        );
        let in_zone = |index: usize| zones.gap(back.transform_point(course.points[index])) < 0.0;
        let doubt = EARLY * (1.0 - pursuit.directness);
        let search = Search::new(
            &course,
            |index| 1.0 + IN_ZONE * f64::from(in_zone(index)) + doubt * course.left[index],
            |index| self.cost_as_next(course.left[index], remaining, situation),
        );
        choose(&search, wrap_angle(-situation.placement.yaw - aligned.yaw))
    }

    /// Whether to plan for a prop that is so many virtual metres off. Resets are wasted on someone
    /// who strays, so for them it is put off for as long as gains can still get them there.
    fn is_due(&self, pursuit: &Pursuit, situation: &Situation, remaining: f64, real: Pose) -> bool {
        let is_under_way = self.itinerary.is_some() || self.was_aimed;
        let heading = situation.virtual_body().forward().dot(pursuit.direction());
        let is_standing = situation.speed < STANDING && !situation.resetting;
        let heads_there = if is_under_way {
            heading > TURNED_AWAY || is_standing
        } else {
            heading > HEADING_THERE
        };
        let last_chance = situation.head.position.distance(real.position) * LAST_CHANCE + SPARE;
        let reach = STEP * (PLACES - 3) as f64;
        let trusted = reach * fade(pursuit.directness, (INDIRECT, DIRECT));
        let horizon = trusted.max(last_chance) + KEEPS_ON * f64::from(is_under_way);
        heads_there && remaining < horizon.min(reach)
    }

    /// What it costs to have the next reset so many metres before the prop, besides the reset.
    fn cost_as_next(&self, left: f64, remaining: f64, situation: &Situation) -> f64 {
        let ahead = remaining - left;
        if (self.last_reset).is_some_and(|last| situation.walked + ahead - last < JUST_RESET) {
            return f64::INFINITY;
        }
        let before = self.itinerary.filter(|_| !situation.resetting);
        let before = before.and_then(|itinerary| itinerary.reset);
        let moved = before.map_or(1.0, |before| (before - left).abs().min(1.0));
        let nearest = ahead.min(before.map_or(ahead, |before| remaining - before));
        let is_late = situation.settings.stopping().is_person() && nearest < NOTICE;
        moved * if is_late { LATE_CHANGE } else { CHANGE }
    }
}

/// The pose to aim at for a real one, which keeps a little further from the buffer.
fn stand_off(real: Pose, situation: &Situation) -> Pose {
    let away = real.position - situation.room.nearest_wall(real.position);
    let short = situation.settings.limits.buffer + STANDOFF - away.length();
    let shift = away.normalize_or_zero() * short.clamp(0.0, 2.0 * STANDOFF);
    Pose::new(real.position + shift, real.yaw)
}
