//! This process's player.

use bevy::prelude::*;
use bevy_mod_xr::session::XrTrackingRoot;
use bevy_redirect::prelude::*;
use bevy_redirect::redirect_sim::{Traits, WalkerKind, roam, starts};
use bevy_redirect::{InRoom, SharedRoom};

use crate::Args;

/// Longer than anyone watches.
const METRES: f64 = 5000.0;

pub fn real(app: &mut App) {
    app.add_systems(Startup, enter);
}

pub fn synthetic(app: &mut App) {
    app.add_systems(PreStartup, stand)
        .add_systems(Update, set_off);
}

fn enter(
    mut commands: Commands,
    args: Res<Args>,
    room: Single<Entity, With<SharedRoom>>,
    root: Single<Entity, With<XrTrackingRoot>>,
) {
    let member = InRoom::new(*room).as_player(args.player());
    let settings = RedirectedUser::new(Preset::Arena.settings());
    commands.entity(*root).insert((member, settings));
}

#[derive(Component)]
struct Waiting(Pose);

fn stand(
    mut commands: Commands,
    (args, assets): (Res<Args>, Res<AssetServer>),
    room: Single<(Entity, &SharedRoom)>,
) -> Result {
    let places = starts(room.1.room(), args.players as usize);
    let start = *places
        .get(args.player().0 as usize)
        .ok_or("the room is too small")?;
    commands.spawn((
        RedirectedUser::new(Preset::Arena.settings()),
        InRoom::new(room.0).as_player(args.player()),
        ActiveBake(assets.load("village.bake.ron")),
        (SimulatedUser::driven(start), Waiting(start)),
        Visibility::default(),
    ));
    Ok(())
}

fn set_off(
    mut commands: Commands,
    (args, bakes): (Res<Args>, Res<Assets<LevelBake>>),
    room: Single<&SharedRoom>,
    user: Single<(Entity, &ActiveBake, &Waiting)>,
) -> Result {
    let (user, bake, &Waiting(start)) = *user;
    let are_all_here = room.roster().members().count() as u64 >= args.players;
    if let Some(bake) = bakes.get(&bake.0).filter(|_| are_all_here) {
        let walk = roam(bake, WalkerKind::default(), METRES, args.player().0 + 1)?;
        let person = SimulatedUser::person(walk, start, Traits::default());
        commands.entity(user).remove::<Waiting>().insert(person);
        info!("all have joined");
    }
    Ok(())
}
