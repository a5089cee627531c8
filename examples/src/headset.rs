//! The village in a headset, whether a computer drives it or it stands alone.

use bevy::prelude::*;
use bevy::render::view::NoIndirectDrawing;
use bevy_mod_xr::session::XrTrackingRoot;
use bevy_redirect::prelude::*;

use crate::{Villagers, plain_rendering, spawn_point, village};

/// The village with so many villagers. The player's room is kept in the app's data folder.
pub fn app(villagers: usize) -> Result<App> {
    let mut app = App::new();
    app.add_plugins(bevy_redirect::xr_plugins(DefaultPlugins))
        .add_plugins((village, Villagers::new(villagers, None)?))
        .add_systems(Startup, setup)
        .add_systems(Update, start_in_square);
    Ok(app)
}

/// The same for a mobile GPU, without shadows, multisampling or indirect drawing.
pub fn standalone() -> Result<App> {
    let mut app = app(8)?;
    app.add_plugins(plain_rendering)
        .register_required_components::<Camera3d, NoIndirectDrawing>();
    Ok(app)
}

fn setup(
    mut commands: Commands,
    assets: Res<AssetServer>,
    root: Single<Entity, With<XrTrackingRoot>>,
) {
    let bake = ActiveBake(assets.load("village.bake.ron"));
    commands
        .entity(*root)
        .insert((bake, FollowFloor::default()));
    match SavedRoom::in_data_folder("bevy_redirect_village") {
        Some(file) => _ = commands.entity(*root).insert(file),
        None => warn!("there is no data folder, so a marked room will not be kept"),
    }
}

/// The whole set-up runs at every launch, as the example has no menu to start it from.
fn start_in_square(
    mut commands: Commands,
    user: Single<(Entity, &ActiveBake)>,
    bakes: Res<Assets<LevelBake>>,
    mut is_done: Local<bool>,
) {
    if let (false, Some(bake)) = (*is_done, bakes.get(&user.1.0)) {
        commands.entity(user.0).insert(spawn_point(bake));
        commands.write_message(StartSetup::new(user.0));
        *is_done = true;
    }
}
