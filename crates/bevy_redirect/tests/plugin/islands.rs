//! Levels that move, and users who leave the map.

use bevy::prelude::*;
use bevy_redirect::Destination;
use bevy_redirect::prelude::*;
use redirect_core::DVec2;

use crate::bakes::{baked, corridor_bake, sight, spawn_hall, with_meshes};
use crate::floors::{assert_height, profile, stairs, walker};
use crate::support::{Game, assert_near, room};

fn launch(game: &mut Game, bake: redirect_map::Bake, place: Transform) -> Entity {
    let world = game.app.world_mut();
    let bake = world.resource_mut::<Assets<LevelBake>>().add(bake);
    world.spawn((Island(bake), place)).id()
}

fn sail(game: &mut Game, ship: Entity) {
    let mut place = game.app.world_mut().get_mut::<Transform>(ship).unwrap();
    place.translation += Vec3::new(0.05, 0.001, 0.0);
    place.rotate_y(0.002);
}

fn listen(game: &mut Game) {
    game.listen(|change: &MapChanged| (change.status, change.island));
}

fn heard(game: &Game) -> &[(MapStatus, Option<Entity>)] {
    game.heard()
}

#[test]
fn a_ships_stairs_sail_with_it_and_are_not_left_behind() {
    for is_aboard in [true, false] {
        let (mut game, _) = walker(corridor_bake(20.0));
        let ship = launch(&mut game, stairs(), Transform::default());
        if is_aboard {
            game.insert(ChildOf(ship));
        }
        (0..400).for_each(|_| sail(&mut game, ship));
        for _ in 0..1000 {
            sail(&mut game, ship);
            game.head.position.y -= game.dt;
            game.frame();
        }
        let height = game.get::<Transform>().translation.y;
        assert!((height - if is_aboard { 3.0 } else { 0.0 }).abs() < 0.03);
        assert_eq!(game.get::<UserMap>().island(), is_aboard.then_some(ship));
    }
}

#[test]
fn stepping_from_the_quay_to_the_deck_and_back_changes_the_map_once_and_never_the_view() {
    let mut game = Game::new((room(60.0), FollowFloor::default()));
    game.use_bake(corridor_bake(2.0));
    listen(&mut game);
    // It lies across the quay's end, with a gap between the two floors.
    let place = Transform::from_xyz(0.0, 0.2, -4.6)
        .with_rotation(Quat::from_rotation_y(std::f32::consts::FRAC_PI_2));
    let ship = launch(&mut game, corridor_bake(12.0), place);
    game.stand(0.1);
    game.walk(5.0);
    assert_height(&game, 0.2);
    assert_eq!(sight(&game), 12.0);
    let feet = game.get::<UserTriangle>().floor.unwrap();
    let feet = game.get::<UserMap>().in_world().transform_point(feet);
    assert!(feet.xz().as_dvec2().distance(game.shown().position) < 1e-3);
    while game.shown().forward().y < 0.99 {
        game.head.yaw += game.dt;
        game.frame();
    }
    game.walk(4.0);
    assert_height(&game, 0.0);
    let islands = [None, Some(ship), None];
    assert_eq!(heard(&game), islands.map(|on| (MapStatus::OnMap, on)));
}

#[test]
fn on_a_sailing_ship_the_walk_and_the_route_are_those_of_a_moored_one() {
    let walk = |is_sailing: bool| {
        let mut user = RedirectedUser::default();
        user.repeatable = true;
        let mut game = Game::new((user, room(8.0), Steering::default()));
        let ship = launch(&mut game, corridor_bake(30.0), Transform::default());
        let bow = (Transform::from_xyz(0.0, 0.0, -28.0), ChildOf(ship));
        let bow = game.app.world_mut().spawn(bow).id();
        game.insert((ChildOf(ship), Destination(bow)));
        game.start_at(1.0, 3.0);
        for _ in 0..300 {
            if is_sailing {
                sail(&mut game, ship);
            }
            game.head.position += game.head.forward() * game.dt;
            game.frame();
        }
        let steering = game.get::<Steering>();
        let end = steering.goal_route().last().unwrap();
        assert!((end.z + 28.0).abs() < 1e-3 && !game.get::<PredictedPaths>().paths.is_empty());
        steering.virtual_head().unwrap()
    };
    assert_near(walk(true), walk(false));
}

#[test]
fn a_teleport_lands_on_an_island_and_losing_the_island_moves_nothing() {
    let (mut game, _) = walker(corridor_bake(5.0));
    let place = Transform::from_xyz(50.0, 4.0, 0.0).with_rotation(Quat::from_rotation_y(1.0));
    let ship = launch(&mut game, corridor_bake(12.0), place);
    game.start_at(1.0, 1.0);
    let (position, yaw) = (place.translation, 0.3);
    game.insert(Teleport { position, yaw });
    game.stand(0.2);
    assert_eq!(game.get::<UserMap>().island(), Some(ship));
    let broken = Transform::from_xyz(f32::NAN, 0.0, 0.0);
    for place in [place, broken, place.with_scale(Vec3::ZERO), place] {
        game.app.world_mut().entity_mut(ship).insert(place);
        game.stand(0.2);
        assert_near(game.shown(), Pose::new(DVec2::new(50.0, 0.0), 0.3));
        assert_height(&game, 4.0);
    }
    game.app.world_mut().despawn(ship);
    game.stand(1.0);
    assert_near(game.shown(), Pose::new(DVec2::new(50.0, 0.0), 0.3));
    assert_eq!(game.get::<UserMap>().status(), MapStatus::OffMap);
}

