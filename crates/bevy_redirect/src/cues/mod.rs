//! What the person in the headset is shown: the stop mark, signs, the real walls and the set-up.
//!
//! Each frame the cues are drawn afresh onto a canvas, whose sheets then become meshes.

mod canvas;
mod fence;
mod ink;
mod lettering;
mod mark;
mod menu;
mod others;
mod prompt;
mod sheets;
mod sign;
mod strokes;
mod veil;

use bevy::asset::AssetEventSystems;
use bevy::camera::visibility::VisibilitySystems;
use bevy::pbr::PbrPlugin;
use bevy::prelude::*;

use crate::frame::ShowCues;
use crate::resets::lure;
pub use prompt::{PromptViewer, ResetPrompt};

/// Does nothing in an app that draws no meshes, or the second time.
pub(crate) fn plugin(app: &mut App) {
    if !app.is_plugin_added::<PbrPlugin>() || app.world().contains_resource::<canvas::Canvas>() {
        return;
    }
    ink::plugin(app);
    let draw = (
        veil::draw,
        mark::draw,
        fence::draw,
        others::draw,
        sign::draw,
        menu::draw,
    );
    let draw = (draw, sheets::present)
        .chain()
        .in_set(ShowCues)
        .after(lure::lead);
    let reveal = sheets::reveal
        .after(VisibilitySystems::CheckVisibility)
        .before(VisibilitySystems::MarkNewlyHiddenEntitiesInvisible);
    app.init_resource::<canvas::Canvas>()
        .add_systems(PostUpdate, (draw.before(AssetEventSystems), reveal));
}
