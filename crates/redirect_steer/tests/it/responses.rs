//! How the warning and the marks adapt to the way in which a player stops.

use redirect_core::Pose;
use redirect_steer::{ControllerKind, Guidance, Preset, Room};

use crate::person::{DT, NECK, Person, frames, pose, square};

/// A room that is 8 m long.
fn hall(width: f64) -> Room {
    Room::rectangle(width, 8.0).unwrap()
}

/// Someone in its middle, whose walk is not steered.
fn unsteered(width: f64) -> Person {
    let (settings, controller) = (Preset::Standard.settings(), ControllerKind::None.build());
    Person::new(hall(width), settings, controller, Pose::default())
}

/// Walks on at 1 m/s for `delay` seconds after a warning, brakes hard, and is reset.
fn brake_for_warning(person: &mut Person, delay: f64) {
    person.walk_until_warned(1.0, 0.0);
    person.walk(1.0, 0.0, delay);
    for frame in frames(0.3) {
        person.go(1.0 - f64::from(frame) * DT / 0.3, 0.0, 0.0);
    }
    person.stand(0.3);
    person.obey();
}

/// Walks toward a wall, and gives the clearance of the mark once it holds still.
fn mark_clearance(person: &mut Person, width: f64) -> f64 {
    for _ in frames(20.0) {
        person.go(0.8, 0.0, 0.0);
        if let Some(mark) = (person.redirector.stop_mark()).filter(|mark| mark.distance < 0.7) {
            let to_room = person.redirector.placement().inverse();
            return hall(width).clearance(to_room.transform_point(mark.position));
        }
    }
    panic!("no mark came");
}

/// Someone who has come to rest well short of the buffer after each of so many warnings.
fn stopping_short(width: f64, warnings: usize) -> Person {
    let mut person = unsteered(width);
    (0..warnings).for_each(|_| brake_for_warning(&mut person, 0.05));
    person
}

#[test]
fn the_warning_comes_as_early_as_this_player_has_needed() {
    let warned_at = |delay: f64| {
        let (settings, controller) = (Preset::Standard.settings(), ControllerKind::Force.build());
        let mut person = Person::new(square(8.0), settings, controller, Pose::default());
        (0..4).for_each(|_| brake_for_warning(&mut person, delay));
        person.walk_until_warned(1.0, 0.0)
    };
    let (quick, slow) = (warned_at(0.35), warned_at(0.7));
    assert!(slow > quick + 0.2, "{quick} and {slow}");
}

#[test]
fn a_glance_away_does_not_put_off_the_warning_of_someone_who_has_had_to_brake() {
    let put_off_by = |warnings: usize| {
        let [ahead, glancing] = [0.0, 1.5].map(|glance: f64| {
            let mut person = unsteered(8.0);
            (0..warnings).for_each(|_| brake_for_warning(&mut person, 0.45));
            // They set off at a slant to the wall on their left, and then look along it.
            frames(1.0).for_each(|_| _ = person.go(0.0, 0.0, 0.9));
            let mut neck = person.head.transform(pose(0.0, NECK, 0.0));
            let to_wall = |neck: Pose| square(8.0).distance_along(neck.position, neck.yaw);
            while !matches!(person.guidance(), Guidance::Stop { .. }) {
                neck.position += neck.forward() * DT;
                let look = -glance * (1.9 - to_wall(neck)).max(0.0);
                let turned = Pose::new(neck.position, neck.yaw + look);
                person.move_to(turned.transform(pose(0.0, -NECK, 0.0)));
            }
            to_wall(neck)
        });
        ahead - glancing
    };
    assert!(put_off_by(0) > 0.05, "{}", put_off_by(0));
    assert!(put_off_by(1) < 0.02, "{}", put_off_by(1));
}

#[test]
fn marks_move_toward_the_wall_for_someone_who_stops_short_in_a_small_room() {
    for (width, warnings, expected) in [(2.4, 0, 0.5), (2.4, 8, 0.35), (3.0, 8, 0.5)] {
        let clearance = mark_clearance(&mut stopping_short(width, warnings), width);
        assert!(
            (clearance - expected).abs() < 0.03,
            "{width} m, {warnings}: {clearance}"
        );
    }
}

#[test]
fn marks_move_back_after_one_stop_within_the_buffer() {
    let mut person = stopping_short(2.4, 8);
    brake_for_warning(&mut person, 0.45);
    assert!(person.least_clearance < 0.35, "{}", person.least_clearance);
    let clearance = mark_clearance(&mut person, 2.4);
    assert!((clearance - 0.5).abs() < 0.03, "{clearance}");
}

#[test]
fn the_mark_that_is_shown_after_a_reset_stays_while_the_player_sets_off() {
    let (settings, controller) = (Preset::Standard.settings(), ControllerKind::None.build());
    let mut person = Person::new(square(2.8), settings, controller, pose(0.0, 0.5, 0.0));
    brake_for_warning(&mut person, 0.3);
    person.stand(0.7);
    for frame in frames(1.0) {
        assert!(person.redirector.stop_mark().is_some(), "frame {frame}");
        person.go(0.5 * f64::from(frame) * DT, 0.0, 0.0);
    }
}

#[test]
fn the_gain_holds_while_someone_who_is_asked_to_turn_is_still_slowing_down() {
    let (settings, controller) = (Preset::Home.settings(), ControllerKind::Force.build());
    let mut person = Person::new(square(8.0), settings, controller, Pose::default());
    person.walk_until_warned(1.0, 0.0);
    let mut gains = Vec::new();
    for frame in frames(0.45) {
        let speed = 1.0 - 1.5 * f64::from(frame) * DT;
        let (was_asked, from) = (person.guidance(), person.shown().position);
        person.go(speed, 0.0, 0.0);
        if matches!(was_asked, Guidance::Turn { .. }) {
            gains.push(person.shown().position.distance(from) / (speed * DT));
        }
    }
    assert!(gains.len() > 5, "{gains:?}");
    assert!(gains.iter().all(|gain| *gain > 1.9), "{gains:?}");
}

#[test]
fn someone_who_could_turn_their_head_into_the_buffer_is_led_out_after_a_reset() {
    for (neck_clearance, is_led) in [(0.46, true), (0.54, false)] {
        let (settings, controller) = (Preset::Standard.settings(), ControllerKind::None.build());
        let mut neck = pose(0.0, neck_clearance - 4.0, 0.0);
        let head = |neck: Pose| neck.transform(pose(0.0, -NECK, 0.0));
        let mut person = Person::new(square(8.0), settings, controller, head(neck));
        person.redirector.request_reset();
        person.stand(0.5);
        while let Guidance::Turn { remaining, .. } = person.guidance() {
            neck.yaw += remaining.clamp(-2.0 * DT, 2.0 * DT);
            person.move_to(head(neck));
        }
        assert!(square(8.0).clearance(person.head.position) > 0.5);
        let guidance = person.guidance();
        assert_eq!(matches!(guidance, Guidance::WalkBack { .. }), is_led);
        assert_eq!(guidance == Guidance::GoOn, !is_led);
    }
}
