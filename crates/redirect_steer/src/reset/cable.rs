//! The twist in a tethered headset's cable, and the turns that undo it.

use std::f64::consts::TAU;

use redirect_core::wrap_angle;

use super::ResetStyle;

/// Turns below the limit at which a reset leaves the cable, for the bends of the walk that follows.
/// More makes more resets go the longer way, and fewer come for the cable alone.
const RESERVE: f64 = 0.7;
/// Turns past the limit at which a reset comes for the cable alone.
const OVERDUE: f64 = 0.02;
/// Seconds after a reset in which none does, so that whoever walks on is not nagged.
const RESPITE: f64 = 3.0;

/// Counts how far the head has turned in the room.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cable {
    /// Turns to the left.
    pub twist: f64,
    respite: f64,
}

impl Cable {
    /// Takes a frame's real turn in radians.
    pub fn update(&mut self, turned: f64, is_resetting: bool, dt: f64) {
        self.twist += turned / TAU;
        self.respite = if is_resetting {
            RESPITE
        } else {
            self.respite - dt
        };
    }

    /// Whether the walk's own bends have used up the limit.
    pub fn needs_reset(&self, limit: Option<f64>) -> bool {
        self.respite <= 0.0 && limit.is_some_and(|limit| self.twist.abs() > limit + OVERDUE)
    }

    /// The real turn, in radians to the left, that changes the heading by `change`: the shortest
    /// that the style allows and that leaves the cable slack, or else the one that leaves it
    /// straightest.
    pub fn real_turn(&self, change: f64, style: ResetStyle, limit: Option<f64>) -> f64 {
        let change = wrap_angle(change);
        let whole = TAU.copysign(change);
        let turns = [change, change - whole, change + whole];
        // Showing the short way as a whole turn would take a gain above 2.
        let turns = &turns[usize::from(style == ResetStyle::Turn)..];
        let slack = limit.map_or(f64::INFINITY, |limit| limit - RESERVE);
        let twist_after = |turn: f64| (self.twist + turn / TAU).abs().max(slack);
        let best =
            (turns.iter().copied()).min_by(|&a, &b| twist_after(a).total_cmp(&twist_after(b)));
        best.unwrap_or(change)
    }
}
