//! Where avatars go: their goals, their routes, and keeping to them.

use glam::Vec3Swizzles;
use rand::RngExt;
use redirect_core::{direction_of, turn_left};
use redirect_map::{Location, Route, WalkableMesh};

use super::avatar::Setback;
use super::{Avatar, Crowd, Roaming, Trip};

/// Metres between the places of a way at the most.
const SPACING: f64 = 0.75;
/// Metres from a place of the way at which the avatar heads for the next, if it can.
const LOOK_AHEAD: f64 = 1.2;
/// The same among footfalls, which are followed more closely.
const STEP_AHEAD: f64 = 0.6;
/// Metres from the goal that count as there, and the same if someone else is standing on it.
const ARRIVED: f64 = 0.2;
const NEARLY_ARRIVED: f64 = 1.2;
/// Seconds without headway after which an avatar turns back, or loses its rank on an errand.
const PATIENCE: f64 = 8.0;
/// Metres that it then retreats at the most, and how often it tries for one goal.
const RETREAT: f64 = 8.0;
const TRIES_A_GOAL: u32 = 3;
/// Metres that routes keep from corners, beyond what they must.
const ELBOW_ROOM: f64 = 0.25;
/// The share of trips that go to one of the level's targets.
const TARGET_SHARE: f64 = 0.2;
/// The goals in a row that may be passed over because the way there is busy.
const MOST_HESITATIONS: u32 = 20;

impl Crowd {
    /// Sets off those who have rested longest past their time.
    pub(super) fn plan_trips(&mut self, most: usize) {
        for _ in 0..most {
            let due = self
                .avatars
                .iter()
                .enumerate()
                .filter_map(|(index, avatar)| match avatar.trip {
                    Trip::Resting { until } if until <= self.clock => Some((until, index)),
                    _ => None,
                });
            let Some((_, index)) = due.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                return;
            };
            let places = self.next_way(index);
            let avatar = &mut self.avatars[index];
            match places {
                Some(places) => self.set_off(index, &places),
                None if avatar.roaming == Roaming::Stay && avatar.errand.is_none() => {
                    avatar.rest_until(f64::INFINITY)
                }
                None => {
                    avatar.setback = None;
                    avatar.rest_until(self.clock + 1.0);
                }
            }
        }
    }

    /// Unless the way is busy and the avatar is free to choose another.
    fn set_off(&mut self, index: usize, places: &[Location]) {
        let (mesh, avatar) = (self.bake.mesh(), &mut self.avatars[index]);
        let way = evenly_spaced(mesh, places);
        let is_bound = avatar.errand.is_some() || avatar.setback.is_some();
        let may_wait = !is_bound && avatar.hesitations < MOST_HESITATIONS;
        if may_wait
            && !self
                .traffic
                .has_room(mesh, &way, self.settings.radius, self.clock)
        {
            avatar.hesitations += 1;
            return avatar.rest_until(self.clock);
        }
        self.traffic.add(mesh, &way, self.clock);
        (avatar.way, avatar.hesitations) = (way, 0);
        avatar.trip = Trip::Walking { since: self.clock };
        if avatar.roaming == Roaming::Footsteps {
            self.set_off_on_foot(index);
        }
    }

    /// Ticks off the places that an avatar has come near, and mends its way if it was pushed off.
    pub(super) fn check_way(&mut self, index: usize) {
        let (mesh, avatar) = (self.bake.mesh(), &mut self.avatars[index]);
        let (here, clearance) = (avatar.location, self.settings.wall_clearance);
        let distance = |place: Location| place.position.distance(here.position);
        let can_reach = |place: Location, room: f64| {
            mesh.passes(here, place.position, mesh.clearance(here, room) * 0.9)
                && mesh.sees(here, place)
        };
        let look_ahead = match avatar.roaming {
            Roaming::Footsteps => STEP_AHEAD,
            _ => LOOK_AHEAD,
        };
        while let [.., after, next] = avatar.way[..]
            && (distance(next) < look_ahead || distance(after) < distance(next))
            && can_reach(
                after,
                if distance(next) < 2.0 * ARRIVED {
                    clearance
                } else {
                    clearance + ELBOW_ROOM / 2.0
                },
            )
        {
            avatar.way.pop();
        }
        let Some(&next) = avatar.way.last() else {
            return;
        };

        let near_enough = if avatar.held_up > 1.0 && avatar.errand.is_none() {
            NEARLY_ARRIVED
        } else {
            ARRIVED
        };
        if avatar.way.len() <= 2 && distance(avatar.way[0]) < near_enough {
            let pause = self.settings.longest_pause * self.random.random::<f64>();
            avatar.arrive();
            avatar.rest_until(self.clock + pause);
        } else if avatar.held_up > PATIENCE {
            avatar.turn_back();
            avatar.rest_until(self.clock);
        } else if avatar.way.len() > 1 && distance(next) < ARRIVED {
            avatar.way.pop();
        } else if !mesh.sees(here, next) {
            let detour = self.router.shortest(mesh, here, next, clearance);
            let detour = detour.or_else(|_| self.router.shortest(mesh, here, next, 0.0));
            if let Ok(detour) = detour {
                avatar.way.pop();
                avatar.way.extend(evenly_spaced(mesh, detour.locations()));
            } else {
                avatar.rest_until(self.clock);
            }
        }
    }

    fn next_way(&mut self, index: usize) -> Option<Vec<Location>> {
        let avatar = &self.avatars[index];
        let (from, yaw, roaming) = (avatar.location, avatar.yaw, avatar.roaming);
        let is_retreating = avatar.setback.is_some_and(|setback| setback.is_retreating);
        let unreached = avatar.setback.and_then(|setback| setback.goal);
        let goal = match (avatar.errand, roaming, unreached) {
            (Some(goal), ..) => goal,
            (None, Roaming::Stay, _) => return None,
            _ if is_retreating => {
                return self.wander(from, yaw + std::f64::consts::PI, RETREAT);
            }
            (None, Roaming::Wander, _) => return self.wander(from, yaw, self.settings.trip_range),
            (None, _, Some(goal)) => goal,
            (None, _, None) => self.choose_goal(from)?,
        };
        let (mesh, least) = (self.bake.mesh(), self.settings.wall_clearance);
        let route = match roaming {
            Roaming::Skeleton => self.router.skeleton(&self.bake, from, goal).ok(),
            Roaming::Offset => self
                .router
                .offset(mesh, from, goal, self.settings.tour_distance.max(least))
                .ok(),
            _ => None,
        };
        // Those two take any gap, however narrow.
        let fits = |route: &Route| {
            route
                .locations()
                .windows(2)
                .all(|leg| mesh.passes(leg[0], leg[1].position, 0.9 * least))
        };
        let route = route.filter(fits).or_else(|| {
            [least + ELBOW_ROOM, least]
                .into_iter()
                .find_map(|room| self.router.shortest(mesh, from, goal, room).ok())
        });
        Some(route?.locations().to_vec())
    }

    fn choose_goal(&mut self, from: Location) -> Option<Location> {
        const TRIES: usize = 256;
        let (mesh, targets) = (self.bake.mesh(), self.bake.targets());
        let in_range = |place: &Location| {
            place.position.distance(from.position) <= self.settings.trip_range
                && mesh.piece_of(place.triangle) == mesh.piece_of(from.triangle)
        };
        if !targets.is_empty() && self.random.random_bool(TARGET_SHARE) {
            let target = targets[self.random.random_range(0..targets.len())].position;
            let is_elsewhere = target.xz().distance(from.position) > 2.0 * NEARLY_ARRIVED;
            if let Some(place) = self
                .locate(target)
                .ok()
                .filter(|place| is_elsewhere && in_range(place))
            {
                return Some(place);
            }
        }
        let room = self.settings.wall_clearance;
        let places = (0..TRIES).map(|_| mesh.sample(self.random.random()));
        let near = places
            .filter(in_range)
            .find(|&place| mesh.nearest_wall(place, room).is_none());
        // In a level that is far larger than the range, few random places are near.
        near.or_else(|| self.wander(from, 0.0, self.settings.trip_range)?.pop())
    }

    /// A stroll that bends a little with each pace, and more where a wall is ahead.
    fn wander(&mut self, from: Location, yaw: f64, range: f64) -> Option<Vec<Location>> {
        const TRIES: u32 = 16;
        let (mesh, least) = (self.bake.mesh(), self.settings.wall_clearance);
        let (mut places, mut direction) = (vec![from], direction_of(yaw));
        let paces = (range * self.random.random_range(0.25..1.0) / SPACING).ceil();
        for _ in 0..paces as usize {
            let here = places[places.len() - 1];
            let room = mesh.clearance(here, least + ELBOW_ROOM) * 0.99;
            let onward = (1..=TRIES).find_map(|attempt| {
                let turned = turn_left(
                    direction,
                    0.25 * f64::from(attempt) * self.random.random_range(-1.0..1.0),
                );
                let is_free = mesh.passes(
                    here,
                    here.position + turned * 2.0 * SPACING,
                    room.min(least).max(room / 2.0),
                );
                let next = mesh
                    .walk_to(here, here.position + turned * SPACING)
                    .ok()
                    .filter(|_| is_free)?;
                (mesh.clearance(next, least) >= least).then_some((next, turned))
            });
            let Some((next, turned)) = onward else { break };
            places.push(next);
            direction = turned;
        }
        (places.len() > 1).then_some(places)
    }
}

