//! Rooms that the player marks and keeps.

use std::path::Path;

use bevy_redirect::prelude::*;
use bevy_redirect::{RoomMarked, RoomMarking};
use redirect_core::DVec2;

use crate::support::Game;

fn mark(game: &mut Game, mark: Mark) {
    game.app.world_mut().write_message(MarkRoom {
        user: game.user,
        mark,
    });
    game.frame();
}

fn walk_round(game: &mut Game, corners: [(f64, f64); 4]) {
    for corner in corners.map(DVec2::from) {
        while game.head.position != corner {
            game.head.position = game.head.position.move_towards(corner, 0.02);
            game.frame();
        }
        mark(game, Mark::Corner);
    }
}

fn marked(file: &Path) -> Game {
    let mut game = Game::new(SavedRoom(file.into()));
    mark(&mut game, Mark::Start);
    walk_round(
        &mut game,
        [(-3.0, -2.0), (3.0, -2.0), (3.0, 2.0), (-3.0, 2.0)],
    );
    mark(&mut game, Mark::NextOutline);
    walk_round(&mut game, [(1.0, 0.0), (2.0, 0.0), (2.0, 1.0), (1.0, 1.0)]);
    mark(&mut game, Mark::Finish);
    game
}

#[test]
fn a_marked_room_is_used_and_is_there_the_next_time() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("room.ron");
    let first = marked(&file);
    let room = first.get::<Steering>().room().unwrap().clone();
    first.quit();
    assert!(room.contains(DVec2::new(-2.5, 1.5)) && !room.contains(DVec2::new(1.5, 0.5)));
    let mut second = Game::new(SavedRoom(file));
    second.stand(0.1);
    assert_eq!(second.get::<Steering>().room(), Some(&room));
}

#[test]
fn the_saved_room_follows_a_recentre() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("room.ron");
    let mut game = marked(&file);
    game.stand(1.0);
    game.recentre(Pose::new(DVec2::new(1.5, 0.5), 0.0));
    game.quit();
    let room = Room::load(&file).unwrap();
    assert!(!room.contains(DVec2::ZERO) && room.contains(DVec2::new(-4.0, -2.0)));
}

#[test]
fn crossed_marks_are_refused_and_kept() {
    let mut game = Game::new(());
    game.listen(|marked: &RoomMarked| marked.result.is_ok());
    mark(&mut game, Mark::Start);
    walk_round(&mut game, [(0.0, 0.0), (3.0, 3.0), (3.0, 0.0), (0.0, 2.0)]);
    mark(&mut game, Mark::Finish);
    game.frame();
    assert_eq!(game.heard::<bool>(), [false]);
    assert_eq!(game.get::<RoomMarking>().open_outline().len(), 4);
}

const BOUNDS: Option<(f64, f64)> = Some((5.0, 3.0));

fn launch(file: &Path, bounds: Option<(f64, f64)>) -> Game {
    let mut game = Game::new(SavedRoom(file.into()));
    game.read_bounds(bounds);
    game
}

#[test]
fn a_saved_room_is_trusted_only_if_the_bounds_are_as_they_were() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("new folder/room.ron");
    let mut first = marked(&file);
    first.read_bounds(BOUNDS);
    first.quit();
    assert!(!launch(&file, BOUNDS).is_in_doubt());
    assert!(launch(&file, None).is_in_doubt());

    let mut elsewhere = launch(&file, Some((3.0, 5.0)));
    assert!(elsewhere.is_in_doubt());
    elsewhere.get_mut::<Steering>().confirm_room();
    elsewhere.quit();
    assert!(!launch(&file, Some((3.0, 5.0))).is_in_doubt());
}

#[test]
fn a_room_of_an_earlier_release_is_asked_about_and_left_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("room.ron");
    Room::rectangle(6.0, 4.0).unwrap().save(&file).unwrap();
    let text = format!("// Mine.\n{}", std::fs::read_to_string(&file).unwrap());
    std::fs::write(&file, &text).unwrap();
    let mut game = launch(&file, BOUNDS);
    assert!(game.is_in_doubt() && game.clearance() == 2.0);
    game.get_mut::<Steering>().confirm_room();
    game.quit();
    assert_eq!(std::fs::read_to_string(&file).unwrap(), text);
}

#[test]
fn bounds_that_have_moved_or_a_doubt_at_the_end_vouch_for_nothing() {
    let mishaps: [fn(&mut Game); 2] = [
        |game| {
            game.recentre(Pose::new(DVec2::X, 0.0));
            game.read_bounds(BOUNDS);
        },
        |game| game.start_at(-1.0, -1.0),
    ];
    for mishap in mishaps {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("room.ron");
        let mut first = marked(&file);
        first.read_bounds(BOUNDS);
        first.stand(1.0);
        mishap(&mut first);
        first.quit();
        assert!(launch(&file, BOUNDS).is_in_doubt());
    }
}

#[test]
fn a_room_that_cannot_be_saved_is_used_and_reported() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("file"), "").unwrap();
    let mut game = marked(&folder.path().join("file/room.ron"));
    game.listen(|marked: &RoomMarked| marked.result.is_ok());
    game.wait_for(|game| game.heard::<bool>() == [false]);
    assert!(game.get::<Steering>().room().is_some());
}
