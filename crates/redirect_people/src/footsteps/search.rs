//! Hybrid A* over sampled steps.
//!
//! Steps are drawn in bulk and most are never looked at again, so each is checked against the
//! mesh only when it comes to the top of the open list.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use glam::{DVec2, Vec3Swizzles};
use rand::RngExt;
use rand_pcg::Pcg64;
use redirect_core::geometry::Polyline;
use redirect_core::{Pose, wrap_angle, yaw_of};
use redirect_map::{Location, Router};

use super::guide::Guide;
use super::path::{POINTS_A_STEP, Stride};
use super::wishes::Situation;
use super::{Departure, FootstepSettings};
use crate::clip::Side;
use crate::gait::{Code, GaitModel, Shape, StepLaw};

// Costs are in metres of detour.
/// What a step earns by gaining as much ground as the pace calls for. It draws the search onward,
/// as an inflated heuristic would, without favouring the longest steps.
const STEP_BONUS: f64 = 0.12;
const SURPRISE_WEIGHT: f64 = 0.002;
/// For the square of the radians between the hips and the way on.
const HEADING_WEIGHT: f64 = 0.15;
const MISS_WEIGHT: f64 = 0.5;
const CAREFUL_COST: f64 = 0.8;

/// At most so many steps are checked in each band of distance from the goal, so the time grows
/// in step with the route's length, whatever the level.
const CHECKS_A_BAND: u32 = 8;
const BAND: f64 = 0.25;

/// Metres and seconds of a careful step.
const CAREFUL_LENGTH: f64 = 0.35;
const CAREFUL_TIME: f64 = 0.55;
const STANDING_SPEED: f64 = 0.2;

/// A step that has been drawn.
struct Candidate {
    parent: Option<usize>,
    side: Side,
    /// `None` for a careful step, which follows the shortest way where no drawn one fits.
    drawn: Option<(Code, Shape)>,
    cost: f64,
    /// Metres from its end to the goal.
    remaining: f64,
}

/// A step that is known to stay on the mesh.
struct Node {
    parent: Option<usize>,
    stride: Stride,
    code: Code,
    cost: f64,
    place: Place,
}

#[derive(Clone, Copy)]
struct Place {
    location: Location,
    yaw: f64,
    remaining: f64,
    /// Radians from the yaw to the way on. It is costly, so it is 0 until the node is oriented.
    bearing: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Entry {
    Oriented(usize),
    Node(usize),
    Candidate(usize),
}

pub(super) struct Search<'a> {
    guide: &'a Guide<'a>,
    model: &'a GaitModel,
    settings: &'a FootstepSettings,
    router: &'a mut Router,
    rng: Pcg64,
    pace: f64,
    start: Place,
    candidates: Vec<Candidate>,
    nodes: Vec<Node>,
    /// By estimated total cost in micrometres.
    open: BinaryHeap<Reverse<(i64, Entry)>>,
    closed: HashSet<[i64; 3]>,
    checks: HashMap<i64, u32>,
    /// The least distance to the goal of any node that was expanded.
    nearest: f64,
}

impl<'a> Search<'a> {
    /// The steps to the goal, or the place where it got stuck.
    pub fn run(
        guide: &'a Guide<'a>,
        model: &'a GaitModel,
        settings: &'a FootstepSettings,
        router: &'a mut Router,
        from: Departure,
        pace: f64,
        rng: Pcg64,
    ) -> Result<Vec<Stride>, Location> {
        let facing = || guide.aim(from.location).map_or(0.0, yaw_of);
        let mut start =
            place(guide, from.location, from.yaw.unwrap_or_else(facing)).ok_or(from.location)?;
        start.orient(guide);
        let mut search = Self {
            guide,
            model,
            settings,
            router,
            rng,
            pace,
            start,
            candidates: Vec::new(),
            nodes: Vec::new(),
            open: BinaryHeap::new(),
            closed: HashSet::new(),
            checks: HashMap::new(),
            nearest: start.remaining,
        };
        search.draw_first_steps(from.speed);
        search.explore()
    }

