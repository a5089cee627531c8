//! The warning for whoever could no longer stop.
//!
//! Its constants were fitted open loop: the fewest needless warnings that still stop synthetic
//! people of many paces, careless ones too, short of the wall.

use redirect_core::{DVec2, direction_of, wrap_angle, yaw_of};
use serde::{Deserialize, Serialize};

use crate::neck::{NECK, Neck};
use crate::travel::{Travel, fade};
use crate::{Room, SettingsError};

/// Someone who speeds up is taken to go so many metres a second past their pace or their present
/// speed, at most.
const PAST_PACE: f64 = 0.1;
const PAST_SPEED: f64 = 0.15;
/// The factor by which speeding up is overrated, as its measure lags; the most metres a second
/// squared that are then counted; and the share of slowing down that is relied on.
const OVERRATED: f64 = 1.4;
const MOST_ACCELERATION: f64 = 1.3;
const TRUSTED_SLOWING: f64 = 0.35;
/// Whoever bends by between so many radians a second is taken to speed up out of the bend, by so
/// many metres a second squared.
const BENDING: (f64, f64) = (0.6, 1.6);
const OUT_OF_BEND: f64 = 0.6;
/// The head's share in the rate of turn, as it leads a turn and takes no part in sway. Below so
/// many metres a second it has more.
const HEAD_LEADS: f64 = 0.65;
const SLOW: f64 = 0.25;
/// The seconds for which a turn bends the way, and the most radians that it does.
const TURN_AHEAD: f64 = 0.31;
const MOST_TURN: f64 = 0.65;
/// The share of the head's yaw off the way that the way follows, and the most radians counted.
/// A look counts more as they turn toward it, between so many radians a second.
const FOLLOWS_LOOK: f64 = 0.5;
const MOST_LOOK: f64 = 0.6;
const LEADING: (f64, f64) = (-0.2, 0.5);
/// Radians by which anyone may veer unannounced, and how many more for each metre a second.
const VEER: f64 = 0.02;
const VEER_WITH_SPEED: f64 = 0.09;
/// Metres a second squared with which someone walks on after a warning that was withdrawn.
const RESUMING: f64 = 0.6;
/// Errors grow with speed, so the margin grows by so many seconds of the metres a second by which
/// the user has lately gone faster than so many.
const HURRY_MARGIN: f64 = 0.8;
const HURRYING: f64 = 1.12;
/// The share of the distance that is covered straight on, wherever the head turns. It is the whole
/// for someone who will be going between so many metres a second in so many seconds, as a bend
/// at that pace may end at any moment.
const STRAIGHT_ON: f64 = 0.6;
const BRISK: (f64, f64) = (1.1, 1.3);
const SOON: f64 = 0.3;
/// Metres a second between which a head's sway becomes motion that may gather speed.
const SWAYING: (f64, f64) = (0.05, 0.08);
/// Metres by which someone who is already within the margin must be closing in.
const CLOSING: f64 = 0.05;

/// How a person stops after a warning, which decides when it has to come.
///
/// ```
/// let mut settings = redirect_steer::Preset::Standard.settings();
/// // For a game whose players are distracted.
/// settings.braking.as_mut().unwrap().delay = 0.8;
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Braking {
    /// Seconds from the warning until they brake. More is safer, and pre-empts more marks.
    pub delay: f64,
    /// Metres a second squared at which they then brake. Less is safer, at the same price.
    pub deceleration: f64,
    /// Metres that are to be left between their head and the wall, if the buffer is no less.
    pub margin: f64,
    /// Whether `delay` gives way to the slowest of this player's own latest responses to a warning.
    pub adapts: bool,
}

impl Default for Braking {
    fn default() -> Self {
        Self {
            delay: 0.56,
            deceleration: 2.5,
            margin: 0.22,
            adapts: true,
        }
    }
}

/// The sector of floor in which a person would come to rest if they were warned now.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    /// Where their neck is, and their head.
    origin: DVec2,
    head: DVec2,
    /// Metres.
    length: f64,
    /// The yaw along which they are moving now.
    course: f64,
    /// The share of the length that is covered along it.
    straight_on: f64,
    /// The yaw of its middle, and the radians to either edge.
    yaw: f64,
    spread: f64,
}

impl Braking {
    pub(crate) fn validate(&self) -> Result<(), SettingsError> {
        SettingsError::check("braking.delay", self.delay, 0.0, 10.0)?;
        SettingsError::check("braking.deceleration", self.deceleration, 0.1, 100.0)?;
        SettingsError::check("braking.margin", self.margin, 0.0, 100.0)
    }

