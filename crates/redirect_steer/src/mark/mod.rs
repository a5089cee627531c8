//! Stop marks: where the user's way will end, shown in time for them to stop there by themselves.

mod undershoot;

use redirect_core::{DVec2, Pose, direction_of, wrap_angle};

use crate::RealObstacle;
use crate::sharing::run_to_mark;
use crate::travel::Travel;
use crate::{Gains, Room};
pub(crate) use undershoot::Undershoot;

/// A mark appears so many real metres plus seconds of walking ahead, and goes so much further off.
const SHOWN_METRES: f64 = 0.7;
const SHOWN_SECONDS: f64 = 1.8;
const HIDDEN_BEYOND: f64 = 0.5;
/// Within so many real metres it holds still, once it is right to within a share of the metres along
/// and across the way by which it must then be wrong to move. One that lies beside the way is ignored.
const NEAR: f64 = 1.3;
const SETTLED_MARK: f64 = 0.3;
const WRONG_ALONG: f64 = 0.12;
const WRONG_ACROSS: f64 = 0.12;
/// Within so many real metres plus seconds, and a cone of so many metres plus a slope, the user is
/// stopping for it. It then moves on only for a way that is so many metres longer.
const COMMIT_METRES: f64 = 0.15;
const COMMIT_SECONDS: f64 = 0.4;
const COMMIT_ACROSS: f64 = 0.12;
const COMMIT_CONE: f64 = 0.4;
const COMMIT_GIVES: f64 = 1.0;
/// Seconds: the time constant with which it glides after the end of the way.
const GLIDE: f64 = 0.08;
/// A way that only grazes the buffer may cut so many metres into it, and ends so many before that.
const GRAZE: f64 = 0.06;
const GRAZE_RUN: f64 = 0.3;
/// Real metres of slowing down in which the translation gain has faded.
const FADED: f64 = 0.03;
/// Someone slower than so many metres a second, who gains no more than so many a second squared,
/// has arrived within so many real metres of it.
const ARRIVING: f64 = 0.3;
const GATHERING: f64 = 0.1;
const ON_MARK: f64 = 0.1;
/// So has someone who was within so many real metres in the last seconds, and stands for so many
/// seconds, or halts: below so many metres a second, slowing by so many a second squared, and
/// turning by less than so many radians a second.
const BY_MARK: f64 = 0.35;
const NEAR_MEMORY: f64 = 0.4;
const WAITING: f64 = 0.3;
const HALTED: f64 = 0.2;
const HALT_SLOWING: f64 = 0.5;
const HALT_TURNING: f64 = 1.2;
/// Metres and radians a second below which they stand still.
const STANDING: f64 = 0.08;
const NOT_TURNING: f64 = 0.6;
/// A walk is over after so many seconds of standing, or on turning away by so many radians.
const WALK_OVER: f64 = 1.0;
const TURNED_AWAY: f64 = 1.0;

/// A place on the virtual floor at which the user should come to rest, if it lies in their way.
/// A reset follows there.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StopMark {
    /// (x, z) in the virtual world, in metres.
    pub position: DVec2,
    /// The virtual yaw along which the user is expected to arrive, in radians.
    pub yaw: f64,
    /// Virtual metres still to walk along that yaw; negative once they are past it.
    pub distance: f64,
}

/// What ends a way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum WayEnd {
    Wall,
    /// A reset that is planned so many real metres on, unless a wall comes first.
    Early(f64),
    /// A real prop, at which the user stops anyway and is not to be reset.
    Prop,
}

/// One frame as the mark sees it.
pub(crate) struct Approach<'a> {
    pub room: &'a Room,
    /// Metres from a wall at which a way ends.
    pub buffer: f64,
    pub travel: &'a Travel,
    pub others: &'a [RealObstacle],
    /// The room's frame in the virtual world.
    pub placement: Pose,
    /// The gains that a steady walk would have.
    pub gains: Gains,
    /// Whether the user has just been told to go on.
    pub is_setting_off: bool,
    pub end: WayEnd,
    pub dt: f64,
}

/// Keeps the mark at the end of the way, and notices when the user has stopped at it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Marker {
    mark: Option<StopMark>,
    is_held: bool,
    /// The most metres a second since the mark appeared.
    pace: f64,
    /// The yaw in the room along which the user last walked.
    course: Option<f64>,
    /// Seconds for which they have stood, and for which they still count as by the mark.
    standing_for: f64,
    near_for: f64,
}

impl Marker {
    pub fn mark(&self) -> Option<StopMark> {
        self.mark
    }

    /// Takes a frame. Gives the yaw in the room along which the user came, if they have arrived.
    pub fn update(&mut self, approach: &Approach) -> Option<f64> {
        let travel = approach.travel;
        self.follow_course(travel, approach.dt);
        let is_idle = self.standing_for > WALK_OVER
            && travel.turn_rate.abs() < NOT_TURNING
            && !approach.is_setting_off;
        let Some(left) = (!is_idle).then(|| self.place(approach)).flatten() else {
            (self.mark, self.is_held) = (None, false);
            return None;
        };
        self.near_for = if left < BY_MARK {
            NEAR_MEMORY
        } else {
            self.near_for - approach.dt
        };
        self.course.filter(|_| self.has_arrived(travel, left))
    }

