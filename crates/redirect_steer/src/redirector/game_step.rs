//! The part of a frame that serves what the game has asked for.

use std::f64::consts::{FRAC_PI_2, TAU};

use redirect_core::{Pose, Surroundings, direction_of};

use super::Redirector;
use super::game::Game;
use crate::mark::{BY_MARK, TOLERANCE, WayEnd};
use crate::reset::{Scene, Turn, choose_turn, faded, open_turn};
use crate::safety::HARD_BRAKING;
use crate::travel::NECK;
use crate::{
    Controller, Event, Gains, OffReason, PropAlignment, ResetCause, ResetStyle, Situation,
};

/// The share of their reaction time for which a person who is told to stop goes on at full speed.
const GOING_ON: f64 = 0.65;

impl Redirector {
    /// Counts the real turn of a frame, and follows the user toward the goal.
    pub(super) fn follow_game(&mut self, turned: f64) {
        let (head, game) = (self.virtual_head(), &mut self.game);
        (game.cable).update(turned, self.guide.is_resetting(), self.odometer.dt);
        if let Some((pursuit, head)) = game.pursuit.as_mut().zip(head) {
            pursuit.follow(head.position);
        }
    }

    /// Brings the fade and the state of the prop up to date, also while the head is not tracked.
    pub(super) fn tell_game(&mut self) {
        let is_frozen = self.guide.turn().is_some_and(Turn::is_frozen);
        self.game.fade = faded(self.game.fade, is_frozen, self.odometer.dt);
        let poses = self.goal().and_then(|goal| goal.prop_poses());
        let Some(((_, real), head)) = poses.zip(self.virtual_head()) else {
            return;
        };
        let off = self.off_reason();
        let is_known =
            self.room.is_some() && off != Some(OffReason::NotTracked) && !self.room_in_doubt;
        let alignment = self.prop_alignment().filter(|_| is_known);
        let least = (self.settings.limits.buffer - PropAlignment::DISTANCE).max(0.0);
        let is_clear =
            (self.room.as_ref()).is_some_and(|room| room.clearance(real.position) > least);
        let can_steer = off.is_none() && is_clear;
        let real_distance = self.travel.head.position.distance(real.position);
        let Game {
            pursuit, approach, ..
        } = &mut self.game;
        if let Some(pursuit) = pursuit
            && approach.judge(pursuit, head.position, real_distance, alignment, can_steer)
        {
            self.events.push(Event::Prop(approach.state));
        }
    }

    /// Where the way of a walking user is to end. It stops those whom a mark will not.
    pub(super) fn end_way(&mut self, scene: &Scene, surroundings: &dyn Surroundings) -> WayEnd {
        let game = &self.game;
        let is_asked = self.settings.cable.is_some()
            || game.pursuit.is_some()
            || !(game.zones.is_empty() && surroundings.no_reset_zones().is_empty());
        if !(is_asked && self.guide.is_walking() && self.off_reason().is_none()) {
            self.game.zone_watch.restart();
            return WayEnd::Wall;
        }
        let gains = self.ramp.unfaded();
        let end = self.consult_game(surroundings, |game, controller, situation| {
            game.way_end(controller, situation, gains)
        });
        let end = end.unwrap_or(WayEnd::Wall);
        let cause = match end {
            _ if self.game.cable.needs_reset(self.settings.cable) => ResetCause::Cable,
            // A plan that asks for reset after reset in one place would never let them go.
            WayEnd::Early(_) if self.guide.keeps_failing() && self.guide.is_stuck() => {
                return WayEnd::Wall;
            }
            WayEnd::Early(metres) if self.must_be_told(metres) => ResetCause::Planned,
            _ => return end,
        };
        (self.guide).begin_reset(cause, scene.travel.yaw, scene, &mut self.events);
        end
    }

    /// Whether the user has to be asked to stop now, to do so in so many real metres.
    fn must_be_told(&self, metres: f64) -> bool {
        let (settings, speed) = (&self.settings, self.travel.speed());
        match settings.braking() {
            Some(_) if settings.stop_marks => {
                // They have overlooked their mark if only hard braking could still stop them at it.
                metres < BY_MARK && speed * speed > 2.0 * HARD_BRAKING * (metres + TOLERANCE / 2.0)
            }
            Some(braking) => speed > 0.0 && metres <= speed * braking.delay,
            None => speed > 0.0 && metres <= speed * settings.reaction_time * GOING_ON + 0.005,
        }
    }

