//! What a simulation tells the planner of the walk's future. A figure that rests on it stands apart.

use redirect_core::{DVec3, Forecast, PredictedPath, Walk, WalkSample};
use redirect_steer::Goal;

use crate::Simulation;

/// Metres a second below which a walk has come to rest, and the metres between two such goals.
const RESTING: f64 = 0.1;
const SHORTEST_ERRAND: f64 = 1.0;
/// The metres of the true path that are given, and the metres between their points.
const TOLD: f64 = 30.0;
const SPACING: f64 = 0.2;

/// What the planner is told of the walk to come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Foresight {
    /// Nothing, as in a game that sets no goal.
    #[default]
    None,
    /// The next place at which the walk comes to rest, as a [`Goal`], and not the way there. A
    /// [`Study`](crate::Study) of one synthetic walker also tells the goals that they walk on from.
    Goals,
    /// The true path, which no game knows. It bounds what any forecast can give.
    Path,
}

/// Tells of a walk's future as far as a simulation allows.
pub(crate) struct Informant<'a> {
    walk: &'a Walk,
    /// The goals to come, last first, each with the time at which it is reached.
    goals: Vec<(f64, Goal)>,
}

impl<'a> Informant<'a> {
    /// `passed` are the metres along the walk, in order, of goals at which it may not come to rest.
    pub fn new(walk: &'a Walk, simulation: &Simulation, passed: &[f64]) -> Self {
        let (foresight, end_at) = (simulation.foresight, simulation.end_at);
        let (mut passed, mut walked) = (passed.iter().peekable(), 0.0);
        let goal = |sample: &WalkSample| Goal::new(sample.position).with_floor_y(sample.y);
        let (mut goals, mut errand) = (Vec::new(), 0.0);
        for pair in walk
            .samples()
            .windows(2)
            .filter(|_| foresight == Foresight::Goals)
        {
            let step = pair[0].position.distance(pair[1].position);
            (errand, walked) = (errand + step, walked + step);
            let is_passed = passed.next_if(|&&metres| metres < walked - 1e-6).is_some();
            let is_resting = step < RESTING * (pair[1].t - pair[0].t);
            if (is_passed || is_resting) && errand > SHORTEST_ERRAND {
                goals.push((pair[0].t, goal(&pair[0])));
                errand = 0.0;
            }
        }
        let end = walk.at(walk.end_time());
        let prop = end_at.map(|real| Goal::prop(end.pose(), real).with_floor_y(end.y));
        let last = prop.or((foresight == Foresight::Goals).then(|| goal(&end)));
        if errand <= SHORTEST_ERRAND {
            goals.pop();
        }
        goals.extend(last.map(|goal| (f64::INFINITY, goal)));
        goals.reverse();
        Self { walk, goals }
    }

    /// The goal at a time on the walk's clock.
    pub fn goal(&mut self, t: f64) -> Option<Goal> {
        while self.goals.pop_if(|(reached, _)| *reached <= t).is_some() {}
        self.goals.last().map(|&(_, goal)| goal)
    }

    /// The walk from a time on its clock.
    pub fn true_path(&self, t: f64) -> Forecast {
        let point = |sample: &WalkSample| {
            DVec3::new(
                sample.position.x,
                sample.y.unwrap_or(0.0),
                sample.position.y,
            )
        };
        let samples = self.walk.samples();
        let (mut points, mut metres) = (vec![point(&self.walk.at(t))], 0.0);
        for next in samples[samples.partition_point(|sample| sample.t <= t)..]
            .iter()
            .map(point)
        {
            let step = points[points.len() - 1].distance(next);
            if metres > TOLD {
                break;
            } else if step >= SPACING {
                points.push(next);
                metres += step;
            }
        }
        Forecast {
            paths: vec![PredictedPath::new(1.0, points)],
        }
    }
}
