use std::collections::VecDeque;
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;
use redirect_core::{DVec2, Pose, wrap_angle, yaw_of};
use redirect_steer::{
    Braking, ControllerKind, Event, Guidance, OffReason, Redirector, ResetKind, Room, Status,
    SteerSettings, Tracking,
};

use crate::person::{DT, Person, frames, pose, shipped, square, swaying};
use crate::rooms::furnished;

const COMPLETED: Event = Event::ResetEnded { completed: true };

fn unsteered(room: Room, reset: ResetKind, head: Pose) -> Person {
    let mut settings = shipped();
    settings.reset = Some(reset);
    Person::new(room, settings, ControllerKind::None.build(), head)
}

/// Someone who has met the wall at −Z at a slant, and is being asked to turn.
fn about_to_turn() -> (Person, f64) {
    let mut person = Person::at(pose(0.0, 0.0, 0.3));
    person.walk_until_warned(1.0, 0.0);
    person.stand(0.5);
    let Guidance::Turn { remaining, .. } = person.guidance() else {
        panic!("{:?}", person.guidance());
    };
    (person, remaining)
}

fn assert_free_to_walk(person: &mut Person) {
    let resets = person.resets();
    person.walk(1.0, 0.0, 1.0);
    assert_eq!(person.resets(), resets);
    assert_eq!(person.redirector.status(), Status::Steering);
}

#[test]
fn without_a_room_it_is_off_and_says_why() {
    let mut redirector = Redirector::new(shipped(), ControllerKind::S2c.build());
    for frame in frames(2.0) {
        let head = pose(1.0, -f64::from(frame) * DT, 0.0);
        assert_eq!(
            redirector.step(&Tracking::new(DT, head), &()).virtual_head,
            Some(head)
        );
    }
    assert_eq!(redirector.status(), Status::Off(OffReason::NoRoom));
    assert!(redirector.status().to_string().contains("no play area"));
}

#[test]
fn with_a_reaction_time_the_warning_comes_at_the_buffer_plus_the_reaction_distance() {
    for speed in [0.2, 0.7, 1.5] {
        let mut person = unsteered(square(8.0), ResetKind::TwoToOne, Pose::default());
        person.redirector.set_settings(SteerSettings::default());
        let expected = 0.5 + speed * SteerSettings::default().reaction_time;
        assert!((person.walk_until_warned(speed, 0.0) - expected).abs() < 0.02);
    }
}

#[test]
fn walking_along_a_wall_or_away_from_it_starts_no_reset() {
    for start in [pose(3.2, 2.0, 0.0), pose(3.55, 2.0, 0.4)] {
        let mut person = unsteered(square(8.0), ResetKind::TwoToOne, start);
        person.walk(1.0, 0.0, 3.0);
        assert_eq!(person.resets(), 0);
    }
}

#[test]
fn edging_toward_a_wall_is_stopped_while_a_swerve_still_could_be() {
    let start = pose(17.0, 19.0, -0.06);
    let mut person = unsteered(square(40.0), ResetKind::Gradient, start);
    assert!(person.walk_until_warned(1.5, 0.0) > 1.2);
    assert!(person.head.position.y > -15.0);
}

#[test]
fn someone_who_stops_deep_in_the_buffer_is_led_out() {
    let mut person = unsteered(square(6.0), ResetKind::Gradient, Pose::default());
    let clearance = person.walk_until_warned(1.0, 0.0);
    person.walk(1.0, 0.0, clearance - 0.24);
    person.obey();
    assert!(person.least_clearance < 0.25 && square(6.0).clearance(person.head.position) > 0.5);
    assert!(person.events.contains(&COMPLETED));
    assert_free_to_walk(&mut person);
}

