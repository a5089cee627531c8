//! A redirector among other players: what it hears of them, and what it tells them.

use std::sync::Arc;

use redirect_core::{DVec2, Pose, wrap_angle, yaw_of};

use super::Redirector;
use crate::planning::likely_way;
use crate::reset::Scene;
use crate::safety::Stopping;
use crate::sharing::{
    Alignment, Departure, Sector, Timing, Verdict, Wait, Warning, Way, Whereabouts, is_blocked,
    stopping_sector, usual_pace,
};
use crate::tracking::is_sane;
use crate::{
    Activity, ExpectedPath, Guidance, Nearby, PlayerId, Presence, RealObstacle, ResetCause, Room,
    Roster,
};

/// Metres a second below which a player stands, and above which one who was to wait has gone.
const STILL: f64 = 0.15;
const GONE: f64 = 0.35;
/// Seconds after which someone who still walks is taken to have chosen not to wait.
const OBEYED: f64 = 1.2;
/// Metres in which a player who was boxed in gets out.
const WAY_OUT: f64 = 1.5;
/// Seconds for which someone who has just stopped by themselves is expected to stay, and someone
/// who is being stopped.
const PAUSING: f64 = 1.5;
const STOPPING: f64 = 4.0;
/// Virtual metres within which a player is expected to stop at their mark.
const AT_MARK: f64 = 0.9;
/// Metres a second beyond which a velocity is a fault of the tracking.
const FASTEST: f64 = 10.0;

/// The part of a redirector's state that has to do with other people.
#[derive(Debug, Default)]
pub(super) struct Sharing {
    player: PlayerId,
    /// Shared, so that a frame can read it while the redirector changes.
    pub others: Arc<Vec<RealObstacle>>,
    pub alignment: Alignment,
    pub is_cut_off: bool,
    warning: Warning,
    wait: Option<Wait>,
    /// Whether the player has come to rest for a prompt, and whether they were turned twice for it.
    is_due_to_start: bool,
    has_retried: bool,
    /// Metres for which a player who was boxed in is still led close past the others.
    squeezes_for: f64,
    /// The shape of the way on, its virtual yaw, and the radians from the head's yaw to that.
    way: Way,
    course: f64,
    glance: f64,
    /// Seconds for which the player has been told to stop, and for which they have stood.
    prompted_for: f64,
    still_for: f64,
}

impl Redirector {
    /// Takes in where everyone else in the room is. `player` is this user. Call it before each
    /// [`step`](Self::step); the warning, marks, resets and plans then heed them all.
    pub fn heed(&mut self, roster: &Roster, player: PlayerId) {
        self.sharing.player = player;
        let others = Arc::make_mut(&mut self.sharing.others);
        others.clear();
        if self.sharing.alignment != Alignment::Awaited {
            let is_boxed_in = self.sharing.squeezes_for > 0.0;
            let obstacles = roster.obstacles(player, self.settings.limits.buffer);
            others
                .extend(obstacles.map(|other| if is_boxed_in { other.squeezed() } else { other }));
        }
    }

