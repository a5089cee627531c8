//! Lays a candidate on the floor, smoothly and without leaving the mesh.

use glam::{DVec2, DVec3, Vec3Swizzles};
use redirect_core::yaw_of;
use redirect_map::Location;

use super::Scene;
use super::candidates::{Candidate, STATIONS};
use super::merge::HEDGE_STATION;
use crate::Leg;
use crate::ways::Way;

/// The most metres between points, so that they follow stairs and hills.
const LONGEST_SEGMENT: f64 = 1.0;
/// Metres that the path model is given, if it can be, to bring the user onto the guide.
const RUN_UP: f64 = 1.5;
/// Metres of hedging that are not worth a bend.
const LEAST_HEDGE: f64 = 0.15;
/// The shares of the clearance that are tried, until the path fits.
const CLEARANCE_SCALES: [f64; 3] = [0.5, 0.15, 0.0];
/// Metres within which a path has come to a link. It ends there exactly unless something stops it.
const AT_LINK: f64 = 1e-3;
/// Metres that count as none.
const NO_LENGTH: f64 = 1e-6;

impl Scene<'_> {
    /// At least two points, of which the first is the user's.
    pub(super) fn draw(&self, candidate: &Candidate, hedge: DVec2) -> Vec<DVec3> {
        let arrival = candidate.arrival();
        let on_skeleton = || self.keep_to_skeleton(candidate.way.as_ref()?.0);
        let hedged = || self.hedge(candidate, hedge, arrival);
        let direct = || PathBuilder::new(self).follow(&candidate.guide, arrival);
        let tighter = || {
            let (_, bends) = candidate.way.as_ref()?;
            let guides = CLEARANCE_SCALES
                .into_iter()
                .map(|scale| bends.guide(self.user.position, scale));
            guides
                .into_iter()
                .find_map(|guide| PathBuilder::new(self).follow(&guide, arrival))
        };
        let drawn = on_skeleton()
            .or_else(hedged)
            .or_else(direct)
            .or_else(tighter);
        let mut points = drawn.unwrap_or_else(|| {
            let mut path = PathBuilder::new(self);
            candidate
                .guide
                .iter()
                .try_for_each(|&point| path.line(point));
            path.points
        });
        if let Some((way, _)) = candidate.way {
            self.cross_link(way, &mut points);
        }
        if points.len() == 1 {
            points.push(points[0]);
        }
        points
    }

    /// Takes a path that has come to a link across it, and on as far as the horizon.
    fn cross_link(&self, way: &Way, points: &mut Vec<DVec3>) {
        let has_arrived = points
            .last()
            .is_some_and(|end| end.xz().distance(way.end) <= AT_LINK);
        let Some(beyond) = way.beyond.as_ref().filter(|_| has_arrived) else {
            return;
        };
        let steps = points.array_windows().map(|[a, b]| a.xz().distance(b.xz()));
        let metres = steps.sum::<f64>() + way.end.distance(beyond.exit.position);
        if metres < self.settings.horizon {
            let mut path = PathBuilder::starting_at(self, beyond.exit);
            path.metres_left -= metres;
            beyond.guide.iter().try_for_each(|&point| path.line(point));
            points.append(&mut path.points);
        }
    }

    /// Through the waypoint in its direction, and on along the skeleton's arcs.
    fn keep_to_skeleton(&self, way: &Way) -> Option<Vec<DVec3>> {
        let skeleton = self.bake.filter(|_| !self.settings.cut_corners)?.skeleton();
        let (seen, mut path) = (self.targets.get(way.target?)?, PathBuilder::new(self));
        path.leg(seen.location.position, seen.target.yaw)?;
        // The first node is a corner too, on the edge that the waypoint lies on.
        let behind = seen.from.filter(|_| !way.nodes.is_empty());
        let nodes: Vec<_> = behind
            .into_iter()
            .chain(way.nodes.iter().copied())
            .collect();
        let forward = redirect_core::direction_of(seen.target.yaw);
        let onward = skeleton.rounded(&nodes).into_iter().map(|point| point.xz());
        let mut onward =
            onward.skip_while(|&point| forward.dot(point - seen.location.position) <= 0.0);
        onward.try_for_each(|point| path.line(point))?;
        Some(path.points)
    }

    /// Through the consensus of the neighbouring candidates, and then back to its own guide.
    fn hedge(
        &self,
        candidate: &Candidate,
        hedge: DVec2,
        arrival: Option<f64>,
    ) -> Option<Vec<DVec3>> {
        let user = self.user.position;
        let rejoin = first_beyond(user, &candidate.guide, STATIONS[HEDGE_STATION] + RUN_UP);
        let rest = &candidate.guide[rejoin..];
        let is_worthwhile = hedge.distance(candidate.stations[HEDGE_STATION]) > LEAST_HEDGE;
        if !is_worthwhile || rest.is_empty() && arrival.is_some() {
            return None;
        }
        let mut path = PathBuilder::new(self);
        path.leg(hedge, yaw_of(hedge - user))?;
        path.follow(rest, arrival)
    }
}

