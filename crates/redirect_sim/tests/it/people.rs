//! Synthetic people in closed loop.

use std::ops::ControlFlow;
use std::sync::Arc;

use redirect_sim::{Run, SimError, Simulation, Study, Traits, WalkerKind, Walks, roam, wander};
use redirect_steer::{Braking, ControllerKind, Preset, ResetCause, Room};

use crate::hasty::furnished;

fn walked(room: Room, preset: Preset, change: impl FnOnce(&mut Simulation)) -> Run {
    let bake = Arc::new(crate::village());
    let walk = roam(&bake, WalkerKind::Shortest, 300.0, 21).unwrap();
    let mut simulation = Simulation::new(room, ControllerKind::Mpc).with_person(preset);
    simulation.bake = Some(bake);
    change(&mut simulation);
    simulation.run(&walk).unwrap()
}

fn square(side: f64) -> Room {
    Room::rectangle(side, side).unwrap()
}

#[test]
fn the_monitor_needs_far_fewer_stops_than_an_early_warning() {
    let watched = walked(square(3.0), Preset::Standard, |_| ());
    let warned = walked(square(3.0), Preset::Standard, |s| {
        s.settings.reaction_time = 0.9
    });
    assert!(watched.stops_per_100m() < 0.7 * warned.stops_per_100m());
    assert!(watched.seconds < warned.seconds && watched.least_clearance >= Braking::CONTACT);
    assert!(watched.stops < watched.resets * 11 / 10);
}

#[test]
fn in_a_large_room_people_often_stop_at_their_mark_without_a_warning() {
    let run = walked(square(12.0), Preset::Standard, |_| ());
    let places = run.reset_places.iter();
    let at_marks = places
        .filter(|place| place.cause == ResetCause::Mark)
        .count();
    assert!(at_marks > run.resets / 4, "{at_marks} of {}", run.resets);
}

#[test]
fn the_home_preset_saves_a_fifth_of_the_stops_in_a_small_room() {
    let room = || Room::rectangle(2.5, 2.0).unwrap();
    let [standard, home] =
        [Preset::Standard, Preset::Home].map(|preset| walked(room(), preset, |_| ()));
    assert!(
        home.stops * 10 < standard.stops * 8,
        "{} and {}",
        home.stops,
        standard.stops
    );
}

#[test]
fn people_who_hurry_and_overlook_every_mark_keep_off_the_walls() {
    for room in [square(2.5), square(4.0), furnished()] {
        let run = walked(room, Preset::Standard, |s| {
            s.person = Some(Traits::careless())
        });
        assert!(
            run.least_clearance >= Braking::CONTACT,
            "{}",
            run.least_clearance
        );
    }
}

#[test]
fn strangers_from_the_whole_envelope_keep_off_the_walls_under_every_controller() {
    let pillar = "-4,-3\n4,-3\n4,3\n-4,3\n\n1,0\n1.5,0\n1.5,0.5\n1,0.5";
    let rooms = [
        (square(3.0), Preset::Home),
        (square(5.0), Preset::Standard),
        (Room::parse(pillar, "pillar").unwrap(), Preset::Arena),
    ];
    for (room, preset) in rooms {
        let mut simulation = Simulation::new(room, ControllerKind::Mpc).with_person(preset);
        simulation.prepare().unwrap();
        for (seed, &controller) in (0..).zip([ControllerKind::KINDS; 2].concat().iter()) {
            simulation.controller = controller;
            let run = simulation.run(&wander(40.0, seed).unwrap()).unwrap();
            let least = run.least_clearance;
            assert!(
                least >= Braking::CONTACT,
                "{preset}, {controller}, {seed}: {least} m"
            );
        }
    }
}

#[test]
fn absurd_traits_are_refused() {
    let mut simulation =
        Simulation::new(square(4.0), ControllerKind::Apf).with_person(Preset::Standard);
    simulation.person.as_mut().unwrap().pace = f64::NAN;
    assert!(matches!(simulation.validate(), Err(SimError::Settings(_))));
}

#[test]
fn a_report_of_people_gives_their_stops_and_seconds() {
    let mut study =
        Study::new(Simulation::new(square(4.0), ControllerKind::Apf).with_person(Preset::Standard));
    study.walks = Walks::generated(2, 60.0, 1);
    let report = study.run(|_| ControlFlow::Continue(())).unwrap();
    let outcome = &report.outcomes()[0];
    assert!(outcome.seconds_per_100m() > 80.0 + 2.0 * outcome.stops_per_100m());
    let stops = format!("{:.1}", outcome.stops_per_100m());
    assert!(
        report.to_table().contains(&stops) && report.to_html().contains(&format!("<b>{stops}</b>"))
    );
}
