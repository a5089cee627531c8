//! Stop marks: where the user's way will end, shown in time for them to stop there by themselves.

use redirect_core::{DVec2, Pose, direction_of, wrap_angle};
use serde::{Deserialize, Serialize};

use crate::safety::{EASING, Margins};
use crate::sharing::run_to_mark;
use crate::travel::{Gait, LAG, SWAY, Travel, share};
use crate::{Gains, RealObstacle, Room};

/// A mark appears this many real metres plus seconds of walking ahead: time to see it late, and
/// to ease to a stop. It goes again once it is `SETTLED` metres further off.
const SHOWN: (f64, f64) = (0.7, 1.8);
/// Real metres within which it holds still, as the user is then judging their last two steps by it.
const NEAR: f64 = 1.3;
/// Real metres by which it may then be wrong: about as much as people misjudge it by.
pub(crate) const TOLERANCE: f64 = 0.12;
/// Real metres from it within which someone who comes to a stand has stopped for it: half a step.
pub(crate) const BY_MARK: f64 = 0.35;

/// A place on the virtual floor at which the user should come to rest, if it lies in their way.
/// A reset follows there.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StopMark {
    /// (x, z) in the virtual world, in metres.
    pub position: DVec2,
    /// The virtual yaw along which the user is expected to arrive, in radians.
    pub yaw: f64,
    /// Virtual metres still to walk along that yaw; negative once they are past it.
    pub distance: f64,
}

/// What ends a way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum WayEnd {
    Wall,
    /// A reset that is planned this many real metres on, unless a wall comes first.
    Early(f64),
    /// A real prop, at which the user stops anyway and is not to be reset.
    Prop,
}

/// One frame as the mark sees it.
pub(crate) struct Approach<'a> {
    pub room: &'a Room,
    pub margins: Margins,
    pub travel: &'a Travel,
    pub others: &'a [RealObstacle],
    /// The room's frame in the virtual world.
    pub placement: Pose,
    /// The gains that a steady walk would have.
    pub gains: Gains,
    pub end: WayEnd,
    pub dt: f64,
}

/// Keeps the mark at the end of the way, and notices when the user stops at it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Marker {
    mark: Option<StopMark>,
    is_held: bool,
    /// The yaw in the room along which the user last walked, until they turn on the spot.
    course: Option<f64>,
}

impl Marker {
    pub fn mark(&self) -> Option<StopMark> {
        self.mark
    }

    /// Takes a frame. Gives the yaw in the room along which the user came, if they are arriving.
    pub fn update(&mut self, approach: &Approach) -> Option<f64> {
        let travel = approach.travel;
        let (gait, speed) = (travel.gait(), travel.velocity.length());
        if travel.walking() == 1.0 {
            self.course = Some(travel.yaw);
        } else if gait == Gait::Standing {
            let has_turned_away = |course: f64| wrap_angle(travel.head.yaw - course).abs() > 1.0;
            (self.course).take_if(|course| has_turned_away(*course) || !travel.is_under_way());
        }
        let Some(left) = self.place(approach) else {
            (self.mark, self.is_held) = (None, false);
            return None;
        };
        // The prompt takes as long to be seen as they take to ease to a stand.
        let is_arriving = match gait {
            Gait::Standing => left < BY_MARK,
            Gait::Slowing => speed < EASING * approach.margins.stopping.reaction && left < BY_MARK,
            Gait::Walking => false,
        };
        let has_turned_to_it = left < TOLERANCE && travel.is_under_way() && !travel.is_turning();
        (self.course.or(has_turned_to_it.then_some(travel.yaw))).filter(|_| is_arriving)
    }

    /// Puts the mark at the end of the way, if that is in sight. Gives the real metres left to go.
    fn place(&mut self, approach: &Approach) -> Option<f64> {
        let (travel, gain) = (approach.travel, approach.gains.translation);
        let course = self.course.unwrap_or(travel.yaw);
        let user = (approach.placement).transform(Pose::new(travel.head.position, course));
        // Real metres along and across the way.
        let split = |shown: DVec2| {
            let forward = user.forward();
            (
                shown.dot(forward) / gain,
                shown.perp_dot(forward).abs() / gain,
            )
        };
        // Moving it on from someone who is stopping for it would cost them a second stop.
        let is_committed = self.course.and(self.mark).is_some_and(|mark| {
            let (ahead, aside) = split(mark.position - user.position);
            let unseen = TOLERANCE + approach.margins.stopping.reaction * travel.velocity.length();
            (-BY_MARK..unseen).contains(&ahead) && aside < TOLERANCE + ahead.max(0.0) / 2.0
        });
        // Someone who has stood for a while is shown only a mark that their first steps would reach.
        let is_idle = travel.gait() == Gait::Standing && !travel.is_under_way();
        let seconds = if is_idle { 0.0 } else { SHOWN.1 };
        let shown = SHOWN.0 + seconds * travel.pace() + self.mark.map_or(0.0, |_| BY_MARK);
        let run = (approach.way(course, shown)).or(is_committed.then_some(shown))?;
        if is_idle && run < TOLERANCE {
            // They would wait at it for a reset that only a walk brings about.
            return None;
        }
        let distance = run * gain;
        let end = user.position + user.forward() * distance;
        let mark = self.mark.get_or_insert(StopMark {
            position: end,
            yaw: user.yaw,
            distance,
        });
        let (along, across) = split(end - mark.position);
        let tolerance = TOLERANCE / if self.is_held { 1.0 } else { 3.0 };
        self.is_held = (is_committed && (-TOLERANCE..NEAR).contains(&along))
            || (run < NEAR && along.abs().max(across) < tolerance);
        if !self.is_held {
            let share = share(approach.dt, LAG);
            mark.position = mark.position.lerp(end, share);
            mark.yaw = wrap_angle(mark.yaw + wrap_angle(user.yaw - mark.yaw) * share);
        }
        mark.distance = (mark.position - user.position).dot(direction_of(mark.yaw));
        Some(run.min(split(mark.position - user.position).0))
    }
}

impl Approach<'_> {
    /// The real metres to the end of a way that goes straight on in the virtual world, if it ends
    /// within `most`.
    fn way(&self, course: f64, most: f64) -> Option<f64> {
        let run = |yaw: f64| self.run_to_wall(yaw);
        let straight = run(course).min(most);
        let to_wall = run(course + self.gains.curvature * straight / 2.0);
        let run = match self.end {
            WayEnd::Wall => to_wall,
            WayEnd::Early(metres) => to_wall.min(metres),
            WayEnd::Prop => f64::INFINITY,
        };
        // As at a wall, a stop is calm only further out than where it is safe.
        let short = (self.margins.buffer - self.margins.departure).max(SWAY);
        let run = run.min(run_to_mark(self.others, self.travel, course, most, short));
        (run < most).then_some(run)
    }

    /// The real metres along a yaw to the buffer. A way that only grazes it goes on.
    fn run_to_wall(&self, yaw: f64) -> f64 {
        let (position, buffer) = (self.travel.head.position, self.margins.buffer);
        let inner = (buffer
            .min(self.margins.departure + SWAY)
            .min(self.room.clearance(position))
            - SWAY / 2.0)
            .max(0.0);
        let [to_buffer, to_inner] =
            [buffer, inner].map(|buffer| self.room.free_run(position, yaw, buffer));
        to_buffer.max(to_inner - BY_MARK.max(buffer - inner))
    }
}
