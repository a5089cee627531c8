//! The running game's player and bake, which the editor starts from and can hand a new bake.

use std::sync::Arc;

use bevy::prelude::*;

use super::baking::Baking;
use super::input::Keys;
use super::trial::{Mode, PLAYERS_ROOM, Trial, WatchedData};
use super::workflow::{EditorOwned, EditorPass, Stage, Step, Workflow};
use crate::{ActiveBake, LevelBake};

pub(super) fn plugin(app: &mut App) {
    app.add_message::<GiveBake>()
        .add_systems(Update, meet_player.in_set(Stage::Navmesh))
        .add_systems(EditorPass, give_bake.in_set(Stage::Act));
}

/// Makes the editor's bake the player's, without saving it.
#[derive(Message)]
pub(super) struct GiveBake;

fn meet_player(
    players: Query<(Entity, WatchedData, Option<&ActiveBake>), Without<EditorOwned>>,
    bakes: Res<Assets<LevelBake>>,
    (mut trial, mut baking): (ResMut<Trial>, ResMut<Baking>),
    (mut flow, mut keys): (ResMut<Workflow>, ResMut<Keys>),
    mut has_met: Local<bool>,
) {
    let player = players.iter().next();
    trial.player = player.as_ref().map(|(entity, ..)| *entity);
    keys.are_lent &= flow.step == Step::Try && trial.mode == Mode::Player;
    let bake = player.as_ref().and_then(|(.., own)| bakes.get(&(*own)?.0));
    baking.of_game = bake.map(|bake| Arc::clone(bake));
    let stance = player.as_ref().and_then(|(_, watched, _)| watched.stance());
    trial.player_feet = stance.map(|(feet, _)| feet);
    let Some((_, watched, _)) = player.filter(|_| stance.is_some() && !*has_met) else {
        return;
    };
    *has_met = true;
    trial.probe = stance;
    if let Some(room) = watched.steering.room() {
        (trial.room_spec, trial.room) = (PLAYERS_ROOM.into(), Ok(Arc::clone(room)));
    }
    trial.preset = (watched.steering.settings().preset()).unwrap_or(trial.preset);
    if bake.is_some() {
        (flow.step, trial.mode) = (Step::Try, Mode::Player);
        flow.say("Watching the game's player on the game's bake");
    }
}

fn give_bake(
    mut commands: Commands,
    mut orders: MessageReader<GiveBake>,
    (trial, baking, mut flow): (Res<Trial>, Res<Baking>, ResMut<Workflow>),
    players: Query<&ActiveBake>,
    mut bakes: ResMut<Assets<LevelBake>>,
) {
    let (Some(_), Some(player), Some(bake)) = (orders.read().last(), trial.player, baking.bake())
    else {
        return;
    };
    let bake = LevelBake::from(Arc::clone(bake));
    // Under the same handle, the game's avatars get it too.
    let active = players.get(player).ok();
    match active.and_then(|active| bakes.get_mut_untracked(&active.0)) {
        Some(old) => *old = bake,
        None => _ = commands.entity(player).insert(ActiveBake(bakes.add(bake))),
    }
    flow.say("The player walks the editor's bake");
}
