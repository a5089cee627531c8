//! How `predict`, `simulate` and `live` forecast.

use std::panic::RefUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;

use redirect_people::FootstepPlanner;
use redirect_predict::{ForecastSource, PathModel, PredictSettings};

use crate::Error;
use crate::clips::load_gait;

#[derive(Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Prediction")]
pub struct PredictionOptions {
    /// Where the ways come from [default: targets]
    #[arg(long, value_enum)]
    source: Option<SourceName>,
    /// Pass through each waypoint and keep to the skeleton, without cutting corners
    #[arg(long)]
    keep_to_skeleton: bool,
    /// How the user is taken to get to each target [default: steering, or footsteps with --gait]
    #[arg(long, value_enum)]
    path_model: Option<PathModelName>,
    /// A model for footsteps that `redirect train-gait` saved [default: the one built in]
    #[arg(long, value_name = "FILE")]
    pub gait: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum SourceName {
    /// The targets in sight, and the skeleton beyond them
    Targets,
    /// The prediction graph of the navmesh
    Navgraph,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum PathModelName {
    /// Smooth turns, fitted to recorded walks
    Steering,
    /// A path of the footstep planner
    Footsteps,
}

impl PredictionOptions {
    pub fn settings(&self) -> PredictSettings {
        let mut settings = PredictSettings::default();
        settings.cut_corners = !self.keep_to_skeleton;
        if self.source == Some(SourceName::Navgraph) {
            settings.source = ForecastSource::NavGraph;
        }
        settings
    }

    /// `None` stands for the default one.
    pub fn path_model(&self) -> Result<Option<Arc<dyn PathModel + RefUnwindSafe>>, Error> {
        match (self.path_model, &self.gait) {
            (Some(PathModelName::Steering), Some(_)) => Err(Error::new(
                "--gait is for --path-model footsteps; leave one of them out",
            )),
            (Some(PathModelName::Steering) | None, None) => Ok(None),
            (_, gait) => Ok(Some(Arc::new(FootstepPlanner::new(load_gait(
                gait.as_deref(),
            )?)))),
        }
    }

    /// Sets how a simulation that has its level forecasts. If its walker goes `by_footsteps`, the
    /// gait is that walker's.
    pub fn apply(
        &self,
        simulation: &mut redirect_sim::Simulation,
        by_footsteps: bool,
    ) -> Result<(), Error> {
        if simulation.bake.is_none() && *self != Self::default() {
            return Err(Error::new(
                "the prediction options need a level; name one, or leave them out",
            ));
        } else if by_footsteps && self.path_model == Some(PathModelName::Footsteps) {
            return Err(Error::new(
                "a forecast by the walker's own model would flatter the figures; with --path-model \
                 footsteps, give --walker shortest or --walk",
            ));
        }
        simulation.prediction = self.settings();
        simulation.path_model = if by_footsteps {
            None
        } else {
            self.path_model()?
        };
        Ok(())
    }
}
