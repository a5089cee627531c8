use redirect_core::{Pose, Surroundings, direction_of, turn_left, wrap_angle};

use super::Redirector;
use crate::mark::{Approach, Marker, WayEnd};
use crate::reset::Scene;
use crate::safety::Margins;
use crate::tracking::{Reading, Trust, sane_time};
use crate::travel::Travel;
use crate::{Event, Frame, Gains, OffReason, ResetCause, Room, Tracking};

/// Metres a second beyond which a person is not turning on the spot.
const WALKS_ON: f64 = 0.45;

impl Redirector {
    /// Takes a frame's tracking, and moves the [`placement`](Self::placement) about the head by
    /// what the gains add to that frame's motion. It does not allocate.
    ///
    /// `surroundings` are the virtual walls, for ARC; pass `&()` without a level.
    pub fn step(&mut self, tracking: &Tracking, surroundings: &dyn Surroundings) -> Frame {
        self.odometer.dt = sane_time(tracking.dt);
        self.odometer.time += self.odometer.dt;
        self.unfocused = tracking.unfocused;
        let is_first = self.tracker.last_head().is_none();
        let (reading, fault) = self.tracker.read(tracking, &self.settings);
        if let Some(fault) = fault {
            self.events.push(Event::Fault(fault));
        }
        let (mut gains, mut injected_turn, mut clearance) = (Gains::NEUTRAL, 0.0, None);
        if let Some(mut reading) = reading {
            self.absorb_fault(&mut reading);
            (gains, injected_turn) = self.inject(&reading);
            let facing = self.travel.head.yaw;
            self.follow(&reading, tracking.travel, is_first);
            self.follow_game(if is_first {
                0.0
            } else {
                wrap_angle(self.travel.head.yaw - facing)
            });
            if let Some(room) = self.room.clone() {
                clearance = Some(self.decide(&room, surroundings));
            }
        }
        if self.off_reason().is_some() {
            self.rest_gains();
        }
        self.tell_game();
        Frame {
            virtual_head: reading.map(|reading| self.placement.transform(reading.head)),
            gains,
            injected_turn,
            clearance,
            events: std::mem::take(&mut self.events),
        }
    }

    fn absorb_fault(&mut self, reading: &mut Reading) {
        if reading.trust == Trust::Recentred {
            // The head has all but stood still, so its jump is the change of origin.
            self.move_origin(reading.previous.transform(reading.head.inverse()));
            reading.previous = reading.head;
        } else if reading.displaced {
            self.doubt_room();
            self.restart();
        }
    }

    /// Whether resets may turn the world.
    fn may_turn(&self) -> bool {
        matches!(self.off_reason(), None | Some(OffReason::RoomInDoubt))
    }

    /// Moves the placement, and gives the gains used and the turn injected.
    fn inject(&mut self, reading: &Reading) -> (Gains, f64) {
        let Reading { head, previous, .. } = *reading;
        let step = head.position - previous.position;
        let turned = wrap_angle(head.yaw - previous.yaw);
        let trusted = reading.trust == Trust::Full;
        let (gains, injected) = if self.guide.is_turning() {
            // The turn is asked for early, and must not spin the world round someone who walks on.
            let walks_on = self.settings.stopping().brakes() && self.travel.neck.speed() > WALKS_ON;
            let may_inject = trusted && self.may_turn() && !walks_on;
            let coasts = trusted && self.off_reason().is_none() && self.guide.is_coasting();
            let translation = if coasts { self.gains.translation } else { 1.0 };
            let gains = Gains::NEUTRAL.with_translation(translation);
            (gains, self.guide.turn(turned, may_inject))
        } else if trusted && self.off_reason().is_none() {
            let injected = self.gains.injected_turn(step.length(), turned);
            if self.travel.walking() > 0.0 {
                self.travel.bend(-injected);
            }
            (self.gains, injected)
        } else {
            (Gains::NEUTRAL, 0.0)
        };
        let along_travel = self.settings.limits.along_travel;
        let (step, stretch) = if along_travel {
            let along = direction_of(self.travel.axis - self.tracking_in_room.yaw);
            (
                step + along * step.dot(along) * (gains.translation - 1.0),
                1.0,
            )
        } else {
            (step, gains.translation)
        };
        if reading.trust != Trust::None {
            self.odometer.walked += step.length() * stretch;
        }
        if injected != 0.0 || (gains.translation != 1.0 && step.length_squared() > 0.0) {
            let shown_step = turn_left(step, self.placement.yaw + injected / 2.0);
            let shown = self.placement.transform_point(previous.position) + shown_step * stretch;
            let yaw = wrap_angle(self.placement.yaw + injected);
            self.placement = Pose::new(shown - turn_left(head.position, yaw), yaw);
        }
        (gains, injected)
    }

    fn follow(&mut self, reading: &Reading, hip: Option<f64>, is_first: bool) {
        let head = self.tracking_in_room.transform(reading.head);
        let hip = hip.filter(|yaw| yaw.is_finite());
        let hip = hip.map(|yaw| yaw + self.tracking_in_room.yaw);
        let (dt, smoothing) = (self.odometer.dt, self.settings.travel_smoothing);
        match reading.trust {
            _ if is_first => self.travel = Travel::standing(head),
            Trust::Full | Trust::WarningsOnly => self.travel.update(head, hip, dt, smoothing),
            Trust::None | Trust::Recentred => self.travel.skip_to(head),
        }
    }

