//! The shortest way of a disc: A* over the tangents between circles round the corners.
//!
//! If a disc can slide along such a tangent, the two corners see each other, so the visibility
//! graph supplies the candidates for any radius. A candidate is tested against the walls only
//! when the search comes to it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::frontier::key;
use crate::query::Corner;
use crate::query::Corners;
use crate::{Location, Visibility, WalkableMesh};

/// Metres of clearance that count as none.
pub(super) const LEAST_RADIUS: f64 = 1e-6;
/// The widest angle of one chord of an arc.
const ARC_STEP: f64 = PI / 18.0;
/// The share of the radius that such a chord keeps, rounded down.
const CHORD_SHARE: f64 = 0.996;
/// Radians that count as none.
const ANGLE_SLACK: f64 = 1e-6;

/// A point on the circle round a corner.
#[derive(Clone, Copy, Debug)]
struct Contact {
    corner: usize,
    /// Radians from the corner's outward direction, rising in the direction of the outline.
    angle: f64,
    /// 1 where the disc goes round in the direction of the outline, else -1.
    sense: f64,
}

/// A tangent, with the way that leads to it.
#[derive(Clone, Copy, Debug)]
struct Leg {
    /// The leg before, and the angle at which this one leaves that one's circle.
    after: Option<(usize, f64)>,
    /// Where it ends: on a circle, or else at the goal.
    end: Option<Contact>,
    /// Metres from the start to its end.
    cost: f64,
}

/// What the search has learnt about a corner.
#[derive(Clone, Debug, Default)]
struct Visit {
    sees_goal: bool,
    /// Whether the disc can go all the way round.
    is_roomy: Option<bool>,
    /// The angle and the cost of each arrival.
    arrivals: Vec<(f64, f64)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Search {
    legs: Vec<Leg>,
    open: BinaryHeap<(Reverse<u64>, usize)>,
    visits: Vec<Visit>,
    visited: Vec<usize>,
}

/// One query.
struct Disc<'a> {
    mesh: &'a WalkableMesh,
    corners: &'a Corners,
    radius: f64,
    from: Location,
    to: Location,
}

impl Search {
    /// The points between two places on the shortest way that keeps `radius` from the walls.
    pub fn bends(
        &mut self,
        mesh: &WalkableMesh,
        view: &mut Visibility,
        from: Location,
        to: Location,
        radius: f64,
    ) -> Option<Vec<Location>> {
        let (from, to) = (
            step_clear(mesh, from, radius)?,
            step_clear(mesh, to, radius)?,
        );
        if mesh.passes(from, to.position, radius) && mesh.sees(from, to) {
            return Some(vec![from, to]);
        }
        let disc = Disc {
            mesh,
            corners: Corners::of(mesh),
            radius,
            from,
            to,
        };
        let last = self.run(&disc, view)?;

        let mut places = vec![to];
        let mut leg = self.legs[last];
        while let Some((before, departure)) = leg.after {
            leg = self.legs[before];
            let arrival = leg.end?;
            for angle in chord_ends(departure, arrival.angle) {
                places.push(disc.place(arrival.corner, angle)?);
            }
        }
        places.push(from);
        places.reverse();
        Some(places)
    }

