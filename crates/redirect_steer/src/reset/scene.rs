//! One frame as the guide sees it.

use redirect_core::{wrap_angle, yaw_of};

use crate::safety::{Hazard, Margins};
use crate::sharing::Way;
use crate::travel::{Gait, LAG, SWAY, SWERVING, Travel};
use crate::{Guidance, PlayerId, RealObstacle, Room};

/// Metres a second from which even gentle braking ends within a quick reaction.
pub(crate) const HALTING: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scene<'a> {
    pub room: &'a Room,
    pub margins: Margins,
    pub travel: &'a Travel,
    pub player: PlayerId,
    pub others: &'a [RealObstacle],
    /// The shape of the way that the user will likely take.
    pub way: &'a Way,
    /// What the monitor says that they must be stopped for.
    pub hazard: Option<Hazard>,
    /// Metres from the head to the nearest wall.
    pub clearance: f64,
    pub dt: f64,
    /// Whether the world may be turned. If not, there are warnings but no resets.
    pub may_turn: bool,
    /// Whether the real walls lie beyond the room's, so that the user may stand outside it.
    pub is_inner: bool,
}

impl Scene<'_> {
    pub(super) fn is_outside(&self) -> bool {
        // Without a buffer, a reset starts a little past the edge.
        self.clearance < (self.margins.buffer - SWAY).min(0.0)
    }

    /// The yaw along which a user who is warned now will want to go on.
    pub(super) fn course(&self) -> f64 {
        let (travel, stepping) = (self.travel, yaw_of(self.travel.step));
        // The ideal walker stops before its direction of travel has followed it round a corner.
        let has_swerved = wrap_angle(stepping - travel.yaw).abs() > SWERVING.1;
        if has_swerved && !self.margins.stopping.is_person() {
            stepping
        } else {
            travel.yaw
        }
    }

    pub(super) fn nearest_person(&self) -> Option<PlayerId> {
        let distance = |other: &RealObstacle| other.position.distance(self.travel.head.position);
        let nearest = (self.others.iter()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.map(|other| other.player)
    }

    /// The prompt to stop for someone, or else for the nearest wall.
    pub(super) fn stop_for(&self, person: Option<PlayerId>) -> Guidance {
        let head = self.travel.head;
        match self
            .others
            .iter()
            .find(|other| Some(other.player) == person)
        {
            Some(other) => Guidance::Stop {
                bearing: wrap_angle(yaw_of(other.position - head.position) - head.yaw),
                clearance: (other.position.distance(head.position) - other.radius).max(0.0),
            },
            None => Guidance::stop(self.room, head),
        }
    }

    pub(super) fn is_moving(&self) -> bool {
        self.travel.gait() != Gait::Standing
    }

    /// Whether the user stands, or will by the time that they see a new prompt. `seconds` have
    /// passed since they were told to.
    pub(super) fn has_stopped(&self, seconds: f64) -> bool {
        match self.travel.gait() {
            _ if !self.margins.stopping.is_person() => true,
            // Someone who was just setting off still seems to stand.
            Gait::Standing => seconds > 3.0 * LAG,
            Gait::Slowing => self.travel.velocity.length() < HALTING && self.hazard.is_none(),
            Gait::Walking => false,
        }
    }

    /// Metres from the nearest wall to the point that the margins are kept for.
    pub(super) fn body_clearance(&self) -> f64 {
        self.room.clearance(self.margins.body(self.travel.head))
    }

    /// Whether one step the wrong way would reach the wall before a warning could help.
    pub(super) fn is_too_near_to_set_off(&self) -> bool {
        self.margins.stopping.is_person() && self.body_clearance() < self.margins.departure
    }
}
