//! The runtime's bounds, its recentres and its focus.

use bevy_redirect::prelude::*;
use redirect_core::DVec2;
use redirect_steer::OffReason;

use crate::support::{Game, assert_near};

const SIZE: Option<(f64, f64)> = Some((4.0, 4.0));

/// Half a metre from the middle of the bounds.
fn in_bounds() -> Game {
    let mut game = Game::new(());
    game.start_at(0.5, 0.0);
    game.read_bounds(SIZE);
    assert!(!game.is_in_doubt() && game.clearance() == 1.5);
    game
}

fn assert_room_has_stayed(game: &Game) {
    assert!(
        (game.clearance() - 1.5).abs() < 1e-6,
        "{}",
        game.clearance()
    );
}

#[test]
fn a_stage_that_a_recentre_carries_along_does_not_replace_the_room() {
    for is_known in [true, false] {
        let mut game = in_bounds();
        let origin = Pose::new(game.head.position, 0.7);
        game.head = origin.inverse().transform(game.head);
        game.get_mut::<HeadPose>()
            .recentre(is_known.then_some(origin));
        for _ in 0..3 {
            game.stand(1.5);
            game.read_bounds(SIZE);
            assert!(game.is_in_doubt());
            assert_room_has_stayed(&game);
        }
        game.get_mut::<Steering>().confirm_room();
        game.read_bounds(SIZE);
        assert!(!game.is_in_doubt());
        assert_room_has_stayed(&game);
    }
}

#[test]
fn bounds_that_stay_on_the_floor_through_a_recentre_raise_no_doubt() {
    let mut game = in_bounds();
    let origin = Pose::new(DVec2::new(0.5, 0.2), 0.7);
    game.recentre(origin);
    let corners = Room::rectangle(4.0, 4.0).unwrap().boundary().to_vec();
    let corners = corners
        .iter()
        .map(|&at| origin.inverse().transform_point(at));
    let bounds = Room::new(corners.collect(), Vec::new()).ok();
    game.get_mut::<HeadPose>().report_bounds(bounds);
    game.stand(0.1);
    assert!(!game.is_in_doubt());
    assert_room_has_stayed(&game);
}

#[test]
fn redrawn_bounds_hold_at_once_and_are_asked_about() {
    let mut game = in_bounds();
    game.read_bounds(Some((3.0, 4.0)));
    assert!(game.is_in_doubt() && game.clearance() == 1.0);
}

#[test]
fn a_failed_reading_keeps_the_room_in_doubt_and_the_wall_is_still_kept() {
    let mut game = in_bounds();
    game.listen(|_: &StopWarning| ());
    game.read_bounds(None);
    assert!(game.is_in_doubt());
    for _ in 0..900 {
        game.step();
        assert!(game.clearance() > 0.3);
    }
    assert!(!game.heard::<()>().is_empty());
    game.read_bounds(SIZE);
    assert!(!game.is_in_doubt());
}

#[test]
fn no_reading_ends_the_doubt_after_a_jump() {
    let mut game = in_bounds();
    game.read_bounds(None);
    game.start_at(-0.5, 0.0);
    game.read_bounds(SIZE);
    assert!(game.is_in_doubt());
}

#[test]
fn new_steering_keeps_past_recentres_and_the_doubt() {
    let mut game = in_bounds();
    game.recentre(Pose::new(DVec2::new(1.5, -1.0), 1.0));
    game.get_mut::<HeadPose>().recentre(None);
    game.stand(1.5);
    let shown = game.shown();
    game.insert(Steering::from(ControllerKind::Apf));
    assert_eq!(game.get::<Steering>().controller().name(), "apf");
    game.stand(0.1);
    assert!(game.is_in_doubt());
    assert_room_has_stayed(&game);
    assert_near(game.shown(), shown);
}

#[test]
fn without_focus_nothing_is_injected_and_the_warning_comes_once() {
    let mut game = in_bounds();
    game.listen(|_: &StopWarning| ());
    game.get_mut::<HeadPose>().set_focused(false);
    while !matches!(game.get::<Steering>().guidance(), Guidance::Stop { .. }) {
        game.step();
        assert!(game.clearance() > 0.4);
        assert_eq!(
            game.get::<Steering>().status(),
            Status::Off(OffReason::Unfocused)
        );
        assert_near(game.shown(), game.head);
    }
    game.stand(2.0);
    assert_eq!(game.heard::<()>().len(), 1);
}
