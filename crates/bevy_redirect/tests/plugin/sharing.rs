//! Several people in one real room.

use bevy::prelude::*;
use bevy_redirect::prelude::*;
use bevy_redirect::{ContactChanged, InRoom, RealObstacle, SharedRoom};
use bevy_redirect::{RoomSetup, SetupChoice, SetupStep};
use redirect_core::DVec2;
use redirect_steer::{Contact, OffReason};

use crate::support::{Game, assert_near};

fn shared(side: f64) -> SharedRoom {
    SharedRoom::new(Room::rectangle(side, side).unwrap())
}

fn enter(game: &mut Game, room: SharedRoom) -> Entity {
    let room = game.app.world_mut().spawn(room).id();
    game.insert(InRoom::new(room));
    room
}

#[cfg(feature = "simulated")]
#[test]
fn users_avoid_each_other_if_they_have_the_same_room_entity() {
    let least_apart = |is_one_room: bool| {
        let mut game = Game::with((), 30.0, ());
        let world = game.app.world_mut();
        let rooms = [(); 2].map(|()| world.spawn(shared(8.0)).id());
        let users = [0, 1].map(|index| {
            let samples = [0.0, 60.0].map(|t| redirect_core::WalkSample {
                t,
                position: DVec2::NEG_Y * t,
                y: None,
                yaw: 0.0,
            });
            let walk = redirect_core::Walk::new(samples.to_vec()).unwrap();
            let facing = Pose::new(DVec2::ZERO, std::f64::consts::PI * index as f64);
            let start = facing.transform(Pose::new(DVec2::Y * 2.5, 0.0));
            let person = SimulatedUser::person(walk, start, default());
            let member = InRoom::new(rooms[if is_one_room { 0 } else { index }]);
            let steering = Steering::from(ControllerKind::None);
            world
                .spawn((RedirectedUser::default(), person, member, steering))
                .id()
        });
        let heads = (0..600).map(|_| {
            game.frame();
            users.map(|user| {
                game.app
                    .world()
                    .get::<HeadPose>(user)
                    .unwrap()
                    .pose()
                    .unwrap()
            })
        });
        let heads = Vec::from_iter(heads.map(|heads| heads.map(|head| head.position)));
        let walked: f64 = heads
            .windows(2)
            .map(|pair| pair[0][0].distance(pair[1][0]))
            .sum();
        assert!(walked > 5.0, "{walked} m");
        heads
            .iter()
            .map(|[a, b]| a.distance(*b))
            .fold(f64::MAX, f64::min)
    };
    assert!(least_apart(false) < 0.5);
    assert!(least_apart(true) > 0.6);
}

#[test]
fn a_real_obstacle_stops_the_user_even_when_it_is_lost_until_it_is_despawned() {
    let mut game = Game::new(Steering::from(ControllerKind::None));
    let room = enter(&mut game, shared(12.0));
    game.listen(|change: &ContactChanged| change.contact);
    // A tracker lies in the tracking space, wherever that is in the level.
    game.insert(Transform::from_xyz(50.0, 0.0, 20.0));
    let place = (Transform::from_xyz(0.0, 1.0, -4.0), ChildOf(game.user));
    let attendant = game
        .app
        .world_mut()
        .spawn((RealObstacle::new(room, 0.3), place))
        .id();
    game.stand(0.5);
    let position = game.get::<Steering>().others()[0].position;
    assert!(position.distance(DVec2::NEG_Y * 4.0) < 1e-3);
    game.app
        .world_mut()
        .get_mut::<RealObstacle>(attendant)
        .unwrap()
        .is_tracked = false;
    game.stand(3.0);
    assert_eq!(game.heard().last(), Some(&Contact::DroppedOut));
    while game.get::<Steering>().stopped_for().is_none() {
        game.step();
        assert!(game.head.position.y > -3.2);
    }
    assert_eq!(game.get::<Steering>().nearby().count(), 1);
    game.app.world_mut().despawn(attendant);
    game.stand(0.1);
    assert!(game.get::<Steering>().others().is_empty());
    assert_eq!(game.heard().last(), Some(&Contact::Removed));
}

#[test]
fn a_headset_is_aligned_on_two_marks_and_again_after_a_recentre_of_unknown_size() {
    let mut game = Game::new((RoomSetup::default(), crate::support::room(12.0)));
    let marks = [Vec2::new(-1.5, 0.0), Vec2::new(1.5, 0.0)];
    enter(&mut game, shared(8.0).with_marks(marks).unwrap());
    game.listen(|change: &ContactChanged| change.contact);
    let stand_at = |game: &mut Game, x, z| {
        game.go_to(x, z);
        game.stand(2.5);
        assert_eq!(game.get::<RoomSetup>().step(), Some(SetupStep::Align));
        game.get_mut::<RoomSetup>().choose(SetupChoice::OnMark);
        game.stand(0.1);
    };
    stand_at(&mut game, 1.0, 1.0);
    stand_at(&mut game, 1.0, 0.0);
    assert!(game.get::<InRoom>().alignment_error().is_some());
    assert_eq!(
        game.get::<Steering>().status(),
        Status::Off(OffReason::NotAligned)
    );
    assert_eq!(game.heard().last(), Some(&Contact::NotAligned));

    stand_at(&mut game, 1.0, 1.0);
    stand_at(&mut game, 1.0, -2.0);
    let on_second = Pose::new(marks[1].as_dvec2(), -std::f64::consts::FRAC_PI_2);
    let aligned = game.get::<Steering>().real_head().unwrap();
    // The feet are a little behind the eyes.
    assert_near(Pose::new(on_second.position, aligned.yaw), on_second);
    assert!(aligned.position.distance(on_second.position) < 0.15);
    assert_eq!(game.get::<Steering>().status(), Status::Steering);
    assert_eq!(game.get::<RoomSetup>().step(), None);
    assert_eq!(game.heard().last(), Some(&Contact::Present));

    game.recentre(Pose::new(DVec2::X, 0.0));
    assert_near(game.get::<Steering>().real_head().unwrap(), aligned);
    game.get_mut::<HeadPose>().recentre(None);
    game.stand(3.0);
    assert_eq!(game.get::<RoomSetup>().step(), Some(SetupStep::Align));
    assert_eq!(game.heard().last(), Some(&Contact::NotAligned));

    game.app
        .world_mut()
        .entity_mut(game.user)
        .remove::<InRoom>();
    game.stand(0.1);
    assert_eq!(game.get::<Steering>().status(), Status::Steering);
}
