//! Model predictive control: replans as the user walks, and steers down the plan's costs.

use std::sync::Arc;

use redirect_core::{Pose, wrap_angle};

use super::descent;
use super::hysteresis::Hysteresis;
use super::lookahead::Lookahead;
use super::tuning::*;
use crate::controllers::PotentialField;
use crate::planning::history_forecast::{ForecastCheck, UserModel};
use crate::planning::per_cycle::{self, SolvedTree};
use crate::{Controller, Gains, Plan, PlanJob, ResetKind, Situation};

/// See the module's documentation.
#[derive(Debug, Default)]
pub(crate) struct Mpc {
    steering: Hysteresis,
    stretching: Hysteresis,
    user_model: UserModel,
    /// The prediction that is being put to the test.
    check: Option<Arc<ForecastCheck>>,
    /// Real radians turned on the spot without a change of direction.
    turned: f64,
    /// Whether the user has turned since they last walked.
    has_turned: bool,
    last_request: Option<Request>,
}

/// When a plan was asked for, and the user's virtual pose then.
#[derive(Clone, Copy, Debug)]
struct Request {
    time: f64,
    walked: f64,
    user: Pose,
}

impl Mpc {
    /// Learns from a frame.
    fn observe(&mut self, situation: &Situation) {
        let position = situation.virtual_body().position;
        self.user_model.observe(situation);
        if let Some(check) = self.check.take_if(|check| check.due <= situation.walked) {
            self.user_model.mixture.update(&check, position);
        }
        let turn = situation.turn_rate * situation.dt;
        let goes_on = situation.speed < STANDING && turn * self.turned >= 0.0;
        self.turned = if goes_on { self.turned + turn } else { 0.0 };
        if situation.speed >= STANDING {
            self.has_turned = false;
        } else if self.turned.abs() > GLANCE && !std::mem::replace(&mut self.has_turned, true) {
            // Someone who has stopped to turn cannot feel the steering change sides.
            self.steering = Hysteresis::default();
        }
    }
}

impl Controller for Mpc {
    fn name(&self) -> &str {
        "mpc"
    }

    fn steer(&mut self, situation: &Situation) -> Gains {
        self.observe(situation);
        let Some(lookahead) = Lookahead::new(situation, Some(&self.user_model.scan)) else {
            return PotentialField.steer(situation);
        };
        let steering = if self.turned.abs() > GLANCE {
            descent::turning(&lookahead, &self.user_model.scan, situation, self.turned)
        } else {
            descent::steering(&lookahead, situation)
        };
        // A rotation gain acts on one turn of the head at a time, so only curvature need keep its side.
        let bending = self.steering.follow(steering, situation.dt);
        let stretching = descent::stretching(&lookahead, situation);
        let stretching = self.stretching.follow(stretching, situation.dt);

        let limits = &situation.settings.limits;
        let range = limits.translation;
        let limit = if stretching > 0.0 {
            range.max
        } else {
            range.min
        };
        Gains {
            curvature: bending * limits.max_curvature(),
            translation: 1.0 + (limit - 1.0) * stretching.abs(),
            ..Gains::steering(steering, limits)
        }
    }

    fn usual_reset(&self) -> ResetKind {
        ResetKind::Planned
    }

    fn reset_direction(&mut self, situation: &Situation) -> Option<f64> {
        Some(Lookahead::new(situation, Some(&self.user_model.scan))?.best_reset())
    }

    fn needs_table(&self) -> bool {
        true
    }

    fn plans(&self) -> bool {
        true
    }

    fn wants_plan(&mut self, situation: &Situation) -> bool {
        let Some(last) = self.last_request else {
            return true;
        };
        let age = situation.time - last.time;
        let swerve = wrap_angle(situation.virtual_body().yaw - last.user.yaw);
        let is_stale = situation.walked - last.walked > REPLAN_METRES
            || swerve.abs() > REPLAN_SWERVE
            || age > REPLAN_SECONDS;
        is_stale && age > REPLAN_PAUSE
    }

    fn plan_job(&mut self, situation: &Situation) -> Option<PlanJob> {
        let (time, walked, user) = (situation.time, situation.walked, situation.virtual_body());
        self.last_request = Some(Request { time, walked, user });
        per_cycle::job(situation, self.user_model.clone())
    }

    fn accept(&mut self, plan: &Plan) {
        if let (None, Some(tree)) = (&self.check, plan.detail::<SolvedTree>()) {
            self.check = Some(Arc::clone(&tree.check));
        }
    }

    fn restart(&mut self) {
        (self.steering, self.stretching, self.turned) = Default::default();
        self.last_request = None;
    }
}
