use redirect_core::Forecast;
use redirect_predict::Predictor;
use redirect_steer::{Frame, Redirector};

use crate::{Input, Job, Stages};

/// One user's steering, prediction and planning. Either part may be changed between frames.
#[derive(Debug)]
#[non_exhaustive]
pub struct Pipeline {
    /// Has the room and the settings, and says what to show.
    pub redirector: Redirector,
    /// Has the level. Without one, the user is steered blind.
    pub predictor: Predictor,
    /// Whether planners are given forecasts. They are at first.
    pub forecasts: bool,
    stages: Stages,
}

impl Pipeline {
    /// A pipeline without a level.
    pub fn new(redirector: Redirector) -> Self {
        Self {
            redirector,
            predictor: Predictor::default(),
            forecasts: true,
            stages: Stages::default(),
        }
    }

    /// Runs a frame, and hands `spawn` the work that belongs off it.
    ///
    /// With [`Job::run`] that work is done on the spot, and equal input gives equal output.
    pub fn frame(&mut self, input: &Input, spawn: impl FnMut(Job)) -> Frame {
        self.frame_foreseen(input, || None, spawn)
    }

    /// The same, but a plan is made for the forecast that `foresee` gives, if it gives one.
    pub fn frame_foreseen(
        &mut self,
        input: &Input,
        foresee: impl FnOnce() -> Option<Forecast>,
        mut spawn: impl FnMut(Job),
    ) -> Frame {
        let Self {
            redirector,
            predictor,
            stages,
            ..
        } = self;
        let forecasts = self.forecasts && redirector.uses_forecast();
        stages.collect(redirector, &mut spawn);
        let frame = Stages::step(redirector, predictor, input);
        if Stages::observe(redirector, predictor, input, &frame) && forecasts {
            predictor.look();
            predictor.choose_targets();
            predictor.predict();
        }
        match redirector.wants_plan().then(foresee).flatten() {
            Some(forecast) => spawn(stages.order_plan(redirector, forecast)),
            None => stages.plan(redirector, forecasts.then_some(predictor), spawn),
        }
        frame
    }
}
