//! FORCE (Zmuda, Wonser, Bachmann and Hodgson, 2013): searches gains over the predicted paths for
//! the longest expected clear way.

use std::sync::Arc;

use redirect_core::{Pose, wrap_angle};

use crate::planning::{Step, StepModel, TreeShape, weigh};
use crate::{Controller, Gains, Plan, PlanJob, Room, Situation};

/// Virtual metres in a step of the search, and the steps that it looks ahead.
const STAGE: f64 = 1.5;
const DEPTH: usize = 4;
const MOST_STEPS: usize = 16;
/// The strengths of steering tried in each step. The first wins a tie.
const STRENGTHS: [f64; 3] = [0.0, 1.0, -1.0];
/// A search is repeated after so many virtual metres, or on a swerve of so many radians.
const REPEAT_METRES: f64 = 0.5;
const REPEAT_SWERVE: f64 = 0.2;
/// The share of the clear way that other steering must add. Many sequences are all but equal, and
/// without this the search changes sides so often that it hardly steers.
const WORTH_A_CHANGE: f64 = 0.04;

/// See the module's documentation.
#[derive(Debug, Default)]
pub(crate) struct Force {
    /// The odometer and the virtual course at the last search.
    searched_at: (f64, f64),
}

/// The strength of steering that a search chose for its first step.
struct Instruction(f64);

fn instruction(situation: &Situation) -> f64 {
    let instruction = situation.plan.and_then(Plan::detail::<Instruction>);
    instruction.map_or(0.0, |instruction| instruction.0)
}

impl Controller for Force {
    fn name(&self) -> &str {
        "force"
    }

    fn steer(&mut self, situation: &Situation) -> Gains {
        let limits = &situation.settings.limits;
        Gains::steering(instruction(situation), limits).with_translation(limits.translation.max)
    }

    fn plans(&self) -> bool {
        true
    }

    fn wants_plan(&mut self, situation: &Situation) -> bool {
        let (walked, course) = self.searched_at;
        situation.walked - walked > REPEAT_METRES
            || wrap_angle(situation.virtual_body().yaw - course).abs() > REPEAT_SWERVE
    }

    fn plan_job(&mut self, situation: &Situation) -> Option<PlanJob> {
        if situation.resetting {
            return None;
        }
        let (body, course) = (situation.body(), situation.virtual_body().yaw);
        self.searched_at = (situation.walked, course);
        let forecast = Arc::clone(situation.forecast);
        let search = Search {
            room: Arc::clone(situation.room),
            steps: StepModel::new(situation.settings.limits),
            last_strength: instruction(situation),
        };
        Some(PlanJob::new(move || {
            let paths = weigh(&forecast.paths, 1.0).collect();
            let shape = TreeShape {
                unit: STAGE,
                longest_step: 1,
                longest_branch: DEPTH,
                most_steps: MOST_STEPS,
            };
            let steps = shape.grow(paths);
            let here = Step {
                course,
                start: 0,
                units: 0,
                probability: 1.0,
                next: steps,
            };
            let (strength, metres) = search.best(body, &here, DEPTH);
            let mut plan = Plan::new(Instruction(strength));
            plan.cost = -metres;
            plan.path = vec![body.position, search.walk(body, 0.0, strength).0.position];
            plan
        }))
    }
}

struct Search {
    room: Arc<Room>,
    steps: StepModel,
    last_strength: f64,
}

impl Search {
    /// The best strength of steering from a real pose at the end of a step, and the real metres
    /// that it is expected to leave clear.
    fn best(&self, pose: Pose, step: &Step, depth: usize) -> (f64, f64) {
        if depth == 0 {
            return (0.0, self.clear_ahead(pose));
        }
        // Where nothing is predicted, the user is taken to go straight on.
        let straight_on = [Step {
            next: Vec::new(),
            ..*step
        }];
        let next = if step.next.is_empty() {
            &straight_on
        } else {
            &step.next[..]
        };
        let total: f64 = next.iter().map(|next| next.probability).sum();
        let expected = |strength: f64| {
            let outcome = |next: &Step| {
                let turn = wrap_angle(next.course - step.course);
                let (end, run) = self.walk(pose, turn, strength);
                let is_clear = run >= self.steps.length(STAGE);
                let beyond = if is_clear {
                    self.best(end, next, depth - 1).1
                } else {
                    0.0
                };
                next.probability / total * (run + beyond)
            };
            let is_kept = depth == DEPTH && strength == self.last_strength;
            let favour = 1.0 + WORTH_A_CHANGE * f64::from(is_kept);
            (strength, favour * next.iter().map(outcome).sum::<f64>())
        };
        let outcomes = STRENGTHS.into_iter().map(expected);
        let best = outcomes.reduce(|best, other| if other.1 > best.1 { other } else { best });
        best.unwrap_or_default()
    }

    /// The real pose after a virtual turn and a step, and the real metres of it that are clear.
    fn walk(&self, pose: Pose, turn: f64, strength: f64) -> (Pose, f64) {
        let excess = self.steps.turn_excess(turn, strength, 1.0);
        let step = self.steps.step(STAGE, strength, excess);
        let chord = Pose::new(pose.position, pose.yaw + turn + step.chord);
        let run = self.clear_ahead(chord).min(step.length);
        let end = chord.position + chord.forward() * run;
        (Pose::new(end, pose.yaw + turn + step.steered), run)
    }

    fn clear_ahead(&self, pose: Pose) -> f64 {
        (self.room).free_run(pose.position, pose.yaw, self.steps.limits.buffer)
    }
}
