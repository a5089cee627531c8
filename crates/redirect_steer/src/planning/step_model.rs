//! How gains turn a virtual step into a real one, as every planner takes it.
//!
//! A *strength* of steering runs from −1 (right) to 1 (left), as in [`Gains::steering`].

use std::f64::consts::PI;

use crate::gains::combine_turns;
use crate::{Gains, Limits};

/// A walker who keeps to their virtual path, at the greatest translation gain.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StepModel {
    pub limits: Limits,
    /// Radians for each virtual metre by which the head turns to and fro, besides turning with the path.
    pub looking: f64,
}

/// A straight virtual step, as it is walked in the room.
pub(crate) struct RealStep {
    pub length: f64,
    /// Radians to the left that the gains add to the step's chord, and to the heading at its end.
    pub chord: f64,
    pub steered: f64,
}

/// The real turns, in radians to the left, among which the gains can choose.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TurnRange {
    pub least: f64,
    pub most: f64,
}

impl StepModel {
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            looking: 0.0,
        }
    }

    /// The real metres of so many virtual ones.
    pub fn length(&self, metres: f64) -> f64 {
        metres / self.limits.translation.max
    }

    /// The radians by which a real turn exceeds a virtual one, with a share of the rotation gain.
    pub fn turn_excess(&self, turn: f64, strength: f64, share: f64) -> f64 {
        share * (turn / Gains::steering(strength, &self.limits).rotation(turn) - turn)
    }

    /// So many virtual metres, which begin with a turn that has that excess.
    pub fn step(&self, metres: f64, strength: f64, excess: f64) -> RealStep {
        let length = self.length(metres);
        // Half of the looking about is to either side.
        let look = |side: f64| self.turn_excess(side * self.looking * metres / 2.0, strength, 1.0);
        let bend = strength * self.limits.max_curvature() * length + look(1.0) + look(-1.0);
        let steered = combine_turns(excess, bend);
        RealStep {
            length,
            chord: steered - bend / 2.0,
            steered,
        }
    }

    /// The real turns that can be shown as a virtual turn made within so many virtual metres.
    pub fn turn_range(&self, turn: f64, metres: f64, share: f64) -> TurnRange {
        // Past a radian of bending, a step is no longer near its chord.
        let metres = metres.min(self.limits.radius * self.limits.translation.max);
        let [least, most] = [-1.0, 1.0].map(|strength| {
            let step = self.step(metres, strength, self.turn_excess(turn, strength, share));
            turn + step.steered.clamp(-PI, PI)
        });
        TurnRange { least, most }
    }
}
