//! The warning about other people. Like the one about walls, it knows nothing of marks or plans.
//!
//! Everyone claims the floor that they would cover if they were warned now. A player is warned as
//! their claim closes in on someone else's, so the two can always stop apart, whatever each does.

use redirect_core::{DVec2, direction_of, wrap_angle, yaw_of};

use super::obstacle::RealObstacle;
use super::presence::PlayerId;
use super::sector::Sector;
use super::tuning::STANDING;
use crate::safety::{Stopping, VEER};
use crate::travel::Travel;

/// The shares of the way to a stand at which the two claims are compared.
const SHARES: [f64; 3] = [1.0, 0.65, 0.3];
/// Metres by which a claim must lead toward someone, for a person and for a walker who stops dead.
const CLOSING: f64 = 0.03;
const STEPPING: f64 = 1e-4;
/// Seconds for which a warning stands while the player walks, as they cannot see a shorter one in time.
const LEAST_WARNING: f64 = 1.0;
/// Seconds that are left to someone who was warned a while ago, and after which they are ignoring it.
const LAST_MOMENT: f64 = 0.15;
const IGNORING: f64 = 0.4;
/// Metres more that are kept where there are no marks, as the warning then starts every reset.
const UNMARKED: f64 = 0.15;
/// Radians more by which a player may veer toward someone, as they round a virtual corner, and the
/// seconds for which a bend of their way is followed, wherever the head looks. Both sides veering
/// at once is rare, so the others' claims are not widened. More is safer, and costs stops.
const SWERVE: f64 = 0.27;
const BEND_AHEAD: f64 = 0.3;
const MOST_BEND: f64 = 0.5;

/// A player's claim. `delay` is the seconds until they brake, if they are warned by braking distance,
/// and `prompted_for` the seconds for which they have been told to stop.
pub(crate) fn stopping_sector(
    travel: &Travel,
    stopping: Stopping,
    delay: f64,
    prompted_for: f64,
) -> Sector {
    let origin = travel.head.position;
    match stopping {
        Stopping::Braking(braking) => {
            let is_reacting = prompted_for < delay + IGNORING;
            let left = (delay - prompted_for).max(LAST_MOMENT.min(delay));
            let reach = braking.reach(travel, if is_reacting { left } else { delay });
            let (length, yaw, spread) = reach.extent();
            Sector {
                origin,
                length,
                yaw,
                spread,
            }
        }
        Stopping::ReactionTime(seconds) => {
            let ahead = travel.quick * seconds + travel.step * 2.0;
            Sector {
                origin,
                length: ahead.length(),
                yaw: yaw_of(ahead),
                spread: if stopping.is_person() { VEER } else { 0.0 },
            }
        }
    }
}

/// A person's claim with the swerves that they may yet make.
fn widened(claim: &Sector, travel: &Travel) -> Sector {
    let bend = (travel.neck.turn_rate() * BEND_AHEAD).clamp(-MOST_BEND, MOST_BEND);
    let bent = wrap_angle(yaw_of(travel.neck.velocity) + bend - claim.yaw);
    let beyond = bent - bent.clamp(-claim.spread, claim.spread);
    Sector {
        yaw: claim.yaw + beyond / 2.0,
        spread: claim.spread + beyond.abs() / 2.0 + SWERVE,
        ..*claim
    }
}

/// Watches the others, and remembers whom the player was stopped for.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Warning {
    cause: Option<PlayerId>,
    /// Seconds for which it stands even if the danger passes.
    stands_for: f64,
    is_on: bool,
}

impl Warning {
    /// Takes a frame, and says whether the player must be stopped.
    pub fn check(
        &mut self,
        claim: &Sector,
        travel: &Travel,
        stopping: Stopping,
        others: &[RealObstacle],
        dt: f64,
    ) -> bool {
        let claim = &if stopping.is_person() {
            widened(claim, travel)
        } else {
            *claim
        };
        let speed = travel.neck.speed();
        let closing = if stopping.is_person() {
            CLOSING
        } else {
            STEPPING
        };
        let extra = if stopping.brakes() { 0.0 } else { UNMARKED };
        let threat =
            (others.iter()).find(|other| meets(claim, other, other.apart + extra, closing));
        self.stands_for -= dt;
        if let Some(other) = threat {
            self.cause = Some(other.player);
            if !self.is_on && stopping.is_person() {
                self.stands_for = LEAST_WARNING;
            }
        }
        self.is_on = threat.is_some() || (self.is_on && self.stands_for > 0.0 && speed > STANDING);
        self.is_on
    }

    pub fn is_on(&self) -> bool {
        self.is_on
    }

    /// Whom the latest warning was about, until the player is free again.
    pub fn cause(&self) -> Option<PlayerId> {
        self.cause
    }

    pub fn forget_cause(&mut self) {
        self.cause = None;
    }
}

/// Whether a claim leads to within `apart` metres of another's, and `closing` metres toward it.
fn meets(claim: &Sector, other: &RealObstacle, apart: f64, closing: f64) -> bool {
    let theirs = &other.stopping;
    if claim.origin.distance(theirs.origin) > claim.length + theirs.length + apart {
        return false;
    }
    let directions = [
        claim.toward(theirs.nearest(claim.tip(), 1.0)),
        claim.toward(theirs.origin),
        direction_of(claim.yaw),
    ];
    let closes_in = |direction: DVec2, share: f64| {
        let place = claim.origin + direction * claim.length * share;
        // They cover the first part of their claim faster than the last.
        let nearest = theirs.nearest(place, share.sqrt());
        let (toward, distance) = (nearest - place).normalize_and_length();
        distance < apart && (distance < 1e-9 || toward.dot(direction) * claim.length > closing)
    };
    let is_met = |direction| SHARES.into_iter().any(|share| closes_in(direction, share));
    claim.length > closing && directions.into_iter().any(is_met)
}
