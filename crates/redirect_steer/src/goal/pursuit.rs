//! Following the user along the route to a goal, and trusting it as far as they keep to it.

use std::f64::consts::PI;

use glam::Vec3Swizzles;
use redirect_core::geometry::Polyline;
use redirect_core::{DVec2, DVec3, Forecast, PredictedPath, turn_left};

use super::Goal;
use crate::planning::weigh;
use crate::travel::fade;

/// Metres that the user may stray from the route, or the goal move, before a new one is asked for.
const STRAYED: f64 = 0.5;
/// Metres after which one is asked for anyway, and the same within so many of a prop.
const RENEWED: f64 = 4.0;
const RENEWED_FOR_PROP: f64 = 0.5;
const NEAR_PROP: f64 = 16.0;
/// Metres by which a goal must jump to be another one, and the least trust that it starts with.
const NEW_GOAL: f64 = 3.0;
const FIRST_TRUST: f64 = 0.8;
/// Metres between checks of the user's course, and the weight of the latest, which is greater if
/// they are walking away.
const CHECKS: f64 = 0.5;
const LEARNING_RATE: f64 = 0.2;
const TURNED_AWAY_RATE: f64 = 0.4;
/// The cosines between the user's course and the route from which they start to follow it, and do.
const FOLLOWING: (f64, f64) = (0.2, 0.75);
/// The trust at which the route enters the forecast, and at which it is all of it.
const BELIEVED: (f64, f64) = (0.4, 0.8);
/// Metres ahead at which the user is taken to rejoin the route, and the most that are forecast.
const REJOINING: f64 = 1.0;
const FORECAST: f64 = 40.0;
/// Metres from the goal within which the route has nothing more to say.
const REACHED: f64 = 0.2;
/// The ways on from a goal: radians off the way of arrival, metres and probability. The rest is
/// unknown. They are forecast within so many metres of it, and the arrival is so many long.
const AFTERWARDS: [(f64, f64, f64); 3] = [(PI, 8.0, 0.55), (2.2, 5.0, 0.16), (-2.2, 5.0, 0.16)];
const AFTERWARDS_WITHIN: f64 = 20.0;
const ARRIVAL: f64 = 2.0;
/// The cosines from which the user starts to keep closely to the route, and does; the weight of the
/// latest check in that, and its first value.
const CLOSELY_FROM: f64 = 0.75;
const CLOSELY_TO: f64 = 0.93;
const DIRECTNESS_RATE: f64 = 0.1;
const FIRST_DIRECTNESS: f64 = 0.7;

/// A goal, the route to it, and how the user gets on.
#[derive(Clone, Debug)]
pub(crate) struct Pursuit {
    pub goal: Goal,
    /// From 0 for a user who ignores the goal to 1 for one who follows its route.
    pub trust: f64,
    /// The same over a longer stretch, and for keeping closely to it.
    pub directness: f64,
    route: Vec<DVec3>,
    line: Polyline,
    /// Metres along the line.
    progress: f64,
    /// Where the user and the goal were as the route was given, unless a new one is wanted.
    routed: Option<(DVec2, DVec2)>,
    /// Where the user was at the last check, and which way the route led from there.
    check: Option<(DVec2, DVec2)>,
}

impl Pursuit {
    pub fn new(goal: Goal) -> Self {
        Self {
            goal,
            trust: FIRST_TRUST,
            directness: FIRST_DIRECTNESS,
            route: Vec::new(),
            line: Polyline::default(),
            progress: 0.0,
            routed: None,
            check: None,
        }
    }

    /// Moves the goal, and says whether it is another one.
    pub fn set_goal(&mut self, goal: Goal) -> bool {
        let old = std::mem::replace(&mut self.goal, goal);
        let climb = old.floor_y.zip(goal.floor_y).map_or(0.0, |(a, b)| a - b);
        let is_new = old.position.distance(goal.position).max(2.0 * climb.abs()) > NEW_GOAL
            || old.prop.is_some() != goal.prop.is_some();
        if is_new {
            let trust = self.trust.max(FIRST_TRUST);
            *self = Self {
                trust,
                ..Self::new(goal)
            };
        }
        is_new
    }

    /// Whether a user at a virtual position needs a new route, as they do at once after a teleport.
    pub fn wants_route(&self, user: DVec2) -> bool {
        (self.routed).is_none_or(|(from, _)| from.distance(user) > RENEWED)
    }

    pub fn route(&self) -> &[DVec3] {
        &self.route
    }

    /// Takes the route from a user's virtual position, which is empty if there is none.
    pub fn set_route(&mut self, user: DVec2, mut route: Vec<DVec3>) {
        if !route.iter().all(|point| point.length().is_finite()) {
            route.clear();
        }
        self.line = Polyline::new(route.iter().copied());
        (self.route, self.progress) = (route, 0.0);
        self.routed = Some((user, self.goal.position));
    }

