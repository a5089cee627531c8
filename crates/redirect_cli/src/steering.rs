//! What `simulate` and `live` share.

use std::path::Path;
use std::sync::Arc;

use redirect_map::Bake;
use redirect_steer::{GainRange, Preset, SteerSettings};

use crate::level::LevelOptions;
use crate::{Error, values};

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct SteeringOptions {
    /// The limits to start from: subtle, standard, home or arena [default: standard]
    #[arg(long, value_name = "NAME")]
    preset: Option<Preset>,
    /// Metres to keep from real walls [default: 0.5]
    #[arg(long, value_name = "M", value_parser = values::finite)]
    buffer: Option<f64>,
    /// The translation gains, virtual over real [default: 0.86,1.26]
    #[arg(long, value_name = "MIN,MAX", value_parser = values::numbers::<2>)]
    translation: Option<[f64; 2]>,
    /// The rotation gains, virtual over real [default: 0.67,1.24]
    #[arg(long, value_name = "MIN,MAX", value_parser = values::numbers::<2>)]
    rotation: Option<[f64; 2]>,
    /// The tightest circle that a straight walk is bent into, or inf [default: 7.5]
    #[arg(long, value_name = "M")]
    radius: Option<f64>,
    /// Warn this many seconds of approach before the buffer, and show no stop marks
    #[arg(long, value_name = "S", value_parser = values::finite)]
    reaction_time: Option<f64>,
    /// Seconds that a gain takes from neutral to its limit [default: 0.25]
    #[arg(long, value_name = "S", value_parser = values::finite)]
    ramp_time: Option<f64>,
    /// Resets that 100 m at full gain must save for the MPC to spend it
    #[arg(long, value_name = "N", value_parser = values::finite)]
    gain_price: Option<f64>,
    /// Give every controller the greatest translation gain and all of the rotation gain
    #[arg(long)]
    full_gains: bool,
}

impl SteeringOptions {
    pub fn applied_to(&self, settings: SteerSettings) -> SteerSettings {
        let range = |[min, max]: [f64; 2]| GainRange::new(min, max);
        let mut settings = settings.with_preset(self.preset.unwrap_or_default());
        let limits = &mut settings.limits;
        limits.buffer = self.buffer.unwrap_or(limits.buffer);
        limits.translation = self.translation.map_or(limits.translation, range);
        limits.rotation = self.rotation.map_or(limits.rotation, range);
        limits.radius = self.radius.unwrap_or(limits.radius);
        settings.reaction_time = self.reaction_time.unwrap_or(settings.reaction_time);
        settings.ramp_time = self.ramp_time.unwrap_or(settings.ramp_time);
        settings.planner.gain_price = self.gain_price.unwrap_or(settings.planner.gain_price);
        settings.full_gains = self.full_gains;
        settings
    }
}

/// The level to steer in, if one is named.
pub fn open_level(path: Option<&Path>, options: &LevelOptions) -> Result<Option<Arc<Bake>>, Error> {
    if path.is_none() && *options != LevelOptions::default() {
        return Err(Error::new(
            "the level options need a level; name one, or leave them out",
        ));
    }
    path.map(|path| options.open(path).map(Arc::new))
        .transpose()
}
