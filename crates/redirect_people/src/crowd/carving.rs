//! Keeps avatars on their way while obstacles come, go and move.

use redirect_map::{Location, WalkableMesh};

use super::avatar::Setback;
use super::{Crowd, Roaming, steering};

/// Metres by which an obstacle may displace a place of a way before the way is planned anew.
const DISPLACED: f64 = 1e-6;

impl Crowd {
    /// Moves everyone over from an earlier carving of the level. An obstacle pushes aside whoever
    /// it covers, and whoever's way it blocks seeks another to the same goal.
    pub(super) fn follow_carving(&mut self, old: &WalkableMesh) {
        let (mesh, clearance) = (self.bake.mesh(), self.settings.wall_clearance);
        let carry = |place: Location| mesh.carry(old, place);
        let stand_at = |place| steering::off_the_walls(mesh, carry(place), clearance);
        for avatar in &mut self.avatars {
            avatar.location = stand_at(avatar.location);
            avatar.point = mesh.point(avatar.location);
            avatar.errand = avatar.errand.map(stand_at);
            if let Some(setback) = &mut avatar.setback {
                setback.goal = setback.goal.map(stand_at);
            }
            let (mut is_blocked, mut last) = (false, None);
            for place in &mut avatar.way {
                let carried = carry(*place);
                let is_hidden = |(was, is)| !mesh.sees(is, carried) && old.sees(was, *place);
                is_blocked |= carried.position.distance(place.position) > DISPLACED
                    || last.is_some_and(is_hidden);
                last = Some((std::mem::replace(place, carried), carried));
            }
            if is_blocked {
                let keeps_goal = avatar.roaming != Roaming::Wander && avatar.setback.is_none();
                let goal = steering::off_the_walls(mesh, avatar.way[0], clearance);
                avatar.setback = avatar.setback.or(keeps_goal.then_some(Setback {
                    goal: Some(goal),
                    tries: 0,
                    is_retreating: false,
                }));
                avatar.rest_until(self.clock);
            }
        }
    }
}
