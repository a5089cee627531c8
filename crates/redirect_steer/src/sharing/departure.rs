//! When a player may set off after a reset.
//!
//! A short wait for someone to pass saves a second stop. No wait depends on another's ending: after
//! as long as a reset takes, a player goes, or is turned to any way that is free. Only one who has none stays.

use redirect_core::Pose;

use super::free_run::{is_blocked, meeting, run_to_others};
use super::obstacle::RealObstacle;
use super::path::{ExpectedPath, RESET_TIME, Timing, Way};
use super::presence::{Activity, PlayerId};
use crate::Room;
use crate::safety::CREEPING;
use crate::travel::{LAG, compass};

/// Metres of clear way that are worth waiting for at most: about the run after a reset in 6 × 6 m.
const WANTED_RUN: f64 = 4.5;
/// Metres of way that are worth a wait or a second turn, a stride, and that will do in the end.
const LEAST_RUN: f64 = 0.9;
const SCANT_RUN: f64 = 0.3;
/// Metres more by which that way must pass a walker, whose path is about this wrong after 3 s.
const WALKER_DOUBT: f64 = 0.5;

/// What a player who has turned is to do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Go,
    Wait,
    TurnAgain,
}

/// A player who is ready to set off.
pub(crate) struct Departure<'a> {
    pub player: PlayerId,
    pub room: &'a Room,
    pub buffer: f64,
    pub others: &'a [RealObstacle],
    /// Their place and the yaw along which they will go, and the shape of their way from there.
    pub start: Pose,
    pub way: &'a Way,
    pub pace: f64,
    /// Whether they have been turned again already.
    pub has_retried: bool,
}

/// A wait for a clear way.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wait {
    waited: f64,
    next_verdict: f64,
    /// The seconds that it is still expected to last.
    pub expected: f64,
}

impl Wait {
    /// Whether it has gone on so long that only a tight way can end it.
    pub fn is_overdue(&self) -> bool {
        self.waited > RESET_TIME + ExpectedPath::STEP
    }

    /// Takes a frame of `dt` seconds.
    pub fn judge(&mut self, departure: &Departure, dt: f64) -> Verdict {
        self.waited += dt;
        if self.waited < self.next_verdict {
            return Verdict::Wait;
        }
        self.next_verdict = self.waited + LAG;
        let Departure {
            room,
            buffer,
            others,
            start,
            ..
        } = *departure;
        let way = departure.way.placed(start);
        let most = (way.run(|point| room.clearance(point) - buffer)).clamp(SCANT_RUN, WANTED_RUN);
        let is_open = !is_blocked(others, start.position, start.yaw, SCANT_RUN);
        let now = if is_open {
            departure.run(&way, most, 0.0)
        } else {
            0.0
        };
        if now >= most {
            return Verdict::Go;
        }
        let waits = (1..).map(|index| f64::from(index) * ExpectedPath::STEP);
        let mut waits =
            waits.take_while(|wait| self.waited + wait < RESET_TIME + ExpectedPath::STEP);
        let enough = most.min(now + LEAST_RUN);
        if let Some(wait) = waits.find(|&wait| departure.run(&way, most, wait) >= enough) {
            self.expected = wait;
            return Verdict::Wait;
        }
        self.expected = ExpectedPath::LONGEST;
        let is_impatient = departure.has_retried || self.waited > RESET_TIME;
        let wanted = if is_impatient {
            SCANT_RUN
        } else {
            2.0 * LEAST_RUN
        };
        if now >= LEAST_RUN || (is_impatient && is_open) {
            Verdict::Go
        } else if self.waited > Timing::REACTION && departure.has_way_out(wanted) {
            Verdict::TurnAgain
        } else {
            Verdict::Wait
        }
    }
}

impl Departure<'_> {
    /// The metres of a placed way, up to `most`, that are clear after so many seconds of waiting.
    fn run(&self, way: &Way, most: f64, wait: f64) -> f64 {
        let timing = Timing::after_turn(0.0, wait, self.pace);
        let runs = self.others.iter().filter_map(|other| {
            // Of two who wait, the one with the lower id goes first.
            let stays = other.activity == Activity::Waiting && other.player > self.player;
            let staying = ExpectedPath::new(ExpectedPath::LONGEST, |_| other.position);
            let path = if stays { &staying } else { &other.path };
            let moves = path.at(0.0).distance(path.at(timing.seconds(most))) > CREEPING;
            let doubt = if moves { WALKER_DOUBT } else { 0.0 };
            meeting(way, timing, most, path, other.berth() + doubt)
        });
        runs.fold(most, f64::min)
    }

    /// Whether some direction is free of walls and people for so many metres.
    fn has_way_out(&self, metres: f64) -> bool {
        let from = self.start.position;
        let buffer = self.buffer.min(0.9 * self.room.clearance(from));
        compass::<36>().into_iter().any(|yaw| {
            let to_others = run_to_others(self.others, from, yaw);
            to_others.min(self.room.free_run(from, yaw, buffer)) >= metres
        })
    }
}
