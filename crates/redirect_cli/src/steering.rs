//! What `simulate` and `live` share.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec2, DVec3};
use redirect_core::NoResetZone;
use redirect_map::Bake;
use redirect_steer::{GainRange, Preset, ResetStyle, SteerSettings};

use crate::level::LevelOptions;
use crate::{Error, values};

/// Metres from the origin, and radians, beyond which a number is a mistake.
pub const FARTHEST: f64 = 1e6;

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
    /// Credit nobody with braking sooner than this after a warning [default: 0.46]
    #[arg(long, value_name = "S", value_parser = values::finite, conflicts_with = "reaction_time")]
    braking_delay: Option<f64>,
    /// Credit nobody with braking harder than this, in m/s² [default: 2.8]
    #[arg(long, value_name = "A", value_parser = values::finite, conflicts_with = "reaction_time")]
    deceleration: Option<f64>,
    /// Metres from a wall at which a warning ends a walk at the latest [default: 0.24]
    #[arg(long, value_name = "M", value_parser = values::finite, conflicts_with = "reaction_time")]
    margin: Option<f64>,
    /// Seconds that a gain takes from neutral to its limit [default: 0.25]
    #[arg(long, value_name = "S", value_parser = values::finite)]
    ramp_time: Option<f64>,
    /// Resets that 100 m at full gain must save for the MPC to spend it
    #[arg(long, value_name = "N", value_parser = values::finite)]
    gain_price: Option<f64>,
    /// Give every controller the greatest translation gain and all of the rotation gain
    #[arg(long)]
    full_gains: bool,
    /// turn: see a whole turn; fade: the view stands still while you turn the short way
    #[arg(long, value_name = "NAME", default_value_t, help_heading = "Resets")]
    reset_style: ResetStyle,
    /// Reset before this virtual place, and not within it; repeat it for more
    #[arg(long, value_name = "X,Z,RADIUS", value_parser = zone_value, help_heading = "Resets")]
    pub no_reset_zone: Vec<NoResetZone>,
    /// Keep a tethered headset's cable within this many whole turns
    #[arg(long, value_name = "TURNS", value_parser = values::finite, help_heading = "Resets")]
    cable: Option<f64>,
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
        if self
            .braking_delay
            .or(self.deceleration)
            .or(self.margin)
            .is_some()
        {
            let braking = settings.braking.get_or_insert_default();
            braking.delay = self.braking_delay.unwrap_or(braking.delay);
            braking.deceleration = self.deceleration.unwrap_or(braking.deceleration);
            braking.margin = self.margin.unwrap_or(braking.margin);
        }
        settings.ramp_time = self.ramp_time.unwrap_or(settings.ramp_time);
        settings.planner.gain_price = self.gain_price.unwrap_or(settings.planner.gain_price);
        settings.full_gains = self.full_gains;
        (settings.reset_style, settings.cable) = (self.reset_style, self.cable);
        settings
    }
}

fn zone_value(text: &str) -> Result<NoResetZone, String> {
    let [x, z, radius] = values::numbers(text)?;
    zone(DVec2::new(x, z), None, radius)
}

/// A no-reset zone, which takes in every storey unless it has a height.
pub fn zone(centre: DVec2, y: Option<f64>, radius: f64) -> Result<NoResetZone, String> {
    let mut zone = NoResetZone::new(DVec3::new(centre.x, y.unwrap_or(0.0), centre.y), radius);
    if radius <= 0.0 || zone.position.abs().max_element().max(radius) > FARTHEST {
        return Err(format!(
            "a no-reset zone needs a radius above 0, and no number beyond {FARTHEST} m"
        ));
    }
    if y.is_none() {
        zone.height = f64::INFINITY;
    }
    Ok(zone)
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
