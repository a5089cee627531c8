//! The village in a headset, with the editor and the real room in the desktop window.
//!
//! The player sets their room up inside the headset. A helper can do it at the keyboard too: M, then
//! Space in each corner, N before each piece of furniture, and Enter at the end. Backspace takes a
//! mark back, C confirms a room that is in doubt, and S starts the set-up again.

use bevy::prelude::*;
use bevy_mod_xr::camera::XrCamera;
use bevy_mod_xr::session::XrTrackingRoot;
use bevy_redirect::editor::{Editor, RoomInset};
use bevy_redirect::prelude::*;
use clap::Parser;

const KEYS: &str = "M: mark the room    Space: corner\nN: furniture    Enter: done\nC: confirm    S: set-up    F2: editor";

/// Walks the village in a headset.
#[derive(Parser)]
struct Args {
    /// Runs the app of `village_standalone`, without the editor and the window's view.
    #[arg(long)]
    standalone: bool,
}

fn main() -> Result<AppExit> {
    if Args::parse().standalone {
        return Ok(redirect_examples::headset::standalone()?.run());
    }
    let read_keys = read_keys.run_if(|editor: Res<Editor>| !editor.is_open);
    let exit = redirect_examples::headset::app(24)?
        .add_plugins(redirect_examples::editor())
        .add_systems(Startup, spawn_mirror)
        .add_systems(Update, (mirror_eye, read_keys))
        .run();
    Ok(exit)
}

fn spawn_mirror(mut commands: Commands, root: Single<Entity, With<XrTrackingRoot>>) {
    let mut inset = RoomInset::new(*root);
    inset.caption = KEYS.into();
    let lens = Projection::from(PerspectiveProjection {
        fov: 1.2,
        ..default()
    });
    commands.spawn((
        Camera3d::default(),
        lens,
        Transform::from_xyz(0.0, 1.6, 0.0),
        inset,
        ChildOf(*root),
    ));
}

fn mirror_eye(
    eyes: Query<&Transform, With<XrCamera>>,
    mut mirror: Single<&mut Transform, (With<RoomInset>, Without<XrCamera>)>,
) {
    if let Some(eye) = eyes.iter().next() {
        **mirror = *eye;
    }
}

fn read_keys(
    keys: Res<ButtonInput<KeyCode>>,
    user: Single<(Entity, &mut Steering), With<XrTrackingRoot>>,
    mut marks: MessageWriter<MarkRoom>,
    mut setups: MessageWriter<StartSetup>,
) {
    let (user, mut steering) = user.into_inner();
    let bindings = [
        (KeyCode::KeyM, Mark::Start),
        (KeyCode::Space, Mark::Corner),
        (KeyCode::KeyN, Mark::NextOutline),
        (KeyCode::Backspace, Mark::Undo),
        (KeyCode::Enter, Mark::Finish),
        (KeyCode::Escape, Mark::Cancel),
    ];
    let pressed = bindings
        .into_iter()
        .filter(|(key, _)| keys.just_pressed(*key));
    marks.write_batch(pressed.map(|(_, mark)| MarkRoom { user, mark }));
    if keys.just_pressed(KeyCode::KeyC) {
        steering.confirm_room();
    }
    if keys.just_pressed(KeyCode::KeyS) {
        setups.write(StartSetup::new(user));
    }
}
