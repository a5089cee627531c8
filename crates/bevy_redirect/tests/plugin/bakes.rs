//! Loading, making, checking and swapping bakes.

use bevy::ecs::system::RunSystemOnce;
use bevy::mesh::VertexAttributeValues;
use bevy::prelude::*;
use bevy_redirect::prelude::*;
use bevy_redirect::{ActiveWalks, ExcludeMeshFromNavmesh, LearnedWalks};
use bevy_rerecast::prelude::{Navmesh, NavmeshGenerator, NavmeshSettings};
use redirect_map::Bake;

use crate::support::{Game, assets_in, corridor, room};

pub fn corridor_bake(length: f64) -> Bake {
    Bake::build(&corridor(length, 0.0), &Design::default()).unwrap()
}

/// Metres to the far end of what the user sees.
pub fn sight(game: &Game) -> f32 {
    game.get::<VisibilityPolygon>()
        .iter()
        .map(|point| -point.z)
        .fold(0.0, f32::max)
        .round()
}

pub fn with_meshes() -> Game {
    let meshes = |app: &mut App| _ = app.init_asset::<Mesh>().init_asset::<StandardMaterial>();
    let mut game = Game::with(
        (
            AssetPlugin::default(),
            meshes,
            bevy_rerecast::RerecastPlugin::default(),
        ),
        90.0,
        room(6.0),
    );
    game.listen(|finished: &BakeFinished| finished.result.as_ref().err().map(ToString::to_string));
    game
}

pub fn outcome(
    game: &mut Game,
    job: impl Fn(&mut Baker) + Send + Sync + 'static,
) -> Option<String> {
    let before = game.heard::<Option<String>>().len();
    game.app
        .world_mut()
        .run_system_once(move |mut baker: Baker| job(&mut baker))
        .unwrap();
    game.wait_for(|game| game.heard::<Option<String>>().len() > before);
    game.heard::<Option<String>>()[before].clone()
}

pub fn baked(game: &mut Game, source: NavmeshSource) -> LevelBake {
    let handle = game.use_bake(corridor_bake(1.0));
    let own = handle.clone();
    assert_eq!(
        outcome(game, move |baker| baker.rebake(
            &own,
            BakeRequest::new(source.clone(), Design::default())
        )),
        None
    );
    game.app
        .world()
        .resource::<Assets<LevelBake>>()
        .get(&handle)
        .unwrap()
        .clone()
}

/// A floor of 12 × 12 m with a pillar, and an avatar that is no obstacle.
pub fn spawn_hall(game: &mut Game) -> Entity {
    let world = game.app.world_mut();
    let (floor, pillar) = (
        world.add_asset(Cuboid::new(12.0, 0.2, 12.0)),
        world.add_asset(Cuboid::new(1.0, 6.0, 1.0)),
    );
    let at = |x| (Mesh3d(pillar.clone()), Transform::from_xyz(x, 2.0, 0.0));
    let parts = children![Mesh3d(floor), at(2.0), (ExcludeMeshFromNavmesh, at(-2.0))];
    world
        .spawn((Transform::from_xyz(100.0, 0.0, 0.0), parts))
        .id()
}

fn assert_is_hall(bake: &Bake) {
    assert_eq!(bake.mesh().holes(), 1);
    assert!(
        (90.0..144.0).contains(&bake.mesh().area()),
        "{} m²",
        bake.mesh().area()
    );
    assert!(
        bake.mesh()
            .vertices()
            .iter()
            .all(|vertex| (vertex.x - 100.0).abs() < 6.1)
    );
}

#[test]
fn a_scene_is_baked_in_the_background() {
    let mut game = with_meshes();
    let hall = spawn_hall(&mut game);
    assert_is_hall(&baked(&mut game, NavmeshSource::Scene(hall)));
}

