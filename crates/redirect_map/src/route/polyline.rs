use glam::DVec3;

use crate::query::ON_LINE;
use crate::{Location, WalkableMesh};

/// Metres between the places at which a leg's height is tried.
const HEIGHT_STEP: f64 = 0.5;
/// Metres by which a leg may float above the floor or sink into it.
const HEIGHT_TOLERANCE: f64 = 0.05;
const MOST_HEIGHT_STEPS: f64 = 4096.0;

/// A way over the floor, as straight legs between points.
#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    points: Vec<DVec3>,
    locations: Vec<Location>,
    length: f64,
}

impl Route {
    /// The points from the start to the goal, at least two. Besides the bends there are points
    /// wherever the slope changes, so that the legs follow stairs and hills.
    pub fn points(&self) -> &[DVec3] {
        &self.points
    }

    /// The same points as places on the mesh.
    pub fn locations(&self) -> &[Location] {
        &self.locations
    }

    /// The start and the goal.
    pub fn ends(&self) -> [Location; 2] {
        [self.locations[0], self.locations[self.locations.len() - 1]]
    }

    /// Metres on the plan, which is what a person in a flat room walks.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// Lays a route over the floor through places of which each sees the next.
    pub(super) fn through(mesh: &WalkableMesh, places: &[Location]) -> Self {
        let mut route = Self {
            points: Vec::new(),
            locations: Vec::new(),
            length: 0.0,
        };
        let mut from = places[0];
        route.push((from, mesh.point(from)));
        let mut profile = Vec::new();
        for &to in &places[1..] {
            let length = from.position.distance(to.position);
            if length <= ON_LINE {
                continue;
            }
            profile.clear();
            let steps = (length / HEIGHT_STEP).ceil().min(MOST_HEIGHT_STEPS);
            let mut place = from;
            for step in 0..steps as usize {
                let position = from.position.lerp(to.position, step as f64 / steps);
                place = mesh.follow(place, position);
                profile.push((place, mesh.point(place)));
            }
            profile.push((to, mesh.point(to)));
            route.push_profile(&profile);
            route.length += length;
            from = to;
        }
        if route.points.len() == 1 {
            route.push((from, route.points[0]));
        }
        route
    }

    /// Adds the end of a leg that is sampled evenly, and before it what its heights need.
    fn push_profile(&mut self, profile: &[(Location, DVec3)]) {
        let last = profile.len() - 1;
        let (start, rise) = (
            profile[0].1.y,
            (profile[last].1.y - profile[0].1.y) / last as f64,
        );
        let misses = (1..last).map(|i| (i, (profile[i].1.y - start - rise * i as f64).abs()));
        match misses.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((worst, miss)) if miss > HEIGHT_TOLERANCE => {
                self.push_profile(&profile[..=worst]);
                self.push_profile(&profile[worst..]);
            }
            _ => self.push(profile[last]),
        }
    }

    fn push(&mut self, (location, point): (Location, DVec3)) {
        self.locations.push(location);
        self.points.push(point);
    }
}
