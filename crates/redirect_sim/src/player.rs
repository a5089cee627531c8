use std::ops::ControlFlow;

use redirect_core::{Pose, Walk};
use redirect_pipeline::{Input, Job, Pipeline};
use redirect_steer::{Controller, Tracking};

use crate::foresight::Informant;
use crate::run::Tally;
use crate::walker::Walker;
use crate::{FRAME_TIME, Foresight, Run, SimError, Simulation, TraceRow};

/// Metres a second beyond which a walk is not on foot.
const MAX_SPEED: f64 = 20.0;
/// Seconds for which the walker may be kept from the walk.
const PATIENCE: f64 = 600.0;

/// One walker with their pipeline and their figures, a frame at a time.
pub(crate) struct Player<'a> {
    pub user: Pipeline,
    walker: Walker,
    tally: Tally,
    pub informant: Informant<'a>,
    knows_path: bool,
    is_person: bool,
    has_yaw: bool,
    frames: u64,
    /// Seconds for which they have been kept from the walk.
    pub waited: f64,
}

impl<'a> Player<'a> {
    pub fn new(
        simulation: &Simulation,
        walk: &'a Walk,
        start: Pose,
        controller: Box<dyn Controller>,
    ) -> Result<Self, SimError> {
        check_speed(walk)?;
        let mut user = simulation.pipeline(controller)?;
        let walker = Walker::new(simulation, walk, start);
        user.redirector.set_placement(walker.placement());
        let (name, reset) = (
            user.redirector.controller().name(),
            user.redirector.reset_kind(),
        );
        Ok(Self {
            tally: Tally::new(name, reset, simulation.settings.limits, walker.length()),
            user,
            walker,
            informant: Informant::new(walk, simulation, &[]),
            knows_path: simulation.foresight == Foresight::Path,
            is_person: simulation.person.is_some(),
            has_yaw: walk.has_yaw(),
            frames: 0,
            waited: 0.0,
        })
    }

    /// Walks to the end alone, and shows each frame to `watch`, which may cancel.
    pub fn run(
        mut self,
        mut watch: impl FnMut(&TraceRow) -> ControlFlow<()>,
    ) -> Result<Run, SimError> {
        loop {
            if watch(&self.frame()).is_break() {
                return Err(SimError::Cancelled);
            } else if self.has_arrived()? {
                return Ok(self.finish());
            }
        }
    }

    pub fn frame(&mut self) -> TraceRow {
        let Self {
            user,
            walker,
            tally,
            ..
        } = self;
        let dt = if self.frames == 0 { 0.0 } else { FRAME_TIME };
        let (before, walked) = (walker.sample(), walker.walked());
        let real_head = walker.advance(dt, &user.redirector);
        let mut input = Input::new(Tracking::new(dt, real_head));
        input.floor_y = walker.sample().y;
        // A yaw that was derived from the walk looks ahead.
        input.withhold_yaw = !self.is_person && !self.has_yaw;
        let clock = walker.sample().t;
        user.redirector.set_goal(self.informant.goal(clock));
        let foresee = || self.knows_path.then(|| self.informant.true_path(clock));
        let frame = user.frame_foreseen(&input, foresee, Job::run);
        tally.add_game(user, walker.stops());

        let row = TraceRow {
            t: self.frames as f64 * FRAME_TIME,
            virtual_head: frame.virtual_head.unwrap_or(before.pose()),
            real_head,
            resetting: walker.is_held(),
            walked: walker.walked(),
        };
        let predictor = &user.predictor;
        let floor = || Some(predictor.mesh()?.height_at(predictor.location()?));
        tally.add(&row, &frame, walker.finished(), || {
            floor().or(before.y).unwrap_or(0.0)
        });
        let is_kept = row.resetting || (self.is_person && row.walked == walked);
        self.waited = if is_kept { self.waited + dt } else { 0.0 };
        self.frames += 1;
        row
    }

    /// Whether the walk is at its end, or an error if it never will be.
    pub fn has_arrived(&self) -> Result<bool, SimError> {
        if self.waited > PATIENCE {
            return Err(SimError::Stuck(self.walker.sample().t));
        }
        Ok(self.walker.finished())
    }

    /// The figures of the walk so far.
    pub fn finish(self) -> Run {
        let mut run = self.tally.finish(self.walker.stops());
        if !self.walker.finished() {
            run.metres = self.walker.walked();
        }
        run
    }
}

fn check_speed(walk: &Walk) -> Result<(), SimError> {
    for pair in walk.samples().windows(2) {
        let (t, span) = (pair[0].t, pair[1].t - pair[0].t);
        let speed = pair[0].position.distance(pair[1].position) / span.max(FRAME_TIME);
        if speed > MAX_SPEED {
            return Err(SimError::TooFast { t, speed });
        }
    }
    Ok(())
}
