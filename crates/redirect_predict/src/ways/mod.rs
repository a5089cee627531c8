//! The ways that a user may take in one cycle, and how well each agrees with what they then do.

mod beyond;
mod flood;
mod funnel;
mod skeleton;
mod strip;
mod tree;
mod way;

use std::mem::swap;

use redirect_map::{Bake, Location, Visibility, WalkableMesh};

pub(crate) use self::beyond::Beyond;
pub(crate) use self::flood::{Cell, Flood};
pub(crate) use self::funnel::{Corner, Funnel};
pub(crate) use self::strip::Strip;
pub(crate) use self::tree::{Fork, Mass};
pub(crate) use self::way::{Progress, Way};
use crate::motion::Cues;
use crate::target::Sighted;
use crate::{PredictionGraph, Target, TargetKind};

/// Goals are sought up to so many horizons away, in at most so many triangles.
const GOAL_DEPTH: f64 = 3.0;
const MOST_CELLS: usize = 320;
/// The most ways that are followed, besides those to application targets.
const MOST_WAYS: usize = 24;
/// The least square metres of goals that an application target of weight 1 stands for.
const LEAST_ATTRACTION: f64 = 30.0;
/// Metres within which the user has reached a target, which then draws them no more.
const REACHED: f64 = 0.5;

/// What was fixed at the start of a cycle, and the user's steps since.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ways {
    ways: Vec<Way>,
    last_weighed: usize,
    graph: PredictionGraph,
    earlier: Flood,
    beyond_links: PredictionGraph,
    funnel: Funnel,
    origin: Option<Location>,
    /// The triangles from the origin to the user, and the metres walked.
    trail: Strip,
    walked: f64,
}

/// What the user sees at the start of a cycle.
pub(crate) struct CycleInput<'a> {
    pub mesh: &'a WalkableMesh,
    /// The bake whose skeleton to follow. Without one the ways come from the graph.
    pub bake: Option<&'a Bake>,
    pub eye: Location,
    pub visibility: &'a Visibility,
    pub targets: &'a [Sighted],
}

impl Ways {
    pub fn all(&self) -> &[Way] {
        &self.ways
    }

    pub fn flood(&self) -> &Flood {
        self.graph.flood()
    }

    /// Where the cycle began.
    pub fn origin(&self) -> Option<Location> {
        self.origin
    }

    pub fn trail(&self) -> &Strip {
        &self.trail
    }

    /// Drops the ways and the belief, as neither holds after a jump or on another mesh.
    pub fn forget(&mut self) {
        self.ways.clear();
        self.graph.flood_mut().clear();
        (self.origin, self.walked) = (None, 0.0);
    }

    /// Notes a step. The answer is false if it could not be walked.
    pub fn step(&mut self, mesh: &WalkableMesh, from: Location, to: Location) -> bool {
        self.walked += from.position.distance(to.position);
        self.origin.is_none() || self.trail.walk(mesh, from, to)
    }

    pub fn renew(&mut self, input: &CycleInput, cues: &Cues, horizon: f64) {
        let &CycleInput {
            mesh, eye, targets, ..
        } = input;
        let flood = self.graph.flood_mut();
        swap(flood, &mut self.earlier);
        flood.spread(mesh, eye, GOAL_DEPTH * horizon, MOST_CELLS);
        flood.believe(&self.earlier, self.walked, cues);

        self.ways = input.bake.map_or_else(Vec::new, |bake| {
            skeleton::along_skeleton(bake, input.visibility, eye, targets, flood, horizon)
        });
        // From deep in a nook, none of the skeleton may be in sight.
        if self.ways.is_empty() {
            self.add_graph_ways(horizon);
        }
        self.add_application_ways(input, horizon);
        // Someone at a link may be stepping onto it, unless they have just come off it.
        let is_ahead = |beyond: &Beyond| {
            let across = beyond.exit.position - eye.position;
            across.length() > REACHED && cues.heading.is_some_and(|ahead| ahead.dot(across) > 0.0)
        };
        self.ways.retain(|way| {
            way.arrival.is_none()
                || way.end.distance(eye.position) > REACHED
                || way.beyond.as_ref().is_some_and(is_ahead)
        });
        for way in &mut self.ways {
            (way.corners, way.length) =
                self.funnel
                    .pull(mesh, way.strip.triangles(), eye.position, way.end);
        }
        (self.origin, self.walked) = (Some(eye), 0.0);
        self.trail.restart(eye.triangle);
    }

    fn add_graph_ways(&mut self, horizon: f64) {
        self.graph.condense();
        let ways = tree::heaviest_ways(self.graph.forks(), horizon, MOST_WAYS);
        let way = |(leaf, mass)| {
            Way::new(
                self.graph.strip(leaf),
                self.graph.nodes()[leaf].location.position,
                mass,
            )
        };
        self.ways.extend(ways.into_iter().map(way));
    }

    /// A link, or an application target of weight 1, draws as much as the average way out of sight.
    fn add_application_ways(
        &mut self,
        &CycleInput {
            mesh, eye, targets, ..
        }: &CycleInput,
        horizon: f64,
    ) {
        let waypoints = targets
            .iter()
            .filter(|seen| seen.target.kind == TargetKind::Waypoint)
            .count();
        let exits = if waypoints > 0 {
            waypoints
        } else {
            self.ways.len().max(1)
        };
        let area = self.ways.iter().map(|way| way.mass.all).sum::<f64>() / exits as f64;
        for (index, seen) in targets.iter().enumerate() {
            if seen.target.kind.is_on_skeleton() {
                continue;
            }
            let mut strip = Strip::starting_in(eye.triangle);
            if strip.walk(mesh, eye, seen.location) {
                let belief = self
                    .flood()
                    .cell_of(seen.location.triangle)
                    .map_or(1.0, |cell| cell.belief);
                let mass = Mass::new(area.max(LEAST_ATTRACTION) * seen.weight.min(1e6), belief);
                let way = Way::new(strip, seen.location.position, mass);
                let depth = horizon - eye.position.distance(seen.location.position);
                let exit = seen.exit.filter(|_| depth > 0.0);
                self.ways.push(Way {
                    beyond: exit.map(|exit| Beyond::new(mesh, exit, depth, &mut self.beyond_links)),
                    target: Some(index),
                    arrival: Some(seen.target.yaw),
                    ..way
                });
            }
        }
    }

    /// Reweighs a share of the ways, in turn, from the user's present place, and sets the targets'
    /// probabilities. It does not allocate.
    pub fn weigh_targets(
        &mut self,
        share: f64,
        user: Location,
        cues: &Cues,
        targets: &mut [Target],
    ) {
        let (origin, count) = (self.origin.unwrap_or(user).position, self.ways.len());
        for _ in 0..(share.min(1.0) * count as f64).ceil() as usize {
            self.last_weighed = (self.last_weighed + 1) % count;
            let way = &mut self.ways[self.last_weighed];
            if way.target.is_some() {
                way.pass_corners(user.position);
                way.weight = way
                    .weigh(way.corners_ahead(), origin, user.position, cues)
                    .weight;
            }
        }
        targets
            .iter_mut()
            .for_each(|target| target.probability = f64::MIN_POSITIVE);
        for way in &self.ways {
            if let Some(target) = way.target.and_then(|index| targets.get_mut(index)) {
                target.probability += way.weight;
            }
        }
        let total: f64 = targets.iter().map(|target| target.probability).sum();
        targets
            .iter_mut()
            .for_each(|target| target.probability /= total);
    }
}