    /// The metres to leave between this user's head and a wall.
    pub(crate) fn margin_for(&self, travel: &Travel, buffer: f64) -> f64 {
        self.margin.min(buffer) + HURRY_MARGIN * (travel.neck.burst - HURRYING).max(0.0)
    }

    /// Metres to a stand from a speed that changes at a rate, up to `top`, until they react.
    fn distance(&self, speed: f64, acceleration: f64, top: f64, delay: f64) -> f64 {
        let last = (speed + acceleration * delay).min(top).max(0.0);
        let changing = if acceleration == 0.0 {
            0.0
        } else {
            (last - speed) / acceleration
        };
        speed.midpoint(last) * changing
            + last * (delay - changing)
            + last * last / (2.0 * self.deceleration)
    }

    /// Where someone would come to rest who went on for `delay` seconds.
    pub(crate) fn reach(&self, travel: &Travel, delay: f64) -> Reach {
        self.reach_after(travel, delay, false)
    }

    /// The same, for someone who may have been slowed by a warning that has gone.
    pub(crate) fn reach_after(&self, travel: &Travel, delay: f64, was_warned: bool) -> Reach {
        let neck = &travel.neck;
        let (speed, course) = (neck.speed(), yaw_of(neck.velocity));
        let by_way = (1.0 - HEAD_LEADS) * fade(speed, (0.0, SLOW));
        let turn_rate = neck.head_rate + (neck.turn_rate() - neck.head_rate) * by_way;
        let measured = match neck.acceleration() {
            slowing if slowing < 0.0 => slowing * TRUSTED_SLOWING,
            speeding => (speeding * OVERRATED).min(MOST_ACCELERATION),
        };
        let bending = fade(turn_rate.abs(), BENDING);
        let mut acceleration = measured + (OUT_OF_BEND - measured).max(0.0) * bending;
        if was_warned {
            acceleration = acceleration.max(RESUMING);
        }
        let top = (neck.pace() + PAST_PACE).max(speed + PAST_SPEED);
        let look = wrap_angle(travel.head.yaw - course).clamp(-MOST_LOOK, MOST_LOOK);
        let look = look * fade(turn_rate * look.signum(), LEADING);
        let turn = (turn_rate * TURN_AHEAD).clamp(-MOST_TURN, MOST_TURN);
        Reach {
            origin: Neck::under(travel.head),
            head: travel.head.position,
            length: self.distance(speed, acceleration * fade(speed, SWAYING), top, delay),
            course,
            straight_on: STRAIGHT_ON
                + (1.0 - STRAIGHT_ON) * fade(speed + acceleration * SOON, BRISK),
            yaw: course + turn + look * FOLLOWS_LOOK,
            spread: VEER + VEER_WITH_SPEED * speed,
        }
    }
}

impl Reach {
    /// The same, for someone whose bend may end at once.
    pub fn or_straight_on(self) -> Self {
        Self {
            straight_on: 1.0,
            ..self
        }
    }

    /// The length, the middle's yaw and the spread of a sector that holds it and the way straight on.
    pub fn extent(&self) -> (f64, f64, f64) {
        let half = (self.yaw - self.course) / 2.0;
        (self.length, self.course + half, self.spread + half.abs())
    }

    /// The directions and metres of the two ways that come nearest to something in a direction:
    /// within the sector, and straight on.
    fn ways_toward(&self, direction: DVec2) -> [(DVec2, f64); 2] {
        let off = wrap_angle(yaw_of(direction) - self.yaw).clamp(-self.spread, self.spread);
        [
            (direction_of(self.yaw + off), self.length),
            (direction_of(self.course), self.length * self.straight_on),
        ]
    }

    /// Whether it comes within `margin` metres of a wall.
    pub fn meets_wall(&self, room: &Room, clearance: f64, margin: f64) -> bool {
        // The head may end up on any side of the neck.
        let margin = margin + NECK;
        if clearance - self.length > margin + NECK {
            return false;
        }
        if clearance <= NECK {
            let outward = (self.head - room.nearest_wall(self.head)).normalize_or_zero()
                * -clearance.signum();
            let leaves = |&(way, length): &(DVec2, f64)| way.dot(outward) * length > CLOSING;
            return self.ways_toward(outward).iter().any(leaves);
        }
        room.walls().iter().any(|wall| {
            let to_wall = wall.nearest(self.origin) - self.origin;
            let margin = margin.min(to_wall.length() - CLOSING).max(0.0);
            let hits = |&(way, length): &(DVec2, f64)| {
                (wall.hit_buffer(self.origin, way, margin)).is_some_and(|run| run < length)
            };
            to_wall.length() - self.length <= margin && self.ways_toward(to_wall).iter().any(hits)
        })
    }
}
