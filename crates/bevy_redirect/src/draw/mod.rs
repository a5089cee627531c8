//! Gizmos: the overlay of every stage, and the prompt in the headset.

pub(crate) mod overlay;
pub(crate) mod palette;
mod prompt;
pub(crate) mod room;
mod sign;

use bevy::prelude::*;

pub use overlay::RedirectGizmos;
pub use prompt::ResetPrompt;

/// Does nothing in an app without gizmos, or the second time.
pub(crate) fn plugin(app: &mut App) {
    let store = app.world().get_resource::<GizmoConfigStore>();
    if store.is_some_and(|store| store.get_config::<RedirectGizmos>().is_none()) {
        overlay::plugin(app);
        sign::plugin(app);
    }
}
