//! `redirect predict`: the forecasts along recorded walks.

use std::path::PathBuf;
use std::sync::Arc;

use redirect_core::Walk;
use redirect_predict::{Learned, Predictor};
use serde_json::{Value, json};

use crate::level::LevelOptions;
use crate::obstacles::ObstacleOptions;
use crate::prediction::PredictionOptions;
use crate::walk::WalkOptions;
use crate::{Error, output};

#[derive(clap::Args)]
pub struct Args {
    /// A file that `redirect bake` saved, or a level
    bake: PathBuf,
    /// Walks, with the columns t,x,z and optionally y, yaw and track, or a head log
    #[arg(long, value_name = "CSV")]
    walk: PathBuf,
    /// A file that `redirect learn` saved
    #[arg(long, value_name = "FILE")]
    learned: Option<PathBuf>,
    #[command(flatten)]
    prediction: PredictionOptions,
    #[command(flatten)]
    level: LevelOptions,
    #[command(flatten)]
    obstacles: ObstacleOptions,
    #[command(flatten)]
    walk_options: WalkOptions,
}

pub fn run(args: Args) -> Result<(), Error> {
    let settings = args.prediction.settings();
    let mut predictor = Predictor::new(settings);
    predictor.set_bake(Some(args.obstacles.carve(args.level.open(&args.bake)?)?));
    if let Some(model) = args.prediction.path_model()? {
        predictor.set_path_model(model);
    }
    predictor.set_learned(args.learned.map(Learned::load).transpose()?.map(Arc::new));

    let mut off_mesh = 0;
    for walk in args.walk_options.read(&args.walk)? {
        let (track, mut replay) = (track_of(&walk), predictor.clone().replay(&walk));
        while let Some((t, predictor)) = replay.next_cycle() {
            let paths = predictor.forecast().paths.iter();
            let paths: Vec<_> = paths
                .map(|path| json!({ "probability": path.probability, "points": path.points }))
                .collect();
            off_mesh += usize::from(paths.is_empty());
            output::json_line(&json!({ "track": track, "t": t, "paths": paths }))?;
        }
    }
    if off_mesh > 0 {
        output::note(format_args!(
            "warning: {off_mesh} cycles have no paths, as the walker was over {} m off the mesh; \
             check that {} belongs to this level",
            settings.max_off_mesh,
            args.walk.display(),
        ));
    }
    Ok(())
}

/// A number if the name is written as one, and otherwise text.
fn track_of(walk: &Walk) -> Value {
    let number = walk.track().parse::<serde_json::Number>().ok();
    number
        .filter(|number| number.to_string() == walk.track())
        .map_or_else(|| walk.track().into(), Value::Number)
}
