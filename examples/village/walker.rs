//! The user, and the synthetic person who walks for them. It is the same with a window and without.

use bevy::prelude::*;
use bevy_redirect::prelude::*;
use bevy_redirect::redirect_sim::{Traits, WalkerKind, roam};
use bevy_redirect::{Destination, FreeReset};

use crate::Args;

pub fn plugin(app: &mut App) {
    app.init_resource::<Tally>()
        .add_systems(PreStartup, spawn)
        .add_systems(Update, (set_off, count_resets).chain());
}

/// Asks for a new walk, as soon as the bake is there.
#[derive(Component)]
pub struct WantsWalk;

#[derive(Resource, Default)]
pub struct Tally {
    walks: u64,
    pub metres: f64,
    resets: usize,
}

fn spawn(mut commands: Commands, args: Res<Args>, assets: Res<AssetServer>) {
    let mut user = RedirectedUser::new(args.preset.settings());
    user.repeatable = true;
    (user.steering.reset_style, user.steering.cable) = (args.reset_style, args.cable);
    commands.spawn((
        user,
        Steering::from(args.controller),
        PlayArea::from(args.room.clone()),
        ActiveBake(assets.load("village.bake.ron")),
        FollowFloor::default(),
        Visibility::default(),
        WantsWalk,
    ));
}

fn set_off(
    mut commands: Commands,
    user: Single<(Entity, &ActiveBake, &Steering), With<WantsWalk>>,
    bakes: Res<Assets<LevelBake>>,
    assets: Res<AssetServer>,
    args: Res<Args>,
    mut tally: ResMut<Tally>,
) {
    let (user, active, steering) = *user;
    let Some(bake) = bakes.get(&active.0) else {
        if assets.load_state(&active.0).is_failed() {
            commands.write_message(AppExit::error());
        }
        return;
    };
    match roam(
        bake,
        WalkerKind::default(),
        args.metres,
        args.random_seed.wrapping_add(tally.walks),
    ) {
        Ok(walk) => {
            if tally.walks > 0 {
                // A further walk starts elsewhere, and at such a cut a reset is free.
                let first = walk.at(walk.start_time());
                let (position, yaw) = (first.position.as_vec2(), first.yaw as f32);
                let position = Vec3::new(position.x, first.y.unwrap_or(0.0) as f32, position.y);
                commands
                    .entity(user)
                    .insert((Teleport { position, yaw }, FreeReset));
            }
            tally.walks += 1;
            tally.metres += walk.length();
            let start = steering
                .real_head()
                .unwrap_or(Pose::new(args.room.centre(), 0.0));
            commands
                .entity(user)
                .remove::<(WantsWalk, Destination)>()
                .insert(SimulatedUser::person(walk, start, Traits::default()));
        }
        Err(error) => {
            error!("{error}");
            commands.write_message(AppExit::error());
        }
    }
}

pub fn count_resets(mut resets: MessageReader<ResetStarted>, mut tally: ResMut<Tally>) {
    tally.resets += resets.read().count();
}

pub fn report_and_exit(
    user: Single<(&SimulatedUser, &Steering)>,
    tally: Res<Tally>,
    mut exit: MessageWriter<AppExit>,
) {
    let (walker, steering) = *user;
    if let (true, Some(room)) = (walker.is_finished(), steering.room()) {
        let (Tally { metres, resets, .. }, (low, high)) = (&*tally, room.bounds());
        println!(
            "Walked {metres:.0} m through the village in a {} x {} m room under {}: {resets} resets, {:.1} for each 100 m.",
            high.x - low.x,
            high.y - low.y,
            steering.controller().name(),
            100.0 * *resets as f64 / metres,
        );
        if steering.settings().cable.is_some() {
            println!("The cable is twisted by {:.1} turns.", steering.twist());
        }
        if let Some(prop) = steering.prop_alignment() {
            let (metres, degrees) = (prop.distance, prop.angle.abs().to_degrees());
            println!(
                "The well and the real table: {}, {metres:.2} m and {degrees:.0}° apart.",
                prop.state
            );
        }
        exit.write(AppExit::Success);
    }
}
