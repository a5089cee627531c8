//! Saves a walk as pictures, evenly spaced in its own time however slow the frames are.

use std::time::Duration;

use bevy::prelude::*;
use bevy::render::view::screenshot::{Screenshot, save_to_disk};
use bevy::time::TimeUpdateStrategy;
use bevy_redirect::editor::RoomInset;
use bevy_redirect::prelude::*;

use crate::Args;

/// The walk's time between two pictures, and how many there are.
const PERIOD: Duration = Duration::from_millis(250);
const PICTURES: u32 = 140;
/// Frames in which the scene is first drawn, and the last picture written.
const MARGIN: u32 = 6;

pub fn plugin(app: &mut App) {
    app.insert_resource(TimeUpdateStrategy::ManualDuration(PERIOD))
        .add_systems(Update, shoot);
}

fn shoot(
    mut commands: Commands,
    (args, assets): (Res<Args>, Res<AssetServer>),
    village: Single<&WorldAssetRoot>,
    mut inset: Single<&mut RoomInset>,
    _walker: Single<&SimulatedUser>,
    mut frame: Local<u32>,
) {
    inset.caption.clear();
    *frame += u32::from(assets.is_loaded_with_dependencies(&village.0));
    match (frame.checked_sub(MARGIN), &args.film) {
        (Some(number @ ..PICTURES), Some(folder)) => {
            let save = save_to_disk(folder.join(format!("{number:03}.png")));
            commands.spawn(Screenshot::primary_window()).observe(save);
        }
        (Some(number), _) if number > PICTURES + MARGIN => {
            commands.write_message(AppExit::Success);
        }
        _ => {}
    }
}
