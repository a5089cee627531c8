//! Bakes as assets, loaded or made in the background.

mod asset;
mod queue;
pub(crate) mod source;

use bevy::prelude::*;

pub use asset::LevelBake;
pub use queue::{BakeFinished, BakeRequest, Baker};
pub use source::{BakeFailure, NavmeshSource};

pub(crate) fn plugin(app: &mut App) {
    attach_loader(app);
    app.init_resource::<Assets<LevelBake>>();
    app.init_resource::<queue::BakeQueue>()
        .add_message::<BakeFinished>()
        .add_systems(Last, queue::work);
}

/// Does nothing without an asset server, or the second time.
pub(crate) fn attach_loader(app: &mut App) {
    let world = app.world();
    if world.contains_resource::<AssetServer>()
        && !world.contains_resource::<Messages<AssetEvent<LevelBake>>>()
    {
        app.init_asset::<LevelBake>()
            .init_asset_loader::<asset::BakeLoader>();
    }
}
