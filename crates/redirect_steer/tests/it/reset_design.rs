//! Styles of turn, lures, cables, zones, goals, props and free resets, with a scripted person.

use std::f64::consts::{PI, TAU};

use redirect_core::{DVec2, DVec3, Forecast, Pose, PredictedPath, wrap_angle, yaw_of};
use redirect_steer::{
    ControllerKind, Event, Goal, Guidance, NoResetZone, PropState, ResetCause, ResetStyle,
    SteerSettings, Tracking,
};

use crate::person::{DT, Person, frames, pose, square};

/// Someone without gains, who stops dead.
fn person_with(head: Pose, change: impl FnOnce(&mut SteerSettings)) -> Person {
    let mut settings = SteerSettings::simulated();
    settings.reset = Some(redirect_steer::ResetKind::Centre);
    change(&mut settings);
    Person::new(square(6.0), settings, ControllerKind::None.build(), head)
}

/// Walks until a turn is asked for, and gives its real radians.
fn walk_to_turn(person: &mut Person) -> f64 {
    for _ in frames(20.0) {
        if let Guidance::Turn { remaining, .. } = person.guidance() {
            return remaining;
        }
        person.go(1.0, 0.0, 0.0);
    }
    panic!("no turn came");
}

fn fading() -> (Person, f64) {
    let mut person = person_with(pose(2.0, 0.0, 0.0), |s| s.reset_style = ResetStyle::Fade);
    let turn = walk_to_turn(&mut person);
    (person, turn)
}

fn faces_centre(person: &Person) -> bool {
    wrap_angle(yaw_of(-person.head.position) - person.head.yaw).abs() < 0.01
}

#[test]
fn a_fade_holds_the_view_still_while_the_user_turns_the_short_way() {
    let (mut person, turn) = fading();
    assert!((2.0..PI).contains(&turn), "{turn}");
    let (shown, mut fade) = (person.shown(), person.redirector.fade());
    while let Guidance::Turn { remaining, .. } = person.guidance() {
        assert!(person.redirector.fade() >= fade && person.redirector.fade() - fade < 0.1);
        fade = person.redirector.fade();
        person.go(0.0, 0.0, (remaining / DT).min(2.0));
        assert!(wrap_angle(person.shown().yaw - shown.yaw).abs() < 1e-9);
    }
    assert!(fade == 1.0 && faces_centre(&person));
    person.stand(0.3);
    assert_eq!(person.redirector.fade(), 0.0);
}

#[test]
fn a_fade_may_be_turned_either_way() {
    let (mut person, _) = fading();
    while matches!(person.guidance(), Guidance::Turn { .. }) {
        person.go(0.0, 0.0, -0.8);
    }
    assert!(faces_centre(&person));
}

#[test]
fn a_fade_lifts_for_a_warning_and_for_a_pause() {
    let (mut person, _) = fading();
    person.stand(0.5);
    assert!(person.walk_until_warned(1.0, 0.0) > 0.2);
    let (mut person, _) = fading();
    person.stand(0.5);
    person.redirector.set_paused(true);
    person.stand(0.3);
    assert_eq!(person.redirector.fade(), 0.0);
}

#[test]
fn following_the_lure_alone_makes_the_turn() {
    for &style in ResetStyle::ALL {
        let mut person = person_with(pose(2.0, 0.0, 0.0), |s| s.reset_style = style);
        assert_eq!(person.redirector.lure(), None);
        walk_to_turn(&mut person);
        for _ in frames(10.0) {
            let Some(lure) = person.redirector.lure() else {
                break;
            };
            let shown = person.shown();
            let bearing = wrap_angle(yaw_of(lure.position - shown.position) - shown.yaw);
            assert!(bearing.abs() < 0.6, "the lure is out of view");
            person.go(0.0, 0.0, 4.0 * bearing + 0.1 * bearing.signum());
        }
        assert!(faces_centre(&person) && person.guidance() == Guidance::GoOn);
    }
}

