//! Synthetic people who share a room.

use std::ops::ControlFlow;
use std::sync::Arc;

use redirect_sim::{
    Capacity, Network, SharedRun, SimError, Simulation, Study, Traits, WalkerKind, Walks, roam,
    wander,
};
use redirect_steer::{Braking, ControllerKind, Preset, Room};

use crate::hasty::furnished;

fn people(side: f64, controller: ControllerKind) -> Simulation {
    Simulation::new(Room::rectangle(side, side).unwrap(), controller).with_person(Preset::Standard)
}

fn together(simulation: &Simulation, players: u64, metres: f64, network: Network) -> SharedRun {
    let walks: Vec<_> = (0..players)
        .map(|seed| wander(metres, 40 + seed).unwrap())
        .collect();
    simulation.run_together(&walks, network).unwrap()
}

#[test]
fn the_mpc_keeps_four_people_apart_with_fewer_stops_than_its_rivals() {
    let kinds = [
        ControllerKind::Mpc,
        ControllerKind::Messinger,
        ControllerKind::DynamicApf,
    ];
    let bake = Arc::new(crate::village());
    let walks = [1, 2, 3, 4].map(|seed| roam(&bake, WalkerKind::Shortest, 250.0, seed).unwrap());
    let runs = kinds.map(|kind| {
        let mut simulation = people(10.0, kind);
        simulation.bake = Some(Arc::clone(&bake));
        simulation.run_together(&walks, Network::default()).unwrap()
    });
    assert!(
        runs.iter()
            .all(|run| run.least_apart > Braking::CONTACT_BETWEEN_HEADS && run.longest_stop < 30.0)
    );
    let [mpc, messinger, dynamic] = runs.map(|run| run.stops_per_100m());
    assert!(
        mpc < messinger.min(dynamic),
        "{mpc}, {messinger}, {dynamic}"
    );
}

#[test]
fn careless_people_keep_apart_over_a_bad_network() {
    let mut simulation = people(8.0, ControllerKind::Apf);
    simulation.person = Some(Traits::careless());
    let mut network = Network::default();
    (network.delay, network.jitter, network.loss) = (0.1, 0.05, 0.05);
    (network.dropouts_a_minute, network.longest_dropout) = (1.0, 8.0);
    let run = together(&simulation, 3, 300.0, network);
    assert!(
        run.dropouts > 10 && run.least_apart > Braking::CONTACT_BETWEEN_HEADS,
        "{}",
        run.least_apart
    );
    assert_eq!(run, together(&simulation, 3, 300.0, network));
}

#[test]
fn ideal_walkers_keep_apart_among_furniture_under_every_controller() {
    for &kind in ControllerKind::KINDS {
        let run = together(
            &Simulation::new(furnished(), kind),
            2,
            60.0,
            Network::default(),
        );
        assert!(
            run.least_apart > 0.7 && run.longest_stop < 60.0,
            "{kind}: {}",
            run.least_apart
        );
    }
}

#[test]
fn a_room_for_one_walks_as_it_does_alone() {
    let (mut simulation, walk) = (people(5.0, ControllerKind::Mpc), wander(60.0, 40).unwrap());
    simulation.start = Some(simulation.start_pose());
    let shared = together(&simulation, 1, 60.0, Network::default());
    assert_eq!(shared.players, [simulation.run(&walk).unwrap()]);
}

#[test]
fn a_report_has_each_players_figures_and_path() {
    let mut study = Study::new(people(8.0, ControllerKind::DynamicApf));
    (study.users, study.walks) = (3, Walks::generated(5, 30.0, 1));
    let report = study.run(|_| ControlFlow::Continue(())).unwrap();
    let outcome = &report.outcomes()[0];
    assert_eq!((outcome.users, outcome.runs().len()), (3, 6));
    let apart = format!("at least {:.2} m apart", outcome.least_apart.unwrap());
    assert!(report.to_table().contains(&apart) && report.to_html().contains(&apart));
    assert_eq!(report.to_html().matches(r#"<g style="color:"#).count(), 3);
}

#[test]
fn more_players_fit_in_a_larger_room_and_too_many_are_refused() {
    let fit = |side| {
        Capacity::of(&people(side, ControllerKind::Apf), |_| {
            ControlFlow::Continue(())
        })
    };
    let (small, large) = (fit(3.0).unwrap(), fit(9.0).unwrap());
    assert!(
        small.players == 1 && large.players >= 2,
        "{small} and {large}"
    );
    assert!(large.trials.last().unwrap().stops_per_100m > Capacity::MOST_STOPS);
    let walks = vec![wander(10.0, 0).unwrap(); 9];
    let crowded = people(3.0, ControllerKind::Apf).run_together(&walks, Network::default());
    assert!(matches!(
        crowded,
        Err(SimError::TooCrowded { players: 9, .. })
    ));
}
