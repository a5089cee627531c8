//! Watches how near to the walls a user has come since they last rested.

use redirect_core::DVec2;

use crate::Room;
use crate::travel::{SWAY, Travel};

/// Metres round the end of a reset within which it starts a new one only by striding at a wall. It
/// follows recorded heads, whose sway would else start reset after reset.
const SETTLING_RADIUS: f64 = 0.3;
/// Metres a second toward a wall at which it strides, and at which it approaches at all.
const STRIDING: f64 = 0.3;
const APPROACHING: f64 = 0.03;

#[derive(Clone, Copy, Debug)]
pub(crate) struct BufferWatch {
    /// The greatest clearance so far, up to the buffer.
    best: f64,
    /// The greatest clearance since the user last came to rest.
    rest: f64,
    /// Where they came to rest, until they have left that spot.
    settling: Option<DVec2>,
}

impl Default for BufferWatch {
    fn default() -> Self {
        Self {
            best: 0.0,
            rest: f64::NEG_INFINITY,
            settling: None,
        }
    }
}

impl BufferWatch {
    /// The user has come to rest, and is allowed to be where they are.
    pub fn settle(&mut self, position: DVec2) {
        (self.rest, self.settling) = (f64::NEG_INFINITY, Some(position));
    }

    /// Whether a person is nearer to the walls than sway explains, against their best since.
    pub fn has_come_nearer(&mut self, clearance: f64) -> bool {
        self.rest = self.rest.max(clearance);
        clearance < self.rest - SWAY
    }

    /// Whether the ideal walker, who stops dead, is stepping into the buffer.
    pub fn is_entered(&mut self, travel: &Travel, buffer: f64, room: &Room) -> bool {
        const ROUNDING: f64 = 1e-9;
        let position = travel.head.position;
        let clearance = room.clearance(position);
        self.rest = self.rest.max(clearance).min(buffer);
        self.best = self.best.max(self.rest).min(buffer);
        (self.settling).take_if(|spot| spot.distance(position) > SETTLING_RADIUS);
        let reach = buffer + travel.step.length();
        if clearance > reach {
            return false;
        }
        // It may sway into the buffer by half of what is left of a sway, so it never creeps further.
        let floor = self.rest - ((self.rest - self.best + SWAY / 2.0) / 2.0).max(0.0);
        let threatens = |toward: DVec2, distance: f64| {
            let step = travel.step.dot(toward);
            let approaches = travel.velocity.dot(toward) > STRIDING
                || (self.settling.is_none() && travel.steady.dot(toward) > APPROACHING);
            step > ROUNDING && (distance - step < floor || (approaches && distance <= buffer))
        };
        if clearance <= 0.0 {
            let outward = position - room.nearest_wall(position);
            return threatens(outward.normalize_or_zero(), clearance);
        }
        room.walls().iter().any(|wall| {
            let (toward, distance) = (wall.nearest(position) - position).normalize_and_length();
            distance <= reach && threatens(toward, distance)
        })
    }
}
