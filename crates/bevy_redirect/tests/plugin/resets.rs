//! Zones, goals, props, lures and free resets, as a game gives them.

use bevy::prelude::*;
use bevy_redirect::prelude::*;
use bevy_redirect::{Destination, FreeReset, Lure, NoResetZone, PropChanged, RealProp};
use redirect_core::{DVec2, wrap_angle};
use redirect_map::Bake;
use redirect_steer::PropState;

use crate::support::{Game, assert_near, corridor, room};

fn in_corridor(area: PlayArea) -> Game {
    let mut game = Game::new(area);
    game.get_mut::<RedirectedUser>().repeatable = true;
    game.use_bake(Bake::build(&corridor(60.0, 0.0), &Design::default()).unwrap());
    game
}

#[test]
fn a_lure_shows_only_in_a_turn_and_lies_on_the_side_to_turn_to() {
    let mut game = Game::new(room(4.0));
    let lure = game.app.world_mut().spawn(Lure::new(game.user)).id();
    let mut turning = 0;
    for _ in 0..900 {
        game.step();
        let lure = game.app.world().entity(lure);
        let is_shown = lure.get::<Visibility>() != Some(&Visibility::Hidden);
        match game.get::<Steering>().guidance() {
            Guidance::Turn { remaining, .. } if remaining.abs() > 1.0 => {
                let place = lure.get::<GlobalTransform>().unwrap().translation();
                let seen = game
                    .shown()
                    .inverse()
                    .transform_point(place.xz().as_dvec2());
                assert!(is_shown && seen.x * remaining < 0.0 && (place.y - 1.7).abs() < 1e-3);
                turning += 1;
            }
            Guidance::None => assert!(!is_shown),
            _ => {}
        }
    }
    assert!(turning > 30);
}

#[cfg(feature = "simulated")]
#[test]
fn a_zone_that_the_game_spawns_moves_a_reset_out_of_it() {
    let places = |zone: Option<DVec2>| {
        let samples = [0.0, 20.0].map(|t| redirect_core::WalkSample {
            t,
            position: DVec2::NEG_Y * t,
            y: Some(0.0),
            yaw: 0.0,
        });
        let walk = redirect_core::Walk::new(samples.to_vec()).unwrap();
        let mut game = in_corridor(room(5.0));
        let person = SimulatedUser::person(walk, Pose::default(), default());
        game.insert((person, Steering::default()));
        if let Some(zone) = zone.map(|zone| zone.as_vec2()) {
            let place = Transform::from_xyz(zone.x, 0.0, zone.y);
            game.app.world_mut().spawn((NoResetZone::new(1.0), place));
        }
        let (mut places, mut was_turning) = (Vec::new(), false);
        for _ in 0..4000 {
            game.frame();
            let steering = game.get::<Steering>();
            let is_turning = matches!(steering.guidance(), Guidance::Turn { .. });
            if !std::mem::replace(&mut was_turning, is_turning) && is_turning {
                places.push(steering.virtual_head().unwrap().position);
            }
        }
        places
    };
    let zone = places(None)[1];
    let moved = places(Some(zone));
    // A person may overrun the mark at the zone's edge by a little.
    assert!(
        moved.len() > 2 && moved.iter().all(|place| place.distance(zone) > 0.8),
        "{zone} {moved:?}"
    );
}

#[test]
fn a_destination_is_followed_as_it_moves_and_forgotten_when_it_goes() {
    let mut game = in_corridor(room(6.0));
    let marker = game.app.world_mut().spawn_empty().id();
    game.insert(Destination(marker));
    for z in [-50.0, -40.0] {
        let place = Transform::from_xyz(0.0, 0.0, z);
        game.app.world_mut().entity_mut(marker).insert(place);
        game.insert(Steering::default());
        game.walk(1.0);
        let end = *game.get::<Steering>().goal_route().last().unwrap();
        assert!(end.distance(place.translation.as_dvec3()) < 0.1, "{end}");
    }
    game.app.world_mut().despawn(marker);
    game.frame();
    assert!(game.get::<Steering>().goal().is_none());
}

#[test]
fn a_prop_is_announced_and_stays_on_the_real_floor_through_a_recentre() {
    let mut game = in_corridor(room(6.0));
    game.listen(|change: &PropChanged| change.state);
    let real = RealProp::new(game.user, Vec2::ZERO, 0.0);
    let table = game.app.world_mut().spawn(real).id();
    game.insert(Destination(table));
    game.stand(0.5);
    assert_eq!(game.heard().last(), Some(&PropState::Aligned));
    game.recentre(Pose::new(DVec2::new(1.0, -0.5), 0.8));
    let real = game.app.world().get::<RealProp>(table).unwrap();
    assert_near(
        Pose::new(real.position.as_dvec2(), real.yaw.into()),
        game.head,
    );
    assert_eq!(game.heard().last(), Some(&PropState::Aligned));
    game.get_mut::<Transform>().translation.x += 0.8;
    game.stand(0.5);
    assert_ne!(game.heard().last(), Some(&PropState::Aligned));
}

#[test]
fn a_free_reset_lays_the_way_along_the_room_once() {
    let mut game = in_corridor(Room::rectangle(10.0, 2.5).unwrap().into());
    game.start_at(-4.0, 0.0);
    let position = Vec3::new(0.0, 0.0, 3.0);
    game.insert((Teleport { position, yaw: 0.0 }, FreeReset));
    game.stand(0.1);
    let way = -game.get::<Steering>().placement().yaw;
    assert!(
        wrap_angle(way + std::f64::consts::FRAC_PI_2).abs() < 0.5,
        "{way}"
    );
    assert!(game.shown().position.distance(DVec2::Y * 3.0) < 1e-3);
    assert!(!game.app.world().entity(game.user).contains::<FreeReset>());
}
