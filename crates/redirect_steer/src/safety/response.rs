//! Measures how soon this player brakes after a warning, so that it comes as early as they need.

use super::Braking;
use crate::travel::Travel;

/// The latest responses, of which the slowest counts.
const REMEMBERED: usize = 8;
/// Seconds that are allowed on top of it: always, and divided by the number of responses.
const ALLOWANCE: f64 = 0.02;
const DOUBT: f64 = 0.1;
/// Seconds below which no delay is believed, and after which a warning counts as ignored.
const QUICKEST: f64 = 0.35;
const IGNORED: f64 = 2.0;
/// Metres a second below which a response shows nothing, and below which it is over.
const TELLING: f64 = 0.45;
const AT_REST: f64 = 0.15;
/// Metres by which the place of rest must move on for the player not to be braking yet.
const SLIP: f64 = 0.01;
/// Metres a second squared that show haste, and metres beyond the margin that make a close call.
const HARD: f64 = 1.8;
const CLOSE_CALL: f64 = 0.05;
/// Seconds for which a withdrawn warning may still be slowing the player.
const LINGERS: f64 = 1.2;
/// After so many withdrawn warnings since they last braked hard, a player keeps clear unaided.
const KEEPS_CLEAR: u32 = 3;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Responses {
    /// Seconds, in a ring.
    delays: [f64; REMEMBERED],
    count: usize,
    current: Option<Response>,
    lingers_for: f64,
    /// How many more warnings must be withdrawn before they are taken to keep clear unaided.
    withdrawals_due: u32,
}

/// What a player has done since a warning.
#[derive(Clone, Copy, Debug, Default)]
struct Response {
    seconds: f64,
    walked: f64,
    /// The furthest that braking would have taken them, and when and how fast they got there.
    furthest: f64,
    delay: f64,
    speed: f64,
    is_hard: bool,
}

impl Responses {
    /// The seconds to allow this player.
    pub fn delay(&self, braking: &Braking) -> f64 {
        if self.count == 0 || !braking.adapts {
            return braking.delay;
        }
        let slowest = self
            .delays
            .into_iter()
            .fold(QUICKEST.min(braking.delay), f64::max);
        let allowed = slowest + ALLOWANCE + DOUBT / self.count.min(REMEMBERED) as f64;
        allowed.min(braking.delay.max(slowest + ALLOWANCE))
    }

    /// Whether this player has lately braked for a warning, rather than keeping clear unaided.
    pub fn relies_on_warning(&self) -> bool {
        self.withdrawals_due > 0
    }

    pub fn warn(&mut self) {
        self.current.get_or_insert_default();
    }

    pub fn withdraw(&mut self) {
        if self.current.take().is_some() {
            self.lingers_for = LINGERS;
            self.withdrawals_due = self.withdrawals_due.saturating_sub(1);
        }
    }

    /// Whether they may be slowing for a warning that has gone, and about to speed up again.
    pub fn lingers(&self) -> bool {
        self.lingers_for > 0.0
    }

    pub fn update(&mut self, travel: &Travel, clearance: f64, dt: f64, braking: &Braking) {
        self.lingers_for = (self.lingers_for - dt).max(0.0);
        let Some(response) = &mut self.current else {
            return;
        };
        let speed = travel.neck.speed();
        response.seconds += dt;
        response.walked += speed * dt;
        response.is_hard |= travel.neck.acceleration() < -HARD;
        let rest = response.walked + speed * speed / (2.0 * braking.deceleration);
        if rest > response.furthest + SLIP {
            (response.furthest, response.delay, response.speed) = (rest, response.seconds, speed);
        }
        let Some(response) = self
            .current
            .take_if(|response| speed < AT_REST || response.seconds > IGNORED)
        else {
            return;
        };
        // Someone who eases to a stop with room to spare may only have seen no need to hurry.
        let is_telling = response.is_hard || clearance < braking.margin + CLOSE_CALL;
        if speed < AT_REST && response.speed > TELLING && is_telling {
            self.delays[self.count % REMEMBERED] = response.delay;
            self.count += 1;
            self.withdrawals_due = KEEPS_CLEAR;
        }
    }
}