#[test]
fn someone_who_crosses_the_edge_is_turned_before_they_go_on() {
    let mut person = unsteered(square(6.0), ResetKind::Gradient, Pose::default());
    let clearance = person.walk_until_warned(1.0, 0.0);
    person.walk(1.0, 0.0, clearance + 0.3);
    person.obey();
    assert!(person.events.contains(&COMPLETED));
    assert!(square(6.0).distance_along(person.head.position, person.head.yaw) > 3.0);
}

#[test]
fn a_standing_head_gets_no_prompt_from_sway_or_noise() {
    let mut rng = Pcg64::seed_from_u64(5);
    for (rate, noise) in [(45.0, 0.002), (72.0, 0.0003), (90.0, 0.001), (144.0, 0.002)] {
        for clearance in [0.35, 0.5, 0.7, 1.0, 1.2, 1.4] {
            let body = pose(0.0, clearance - 3.0, 0.0);
            let mut redirector = Person::at(body).redirector;
            for frame in 0..(20.0 * rate) as u32 {
                let t = f64::from(frame) / rate;
                let sway = DVec2::new((1.4 * t).sin(), (2.1 * t).sin()) * 0.02;
                let [x, z] = [(); 2].map(|()| noise * rng.sample::<f64, _>(StandardNormal));
                let head = Pose::new(body.position + sway + DVec2::new(x, z), 0.0);
                redirector.step(&Tracking::new(rate.recip(), head), &());
                assert_eq!(
                    redirector.guidance(),
                    Guidance::None,
                    "{rate} Hz, {clearance} m"
                );
            }
        }
    }
}

#[test]
fn someone_who_creeps_while_turning_is_stopped() {
    let start = pose(0.0, -2.3, 0.0);
    let mut person = unsteered(square(6.0), ResetKind::Gradient, start);
    person.redirector.request_reset();
    person.stand(0.5);
    assert!(matches!(person.guidance(), Guidance::Turn { .. }));
    while !matches!(person.guidance(), Guidance::Stop { .. }) {
        person.go(0.1, -person.head.yaw, 0.3);
    }
    assert!(person.least_clearance > Braking::CONTACT + 0.1);
}

#[test]
fn creeping_toward_a_wall_is_noticed() {
    let mut person = unsteered(square(2.0), ResetKind::TwoToOne, Pose::default());
    assert!(person.walk_until_warned(0.02, 0.0) > 0.39);
}

#[test]
fn every_reset_restores_the_virtual_pose_and_opens_the_way() {
    for reset in ResetKind::ALL {
        for yaw in [0.0, 0.3, FRAC_PI_4, -2.0] {
            let mut person = unsteered(square(8.0), reset, pose(0.0, 0.0, yaw));
            person.walk_until_warned(1.0, 0.0);
            let before = person.shown();
            person.obey();
            assert!(wrap_angle(person.shown().yaw - before.yaw).abs() < 1e-6);
            assert!(person.shown().position.distance(before.position) < 1e-9);
            assert_eq!(person.guidance(), Guidance::GoOn);
            assert_eq!(person.events.last(), Some(&COMPLETED));
            assert_free_to_walk(&mut person);
        }
    }
}

#[test]
fn each_reset_sends_the_user_its_own_way() {
    for reset in [ResetKind::TwoToOne, ResetKind::Centre] {
        let mut person = unsteered(square(10.0), reset, pose(1.5, 0.0, 0.0));
        person.walk_until_warned(1.0, 0.0);
        let (yaw, tolerance) = match reset {
            ResetKind::Centre => (yaw_of(-person.head.position), 0.02),
            _ => (PI, 1e-6),
        };
        person.obey();
        assert!(
            wrap_angle(person.head.yaw - yaw).abs() < tolerance,
            "{:?}",
            person.head
        );
    }
}

