//! What an onlooker sees: the player's view, and the console.

use std::time::{Duration, SystemTime};

use bevy::prelude::*;
use bevy::time::common_conditions::on_real_timer;
use bevy_redirect::editor::RoomInset;
use bevy_redirect::prelude::*;
use bevy_redirect::redirect_steer::Contact;
use bevy_redirect::{InRoom, RoomLink, SharedRoom};

use crate::Args;

pub fn window(app: &mut App) {
    app.add_systems(Startup, add_eyes)
        .add_systems(Update, remove_dropouts);
}

pub fn console(app: &mut App) {
    let is_due = on_real_timer(Duration::from_millis(100));
    app.add_systems(Update, (trace.run_if(is_due), finish));
}

fn add_eyes(mut commands: Commands, user: Single<Entity, With<InRoom>>) {
    let mut inset = RoomInset::new(*user);
    inset.caption = "Delete: those who dropped out have left".into();
    let lens = Projection::from(PerspectiveProjection {
        fov: 1.5,
        ..default()
    });
    commands.spawn((
        Camera3d::default(),
        lens,
        inset,
        TrackedHead,
        ChildOf(*user),
    ));
}

/// Only someone who can see the floor knows that they are gone.
fn remove_dropouts(keys: Res<ButtonInput<KeyCode>>, mut room: Single<&mut SharedRoom>) {
    let members = Vec::from_iter(room.roster().members());
    for (player, contact) in members {
        if contact == Contact::DroppedOut && keys.just_pressed(KeyCode::Delete) {
            room.roster_mut().remove(player);
        }
    }
}

fn trace(args: Res<Args>, steering: Single<&Steering>) {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    if let Some(Pose { position, .. }) = steering.real_head().filter(|_| args.trace) {
        println!(
            "at {:.3} {:.3} {:.3}",
            now.as_secs_f64(),
            position.x,
            position.y
        );
    }
}

fn finish(
    (args, time): (Res<Args>, Res<Time<Real>>),
    link: Single<&RoomLink>,
    mut exit: MessageWriter<AppExit>,
) {
    if args
        .seconds
        .is_some_and(|end| time.elapsed_secs_f64() > end)
    {
        println!("{:?}; {:?}", link.state(), link.dropped());
        exit.write(AppExit::Success);
    }
}
