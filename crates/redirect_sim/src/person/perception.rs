//! What a person makes of the prompts, a reaction time after they were shown.

use std::collections::VecDeque;

use redirect_core::{DVec2, Pose, direction_of};
use redirect_steer::{Guidance, Redirector};

/// A prompt, tied to the floor so that it still makes sense when it is acted on.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Cue {
    #[default]
    Free,
    /// A virtual place.
    Mark(DVec2),
    Stop,
    /// A real yaw, counting whole turns.
    Face(f64),
    /// A real place.
    StepTo(DVec2),
}

impl Cue {
    /// `head` is real, and its yaw counts whole turns.
    pub fn shown(redirector: &Redirector, head: Pose) -> Self {
        match redirector.guidance() {
            Guidance::None | Guidance::GoOn => redirector
                .stop_mark()
                .map_or(Self::Free, |mark| Self::Mark(mark.position)),
            Guidance::Turn { remaining, .. } => Self::Face(head.yaw + remaining),
            Guidance::WalkBack { bearing, distance } => {
                Self::StepTo(head.position + direction_of(head.yaw + bearing) * distance)
            }
            _ => Self::Stop,
        }
    }
}

/// A delay line of cues.
#[derive(Clone, Debug, Default)]
pub(super) struct Perception {
    /// Each with the time at which it sinks in.
    coming: VecDeque<(f64, Cue)>,
    noticed: Cue,
}

impl Perception {
    /// Takes the cue that is showing at a time, and gives the one that is being acted on.
    pub fn see(&mut self, cue: Cue, time: f64, reaction_time: f64) -> Cue {
        self.coming.push_back((time + reaction_time, cue));
        while let Some((_, cue)) = self.coming.pop_front_if(|(due, _)| *due <= time) {
            self.noticed = cue;
        }
        self.noticed
    }
}