#[test]
fn turning_the_wrong_way_becomes_a_two_to_one_turn() {
    let (mut person, asked) = about_to_turn();
    let (real, shown) = (person.head, person.shown());
    while matches!(person.guidance(), Guidance::Turn { .. }) {
        person.go(0.0, 0.0, -asked.signum());
        if let Guidance::Turn {
            remaining,
            progress,
        } = person.guidance()
        {
            assert!(progress < 0.25 || remaining.signum() != asked.signum());
        }
    }
    assert!(wrap_angle(person.shown().yaw - shown.yaw).abs() < 0.02);
    assert!(wrap_angle(person.head.yaw - real.yaw - PI).abs() < 0.02);
    assert_free_to_walk(&mut person);
}

#[test]
fn wavering_and_stopping_halfway_change_nothing() {
    let (mut person, asked) = about_to_turn();
    let (real, shown) = (person.head, person.shown());
    for (seconds, rate) in [
        (0.4, -1.0),
        (2.0, 1.0),
        (30.0, 0.0),
        (1.0, -1.0),
        (5.0, 0.0),
    ] {
        for _ in frames(seconds) {
            person.go(0.0, 0.0, rate * asked.signum());
            assert!(matches!(person.guidance(), Guidance::Turn { .. }));
        }
    }
    person.obey();
    assert!(wrap_angle(person.shown().yaw - shown.yaw).abs() < 1e-6);
    assert!(wrap_angle(person.head.yaw - real.yaw - asked).abs() < 1e-6);
    assert_eq!(person.resets(), 1);
}

#[test]
fn stopping_a_few_degrees_short_finishes_the_turn() {
    let (mut person, asked) = about_to_turn();
    for _ in frames(2.0) {
        person.go(0.0, 0.0, (asked - 0.03 * asked.signum()) / 2.0);
    }
    person.stand(1.0);
    assert_eq!(person.events.last(), Some(&COMPLETED));
}

#[test]
fn walking_on_toward_the_wall_brings_the_stop_back() {
    let (mut person, _) = about_to_turn();
    assert!(person.walk_until_warned(1.0, 0.0) > 0.9);
    person.walk(0.6, 0.0, 0.8);
    assert!(matches!(person.guidance(), Guidance::Stop { .. }));
    person.obey();
    assert_eq!(person.resets(), 1);
    assert_free_to_walk(&mut person);
}

#[test]
fn walking_clear_withdraws_the_prompt() {
    let (mut person, _) = about_to_turn();
    person.walk(0.8, PI, 0.8);
    assert_eq!(
        person.events.last(),
        Some(&Event::ResetEnded { completed: false })
    );
    assert_eq!(person.redirector.status(), Status::Steering);
}

#[test]
fn backing_or_sidestepping_into_a_wall_is_caught_and_can_go_on() {
    for bearing in [PI, FRAC_PI_2, -FRAC_PI_2] {
        let mut person = unsteered(square(6.0), ResetKind::Gradient, Pose::default());
        assert!(person.walk_until_warned(0.7, bearing) > 1.0);
        let Guidance::Stop { bearing: wall, .. } = person.guidance() else {
            unreachable!()
        };
        assert!(wrap_angle(wall - bearing).abs() < 1e-6);
        person.obey();
        person.walk(0.7, bearing, 3.0);
        assert_eq!(person.resets(), 1);
    }
}

#[test]
fn someone_outside_or_in_the_furniture_is_led_back_without_injection() {
    for start in [
        pose(9.0, -7.0, 1.0),
        pose(2.0, 2.0, 0.0),
        pose(2.5, -2.0, 2.0),
    ] {
        let mut person = unsteered(furnished(), ResetKind::Gradient, start);
        assert_eq!(person.redirector.status(), Status::Returning);
        person.obey();
        assert!(furnished().clearance(person.head.position) >= 0.5);
        assert_eq!(
            (person.resets(), person.redirector.placement()),
            (0, Pose::default())
        );
    }
}

#[test]
fn someone_who_is_sent_back_and_heads_for_a_wall_is_stopped_again() {
    let mut person = unsteered(square(6.0), ResetKind::Gradient, pose(0.0, -3.2, PI));
    person.walk(0.5, 0.0, 1.4);
    assert!(matches!(person.guidance(), Guidance::WalkBack { .. }));
    assert!(person.walk_until_warned(0.6, PI) > 0.25);
}