    /// Applies the safety rule and sets the next frame's gains. Gives the clearance.
    fn decide(&mut self, room: &Room, surroundings: &dyn Surroundings) -> f64 {
        let travel = self.travel;
        let buffer = if self.settings.fits(room) {
            self.settings.limits.buffer
        } else {
            room.max_clearance() / 2.0
        };
        let others = self.sharing.others.clone();
        let scene = Scene {
            others: &others,
            meets_someone: self.watch_others(),
            margins: Margins {
                room,
                buffer,
                stopping: self.settings.stopping(),
            },
            travel: &travel,
            clearance: room.clearance(travel.head.position),
            dt: self.odometer.dt,
            may_turn: self.may_turn(),
            is_inner: self.room_is_inner,
        };
        let (was_walking, had_course) = (self.guide.is_walking(), self.guide.course().is_some());
        self.guide.update(&scene, &mut self.events);
        self.watch_departure(&scene);
        if self.guide.is_walking() && !was_walking {
            self.under_way.resume();
            self.restart();
        }
        if std::mem::take(&mut self.reset_request) && self.guide.is_walking() && scene.may_turn {
            self.guide
                .stop(ResetCause::Requested, &scene, &mut self.events);
        }
        let end = self.end_way(&scene, surroundings);
        // In the first frame of a walk the gains, and so the mark's place, are not yet known.
        if was_walking || !self.guide.is_walking() {
            self.watch_way(&scene, end);
        }
        let mut wanted = Gains::NEUTRAL;
        if self.guide.is_walking() && self.off_reason().is_none() {
            wanted = self.steer(&scene, surroundings);
            self.under_way.update(travel.head.position, scene.dt);
            if self.settings.limits.along_travel && !self.under_way.holds() {
                wanted.translation = 1.0;
            }
        }
        if self.guide.is_coasting() && scene.margins.stopping.brakes() {
            // They have most of a metre still to go, which must not feel different.
            wanted = self.ramp.unfaded();
        }
        if self.guide.course().is_some() && !had_course {
            self.jobs.forget_forecast();
            self.jobs.ask_afresh();
        }
        if self.guide.awaits_turn() && !self.jobs.is_planning_reset(self.odometer.time) {
            let turn = self.aim_turn(surroundings);
            self.guide.start_turn(turn, &scene);
        }
        self.gains = (self.ramp).advance(wanted, &travel, &self.settings, scene.dt);
        scene.clearance
    }

    /// Keeps the mark at the end of a person's way, and starts a reset as they come to rest there.
    fn watch_way(&mut self, scene: &Scene, end: WayEnd) {
        if self.guide.has_arrived() {
            return;
        }
        let buffer = scene.margins.buffer;
        if !(scene.margins.stopping.brakes() && self.guide.is_walking() && scene.may_turn) {
            self.marker = Marker::default();
            if scene.meets_someone {
                self.undershoot.expect_stop(false);
            } else if !self.guide.is_coasting() {
                let may_deepen = self.guide.relies_on_warning();
                self.undershoot.rest(scene.clearance - buffer, may_deepen);
            }
            return;
        }
        let approach = Approach {
            others: scene.others,
            room: scene.margins.room,
            buffer: self.undershoot.mark_clearance(scene.margins.room, buffer),
            travel: scene.travel,
            placement: self.room_placement(),
            gains: self.ramp.unfaded(),
            is_setting_off: self.guide.guidance() == crate::Guidance::GoOn,
            end,
            dt: scene.dt,
        };
        let arrival = self.marker.update(&approach);
        let is_at_wall = end == WayEnd::Wall && self.stop_mark().is_some();
        self.undershoot.expect_stop(is_at_wall);
        if let Some(course) = arrival {
            self.guide
                .stop_on(course, ResetCause::Mark, scene, &mut self.events);
        }
    }

    /// Asks the controller for gains, and whether it wants a reset or a plan.
    fn steer(&mut self, scene: &Scene, surroundings: &dyn Surroundings) -> Gains {
        let may_plan = self.jobs.is_idle(self.odometer.time);
        let may_reset = !self.guide.is_stuck(self.settings.stopping());
        let answer = self.consult(surroundings, |controller, situation| {
            let gains = controller.steer(situation);
            let reset = may_reset && controller.wants_reset(situation);
            let plan = may_plan && controller.wants_plan(situation);
            (gains, reset, plan)
        });
        let (gains, reset, plan) = answer.unwrap_or_default();
        let (gains, reset) = self.overrule(gains, reset);
        if reset {
            self.guide
                .stop(ResetCause::Planned, scene, &mut self.events);
        } else if plan {
            self.jobs.ask_afresh();
        }
        let limits = &self.settings.limits;
        if self.settings.full_gains && limits.max_curvature() > 0.0 {
            return Gains::steering(gains.curvature / limits.max_curvature(), limits)
                .with_translation(limits.translation.max);
        }
        gains
    }
}
