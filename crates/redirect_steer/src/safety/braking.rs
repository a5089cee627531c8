//! The warning for whoever could no longer stop.

use redirect_core::{DVec2, direction_of, wrap_angle, yaw_of};
use serde::{Deserialize, Serialize};

use crate::travel::Travel;
use crate::{Room, SettingsError};

/// Someone who speeds up is taken to go so many metres a second past their usual pace or their
/// present speed, at most.
const PAST_PACE: f64 = 0.05;
const PAST_SPEED: f64 = 0.1;
/// The most metres a second squared of speeding up that are counted, and the share of slowing down.
const MOST_ACCELERATION: f64 = 1.2;
const ACCELERATION_GAIN: f64 = 1.0;
const FREE_ACCELERATION: f64 = 0.0;
const TRUSTED_SLOWING: f64 = 0.5;
/// Radians a second of turning at which slowing down is for the bend, and no longer trusted.
const BENDING: f64 = 0.8;
/// Radians by which anyone may veer unannounced, and the seconds and radians of a turn under way
/// that are added to that.
const VEER: f64 = 0.2;
const VEER_SPEED: f64 = 0.0;
const TURN_AHEAD: f64 = 0.5;
const FREE_TURN: f64 = 0.2;
const HEAD_AHEAD: f64 = 0.0;
const TURN_AWAY: f64 = 0.0;
const MOST_TURN: f64 = 1.0;
const SHORTEN: f64 = 0.0;
/// Metres a second below which a head only sways.
const SWAYING: f64 = 0.08;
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
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Braking {
    /// Seconds from the warning until they brake. More is safer, and pre-empts more marks.
    pub delay: f64,
    /// Metres a second squared at which they then brake. Less is safer, at the same price.
    pub deceleration: f64,
    /// Metres that are to be left between their head and the wall, if the buffer is no less.
    pub margin: f64,
}

impl Default for Braking {
    fn default() -> Self {
        Self {
            delay: 0.6,
            deceleration: 3.0,
            margin: 0.25,
        }
    }
}

/// The sector of floor in which a person would come to rest if they were warned now.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    origin: DVec2,
    /// Metres.
    length: f64,
    course: f64,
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

    pub(crate) fn margin_within(&self, buffer: f64) -> f64 {
        self.margin.min(buffer)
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

    pub(crate) fn reach(&self, travel: &Travel, dt: f64) -> Reach {
        let (neck, turn_rate) = (&travel.neck, travel.neck.turn_rate());
        let speed = neck.velocity.length();
        let acceleration = match neck.acceleration() {
            _ if speed < SWAYING => 0.0,
            slowing if slowing < 0.0 => {
                slowing * TRUSTED_SLOWING * (1.0 - turn_rate.abs() / BENDING).max(0.0)
            }
            speeding => {
                ((speeding - FREE_ACCELERATION).max(0.0) * ACCELERATION_GAIN).min(MOST_ACCELERATION)
            }
        };
        let top = (neck.pace + PAST_PACE).max(speed + PAST_SPEED);
        let led = (travel.turn_rate * turn_rate.signum()).clamp(0.0, turn_rate.abs());
        // The turn may go on, or end now.
        let turn =
            ((turn_rate.abs() - FREE_TURN).max(0.0) * TURN_AHEAD + led * HEAD_AHEAD).min(MOST_TURN);
        Reach {
            origin: travel.head.position,
            length: self.distance(speed, acceleration, top, self.delay + dt),
            course: yaw_of(neck.velocity),
            yaw: yaw_of(neck.velocity) + (turn * (1.0 + TURN_AWAY) / 2.0).copysign(turn_rate),
            spread: VEER + VEER_SPEED * speed + turn * (1.0 - TURN_AWAY) / 2.0,
        }
    }
}

impl Reach {
    /// The direction within the sector that is nearest to another.
    fn toward(&self, direction: DVec2) -> DVec2 {
        let off = wrap_angle(yaw_of(direction) - self.yaw);
        direction_of(self.yaw + off.clamp(-self.spread, self.spread))
    }

    /// Whether it comes within `margin` metres of a wall.
    pub fn meets_wall(&self, room: &Room, clearance: f64, margin: f64) -> bool {
        if clearance - self.length > margin {
            return false;
        }
        if clearance <= 0.0 {
            let outward = (self.origin - room.nearest_wall(self.origin)).normalize_or_zero();
            return self.toward(outward).dot(outward) * self.length > CLOSING;
        }
        room.walls().iter().any(|wall| {
            let to_wall = wall.nearest(self.origin) - self.origin;
            let margin = margin.min(to_wall.length() - CLOSING).max(0.0);
            to_wall.length() - self.length <= margin
                && (wall.hit_buffer(self.origin, self.toward(to_wall), margin)).is_some_and(|run| {
                    run < self.length
                        * (1.0
                            - SHORTEN
                                * wrap_angle(yaw_of(self.toward(to_wall)) - self.course).abs())
                })
        })
    }
}
