//! What a game reads from its users, and what it can tell them.

use std::sync::Arc;

use bevy::ecs::schedule::{LogLevel, ScheduleBuildSettings};
use bevy::prelude::*;
use bevy_redirect::TrackingFault;
use bevy_redirect::prelude::*;
use redirect_core::DVec2;
use redirect_map::Bake;
use redirect_predict::TargetKind;
use redirect_steer::{Fault, OffReason};

use crate::support::{Game, assert_near, corridor, room};

fn in_corridor(user: impl Bundle) -> Game {
    let mut game = Game::new(user);
    game.use_bake(Bake::build(&corridor(30.0, 0.0), &Design::default()).unwrap());
    game.stand(0.1);
    game
}

#[test]
fn every_stage_shows_in_a_component_and_plans_are_announced() {
    let mut game = in_corridor((room(6.0), Steering::default()));
    game.listen(|planned: &Planned| planned.user);
    game.wait_for(|game| {
        !game.heard::<Entity>().is_empty() && game.get::<Steering>().prepared_room().is_some()
    });
    game.walk(0.3);
    assert_eq!(game.heard::<Entity>()[0], game.user);
    assert!(
        game.get::<UserTriangle>()
            .floor
            .unwrap()
            .xz()
            .as_dvec2()
            .distance(game.shown().position)
            < 1e-3
    );
    assert!(game.get::<VisibilityPolygon>().len() >= 4);
    assert!(!game.get::<VisibleTargets>().is_empty());
    let likeliest = game.get::<PredictedPaths>().likeliest().unwrap();
    assert!(
        likeliest.points.iter().any(|point| point.z < -8.0),
        "{likeliest:?}"
    );
}

#[test]
fn a_target_can_be_added_moved_and_disabled_mid_walk() {
    let mut game = in_corridor(room(6.0));
    let seen = |game: &mut Game| {
        game.stand(2.7);
        let targets = game.get::<VisibleTargets>().iter();
        targets
            .filter(|target| target.kind == TargetKind::Application)
            .map(|target| target.position.z.round())
            .collect::<Vec<_>>()
    };
    let target = game
        .app
        .world_mut()
        .spawn((
            ApplicationTarget::new(3.0),
            Transform::from_xyz(1.0, 0.0, -6.0),
        ))
        .id();
    assert_eq!(seen(&mut game), [-6.0]);
    game.app
        .world_mut()
        .get_mut::<Transform>(target)
        .unwrap()
        .translation
        .z = -9.0;
    assert_eq!(seen(&mut game), [-9.0]);
    game.app
        .world_mut()
        .get_mut::<ApplicationTarget>(target)
        .unwrap()
        .enabled = false;
    assert_eq!(seen(&mut game), [0.0; 0]);
}

#[test]
fn users_are_redirected_each_on_their_own() {
    let mut game = Game::new(room(4.0));
    let other = game
        .app
        .world_mut()
        .spawn((
            room(4.0),
            Steering::from(ControllerKind::S2c),
            children![TrackedHead],
        ))
        .id();
    game.listen(|reset: &ResetStarted| reset.user);
    game.start_at(0.5, 0.0);
    game.walk(8.0);
    assert!(!game.heard::<Entity>().is_empty() && !game.heard::<Entity>().contains(&other));
    assert_eq!(
        *game.app.world().get::<Transform>(other).unwrap(),
        Transform::IDENTITY
    );
    assert_eq!(
        game.app.world().get::<Steering>(other).unwrap().status(),
        Status::Steering
    );
}

#[test]
fn a_pause_injects_nothing_and_still_warns() {
    let mut game = Game::new(room(4.0));
    game.get_mut::<RedirectedUser>().paused = true;
    game.app.world_mut().resource_mut::<Time<Virtual>>().pause();
    game.start_at(0.5, 0.0);
    game.listen(|_: &StopWarning| ());
    game.walk(1.6);
    assert_eq!(*game.get::<Transform>(), Transform::IDENTITY);
    assert!(!game.heard::<()>().is_empty() && game.head.position.y > -1.5);
}

