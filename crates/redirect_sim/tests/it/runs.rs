use std::ops::ControlFlow;
use std::sync::Arc;

use redirect_core::{DVec2, Pose, Walk, WalkSample, wrap_angle};
use redirect_sim::{FRAME_TIME, Run, SimError, Simulation, TraceRow, WalkerKind, roam, wander};
use redirect_steer::{ControllerKind, Limits, Motion, ResetKind, Room};

use crate::hasty::{furnished, hasty_walk};
use crate::walkers::ramped_ring;

/// Checks a frame's gains from its motions alone. The turn of a reset may have a gain of 2.
pub fn assert_within_limits(real: Motion, shown: Motion, limits: &Limits, turning: bool) {
    const EXACT: f64 = 1e-9;
    let (moved, injected) = (real.step.length(), wrap_angle(shown.turn - real.turn));
    let most = if turning { 2.0 } else { limits.rotation.max };
    let bend = moved / limits.radius;
    let allowances = [limits.rotation.min, most].map(|gain| (gain - 1.0) * real.turn);
    assert!(allowances.into_iter().fold(-bend, f64::min) - EXACT <= injected);
    assert!(allowances.into_iter().fold(bend, f64::max) + EXACT >= injected);
    let stretched = real.step * limits.translation.clamp(shown.step.length() / moved);
    assert!(shown.step.distance(stretched) <= injected.abs() * moved + EXACT);
}

/// Runs a walk, and checks from its trace that it was a legal redirected walk.
pub fn checked_run(simulation: &Simulation, walk: &Walk) -> Run {
    let limits = simulation.settings.limits;
    let (mut last, mut clock, mut resets) = (None::<TraceRow>, walk.start_time(), 0);
    let watch = |row: &TraceRow| {
        if let Some(last) = last.replace(*row) {
            let real = Motion::between(last.real_head, row.real_head);
            let shown = Motion::between(last.virtual_head, row.virtual_head);
            assert_within_limits(real, shown, &limits, row.resetting);
            resets += usize::from(row.resetting && !last.resetting);
            if row.resetting {
                assert_eq!(real.step, DVec2::ZERO);
            } else {
                clock += FRAME_TIME;
                let astray = Motion::between(walk.at(clock).pose(), row.virtual_head);
                assert!(
                    astray.step.length() + astray.turn.abs() < 1e-5,
                    "{astray:?}"
                );
            }
        }
        ControlFlow::Continue(())
    };
    let run = (simulation.run_with(walk, simulation.controller.build(), watch)).unwrap();
    assert!((clock - walk.end_time()).abs() < 2.0 * FRAME_TIME);
    assert_eq!(run.resets, resets);
    let allowed = (simulation.room.clearance(simulation.start_pose().position)).min(limits.buffer);
    assert!(
        run.least_clearance > allowed - 0.07,
        "{}",
        run.least_clearance
    );
    run
}

fn in_square(side: f64, controller: ControllerKind) -> Simulation {
    Simulation::new(Room::rectangle(side, side).unwrap(), controller)
}

fn straight(metres: f64, seconds: f64) -> Walk {
    let end = WalkSample {
        t: seconds,
        position: DVec2::NEG_Y * metres,
        ..WalkSample::default()
    };
    Walk::new(vec![WalkSample::default(), end]).unwrap()
}

#[test]
fn every_controller_works_with_every_reset() {
    let bake = Arc::new(ramped_ring());
    let walk = roam(&bake, WalkerKind::Shortest, 40.0, 1).unwrap();
    for room in [Room::rectangle(4.0, 4.0).unwrap(), furnished()] {
        let mut simulation = Simulation::new(room, ControllerKind::Mpc);
        simulation.bake = Some(Arc::clone(&bake));
        simulation.prepare().unwrap();
        for &controller in ControllerKind::KINDS {
            for reset in ResetKind::ALL {
                simulation.controller = controller;
                simulation.settings.reset = Some(reset);
                let run = checked_run(&simulation, &walk);
                assert!((1..30).contains(&run.resets), "{controller}, {reset}");
            }
        }
    }
}

