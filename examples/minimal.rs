//! All that a game needs. The room comes from the headset's own bounds, or the player marks it.

use bevy::prelude::*;
use bevy_mod_xr::session::XrTrackingRoot;
use bevy_redirect::prelude::*;

fn main() -> AppExit {
    App::new()
        .add_plugins(bevy_redirect::xr_plugins(DefaultPlugins))
        .add_systems(Startup, setup)
        .run()
}

fn setup(
    mut commands: Commands,
    assets: Res<AssetServer>,
    root: Single<Entity, With<XrTrackingRoot>>,
) {
    commands.spawn(WorldAssetRoot(assets.load("village.glb#Scene0")));
    commands.spawn((
        DirectionalLight::default(),
        Transform::default().looking_to(Vec3::NEG_ONE, Vec3::Y),
    ));
    let bake = ActiveBake(assets.load("village.bake.ron"));
    commands
        .entity(*root)
        .insert((bake, FollowFloor::default()));
}
