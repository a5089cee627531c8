//! How a player earns and loses floor.

use std::f64::consts::PI;

use redirect_core::Pose;
use redirect_steer::{Braking, ControllerKind, Guidance, Preset};

use crate::person::{DT, NECK, Person, frames, pose, shipped, square};

/// A stranger in a hall, whose walk is not steered.
fn stranger(change: impl FnOnce(&mut Braking)) -> Person {
    let mut settings = shipped();
    change(settings.braking.as_mut().unwrap());
    let controller = ControllerKind::None.build();
    Person::new(square(10.0), settings, controller, Pose::default())
}

/// The clearance at which their next warning comes, after these reactions and decelerations.
fn warned_at(mut person: Person, stops: &[(f64, f64)]) -> f64 {
    for &(delay, deceleration) in stops {
        person.answer_warning(delay, deceleration);
    }
    person.walk_until_warned(1.0, 0.0)
}

fn after(stops: &[(f64, f64)]) -> f64 {
    warned_at(stranger(|_| ()), stops)
}

/// The metres from a wall at which someone who walks at 1 m/s must be warned.
fn needed((delay, deceleration): (f64, f64)) -> f64 {
    Braking::CONTACT + delay + 0.5 / deceleration
}

const QUICK: (f64, f64) = (0.4, 3.0);

#[test]
fn floor_is_earned_stop_by_stop() {
    let [none, one, two, many] = [0, 1, 2, 8].map(|count| after(&vec![QUICK; count]));
    assert!(none > needed((0.8, 1.5)) && none > needed((0.55, 1.0)));
    assert!(none > one + 0.1 && one > two + 0.05 && two > many + 0.02);
    assert!(
        (needed(QUICK)..needed(QUICK) + 0.35).contains(&many),
        "{many}"
    );
}

#[test]
fn whoever_reacts_late_or_brakes_gently_keeps_the_room_that_they_need() {
    for stop in [
        (0.8, 3.0),
        (0.8, 1.5),
        (0.55, 1.0),
        (0.4, 1.0),
        (0.65, 2.0),
        (1.1, 3.0),
    ] {
        for count in [2, 3, 10] {
            let clearance = after(&vec![stop; count]);
            assert!(clearance > needed(stop), "{stop:?} x {count}: {clearance}");
        }
    }
}

#[test]
fn one_slow_stop_loses_the_floor_at_once_and_is_long_remembered() {
    let quick = after(&[QUICK; 6]);
    for slow in [(0.75, 3.0), (0.45, 1.0)] {
        let [at_once, later] =
            [0, 8].map(|since| after(&[vec![QUICK; 6], vec![slow], vec![QUICK; since]].concat()));
        assert!(at_once > needed(slow), "{slow:?}: {at_once}");
        assert!(later - quick > (at_once - quick) / 2.0, "{slow:?}: {later}");
    }
}

#[test]
fn learning_never_goes_under_what_the_game_has_set() {
    let learned = |change: fn(&mut Braking)| warned_at(stranger(change), &[QUICK; 8]);
    assert!(learned(|braking| braking.delay = 0.8) > needed((0.8, 2.8)));
    assert!(learned(|braking| braking.deceleration = 1.0) > needed((0.46, 1.0)));
    assert!(learned(|braking| braking.adapts = false) > after(&[]) - 0.02);
}

#[test]
fn stops_that_were_planned_earn_nothing() {
    let mut person = stranger(|_| ());
    for _ in 0..6 {
        // They ease to their mark, and would have done so without the warning.
        let mut speed = 0.0;
        while matches!(person.guidance(), Guidance::None | Guidance::GoOn) {
            speed = f64::min(speed + DT, 1.0);
            let mark = person.redirector.stop_mark();
            person.go(speed, 0.0, 0.0);
            if let (Some(mark), Guidance::Stop { .. }) = (mark, person.guidance()) {
                let mut left = mark.distance;
                while left > 0.002 {
                    speed = speed.min((4.0 * left).sqrt());
                    left -= speed * DT;
                    person.go(speed, 0.0, 0.0);
                }
            }
        }
        person.stand(0.5);
        person.obey();
    }
    assert!(person.walk_until_warned(1.0, 0.0) > after(&[]) - 0.02);
}

