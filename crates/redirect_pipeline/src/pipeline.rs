use redirect_core::Forecast;
use redirect_predict::Predictor;
use redirect_steer::{Frame, Redirector};

use crate::{Input, Job, Output, Seat, Stages};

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
    pub fn run(&mut self, input: &Input, seat: Option<Seat>, spawn: impl FnMut(Job)) -> Output {
        self.run_foreseen(input, seat, || None, spawn)
    }

    /// [`run`](Self::run) without a seat, for a program that asks the redirector what to show.
    pub fn frame(&mut self, input: &Input, spawn: impl FnMut(Job)) -> Frame {
        self.run(input, None, spawn).frame
    }

    /// The same, but a plan is made for the forecast that `foresee` gives, if it gives one.
    pub fn frame_foreseen(
        &mut self,
        input: &Input,
        foresee: impl FnOnce() -> Option<Forecast>,
        spawn: impl FnMut(Job),
    ) -> Frame {
        self.run_foreseen(input, None, foresee, spawn).frame
    }

    /// For the simulator, whose planner may be told the walk to come.
    #[doc(hidden)]
    pub fn run_foreseen(
        &mut self,
        input: &Input,
        seat: Option<Seat>,
        foresee: impl FnOnce() -> Option<Forecast>,
        mut spawn: impl FnMut(Job),
    ) -> Output {
        let Self {
            redirector,
            predictor,
            stages,
            ..
        } = self;
        let forecasts = self.forecasts && redirector.uses_forecast();
        stages.collect(redirector, &mut spawn);
        let output = Stages::advance(redirector, predictor, input, seat);
        if Stages::observe(redirector, predictor, input, &output.frame) && forecasts {
            predictor.look();
            predictor.choose_targets();
            predictor.predict();
        }
        match redirector.wants_plan().then(foresee).flatten() {
            Some(forecast) => spawn(stages.order_plan(redirector, forecast)),
            None => stages.plan(redirector, forecasts.then_some(predictor), spawn),
        }
        output
    }
}
