//! Saves the design and its bakes, and asks before work is lost.

use bevy::prelude::*;
use bevy::window::{PrimaryWindow, WindowCloseRequested};

use super::baking::Baking;
use super::document::Document;
use super::job::Problem;
use super::workflow::{Editor, EditorPass, Stage, Workflow};
use crate::LevelBake;

pub(super) fn plugin(app: &mut App) {
    app.add_message::<Save>()
        .add_systems(PreUpdate, guard_exit)
        .add_systems(EditorPass, save.in_set(Stage::Act));
}

/// Saves the design, and the bakes if they are true to it.
#[derive(Message, Clone, Copy, Default)]
pub(super) struct Save {
    /// Whether the designer has agreed to lose what has changed on disk.
    pub overwrites: bool,
    pub then_quit: bool,
}

/// It is there until it is answered.
#[derive(Resource, Clone, Copy)]
pub(super) enum Question {
    Overwrite(Save),
    Quit,
}

fn save(
    mut commands: Commands,
    mut orders: MessageReader<Save>,
    mut document: ResMut<Document>,
    mut baking: ResMut<Baking>,
    mut flow: ResMut<Workflow>,
    bakes: Res<Assets<LevelBake>>,
    server: Res<AssetServer>,
) {
    let Some(&order) = orders.read().last() else {
        return;
    };
    if !order.overwrites && document.has_changed_on_disk() {
        commands.insert_resource(Question::Overwrite(order));
        return flow.say("The design has changed on disk");
    }
    let with_bakes = baking.is_fresh(&document.design);
    let mut saved = document.save();
    if with_bakes {
        saved = saved.and_then(|()| baking.save(&document.level));
    }
    document.problem = saved.err().map(Problem::new);
    if document.problem.is_some() {
        return;
    } else if with_bakes {
        // The game walks the new bake at once, even without a file watcher.
        let paths = bakes.ids().filter_map(|id| server.get_path(id));
        paths.for_each(|path| server.reload(path.into_owned()));
        flow.say("Saved the design and the bake");
    } else {
        flow.say("Saved the design; it still needs baking");
    }
    if order.then_quit {
        commands.write_message(AppExit::Success);
    }
}

/// Turns a request to close the window into a question while there is unsaved work.
fn guard_exit(
    mut commands: Commands,
    mut requests: ResMut<Messages<WindowCloseRequested>>,
    window: Single<Entity, With<PrimaryWindow>>,
    (document, baking): (Res<Document>, Res<Baking>),
    (mut editor, mut flow): (ResMut<Editor>, ResMut<Workflow>),
) {
    if requests.is_empty() || !baking.has_unsaved_work(&document) {
        return;
    }
    let is_own = |request: &WindowCloseRequested| request.window == *window;
    let (own, others): (Vec<_>, Vec<_>) = requests.drain().partition(is_own);
    requests.write_batch(others);
    if !own.is_empty() {
        editor.is_open = true;
        commands.insert_resource(Question::Quit);
        flow.say("There is unsaved work");
    }
}