    /// What to tell the others in the room after a [`step`](Self::step). `player` is this user.
    pub fn presence(&self, player: PlayerId) -> Presence {
        let activity = match self.guidance() {
            _ if !self.is_aligned() => Activity::NotAligned,
            _ if !self.tracker.is_tracking() => Activity::NotTracked,
            _ if self.sharing.wait.is_some() => Activity::Waiting,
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
        self.sharing.wait.is_some() || self.is_kept_from_refuge()
    }

    /// Whom a [`Guidance::Stop`] is about, if it is not about a wall.
    pub fn stopped_for(&self) -> Option<PlayerId> {
        self.in_the_way().map(|other| other.player)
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
        self.travel.reframe(old_in_new);
        self.guide.change_room(old_in_new);
        (self.room, self.room_in_doubt, self.room_is_inner) = (Some(room), false, false);
        self.sharing.alignment = Alignment::Measured;
        self.recheck_table();
        self.restart();
    }

    /// Whether the others can trust this user's place in the room.
    pub fn is_aligned(&self) -> bool {
        self.sharing.alignment.is_trusted()
    }

    /// Metres a second.
    pub(super) fn usual_pace(&self) -> f64 {
        usual_pace(&self.travel)
    }

    /// Whether the user must be stopped for someone.
    pub(super) fn watch_others(&mut self) -> bool {
        if self.others().is_empty() {
            (self.sharing.warning, self.sharing.wait) = Default::default();
            self.sharing.prompted_for = 0.0;
            return false;
        }
        let (dt, speed) = (self.odometer.dt, self.travel.neck.speed());
        let is_prompted = matches!(self.guidance(), Guidance::Stop { .. });
        let (claim, stopping) = (self.claim(0.0), self.settings.stopping());
        let sharing = &mut self.sharing;
        sharing.prompted_for = if is_prompted {
            sharing.prompted_for + dt
        } else {
            0.0
        };
        sharing.still_for = if speed < STILL {
            sharing.still_for + dt
        } else {
            0.0
        };
        if !is_prompted {
            sharing.warning.forget_cause();
        }
        (sharing.warning).check(&claim, &self.travel, stopping, &sharing.others, dt)
    }

    /// Follows the user's intended way, and keeps them from setting off along it toward someone.
    pub(super) fn watch_departure(&mut self, scene: &Scene) {
        if scene.others.is_empty() {
            return;
        }
        let has_gone = scene.travel.speed() > GONE;
        let (sharing, is_walking) = (&mut self.sharing, self.guide.is_walking());
        sharing.is_due_to_start |= self.guide.is_turning() || !(is_walking || has_gone);
        if !scene.may_turn || !is_walking || (has_gone && sharing.prompted_for > OBEYED) {
            sharing.wait = None;
        } else if std::mem::take(&mut sharing.is_due_to_start) {
            sharing.wait = Some(Wait::default());
        }
        sharing.has_retried &= !(has_gone && is_walking && sharing.wait.is_none());
        sharing.squeezes_for -= scene.travel.speed() * scene.dt * f64::from(is_walking);
        let Some(mut wait) = self.sharing.wait else {
            return self.note_way();
        };
        let departure = Departure {
            player: self.sharing.player,
            room: scene.margins.room,
            buffer: scene.margins.buffer,
            others: scene.others,
            start: self.ready_pose(),
            way: &self.sharing.way,
            pace: self.usual_pace(),
            has_retried: self.sharing.has_retried,
        };
        let (verdict, course) = (wait.judge(&departure, scene.dt), departure.start.yaw);
        self.sharing.wait = (verdict == Verdict::Wait).then_some(wait);
        if wait.is_overdue() || (verdict == Verdict::TurnAgain && self.sharing.has_retried) {
            self.sharing.squeezes_for = WAY_OUT;
        }
        match verdict {
            Verdict::Go => self.guide.release(scene),
            Verdict::Wait => {}
            Verdict::TurnAgain => {
                self.sharing.has_retried = true;
                (self.guide).stop_on(course, ResetCause::Planned, scene, &mut self.events);
            }
        }
    }

    /// The prompt about another person, where it takes the place of the guide's.
    pub(super) fn guidance_among_others(&self) -> Option<Guidance> {
        let (head, other) = (self.travel.head, self.in_the_way()?);
        let to = other.position - head.position;
        Some(Guidance::Stop {
            bearing: wrap_angle(yaw_of(to) - head.yaw),
            clearance: (to.length() - other.radius).max(0.0),
        })
    }

    fn in_the_way(&self) -> Option<&RealObstacle> {
        let (others, warning) = (self.others().iter(), &self.sharing.warning);
        let is_warned = match self.guide.guidance() {
            Guidance::Stop { .. } => true,
            Guidance::Turn { .. } => false,
            _ => warning.is_on(),
        };
        if let Some(cause) = warning.cause().filter(|_| is_warned) {
            return others.into_iter().find(|other| other.player == cause);
        }
        let distance = |other: &RealObstacle| other.position.distance(self.travel.head.position);
        (others.filter(|_| self.is_waiting())).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    fn is_kept_from_refuge(&self) -> bool {
        let head = self.travel.head;
        matches!(self.guide.guidance(), Guidance::WalkBack { bearing, distance }
            if is_blocked(self.others(), head.position, head.yaw + bearing, distance))
    }

    /// The way is kept through a turn and the wait after it, in which there is no plan.
    fn note_way(&mut self) {
        let course = match self.guide.course() {
            Some(course) => course,
            // Someone whose turn was cut short, as by a dropout, does not face their way.
            None if self.sharing.is_due_to_start && self.travel.speed() <= GONE => return,
            None if self.guide.is_walking() && self.plan_is_current() => self.travel.yaw,
            None => return,
        };
        let curvature = if self.guide.is_walking() {
            self.gains.curvature
        } else {
            0.0
        };
        self.sharing.glance = course - self.travel.head.yaw;
        self.sharing.course = course + self.room_placement().yaw;
        self.sharing.way = likely_way(
            self.plan(),
            self.odometer.walked,
            self.sharing.course,
            curvature,
        );
    }

    fn plan_is_current(&self) -> bool {
        self.plan().is_some() || !self.controller.plans() || self.travel.speed() > STILL
    }

    /// The user's place, with the real yaw of the way that they were on before a reset.
    fn ready_pose(&self) -> Pose {
        let yaw = self.sharing.course - self.room_placement().yaw;
        Pose::new(self.travel.head.position, yaw)
    }

    /// The floor that the user may cover, having been told to stop for so many seconds.
    fn claim(&self, prompted_for: f64) -> Sector {
        let stopping = self.settings.stopping();
        let delay = match stopping {
            Stopping::Braking(braking) => self.guide.response_delay(&braking) + self.odometer.dt,
            Stopping::ReactionTime(seconds) => seconds,
        };
        stopping_sector(&self.travel, stopping, delay, prompted_for)
    }

    fn whereabouts(&self) -> Whereabouts {
        let stopping = self.claim(self.sharing.prompted_for);
        let (path, stake) = self.expected_path(stopping.tip());
        Whereabouts {
            age: 0.0,
            head: self.travel.head,
            velocity: self.travel.neck.velocity.clamp_length_max(FASTEST),
            stopping,
            path,
            stake,
        }
    }

    /// With the metres that the walls leave of it. `rest` is where a warning would end their walk.
    fn expected_path(&self, rest: DVec2) -> (ExpectedPath, f64) {
        let (head, sharing) = (self.travel.head, &self.sharing);
        let (speed, pace) = (self.travel.neck.speed(), self.usual_pace());
        let staying = |seconds: f64| {
            let at = |ahead: f64| head.position.lerp(rest, ahead.min(1.0));
            (ExpectedPath::new(seconds + sharing.still_for, at), 0.0)
        };
        let (yaw, timing) = match (sharing.wait, self.guidance()) {
            (Some(wait), _) => (
                self.ready_pose().yaw,
                Timing::after_turn(0.0, wait.expected, pace),
            ),
            (_, Guidance::Turn { remaining, .. }) => (
                head.yaw + remaining + sharing.glance,
                Timing::after_turn(remaining, 0.0, pace),
            ),
            (_, Guidance::GoOn) if speed < STILL => {
                (self.travel.yaw, Timing::after_turn(0.0, 0.0, pace))
            }
            (_, Guidance::None | Guidance::GoOn) if self.guide.is_walking() => {
                if speed < STILL {
                    return staying(PAUSING);
                }
                (self.travel.yaw, Timing::walking(speed, pace))
            }
            _ => return staying(STOPPING),
        };
        let Some(room) = &self.room else {
            return staying(PAUSING);
        };
        let way = sharing.way.placed(Pose::new(head.position, yaw));
        let stake = way.run(|point| room.clearance(point) - self.settings.limits.buffer);
        let mark = self.stop_mark().filter(|mark| mark.distance < AT_MARK);
        let run = mark.map_or(stake, |mark| {
            (mark.distance / self.gains.translation).clamp(0.0, stake)
        });
        (way.timed(timing, run), stake)
    }
}
