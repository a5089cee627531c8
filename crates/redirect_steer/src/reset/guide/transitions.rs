//! When the guide changes its state. The first two rows come before all others.
//!
//! | from | when | to |
//! |---|---|---|
//! | any but `Returning`, `Outside` | they are off the floor | `Returning` |
//! | any but `Stopping`, `Outside` | the monitor finds a hazard | `Stopping` |
//! | `Walking` | a reset is asked for or owed | `Stopping` |
//! | `Walking` | they arrive at their mark | `Aiming` |
//! | `Stopping` | they stand, and a turn can be made here | `Aiming` |
//! | `Stopping` | they stand, and it cannot | `Returning` |
//! | `Stopping` | they walk on clear of hazards for as long as a stop takes | `Walking` |
//! | `Aiming` | the turn is chosen | `Turning` |
//! | `Aiming`, `Turning` | the world may no longer be turned | `Returning` |
//! | `Turning` | it is done, too near a wall or in a pocket | `Returning` |
//! | `Turning` | it is done elsewhere | `Waiting` |
//! | `Turning`, `Waiting` | they walk away, clear of hazards | `Walking` |
//! | `Returning` | they are clear, and a turn is still due | `Stopping` |
//! | `Returning` | they are clear otherwise | `Waiting` |
//! | `Returning` | they stay outside an inner room | `Outside` |
//! | `Waiting` | their way is clear of people | `Walking` |
//! | `Waiting` | it will not be | `Aiming` |
//! | `Outside` | they come in, or stray further | `Walking`, `Returning` |

use redirect_core::Pose;

use super::{GO_ON, Guide, Reset, State};
use crate::reset::refuge::{ON_THE_SPOT, Refuge};
use crate::reset::{Scene, Turn};
use crate::safety::Hazard;
use crate::sharing::{Departure, Verdict, Wait};
use crate::travel::{Gait, SWAY};
use crate::{Events, ResetCause};

/// Virtual radians short of a whole turn at which a person who stops turning is done: 6°.
const NEAR_ENOUGH: f64 = 0.1;
/// Metres beyond the buffer that a person is led to out of a pocket: one step.
const OPEN_FLOOR: f64 = 0.6;
/// Seconds for which a user is led into an inner room before they are left alone: time to read the
/// sign, turn round and take a step.
const LEAD_IN: f64 = 6.0;

impl Guide {
    /// The next state, if the present one is over.
    pub(super) fn next(&mut self, scene: &Scene, events: &mut Events) -> Option<State> {
        if scene.is_outside() && !(self.is_returning() || self.is_outside()) {
            if self.is_walking() && scene.is_moving() {
                (self.reset, self.course) = (Reset::Owed, scene.travel.yaw);
            }
            return Some(lead_back(scene, SWAY));
        }
        let is_watched = !matches!(self.state, State::Stopping | State::Outside(_));
        if let Some(hazard) = scene.hazard.filter(|_| is_watched && !scene.is_outside()) {
            return Some(self.warn(hazard, scene, events));
        }
        match self.state {
            State::Walking => self.while_walking(scene, events),
            State::Stopping => self.while_stopping(scene, events),
            State::Aiming | State::Turning(_) if !self.is_resetting() => {
                Some(lead_back(scene, SWAY))
            }
            State::Aiming => None,
            State::Turning(turn) => self.while_turning(&turn, scene, events),
            State::Returning(refuge) => self.while_returning(refuge, scene, events),
            State::Waiting(wait) => self.while_waiting(wait, scene, events),
            State::Outside(stood) => self.while_outside(stood, scene),
        }
    }

    fn warn(&mut self, hazard: Hazard, scene: &Scene, events: &mut Events) -> State {
        self.person = match hazard {
            Hazard::Person(player) => Some(player),
            Hazard::Wall => None,
        };
        if matches!(self.state, State::Walking | State::Waiting(_)) {
            self.course = scene.course();
            self.announce(ResetCause::Safety, scene, events);
        }
        State::Stopping
    }

    fn while_walking(&mut self, scene: &Scene, events: &mut Events) -> Option<State> {
        if self.has_walked_away(scene) {
            self.reset = Reset::None;
        }
        self.resume_reset(scene, events)
    }

    fn while_stopping(&mut self, scene: &Scene, events: &mut Events) -> Option<State> {
        let (travel, stopping) = (scene.travel, scene.margins.stopping);
        // They walk and turn on until they react.
        let is_cornering = travel.is_turning() && self.seconds < stopping.reaction;
        if self.reset == Reset::Begun
            && stopping.is_person()
            && (is_cornering || travel.walking() == 1.0)
        {
            self.course = travel.yaw;
        }
        if scene.has_stopped(self.seconds) && !is_cornering {
            // A turn that had to be stopped would have to be stopped again in the same place.
            let can_turn = match self.reset {
                Reset::Begun => scene.body_clearance() >= scene.margins.turning,
                Reset::Moved => true,
                Reset::Turned => !scene.is_too_near_to_set_off(),
                Reset::None | Reset::Owed => false,
            };
            return Some(if can_turn {
                State::Aiming
            } else {
                lead_back(scene, SWAY)
            });
        }
        let walks_on = scene.hazard.is_none()
            && travel.gait() != Gait::Slowing
            && self.seconds > stopping.seconds(travel.pace()) + GO_ON / 2.0;
        walks_on.then(|| self.withdraw(events))
    }