#[test]
fn a_reset_unwinds_a_twisted_cable_and_ends_on_the_same_heading() {
    for (&style, twist) in ResetStyle::ALL.iter().flat_map(|s| [(s, -1.8), (s, 1.8)]) {
        for start in [pose(2.0, 0.0, 0.0), pose(0.05, 0.0, 0.0)] {
            let mut person = person_with(start, |s| (s.reset_style, s.cable) = (style, Some(2.0)));
            person.redirector.set_twist(twist);
            assert!(walk_to_turn(&mut person) * twist < 0.0);
            person.obey();
            assert!(person.redirector.twist().abs() < 1.5 && faces_centre(&person));
            assert!(wrap_angle(person.shown().yaw).abs() < 1e-6);
        }
    }
}

#[test]
fn someone_who_spins_on_the_spot_is_reset_for_the_cable_alone() {
    let mut person = person_with(Pose::default(), |s| s.cable = Some(1.0));
    while person.guidance() == Guidance::None {
        person.go(0.0, 0.0, 2.0);
    }
    assert!((1.0..1.05).contains(&person.redirector.twist()));
    assert!(
        person
            .events
            .contains(&Event::ResetStarted(ResetCause::Cable))
    );
    person.obey();
    assert!(person.redirector.twist().abs() < 0.6);
}

#[test]
fn a_recentre_twists_no_cable_and_a_limit_below_one_turn_is_refused() {
    let mut person = person_with(pose(0.0, 0.0, 2.0), |_| ());
    person.redirector.recentre(Some(person.head));
    person
        .redirector
        .step(&Tracking::new(DT, Pose::default()), &());
    person.redirector.set_twist(f64::NAN);
    assert!(person.redirector.twist().abs() < 1e-9);
    let mut settings = SteerSettings::default();
    settings.cable = Some(0.5);
    assert!(settings.validate().is_err());
}

#[test]
fn a_reset_comes_before_a_zone_that_would_hold_it_and_only_then() {
    let first_reset = |z: f64, radius: f64| {
        let mut person = person_with(pose(0.0, 2.0, 0.0), |_| ());
        let zone = NoResetZone::new(DVec3::new(0.0, 0.0, z), radius);
        person.redirector.set_no_reset_zones(&[zone]);
        walk_to_turn(&mut person);
        person.shown().position.y
    };
    assert!((-1.5..-1.2).contains(&first_reset(-2.5, 1.0)));
    // One that is crossed in time, one beyond the wall, one too large to cross, and nonsense.
    for (z, radius) in [
        (0.0, 1.0),
        (-5.0, 1.0),
        (-8.0, 8.0),
        (f64::NAN, 1.0),
        (-2.5, -1.0),
    ] {
        assert!((first_reset(z, radius) + 2.5).abs() < 0.05, "{z}, {radius}");
    }
}

#[test]
fn the_warning_comes_within_a_zone_as_anywhere() {
    let clearance = |zones: &[NoResetZone]| {
        let mut person = Person::at(Pose::default());
        person.redirector.set_no_reset_zones(zones);
        person.walk_until_warned(1.2, 0.0)
    };
    assert_eq!(
        clearance(&[NoResetZone::new(DVec3::ZERO, 4.0)]),
        clearance(&[])
    );
}

/// Walks with straight routes to the goal, as the pipeline gives them without a level.
fn walk_routed(person: &mut Person, seconds: f64) {
    for _ in frames(seconds) {
        if person.redirector.wants_goal_route() {
            let ends = [
                person.shown().position,
                person.redirector.goal().unwrap().position,
            ];
            (person.redirector).set_goal_route(ends.map(|p| DVec3::new(p.x, 0.0, p.y)).into());
        }
        person.go(1.0, 0.0, 0.0);
    }
}

