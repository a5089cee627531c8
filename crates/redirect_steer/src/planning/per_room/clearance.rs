//! The room's clearance, sampled once so that its cost no longer depends on the outline.

use glam::DVec2;

use super::grid::Grid;
use super::tuning::*;
use crate::Room;
use crate::safety::Stopping;

/// Foresees where the safety rule will stop a walker.
#[derive(Clone, Debug)]
pub(crate) struct ClearanceField {
    grid: Grid,
    /// The corners of the grid.
    low: DVec2,
    high: DVec2,
    clearances: Vec<f32>,
    buffer: f64,
    /// Metres walked in the reaction time.
    lead: f64,
    wobble: f64,
}

impl ClearanceField {
    pub fn new(room: &Room, buffer: f64, stopping: Stopping) -> Self {
        let (lead, wobble) = if stopping.brakes() {
            (MARK_LEAD, MARK_WOBBLE)
        } else {
            let wobble = WOBBLE + PERSON_WOBBLE * stopping.reaction.min(1.0);
            (stopping.distance(WALKING_SPEED), wobble)
        };
        let walls = room.walls().len();
        let samples = (MOST_DISTANCES / walls.max(1)).clamp(1024, MOST_SAMPLES);
        let (low, high) = room.bounds();
        let grid = Grid::covering(low, high, SPACING, samples);
        let clearances = grid.points().map(|point| room.clearance(point) as f32);
        Self {
            clearances: clearances.collect(),
            grid,
            low,
            high,
            buffer,
            lead,
            wobble,
        }
    }

    /// The corners of the box outside which nobody walks.
    pub fn bounds(&self) -> (DVec2, DVec2) {
        let inset = DVec2::splat(self.buffer).min(0.45 * (self.high - self.low));
        (self.low + inset, self.high - inset)
    }

    /// Metres from a point to the buffer: negative within it.
    pub fn margin(&self, point: DVec2) -> f64 {
        let outside = (self.low - point)
            .max(point - self.high)
            .max_element()
            .max(0.0);
        f64::from(self.grid.locate(point).read(&self.clearances)) - outside - self.buffer
    }

    /// Metres that can be walked along a unit direction before a reset, up to `most`.
    pub fn free_run(&self, from: DVec2, direction: DVec2, most: f64) -> f64 {
        let shortest_hop = (most / 64.0).max(0.04);
        let (mut walked, mut margin) = (0.0, self.margin(from));
        while walked < most {
            let safe = margin - SWAY - self.lead * (1.0 + self.wobble);
            if walked + safe >= most {
                break;
            }
            let hop = safe.max(shortest_hop);
            let next = self.margin(from + direction * (walked + hop));
            let approach = (margin - next) / hop + self.wobble;
            let needed = SWAY + self.lead * approach;
            if approach > 0.0 && next < needed {
                let share = (margin - needed) / (margin - next).max(1e-9);
                return (walked + hop * share.clamp(0.0, 1.0)).min(most);
            }
            (walked, margin) = (walked + hop, next);
        }
        most
    }
}
