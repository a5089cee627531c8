//! `FollowFloor` on lifts and carts, through changes of bake, and with the game's own floor.

use bevy::prelude::*;
use bevy_redirect::prelude::*;
use redirect_core::DVec3;
use redirect_map::{Bake, RawNavmesh};

use crate::bakes::corridor_bake;
use crate::support::{Game, corridor, room};

/// A user who is not steered, so that they go where the test moves their head.
pub fn walker(bake: Bake) -> (Game, Handle<LevelBake>) {
    let steering = Steering::from(ControllerKind::None);
    let mut game = Game::new((room(60.0), steering, FollowFloor::default()));
    game.get_mut::<RedirectedUser>().paused = true;
    let handle = game.use_bake(bake);
    (game, handle)
}

/// A corridor along −Z, 4 m wide, with a floor through these (z, height) points.
pub fn profile(points: &[(f64, f64)]) -> Bake {
    let sides = |&(z, y): &(f64, f64)| [-2.0, 2.0].map(|x| DVec3::new(x, y, z));
    let faces = (1..points.len() as u32).map(|i| vec![2 * i - 2, 2 * i - 1, 2 * i + 1, 2 * i]);
    let raw = RawNavmesh::new(points.iter().flat_map(sides).collect(), faces.collect());
    Bake::build(&raw, &Design::default()).unwrap()
}

/// Flat to z = −3, and then stairs up to a landing at 3 m.
pub fn stairs() -> Bake {
    profile(&[(5.0, 0.0), (-3.0, 0.0), (-9.0, 3.0), (-14.0, 3.0)])
}

#[track_caller]
pub fn assert_height(game: &Game, expected: f32) {
    let height = game.get::<GlobalTransform>().translation().y;
    assert!(
        (height - expected).abs() < 0.03,
        "{height} m, not {expected}"
    );
}

/// Moves an entity in `FixedUpdate`, which some frames lack, at metres a second.
#[derive(Component)]
struct Winch {
    speed: f32,
    left: f32,
}

fn ride(game: &mut Game, entity: Entity, metres: f32, speed: f32) {
    let winch = Winch {
        speed,
        left: metres,
    };
    game.app.world_mut().entity_mut(entity).insert(winch);
    game.stand(f64::from(metres.abs() / speed) + 2.0);
}

fn with_winches(mut game: Game) -> Game {
    let wind = |time: Res<Time>, mut lifts: Query<(&mut Winch, &mut Transform)>| {
        for (mut winch, mut transform) in &mut lifts {
            let most = winch.speed * time.delta_secs();
            let rise = winch.left.clamp(-most, most);
            winch.left -= rise;
            transform.translation.y += rise;
        }
    };
    game.app.add_systems(FixedUpdate, wind);
    game.stand(0.1);
    game
}

#[test]
fn a_lift_in_fixed_update_takes_the_player_all_the_way_and_holds_them_where_it_stops() {
    for (metres, speed) in [(3.5, 1.0), (1.0, 1.0), (-0.8, 0.5), (0.3, 0.05)] {
        for is_parent in [false, true] {
            let mut game = with_winches(walker(corridor_bake(10.0)).0);
            let lift = match is_parent {
                true => (game.app.world_mut().spawn(Transform::default()))
                    .add_child(game.user)
                    .id(),
                false => game.user,
            };
            ride(&mut game, lift, metres, speed);
            game.go_to(0.7, -0.7);
            assert_height(&game, metres);
        }
    }
}

#[test]
fn the_floor_is_followed_again_after_a_ride() {
    // The lift comes back to the floor, or the player walks away from it.
    for (back, z, height) in [(-1.0, -4.0, 0.5), (0.0, -11.0, 3.0)] {
        let mut game = with_winches(walker(stairs()).0);
        game.go_to(0.0, -2.0);
        let user = game.user;
        ride(&mut game, user, 1.0, 1.0);
        ride(&mut game, user, back, 1.0);
        game.go_to(0.0, z);
        game.stand(1.0);
        assert_height(&game, height);
    }
}

#[test]
fn a_player_stays_on_a_cart_and_comes_down_when_they_have_left_it() {
    let (mut game, _) = walker(corridor_bake(30.0));
    let world = game.app.world_mut();
    let mut cart = world.spawn(Transform::from_xyz(0.0, 0.6, 0.0));
    let cart = cart.add_child(game.user).id();
    for _ in 0..450 {
        let world = game.app.world_mut();
        world.get_mut::<Transform>(cart).unwrap().translation.z -= 0.02;
        game.frame();
    }
    game.stand(2.0);
    assert_height(&game, 0.6);
    game.go_to(0.0, -4.0);
    game.stand(1.0);
    assert_height(&game, 0.0);
}

#[test]
fn stairs_are_climbed_while_the_game_slides_the_root_or_its_parent() {
    for is_parent in [false, true] {
        let (mut game, _) = walker(stairs());
        let world = game.app.world_mut();
        let rig = world.spawn(Transform::default()).add_child(game.user).id();
        let moved = if is_parent { rig } else { game.user };
        for _ in 0..500 {
            let world = game.app.world_mut();
            world.get_mut::<Transform>(moved).unwrap().translation.z -= 0.022;
            game.frame();
        }
        assert_height(&game, 3.0);
    }
}

#[test]
fn stairs_are_climbed_while_the_bake_is_stale_or_a_door_has_cut_them_off() {
    for is_stale in [true, false] {
        let (mut game, handle) = walker(stairs());
        game.go_to(0.0, -2.0);
        if is_stale {
            let mut bakes = game.app.world_mut().resource_mut::<Assets<LevelBake>>();
            bakes.get_mut(&handle).unwrap().set_stale(true);
        } else {
            game.use_bake(corridor_bake(1.0));
        }
        game.go_to(0.0, -11.0);
        assert_height(&game, 3.0);
    }
}

#[test]
fn a_floor_that_was_not_mapped_as_the_player_came_is_found_without_a_hop() {
    for has_map in [true, false] {
        let (mut game, _) = walker(corridor_bake(1.0));
        if !has_map {
            game.insert(ActiveBake::default());
        }
        game.go_to(0.0, -11.0);
        game.use_bake(stairs());
        for _ in 0..270 {
            let before = game.get::<Transform>().translation.y;
            game.frame();
            assert!((game.get::<Transform>().translation.y - before).abs() < 0.023);
        }
        assert_height(&game, 3.0);
    }
}

#[test]
fn a_player_who_was_put_on_an_unbaked_balcony_stays_there() {
    let (mut game, _) = walker(corridor_bake(10.0));
    game.stand(0.1);
    let position = Vec3::new(0.0, 3.0, 0.0);
    game.insert(Teleport { position, yaw: 0.0 });
    game.go_to(0.0, -5.0);
    game.use_bake(Bake::build(&corridor(12.0, 0.0), &Design::default()).unwrap());
    game.stand(1.0);
    assert_height(&game, 3.0);
}

#[test]
fn the_games_own_floor_overrules_the_bake_and_needs_none() {
    let (mut game, _) = walker(corridor_bake(10.0));
    for (given, expected) in [(0.6, 0.6), (f32::NAN, 0.0), (-2.5, -2.5)] {
        game.insert(FloorHeight(Some(given)));
        game.stand(2.5);
        assert_height(&game, expected);
    }
    game.insert((ActiveBake::default(), FloorHeight(Some(-2.0))));
    game.stand(1.0);
    assert_height(&game, -2.0);
}
