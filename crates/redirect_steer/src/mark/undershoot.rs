//! Measures how far short of the buffer this player comes to rest, so that marks make up for it.
//!
//! Someone who is warned while easing toward a mark brakes harder, and ends a hand's breadth
//! before it. In a home room that is a sixth of the way between two resets.

use crate::Room;
use crate::travel::fade;

/// The most metres, and the greatest share of the buffer, by which a mark moves toward the wall.
const MOST: f64 = 0.15;
const MOST_SHARE: f64 = 0.3;
/// A mark nearer the wall is more often pre-empted by the warning. That costs little where it
/// pre-empts most anyway, and too much once the room's middle is so many metres from the walls.
const AMPLE_ROOM: (f64, f64) = (1.25, 1.5);
/// The share of a stop's shortfall that is made up for. One within the buffer counts in full.
const SHORT: f64 = 0.5;
/// Metres short of the buffer beyond which a stop had some other reason than the mark.
const UNRELATED: f64 = 0.4;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Undershoot {
    metres: f64,
    /// Whether a stop that began now would be one at a wall's mark.
    is_telling: bool,
}

impl Undershoot {
    /// The metres from a wall at which a mark brings this player to rest at the buffer.
    pub fn mark_clearance(&self, room: &Room, buffer: f64) -> f64 {
        let scarcity = 1.0 - fade(room.max_clearance(), AMPLE_ROOM);
        buffer - self.metres.min(MOST_SHARE * buffer) * scarcity
    }

    /// Says whether the next stop is one at a wall's mark. No other tells anything.
    pub fn expect_stop(&mut self, is_at_wall: bool) {
        self.is_telling = is_at_wall;
    }

    /// Takes the metres short of the buffer at which the player has come to rest. Marks can always
    /// move back from the wall, and toward it only if `may_deepen`.
    pub fn rest(&mut self, short: f64, may_deepen: bool) {
        if !std::mem::take(&mut self.is_telling) {
            return;
        }
        if short < 0.0 {
            self.metres = (self.metres + short).max(0.0);
        } else if may_deepen && short < UNRELATED {
            self.metres = (self.metres + SHORT * short).min(MOST);
        }
    }
}
