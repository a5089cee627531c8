//! Stop marks, the warning by braking distance, and presets.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use redirect_core::{DVec2, Pose};
use redirect_steer::{
    Braking, ControllerKind, Event, Guidance, OffReason, Preset, ResetCause, Room, Status, Tracking,
};

use crate::person::{DT, NECK, Person, frames, pose, square};

fn player(room: Room, preset: Preset, head: Pose) -> Person {
    Person::new(room, preset.settings(), ControllerKind::Force.build(), head)
}

fn standard(side: f64, head: Pose) -> Person {
    player(square(side), Preset::Standard, head)
}

/// Walks at a pace and slows down for the mark, until prompted. Gives where the mark was in each
/// frame that had one, with the virtual metres to it.
fn walk_to_mark(person: &mut Person, pace: f64) -> Vec<(DVec2, f64)> {
    let (mut speed, mut marks) = (0.0_f64, Vec::new());
    while matches!(person.guidance(), Guidance::None | Guidance::GoOn) {
        let mark = person.redirector.stop_mark();
        marks.extend(mark.map(|mark| (mark.position, mark.distance)));
        let gain = person.redirector.gains().translation;
        let allowed = mark.map_or(pace, |mark| (1.6 * mark.distance.max(0.0) / gain).sqrt());
        speed = (speed + DT).min(pace).min(allowed);
        person.go(speed, 0.0, 0.0);
    }
    marks
}

#[test]
fn a_mark_comes_in_time_holds_still_and_stops_people_without_a_warning() {
    for &preset in Preset::ALL {
        for (yaw, pace) in [(0.0, 1.0), (0.3, 0.5), (0.7, 0.9), (0.0, 1.3)] {
            let mut person = player(square(20.0), preset, pose(0.0, 0.0, yaw)).practised();
            let marks = walk_to_mark(&mut person, pace);
            let case = format!("{preset}, {yaw}, {pace}");
            assert_eq!(
                person.events,
                [Event::ResetStarted(ResetCause::Mark)],
                "{case}"
            );
            assert!(matches!(person.guidance(), Guidance::Turn { .. }));
            let clearance = person.least_clearance;
            assert!(
                (preset.limits().buffer..1.6).contains(&clearance),
                "{case}: {clearance}"
            );
            assert!(marks[0].1 > 1.5 * pace, "{case}");
            let mut near = marks.iter().filter(|(_, distance)| *distance < 1.0);
            assert!(
                near.all(|mark| mark.0 == marks[marks.len() - 1].0),
                "{case}"
            );
            person.obey();
            assert!(
                person
                    .events
                    .contains(&Event::ResetEnded { completed: true })
            );
        }
    }
}

#[test]
fn a_mark_follows_someone_who_turns_and_goes_when_the_way_is_open() {
    let mut person = standard(10.0, pose(-2.0, 2.5, 0.0)).practised();
    person.walk(1.0, 0.0, 3.0);
    assert_eq!(person.redirector.stop_mark(), None);
    person.walk(1.0, 0.0, 1.5);
    let ahead = person.redirector.stop_mark().unwrap();
    let mut turn = |angle: f64| {
        frames(1.0).for_each(|_| _ = person.go(0.3, 0.0, angle));
        person.walk(0.8, 0.0, 0.7);
        person.redirector.stop_mark()
    };
    let left = turn(FRAC_PI_2).unwrap();
    assert!(left.position.distance(ahead.position) > 1.5 && (left.yaw - FRAC_PI_2).abs() < 0.3);
    assert_eq!(turn(FRAC_PI_2), None);
    assert_eq!(person.resets(), 0);
}

#[test]
fn standing_and_looking_round_by_a_wall_is_no_arrival() {
    let mut person = standard(4.0, pose(0.0, -1.45, 0.0));
    for frame in frames(20.0) {
        let neck = pose(0.0, -1.37, (f64::from(frame) * DT).sin() * 1.5);
        person.move_to(neck.transform(pose(0.0, -0.08, 0.0)));
        assert_eq!(person.guidance(), Guidance::None);
    }
}

