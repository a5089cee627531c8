use redirect_core::{DVec2, Pose, turn_left, wrap_angle};
use serde::{Deserialize, Serialize};

use crate::Limits;

/// How one frame's real motion is shown in the virtual world. A gain is virtual over real.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Gains {
    /// Virtual metres for each real metre.
    pub translation: f64,
    /// Virtual radians for each real radian while the head turns left.
    pub rotation_left: f64,
    /// Virtual radians for each real radian while the head turns right.
    pub rotation_right: f64,
    /// Radians for each real metre. Positive bends the real path of a straight walk to the left.
    pub curvature: f64,
}

/// What a head did in one frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Motion {
    /// The displacement in metres, in the frame of the head before it moved: −Z is ahead.
    pub step: DVec2,
    /// The turn in radians, positive to the left.
    pub turn: f64,
}

impl Motion {
    /// The motion that leads from one pose to another, turning the short way round.
    pub fn between(from: Pose, to: Pose) -> Self {
        Self {
            step: turn_left(to.position - from.position, -from.yaw),
            turn: wrap_angle(to.yaw - from.yaw),
        }
    }

    /// Where this motion leads from a pose.
    pub fn after(self, from: Pose) -> Pose {
        from.transform(Pose::new(self.step, self.turn))
    }
}

impl Default for Gains {
    fn default() -> Self {
        Self::NEUTRAL
    }
}

impl Gains {
    /// No redirection.
    pub const NEUTRAL: Self = Self {
        translation: 1.0,
        rotation_left: 1.0,
        rotation_right: 1.0,
        curvature: 0.0,
    };

    /// Gains that turn the user's real heading, whether they walk or turn.
    ///
    /// A `strength` of 1 steers left as hard as the limits allow, and −1 steers right.
    pub fn steering(strength: f64, limits: &Limits) -> Self {
        let strength = strength.clamp(-1.0, 1.0);
        // A low gain draws a real turn out; a high one cuts it short.
        let draw_out = 1.0 + (limits.rotation.min - 1.0) * strength.abs();
        let cut_short = 1.0 + (limits.rotation.max - 1.0) * strength.abs();
        let left = strength > 0.0;
        Self {
            translation: 1.0,
            rotation_left: if left { draw_out } else { cut_short },
            rotation_right: if left { cut_short } else { draw_out },
            curvature: strength * limits.max_curvature(),
        }
    }

    /// The same gains with another translation gain.
    pub fn with_translation(self, translation: f64) -> Self {
        Self {
            translation,
            ..self
        }
    }

    /// The nearest gains within the limits. A NaN becomes neutral.
    pub fn clamped(self, limits: &Limits) -> Self {
        let bend = limits.max_curvature();
        Self {
            translation: limits.translation.clamp(self.translation),
            rotation_left: limits.rotation.clamp(self.rotation_left),
            rotation_right: limits.rotation.clamp(self.rotation_right),
            curvature: if self.curvature.is_nan() {
                0.0
            } else {
                self.curvature.min(bend).max(-bend)
            },
        }
    }

    /// The rotation gain for a real turn in radians, positive to the left.
    pub fn rotation(&self, turn: f64) -> f64 {
        if turn > 0.0 {
            self.rotation_left
        } else {
            self.rotation_right
        }
    }

    /// Radians by which the virtual turn exceeds the real one, for real metres and radians.
    ///
    /// Where curvature and rotation gain push the same way, only the larger counts.
    pub fn injected_turn(&self, moved: f64, turned: f64) -> f64 {
        combine_turns(
            -self.curvature * moved,
            (self.rotation(turned) - 1.0) * turned,
        )
    }

    /// The virtual motion that a real one is shown as.
    pub fn to_virtual(&self, real: Motion) -> Motion {
        let injected = self.injected_turn(real.step.length(), real.turn);
        Motion {
            step: turn_left(real.step, injected / 2.0) * self.translation,
            turn: real.turn + injected,
        }
    }

    /// The real motion that is shown as a virtual one: the inverse of [`Self::to_virtual`].
    pub fn to_real(&self, shown: Motion) -> Motion {
        let moved = shown.step.length() / self.translation;
        // The virtual turn is piecewise linear in the real one, so try each piece's solution.
        let unbent = shown.turn + self.curvature * moved;
        let pieces = [
            unbent,
            unbent / self.rotation(unbent),
            shown.turn / self.rotation(shown.turn),
        ];
        let (turn, _) = pieces
            .map(|turn| (turn, turn + self.injected_turn(moved, turn) - shown.turn))
            .into_iter()
            .min_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
            .unwrap_or_default();
        Motion {
            step: turn_left(shown.step, (turn - shown.turn) / 2.0) / self.translation,
            turn,
        }
    }
}

/// Two injected turns share one allowance: where they push the same way, only the larger counts.
pub(crate) fn combine_turns(a: f64, b: f64) -> f64 {
    a.max(b).max(0.0) + a.min(b).min(0.0)
}
