//! Stop marks: where the user's way will end, shown in time for them to stop there by themselves.

use redirect_core::{DVec2, Pose, direction_of, wrap_angle};

use crate::travel::Travel;
use crate::{Gains, Room};

/// A mark appears so many real metres plus seconds of walking ahead, and goes so much further off.
const SHOWN_METRES: f64 = 0.7;
const SHOWN_SECONDS: f64 = 1.8;
const HIDDEN_BEYOND: f64 = 0.5;
/// Within so many real metres it holds still, until it is wrong by so many along or across the way.
const NEAR: f64 = 1.3;
const WRONG_ALONG: f64 = 0.12;
const WRONG_ACROSS: f64 = 0.35;
/// Seconds: the time constant with which it glides after the end of the way.
const GLIDE: f64 = 0.08;
/// A way that only grazes the buffer may cut so many metres into it, and ends so many before that.
const GRAZE: f64 = 0.1;
const GRAZE_RUN: f64 = 0.3;
/// Real metres of slowing down in which the translation gain has faded.
const FADED: f64 = 0.03;
/// Someone slower than so many metres a second, within so many real metres, has arrived. If they
/// stand for so many seconds, so many more metres will do.
const ARRIVING: f64 = 0.3;
const ON_MARK: f64 = 0.1;
const WAITING: f64 = 0.3;
const BY_MARK: f64 = 0.35;
/// Metres and radians a second below which they stand, and seconds after which a walk is over.
const STANDING: f64 = 0.12;
const NOT_TURNING: f64 = 0.6;
const WALK_OVER: f64 = 1.0;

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

/// One frame as the mark sees it.
pub(crate) struct Approach<'a> {
    pub room: &'a Room,
    pub buffer: f64,
    pub travel: &'a Travel,
    /// The room's frame in the virtual world.
    pub placement: Pose,
    /// The gains that a steady walk would have.
    pub gains: Gains,
    /// Whether the user has just been told to go on.
    pub is_setting_off: bool,
    pub dt: f64,
}

/// Keeps the mark at the end of the way, and notices when the user has stopped at it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Marker {
    mark: Option<StopMark>,
    is_held: bool,
    /// The yaw in the room along which the user last walked.
    course: Option<f64>,
    standing_for: f64,
}

impl Marker {
    pub fn mark(&self) -> Option<StopMark> {
        self.mark
    }

    /// Takes a frame. Gives the yaw in the room along which the user came, if they have arrived.
    pub fn update(&mut self, approach: &Approach) -> Option<f64> {
        let Approach {
            travel,
            placement,
            dt,
            ..
        } = *approach;
        let speed = travel.neck.velocity.length();
        if speed > STANDING && travel.speed() > STANDING {
            self.standing_for = 0.0;
            if travel.speed() > 0.16 {
                self.course = Some(travel.yaw);
            }
        } else {
            self.standing_for += dt;
            // Someone who turns away has found another way themselves.
            let turned_away = |course: &mut f64| {
                wrap_angle(travel.head.yaw - *course).abs() > 1.0
                    && travel.turn_rate.abs() > NOT_TURNING
            };
            self.course
                .take_if(|course| self.standing_for > WALK_OVER || turned_away(course));
        }
        let course = self.course.unwrap_or(travel.yaw);
        let pace = if approach.is_setting_off {
            speed.max(1.0)
        } else {
            travel.speed()
        };
        let shown = SHOWN_METRES + SHOWN_SECONDS * pace + self.mark.map_or(0.0, |_| HIDDEN_BEYOND);
        let Some(run) = approach.way(course, shown) else {
            (self.mark, self.is_held) = (None, false);
            return None;
        };
        let user = placement.transform(Pose::new(travel.head.position, course));
        let gain = approach.gains.translation;
        let distance = run + (gain - 1.0) * (run - FADED).max(0.0);
        let end = user.position + user.forward() * distance;
        let mark = self.mark.get_or_insert(StopMark {
            position: end,
            yaw: user.yaw,
            distance,
        });
        let error = (end - mark.position) / gain;
        let wrong = f64::max(
            error.dot(user.forward()).abs() / WRONG_ALONG,
            error.perp_dot(user.forward()).abs() / WRONG_ACROSS,
        );
        self.is_held = run < NEAR && wrong < if self.is_held { 1.0 } else { 0.3 };
        if !self.is_held {
            let share = dt / (dt + GLIDE);
            mark.position = mark.position.lerp(end, share);
            mark.yaw = wrap_angle(mark.yaw + wrap_angle(user.yaw - mark.yaw) * share);
        }
        mark.distance = (mark.position - user.position).dot(direction_of(mark.yaw));

        let left = run.min(mark.distance / gain);
        let is_waiting = self.standing_for > WAITING && travel.turn_rate.abs() < NOT_TURNING;
        let is_slowing = speed < ARRIVING && travel.neck.acceleration() < 0.1;
        self.course
            .filter(|_| (is_slowing && left < ON_MARK) || (is_waiting && left < BY_MARK))
    }
}

impl Approach<'_> {
    /// The real metres to the end of a way that goes straight on in the virtual world, if it ends
    /// within `most`.
    fn way(&self, course: f64, most: f64) -> Option<f64> {
        let run = |yaw: f64| run_to_buffer(self.room, self.travel.head.position, yaw, self.buffer);
        let straight = run(course).min(most);
        Some(run(course + self.gains.curvature * straight / 2.0)).filter(|&run| run < most)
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
