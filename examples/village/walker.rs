//! The user, and the synthetic person who walks for them. It is the same with a window and without.

use bevy::prelude::*;
use bevy_redirect::prelude::*;
use bevy_redirect::redirect_sim::{Traits, WalkerKind, roam};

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
    metres: f64,
    resets: usize,
}

fn spawn(mut commands: Commands, args: Res<Args>, assets: Res<AssetServer>) {
    let mut user = RedirectedUser::new(args.preset.settings());
    user.repeatable = true;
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
            tally.walks += 1;
            tally.metres += walk.length();
            let start = steering
                .real_head()
                .unwrap_or(Pose::new(args.room.centre(), 0.0));
            commands
                .entity(user)
                .remove::<WantsWalk>()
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
        exit.write(AppExit::Success);
    }
}
