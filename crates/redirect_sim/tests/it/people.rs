//! Synthetic people in closed loop.

use std::ops::ControlFlow;
use std::sync::Arc;

use redirect_sim::{Run, SimError, Simulation, Study, Traits, WalkerKind, Walks, roam};
use redirect_steer::{ControllerKind, Preset, ResetCause, Room};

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
fn marks_stop_people_near_the_buffer_and_need_far_fewer_stops_than_an_early_warning() {
    let marked = walked(square(3.0), Preset::Standard, |_| ());
    let warned = walked(square(3.0), Preset::Standard, |s| {
        s.settings.reaction_time = 0.9
    });
    assert!(marked.stops_per_100m() < 0.7 * warned.stops_per_100m());
    assert!(marked.seconds < warned.seconds && marked.least_clearance > 0.2);
    let at_marks = marked
        .reset_places
        .iter()
        .filter(|place| place.cause == ResetCause::Mark);
    assert!(at_marks.count() > marked.resets / 4);
    assert!(marked.stops < marked.resets * 11 / 10);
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
        assert!(run.least_clearance > 0.15, "{}", run.least_clearance);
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