#[test]
fn a_platform_that_is_an_island_lifts_a_player_who_is_not_its_child() {
    let (mut game, _) = walker(corridor_bake(10.0));
    let platform = profile(&[(1.0, 0.0), (-1.0, 0.0)]);
    let lift = launch(&mut game, platform, Transform::default());
    game.stand(0.1);
    for _ in 0..350 {
        let world = game.app.world_mut();
        world.get_mut::<Transform>(lift).unwrap().translation.y += 0.01;
        game.frame();
    }
    game.stand(1.0);
    assert_height(&game, 3.5);
}

#[test]
fn an_island_is_baked_in_its_own_coordinates_and_is_no_part_of_the_level() {
    let mut game = with_meshes();
    let (hall, ship) = (spawn_hall(&mut game), spawn_hall(&mut game));
    let place = Transform::from_xyz(11.0, 0.0, 0.0);
    let world = game.app.world_mut();
    (world.entity_mut(ship)).insert((Island::default(), place, ChildOf(hall)));
    for (root, centre) in [(hall, 100.0), (ship, 0.0)] {
        let bake = baked(&mut game, NavmeshSource::Scene(root));
        let vertices = bake.mesh().vertices();
        assert!(vertices.iter().all(|at| (at.x - centre).abs() < 6.1));
    }
}

#[test]
fn leaving_the_map_is_told_once_and_the_wall_is_still_kept() {
    use MapStatus::*;
    let mut game = Game::new(room(16.0));
    listen(&mut game);
    game.listen(|_: &StopWarning| ());
    game.stand(0.1);
    assert_eq!(game.get::<UserMap>().status(), NoMap);
    let handle = game.use_bake(corridor_bake(1.0));
    game.go_to(1.0, 0.0);
    game.walk(4.5);
    assert_eq!(game.get::<UserMap>().status(), OffMap);
    let turned = game.get::<Transform>().rotation;
    game.go_to(1.0, -7.9);
    assert_ne!(game.get::<Transform>().rotation, turned);
    assert_eq!(game.heard::<()>().len(), 1);
    game.go_to(0.0, 0.0);
    game.insert(Teleport::default());
    game.stand(4.0);
    game.go_to(0.0, 1.0);
    let mut bakes = game.app.world_mut().resource_mut::<Assets<LevelBake>>();
    bakes.get_mut(&handle).unwrap().set_stale(true);
    game.stand(0.1);
    assert_eq!(
        heard(&game),
        [OnMap, OffMap, OnMap, Stale].map(|s| (s, None))
    );
}

#[test]
fn a_player_high_above_the_floor_is_off_the_map() {
    let (mut game, _) = walker(corridor_bake(10.0));
    game.insert(Transform::from_xyz(0.0, 4.0, 0.0));
    game.stand(1.0);
    assert_eq!(game.get::<UserMap>().status(), MapStatus::OffMap);
}

#[cfg(feature = "simulated")]
#[test]
fn a_keyboard_walker_crosses_the_gap_to_a_deck_and_is_stopped_at_its_end() {
    let mut walker = SimulatedUser::driven(Pose::default());
    walker.drive(Vec2::Y, 0.0);
    let steering = Steering::from(ControllerKind::None);
    let mut game = Game::with((), 30.0, (walker, room(60.0), steering));
    game.use_bake(corridor_bake(1.0));
    let deck = profile(&[(0.0, 0.0), (-2.0, 0.0)]);
    let ship = launch(&mut game, deck, Transform::from_xyz(0.0, 0.0, -1.7));
    (0..150).for_each(|_| game.app.update());
    assert_eq!(game.get::<UserMap>().island(), Some(ship));
    let head = game.get::<Steering>().virtual_head().unwrap();
    assert!((head.position.y + 2.0).abs() < 0.05, "{head:?}");
}

#[test]
fn a_player_who_is_made_the_ships_child_on_boarding_sails_with_it() {
    let (mut game, _) = walker(corridor_bake(2.0));
    let board = |mut commands: Commands, mut changes: MessageReader<MapChanged>| {
        for change in changes.read() {
            let mut player = commands.entity(change.user);
            match change.island {
                Some(ship) => player.set_parent_in_place(ship),
                None => player.remove_parent_in_place(),
            };
        }
    };
    game.app.add_systems(Update, board);
    let ship = launch(&mut game, stairs(), Transform::from_xyz(0.0, 0.0, -7.0));
    game.go_to(0.0, -7.0);
    assert_near(game.shown(), game.head);
    for _ in 0..1000 {
        sail(&mut game, ship);
        game.head.position.y -= game.dt;
        game.frame();
    }
    assert_height(&game, 1.0 + 3.0);
}