#[test]
fn a_goal_is_trusted_as_far_as_the_user_heads_for_it() {
    let trust = |goal: DVec2| {
        let mut person = person_with(pose(0.0, 2.4, 0.0), |_| ());
        person.redirector.set_goal(Some(Goal::new(goal)));
        walk_routed(&mut person, 4.5);
        person.redirector.goal_trust()
    };
    assert!(trust(DVec2::new(0.0, -50.0)) > 0.9);
    assert!(trust(DVec2::new(50.0, 0.0)) < 0.2);
    let mut person = Person::at(Pose::default());
    person.redirector.set_goal(Some(Goal::new(DVec2::NAN)));
    assert_eq!(person.redirector.goal(), None);
}

#[test]
fn a_prop_is_aligned_only_while_it_can_be_relied_on() {
    let controller = ControllerKind::Apf.build();
    let mut person = Person::new(
        square(6.0),
        SteerSettings::simulated(),
        controller,
        pose(0.0, 2.0, 0.0),
    );
    let state = |person: &Person| person.redirector.prop_alignment().unwrap().state;
    let goal = Goal::prop(pose(0.0, -2.0, 0.0), pose(0.0, -1.6, 0.0));
    person.redirector.set_goal(Some(goal));
    walk_routed(&mut person, 1.0);
    assert_eq!(state(&person), PropState::Approaching);
    walk_routed(&mut person, 2.6);
    assert!(person.events.contains(&Event::Prop(PropState::Aligned)) && person.resets() == 0);
    assert!(person.redirector.prop_alignment().unwrap().distance < 0.05);
    person.stand(0.3);
    // Looking round and leaning at the table leave it where it is.
    let placement = person.redirector.placement();
    for _ in frames(1.0) {
        person.go(0.3, 1.0, 1.5);
    }
    assert_eq!(person.redirector.placement(), placement);
    person.redirector.doubt_room();
    person.stand(0.1);
    assert_eq!(state(&person), PropState::OutOfReach);
}

#[test]
fn a_prop_that_cannot_be_reached_is_given_up_before_the_user_arrives() {
    // Too far for any gain, and within the buffer.
    for real in [pose(0.0, -2.4, 0.0), pose(2.9, 2.0, 0.0)] {
        let mut person = Person::at(pose(0.0, 2.0, 0.0));
        person
            .redirector
            .set_goal(Some(Goal::prop(pose(0.0, 0.0, 0.0), real)));
        walk_routed(&mut person, 0.3);
        assert_eq!(
            person.events.last(),
            Some(&Event::Prop(PropState::OutOfReach))
        );
    }
}

#[test]
fn a_free_reset_lays_the_likely_way_along_the_longest_run() {
    let west = PredictedPath::new(
        1.0,
        vec![DVec3::new(2.0, 0.0, 2.0), DVec3::new(-18.0, 0.0, 2.0)],
    );
    for (paths, way) in [(vec![], 0.0), (vec![west], TAU / 4.0)] {
        let mut person = person_with(pose(2.0, 2.0, 0.0), |_| ());
        assert!(person.redirector.free_reset(Forecast { paths }));
        assert!(person.shown().position.distance(DVec2::splat(2.0)) < 1e-9);
        let real_way = way - person.redirector.placement().yaw;
        assert!(wrap_angle(real_way - PI / 4.0).abs() < 0.1, "{real_way}");
    }
}

#[test]
fn a_free_reset_ends_a_turn_but_no_warning_and_no_pause() {
    let mut person = person_with(Pose::default(), |_| ());
    walk_to_turn(&mut person);
    assert!(person.redirector.free_reset(Forecast::default()));
    assert!(!person.redirector.is_resetting());

    let mut person = Person::at(Pose::default());
    person.walk_until_warned(1.2, 0.0);
    assert!(!person.redirector.free_reset(Forecast::default()));
    assert!(matches!(person.guidance(), Guidance::Stop { .. }));

    let mut person = Person::at(pose(2.0, 2.0, 0.0));
    person.redirector.set_paused(true);
    assert!(!person.redirector.free_reset(Forecast::default()));
}
