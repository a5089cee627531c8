//! avian's colliders as the level, as obstacles and as the floor. It runs headless, and checks itself.
//!
//! avian changes Bevy's features, so `scripts/check-avian` builds this apart from the workspace.

use std::time::Duration;

use avian_rerecast::prelude::*;
use avian3d::prelude::*;
use bevy::app::ScheduleRunnerPlugin;
use bevy::prelude::*;
use bevy_redirect::prelude::*;
use bevy_rerecast::prelude::{NavmeshGenerator, NavmeshSettings};

/// Metres above the feet from which the floor is sought: the highest step.
const STEP: f32 = 0.5;
/// The top of the hall's floor, in metres. The player starts at 0, a little below it.
const FLOOR: f32 = 0.25;
/// Seconds after which the check has failed.
const PATIENCE: f32 = 60.0;

fn main() -> AppExit {
    let frames = ScheduleRunnerPlugin::run_loop(Duration::from_millis(10));
    App::new()
        .add_plugins((
            MinimalPlugins.set(frames),
            bevy::log::LogPlugin::default(),
            AssetPlugin::default(),
            TransformPlugin,
        ))
        .add_plugins((
            PhysicsPlugins::default(),
            bevy_rerecast::RerecastPlugin::default(),
            AvianBackendPlugin::default(),
            RedirectPlugin,
        ))
        .add_systems(Startup, spawn)
        .add_systems(Update, (bake, block_with_bodies, find_floor, check))
        .run()
}

/// A corridor that ends at z = −20, a block that falls across it at z = −6, and a player.
fn spawn(mut commands: Commands) -> Result {
    commands.spawn((
        RigidBody::Static,
        Collider::cuboid(4.0, 1.0, 24.0),
        Transform::from_xyz(0.0, FLOOR - 0.5, -8.0),
    ));
    commands.spawn((
        RigidBody::Dynamic,
        Collider::cuboid(4.0, 1.0, 1.0),
        Transform::from_xyz(0.0, 4.0, -6.0),
    ));
    commands.spawn((
        PlayArea::from(Room::rectangle(4.0, 4.0)?),
        FloorHeight::default(),
        children![(TrackedHead, Transform::from_xyz(0.0, 1.7, 0.0))],
    ));
    Ok(())
}

/// Bakes the static colliders, once a step of the physics has placed them.
fn bake(
    mut commands: Commands,
    time: Res<Time<Physics>>,
    player: Single<Entity, (With<RedirectedUser>, Without<ActiveBake>)>,
    mut generator: NavmeshGenerator,
    mut baker: Baker,
) {
    if !time.elapsed().is_zero() {
        let navmesh = generator.generate(NavmeshSettings::from_agent_3d(0.3, 1.8));
        let request = BakeRequest::new(NavmeshSource::Rerecast(navmesh), Design::default());
        commands
            .entity(*player)
            .insert(ActiveBake(baker.bake(request)));
    }
}

/// Makes the box around each collider of a body that can move an obstacle.
fn block_with_bodies(
    mut commands: Commands,
    colliders: Query<(Entity, &Collider, &ColliderOf), (Added<ColliderOf>, Without<Sensor>)>,
    bodies: Query<&RigidBody>,
) {
    for (entity, collider, of) in &colliders {
        if bodies.get(of.body).is_ok_and(|body| !body.is_static()) {
            // The shape without its scale, which the obstacle takes from the entity.
            let bounds = collider.shape().compute_local_aabb();
            let (low, high) = (bounds.mins, bounds.maxs);
            let (low, high) = (
                Vec3::new(low.x, low.y, low.z),
                Vec3::new(high.x, high.y, high.z),
            );
            let place = Transform::from_translation(low.midpoint(high));
            commands.spawn((LevelObstacle::cuboid(high - low), place, ChildOf(entity)));
        }
    }
}

fn find_floor(
    physics: SpatialQuery,
    heads: Query<(&GlobalTransform, &ChildOf), With<TrackedHead>>,
    mut players: Query<(&GlobalTransform, &mut FloorHeight)>,
) {
    for (head, child_of) in &heads {
        if let Ok((root, mut floor)) = players.get_mut(child_of.parent()) {
            let knee = head.translation().with_y(root.translation().y + STEP);
            let filter = SpatialQueryFilter::default();
            let hit = physics.cast_ray(knee, Dir3::NEG_Y, 2.0 * STEP, true, &filter);
            floor.0 = hit.map(|hit| knee.y - hit.distance);
        }
    }
}

/// Waits until the block ends the player's sight, takes it away, and waits until they see the end.
fn check(
    mut commands: Commands,
    time: Res<Time>,
    player: Single<(&VisibilityPolygon, &Transform)>,
    block: Option<Single<&ChildOf, With<LevelObstacle>>>,
    mut exit: MessageWriter<AppExit>,
) {
    let (polygon, root) = *player;
    let sight = polygon.iter().map(|point| -point.z).fold(0.0, f32::max);
    let height = root.translation.y;
    match block {
        Some(block) if (4.0..6.0).contains(&sight) => commands.entity(block.parent()).despawn(),
        None if sight > 18.0 && (height - FLOOR).abs() < 0.01 => {
            println!("ok: the colliders gave the level, an obstacle and the floor");
            exit.write(AppExit::Success);
        }
        _ if time.elapsed_secs() > PATIENCE => {
            eprintln!("FAILED: the player sees {sight} m, and stands at {height} m");
            exit.write(AppExit::error());
        }
        _ => {}
    }
}