    /// The controller's gains and its wish for a reset, unless a prop or a zone overrules them.
    pub(super) fn overrule(&self, gains: Gains, reset: bool) -> (Gains, bool) {
        let Game {
            approach,
            zone_watch,
            ..
        } = &self.game;
        let in_zone =
            || (self.virtual_head()).is_some_and(|head| zone_watch.contains(head.position));
        match approach.gains(&self.settings.limits) {
            Some(gains) if self.controller.yields_to_props() => (gains, false),
            _ => (gains, reset && !in_zone()),
        }
    }

    /// The turn for a user who has been stopped.
    pub(super) fn aim_turn(&mut self, surroundings: &dyn Surroundings) -> Turn {
        let (kind, gain) = (self.reset_kind(), self.ramp.unfaded().translation);
        let stuck = self.guide.is_stuck();
        let (style, limit) = (self.settings.reset_style, self.settings.cable);
        let real = self.consult_game(surroundings, |game, controller, situation| {
            let cable = game.cable;
            let real_turn = |change: f64| cable.real_turn(change, style, limit);
            let mut aim = |situation: &Situation| {
                let usual = choose_turn(kind, controller, situation, stuck);
                let for_prop = controller
                    .yields_to_props()
                    .then(|| game.aim_at_prop(situation));
                let through_zone = game.zone_watch.aim(&game.zones, situation, gain, usual);
                match for_prop.flatten().unwrap_or(through_zone) {
                    change if change == usual || stuck => usual,
                    change => open_turn(change, situation),
                }
            };
            let real = real_turn(aim(situation));
            if style != ResetStyle::Fade || !situation.settings.stopping().is_person() || stuck {
                return real;
            }
            let better = real_turn(open_turn(aim(&after_fade(situation, real)), situation));
            if better * real > 0.0 { better } else { real }
        });
        Turn::new(real.unwrap_or(-TAU), style, &self.settings.limits)
    }

    /// [`consult`](Self::consult), with what the game has asked for at hand.
    pub(super) fn consult_game<T>(
        &mut self,
        surroundings: &dyn Surroundings,
        question: impl FnOnce(&mut Game, &mut dyn Controller, &Situation) -> T,
    ) -> Option<T> {
        let (goal, mut game) = (self.goal(), std::mem::take(&mut self.game));
        let answer = self.consult(surroundings, |controller, situation| {
            question(&mut game, controller, &Situation { goal, ..*situation })
        });
        self.game = game;
        answer
    }
}

impl Game {
    fn way_end(
        &mut self,
        controller: &dyn Controller,
        situation: &Situation,
        gains: Gains,
    ) -> WayEnd {
        let before_zone = self.zone_watch.update(&self.zones, situation, gains);
        let early = |metres: f64| metres / gains.translation;
        if let Some(pursuit) = &self.pursuit {
            if controller.yields_to_props() {
                self.approach.update(pursuit, &self.zones, situation);
            } else {
                self.approach.stand_by(situation);
            }
            if self.approach.steers() {
                // A person turns about their neck, and stops with their head at the mark.
                let head_ahead = NECK * f64::from(situation.settings.stopping().brakes());
                return match self.approach.reset_ahead(pursuit, situation.virtual_body()) {
                    Some(metres) => WayEnd::Early((early(metres) + head_ahead).max(0.0)),
                    None if self.approach.is_arriving(pursuit) => WayEnd::Prop,
                    None => WayEnd::Wall,
                };
            }
        }
        before_zone.map_or(WayEnd::Wall, |metres| WayEnd::Early(early(metres)))
    }
}

/// Where a person will in effect set off from after a real turn of so many radians with the view
/// frozen. The head goes round the neck, which shows as a step aside that they then take back.
fn after_fade<'a>(situation: &Situation<'a>, turn: f64) -> Situation<'a> {
    let aside = direction_of(situation.travel + turn - FRAC_PI_2) * NECK * turn;
    Situation {
        head: Pose::new(situation.head.position + aside, situation.head.yaw),
        placement: situation.placement.transform(Pose::new(-aside, 0.0)),
        ..*situation
    }
}