    fn while_turning(&mut self, turn: &Turn, scene: &Scene, events: &mut Events) -> Option<State> {
        let is_resting = scene.travel.turning() == 0.0;
        if turn.shortfall() >= if is_resting { NEAR_ENOUGH } else { 1e-6 } {
            return self.has_walked_away(scene).then(|| self.withdraw(events));
        }
        self.end_reset(Reset::None, true, events);
        let is_in_pocket = scene.margins.stopping.is_person()
            && self.keeps_failing()
            && scene.clearance < scene.margins.buffer + OPEN_FLOOR;
        Some(if is_in_pocket {
            lead_back(scene, OPEN_FLOOR)
        } else if scene.is_too_near_to_set_off() {
            let (head, wanted) = (scene.travel.head, scene.margins.departure + SWAY);
            let ahead = Refuge::along(
                scene.room,
                scene.others,
                Pose::new(head.position, self.course),
                wanted,
            );
            ahead.map_or_else(|| lead_back(scene, SWAY), State::Returning)
        } else {
            State::Waiting(Wait::default())
        })
    }

    fn while_returning(
        &mut self,
        refuge: Refuge,
        scene: &Scene,
        events: &mut Events,
    ) -> Option<State> {
        let position = scene.travel.head.position;
        if scene.clearance >= refuge.enough {
            let free = State::Waiting(Wait::default());
            return Some(self.resume_reset(scene, events).unwrap_or(free));
        }
        if scene.is_inner && refuge.is_from_outside && self.seconds > LEAD_IN && !scene.is_moving()
        {
            return Some(State::Outside(scene.clearance));
        }
        if refuge.is_stale(scene.others, position) {
            self.state = State::Returning(Refuge {
                is_from_outside: refuge.is_from_outside,
                ..Refuge::choose(scene.room, scene.others, position, refuge.enough)
            });
        }
        None
    }

    fn while_waiting(
        &mut self,
        mut wait: Wait,
        scene: &Scene,
        events: &mut Events,
    ) -> Option<State> {
        if scene.others.is_empty() || !scene.may_turn || self.has_walked_away(scene) {
            return Some(State::Walking);
        }
        let departure = Departure {
            player: scene.player,
            room: scene.room,
            buffer: scene.margins.buffer,
            others: scene.others,
            start: Pose::new(scene.travel.head.position, self.course),
            way: scene.way,
            pace: scene.travel.pace(),
            has_retried: self.futile_resets > 0,
        };
        match wait.judge(&departure, scene.dt) {
            Verdict::Go => Some(State::Walking),
            Verdict::Wait => {
                (self.state, self.person) = (State::Waiting(wait), scene.nearest_person());
                None
            }
            Verdict::TurnAgain => {
                self.announce(ResetCause::Planned, scene, events);
                Some(State::Aiming)
            }
        }
    }

    fn while_outside(&mut self, stood: f64, scene: &Scene) -> Option<State> {
        if scene.clearance > scene.margins.buffer / 2.0 {
            Some(State::Walking)
        } else if scene.is_inner && scene.clearance > stood - ON_THE_SPOT / 1.5 {
            self.state = State::Outside(stood.max(scene.clearance));
            None
        } else {
            Some(lead_back(scene, SWAY))
        }
    }

    /// Goes back to a reset that is still without its turn. Else they would cross the edge again.
    fn resume_reset(&mut self, scene: &Scene, events: &mut Events) -> Option<State> {
        if self.reset == Reset::Owed {
            self.announce(ResetCause::Planned, scene, events);
        }
        self.is_resetting().then(|| {
            self.reset = Reset::Moved;
            State::Stopping
        })
    }

    fn has_walked_away(&self, scene: &Scene) -> bool {
        scene.travel.gait() == Gait::Walking
            && self.spot.distance(scene.travel.head.position) > ON_THE_SPOT
    }

    fn withdraw(&mut self, events: &mut Events) -> State {
        self.end_reset(Reset::None, false, events);
        State::Walking
    }
}

fn lead_back(scene: &Scene, beyond_buffer: f64) -> State {
    let (position, wanted) = (
        scene.travel.head.position,
        scene.margins.departure + beyond_buffer,
    );
    State::Returning(Refuge::choose(scene.room, scene.others, position, wanted))
}