#[test]
fn a_scenes_grass_is_walked_through_and_its_fence_and_roof_are_not() {
    let holes = |height: f32, alpha_mode| {
        let mut game = with_meshes();
        let hall = spawn_hall(&mut game);
        let world = game.app.world_mut();
        let roof = Mesh3d(world.add_asset(Cuboid::new(14.0, 0.2, 14.0)));
        world.spawn((roof, Transform::from_xyz(0.0, 5.0, 0.0), ChildOf(hall)));
        for (x, z) in [(6.0, 0.0), (-6.0, 0.0), (0.0, 6.0), (0.0, -6.0)] {
            let size = Vec3::new(12.0 - 1.98 * f32::abs(x), 5.0, 12.0 - 1.98 * f32::abs(z));
            let wall = Mesh3d(world.add_asset(Cuboid::from_size(size)));
            world.spawn((wall, Transform::from_xyz(x, 2.5, z), ChildOf(hall)));
        }
        let card = Mesh3d(world.add_asset(Rectangle::new(1.0, height)));
        let material = MeshMaterial3d::<StandardMaterial>(world.add_asset(StandardMaterial {
            alpha_mode,
            ..default()
        }));
        let place = Transform::from_xyz(-2.0, 0.1 + height / 2.0, 3.0);
        world.spawn((card, material, place, ChildOf(hall)));
        let bake = baked(&mut game, NavmeshSource::Scene(hall));
        assert!(bake.mesh().vertices().iter().all(|vertex| vertex.y < 1.0));
        bake.mesh().holes()
    };
    assert_eq!(holes(0.6, AlphaMode::Mask(0.5)), 1);
    assert_eq!(holes(0.6, AlphaMode::Opaque), 2);
    assert_eq!(holes(1.8, AlphaMode::Mask(0.5)), 2);
}

#[test]
fn the_root_follows_the_hills_of_a_baked_scene() {
    let hill = |at: Vec3| 1.5 * (at.x / 5.0).cos() * (at.z / 4.0).sin();
    let mut game = with_meshes();
    let mut ground = Plane3d::default()
        .mesh()
        .size(40.0, 40.0)
        .subdivisions(79)
        .build();
    if let Some(VertexAttributeValues::Float32x3(points)) =
        ground.attribute_mut(Mesh::ATTRIBUTE_POSITION)
    {
        points
            .iter_mut()
            .for_each(|point| point[1] = hill(Vec3::from(*point)));
    }
    let world = game.app.world_mut();
    let ground = Mesh3d(world.add_asset(ground));
    let ground = world.spawn(ground).id();
    baked(&mut game, NavmeshSource::Scene(ground));
    game.insert((FollowFloor::default(), room(40.0)));
    game.get_mut::<RedirectedUser>().paused = true;
    for step in 1..=16 {
        game.go_to(0.3 * f64::from(step), -f64::from(step));
        game.stand(0.4);
        let (shown, root) = (game.shown().position.as_vec2(), game.get::<Transform>());
        let gap = root.translation.y - hill(Vec3::new(shown.x, 0.0, shown.y));
        assert!(gap.abs() < 0.1, "{gap} m off the ground at {shown}");
    }
}

#[test]
fn a_navmesh_of_bevy_rerecast_is_waited_for_and_baked() {
    let mut game = with_meshes();
    bevy_rerecast::Mesh3dBackendPlugin::default().build(&mut game.app);
    spawn_hall(&mut game);
    let generate = |mut generator: NavmeshGenerator| {
        generator.generate(NavmeshSettings::from_agent_3d(0.3, 1.8))
    };
    let navmesh: Handle<Navmesh> = game.app.world_mut().run_system_once(generate).unwrap();
    assert_is_hall(&baked(&mut game, NavmeshSource::Rerecast(navmesh)));
}

#[test]
fn a_mesh_is_taken_as_a_navmesh() {
    let mut game = with_meshes();
    let mesh = game
        .app
        .world_mut()
        .add_asset(Plane3d::default().mesh().size(8.0, 5.0).subdivisions(3));
    assert!((baked(&mut game, NavmeshSource::Mesh(mesh)).mesh().area() - 40.0).abs() < 1e-6);
}

