//! A synthetic person roams the village inside a small room, or you do by keyboard.
//!
//! Without a display, the same walk runs headless and its result is printed.

mod controls;
mod errand;
mod film;
mod resets;
mod walker;

use std::time::Duration;

use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy_redirect::prelude::*;
use bevy_redirect::redirect_sim::FRAME_TIME;
use clap::Parser;

/// Walks a village on foot inside a small room.
#[derive(Parser, Resource)]
struct Args {
    /// The real room: a size such as 6x4, or a room file.
    #[arg(long, default_value = "3x3", value_parser = Room::from_spec)]
    room: Room,
    /// none, s2c, s2o, apf, arc, force or mpc.
    #[arg(long, default_value = "mpc")]
    controller: ControllerKind,
    /// subtle, standard, home or arena.
    #[arg(long, default_value = "standard")]
    preset: Preset,
    /// turn or fade.
    #[arg(long, default_value = "turn")]
    reset_style: ResetStyle,
    /// The turns by which a cable may be twisted.
    #[arg(long)]
    cable: Option<f64>,
    /// Ends the walk with an errand to the well, where a real table stands.
    #[arg(long)]
    errand: bool,
    /// The length of a walk, in metres.
    #[arg(long, default_value_t = 500.0)]
    metres: f64,
    /// Chooses the walk.
    #[arg(long, default_value_t = 1)]
    random_seed: u64,
    /// How many villagers roam the village.
    #[arg(long, default_value_t = 24)]
    villagers: usize,
    /// A folder of BVH clips for the villagers, in place of the synthetic ones.
    #[arg(long)]
    clips: Option<std::path::PathBuf>,
    /// Draws no shadows and no antialiasing, for a machine without a GPU.
    #[arg(long)]
    plain: bool,
    /// Saves the walk as numbered pictures in this folder, and exits.
    #[arg(long)]
    film: Option<std::path::PathBuf>,
    /// Opens no window, even if there is a display.
    #[arg(long)]
    headless: bool,
}

fn main() -> Result<AppExit> {
    let args = Args::parse();
    let mut app = App::new();
    if args.headless || !redirect_examples::has_display() {
        // Each update takes many steps of 1/90 s, as fast as it can.
        let frame = TimeUpdateStrategy::ManualDuration(Duration::from_secs_f64(20.0 * FRAME_TIME));
        app.add_plugins((
            MinimalPlugins,
            bevy::log::LogPlugin::default(),
            AssetPlugin::default(),
            TransformPlugin,
        ))
        .add_plugins((RedirectPlugin, walker::plugin, errand::plugin))
        .add_plugins(redirect_examples::pavilion::plugin)
        .insert_resource(frame)
        .add_systems(
            Update,
            walker::report_and_exit
                .after(walker::count_resets)
                .run_if(not(any_with_component::<errand::WantsErrand>)),
        );
    } else {
        let villagers = redirect_examples::Villagers::new(args.villagers, args.clips.as_deref())?;
        if args.plain {
            app.add_plugins(redirect_examples::plain_rendering);
        }
        app.add_plugins(redirect_examples::windowed("bevy_redirect: the village"))
            .add_plugins((
                RedirectPlugin,
                redirect_examples::village,
                redirect_examples::editor(),
                villagers,
                walker::plugin,
                errand::plugin,
                controls::plugin,
                resets::plugin,
            ));
        if args.film.is_some() {
            app.add_plugins(film::plugin);
        }
    }
    Ok(app.insert_resource(args).run())
}
