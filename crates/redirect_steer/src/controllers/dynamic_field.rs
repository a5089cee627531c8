//! The dynamic potential field of Dong, Chen et al. (2020), with OpenRDW2's parameters.

use redirect_core::{DVec2, Pose, yaw_of};

use super::messinger::{facing_walls, push, user_push};
use super::steer_by;
use crate::{Controller, Gains, ResetKind, Situation};

const USER_POWER: f64 = 1.5;
/// Another user also pushes from so many metres ahead, with this share of their strength.
const AHEAD: f64 = 1.0;
const AHEAD_SHARE: f64 = 0.25;
/// The pull toward the largest free place, as a share of all the pushes.
const PULL: f64 = 0.5;
/// That place is sought on a grid of so many points a side, every so many seconds.
const GRID: u32 = 12;
const SOUGHT_EVERY: f64 = 0.5;

/// Steers and resets away from walls, users and where those will be, and toward open floor.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DynamicField {
    /// The largest free place, and when it was found.
    target: Option<(DVec2, f64)>,
}

/// The middle of the largest circle that holds no wall and no other user.
fn largest_free_place(situation: &Situation) -> DVec2 {
    let (room, others) = (situation.room, situation.others);
    let (low, high) = room.bounds();
    let share = |index: u32| (f64::from(index) + 0.5) / f64::from(GRID);
    let grid = (0..GRID * GRID)
        .map(|index| low + (high - low) * DVec2::new(share(index % GRID), share(index / GRID)));
    let sized = grid.chain([room.centre()]).map(|place| {
        let to_others = others.iter().map(|other| other.position.distance(place));
        (place, to_others.fold(room.clearance(place), f64::min))
    });
    let best = sized.max_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or(room.centre(), |(place, _)| place)
}

impl DynamicField {
    fn force(&self, situation: &Situation) -> DVec2 {
        let user = situation.body();
        let from_walls = facing_walls(situation.room)
            .filter(|(wall, normal)| normal.dot(user.position - wall.start) > 0.0)
            .map(|(wall, _)| push(wall.nearest(user.position), user.position, 1.0));
        let from_users = situation.others.iter().map(|other| {
            let now = Pose::new(other.position, other.yaw);
            let soon = Pose::new(now.position + now.forward() * AHEAD, now.yaw);
            let share = if other.gives_way { 0.0 } else { AHEAD_SHARE };
            user_push(now, user, USER_POWER) + user_push(soon, user, USER_POWER) * share
        });
        let pushes: DVec2 = from_walls.chain(from_users).sum();
        let target = self.target.map_or(user.position, |(place, _)| place);
        pushes + (target - user.position).normalize_or_zero() * PULL * pushes.length()
    }
}

impl Controller for DynamicField {
    fn name(&self) -> &str {
        "dynamic-apf"
    }

    fn steer(&mut self, situation: &Situation) -> Gains {
        (self.target).take_if(|(_, found)| situation.time - *found > SOUGHT_EVERY);
        (self.target).get_or_insert_with(|| (largest_free_place(situation), situation.time));
        let limits = &situation.settings.limits;
        let bearing = situation.bearing(yaw_of(self.force(situation)));
        let translation = if bearing.cos() < 0.0 {
            limits.translation.max
        } else {
            1.0
        };
        steer_by(bearing, limits).with_translation(translation)
    }

    fn usual_reset(&self) -> ResetKind {
        ResetKind::Gradient
    }

    fn downhill(&self, situation: &Situation) -> Option<f64> {
        Some(yaw_of(self.force(situation)))
    }

    fn restart(&mut self) {
        self.target = None;
    }
}
