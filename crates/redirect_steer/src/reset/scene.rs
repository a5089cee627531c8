//! One frame as the guide sees it, and what it makes of the user's motion.

use redirect_core::{DVec2, wrap_angle, yaw_of};

use crate::mark::run_to_buffer;
use crate::neck::Neck;
use crate::safety::{Margins, Stopping};
use crate::sharing::is_blocked;
use crate::travel::Travel;
use crate::{RealObstacle, ResetCause};

/// Metres a second below which a person has stopped, and below which one who is slowing down well
/// short of the wall is about to, if by so many a second squared.
const STOPPED: f64 = 0.2;
const ALL_BUT_STOPPED: f64 = 0.85;
const SLOWING: f64 = 0.1;
/// Metres a second below which a neck is at rest.
const AT_REST: f64 = 0.1;
/// Seconds of walking clear after which a prompt is withdrawn, by reaction time and by braking.
const WALKING_CLEAR: f64 = 0.6;
const BRAKING_CLEAR: f64 = 0.06;
/// The metres plus seconds of way that are clear, for someone who is warned by braking distance.
const CLEAR_RUN: f64 = 0.1;
const CLEAR_TIME: f64 = 0.45;
/// A way that bends by so many radians a second, without slowing by so many metres a second
/// squared, solves the matter if in so many seconds it is longer.
const BENDS_AWAY: f64 = 0.4;
const NOT_SLOWING: f64 = 0.5;
const BEND_AHEAD: f64 = 0.6;
/// Radians between the filtered and the present direction that sway cannot explain.
const OFF_COURSE: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scene<'a> {
    pub margins: Margins<'a>,
    pub travel: &'a Travel,
    pub others: &'a [RealObstacle],
    /// Whether the user must be stopped for one of them.
    pub meets_someone: bool,
    pub clearance: f64,
    pub dt: f64,
    /// Whether the world may be turned. If not, there are warnings but no resets.
    pub may_turn: bool,
    /// Whether the real walls lie beyond the room's, so that the user may stand outside it.
    pub is_inner: bool,
}

impl Scene<'_> {
    /// The yaw along which a user who is stopped now will want to go on.
    pub(super) fn course(&self, cause: ResetCause) -> f64 {
        let (travel, motion) = (self.travel, yaw_of(self.travel.step));
        // Someone who backs, sidesteps or leans into a wall is not going the way they seem to.
        let is_astray = wrap_angle(motion - travel.yaw).abs() > OFF_COURSE;
        match cause {
            ResetCause::Safety if self.margins.stopping.brakes() => travel.neck.course(),
            ResetCause::Safety if is_astray => motion,
            _ => travel.yaw,
        }
    }

    /// The same for someone who has yet to come to rest, if their motion still tells.
    pub(super) fn braking_course(&self) -> Option<f64> {
        let travel = self.travel;
        if self.margins.stopping.brakes() {
            return Some(travel.neck.course());
        }
        (wrap_angle(yaw_of(travel.quick) - travel.yaw).abs() < OFF_COURSE).then_some(travel.yaw)
    }

    /// Whether the user is slow enough to be asked to turn.
    pub(super) fn has_stopped(&self, threatened: bool) -> bool {
        let stopping = self.margins.stopping;
        let is_safe =
            stopping.brakes() && !threatened && self.travel.neck.acceleration() < -SLOWING;
        let slow = if is_safe { ALL_BUT_STOPPED } else { STOPPED };
        !stopping.is_person() || self.travel.quick.length() < slow
    }

    /// Whether someone who brakes has yet to come to rest.
    pub(super) fn is_coasting(&self) -> bool {
        self.margins.stopping.brakes() && self.travel.neck.speed() > AT_REST
    }

    /// Whether the user is walking with an open way ahead.
    pub(super) fn walks_into_the_open(&self) -> bool {
        let Margins {
            room,
            buffer,
            stopping,
            ..
        } = self.margins;
        let (travel, speed) = (self.travel, self.travel.speed());
        let position = travel.head.position;
        let spare = match stopping {
            Stopping::ReactionTime(seconds) => {
                room.free_run(position, yaw_of(travel.steady), buffer) - (0.3 + speed * seconds)
            }
            Stopping::Braking(_) => {
                let run = run_to_buffer(room, position, yaw_of(travel.neck.velocity), buffer);
                if self.bends_away() {
                    f64::INFINITY
                } else {
                    run - (CLEAR_RUN + speed * CLEAR_TIME)
                }
            }
        };
        speed > STOPPED
            && spare > 0.0
            && !is_blocked(self.others, position, yaw_of(travel.steady), speed)
    }

    /// Whether their way is curving away from the wall ahead.
    fn bends_away(&self) -> bool {
        let (room, neck) = (self.margins.room, &self.travel.neck);
        let turn_rate = neck.turn_rate().midpoint(neck.head_rate);
        let ahead = |turn: f64| {
            room.distance_along(self.travel.head.position, yaw_of(neck.velocity) + turn)
        };
        turn_rate.abs() > BENDS_AWAY
            && neck.acceleration() > -NOT_SLOWING
            && ahead(turn_rate * BEND_AHEAD) > ahead(0.0)
    }

    /// The seconds for which they must do so for a prompt to be withdrawn.
    pub(super) fn patience(&self) -> f64 {
        if self.margins.stopping.brakes() {
            BRAKING_CLEAR
        } else {
            WALKING_CLEAR
        }
    }

    pub(super) fn walks_away_from(&self, spot: DVec2) -> bool {
        let travel = self.travel;
        let off = travel.quick.angle_to(spot - travel.head.position);
        travel.speed() > STOPPED && off.abs() > 2.0 * OFF_COURSE
    }

    /// Whether the head has moved more than it does in turning, which takes it round the neck.
    pub(super) fn strays_from(&self, spot: DVec2) -> bool {
        spot.distance(self.travel.head.position) > (self.clearance / 2.0).clamp(0.1, 0.3)
    }

    pub(super) fn is_too_near_to_set_off(&self) -> bool {
        let Margins {
            room,
            buffer,
            stopping,
        } = self.margins;
        // They may turn about their neck and walk at the wall, with no warning until they move.
        let is_neck_near =
            stopping.brakes() && room.clearance(Neck::under(self.travel.head)) < buffer;
        stopping.is_person() && (self.clearance < buffer || is_neck_near)
    }
}