#[test]
fn standing_and_looking_round_by_a_wall_starts_no_loop() {
    let mut person = unsteered(square(6.0), ResetKind::Gradient, Pose::default());
    person.walk_until_warned(1.0, 0.0);
    person.walk(1.0, 0.0, 0.9);
    person.obey();
    let body = person.head;
    for frame in frames(30.0) {
        person.move_to(swaying(body, f64::from(frame) * DT));
    }
    assert_eq!(person.resets(), 1);
}

#[test]
fn nobody_is_trapped_wherever_they_start() {
    let mut rng = Pcg64::seed_from_u64(3);
    for reset in ResetKind::ALL.into_iter().cycle().take(150) {
        let [x, z, yaw] = [(); 3].map(|()| rng.random_range(-4.2..4.2));
        let mut person = unsteered(furnished(), reset, pose(x, z, yaw));
        let mut walked = 0.0;
        person.obey();
        while walked < 10.0 {
            let from = person.head.position;
            person.answer_warning(0.4, 3.0);
            walked += from.distance(person.head.position);
            assert!(person.resets() <= 20, "{reset} from {x}, {z}, {yaw}");
        }
    }
}

#[test]
fn a_pause_injects_nothing_and_goes_on_warning() {
    let mut person = Person::at(pose(1.0, 0.0, 0.0));
    person.redirector.set_paused(true);
    assert!(person.walk_until_warned(1.0, 0.0) > 1.2);
    person.walk(1.0, 0.0, 0.9);
    person.obey();
    assert!(
        person
            .redirector
            .room()
            .unwrap()
            .clearance(person.head.position)
            > 0.5
    );
    assert_eq!(person.redirector.status(), Status::Off(OffReason::Paused));
    assert_eq!(
        (person.resets(), person.redirector.placement()),
        (0, Pose::default())
    );

    person.redirector.set_paused(false);
    person.walk_until_warned(1.0, 0.0);
    assert_eq!(person.resets(), 1);
}

#[test]
fn a_pause_ends_a_turn_at_once() {
    let (mut person, _) = about_to_turn();
    let placement = person.redirector.placement();
    person.redirector.set_paused(true);
    person.go(0.0, 0.0, 2.0);
    assert_eq!(person.redirector.placement(), placement);
    assert_eq!(
        person.events.last(),
        Some(&Event::ResetEnded { completed: false })
    );
}

#[test]
fn a_room_too_small_for_the_buffer_only_warns() {
    let mut person = unsteered(square(1.1), ResetKind::Centre, Pose::default());
    assert_eq!(
        person.redirector.status(),
        Status::Off(OffReason::RoomTooSmall)
    );
    assert!(person.walk_until_warned(0.2, 0.0) > 0.15);
    person.obey();
    assert!(person.head.position.distance(DVec2::ZERO) < 0.3);
}

#[test]
fn someone_who_starts_the_wrong_way_and_obeys_late_is_not_sent_to_and_fro() {
    for delay in [0.3, 0.45, 0.6, 0.8] {
        for wrong in [0.05, 0.15, 0.25, 0.35] {
            let (mut person, asked) = about_to_turn();
            let mut seen: VecDeque<f64> = frames(delay).map(|_| asked).collect();
            seen.iter_mut()
                .take(frames(wrong + 0.1).len())
                .for_each(|side| *side = -asked);
            for _ in frames(20.0) {
                let Guidance::Turn { remaining, .. } = person.guidance() else {
                    break;
                };
                seen.push_back(remaining);
                person.go(0.0, 0.0, 2.0 * seen.pop_front().unwrap().signum());
            }
            assert!(!person.redirector.is_resetting(), "{delay} s, {wrong} s");
        }
    }
}