#[test]
fn the_warning_leaves_a_stranger_room_to_stop_with_or_without_marks() {
    for (speed, bearing) in [(0.5, 0.0), (1.0, 0.0), (1.5, 0.0), (0.7, PI), (2.5, 0.0)] {
        let [with, without] = [true, false].map(|stop_marks| {
            let mut settings = Preset::Standard.settings();
            settings.stop_marks = stop_marks;
            let controller = ControllerKind::None.build();
            let mut person = Person::new(square(30.0), settings, controller, Pose::default());
            let clearance = person.walk_until_warned(speed, bearing);
            assert_eq!(person.redirector.stop_mark(), None);
            clearance
        });
        // A slow walker may yet speed up to 1.12 m/s.
        let needed = |speed: f64| Braking::CONTACT + speed * 0.8 + speed * speed / 2.0 / 1.5;
        let most = needed(1.12_f64.max(1.15 * speed)) + 0.25;
        assert!(
            with == without && (needed(speed)..most).contains(&with),
            "{speed}: {with}"
        );
    }
}

#[test]
fn turning_toward_a_wall_brings_the_warning_forward() {
    let mut person = standard(8.0, pose(-3.2, 3.0, 0.0)).practised();
    person.walk(1.0, 0.0, 3.0);
    assert_eq!(person.guidance(), Guidance::None);
    while person.guidance() == Guidance::None {
        person.go(1.0, 0.0, 1.5);
    }
    assert!(person.least_clearance > 0.7);
}

#[test]
fn a_warning_is_withdrawn_from_someone_who_turns_away_and_walks_on() {
    let mut person = standard(12.0, pose(-1.0, 2.0, 1.0));
    person.walk_until_warned(0.8, 0.0);
    frames(0.7).for_each(|_| _ = person.go(0.8, 0.0, -3.0));
    person.walk(0.8, 0.0, 2.0);
    assert_eq!(person.redirector.status(), Status::Steering);
}

#[test]
fn a_reaction_time_that_is_set_decides_the_warning() {
    let mut settings = Preset::Standard.settings();
    settings.reaction_time = 1.2;
    let mut person = Person::new(
        square(8.0),
        settings,
        ControllerKind::None.build(),
        Pose::default(),
    );
    assert!((person.walk_until_warned(1.0, 0.0) - 1.7).abs() < 0.02);
}

#[test]
fn at_home_steps_are_doubled_and_sway_and_leaning_are_not() {
    let mut person = player(square(30.0), Preset::Home, Pose::default());
    for frame in frames(10.0) {
        let lean = 0.18 * (TAU * 0.4 * f64::from(frame) * DT).sin();
        person.move_to(pose(lean * 0.5, lean, 0.0));
        assert!(person.shown().position.distance(person.head.position) < 1e-9);
    }
    let (start, mut last) = (person.head.position.y, person.shown().position);
    let (mut sideways, mut real_sideways) = (0.0, 0.0);
    for frame in frames(8.0) {
        let t = f64::from(frame) * DT;
        let head = pose(0.03 * (TAU * 0.9 * t).sin(), start - t, 0.0);
        let real = head.position - person.head.position;
        person.move_to(head);
        let step = person.shown().position - std::mem::replace(&mut last, person.shown().position);
        if t > 2.0 {
            assert!((step.y / real.y - 2.0).abs() < 0.05);
            (sideways, real_sideways) = (sideways + step.x.abs(), real_sideways + real.x.abs());
        }
    }
    assert!(
        (sideways / real_sideways - 1.0).abs() < 0.15,
        "{sideways} for {real_sideways}"
    );
}

