//! Doors, crates and walls that block the map without a new bake.

use std::f32::consts::FRAC_PI_2;

use bevy::prelude::*;
use bevy_redirect::prelude::*;
use bevy_redirect::{ApplicationTarget, Destination};
use redirect_core::DVec3;
use redirect_map::{Bake, Obstacle, ObstacleState};
use redirect_predict::TargetKind;

use crate::bakes::{corridor_bake, sight, with_meshes};
use crate::floors::{assert_height, stairs, walker};
use crate::support::{Game, assert_near, corridor};

/// A user in a corridor that ends 20 m ahead, who waits for each change of the map.
fn in_corridor() -> Game {
    let mut game = with_meshes();
    game.get_mut::<RedirectedUser>().repeatable = true;
    game.use_bake(corridor_bake(20.0));
    game
}

fn spawn(game: &mut Game, bundle: impl Bundle) -> Entity {
    game.app.world_mut().spawn(bundle).id()
}

/// Changes an entity, and gives the user's sight after the next cycle.
fn sight_with(game: &mut Game, entity: Entity, bundle: impl Bundle) -> f32 {
    game.app.world_mut().entity_mut(entity).insert(bundle);
    let cycle = game.get::<RedirectedUser>().prediction.cycle;
    game.stand(cycle + 0.05);
    sight(game)
}

/// It shuts the corridor so that the floor ends at z = −6.
fn door() -> (LevelObstacle, Transform) {
    let leaf = LevelObstacle::cuboid(Vec3::new(4.4, 2.0, 0.2));
    (leaf, Transform::from_xyz(0.0, 1.0, -6.4))
}

#[test]
fn a_shut_door_hides_the_target_and_cuts_the_route_until_it_opens() {
    let mut game = in_corridor();
    let shop = (
        ApplicationTarget::default(),
        Transform::from_xyz(0.0, 0.0, -12.0),
    );
    let shop = spawn(&mut game, shop);
    game.insert(Destination(shop));
    let leaf = spawn(&mut game, ());
    for is_open in [false, true, false] {
        let (mut obstacle, place) = door();
        obstacle.enabled = !is_open;
        let seen = sight_with(&mut game, leaf, (obstacle, place));
        assert_eq!(seen, if is_open { 20.0 } else { 6.0 });
        let mut targets = game.get::<VisibleTargets>().iter();
        assert_eq!(
            targets.any(|own| own.kind == TargetKind::Application),
            is_open
        );
        assert_eq!(game.get::<Steering>().goal_route().is_empty(), !is_open);
        let paths = game.get::<PredictedPaths>().paths.iter();
        assert_eq!(
            paths.flat_map(|path| &path.points).any(|at| at.z < -6.5),
            is_open
        );
    }
    game.app.world_mut().despawn(leaf);
    assert_eq!(sight_with(&mut game, shop, ()), 20.0);
}

#[test]
fn an_obstacle_that_is_hidden_or_on_another_storey_blocks_nothing() {
    let mut game = in_corridor();
    let frame = spawn(&mut game, Transform::default());
    spawn(&mut game, (door(), ChildOf(frame)));
    assert_eq!(sight_with(&mut game, frame, Visibility::Hidden), 20.0);
    assert_eq!(sight_with(&mut game, frame, Visibility::Inherited), 6.0);
    for y in [3.0, -3.0] {
        assert_eq!(
            sight_with(&mut game, frame, Transform::from_xyz(0.0, y, 0.0)),
            20.0
        );
    }
}

#[test]
fn shapes_turn_scale_and_fall_with_their_entity() {
    let mut game = in_corridor();
    let mesh = Mesh3d(game.app.world_mut().add_asset(Cuboid::new(0.2, 2.0, 2.2)));
    let leaf = (mesh, Transform::from_xyz(0.0, 1.0, 1.1));
    let hinge = spawn(&mut game, (LevelObstacle::mesh_bounds(), children![leaf]));
    let open = Transform::from_xyz(-2.2, 0.0, -6.4).with_scale(Vec3::new(1.0, 1.0, 2.0));
    assert_eq!(sight_with(&mut game, hinge, open), 20.0);
    let shut = open.with_rotation(Quat::from_rotation_y(FRAC_PI_2));
    assert_eq!(sight_with(&mut game, hinge, shut), 6.0);

    let upright = Transform::from_xyz(1.0, 2.5, -9.6);
    let column = LevelObstacle::cylinder(0.3, 5.0);
    assert_eq!(sight_with(&mut game, hinge, (column, upright)), 20.0);
    let fallen =
        Transform::from_xyz(0.0, 0.3, -9.6).with_rotation(Quat::from_rotation_z(FRAC_PI_2));
    assert_eq!(sight_with(&mut game, hinge, fallen), 9.0);
}

#[test]
fn a_door_of_the_design_is_shut_until_the_game_opens_it() {
    let mut design = Design::default();
    let gate = Obstacle::cuboid(DVec3::new(0.0, 0.0, -6.4), DVec3::new(4.4, 2.0, 0.2));
    design.obstacles = vec![gate.with_name("Gate").with_state(ObstacleState::Shut)];
    let mut game = in_corridor();
    game.use_bake(Bake::build(&corridor(20.0, 0.0), &design).unwrap());
    let lever = spawn(&mut game, ());
    assert_eq!(sight_with(&mut game, lever, ()), 6.0);
    assert_eq!(
        sight_with(&mut game, lever, LevelDoor::new("Gate", true)),
        20.0
    );
    assert_eq!(
        sight_with(&mut game, lever, LevelDoor::new("Gate", false)),
        6.0
    );
}

