use redirect_core::{DVec2, Pose, direction_of, yaw_of};

use crate::sharing::{is_blocked, run_to_others};
use crate::travel::{SWAY, compass};
use crate::{Braking, RealObstacle, Room};

/// Metres between the rings of spots that are tried, half a step, and their number.
const RING_SPACING: f64 = 0.25;
const RINGS: u32 = 16;
/// Metres that the way to a refuge keeps from walls, where there is that much: twice a contact.
const BERTH: f64 = 2.0 * Braking::CONTACT;
/// Metres that a head may wander before its user has walked somewhere else: most of a step.
pub(super) const ON_THE_SPOT: f64 = 0.45;

/// A spot that the user is led to, in a straight line, to get them clear of the walls.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Refuge {
    pub spot: DVec2,
    /// The clearance at which the user may go on, in metres.
    pub enough: f64,
    /// Whether the user was off the floor.
    pub is_from_outside: bool,
    /// `None` once the room has changed.
    pub chosen_at: Option<DVec2>,
}

impl Refuge {
    /// The nearest spot with `wanted` metres of clearance and some to spare, or else the clearest
    /// spot in reach.
    pub fn choose(room: &Room, others: &[RealObstacle], position: DVec2, wanted: f64) -> Self {
        let wanted = wanted.min(0.9 * room.max_clearance());
        let clearance = room.clearance(position);
        let (origin, berth) = if clearance > 0.0 {
            (position, BERTH.min(0.9 * clearance))
        } else {
            (room.nearest_wall(position), 0.0)
        };
        let ways = compass::<24>().map(|yaw| {
            let direction = direction_of(yaw);
            // Starting a little way out passes the wall that the origin may lie on.
            (
                direction,
                (room.free_run(origin + direction * 1e-3, yaw, berth))
                    .min(run_to_others(others, origin, yaw)),
            )
        });
        let mut best = (origin, room.clearance(origin));
        for radius in (1..=RINGS).map(|ring| f64::from(ring) * RING_SPACING) {
            for (direction, _) in ways.iter().filter(|(_, run)| *run > radius) {
                let spot = origin + *direction * radius;
                let clearance = room.clearance(spot);
                if clearance > best.1 {
                    best = (spot, clearance);
                }
            }
            if best.1 >= wanted + 2.0 * SWAY {
                break;
            }
        }
        if best.1 < BERTH.min(wanted) {
            // A gap behind the furniture is no refuge.
            best = (room.centre(), room.max_clearance());
        }
        Self {
            spot: best.0,
            enough: wanted.min(0.9 * best.1),
            is_from_outside: clearance < 0.0,
            chosen_at: Some(position),
        }
    }

    /// Such a spot within a few steps along a way, which keeps the user on their virtual path.
    pub fn along(room: &Room, others: &[RealObstacle], way: Pose, wanted: f64) -> Option<Self> {
        let berth = BERTH.min(0.9 * room.clearance(way.position));
        let run = (room.free_run(way.position, way.yaw, berth)).min(run_to_others(
            others,
            way.position,
            way.yaw,
        ));
        let steps = (2..=5).map(|ring| f64::from(ring) * RING_SPACING);
        let mut spots = (steps.take_while(|&metres| metres < run))
            .map(|metres| way.position + way.forward() * metres);
        Some(Self {
            spot: spots.find(|&spot| room.clearance(spot) >= wanted + SWAY)?,
            enough: wanted,
            is_from_outside: false,
            chosen_at: Some(way.position),
        })
    }

    pub fn is_stale(&self, others: &[RealObstacle], position: DVec2) -> bool {
        let way = self.spot - position;
        is_blocked(others, position, yaw_of(way), way.length())
            || self
                .chosen_at
                .is_none_or(|spot| spot.distance(position) > ON_THE_SPOT)
    }

    pub fn expire(&mut self) {
        self.chosen_at = None;
    }
}
