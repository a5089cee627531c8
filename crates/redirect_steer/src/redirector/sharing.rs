//! A redirector among other players: what it hears of them, and what it tells them.

use std::sync::Arc;

use redirect_core::{DVec2, Pose};

use super::Redirector;
use crate::planning::likely_way;
use crate::safety::{Claim, Stopping};
use crate::sharing::{Alignment, FASTEST, RESET_TIME, Timing, Way, Whereabouts};
use crate::tracking::is_sane;
use crate::travel::Gait;
use crate::{
    Activity, ExpectedPath, Guidance, Nearby, PlayerId, Presence, RealObstacle, Room, Roster,
};

/// Seconds for which someone who has just stopped by themselves is expected to stay: a short look.
const PAUSING: f64 = 1.5;

/// The part of a redirector's state that has to do with other people.
#[derive(Debug, Default)]
pub(super) struct Sharing {
    pub player: PlayerId,
    /// Shared, so that a frame can read it while the redirector changes.
    pub others: Arc<Vec<RealObstacle>>,
    pub alignment: Alignment,
    pub is_cut_off: bool,
    /// The shape of the way on.
    pub way: Way,
    /// Seconds for which the player has stood.
    still_for: f64,
}

impl Redirector {
    /// Takes in where everyone else in the room is. `player` is this user. Call it before each
    /// [`step`](Self::step); the warning, marks, resets and plans then heed them all.
    pub fn heed(&mut self, roster: &Roster, player: PlayerId) {
        self.sharing.player = player;
        let margins = self.room.as_ref().map(|room| self.margins(room));
        let half_width = margins.map_or(0.0, |margins| margins.half_width);
        let others = Arc::make_mut(&mut self.sharing.others);
        others.clear();
        if self.sharing.alignment != Alignment::Awaited {
            let is_boxed_in = self.guide.is_boxed_in();
            let obstacles = roster.obstacles(player, self.settings.limits.buffer, half_width);
            others
                .extend(obstacles.map(|other| if is_boxed_in { other.squeezed() } else { other }));
        }
    }

    /// What to tell the others in the room after a [`step`](Self::step). `player` is this user.
    pub fn presence(&self, player: PlayerId) -> Presence {
        let activity = match self.guidance() {
            _ if !self.is_aligned() => Activity::NotAligned,
            _ if !self.tracker.is_tracking() => Activity::NotTracked,
            _ if self.guide.wait().is_some() => Activity::Waiting,
            Guidance::None | Guidance::GoOn if self.guide.is_walking() => Activity::Walking,
            _ => Activity::Prompted,
        };
        let is_known = !matches!(activity, Activity::NotAligned | Activity::NotTracked);
        Presence {
            player,
            time: self.odometer.time,
            activity,
            radius: Presence::PLAYER_RADIUS,
            whereabouts: is_known.then(|| self.whereabouts()),
        }
    }

    /// The people and things that this user is kept from.
    pub fn others(&self) -> &[RealObstacle] {
        &self.sharing.others
    }

    /// Those who are near enough to matter. Show each of them, wherever their avatar may be.
    pub fn nearby(&self) -> impl Iterator<Item = Nearby> {
        let (travel, placement) = (&self.travel, self.room_placement());
        (self.others().iter())
            .filter_map(move |other| other.nearby(travel.head.position, travel.steady, placement))
    }

    /// Whether a [`Guidance::Stop`] only asks the user to wait until someone has passed.
    pub fn is_waiting(&self) -> bool {
        self.stopped_for().is_some() && (self.guide.wait().is_some() || self.guide.is_returning())
    }

    /// Whom a [`Guidance::Stop`] is about, if it is not about a wall.
    pub fn stopped_for(&self) -> Option<PlayerId> {
        self.guide.stopped_for()
    }

    /// Says whether the others have not heard this user for [`Presence::CUT_OFF`] seconds. They
    /// can then no longer keep clear, so the user is told to stop.
    pub fn set_cut_off(&mut self, is_cut_off: bool) {
        self.sharing.is_cut_off = is_cut_off;
    }

    /// Says that this user's tracking space is not the frame that the players share. Until
    /// [`align`](Self::align) they are not steered, know of nobody, and tell the others so. The
    /// room that is set still gives warnings.
    pub fn require_alignment(&mut self) {
        self.sharing.alignment = Alignment::Awaited;
        self.rest_gains();
    }

