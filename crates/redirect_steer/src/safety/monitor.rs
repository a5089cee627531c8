//! The monitor: could this player still stop? It has no state, and knows no marks or plans.
//!
//! A player could still stop while a line can be drawn between their [`Claim`] and each wall, and
//! each other player's claim, with the margin to spare. `docs/safety.md` states what that promises,
//! and `promise.rs` tests it.

use redirect_core::geometry::nearest_on_segment;
use redirect_core::{DVec2, direction_of, wrap_angle, yaw_of};

use super::{Claim, Margins};
use crate::travel::{Gait, LAG, STANDING, SWAY, Travel};
use crate::{PlayerId, RealObstacle, Room};

/// Metres a second at which people creep while they turn on the spot: a circle of 0.1 m radius.
pub(crate) const CREEPING: f64 = 0.2;
/// Metres a second up to which someone is following a prompt to step back, at half a usual pace
/// with its surge.
const STEPPING_BACK: f64 = 0.7;

/// What a player must be stopped for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hazard {
    Wall,
    Person(PlayerId),
}

/// What a player has been told to do. It bounds their speed for as long as they do it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Task {
    Walk,
    Stand,
    StepBack,
}

/// One player in one frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Monitor<'a> {
    pub travel: &'a Travel,
    pub margins: Margins,
    pub task: Task,
    /// Whether they are nearer to the walls than they have been since their last prompt.
    pub has_come_nearer: bool,
}

impl Monitor<'_> {
    /// The floor that they may cover if they are warned in the next frame.
    pub fn claim(&self) -> Claim {
        let (travel, stopping) = (self.travel, self.margins.stopping);
        let origin = self.margins.body(travel.head);
        if !stopping.is_person() {
            // The ideal walker takes one more step, and the others hear of it a step late.
            return Claim::steady(origin, travel.step / LAG, stopping.after(2.0 * LAG));
        }
        let velocity = self.velocity() + travel.latest - travel.velocity;
        if !stopping.brakes() {
            return Claim::veering(origin, velocity, stopping);
        }
        let speed = self.velocity().length();
        let top_speed = match self.task {
            Task::Stand if speed < CREEPING => CREEPING,
            Task::Stand if travel.gait() == Gait::Slowing => speed,
            Task::StepBack if speed < STEPPING_BACK => STEPPING_BACK,
            _ => travel.top_speed(),
        };
        Claim {
            top_speed,
            acceleration: travel.acceleration(),
            ..Claim::steady(origin, velocity, stopping.after(travel.frame_time))
        }
    }

    /// What they are heading for and could no longer stop for, if anything.
    ///
    /// Someone who is already too near to something is left to stand there, and to walk away.
    pub fn hazard(&self, room: &Room, others: &[RealObstacle]) -> Option<Hazard> {
        let claim = self.claim();
        if let Some(other) = others.iter().find(|other| self.meets_person(&claim, other)) {
            return Some(Hazard::Person(other.player));
        }
        let mut walls = room.walls().iter().map(|wall| [wall.start, wall.end()]);
        // Whoever is off the floor has to cross a wall to get back.
        let is_at_wall = self.margins.stopping.is_person()
            && walls.any(|wall| self.meets_wall(&claim, wall))
            && room.contains(claim.origin);
        is_at_wall.then_some(Hazard::Wall)
    }

    fn meets_wall(&self, claim: &Claim, [start, end]: [DVec2; 2]) -> bool {
        let near_side = |way: DVec2| start.dot(way).min(end.dot(way));
        let to_wall = nearest_on_segment(claim.origin, start, end) - claim.origin;
        let margin = self.margins.least;
        (!is_clear(claim, [start, end], near_side, margin)
            && (self.has_come_nearer || self.walks_toward(to_wall)))
            || self.turns_toward(claim, to_wall, margin)
    }

    fn meets_person(&self, claim: &Claim, other: &RealObstacle) -> bool {
        let theirs = &other.claim;
        let near_side = |way: DVec2| theirs.origin.dot(way) - theirs.reach(-way);
        let [start, end] = [theirs.origin, theirs.likely_rest()];
        let to_way = nearest_on_segment(claim.origin, start, end) - claim.origin;
        let to_them = start - claim.origin;
        let is_closing = if self.margins.stopping.is_person() {
            let creeps = self.travel.drift.dot(to_them.normalize_or_zero()) > STANDING / 2.0;
            (creeps && to_them.length() < other.apart + SWAY)
                || self.walks_toward(to_way)
                || self.walks_toward(to_them)
        } else {
            claim.velocity.dot(to_way) > 0.0
        };
        (is_closing && !is_clear(claim, [start, end], near_side, other.apart))
            || self.turns_toward(claim, to_them, other.apart)
    }

    /// Whether they close in on something faster than a standing head sways.
    fn walks_toward(&self, offset: DVec2) -> bool {
        let direction = offset.normalize_or_zero();
        self.velocity().dot(direction) > STANDING
            || (self.task == Task::Walk && self.travel.sets_off_along(direction))
    }

    /// Whether they are rounding a corner that would end within `margin` metres of something.
    ///
    /// People speed up as they turn, which is more than a claim allows for. The head leads a turn,
    /// so this warns them before they move. It can only add warnings.
    fn turns_toward(&self, claim: &Claim, offset: DVec2, margin: f64) -> bool {
        let (travel, stopping) = (self.travel, self.margins.stopping);
        let is_on_a_walk = self.task == Task::Walk && travel.is_under_way();
        if !(is_on_a_walk && travel.is_turning() && stopping.brakes()) {
            return false;
        }
        let run = (claim.reach(direction_of(travel.yaw))).max(self.margins.setting_off);
        let turn = travel.turn_rate * (stopping.reaction + LAG);
        let bearing = wrap_angle(yaw_of(offset) - travel.yaw);
        let missed_by = bearing - bearing.clamp(turn.min(0.0), turn.max(0.0));
        run * missed_by.cos() > (offset.length() - margin).max(SWAY)
    }

    fn velocity(&self) -> DVec2 {
        match self.task {
            Task::Stand => self.travel.velocity_off_the_spot(),
            Task::Walk | Task::StepBack => self.travel.velocity,
        }
    }
}

/// Whether a line parts a claim from a convex obstacle, with `margin` metres to spare.
///
/// The obstacle lies about a segment, and `near_side` is its least extent along a unit direction.
/// Any line is proof. Those that are tried lie across the gaps between the two segments.
fn is_clear(
    claim: &Claim,
    [start, end]: [DVec2; 2],
    near_side: impl Fn(DVec2) -> f64,
    margin: f64,
) -> bool {
    let (origin, rest) = (claim.origin, claim.likely_rest());
    let from_claim = |place: DVec2| nearest_on_segment(place, start, end) - place;
    let to_obstacle = |place: DVec2| place - nearest_on_segment(place, origin, rest);
    let parts = |gap: DVec2| {
        let way = gap.normalize_or_zero();
        way != DVec2::ZERO && origin.dot(way) + claim.reach(way) + margin <= near_side(way)
    };
    parts(from_claim(origin))
        || parts(from_claim(rest))
        || parts(to_obstacle(start))
        || parts(to_obstacle(end))
}
