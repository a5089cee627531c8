use std::ops::ControlFlow;

use redirect_core::{DVec3, Pose, Surroundings, Walk};
use redirect_pipeline::{Input, Job, Output, Pipeline, Seat};
use redirect_steer::{Controller, Tracking};

use crate::doors_and_links::DoorsAndLinks;
use crate::foresight::Informant;
use crate::run::Tally;
use crate::teleports::Teleports;
use crate::walker::Walker;
use crate::{FRAME_TIME, Foresight, Run, SimError, Simulation, TraceRow};

/// Seconds for which the walker may be kept from the walk.
const PATIENCE: f64 = 600.0;

/// One walker with their pipeline and their figures, a frame at a time.
pub(crate) struct Player<'a> {
    pub user: Pipeline,
    walker: Walker,
    tally: Tally,
    teleports: Teleports,
    doors_and_links: Option<DoorsAndLinks>,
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
        let (teleports, on_foot) = Teleports::split(walk, simulation.bake.as_deref())?;
        let mut user = simulation.pipeline(controller)?;
        let walker = Walker::new(simulation, &on_foot, start);
        user.redirector.set_placement(walker.placement());
        let (name, reset) = (
            user.redirector.controller().name(),
            user.redirector.reset_kind(),
        );
        Ok(Self {
            tally: Tally::new(name, reset, simulation.settings.limits, walker.length()),
            user,
            walker,
            teleports,
            doors_and_links: simulation.bake.as_ref().and_then(DoorsAndLinks::of),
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
            if watch(&self.frame(None).0).is_break() {
                return Err(SimError::Cancelled);
            } else if self.has_arrived()? {
                return Ok(self.finish());
            }
        }
    }

    pub fn frame(&mut self, seat: Option<Seat>) -> (TraceRow, Output) {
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
        let shown = user.redirector.room_placement().transform(real_head);
        input.teleport = self.teleports.take(clock, shown);
        if let Some(level) = &mut self.doors_and_links {
            let y = input.floor_y.or_else(|| user.predictor.floor_y());
            let feet = DVec3::new(shown.position.x, y.unwrap_or(0.0), shown.position.y);
            level.update(feet, walker.walked(), &mut user.predictor);
        }
        user.redirector.set_goal(self.informant.goal(clock));
        let foresee = || self.knows_path.then(|| self.informant.true_path(clock));
        let output = user.run_foreseen(&input, seat, foresee, Job::run);
        let frame = output.frame;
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
        (row, output)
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
        if let Some(level) = &self.doors_and_links {
            (run.doors, run.links) = (level.doors_passed, level.links_crossed);
        }
        if !self.walker.finished() {
            run.metres = self.walker.walked();
        }
        run
    }
}
