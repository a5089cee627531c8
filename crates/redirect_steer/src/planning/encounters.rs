//! The resets that meeting other people is expected to add to a plan.
//!
//! The user's likeliest path is laid on the floor, and compared at each moment with the paths that
//! the others have shared. A meeting costs what a reset there would waste, so whoever is near the
//! end of their way cares little, and whoever can swerve cheaply does.

use std::f64::consts::TAU;

use redirect_core::geometry::distance_to_segment;
use redirect_core::{DVec2, Pose, wrap_angle, yaw_of};

use super::per_cycle::{Node, SolvedTree};
use super::per_room::{RoomTable, WalkerModel};
use crate::sharing::{Timing, Way};
use crate::{ExpectedPath, Plan, RealObstacle, Situation};

/// Real metres for which the present steering is taken to last, and its share that is counted on.
const STEERING_KEPT: f64 = 3.0;
const BEND: f64 = 1.0;
/// Metres by which two paths may be wrong against each other: at once, for each second, and for
/// each metre that the user walks. More steers earlier and less sharply.
const ERROR: f64 = 0.25;
const ERROR_A_SECOND: f64 = 0.08;
const ERROR_A_METRE: f64 = 0.05;
/// The same for each second after the end of the other's path, when they may go any way.
const ERROR_UNPLANNED: f64 = 0.3;
/// The most seconds that are looked ahead, and those of them spent in the reset at the way's end.
const HORIZON: f64 = 12.0;
const AT_THE_END: f64 = 2.0;
/// Metres more by which a walker must be passed, as both claim the floor ahead of them.
const WALKER_BERTH: f64 = 0.35;
/// Seconds of foresight after which a meeting is e times less likely to happen as foreseen.
const FORESIGHT: f64 = 25.0;
/// Seconds before a meeting at which the user is stopped for it.
const STOPPED_BEFORE: f64 = 0.3;
/// The weight of a meeting while walking and in a reset, and the share of the other's loss in it.
const WEIGHT: f64 = 1.5;
const RESET_WEIGHT: f64 = 1.3;
const COURTESY: f64 = 0.5;
/// A wait after a reset that is weighed, in seconds, and the resets that it counts as.
const WAIT: f64 = 2.0;
const WAIT_PRICE: f64 = 0.15;
/// Chances below this are left out.
const NEGLIGIBLE: f64 = 0.002;

/// The shape of the real path along a plan's likeliest branch, or straight on without one.
///
/// `course` is the user's virtual yaw, and `curvature` the gain in force.
pub(crate) fn likely_way(plan: Option<&Plan>, walked: f64, course: f64, curvature: f64) -> Way {
    let tree = plan.and_then(Plan::detail::<SolvedTree>);
    let mut node: Option<&Node> = tree.and_then(|tree| tree.nodes.first());
    let gain = tree.map_or(1.0, |tree| 1.0 / tree.table.coarse.steps.length(1.0));
    // The virtual metres from the user to the start of the step, and the turn so far.
    let (mut start, mut turn) = (tree.map_or(0.0, |tree| tree.walked - walked), 0.0);
    let mut last_course = course;
    Way::new(|metres| {
        while let Some(step) = node.filter(|_| start < metres * gain) {
            start += step.length;
            if start > 0.0 {
                // An unlikely turn is taken in part, which is nearer the mean of all branches.
                turn += wrap_angle(step.course - last_course) * step.probability.sqrt().min(1.0);
                last_course = step.course;
            }
            node = step.next.first();
        }
        turn + BEND * curvature * metres.min(STEERING_KEPT)
    })
}

/// The user's prospects of meeting the others, for each yaw that they might go along.
pub(crate) struct Encounters<'a> {
    others: &'a [RealObstacle],
    table: &'a RoomTable,
    walker_model: WalkerModel,
    body: Pose,
    way: Way,
    speed: f64,
    pace: f64,
}

impl<'a> Encounters<'a> {
    /// `None` for a user who is alone, and until the room's table is ready.
    pub fn new(situation: &Situation<'a>) -> Option<Self> {
        let table = situation.table.filter(|_| !situation.others.is_empty())?;
        let tree = situation.plan.and_then(Plan::detail::<SolvedTree>);
        let curvature = if situation.resetting {
            0.0
        } else {
            situation.gains.curvature
        };
        let course = situation.virtual_body().yaw;
        Some(Self {
            others: situation.others,
            table,
            walker_model: tree.map(|tree| tree.walker_model).unwrap_or_default(),
            body: situation.body(),
            way: likely_way(situation.plan, situation.walked, course, curvature),
            speed: situation.speed,
            pace: situation.pace,
        })
    }