#[test]
fn a_preset_changed_in_mid_walk_holds_at_once_and_moves_nothing() {
    let mut person = player(square(30.0), Preset::Standard, Pose::default());
    for &preset in Preset::ALL.iter().cycle().take(9) {
        let (settings, shown) = (person.redirector.settings().clone(), person.shown());
        person.redirector.set_settings(settings.with_preset(preset));
        assert_eq!(person.shown(), shown);
        person.walk(1.0, 0.0, 1.0);
        assert_eq!(person.redirector.settings().preset(), Some(preset));
        assert_eq!(
            person.redirector.gains().translation,
            preset.limits().translation.max
        );
    }
}

#[test]
fn without_focus_nothing_is_injected_and_the_warning_still_comes() {
    let mut person = standard(6.0, pose(0.0, 2.0, 0.0));
    person.walk(1.0, 0.0, 0.8);
    let placement = person.redirector.placement();
    while !matches!(person.guidance(), Guidance::Stop { .. }) {
        person.head.position.y -= DT;
        person
            .redirector
            .step(&Tracking::new(DT, person.head).with_focus(false), &());
        assert!(person.head.position.y > -2.1);
    }
    assert_eq!(person.redirector.placement(), placement);
    assert_eq!(
        person.redirector.status(),
        Status::Off(OffReason::Unfocused)
    );
}

#[test]
fn someone_outside_an_inner_room_is_led_in_once_and_again_if_they_stray() {
    let mut person = standard(3.0, pose(0.0, -1.8, 0.0));
    person.redirector.set_room_is_inner(true);
    person.stand(1.0);
    assert!(person.redirector.is_leading_in());
    person.stand(30.0);
    assert_eq!(person.guidance(), Guidance::None);
    assert_eq!(
        person.redirector.status(),
        Status::Off(OffReason::OutsideRoom)
    );
    person.walk(0.5, 0.0, 0.8);
    assert!(matches!(person.guidance(), Guidance::WalkBack { .. }));
    person.obey();
    assert_eq!(person.redirector.status(), Status::Steering);
}

#[test]
fn a_requested_reset_is_made_on_open_floor() {
    let mut person = standard(6.0, Pose::default());
    assert!(person.redirector.request_reset());
    person.stand(0.2);
    assert!(!person.redirector.request_reset());
    person.obey();
    let made = [
        Event::ResetStarted(ResetCause::Requested),
        Event::ResetEnded { completed: true },
    ];
    assert_eq!(person.events, made);
}

#[test]
fn a_reset_does_not_spin_the_world_round_someone_who_walks_on() {
    let mut person = standard(20.0, Pose::default());
    person.redirector.request_reset();
    person.stand(0.5);
    assert!(matches!(person.guidance(), Guidance::Turn { .. }));
    person.walk(0.8, 0.0, 0.1);
    let placement = person.redirector.placement();
    frames(0.2).for_each(|_| _ = person.go(0.8, 0.0, 1.0));
    assert_eq!(person.redirector.placement(), placement);
}

#[test]
fn a_glance_away_does_not_put_off_the_warning_of_someone_who_hurries() {
    let [ahead, glancing] = [0.0, 1.5].map(|glance: f64| {
        let mut person = standard(8.0, pose(0.0, 1.0, 0.0));
        let mut neck = DVec2::new(0.0, 1.075);
        while person.guidance() == Guidance::None {
            neck.y -= 1.4 * DT;
            let yaw = glance * (-1.7 - neck.y).max(0.0);
            person.move_to(Pose::new(neck, yaw).transform(pose(0.0, -NECK, 0.0)));
        }
        neck.y
    });
    assert!(glancing > ahead - 0.05, "{glancing} and {ahead}");
}

#[test]
fn a_warning_is_not_withdrawn_from_someone_who_stops_in_a_long_frame() {
    let mut person = standard(8.0, Pose::default());
    person.walk_until_warned(0.8, 0.0);
    for _ in 0..10 {
        let frame = Tracking::new(0.08, person.head);
        person.redirector.step(&frame, &());
        assert!(person.redirector.is_resetting());
    }
}
