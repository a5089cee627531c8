//! The potential field of Messinger, Hodgson and Bachmann (2019), as OpenRDW2 has it.

use redirect_core::{DVec2, Pose, yaw_of};

use super::steer_by;
use crate::room::Wall;
use crate::{Controller, Gains, ResetKind, Room, Situation};

/// A piece of wall pushes with this factor times its length, over its distance to this power.
const WALL_FACTOR: f64 = 0.00897;
const WALL_POWER: f64 = 2.656;
const USER_POWER: f64 = 3.091;
/// The metres in a piece of wall, and the most pieces in one wall.
const PIECE: f64 = 1.0;
const MOST_PIECES: f64 = 64.0;

/// Each wall with the unit normal that points to its free side.
pub(super) fn facing_walls(room: &Room) -> impl Iterator<Item = (&Wall, DVec2)> {
    room.outlines().enumerate().flat_map(|(index, walls)| {
        let area: f64 = walls.iter().map(|w| w.start.perp_dot(w.end())).sum();
        let side = if index == 0 { area } else { -area }.signum();
        walls
            .iter()
            .map(move |wall| (wall, wall.along.perp() * side))
    })
}

/// A push from a place that falls with a power of the distance.
pub(super) fn push(from: DVec2, on: DVec2, power: f64) -> DVec2 {
    let (away, distance) = (on - from).normalize_and_length();
    if distance > 0.0 {
        away / distance.max(1e-3).powf(power)
    } else {
        DVec2::ZERO
    }
}

/// The push of another user, which is strongest when the two face each other.
pub(super) fn user_push(other: Pose, user: Pose, power: f64) -> DVec2 {
    let toward = (other.position - user.position).normalize_or_zero();
    let facing = (user.forward() - other.forward()).dot(toward) / 2.0;
    push(other.position, user.position, power) * facing.max(0.0)
}

/// Steers and resets down the sum of all pushes. It uses no translation gain.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Messinger;

fn force(situation: &Situation) -> DVec2 {
    let user = situation.body();
    let walls = facing_walls(situation.room);
    let facing = walls.filter(|(wall, normal)| normal.dot(user.position - wall.start) > 0.0);
    let from_walls = facing.flat_map(|(wall, _)| {
        let pieces = (wall.length / PIECE).ceil().min(MOST_PIECES);
        let length = wall.length / pieces;
        (0..pieces as u32).map(move |index| {
            let middle = wall.start + wall.along * length * (f64::from(index) + 0.5);
            push(middle, user.position, WALL_POWER) * WALL_FACTOR * length
        })
    });
    let from_users = (situation.others.iter())
        .map(|other| user_push(Pose::new(other.position, other.yaw), user, USER_POWER));
    from_walls.chain(from_users).sum()
}

impl Controller for Messinger {
    fn name(&self) -> &str {
        "messinger"
    }

    fn steer(&mut self, situation: &Situation) -> Gains {
        let bearing = situation.bearing(yaw_of(force(situation)));
        steer_by(bearing, &situation.settings.limits)
    }

    fn usual_reset(&self) -> ResetKind {
        ResetKind::Gradient
    }

    fn downhill(&self, situation: &Situation) -> Option<f64> {
        Some(yaw_of(force(situation)))
    }
}