    /// Metres of the route that are left, if there is one.
    pub fn remaining(&self) -> Option<f64> {
        (!self.route.is_empty()).then(|| self.line.length() - self.progress)
    }

    /// The point of the route so many metres before its end.
    pub fn before_end(&self, metres: f64) -> DVec2 {
        self.line.at(self.line.length() - metres).xz()
    }

    /// The unit direction in which the route leads on.
    pub fn direction(&self) -> DVec2 {
        self.line.direction(self.progress, 0.1)
    }

    /// Takes the user's virtual position.
    pub fn follow(&mut self, user: DVec2) {
        let off = |progress: f64| user - self.line.at(progress).xz();
        let progress = self.progress + off(self.progress).dot(self.direction());
        let progress = progress.clamp(0.0, self.line.length());
        let has_strayed = !self.route.is_empty() && off(progress).length() > STRAYED;
        self.progress = progress;

        let is_near_prop =
            self.goal.prop.is_some() && self.goal.position.distance(user) < NEAR_PROP;
        let (renewed, moved) = if is_near_prop {
            (RENEWED_FOR_PROP, 0.02)
        } else {
            (RENEWED, STRAYED)
        };
        self.routed.take_if(|(from, to)| {
            let walked = from.distance(user);
            walked > renewed
                || (has_strayed && walked > STRAYED)
                || to.distance(self.goal.position) > moved
        });
        self.check_course(user);
    }

    fn check_course(&mut self, user: DVec2) {
        if let Some((from, onward)) = self.check.take_if(|(from, _)| from.distance(user) > CHECKS)
            // Anything further is a teleport.
            && from.distance(user) < 2.0 * CHECKS
        {
            let cosine = (user - from).normalize().dot(onward);
            let rate = if cosine < 0.0 {
                TURNED_AWAY_RATE
            } else {
                LEARNING_RATE
            };
            self.trust += (fade(cosine, FOLLOWING) - self.trust) * rate;
            let closely = fade(cosine, (CLOSELY_FROM, CLOSELY_TO));
            self.directness += (closely - self.directness) * DIRECTNESS_RATE;
        }
        if self.check.is_none() && self.remaining().is_some_and(|metres| metres > CHECKS) {
            let onward = self.line.at(self.progress + REJOINING).xz() - user;
            self.check = Some((user, onward.normalize_or_zero()));
        }
    }

    /// Puts the route first in a forecast, with the probability that the user has earned it.
    pub fn foretell(&self, user: DVec2, forecast: Forecast) -> Forecast {
        let share = fade(self.trust, BELIEVED);
        // Alone in a forecast, a path is certain.
        let least = if forecast.paths.is_empty() { 0.5 } else { 0.0 };
        let Some(remaining) = self
            .remaining()
            .filter(|&left| share > least && left > REACHED)
        else {
            return forecast;
        };
        let (from, to) = (self.progress + REJOINING, self.progress + FORECAST);
        let corners = self.line.distances().iter().copied();
        let corners = corners.filter(|metres| (from..to).contains(metres));
        let start = DVec3::new(user.x, self.line.at(self.progress).y, user.y);
        let onward = std::iter::once(from).chain(corners).chain([to]);
        let points = std::iter::once(start).chain(onward.map(|metres| self.line.at(metres)));
        let route: Vec<_> = points.collect();
        let mut paths = if remaining < AFTERWARDS_WITHIN {
            self.afterwards(&route, share)
        } else {
            vec![PredictedPath::new(share, route)]
        };
        let others = weigh(&forecast.paths, 1.0 - share);
        paths.extend(others.map(|(share, path)| PredictedPath::new(share, path.points.clone())));
        Forecast { paths }
    }

    /// A route with the ways on from its goal. Few walk straight past one, and many turn back.
    fn afterwards(&self, route: &[DVec3], share: f64) -> Vec<PredictedPath> {
        let (goal, arrival) = (
            self.line.at(f64::INFINITY),
            self.line.direction(f64::INFINITY, ARRIVAL),
        );
        let on = AFTERWARDS.map(|(turn, metres, chance)| {
            let leg = turn_left(arrival, turn) * metres;
            let end = goal + DVec3::new(leg.x, 0.0, leg.y);
            PredictedPath::new(share * chance, [route, &[end]].concat())
        });
        let unknown = 1.0 - AFTERWARDS.iter().map(|(.., chance)| chance).sum::<f64>();
        let mut paths = Vec::from(on);
        paths.push(PredictedPath::new(share * unknown, route.to_vec()));
        paths
    }
}
