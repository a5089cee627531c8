use redirect_core::{Forecast, Pose, wrap_angle};
use redirect_predict::{Observation, Predictor};
use redirect_steer::{Frame, Plan, PreparedRoom, Redirector, Tracking};
use serde::{Deserialize, Serialize};

use crate::job::{Job, Pending};
use crate::route;

/// What a frame is given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Input {
    /// The frame's length and the real head.
    pub tracking: Tracking,
    /// Where the virtual head is to be after this frame. It is ignored while the head is not tracked.
    pub teleport: Option<Pose>,
    /// Whether this frame is a cut at which the game does not mind which way the user faces. The
    /// world is then turned, after any teleport, so that the likely way on has the longest run.
    pub free_reset: bool,
    /// The height of the virtual floor in metres, which tells storeys apart.
    pub floor_y: Option<f64>,
    /// The yaw of an eye tracker's gaze in the tracking space, in radians.
    pub gaze: Option<f64>,
    /// Whether the head's yaw is kept from the predictor, as one that was not measured must be.
    pub withhold_yaw: bool,
}

impl Input {
    /// A frame with nothing but its tracking.
    pub fn new(tracking: Tracking) -> Self {
        Self {
            tracking,
            ..Self::default()
        }
    }
}

/// The stages of a user's frame, for an engine that keeps their redirector and predictor apart and
/// works between the stages. Anyone else wants a [`Pipeline`](crate::Pipeline).
///
/// The order is [`collect`](Self::collect), [`advance`](Self::advance), [`observe`](Self::observe), the
/// predictor's `look`, `choose_targets` and `predict` if it was observed, and [`plan`](Self::plan).
#[derive(Debug, Default)]
pub struct Stages {
    plan: Pending<Plan>,
    room: Pending<PreparedRoom>,
}

impl Stages {
    /// Takes in finished jobs, and hands `spawn` the room's if it is due. Says whether a plan came.
    pub fn collect(&mut self, redirector: &mut Redirector, spawn: impl FnOnce(Job)) -> bool {
        // One at a time, so that dragging a slider does not start a thread in every frame.
        if self.room.is_idle()
            && let Some(job) = redirector.room_job()
        {
            spawn(self.room.order(true, || job.run()));
        }
        if let Some(prepared) = self.room.take() {
            redirector.accept_room(prepared);
        }
        self.plan.take().is_some_and(|plan| redirector.accept(plan))
    }

    /// Applies the gains to this frame's motion, watches the walls, and makes any teleport.
    pub fn step(redirector: &mut Redirector, predictor: &mut Predictor, input: &Input) -> Frame {
        let mut frame = redirector.step(&input.tracking, predictor);
        if let (Some(goal), Some(head)) = (input.teleport, frame.virtual_head) {
            redirector.set_placement(
                goal.transform(head.inverse())
                    .transform(redirector.placement()),
            );
            predictor.request_cycle();
            frame.virtual_head = redirector.virtual_head();
        }
        if let Some(head) = frame.virtual_head.filter(|_| input.free_reset) {
            let observation = Observation::new(0.0, head.position).with_floor_y(input.floor_y);
            predictor.request_cycle();
            predictor.update(&observation.with_yaw(Some(head.yaw)));
            route::renew(redirector, predictor, input.floor_y);
            redirector.free_reset(predictor.forecast().clone());
            frame.virtual_head = redirector.virtual_head();
        }
        route::renew(redirector, predictor, input.floor_y);
        frame
    }

    /// Shows the predictor the virtual head, unless it is lost or in a reset. Says whether it did.
    pub fn observe(
        redirector: &Redirector,
        predictor: &mut Predictor,
        input: &Input,
        frame: &Frame,
    ) -> bool {
        let head = frame.virtual_head.and(redirector.virtual_head());
        let Some(head) = head.filter(|_| !redirector.is_resetting()) else {
            return false;
        };
        let observation = Observation::new(input.tracking.dt, head.position)
            .with_floor_y(input.floor_y)
            .with_yaw((!input.withhold_yaw).then_some(head.yaw))
            .with_gaze(
                input
                    .gaze
                    .map(|gaze| wrap_angle(gaze + redirector.placement().yaw)),
            );
        predictor.track(&observation);
        true
    }

    /// Hands `spawn` the planning if it is due, on a fresh forecast from the predictor, if any.
    pub fn plan(
        &mut self,
        redirector: &mut Redirector,
        predictor: Option<&mut Predictor>,
        spawn: impl FnOnce(Job),
    ) {
        if redirector.wants_plan() {
            let forecast = predictor.map(|predictor| {
                predictor.refresh();
                predictor.forecast().clone()
            });
            spawn(self.order_plan(redirector, forecast.unwrap_or_default()));
        }
    }

    pub(crate) fn order_plan(&mut self, redirector: &mut Redirector, forecast: Forecast) -> Job {
        let job = redirector.plan_job(forecast);
        self.plan.order(false, || job.run())
    }
}