    /// The index of the leg that reaches the goal.
    fn run(&mut self, disc: &Disc, view: &mut Visibility) -> Option<usize> {
        let Disc { mesh, corners, .. } = *disc;
        for corner in self.visited.drain(..) {
            self.visits[corner] = Visit::default();
        }
        self.visits.resize(corners.list.len(), Visit::default());
        self.legs.clear();
        self.open.clear();
        view.look(mesh, disc.to, f64::INFINITY);
        for (corner, _) in corners.in_view(mesh, view) {
            self.visits[corner].sees_goal = true;
            self.visited.push(corner);
        }
        view.look(mesh, disc.from, f64::INFINITY);
        for (corner, _) in corners.in_view(mesh, view) {
            self.offer(disc, None, Some((corner, 1.0)));
            self.offer(disc, None, Some((corner, -1.0)));
        }

        loop {
            let index = self.open.pop()?.1;
            let leg = self.legs[index];
            if leg
                .end
                .is_some_and(|end| self.is_beaten(disc, end, leg.cost, true))
                || !self.is_free(disc, leg)
            {
                continue;
            }
            let Some(end) = leg.end else {
                return Some(index);
            };
            self.visited.push(end.corner);
            let (visit, span) = (
                &mut self.visits[end.corner],
                corners.list[end.corner].half_span,
            );
            visit.arrivals.push((end.angle, leg.cost));
            visit
                .is_roomy
                .get_or_insert_with(|| disc.can_round(end.corner, -span, span));
            if visit.sees_goal {
                self.offer(disc, Some(index), None);
            }
            let arrival = corners.list[end.corner].normal(end.angle);
            for link in corners.all_links(end.corner, mesh, view) {
                // A tangent's normal is within this of the link's, which rules most links out.
                let (normal, slack) = (link.direction.perp(), 3.0 * disc.radius / link.length);
                let turns_back = link.direction.dot(arrival) > slack + 1e-5;
                if turns_back || !corners.list[end.corner].may_face(normal * end.sense, slack) {
                    continue;
                }
                for sense in [1.0, -1.0] {
                    if corners.list[link.to as usize].may_face(normal * sense, slack) {
                        self.offer(disc, Some(index), Some((link.to as usize, sense)));
                    }
                }
            }
        }
    }

    /// Queues the tangent from the end of a leg, or the start, to a corner's circle, or the goal.
    fn offer(
        &mut self,
        disc: &Disc,
        after: Option<usize>,
        target: Option<(usize, f64)>,
    ) -> Option<()> {
        let start = after.and_then(|leg| self.legs[leg].end);
        let centre = |corner: usize| disc.corners.list[corner].place.position;
        let (origin, sense) = start.map_or((disc.from.position, 0.0), |at| {
            (centre(at.corner), at.sense)
        });
        let (aim, end_sense) =
            target.map_or((disc.to.position, 0.0), |(at, sense)| (centre(at), sense));
        let (direction, length) = tangent(aim - origin, (end_sense - sense) * disc.radius)?;
        let normal = direction.perp();
        let may_touch =
            |corner: usize, sense: f64| disc.corners.list[corner].may_face(normal * sense, 0.0);
        if start.is_some_and(|at| !may_touch(at.corner, sense))
            || target.is_some_and(|(at, sense)| !may_touch(at, sense))
        {
            return None;
        }

        let mut leg = Leg {
            after: None,
            end: None,
            cost: length,
        };
        if let Some((before, start)) = after.zip(start) {
            let departure = angle_on(&disc.corners.list[start.corner], normal * sense)?;
            let turn =
                Some((departure - start.angle) * sense).filter(|&turn| turn >= -ANGLE_SLACK)?;
            leg.after = Some((before, departure));
            leg.cost += self.legs[before].cost + turn.max(0.0) * disc.radius;
        }
        if let Some((corner, sense)) = target {
            let end = Contact {
                corner,
                angle: angle_on(&disc.corners.list[corner], normal * sense)?,
                sense,
            };
            if self.is_beaten(disc, end, leg.cost, false) {
                return None;
            }
            leg.end = Some(end);
        }
        let remaining = (aim + normal * end_sense * disc.radius).distance(disc.to.position);
        self.open.push((key(leg.cost + remaining), self.legs.len()));
        self.legs.push(leg);
        Some(())
    }

    /// Whether an earlier arrival gets to this contact more cheaply, by going round the circle.
    /// Unless `thorough`, it does not look for walls, and misses some.
    fn is_beaten(&self, disc: &Disc, at: Contact, cost: f64, thorough: bool) -> bool {
        let visit = &self.visits[at.corner];
        visit.arrivals.iter().any(|&(angle, earlier)| {
            earlier + (angle - at.angle).abs() * disc.radius <= cost + 1e-9
                && (visit.is_roomy == Some(true)
                    || thorough && disc.can_round(at.corner, angle, at.angle))
        })
    }

