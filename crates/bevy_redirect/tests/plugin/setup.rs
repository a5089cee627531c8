//! The set-up inside the headset, by a player who has only their head and perhaps a hand.

use bevy::prelude::*;
use bevy_redirect::prelude::*;
use bevy_redirect::{HandInput, RoomMarking, RoomSetup, SetupChoice, SetupEnded, SetupStep};
use redirect_core::DVec2;

use crate::support::{Game, room};

fn step(game: &Game) -> Option<SetupStep> {
    game.get::<RoomSetup>().step()
}

fn corners(game: &Game) -> usize {
    game.get::<RoomMarking>().open_outline().len()
}

/// Turns the head to a point of the tracking space, and keeps it there.
fn look_at(game: &mut Game, point: Vec3, seconds: f64) {
    let eyes = game.head.position.as_vec2().extend(1.7).xzy();
    let goal = Transform::from_translation(eyes)
        .looking_at(point, Vec3::Y)
        .rotation;
    let mut rotation = Quat::from_rotation_y(game.head.yaw as f32);
    for _ in 0..(seconds / game.dt) as u32 {
        rotation = rotation.rotate_towards(goal, 0.05);
        game.get_mut::<HeadPose>().set(eyes, rotation);
        game.app.update();
    }
}

fn look_ahead(game: &mut Game, seconds: f64) {
    let ahead = game.head.position + game.head.forward();
    look_at(game, ahead.as_vec2().extend(1.6).xzy(), seconds);
}

fn pull_trigger(game: &mut Game) {
    for is_held in [true, true, false] {
        game.get_mut::<HandInput>().trigger = is_held;
        game.app.update();
    }
}

fn choose(game: &mut Game, choice: SetupChoice) {
    look_ahead(game, 1.0);
    let choices: Vec<_> = game.get::<RoomSetup>().choices().collect();
    let (_, button) = choices
        .iter()
        .find(|(own, _)| *own == choice)
        .expect("it is offered");
    if game.get::<HandInput>().tip.is_some() {
        look_at(game, *button, 0.3);
        pull_trigger(game);
    } else {
        look_at(game, *button, 2.5);
    }
    look_ahead(game, 0.3);
}

fn point_at(game: &mut Game, corners: &[(f32, f32)]) {
    for &(x, z) in corners {
        game.get_mut::<HandInput>().tip = Some(Vec3::new(x, 1.0, z));
        pull_trigger(game);
    }
}

#[test]
fn without_a_room_or_a_controller_it_starts_by_itself_and_is_done_by_holding_still() {
    let mut game = Game::new(RoomSetup::default());
    game.listen(|ended: &SetupEnded| ended.preset);
    game.stand(10.0);
    assert_eq!(step(&game), Some(SetupStep::NoRoom));
    choose(&mut game, SetupChoice::Mark);
    game.stand(5.0);
    assert_eq!(corners(&game), 0, "reading the words marks nothing");
    for (x, z) in [
        (-2.0, -2.0),
        (2.0, -2.0),
        (2.0, 2.0),
        (-2.0, 2.0),
        (-1.0, 0.0),
    ] {
        game.go_to(x, z);
        game.stand(6.0);
    }
    assert_eq!(corners(&game), 5);
    choose(&mut game, SetupChoice::Undo);
    choose(&mut game, SetupChoice::Done);
    assert_eq!(game.clearance(), 1.0);
    choose(&mut game, SetupChoice::Preset(Preset::Subtle));
    assert_eq!(
        game.get::<Steering>().settings().preset(),
        Some(Preset::Subtle)
    );
    choose(&mut game, SetupChoice::Practise);
    assert_eq!(step(&game), Some(SetupStep::Practising));
    let yaw = game.head.yaw;
    while step(&game).is_some() {
        game.step();
    }
    game.frame();
    assert!((game.head.yaw - yaw).abs() > 1.0);
    assert_eq!(game.heard::<Option<Preset>>(), [Some(Preset::Subtle)]);
}

#[test]
fn a_controller_marks_a_room_with_furniture_and_crossed_lines_cannot_be_finished() {
    let mut game = Game::new(room(3.0));
    game.app
        .world_mut()
        .write_message(StartSetup::new(game.user));
    game.stand(0.1);
    assert_eq!(step(&game), Some(SetupStep::Check));
    game.get_mut::<HandInput>().tip = Some(Vec3::Y);
    choose(&mut game, SetupChoice::Mark);
    point_at(
        &mut game,
        &[(-3.0, -2.0), (3.0, -2.0), (3.0, 2.0), (5.0, -1.0)],
    );
    game.get_mut::<RoomSetup>().choose(SetupChoice::Done);
    choose(&mut game, SetupChoice::Undo);
    point_at(&mut game, &[(-3.0, 2.0)]);
    choose(&mut game, SetupChoice::Furniture);
    point_at(
        &mut game,
        &[(1.0, -0.5), (2.0, -0.5), (2.0, 0.5), (1.0, 0.5)],
    );
    choose(&mut game, SetupChoice::Done);
    let room = game.get::<Steering>().room().unwrap();
    assert!(room.contains(DVec2::new(-2.5, 1.5)) && !room.contains(DVec2::new(1.5, 0.0)));
    assert_eq!(step(&game), Some(SetupStep::Preset));
}

#[test]
fn a_doubt_is_asked_about_alone_and_looking_at_the_floor_confirms_nothing() {
    let mut game = Game::new(RoomSetup::default());
    game.start_at(1.0, 0.0);
    game.read_bounds(Some((4.0, 4.0)));
    game.recentre(Pose::new(DVec2::X, 0.0));
    game.read_bounds(Some((4.0, 4.0)));
    look_at(&mut game, Vec3::new(0.0, 0.0, -2.0), 10.0);
    assert_eq!(
        (step(&game), game.clearance()),
        (Some(SetupStep::Check), 1.0)
    );
    choose(&mut game, SetupChoice::UseBounds);
    assert!(game.is_in_doubt() && (game.clearance() - 2.0).abs() < 1e-6);
    choose(&mut game, SetupChoice::Confirm);
    assert!(!game.is_in_doubt() && step(&game).is_none());
}

#[test]
fn someone_outside_the_headsets_rectangle_is_led_in_and_offered_marking_once() {
    let mut game = Game::new(RoomSetup::default());
    game.listen(|_: &StopWarning| ());
    game.start_at(1.8, 0.0);
    game.read_bounds(Some((3.0, 3.0)));
    assert!(game.get::<Steering>().is_leading_in());
    game.stand(10.0);
    assert_eq!(step(&game), Some(SetupStep::Outside));
    choose(&mut game, SetupChoice::Skip);
    game.stand(30.0);
    assert_eq!(
        (step(&game), game.get::<Steering>().guidance()),
        (None, Guidance::None)
    );
    assert!(game.heard::<()>().is_empty());
}

#[test]
fn it_stays_away_once_it_is_declined_or_switched_off() {
    let mut game = Game::new(RoomSetup::default());
    game.stand(3.0);
    choose(&mut game, SetupChoice::Skip);
    game.stand(10.0);
    assert_eq!(step(&game), None);

    let mut game = Game::new(RoomSetup::default());
    game.get_mut::<RoomSetup>().automatic = false;
    game.stand(10.0);
    assert_eq!(step(&game), None);
}