#[test]
fn without_a_room_redirection_is_off_and_says_why() {
    let mut game = Game::new(());
    game.listen(|change: &StatusChanged| change.status);
    game.stand(0.1);
    game.walk(1.0);
    assert_eq!(game.heard::<Status>(), [Status::Off(OffReason::NoRoom)]);
    assert_eq!(*game.get::<Transform>(), Transform::IDENTITY);
}

#[test]
fn faults_never_move_the_root_and_the_wall_is_still_kept() {
    type Throw = fn(&mut Game);
    let faults: [(Fault, Throw); 4] = [
        (Fault::TrackingLost, |game| {
            game.get_mut::<HeadPose>().set_untracked()
        }),
        (Fault::InvalidPose, |game| {
            game.get_mut::<HeadPose>().set(Vec3::NAN, Quat::NAN)
        }),
        (Fault::Jump, |game| {
            game.head.position.x -= 1.0;
            let head = game.head;
            game.get_mut::<HeadPose>().set_pose(head, 1.7);
        }),
        (Fault::LongFrame, |game| {
            game.head.position += game.head.forward() * 0.3;
            let head = game.head;
            game.get_mut::<HeadPose>().set_pose(head, 1.7);
            game.get_mut::<HeadPose>().set_interval(0.3);
        }),
    ];
    for hertz in [72.0, 90.0, 120.0] {
        for (fault, throw) in faults {
            let mut game = Game::with((), hertz, room(6.0));
            game.listen(|heard: &TrackingFault| heard.fault);
            game.start_at(1.0, 2.0);
            game.walk(1.5);
            let root = *game.get::<Transform>();
            assert_ne!(root, Transform::IDENTITY);
            throw(&mut game);
            game.app.update();
            assert_eq!(*game.get::<Transform>(), root, "{fault:?} at {hertz} Hz");
            for _ in 0..(6.0 * hertz) as u32 {
                game.step();
                assert!(
                    game.get::<PlayArea>().clearance(game.head.position) > 0.4,
                    "{fault:?} at {hertz} Hz"
                );
            }
            assert_eq!(game.heard::<Fault>(), [fault]);
        }
    }
}

#[test]
fn a_recentre_moves_neither_the_view_nor_the_room() {
    let mut game = Game::new(room(6.0));
    game.start_at(1.0, 2.0);
    game.walk(1.0);
    game.stand(1.0);
    let clearance = |game: &Game| {
        game.get::<Steering>()
            .last_frame()
            .unwrap()
            .clearance
            .unwrap()
    };
    let (shown, before) = (game.shown(), clearance(&game));
    let origin = Pose::new(DVec2::new(1.0, 0.5), 1.0);
    game.head = origin.inverse().transform(game.head);
    game.get_mut::<HeadPose>().recentre(Some(origin));
    game.frame();
    assert_near(game.shown(), shown);
    assert!((clearance(&game) - before).abs() < 1e-6);
}

#[test]
fn a_recorded_walk_is_the_virtual_one_without_its_resets() {
    let mut game = Game::new((room(6.0), WalkRecorder::default()));
    game.start_at(0.0, 1.0);
    game.walk(12.0);
    let walk = game.get::<WalkRecorder>().walk().unwrap();
    assert!(
        walk.duration() < 10.0 && walk.length() > 4.0,
        "{} m in {} s",
        walk.length(),
        walk.duration()
    );
    assert!(
        walk.at(walk.end_time())
            .position
            .distance(game.shown().position)
            < 0.1
    );
}

#[test]
fn the_order_of_the_systems_is_not_ambiguous() {
    let mut game = Game::new(room(4.0));
    game.use_bake(Arc::clone(&crate::support::VILLAGE));
    let strict = ScheduleBuildSettings {
        ambiguity_detection: LogLevel::Error,
        ..default()
    };
    game.app.edit_schedule(PostUpdate, |schedule| {
        _ = schedule.set_build_settings(strict.clone())
    });
    game.stand(0.1);
    assert_eq!(game.get::<Steering>().status(), Status::Steering);
}