#[test]
fn a_failed_bake_says_why_and_leaves_the_old_one() {
    let mut game = with_meshes();
    let handle = game.use_bake(corridor_bake(10.0));
    let request = BakeRequest::new(
        NavmeshSource::File("no-such-level.glb".into()),
        Design::default(),
    );
    let failure = outcome(&mut game, move |baker| {
        baker.rebake(&handle, request.clone())
    });
    assert!(failure.unwrap().contains("no-such-level.glb"));
    assert_eq!(sight(&game), 10.0);
}

#[test]
fn a_stale_bake_is_not_used_and_the_wall_is_still_kept() {
    let mut game = with_meshes();
    let handle = game.use_bake(corridor_bake(10.0));
    let mut check = |length| {
        let (handle, request) = (
            handle.clone(),
            BakeRequest::new(NavmeshSource::Raw(corridor(length, 0.0)), Design::default()),
        );
        outcome(&mut game, move |baker| {
            baker.check(&handle, request.clone())
        })
    };
    assert_eq!(check(10.0), None);
    assert!(check(12.0).unwrap().contains("stale"));
    game.listen(|_: &ResetStarted| ());
    game.walk(4.0);
    assert!(
        game.get::<PredictedPaths>().paths.is_empty()
            && game.get::<UserTriangle>().location.is_none()
    );
    assert!(!game.heard::<()>().is_empty());
}

#[test]
fn bakes_are_swapped_mid_walk_without_a_jump() {
    let mut game = Game::new(room(8.0));
    game.use_bake(corridor_bake(10.0));
    game.start_at(0.5, 2.0);
    game.walk(1.0);
    assert_eq!(sight(&game), 10.0);
    game.use_bake(corridor_bake(15.0));
    game.walk(0.1);
    assert_eq!(sight(&game), 15.0);
}

#[test]
fn a_bake_is_loaded_and_reloaded_as_an_asset() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("hall.bake.ron");
    corridor_bake(10.0).save(&file).unwrap();
    let mut game = Game::with(assets_in(folder.path()), 90.0, room(6.0));
    let server = game.app.world().resource::<AssetServer>().clone();
    game.insert(ActiveBake(server.load("hall.bake.ron")));
    game.wait_for(|game| sight(game) == 10.0);
    corridor_bake(15.0).save(&file).unwrap();
    server.reload("hall.bake.ron");
    game.wait_for(|game| sight(game) == 15.0);
}

#[test]
fn learned_walks_are_loaded_as_an_asset_and_sway_the_forecast() {
    let (folder, village) = (tempfile::tempdir().unwrap(), &*crate::support::VILLAGE);
    let walks = [1, 2, 3].map(|seed| redirect_sim::roam(village, default(), 1500.0, seed).unwrap());
    let learned = redirect_predict::Learned::from_walks(village, &walks);
    learned
        .save(folder.path().join("village.learned.ron"))
        .unwrap();
    let likeliest = |has_walks: bool| {
        let mut game = Game::with(assets_in(folder.path()), 30.0, room(20.0));
        let walks: Handle<LearnedWalks> = game.app.world().load_asset("village.learned.ron");
        game.wait_for(|game| {
            game.app
                .world()
                .resource::<Assets<LearnedWalks>>()
                .contains(&walks)
        });
        game.insert(ActiveWalks(if has_walks { walks } else { default() }));
        game.get_mut::<RedirectedUser>().paused = true;
        game.insert(Transform::from_xyz(0.0, 0.0, 16.0));
        game.use_bake(std::sync::Arc::clone(village));
        game.go_to(0.0, -5.0);
        game.get::<PredictedPaths>()
            .likeliest()
            .unwrap()
            .probability
    };
    assert!((likeliest(true) - likeliest(false)).abs() > 0.01);
}