/// The index of the first point that is more than so many metres along, or the number of points.
fn first_beyond(mut at: DVec2, points: &[DVec2], mut metres: f64) -> usize {
    let is_beyond = |&next: &DVec2| {
        (metres, at) = (metres - at.distance(next), next);
        metres < 0.0
    };
    points.iter().position(is_beyond).unwrap_or(points.len())
}

/// A path being drawn. Its methods give `None` on meeting a wall, and do nothing past the horizon.
struct PathBuilder<'a> {
    scene: &'a Scene<'a>,
    at: Location,
    heading: Option<DVec2>,
    metres_left: f64,
    points: Vec<DVec3>,
}

impl<'a> PathBuilder<'a> {
    fn new(scene: &'a Scene<'a>) -> Self {
        Self::starting_at(scene, scene.user)
    }

    fn starting_at(scene: &'a Scene<'a>, at: Location) -> Self {
        let mut points = Vec::with_capacity(64);
        points.push(scene.mesh.point(at));
        let (heading, metres_left) = (scene.motion.cues().heading, scene.settings.horizon);
        Self {
            scene,
            at,
            heading,
            metres_left,
            points,
        }
    }

    /// Joins a guide by the path model, follows it, and arrives by the path model.
    fn follow(mut self, guide: &[DVec2], arrival: Option<f64>) -> Option<Vec<DVec3>> {
        let Some(last) = guide.len().checked_sub(1) else {
            return Some(self.points);
        };
        let is_in_sight = |&index: &usize| self.scene.mesh.walk_to(self.at, guide[index]).is_ok();
        let join = (0..=first_beyond(self.at.position, guide, RUN_UP).min(last))
            .rev()
            .find(is_in_sight)?;
        for (index, &point) in guide.iter().enumerate().skip(join) {
            match arrival.filter(|_| index == last) {
                Some(yaw) => self.leg(point, yaw)?,
                None if index == join => {
                    let before = index
                        .checked_sub(1)
                        .map_or(self.at.position, |before| guide[before]);
                    self.leg(point, yaw_of(point - before))?;
                }
                None => self.line(point)?,
            }
        }
        Some(self.points)
    }

    fn leg(&mut self, to: DVec2, arrival_yaw: f64) -> Option<()> {
        let (mesh, offset) = (self.scene.mesh, to - self.at.position);
        if self.metres_left <= NO_LENGTH || offset.length() <= NO_LENGTH {
            return Some(());
        }
        let end = mesh.walk_to(self.at, to).ok()?;
        let (yaw, speed) = (
            yaw_of(self.heading.unwrap_or(offset)),
            self.scene.motion.cues().speed,
        );
        let mut modelled = Vec::with_capacity(32);
        self.scene.model.path(
            &Leg::new(mesh, self.at, yaw, speed, end, arrival_yaw),
            &mut modelled,
        );
        let before = (self.at, self.metres_left, self.points.len());
        if modelled
            .into_iter()
            .chain([to])
            .try_for_each(|point| self.line(point))
            .is_none()
        {
            (self.at, self.metres_left) = (before.0, before.1);
            self.points.truncate(before.2);
            self.line(to)?;
        }
        Some(())
    }

    fn line(&mut self, to: DVec2) -> Option<()> {
        let (mesh, from) = (self.scene.mesh, self.at.position);
        let length = Some(from.distance(to)).filter(|length| length.is_finite())?;
        let drawn = length.min(self.metres_left);
        if drawn <= NO_LENGTH {
            return Some(());
        }
        let segments = (drawn / LONGEST_SEGMENT).ceil();
        for segment in 1..=segments as usize {
            let share = drawn / length * segment as f64 / segments;
            self.at = mesh.walk_to(self.at, from.lerp(to, share)).ok()?;
            self.points.push(mesh.point(self.at));
        }
        (self.heading, self.metres_left) = (Some(to - from), self.metres_left - drawn);
        Some(())
    }
}