    fn explore(mut self) -> Result<Vec<Stride>, Location> {
        let mut stuck = self.start.location;
        while let Some(Reverse((_, entry))) = self.open.pop() {
            match entry {
                Entry::Candidate(index) => self.check(index).unwrap_or_default(),
                Entry::Node(index)
                    if self.nodes[index].place.remaining <= self.settings.goal_radius =>
                {
                    let trail =
                        std::iter::successors(Some(index), |&index| self.nodes[index].parent);
                    let mut strides: Vec<Stride> = trail
                        .map(|index| self.nodes[index].stride.clone())
                        .collect();
                    strides.reverse();
                    return Ok(strides);
                }
                Entry::Node(index) => {
                    let node = &mut self.nodes[index];
                    node.place.orient(self.guide);
                    let to_go = node.place.remaining + HEADING_WEIGHT * node.place.bearing.powi(2);
                    let estimate = node.cost + to_go;
                    self.push(estimate, Entry::Oriented(index));
                }
                Entry::Oriented(index) => {
                    let place = self.nodes[index].place;
                    if self.closed.insert(self.cell(place)) || self.is_record(place.remaining) {
                        stuck = if place.remaining < self.nearest {
                            place.location
                        } else {
                            stuck
                        };
                        self.expand(index);
                    }
                }
            }
        }
        Err(stuck)
    }

    fn draw_first_steps(&mut self, speed: f64) {
        let situation = self.situation(self.start, speed < STANDING_SPEED);
        let within_goal = self.start.remaining <= self.settings.goal_radius;
        for index in 0..if within_goal {
            0
        } else {
            self.settings.first_steps
        } {
            let law = self.model.first_step(speed, &mut self.rng);
            self.draw(None, Side::BOTH[index % 2], &law, situation, index / 2);
        }
        let side = Side::BOTH[self.rng.random_range(0..2)];
        self.offer_careful(None, side);
    }

    fn expand(&mut self, index: usize) {
        let node = &self.nodes[index];
        let (place, side, law) = (
            node.place,
            node.stride.side.other(),
            self.model.next_step(&node.code),
        );
        self.nearest = self.nearest.min(place.remaining);
        for successor in 0..self.settings.successors {
            self.draw(
                Some(index),
                side,
                &law,
                self.situation(place, false),
                successor,
            );
        }
        self.offer_careful(Some(index), side);
    }

    fn situation(&self, place: Place, from_standing: bool) -> Situation {
        Situation {
            bearing: place.bearing,
            remaining: place.remaining,
            pace: self.pace,
            from_standing,
        }
    }

    /// The distance to the goal tells storeys apart.
    fn cell(&self, place: Place) -> [i64; 3] {
        let cell = (place.location.position / self.settings.cell_size).floor();
        [cell.x as i64, cell.y as i64, (place.remaining / 2.0) as i64]
    }

    /// A step that gets well past all others is never turned down, and a careful step from the
    /// foremost node is one, so the search cannot run dry.
    fn is_record(&self, remaining: f64) -> bool {
        remaining < self.nearest - CAREFUL_LENGTH / 2.0 || remaining <= self.settings.goal_radius
    }

    fn has_room(&self, remaining: f64) -> bool {
        self.is_record(remaining)
            || self
                .checks
                .get(&band(remaining))
                .is_none_or(|&checks| checks < CHECKS_A_BAND)
    }

    fn origin(&self, parent: Option<usize>) -> (Place, f64) {
        parent.map_or((self.start, 0.0), |index| {
            (self.nodes[index].place, self.nodes[index].cost)
        })
    }

    fn push(&mut self, estimate: f64, entry: Entry) {
        self.open.push(Reverse(((estimate * 1e6) as i64, entry)));
    }

    fn draw(
        &mut self,
        parent: Option<usize>,
        side: Side,
        law: &StepLaw,
        situation: Situation,
        index: usize,
    ) -> Option<()> {
        let (from, cost) = self.origin(parent);
        let drawn = self
            .model
            .draw(law, side, &situation.wish(index), &mut self.rng);
        let offset = drawn.shape.end(side);
        let end = self
            .guide
            .mesh
            .walk_to(from.location, from.pose().transform_point(offset))
            .ok()?;
        let remaining = self.guide.remaining(end)?;
        let bonus =
            STEP_BONUS * ((from.remaining - remaining) / situation.usual_length()).clamp(0.0, 1.0);
        // The chord and not the curve is paid for, or the search would iron out the sway.
        let cost = cost + offset.length() + SURPRISE_WEIGHT * drawn.surprise - bonus;
        if self.has_room(remaining) {
            let near_walls = self.guide.discomfort(end) * offset.length();
            self.push(
                cost + near_walls + remaining,
                Entry::Candidate(self.candidates.len()),
            );
            self.candidates.push(Candidate {
                parent,
                side,
                drawn: Some((drawn.code, drawn.shape)),
                cost,
                remaining,
            });
        }
        Some(())
    }