#[test]
fn warnings_that_are_withdrawn_earn_nothing() {
    let mut person = stranger(|_| ());
    for _ in 0..5 {
        person.walk_until_warned(1.0, 0.0);
        frames(1.0).for_each(|_| _ = person.go(1.0, 0.0, PI));
        person.walk(1.0, 0.0, 2.0);
        assert!(!person.redirector.is_resetting());
    }
    assert!(person.walk_until_warned(1.0, 0.0) > after(&[]) - 0.02);
}

#[test]
fn a_slower_player_is_brought_to_rest_further_out() {
    let mark_clearance = |stop: (f64, f64)| {
        let mut person = stranger(|_| ());
        (0..4).for_each(|_| person.answer_warning(stop.0, stop.1));
        let is_near = |person: &Person| {
            (person.redirector.stop_mark()).is_some_and(|mark| mark.distance < 1.5)
        };
        let mut walk = frames(15.0).map(|_| {
            person.go(0.8, 0.0, 0.0);
            is_near(&person)
        });
        assert!(walk.any(|is_near| is_near));
        let to_room = person.redirector.placement().inverse();
        let mark = person.redirector.stop_mark().unwrap();
        square(10.0).clearance(to_room.transform_point(mark.position))
    };
    let (quick, slow) = (mark_clearance(QUICK), mark_clearance((0.8, 1.5)));
    assert!(quick > 0.5 && slow > quick + 0.15, "{quick} and {slow}");
}

#[test]
fn someone_who_walks_slowly_or_stops_at_once_gets_going_in_a_small_room() {
    for (delay, acceleration, least) in [(0.3, 0.4, 0.4), (0.0, 1.0, 0.15)] {
        let controller = ControllerKind::Apf.build();
        let mut person = Person::new(square(2.2), shipped(), controller, Pose::default());
        let mut metres = 0.0;
        for _ in 0..12 {
            let (mut speed, mut warned_for, from) = (0.0, 0.0, person.head.position);
            while warned_for <= delay {
                speed += acceleration * DT;
                person.go(speed, 0.0, 0.0);
                let is_free = matches!(person.guidance(), Guidance::None | Guidance::GoOn);
                warned_for += if is_free { 0.0 } else { DT };
            }
            metres = from.distance(person.head.position);
            person.stand(0.6);
            person.obey();
        }
        assert!(metres > least, "{delay} s: {metres} m");
    }
}

#[test]
fn the_mark_that_is_shown_after_a_reset_stays_while_the_player_sets_off() {
    let controller = ControllerKind::None.build();
    let mut person =
        Person::new(square(2.8), shipped(), controller, pose(0.0, 0.5, 0.0)).practised();
    person.answer_warning(0.3, 3.0);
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
    for frame in frames(0.7) {
        let speed = 1.0 - f64::from(frame) * DT;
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
fn someone_who_could_not_be_stopped_if_they_set_off_is_led_out_after_a_reset() {
    for (is_stranger, clearance, is_led) in
        [(true, 0.8, true), (true, 1.4, false), (false, 0.6, false)]
    {
        let head = |neck: Pose| neck.transform(pose(0.0, -NECK, 0.0));
        let mut neck = pose(0.0, clearance - 4.0, 0.0);
        let controller = ControllerKind::None.build();
        let person = Person::new(square(8.0), shipped(), controller, head(neck));
        let mut person = if is_stranger {
            person
        } else {
            person.practised()
        };
        person.redirector.request_reset();
        person.stand(0.5);
        while let Guidance::Turn { remaining, .. } = person.guidance() {
            neck.yaw += remaining.clamp(-2.0 * DT, 2.0 * DT);
            person.move_to(head(neck));
        }
        let guidance = person.guidance();
        assert_eq!(
            matches!(guidance, Guidance::WalkBack { .. }),
            is_led,
            "{clearance} m"
        );
        assert_eq!(guidance == Guidance::GoOn, !is_led);
    }
}
