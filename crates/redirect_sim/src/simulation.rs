use std::ops::ControlFlow;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use redirect_core::{NoResetZone, Pose, Walk};
use redirect_map::Bake;
use redirect_pipeline::Pipeline;
use redirect_predict::{Learned, PathModel, PredictSettings, Predictor};
use redirect_steer::{
    Controller, ControllerKind, PreparedRoom, Preset, PropAlignment, Redirector, Room,
    SteerSettings,
};

use crate::player::Player;
use crate::{Foresight, Reflexes, Run, SimError, TraceRow, Traits};

/// Seconds that a simulated frame takes.
pub const FRAME_TIME: f64 = 1.0 / 90.0;

/// A room, a controller and perhaps a level, in which to run walks. Equal input gives equal runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simulation {
    /// The real room.
    pub room: Arc<Room>,
    /// The controller.
    pub controller: ControllerKind,
    /// The limits, the reset and the rest; [`SteerSettings::simulated`] at first.
    pub settings: SteerSettings,
    /// The level. Without one the controller steers blind. Obstacles count if they are
    /// [carved](redirect_map::Carver) into it, and each walker opens its shut doors for themselves.
    pub bake: Option<Arc<Bake>>,
    /// Whether planners are given forecasts of the walk.
    pub forecast: bool,
    /// How forecasts are made.
    pub prediction: PredictSettings,
    /// What shapes the forecast's paths, if not the default model.
    pub path_model: Option<Arc<dyn PathModel + RefUnwindSafe>>,
    /// What earlier users did in the level.
    pub learned: Option<Arc<Learned>>,
    /// The real starting pose, or `None` for the room's centre.
    pub start: Option<Pose>,
    /// The real pose at which each walk's last pose is to lie, as at a real prop.
    pub end_at: Option<Pose>,
    /// What the planner is told of the walk to come.
    pub foresight: Foresight,
    /// Places without resets, besides the level's.
    pub no_reset_zones: Vec<NoResetZone>,
    /// The walker's reflexes, or `None` for one who stops at once.
    pub reflexes: Option<Reflexes>,
    /// The synthetic person who walks, or `None` for the ideal walker. See [`Self::with_person`].
    pub person: Option<Traits>,
    /// The room's precomputation, which runs share if it suits them. See [`Self::prepare`].
    pub prepared: Option<PreparedRoom>,
}

impl Simulation {
    /// A simulation with the default limits and no level.
    pub fn new(room: impl Into<Arc<Room>>, controller: ControllerKind) -> Self {
        Self {
            room: room.into(),
            controller,
            settings: SteerSettings::simulated(),
            bake: None,
            forecast: true,
            prediction: PredictSettings::default(),
            path_model: None,
            learned: None,
            start: None,
            end_at: None,
            foresight: Foresight::None,
            no_reset_zones: Vec::new(),
            reflexes: None,
            person: None,
            prepared: None,
        }
    }

    /// The same, walked by a synthetic person under a preset's settings, as a game's player is.
    #[must_use]
    pub fn with_person(self, preset: Preset) -> Self {
        Self {
            settings: preset.settings(),
            person: Some(Traits::default()),
            ..self
        }
    }

    /// The real pose that runs start from.
    pub fn start_pose(&self) -> Pose {
        self.start.unwrap_or(Pose::new(self.room.centre(), 0.0))
    }

    /// Checks the settings, the room and the start.
    pub fn validate(&self) -> Result<(), SimError> {
        self.settings.validate()?;
        self.person.into_iter().try_for_each(Traits::validate)?;
        if !self.settings.fits(&self.room) {
            return Err(SimError::RoomTooSmall {
                clearance: self.room.max_clearance(),
                buffer: self.settings.limits.buffer,
            });
        }
        let start = self.start_pose();
        if !(start.is_finite() && self.room.contains(start.position)) {
            return Err(SimError::StartOffFloor(start));
        }
        let buffer = self.settings.limits.buffer;
        let least = (buffer - PropAlignment::DISTANCE).max(0.0);
        let is_clear = |end: &Pose| end.is_finite() && self.room.clearance(end.position) > least;
        if let Some(pose) = self.end_at.filter(|end| !is_clear(end)) {
            return Err(SimError::EndOffFloor { pose, buffer });
        }
        Ok(())
    }

    /// Does the room's precomputation now, if any is needed, so that each run need not.
    pub fn prepare(&mut self) -> Result<(), SimError> {
        let redirector = self.redirector(self.controller.build())?;
        self.prepared = redirector.prepared_room().cloned();
        Ok(())
    }

    /// Walks a walk.
    pub fn run(&self, walk: &Walk) -> Result<Run, SimError> {
        self.run_with(walk, self.controller.build(), |_| ControlFlow::Continue(()))
    }

    /// Walks a walk under any controller, and shows each frame to `watch`, which may cancel.
    pub fn run_with(
        &self,
        walk: &Walk,
        controller: Box<dyn Controller>,
        watch: impl FnMut(&TraceRow) -> ControlFlow<()>,
    ) -> Result<Run, SimError> {
        Player::new(self, walk, self.start_pose(), controller)?.run(watch)
    }

    /// One user's pipeline with this room, level and settings, for heads of your own.
    pub fn pipeline(&self, controller: Box<dyn Controller>) -> Result<Pipeline, SimError> {
        let mut pipeline = Pipeline::new(self.redirector(controller)?);
        pipeline.forecasts = self.forecast;
        pipeline.redirector.set_no_reset_zones(&self.no_reset_zones);
        pipeline.predictor = Predictor::new(self.prediction);
        pipeline.predictor.set_bake(self.bake.clone());
        pipeline.predictor.set_learned(self.learned.clone());
        if let Some(model) = &self.path_model {
            pipeline.predictor.set_path_model(model.clone());
        }
        Ok(pipeline)
    }

    /// A redirector in the room, with the precomputation done.
    fn redirector(&self, controller: Box<dyn Controller>) -> Result<Redirector, SimError> {
        self.validate()?;
        let mut redirector = Redirector::new(self.settings.clone(), controller);
        redirector.set_room(Some(Arc::clone(&self.room)));
        if let Some(job) = redirector.room_job() {
            let shared = self.prepared.clone();
            let shared = shared.filter(|prepared| prepared.suits(&self.room, &self.settings));
            redirector.accept_room(shared.unwrap_or_else(|| job.run()));
        }
        Ok(redirector)
    }
}