    fn offer_careful(&mut self, parent: Option<usize>, side: Side) {
        let (from, cost) = self.origin(parent);
        let length = careful_length(from.remaining);
        self.push(
            cost + CAREFUL_COST + from.remaining,
            Entry::Candidate(self.candidates.len()),
        );
        self.candidates.push(Candidate {
            parent,
            side,
            drawn: None,
            cost: cost + CAREFUL_COST + length,
            remaining: from.remaining - length,
        });
    }

    /// Makes a node of a candidate, if it stays on the mesh.
    fn check(&mut self, index: usize) -> Option<()> {
        let Candidate {
            parent,
            side,
            drawn,
            cost,
            remaining,
        } = self.candidates[index];
        if !self.has_room(remaining) {
            return None;
        }
        let (from, _) = self.origin(parent);
        let (code, stride) = match drawn {
            Some((code, shape)) => (code, self.trace(from, side, &shape)?),
            None => self.careful_step(from, side)?,
        };
        *self.checks.entry(band(remaining)).or_default() += 1;
        let end = *stride.points.last()?;
        let place = place(self.guide, end, from.yaw + stride.turn)?;
        let samples = stride.points.iter().rev().step_by(2);
        let length = end.position.distance(from.location.position);
        let cost =
            cost + length * crate::signal::mean(samples.map(|&point| self.guide.discomfort(point)));
        let arrives = place.remaining <= self.settings.goal_radius;
        let miss = if arrives {
            MISS_WEIGHT * place.remaining
        } else {
            0.0
        };
        self.push(cost + place.remaining + miss, Entry::Node(self.nodes.len()));
        self.nodes.push(Node {
            parent,
            stride,
            code,
            cost,
            place,
        });
        Some(())
    }

    fn trace(&self, from: Place, side: Side, shape: &Shape) -> Option<Stride> {
        let mut points = Vec::with_capacity(POINTS_A_STEP);
        for point in 1..=POINTS_A_STEP {
            let next = from
                .pose()
                .transform_point(shape.at(side, point as f64 / POINTS_A_STEP as f64));
            points.push(
                self.guide
                    .mesh
                    .walk_to(*points.last().unwrap_or(&from.location), next)
                    .ok()?,
            );
        }
        Some(Stride {
            side,
            points,
            yaw: from.yaw,
            turn: shape.turn(side),
            duration: shape.duration(),
            careful: false,
        })
    }

    fn careful_step(&mut self, from: Place, side: Side) -> Option<(Code, Stride)> {
        let length = careful_length(from.remaining);
        let route = self
            .router
            .shortest(self.guide.mesh, from.location, self.guide.goal, 0.0)
            .ok()?;
        let line = Polyline::new(route.points().iter().copied());
        let mut stops: Vec<f64> = (1..=POINTS_A_STEP)
            .map(|i| length * i as f64 / POINTS_A_STEP as f64)
            .collect();
        stops.extend(
            line.distances()
                .iter()
                .filter(|&&corner| 0.0 < corner && corner < length),
        );
        stops.sort_by(f64::total_cmp);
        let mut points: Vec<Location> = Vec::new();
        for stop in stops {
            points.push(
                self.guide
                    .mesh
                    .follow(*points.last().unwrap_or(&from.location), line.at(stop).xz()),
            );
        }
        let turn = wrap_angle(yaw_of(line.direction(length, length)) - from.yaw);
        let duration = CAREFUL_TIME * turn.abs().max(1.0).sqrt();
        // To the model it is a short step straight ahead.
        let shape = Shape::fit(
            side,
            |share| DVec2::NEG_Y * length * share,
            0.0,
            CAREFUL_TIME,
        );
        Some((
            self.model.encode(&shape),
            Stride {
                side,
                points,
                yaw: from.yaw,
                turn,
                duration,
                careful: true,
            },
        ))
    }
}

fn band(remaining: f64) -> i64 {
    (remaining / BAND) as i64
}

fn careful_length(remaining: f64) -> f64 {
    if remaining < 1.5 * CAREFUL_LENGTH {
        remaining
    } else {
        CAREFUL_LENGTH
    }
}

fn place(guide: &Guide, location: Location, yaw: f64) -> Option<Place> {
    Some(Place {
        location,
        yaw,
        remaining: guide.remaining(location)?,
        bearing: 0.0,
    })
}

impl Place {
    fn orient(&mut self, guide: &Guide) {
        let aim = guide.aim(self.location);
        self.bearing = aim.map_or(0.0, |aim| wrap_angle(yaw_of(aim) - self.yaw));
    }

    fn pose(self) -> Pose {
        Pose::new(self.location.position, self.yaw)
    }
}
