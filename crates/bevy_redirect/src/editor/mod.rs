//! The level editor: pick a seed, place targets, bake and try the result without leaving the game.
//!
//! Each concern is a plugin that owns one resource. Panels read those, bind their widgets to plain
//! settings, and send a message for anything that takes work.

mod baking;
mod canvas;
mod check;
mod corridor;
mod document;
mod doorway;
mod floors;
mod game;
mod handles;
mod host;
mod input;
mod job;
mod navmesh;
mod panel;
mod placed;
mod pointer;
mod roof;
mod room_view;
mod saving;
mod style;
mod trail;
mod trial;
mod view;
mod workflow;

use std::path::PathBuf;

use bevy::prelude::*;

pub use room_view::RoomInset;
pub use workflow::{EditedScene, Editor};

/// Adds the editor, which a key opens and closes. Add it after
/// [`RedirectPlugin`](crate::RedirectPlugin), and after `EguiPlugin` if the game has one.
///
/// While it is closed, it leaves the game's cameras and input alone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EditorPlugin {
    /// The level's glTF, GLB or OBJ file. Its design and bakes are saved beside it. If there is
    /// no such file, the path only names them, and the level is the live scene.
    pub level: PathBuf,
    /// The key that opens and closes the editor; F2 by default.
    pub key: KeyCode,
    /// Whether the editor is open at the start.
    pub is_open: bool,
}

impl EditorPlugin {
    /// A closed editor for a level file.
    pub fn new(level: impl Into<PathBuf>) -> Self {
        Self {
            level: level.into(),
            key: KeyCode::F2,
            is_open: false,
        }
    }

    /// The same editor, open at the start.
    pub fn opened(self) -> Self {
        Self {
            is_open: true,
            ..self
        }
    }
}

impl Plugin for EditorPlugin {
    fn build(&self, app: &mut App) {
        let (is_open, key) = (self.is_open, self.key);
        app.insert_resource(Editor { is_open, key })
            .insert_resource(document::Document::open(self.level.clone()))
            .add_plugins((workflow::plugin, host::plugin, document::plugin))
            .add_plugins((navmesh::plugin, baking::plugin, saving::plugin))
            .add_plugins((trial::plugin, check::plugin, corridor::plugin))
            .add_plugins((view::plugin, pointer::plugin, floors::plugin))
            .add_plugins((input::plugin, game::plugin, roof::plugin))
            .add_plugins((trail::plugin, room_view::plugin, panel::plugin));
    }
}