    /// Says that the tracking space needs no aligning any more, as for a user who has left the
    /// shared room for one of their own.
    pub fn waive_alignment(&mut self) {
        self.sharing.alignment = Alignment::Assumed;
    }

    /// Sets the shared room, and the pose of the tracking space in it that an
    /// [`Aligner`](crate::Aligner) found. The view stays where it is. NaN is ignored.
    pub fn align(&mut self, room: Arc<Room>, tracking_in_room: Pose) {
        if !is_sane(tracking_in_room) {
            return;
        }
        let old = std::mem::replace(&mut self.tracking_in_room, tracking_in_room);
        let old_in_new = tracking_in_room.transform(old.inverse());
        self.reframe(old_in_new);
        (self.room, self.room_in_doubt, self.room_is_inner) = (Some(room), false, false);
        self.sharing.alignment = Alignment::Measured;
        self.recheck_table();
        self.restart();
    }

    /// Whether the others can trust this user's place in the room.
    pub fn is_aligned(&self) -> bool {
        self.sharing.alignment.is_trusted()
    }

    /// Notes the shape of the way on. It is kept through a turn and the wait after it, in which
    /// there is no plan.
    pub(super) fn follow_way(&mut self) {
        let stands = self.travel.gait() == Gait::Standing;
        self.sharing.still_for = if stands {
            self.sharing.still_for + self.odometer.dt
        } else {
            0.0
        };
        let has_plan = self.plan().is_some() || !self.controller.plans() || !stands;
        let (course, curvature) = if self.others().is_empty() {
            return;
        } else if self.guide.is_stopping_for_reset() {
            (self.guide.course(), 0.0)
        } else if self.guide.is_walking() && has_plan {
            (self.travel.yaw, self.gains.curvature)
        } else {
            return;
        };
        let course = course + self.room_placement().yaw;
        self.sharing.way = likely_way(self.plan(), self.odometer.walked, course, curvature);
    }

    fn whereabouts(&self) -> Whereabouts {
        let head = self.travel.head;
        let claim = match &self.room {
            Some(room) => self.monitor(self.margins(room)).claim(),
            None => Claim::steady(head.position, self.travel.velocity, Stopping::STRANGER),
        };
        let (path, stake) = self.expected_path(claim.likely_rest());
        Whereabouts {
            age: 0.0,
            head,
            velocity: self.travel.velocity.clamp_length_max(FASTEST / 2.0),
            claim,
            path,
            stake,
        }
    }

    /// With the metres that the walls leave of it. `rest` is where a warning would end their walk.
    fn expected_path(&self, rest: DVec2) -> (ExpectedPath, f64) {
        let (head, sharing, pace) = (self.travel.head, &self.sharing, self.travel.pace());
        let stands = self.travel.gait() == Gait::Standing;
        let staying = |seconds: f64| {
            let at = |ahead: f64| head.position.lerp(rest, ahead.min(1.0));
            (ExpectedPath::new(seconds + sharing.still_for, at), 0.0)
        };
        let course = self.guide.course();
        let (yaw, timing) = match (self.guide.wait(), self.guide.turn(), self.guidance()) {
            (Some(wait), ..) => (course, Timing::after_turn(0.0, wait.expected, pace)),
            (_, Some(turn), Guidance::Turn { remaining, .. }) => {
                let to_inject = turn.left_to_inject();
                (course - to_inject, Timing::after_turn(remaining, 0.0, pace))
            }
            (.., Guidance::GoOn) if stands => (self.travel.yaw, Timing::after_turn(0.0, 0.0, pace)),
            (.., Guidance::None | Guidance::GoOn) if self.guide.is_walking() => {
                if stands {
                    return staying(PAUSING);
                }
                (
                    self.travel.yaw,
                    Timing::walking(self.travel.velocity.length(), pace),
                )
            }
            _ => return staying(RESET_TIME),
        };
        let Some(room) = &self.room else {
            return staying(PAUSING);
        };
        let way = sharing.way.placed(Pose::new(head.position, yaw));
        let stake = way.run(|point| room.clearance(point) - self.settings.limits.buffer);
        // They are expected to stop at a mark that is within a second.
        let mark = self
            .stop_mark()
            .filter(|mark| mark.distance < self.travel.pace());
        let run = mark.map_or(stake, |mark| {
            (mark.distance / self.gains.translation).clamp(0.0, stake)
        });
        (way.timed(timing, run), stake)
    }
}