impl Avatar {
    /// The end of a retreat is no goal.
    fn arrive(&mut self) {
        match &mut self.setback {
            Some(setback) if setback.is_retreating => setback.is_retreating = false,
            _ => {
                (self.arrivals, self.errand, self.setback) =
                    (self.arrivals.saturating_add(1), None, None)
            }
        }
    }

    fn turn_back(&mut self) {
        if self.errand.is_some() || self.setback.is_some_and(|setback| setback.is_retreating) {
            return;
        }
        let tries = 1 + self.setback.map_or(0, |setback| setback.tries);
        let has_goal = self.roaming != Roaming::Wander;
        let gives_up = has_goal && tries >= TRIES_A_GOAL;
        self.goals_given_up = self.goals_given_up.saturating_add(gives_up.into());
        let goal = self.way.first().copied().filter(|_| has_goal && !gives_up);
        let tries = goal.map_or(0, |_| tries);
        self.setback = Some(Setback {
            goal,
            tries,
            is_retreating: true,
        });
    }
}

/// A way through places, with more between those that are far apart. The first is left out, and
/// the next one to go to is the last.
fn evenly_spaced(mesh: &WalkableMesh, places: &[Location]) -> Vec<Location> {
    let mut way = Vec::new();
    for leg in places.windows(2) {
        let (mut place, steps) = (
            leg[0],
            (leg[0].position.distance(leg[1].position) / SPACING).ceil(),
        );
        for step in 1..steps as usize {
            place = mesh.follow(
                place,
                leg[0].position.lerp(leg[1].position, step as f64 / steps),
            );
            way.push(place);
        }
        way.push(leg[1]);
    }
    way.reverse();
    way
}