    /// The cost of walking on, turned by so many radians to the left.
    pub fn walking(&self, turn: f64) -> f64 {
        let (way, run) = self.lay(&self.way, self.body.yaw + turn);
        WEIGHT * self.cost(&way, run, Timing::walking(self.speed, self.pace))
    }

    /// The cost of walking straight off after turning on the spot by so many radians to the left.
    pub fn after_turn(&self, turn: f64) -> f64 {
        let (way, run) = self.lay(&Way::default(), self.body.yaw + turn);
        self.cost(&way, run, Timing::walking(0.0, self.pace))
    }

    /// The cost of setting off along a yaw, after the turn of a reset and perhaps a wait.
    pub fn after_reset(&self, yaw: f64) -> f64 {
        let (way, run) = self.lay(&self.way, yaw);
        let turn = TAU - wrap_angle(yaw - self.body.yaw).abs();
        let cost = |wait: f64| self.cost(&way, run, Timing::after_turn(turn, wait, self.pace));
        RESET_WEIGHT * cost(0.0).min(cost(WAIT) + WAIT_PRICE)
    }

    fn lay(&self, way: &Way, yaw: f64) -> (Way, f64) {
        let way = way.placed(Pose::new(self.body.position, yaw));
        (way, way.run(|point| self.table.floor.margin(point)))
    }

    fn cost(&self, way: &Way, run: f64, timing: Timing) -> f64 {
        let own = |seconds: f64| way.at(timing.metres(seconds).min(run));
        let horizon = (timing.seconds(run) + AT_THE_END).min(HORIZON);
        let (mut cost, mut unmet) = (0.0, 1.0);
        for other in self.others {
            let mut met = 0.0;
            let mut before = other.path.at(0.0) - own(0.0);
            for step in 1..=(horizon / ExpectedPath::STEP) as u32 {
                let seconds = f64::from(step) * ExpectedPath::STEP;
                let after = other.path.at(seconds) - own(seconds);
                let gaps = [std::mem::replace(&mut before, after), after];
                let metres = timing.metres(seconds).min(run);
                let chance = chance(other, gaps, seconds, metres);
                if metres > 0.0 && chance > met + NEGLIGIBLE {
                    let stop = timing.metres(seconds - ExpectedPath::STEP / 2.0 - STOPPED_BEFORE);
                    let loss =
                        self.waste(way, stop, run) + COURTESY * self.their_waste(other, seconds);
                    cost += unmet * (chance - met) * loss;
                    met = chance;
                }
            }
            unmet *= 1.0 - met / 2.0;
        }
        cost
    }

    /// The resets that are lost by a reset so many metres along a way, instead of at its end.
    fn waste(&self, way: &Way, metres: f64, run: f64) -> f64 {
        if metres >= run {
            return 0.0;
        }
        let pose = Pose::new(way.at(metres), yaw_of(way.direction(metres)));
        let (fine, model) = (&self.table.fine, self.walker_model);
        (fine.reset_cost(model, pose.position) - fine.cost(model, pose)).max(0.0)
    }

    /// The same for another player who is stopped so many seconds from now.
    fn their_waste(&self, other: &RealObstacle, seconds: f64) -> f64 {
        let walked = other.path.at(seconds).distance(other.path.at(0.0));
        let values = self.table.fine.of(self.walker_model);
        ((other.stake - walked) * values.rate / self.table.fine.steps.length(1.0)).clamp(0.0, 1.0)
    }
}

/// The chance that someone is too near, as the gap to them goes from one vector to another in the
/// step that ends so many seconds and metres from now.
fn chance(other: &RealObstacle, [before, after]: [DVec2; 2], seconds: f64, metres: f64) -> f64 {
    let unplanned = (seconds - other.path.seconds()).max(0.0);
    let error =
        ERROR + ERROR_A_SECOND * seconds + ERROR_A_METRE * metres + ERROR_UNPLANNED * unplanned;
    let gap = distance_to_segment(DVec2::ZERO, before, after);
    let is_parting = before.dot(after - before) >= 0.0;
    if is_parting || gap > other.berth() + WALKER_BERTH + 5.0 * error {
        return 0.0;
    }
    let stride = other.path.at(seconds) - other.path.at(seconds - ExpectedPath::STEP);
    let berth = other.berth() + WALKER_BERTH * (stride.length() / ExpectedPath::STEP).min(1.0);
    // The chance of lying within the berth on either side.
    let beyond = |edge: f64| 1.0 / (1.0 + ((gap - edge) / error).exp());
    (beyond(berth) - beyond(-berth)) * (-seconds / FORESIGHT).exp()
}
