//! The overlay of every stage, drawn with gizmos, and what it shares with the cues.

pub(crate) mod overlay;
pub(crate) mod palette;
mod pen;
pub(crate) mod room;

use bevy::prelude::*;

pub use overlay::RedirectGizmos;

/// Does nothing in an app without gizmos, or the second time.
pub(crate) fn plugin(app: &mut App) {
    let store = app.world().get_resource::<GizmoConfigStore>();
    if store.is_some_and(|store| store.get_config::<RedirectGizmos>().is_none()) {
        overlay::plugin(app);
    }
}