    fn follow_course(&mut self, travel: &Travel, dt: f64) {
        if travel.neck.speed() > STANDING {
            (self.course, self.standing_for) = (Some(travel.neck.course()), 0.0);
            return;
        }
        self.standing_for += dt;
        let is_turning = travel.turn_rate.abs() > NOT_TURNING;
        self.course.take_if(|course| {
            let has_turned_away = wrap_angle(travel.head.yaw - *course).abs() > TURNED_AWAY;
            self.standing_for > WALK_OVER || (is_turning && has_turned_away)
        });
    }

    /// Puts the mark at the end of the way, if that is in sight. Gives the real metres left to go.
    fn place(&mut self, approach: &Approach) -> Option<f64> {
        let (travel, gain) = (approach.travel, approach.gains.translation);
        let course = self.course.unwrap_or(travel.yaw);
        let pace = travel.speed().max(f64::from(approach.is_setting_off));
        // A mark that has been seen does not go because the user slows down.
        self.pace = self.mark.map_or(pace, |_| self.pace.max(pace));
        let shown =
            SHOWN_METRES + SHOWN_SECONDS * self.pace + self.mark.map_or(0.0, |_| HIDDEN_BEYOND);
        let user = approach
            .placement
            .transform(Pose::new(travel.head.position, course));
        // Real metres along and across the way.
        let split = |shown: DVec2| {
            (
                shown.dot(user.forward()) / gain,
                shown.perp_dot(user.forward()).abs() / gain,
            )
        };
        // Moving it on from someone who is stopping for it would cost them a second stop.
        let is_committed = self.course.and(self.mark).is_some_and(|mark| {
            let (ahead, aside) = split(mark.position - user.position);
            (-BY_MARK..COMMIT_METRES + COMMIT_SECONDS * travel.neck.speed()).contains(&ahead)
                && aside < COMMIT_ACROSS + ahead.max(0.0) * COMMIT_CONE
        });
        let run = approach
            .way(course, shown)
            .or(is_committed.then_some(shown))?;
        let distance = run + (gain - 1.0) * (run - FADED).max(0.0);
        let end = user.position + user.forward() * distance;
        let mark = self.mark.get_or_insert(StopMark {
            position: end,
            yaw: user.yaw,
            distance,
        });
        let (along, across) = split(end - mark.position);
        let wrong = f64::max(along.abs() / WRONG_ALONG, across / WRONG_ACROSS);
        self.is_held = (is_committed && (-WRONG_ALONG..COMMIT_GIVES).contains(&along))
            || (run < NEAR && wrong < if self.is_held { 1.0 } else { SETTLED_MARK });
        if !self.is_held {
            let share = approach.dt / (approach.dt + GLIDE);
            mark.position = mark.position.lerp(end, share);
            mark.yaw = wrap_angle(mark.yaw + wrap_angle(user.yaw - mark.yaw) * share);
        }
        mark.distance = (mark.position - user.position).dot(direction_of(mark.yaw));
        Some(run.min(split(mark.position - user.position).0))
    }

    fn has_arrived(&self, travel: &Travel, left: f64) -> bool {
        let (speed, acceleration) = (travel.neck.speed(), travel.neck.acceleration());
        let turning = travel.turn_rate.abs();
        let is_slowing = speed < ARRIVING && acceleration < GATHERING;
        let has_halted = speed < HALTED && acceleration < -HALT_SLOWING && turning < HALT_TURNING;
        let is_waiting = self.standing_for > WAITING && turning < NOT_TURNING;
        (is_slowing && left < ON_MARK) || ((is_waiting || has_halted) && self.near_for > 0.0)
    }
}

impl Approach<'_> {
    /// The real metres to the end of a way that goes straight on in the virtual world, if it ends
    /// within `most`.
    fn way(&self, course: f64, most: f64) -> Option<f64> {
        let run = |yaw: f64| run_to_buffer(self.room, self.travel.head.position, yaw, self.buffer);
        let straight = run(course).min(most);
        let to_wall = run(course + self.gains.curvature * straight / 2.0);
        let run = match self.end {
            WayEnd::Wall => to_wall,
            WayEnd::Early(metres) => to_wall.min(metres),
            WayEnd::Prop => f64::INFINITY,
        };
        let run = run.min(run_to_mark(self.others, self.travel, course, most));
        (run < most).then_some(run)
    }
}

/// The real metres that a person can walk along a yaw. A swaying head may graze the buffer.
pub(crate) fn run_to_buffer(room: &Room, position: DVec2, yaw: f64, buffer: f64) -> f64 {
    let inner = (buffer - GRAZE)
        .min(room.clearance(position) - GRAZE / 3.0)
        .max(0.0);
    let [to_buffer, to_inner] = [buffer, inner].map(|buffer| room.free_run(position, yaw, buffer));
    to_buffer.max(to_inner - GRAZE_RUN)
}
