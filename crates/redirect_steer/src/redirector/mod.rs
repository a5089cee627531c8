//! One user's redirection: its state and controls here, the frame and the planning beside.

mod game;
mod game_step;
mod jobs;
mod sharing;
mod step;

use std::sync::Arc;

use redirect_core::Pose;

use crate::comfort::Ramp;
use crate::mark::Marker;
use crate::reset::Guide;
use crate::safety::{BufferWatch, Margins, Responses};
use crate::tracking::{Tracker, is_sane};
use crate::travel::Travel;
use crate::{
    Controller, Event, Events, Gains, Guidance, Motion, OffReason, ResetKind, Room, Status,
    SteerSettings, StopMark,
};
use game::Game;
use jobs::Jobs;
use sharing::Sharing;

/// Metres of floor beyond the buffer, at the room's centre, that steering needs.
const LEAST_FLOOR: f64 = 0.1;
/// Seconds without tracking after which the user is asked to stop. Shorter gaps are dropped frames.
const UNSEEN: f64 = 0.2;
/// Metres and radians by which the game may move the user without voiding plan and forecast.
const NUDGE: (f64, f64) = (0.3, 0.15);

/// Redirects one user: real head poses in, the placement of the tracking root out.
///
/// It owns everything that must hold whatever the [`Controller`] does: the limits, the ramps,
/// the safety rule, the guidance through a reset, and the handling of tracking faults.
#[derive(Debug)]
pub struct Redirector {
    settings: SteerSettings,
    /// Whether the latest settings were refused, so that `settings` are the ones before.
    settings_refused: bool,
    controller: Box<dyn Controller>,
    room: Option<Arc<Room>>,
    /// The tracking space in the room's frame. Only a recentre moves it.
    tracking_in_room: Pose,
    room_in_doubt: bool,
    room_is_inner: bool,
    /// The tracking space in the virtual world.
    placement: Pose,
    paused: bool,
    unfocused: bool,
    tracker: Tracker,
    /// In the room's frame.
    travel: Travel,
    ramp: Ramp,
    gains: Gains,
    guide: Guide,
    marker: Marker,
    responses: Responses,
    buffer_watch: BufferWatch,
    reset_request: bool,
    sharing: Sharing,
    jobs: Jobs,
    game: Game,
    odometer: Odometer,
    /// What has happened since the last frame was handed out.
    events: Events,
}

#[derive(Clone, Copy, Debug, Default)]
struct Odometer {
    dt: f64,
    time: f64,
    /// Virtual metres.
    walked: f64,
}

impl Redirector {
    /// A redirector that is off until it has a room.
    pub fn new(settings: SteerSettings, controller: Box<dyn Controller>) -> Self {
        let mut redirector = Self {
            settings: SteerSettings::default(),
            settings_refused: false,
            controller,
            room: None,
            tracking_in_room: Pose::default(),
            room_in_doubt: false,
            placement: Pose::default(),
            paused: false,
            unfocused: false,
            room_is_inner: false,
            marker: Marker::default(),
            responses: Responses::default(),
            buffer_watch: BufferWatch::default(),
            reset_request: false,
            tracker: Tracker::default(),
            travel: Travel::default(),
            ramp: Ramp::default(),
            gains: Gains::NEUTRAL,
            guide: Guide::default(),
            sharing: Sharing::default(),
            jobs: Jobs::default(),
            game: Game::default(),
            odometer: Odometer::default(),
            events: Events::default(),
        };
        redirector.set_settings(settings);
        redirector
    }

    /// The settings in force.
    pub fn settings(&self) -> &SteerSettings {
        &self.settings
    }

    /// Changes the settings. If they fail [`SteerSettings::validate`], steering is off until valid
    /// ones come, and warnings go on under the old ones.
    pub fn set_settings(&mut self, settings: SteerSettings) {
        self.settings_refused = settings.validate().is_err();
        if !self.settings_refused && settings != self.settings {
            self.settings = settings;
            self.gains = self.gains.clamped(&self.settings.limits);
            self.recheck_table();
            self.restart();
        }
    }

    /// The controller.
    pub fn controller(&self) -> &dyn Controller {
        self.controller.as_ref()
    }

    /// Changes the controller, mid-walk if need be.
    pub fn set_controller(&mut self, controller: Box<dyn Controller>) {
        self.replace_controller(controller);
    }

    /// Changes the controller, and hands the old one back.
    pub fn replace_controller(&mut self, controller: Box<dyn Controller>) -> Box<dyn Controller> {
        let old = std::mem::replace(&mut self.controller, controller);
        self.restart();
        old
    }

