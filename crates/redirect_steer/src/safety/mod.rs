//! The warning: who must be stopped now. It knows nothing of marks, plans or controllers.

mod braking;
mod reaction_time;
mod response;

pub use braking::Braking;
pub(crate) use reaction_time::VEER;

use redirect_core::DVec2;

use crate::travel::Travel;
use crate::{Room, SteerSettings};
use reaction_time::ReactionTimeRule;
pub(crate) use response::Responses;

/// Metres a second at which a person is taken to walk off after a reset.
const SETTING_OFF: f64 = 1.2;
/// Metres in which someone who is setting off can see a mark and stop at it.
const FIRST_STEP: f64 = 0.25;

/// How the user comes to a stop, and so which rule warns them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stopping {
    /// Within so many seconds of approach. At 0 it is a simulated walker, who stops dead.
    ReactionTime(f64),
    /// By themselves at the end of their way, or else after a warning.
    Braking(Braking),
}

impl SteerSettings {
    pub(crate) fn stopping(&self) -> Stopping {
        let braking = self.braking.filter(|_| self.reaction_time == 0.0);
        braking.map_or(
            Stopping::ReactionTime(self.reaction_time),
            Stopping::Braking,
        )
    }
}

impl Stopping {
    /// Whether the user needs time to stop.
    pub fn is_person(self) -> bool {
        self != Self::ReactionTime(0.0)
    }

    pub fn brakes(self) -> bool {
        matches!(self, Self::Braking(_))
    }

    /// Metres that must be free ahead for setting off to be of any use.
    pub fn setting_off(self) -> f64 {
        match self {
            Self::ReactionTime(seconds) => SETTING_OFF * seconds,
            Self::Braking(_) => FIRST_STEP,
        }
    }
}

/// The room as the warning sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margins<'a> {
    pub room: &'a Room,
    pub buffer: f64,
    pub stopping: Stopping,
}

/// Whichever rule the settings name.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SafetyRule(ReactionTimeRule);

impl SafetyRule {
    /// The user has come to rest, and is allowed to be where they are.
    pub fn settle(&mut self, position: DVec2, clearance: f64, margins: &Margins) {
        self.0.settle(position, clearance.min(margins.buffer));
    }

    /// Whether the user must be stopped. `dt` is the seconds until the next chance to.
    pub fn check(
        &mut self,
        travel: &Travel,
        clearance: f64,
        dt: f64,
        responses: &Responses,
        margins: &Margins,
    ) -> bool {
        let Margins { room, buffer, .. } = *margins;
        match margins.stopping {
            Stopping::ReactionTime(seconds) => {
                self.0.check(travel, clearance, room, buffer, seconds)
            }
            Stopping::Braking(braking) => {
                let delay = responses.delay(&braking) + dt;
                let mut reach = braking.reach_after(travel, delay, responses.lingers());
                if responses.relies_on_warning() {
                    // They do not know where the walls are, so a bend away from one is chance.
                    reach = reach.or_straight_on();
                }
                reach.meets_wall(room, clearance, braking.margin_for(travel, buffer))
            }
        }
    }
}