    /// Whether the disc can slide along a leg and the arc before it.
    fn is_free(&self, disc: &Disc, leg: Leg) -> bool {
        let start = match leg
            .after
            .and_then(|(before, angle)| Some((self.legs[before].end?, angle)))
        {
            None => Some(disc.from),
            Some((arrival, angle)) => disc.place(arrival.corner, angle).filter(|_| {
                self.visits[arrival.corner].is_roomy == Some(true)
                    || disc.can_round(arrival.corner, arrival.angle, angle)
            }),
        };
        let end = leg
            .end
            .map_or(disc.to.position, |end| disc.point(end.corner, end.angle));
        start.is_some_and(|start| disc.mesh.passes(start, end, disc.radius))
    }
}

impl Disc<'_> {
    fn point(&self, corner: usize, angle: f64) -> DVec2 {
        let corner = &self.corners.list[corner];
        corner.place.position + corner.normal(angle) * self.radius
    }

    fn place(&self, corner: usize, angle: f64) -> Option<Location> {
        self.mesh
            .walk_to(self.corners.list[corner].place, self.point(corner, angle))
            .ok()
    }

    fn can_round(&self, corner: usize, from: f64, to: f64) -> bool {
        let Some(mut place) = self.place(corner, from) else {
            return false;
        };
        chord_ends(from, to).skip(1).all(|angle| {
            let next = self.point(corner, angle);
            self.mesh.passes(place, next, CHORD_SHARE * self.radius)
                && self
                    .mesh
                    .walk_to(place, next)
                    .map(|next| place = next)
                    .is_ok()
        })
    }
}

fn chord_ends(from: f64, to: f64) -> impl Iterator<Item = f64> {
    let chords = ((to - from).abs() / ARC_STEP).ceil().max(1.0);
    (0..=chords as usize).map(move |end| from + (to - from) * end as f64 / chords)
}

/// The direction and the length of the line that leads `offset` on while it shifts sideways.
fn tangent(offset: DVec2, shift: f64) -> Option<(DVec2, f64)> {
    let squared = offset.length_squared();
    // A start that touches the circle may be inside it by rounding.
    let length = (squared >= shift * shift * (1.0 - 1e-7) && squared > 0.0)
        .then(|| (squared - shift * shift).max(0.0).sqrt())?;
    Some(((offset * length + offset.perp() * shift) / squared, length))
}

/// The angle of a normal on a corner's circle, unless it lies behind one of the corner's walls.
fn angle_on(corner: &Corner, normal: DVec2) -> Option<f64> {
    let angle = normal
        .perp_dot(corner.outward)
        .atan2(normal.dot(corner.outward));
    (angle.abs() <= corner.half_span + ANGLE_SLACK).then_some(angle)
}

/// A place in sight and close by that is `radius` from every wall.
fn step_clear(mesh: &WalkableMesh, start: Location, radius: f64) -> Option<Location> {
    const PUSHES: usize = 8;
    const DIRECTIONS: u32 = 32;
    const RINGS: u32 = 32;
    let pushed = |mut place: Location| {
        for _ in 0..PUSHES {
            let Some(wall) = mesh.nearest_wall(place, radius) else {
                return Some(place);
            };
            let away = wall.location.position + wall.normal * (radius + LEAST_RADIUS);
            place = mesh.walk_to(start, away).ok()?;
        }
        None
    };
    // In a sharp nook the walls push the disc to and fro, so the way out has to be searched for.
    pushed(start).or_else(|| {
        let rings = (1..=RINGS).map(|ring| f64::from(ring) * radius / 4.0);
        let around = |distance| {
            (0..DIRECTIONS).map(move |i| {
                DVec2::from_angle(TAU * f64::from(i) / f64::from(DIRECTIONS)) * distance
            })
        };
        let mut places = rings
            .flat_map(around)
            .filter_map(|offset| mesh.walk_to(start, start.position + offset).ok());
        places.find(|&place| mesh.nearest_wall(place, radius).is_none())
    })
}