    /// The kind of reset in use.
    pub fn reset_kind(&self) -> ResetKind {
        (self.settings.reset).unwrap_or_else(|| self.controller.usual_reset())
    }

    /// The play area.
    pub fn room(&self) -> Option<&Arc<Room>> {
        self.room.as_ref()
    }

    /// Changes the play area, given in the tracking space as it is now. This ends any doubt
    /// about the room. Passing the `Arc` that is already set does nothing.
    pub fn set_room(&mut self, room: Option<Arc<Room>>) {
        if room.as_ref().map(Arc::as_ptr) == self.room.as_ref().map(Arc::as_ptr) {
            return;
        }
        self.sharing.alignment.change_room();
        self.room_in_doubt = false;
        if room == self.room && self.tracking_in_room == Pose::default() {
            self.room = room;
            return;
        }
        self.room = room;
        let room_to_tracking = std::mem::take(&mut self.tracking_in_room).inverse();
        self.reframe(room_to_tracking);
        if self.room.is_none() {
            self.guide.abandon(&mut self.events);
        }
        self.recheck_table();
        self.restart();
    }

    /// Whether the room may no longer lie where it did, after a jump or an unexplained recentre.
    pub fn is_room_in_doubt(&self) -> bool {
        self.room_in_doubt
    }

    /// Says that the room lies where it is shown, so that steering can go on.
    pub fn confirm_room(&mut self) {
        self.sharing.alignment.confirm();
        self.room_in_doubt = false;
    }

    /// Says that the room may no longer lie where it did. Gains stop until it is confirmed or
    /// replaced; resets and warnings go on.
    pub fn doubt_room(&mut self) {
        self.sharing.alignment.doubt();
        if self.room.is_some() && !std::mem::replace(&mut self.room_in_doubt, true) {
            self.events.push(Event::RoomInDoubt);
            self.rest_gains();
        }
    }

    /// Says whether the room is only an inner part of the real floor, as a headset's stage rectangle
    /// is. Someone who stays outside such a room is led in once, and then left alone until they
    /// come in or stray further.
    pub fn set_room_is_inner(&mut self, is_inner: bool) {
        self.room_is_inner = is_inner;
    }

    /// Whether the guidance is that one lead into an inner room, which is no emergency.
    pub fn is_leading_in(&self) -> bool {
        self.room_is_inner && self.guide.is_led_in()
    }

    /// Starts a reset in the next frame, wherever the user is, as for practice. It says whether it
    /// will: not while steering is off, nor during another prompt.
    pub fn request_reset(&mut self) -> bool {
        self.reset_request = self.status() == Status::Steering && self.guide.is_walking();
        self.reset_request
    }

    /// Whether the game has paused redirection.
    pub fn is_paused(&self) -> bool {
        self.paused
    }

    /// Stops or resumes all injected motion, that of resets included. Warnings go on.
    pub fn set_paused(&mut self, paused: bool) {
        if std::mem::replace(&mut self.paused, paused) != paused {
            self.rest_gains();
            self.restart();
        }
    }

    /// The tracking space in the virtual world: the pose of the tracking root.
    pub fn placement(&self) -> Pose {
        self.placement
    }

    /// Moves the tracking root, for a teleport, a snap turn or a ride. NaN is ignored.
    pub fn set_placement(&mut self, placement: Pose) {
        if !placement.is_finite() {
            return;
        }
        let head = self.tracker.last_head().unwrap_or_default();
        let moved = Motion::between(self.placement.transform(head), placement.transform(head));
        self.placement = placement;
        if moved.step.length() > NUDGE.0 || moved.turn.abs() > NUDGE.1 {
            self.jobs.forget_forecast();
            self.restart();
        }
    }

    /// The room's frame in the virtual world. It is the [`placement`](Self::placement) until a
    /// recentre parts the two.
    pub fn room_placement(&self) -> Pose {
        self.placement.transform(self.tracking_in_room.inverse())
    }

    /// The last tracked head in the room's frame.
    pub fn real_head(&self) -> Option<Pose> {
        self.tracker.last_head().map(|_| self.travel.head)
    }

    /// The last tracked head in the virtual world.
    pub fn virtual_head(&self) -> Option<Pose> {
        let head = self.tracker.last_head();
        head.map(|head| self.placement.transform(head))
    }

