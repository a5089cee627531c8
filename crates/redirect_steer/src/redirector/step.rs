use redirect_core::{DVec2, Pose, Surroundings, direction_of, turn_left, wrap_angle};

use super::Redirector;
use crate::mark::{Approach, Marker, WayEnd};
use crate::reset::{HALTING, Scene};
use crate::safety::{Hazard, Margins, Monitor, Task};
use crate::tracking::{Reading, Trust, sane_time};
use crate::travel::{Gait, Travel};
use crate::{Event, Frame, Gains, OffReason, ResetCause, Room, Tracking};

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
        let (gains, injected) = if self.guide.turn().is_some() {
            // The turn is asked for early, and must not spin the world round someone who walks on.
            let walks_on =
                self.settings.stopping().brakes() && self.travel.latest.length() > HALTING;
            let may_inject = trusted && self.may_turn() && !walks_on;
            let coasts = trusted && self.off_reason().is_none() && self.is_coasting();
            let translation = if coasts { self.gains.translation } else { 1.0 };
            let gains = Gains::NEUTRAL.with_translation(translation);
            (gains, self.guide.advance_turn(turned, may_inject))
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
        let dt = self.odometer.dt;
        match reading.trust {
            _ if is_first => self.travel = Travel::standing(head),
            Trust::Full | Trust::WarningsOnly => self.travel.update(head, hip, dt, &self.settings),
            Trust::None | Trust::Recentred => self.travel.skip_to(head),
        }
        if reading.trust == Trust::Full {
            self.responses.update(&self.travel, dt, &self.settings);
        } else {
            self.responses.discard();
        }
    }

    /// Whether a reset has begun, and a person is still on their way to a stand.
    fn is_coasting(&self) -> bool {
        let is_braking = self.guide.turn().is_some() && self.travel.gait() == Gait::Slowing;
        self.settings.stopping().brakes() && (is_braking || self.guide.is_stopping_for_reset())
    }

    pub(super) fn monitor(&self, margins: Margins) -> Monitor<'_> {
        Monitor {
            travel: &self.travel,
            margins,
            task: self.guide.task(),
            has_come_nearer: false,
        }
    }

    /// What the user must be stopped for, whatever marks and controllers say.
    fn find_hazard(&mut self, margins: Margins, room: &Room) -> Option<Hazard> {
        let (watch, is_person) = (&mut self.buffer_watch, margins.stopping.is_person());
        let is_in_buffer = !is_person && watch.is_entered(&self.travel, margins.buffer, room);
        let mut clearance = room.clearance(self.travel.neck());
        if self.guide.task() == Task::Stand {
            // They may turn about their neck or their eyes, and then only the other moves.
            clearance = clearance.max(room.clearance(self.travel.head.position));
        }
        let monitor = Monitor {
            has_come_nearer: is_person && watch.has_come_nearer(clearance),
            ..self.monitor(margins)
        };
        (monitor.hazard(room, &self.sharing.others)).or(is_in_buffer.then_some(Hazard::Wall))
    }

    /// Applies the safety rule and sets the next frame's gains. Gives the clearance.
    fn decide(&mut self, room: &Room, surroundings: &dyn Surroundings) -> f64 {
        let (travel, margins) = (self.travel, self.margins(room));
        let (others, way) = (self.sharing.others.clone(), self.sharing.way);
        let scene = Scene {
            room,
            margins,
            travel: &travel,
            player: self.sharing.player,
            others: &others,
            way: &way,
            hazard: self.find_hazard(margins, room),
            clearance: room.clearance(travel.head.position),
            dt: self.odometer.dt,
            may_turn: self.may_turn(),
            is_inner: self.room_is_inner,
        };
        let (was_walking, was_stopping) =
            (self.guide.is_walking(), self.guide.is_stopping_for_reset());
        self.guide.update(&scene, &mut self.events);
        if was_walking && scene.hazard.is_some() {
            (self.responses).warn(&travel, self.real_mark(), self.guide.keeps_failing());
        } else if self.guide.is_walking() && !was_walking {
            self.responses.discard();
            self.travel.resume();
            self.restart();
        }
        if std::mem::take(&mut self.reset_request) && self.guide.is_walking() && scene.may_turn {
            (self.guide).begin_reset(ResetCause::Requested, travel.yaw, &scene, &mut self.events);
        }
        let end = self.end_way(&scene, surroundings);
        // In the first frame of a walk the gains, and so the mark's place, are not yet known.
        if was_walking || !self.guide.is_walking() {
            self.watch_way(&scene, end);
        }
        let mut wanted = Gains::NEUTRAL;
        if self.guide.is_walking() && self.off_reason().is_none() {
            wanted = self.steer(&scene, surroundings);
            if self.settings.limits.along_travel && !self.travel.is_under_way() {
                wanted.translation = 1.0;
            }
        }
        if self.is_coasting() {
            // They have most of a metre still to go, which must not feel different.
            wanted = self.ramp.unfaded();
        }
        if self.guide.is_stopping_for_reset() && !was_stopping {
            self.jobs.forget_forecast();
            self.jobs.ask_afresh();
        }
        if self.guide.awaits_turn() && !self.jobs.is_planning_reset(self.odometer.time) {
            let turn = self.aim_turn(surroundings);
            self.guide.start_turn(turn, &scene);
        }
        if self.guide.has_just_changed() {
            self.buffer_watch.settle(travel.head.position);
        }
        self.follow_way();
        self.gains = (self.ramp).advance(wanted, &travel, &self.settings, scene.dt);
        scene.clearance
    }

    /// Where in the room the user would come to rest at their mark.
    fn real_mark(&self) -> Option<DVec2> {
        let shown = (self.room_placement().inverse()).transform_point(self.stop_mark()?.position);
        let gain = self.ramp.unfaded().translation;
        Some(self.travel.head.position.lerp(shown, gain.recip()))
    }

    /// Keeps the mark at the end of a person's way, and starts a reset as they come to rest there.
    fn watch_way(&mut self, scene: &Scene, end: WayEnd) {
        if !(scene.margins.stopping.brakes() && self.guide.is_walking() && scene.may_turn) {
            if !self.guide.awaits_turn() {
                self.marker = Marker::default();
            }
            return;
        }
        let approach = Approach {
            others: scene.others,
            room: scene.room,
            margins: self.likely_margins(scene.room),
            travel: scene.travel,
            placement: self.room_placement(),
            gains: self.ramp.unfaded(),
            end,
            dt: scene.dt,
        };
        if let Some(course) = self.marker.update(&approach) {
            (self.guide).begin_reset(ResetCause::Mark, course, scene, &mut self.events);
        }
    }

    /// Asks the controller for gains, and whether it wants a reset or a plan.
    fn steer(&mut self, scene: &Scene, surroundings: &dyn Surroundings) -> Gains {
        let may_plan = self.jobs.is_idle(self.odometer.time);
        let may_reset = !self.guide.is_stuck();
        let answer = self.consult(surroundings, |controller, situation| {
            let gains = controller.steer(situation);
            let reset = may_reset && controller.wants_reset(situation);
            let plan = may_plan && controller.wants_plan(situation);
            (gains, reset, plan)
        });
        let (gains, reset, plan) = answer.unwrap_or_default();
        let (gains, reset) = self.overrule(gains, reset);
        if reset {
            let course = scene.travel.yaw;
            (self.guide).begin_reset(ResetCause::Planned, course, scene, &mut self.events);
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
