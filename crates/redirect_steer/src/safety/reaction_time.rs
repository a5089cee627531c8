//! The warning for a simulated walker, and for settings that name a reaction time.

use redirect_core::DVec2;

use crate::Room;
use crate::travel::Travel;

/// Metres round the end of a reset within which a lean toward the wall starts no new one.
const SETTLING_RADIUS: f64 = 0.3;
/// Metres a second toward a wall that are more than a lean.
const STRIDING: f64 = 0.3;
/// Metres that a person's head may sway toward a wall from where they came to rest.
const PERSON_SWAY: f64 = 0.1;
/// Metres of motion that are only rounding.
const STILL: f64 = 1e-9;
/// Metres that a walker who stops at once may ever creep into the buffer.
const MAX_CREEP: f64 = 0.05;

/// Radians by which a person may veer toward a wall before a warning takes hold.
pub(crate) const VEER: f64 = 0.25;

/// How fast a velocity closes in along a unit direction, if the user veers as far as they may.
fn approach(velocity: DVec2, toward: DVec2, is_person: bool) -> f64 {
    let (ahead, aside) = (velocity.dot(toward), velocity.perp_dot(toward).abs());
    if !is_person {
        return ahead;
    }
    let (sin, cos) = VEER.sin_cos();
    if aside * cos <= ahead * sin {
        velocity.length()
    } else {
        ahead * cos + aside * sin
    }
}

/// Warns a user who is moving toward a wall, and is within the buffer plus what they
/// will cover in their reaction time.
///
/// "Moving toward" is judged on the filtered velocity, or sway would start reset after reset.
/// So that nobody creeps under the filter, any motion past a floor of clearance counts as well.
/// A person is taken to be veering a little toward each wall: hurrying along one, they could not
/// be stopped in time if they did.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ReactionTimeRule {
    /// The greatest clearance so far, up to the buffer.
    best: f64,
    /// The greatest clearance since the user last came to rest, up to the buffer.
    rest: f64,
    /// Where they came to rest, until they have left that spot.
    settling: Option<DVec2>,
}

impl ReactionTimeRule {
    /// The user has come to rest, and is allowed to be where they are.
    pub fn settle(&mut self, position: DVec2, clearance: f64) {
        self.rest = clearance;
        self.settling = Some(position);
    }

    /// Whether the user must be stopped.
    pub fn check(
        &mut self,
        travel: &Travel,
        clearance: f64,
        room: &Room,
        buffer: f64,
        reaction_time: f64,
    ) -> bool {
        let is_person = reaction_time > 0.0;
        let position = travel.head.position;
        self.rest = self.rest.max(clearance).min(buffer);
        self.best = self.best.max(self.rest).min(buffer);
        self.settling
            .take_if(|spot| spot.distance(position) > SETTLING_RADIUS);

        let fastest = travel.quick.length().max(travel.steady.length());
        let reach = buffer + fastest * reaction_time + travel.step.length();
        if clearance > reach {
            return false;
        }
        let (sway, least_approach) = if is_person {
            ((self.rest / 2.0).clamp(0.02, PERSON_SWAY), 0.08)
        } else {
            (((self.rest - self.best + MAX_CREEP) / 2.0).max(0.0), 0.03)
        };
        let threatens = |toward: DVec2, distance: f64| {
            let step = travel.step.dot(toward);
            let [quick, steady] =
                [travel.quick, travel.steady].map(|v| approach(v, toward, is_person));
            let approaching = match self.settling {
                Some(_) => quick > STRIDING,
                None => steady > least_approach || quick > STRIDING,
            };
            let warning_line = buffer + quick.max(steady) * reaction_time;
            let is_creeping = step > STILL && distance - step < self.rest - sway;
            let is_moving_in = approaching && approach(travel.step, toward, is_person) > STILL;
            is_creeping || (is_moving_in && distance <= warning_line)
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