#[test]
fn a_swaying_walk_with_backing_and_sidesteps_is_legal_too() {
    for (seed, &controller) in (0..).zip(ControllerKind::KINDS) {
        checked_run(&in_square(3.0, controller), &hasty_walk(150.0, seed));
    }
}

#[test]
fn an_unsteered_straight_walk_resets_at_each_buffer() {
    let run = checked_run(&in_square(6.0, ControllerKind::None), &straight(20.0, 20.0));
    assert_eq!(
        (run.resets, run.metres, run.resets_per_100m()),
        (4, 20.0, 20.0)
    );
    assert!((run.reset_places[0].walked - 2.5).abs() < 0.02);
    assert!(
        run.distances_between_resets()
            .all(|metres| (metres - 5.0).abs() < 0.03)
    );
    assert_eq!(run.gain_use, Default::default());
    assert!((run.real_metres - 20.0).abs() < 1e-6);
    assert!((75..90).contains(&run.path.len()));
}

#[test]
fn steering_saves_resets() {
    let walk = wander(1500.0, 2).unwrap();
    let resets = |controller| {
        let mut simulation = in_square(10.0, controller);
        simulation.start = Some(Pose::new(DVec2::ZERO, 0.6));
        simulation.run(&walk).unwrap().resets
    };
    let [none, s2c, s2o, apf, arc] =
        [0, 1, 2, 3, 4].map(|index| resets(ControllerKind::ALL[index]));
    assert!(
        s2c.max(s2o).max(arc) < none && apf < s2c,
        "{none} {s2c} {s2o} {apf} {arc}"
    );
}

#[test]
fn a_start_within_the_buffer_or_without_one_is_legal() {
    let walk = wander(60.0, 3).unwrap();
    let mut simulation = in_square(4.0, ControllerKind::S2c);
    simulation.start = Some(Pose::new(DVec2::new(1.9, -1.9), -0.7));
    checked_run(&simulation, &walk);
    simulation.settings.limits.buffer = 0.0;
    checked_run(&simulation, &walk);
}

#[test]
fn equal_input_gives_equal_runs_and_resets_lie_on_the_floor() {
    let bake = Arc::new(ramped_ring());
    let mut simulation = in_square(4.0, ControllerKind::Mpc);
    simulation.bake = Some(Arc::clone(&bake));
    let [first, second] = [(); 2].map(|()| {
        let walk = roam(&bake, WalkerKind::Shortest, 100.0, 4).unwrap();
        simulation.run(&walk).unwrap()
    });
    assert_eq!(first, second);
    assert!(first.resets > 5);
    for place in first.reset_places {
        assert!((place.position.y - place.position.x / 10.0).abs() < 0.01);
    }
}

#[test]
fn what_cannot_be_simulated_is_refused() {
    let (walk, none) = (straight(5.0, 5.0), ControllerKind::None);
    let too_small = in_square(1.0, none).run(&walk);
    assert!(matches!(too_small, Err(SimError::RoomTooSmall { .. })));
    let mut simulation = in_square(4.0, none);
    let in_centimetres = simulation.run(&straight(500.0, 5.0));
    assert!(matches!(in_centimetres, Err(SimError::TooFast { .. })));
    let cancelled = simulation.run_with(&walk, none.build(), |_| ControlFlow::Break(()));
    assert_eq!(cancelled, Err(SimError::Cancelled));
    simulation.start = Some(Pose::new(DVec2::splat(3.0), 0.0));
    assert!(matches!(
        simulation.run(&walk),
        Err(SimError::StartOffFloor(_))
    ));
}

#[test]
fn a_walk_that_goes_nowhere_has_no_resets() {
    let instant = Walk::new(vec![WalkSample::default()]).unwrap();
    for walk in [instant, straight(0.0, 3.0)] {
        let run = checked_run(&in_square(4.0, ControllerKind::Apf), &walk);
        assert_eq!((run.resets, run.resets_per_100m()), (0, 0.0));
    }
}
