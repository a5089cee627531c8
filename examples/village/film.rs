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
const PICTURES: u32 = 72;
/// Frames in which the scene is first drawn, and the last picture written.
const MARGIN: u32 = 6;

pub fn plugin(app: &mut App) {
    app.insert_resource(TimeUpdateStrategy::ManualDuration(PERIOD))
        .add_systems(Update, shoot)
        .add_systems(PostUpdate, hold_camera.before(RedirectSystems::Prepare));
}

/// The camera stands still until the walker is about to leave the picture, which keeps the file small.
fn hold_camera(
    steering: Single<&Steering, With<SimulatedUser>>,
    mut camera: Single<&mut Transform, With<RoomInset>>,
    mut gizmos: ResMut<GizmoConfigStore>,
    mut focus: Local<Option<Vec2>>,
) {
    let layers = gizmos.config_mut::<RedirectGizmos>().1;
    (
        layers.outline,
        layers.skeleton,
        layers.visibility,
        layers.targets,
        layers.plan,
    ) = default();
    if let Some(head) = steering.virtual_head() {
        let (here, ahead) = (head.position.as_vec2(), head.forward().as_vec2());
        focus.take_if(|focus| focus.distance(here) > 6.5);
        let focus = focus.get_or_insert(here + ahead * 5.0);
        // The inset covers the right of the picture.
        let (focus, offset) = (
            Vec3::new(focus.x + 3.0, 0.0, focus.y),
            Vec3::new(0.0, 22.0, 9.0),
        );
        **camera = Transform::from_translation(focus + offset).looking_to(-offset, Vec3::Y);
    }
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