#[test]
fn a_door_is_carved_off_the_frame_and_stays_through_a_new_bake() {
    let mut game = with_meshes();
    let handle = game.use_bake(corridor_bake(20.0));
    spawn(&mut game, door());
    game.wait_for(|game| sight(game) == 6.0);
    let mut bakes = game.app.world_mut().resource_mut::<Assets<LevelBake>>();
    bakes.insert(&handle, corridor_bake(15.0).into()).unwrap();
    for _ in 0..50 {
        game.frame();
        assert_eq!(sight(&game), 6.0);
    }
}

#[test]
fn an_obstacle_on_an_island_sails_with_it() {
    let mut game = in_corridor();
    let bake = game.get::<ActiveBake>().0.clone();
    let ship = spawn(&mut game, Island(bake));
    game.insert((ActiveBake::default(), ChildOf(ship)));
    spawn(&mut game, (door(), ChildOf(ship)));
    let place = Transform::from_xyz(70.0, 2.0, 9.0).with_rotation(Quat::from_rotation_y(2.0));
    assert_eq!(sight_with(&mut game, ship, place), 6.0);
}

#[test]
fn a_door_that_shuts_on_the_player_does_not_stop_them_from_climbing() {
    let (mut game, _) = walker(stairs());
    game.get_mut::<RedirectedUser>().repeatable = true;
    game.go_to(0.0, -3.0);
    let rubble = LevelObstacle::cuboid(Vec3::new(5.0, 8.0, 9.0));
    spawn(&mut game, (rubble, Transform::from_xyz(0.0, 1.0, -6.0)));
    game.go_to(0.0, -12.0);
    assert_height(&game, 3.0);
}

#[test]
fn odd_obstacles_neither_panic_nor_move_the_view() {
    let mut game = in_corridor();
    game.insert(FollowFloor::default());
    game.stand(0.1);
    let (before, at) = (game.shown(), Transform::from_xyz);
    let unit = LevelObstacle::cuboid(Vec3::ONE);
    let odd = [
        (unit, at(0.0, 0.5, 0.0)),
        (unit, at(0.3, 0.5, 0.2)),
        (unit, at(1e30, 0.0, 0.0)),
        (unit, at(f32::NAN, 0.0, 0.0)),
        (unit, at(0.0, 0.5, -3.0).with_scale(Vec3::ZERO)),
        (
            unit,
            at(0.0, 0.5, -3.0).with_rotation(Quat::from_xyzw(0.0, 0.0, 0.0, 0.0)),
        ),
        (LevelObstacle::cuboid(Vec3::NAN), at(0.0, 0.5, -3.0)),
        (
            LevelObstacle::cylinder(-1.0, f32::INFINITY),
            at(0.0, 0.5, -3.0),
        ),
        (LevelObstacle::mesh_bounds(), at(0.0, 0.5, -3.0)),
        (LevelObstacle::cuboid(Vec3::splat(100.0)), at(0.0, 0.0, 0.0)),
    ];
    for bundle in odd {
        spawn(&mut game, bundle);
        game.stand(0.1);
        assert_near(game.shown(), before);
        assert_height(&game, 0.0);
    }
    game.listen(|_: &StopWarning| ());
    game.go_to(0.0, -2.9);
    assert!(!game.heard::<()>().is_empty());
}

#[test]
fn past_the_limit_the_map_keeps_its_last_obstacles() {
    let mut game = in_corridor();
    let leaf = spawn(&mut game, ());
    assert_eq!(sight_with(&mut game, leaf, door()), 6.0);
    let nearer = (door().0, Transform::from_xyz(0.0, 1.0, -3.4));
    (game.app.world_mut()).spawn_batch(vec![nearer; Obstacle::MAX_COUNT]);
    assert_eq!(sight_with(&mut game, leaf, ()), 6.0);
    game.app.world_mut().despawn(leaf);
    let user = game.user;
    assert_eq!(sight_with(&mut game, user, ()), 3.0);
}

#[cfg(feature = "people")]
#[test]
fn a_villager_does_not_pass_a_shut_door() {
    use bevy_redirect::people::{PeoplePlugin, Populace, Roaming, RoamingAvatar};

    let mut game = Game::with(PeoplePlugin, 10.0, Transform::from_xyz(50.0, 0.0, 0.0));
    game.get_mut::<RedirectedUser>().repeatable = true;
    let bake = game.use_bake(corridor_bake(20.0));
    game.app.insert_resource(Populace::new(bake));
    let leaf = spawn(&mut game, door());
    let villager = RoamingAvatar::new(Roaming::Shortest).starting_at(Vec3::ZERO);
    let villager = spawn(&mut game, villager);
    let farthest = |game: &mut Game| {
        game.frame();
        let mut avatar = game
            .app
            .world_mut()
            .get_mut::<RoamingAvatar>(villager)
            .unwrap();
        avatar.send(Vec3::new(0.0, 0.0, -15.0));
        let places = (0..250).map(|_| {
            game.frame();
            -game
                .app
                .world()
                .get::<Transform>(villager)
                .unwrap()
                .translation
                .z
        });
        places.fold(0.0, f32::max)
    };
    assert!(farthest(&mut game) < 6.3);
    game.app.world_mut().despawn(leaf);
    assert!(farthest(&mut game) > 12.0);
}
