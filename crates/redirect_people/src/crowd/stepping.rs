//! Avatars that roam by footsteps. Their route is replaced by drawn steps a few metres at a time,
//! so that no frame has to plan a whole trip.

use rand::RngExt;
use redirect_map::Location;

use super::Crowd;
use crate::Departure;
use crate::footsteps::PACES;

/// Metres of the route that are planned at once.
const LEG: f64 = 8.0;
/// The footfalls that are left when the next leg is due.
const RESERVE: usize = 2;
/// Metres a second from which an avatar steps on the way that it faces.
const UNDER_WAY: f64 = 0.3;

impl Crowd {
    pub(super) fn set_off_on_foot(&mut self, index: usize) {
        let avatar = &mut self.avatars[index];
        let pace = self.planner.gait().pace().median * avatar.briskness;
        avatar.pace = pace.max(PACES[0]).min(self.settings.top_speed());
        avatar.unplanned = avatar.way.len();
        self.plan_leg(index);
    }

    /// Serves those who have the fewest steps left. Whoever has to wait keeps to their route.
    pub(super) fn plan_steps(&mut self, most: usize) {
        for _ in 0..most {
            let due = (self.avatars.iter().enumerate()).filter(|(_, avatar)| {
                avatar.unplanned > 0 && avatar.way.len() <= avatar.unplanned + RESERVE
            });
            let Some((index, _)) =
                due.min_by_key(|(_, avatar)| avatar.way.len().saturating_sub(avatar.unplanned))
            else {
                return;
            };
            self.plan_leg(index);
        }
    }

    fn plan_leg(&mut self, index: usize) {
        let (mesh, avatar) = (self.bake.mesh(), &mut self.avatars[index]);
        let (mut at, mut metres) = (avatar.location.position, 0.0);
        let is_far_enough = |place: &Location| {
            (at, metres) = (place.position, metres + at.distance(place.position));
            metres >= LEG
        };
        let end = avatar
            .way
            .iter()
            .rposition(is_far_enough)
            .filter(|&end| end > RESERVE);
        let end = end.unwrap_or(0).min(avatar.unplanned - 1);
        avatar.unplanned = end;

        let from = match avatar.velocity.length() {
            ..UNDER_WAY => avatar.location.into(),
            speed => Departure::new(avatar.location, avatar.yaw, speed),
        };
        self.planner.settings.pace = Some(avatar.pace.clamp(PACES[0], PACES[1]));
        let seed = self.random.random();
        let Ok(path) = self
            .planner
            .plan_leg(mesh, from, avatar.way[end], end == 0, seed)
        else {
            return;
        };
        let footfall = |step: &crate::Footstep| path.samples()[step.end].location;
        let mut places = vec![avatar.location];
        places.extend(path.steps().iter().map(footfall));
        // The last step ends only near its aim.
        places.truncate((places.len() - 1).max(1));
        places.push(avatar.way[end]);
        // The planner takes any gap, however narrow.
        let room = 0.9 * self.settings.wall_clearance;
        if places
            .windows(2)
            .all(|step| mesh.passes(step[0], step[1].position, room))
        {
            avatar.way.truncate(end);
            avatar.way.extend(places[1..].iter().rev());
        }
    }
}