    /// The virtual yaw of the filtered direction of travel.
    pub fn virtual_travel(&self) -> f64 {
        self.room_placement()
            .transform(Pose::new(self.travel.head.position, self.travel.yaw))
            .yaw
    }

    /// Says that the tracking space has been recentred. The view and the room stay where they are.
    ///
    /// With the new origin's pose in the old space, call it just before the first frame in the new
    /// space. With `None`, the change is read off the head's next jump within a second, and the
    /// room is in doubt.
    pub fn recentre(&mut self, origin: Option<Pose>) {
        if let Some(origin) = origin.filter(|&origin| is_sane(origin)) {
            self.tracker.recentre(origin);
            self.move_origin(origin);
        } else {
            self.tracker.expect_recentre();
            self.sharing.alignment.recentre();
            self.doubt_room();
        }
    }

    /// The gains that will apply to the next frame's motion, outside the turn of a reset.
    pub fn gains(&self) -> Gains {
        self.gains
    }

    /// What to show the user. Someone who has not been tracked for a moment is asked to stop,
    /// as no other warning can reach them.
    pub fn guidance(&self) -> Guidance {
        match &self.room {
            Some(room) if self.tracker.lost_for() > UNSEEN || self.sharing.is_cut_off => {
                Guidance::stop(room, self.travel.head)
            }
            _ => self.guide.guidance(),
        }
    }

    /// Where the user's way will end, while that is near enough to show. Draw it on the floor.
    pub fn stop_mark(&self) -> Option<StopMark> {
        let is_shown =
            self.settings.stop_marks && self.tracker.is_tracking() && self.room.is_some();
        self.marker.mark().filter(|_| is_shown)
    }

    /// Whether a reset has started and not yet ended.
    pub fn is_resetting(&self) -> bool {
        self.guide.is_resetting()
    }

    /// What the redirector is doing, or why it is off.
    pub fn status(&self) -> Status {
        match self.off_reason() {
            Some(reason) => Status::Off(reason),
            None if self.guide.is_resetting() => Status::Resetting,
            None if self.guide.is_walking() || self.guide.wait().is_some() => Status::Steering,
            None => Status::Returning,
        }
    }

    fn off_reason(&self) -> Option<OffReason> {
        let Some(room) = &self.room else {
            return Some(OffReason::NoRoom);
        };
        let reasons = [
            (!self.tracker.is_tracking(), OffReason::NotTracked),
            (self.settings_refused, OffReason::InvalidSettings),
            (!self.settings.fits(room), OffReason::RoomTooSmall),
            (self.sharing.alignment.is_missing(), OffReason::NotAligned),
            (self.sharing.is_cut_off, OffReason::CutOff),
            (self.paused, OffReason::Paused),
            (self.unfocused, OffReason::Unfocused),
            (self.guide.is_outside(), OffReason::OutsideRoom),
            (self.room_in_doubt, OffReason::RoomInDoubt),
        ];
        (reasons.into_iter()).find_map(|(holds, reason)| holds.then_some(reason))
    }

    /// How far from the walls this user is kept now.
    fn margins(&self, room: &Room) -> Margins {
        let stopping = self.responses.cautious(&self.settings, &self.travel);
        Margins::new(&self.settings, stopping, &self.travel, room)
    }

    /// The same without the caution about a stranger, which passes. Marks and resets aim by it.
    fn likely_margins(&self, room: &Room) -> Margins {
        let stopping = self.responses.likely(&self.settings, &self.travel);
        Margins::new(&self.settings, stopping, &self.travel, room)
    }

    /// Carries what is known of the user into another room. `frame` is the old room's in the new.
    fn reframe(&mut self, frame: Pose) {
        self.travel.reframe(frame);
        self.guide.change_room(frame);
        self.responses.discard();
        self.buffer_watch = BufferWatch::default();
    }

    fn move_origin(&mut self, origin: Pose) {
        self.placement = self.placement.transform(origin);
        self.tracking_in_room = self.tracking_in_room.transform(origin);
    }

    fn rest_gains(&mut self) {
        self.ramp = Ramp::default();
        self.gains = Gains::NEUTRAL;
    }

    fn restart(&mut self) {
        self.jobs.void_plan();
        self.game.restart();
        self.marker = Marker::default();
        self.controller.restart();
    }
}

impl SteerSettings {
    /// Whether a room has floor to walk on beyond the buffer.
    pub fn fits(&self, room: &Room) -> bool {
        room.max_clearance() >= self.limits.buffer + LEAST_FLOOR
    }
}
