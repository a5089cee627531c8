use std::sync::Arc;

use redirect_core::{DVec2, Pose, Walk, WalkSample, wrap_angle};
use redirect_sim::{Body, FRAME_TIME, Simulation, WalkerKind, roam, wander};
use redirect_steer::{ControllerKind, ResetKind, Tracking};

use super::{Log, SIX_BY_SIX, Trial, certain, square, truth, walk_of};

#[test]
fn in_the_village_the_mpc_needs_the_fewest_resets() {
    let bake = Arc::new(crate::village());
    let walk = roam(&bake, WalkerKind::Shortest, 600.0, 7).unwrap();
    let resets = |controller| {
        let mut simulation = Simulation::new(square(6.0), controller);
        simulation.bake = Some(Arc::clone(&bake));
        simulation.prepared = Some(SIX_BY_SIX.clone());
        simulation.run(&walk).unwrap().resets as f64
    };
    let mpc = resets(ControllerKind::Mpc);
    assert!(mpc < 0.65 * resets(ControllerKind::S2c));
    assert!(mpc < 0.85 * resets(ControllerKind::Apf));
    assert!(mpc < 0.85 * resets(ControllerKind::Force));
}

#[test]
fn a_straight_walk_goes_from_corner_to_corner() {
    let log = Trial::new(ControllerKind::Mpc).run_blind(&walk_of(180.0, |_| (1.0, 0.0)));
    // The diagonal within the buffer, at the greatest translation gain.
    let diagonals = 180.0 / (5.0 * 2.0_f64.sqrt() * 1.26);
    assert!((log.resets as f64) < diagonals + 2.5, "{}", log.resets);
}

#[test]
fn a_curve_that_the_user_keeps_to_is_learned_without_a_forecast() {
    // Seen through the gains, this circle fits the room: only the lead-in needs resets.
    let log = Trial::new(ControllerKind::Mpc).run_blind(&walk_of(200.0, |t| (1.0, t / 3.5)));
    assert!(log.resets < 8, "{}", log.resets);
}

#[test]
fn the_planned_reset_helps_every_controller() {
    let walk = wander(250.0, 3).unwrap();
    for &controller in ControllerKind::KINDS {
        let resets = |reset| {
            let mut trial = Trial::new(controller);
            trial.settings.reset = Some(reset);
            trial.run(&walk, |t| truth(&walk, t)).resets
        };
        let (planned, plain) = (resets(ResetKind::Planned), resets(ResetKind::TwoToOne));
        assert!(planned < plain, "{controller:?}: {planned} and {plain}");
    }
}

#[test]
fn the_planned_reset_leaves_room_for_the_turn_that_is_forecast() {
    let leaving_yaw = |side: f64| {
        let mut trial = Trial::new(ControllerKind::None);
        trial.settings.reset = Some(ResetKind::Planned);
        let mut redirector = trial.redirector();
        let start = Pose::new(DVec2::ZERO, 45_f64.to_radians());
        let mut body = Body::new(walk_of(10.0, |_| (1.0, 0.0)), start);
        redirector.set_placement(body.placement());
        let mut was_reset = false;
        while !was_reset || redirector.is_resetting() {
            let head = body.advance(FRAME_TIME, &redirector);
            redirector.step(&Tracking::new(FRAME_TIME, head), &());
            was_reset |= redirector.is_resetting();
            if redirector.wants_plan() {
                let corner = [(0.0, 0.0), (0.0, -5.0), (-15.0 * side, -5.0)];
                let forecast = certain(corner.map(|p| body.sample().position + DVec2::from(p)));
                let plan = redirector.plan_job(forecast).run();
                redirector.accept(plan);
            }
        }
        wrap_angle(body.head().yaw - start.yaw - 180_f64.to_radians())
    };
    // To the right of the diagonal before a left turn, and the other way round.
    assert!(leaving_yaw(1.0) < -0.25, "{}", leaving_yaw(1.0));
    assert!(leaving_yaw(-1.0) > 0.25, "{}", leaving_yaw(-1.0));
}

#[test]
fn force_beats_steering_to_the_centre_and_gains_by_a_forecast() {
    let walk = wander(1000.0, 4).unwrap();
    let trial = |controller| Trial {
        room: square(10.0),
        ..Trial::new(controller)
    };
    let force = trial(ControllerKind::Force);
    let foreseeing = force.run(&walk, |t| truth(&walk, t)).resets;
    assert!(foreseeing < force.run_blind(&walk).resets);
    assert!(foreseeing < trial(ControllerKind::S2c).run_blind(&walk).resets);
}

#[test]
fn vis_poly_heads_for_the_largest_slice_of_the_room_on_open_ground() {
    let walk = wander(500.0, 5).unwrap();
    let resets = |controller| {
        let mut trial = Trial::new(controller);
        trial.settings.reset = Some(ResetKind::Centre);
        trial.run_blind(&walk).resets as f64
    };
    assert!(resets(ControllerKind::VisPoly) < 0.85 * resets(ControllerKind::None));
}

#[test]
fn full_gains_give_a_rival_the_greatest_translation_gain() {
    let walk = wander(300.0, 5).unwrap();
    let [published, full] = [false, true].map(|full_gains| {
        let mut trial = Trial::new(ControllerKind::S2c);
        trial.settings.full_gains = full_gains;
        trial.run_blind(&walk)
    });
    let most = |log: &Log| {
        log.frames
            .iter()
            .map(|(.., frame)| frame.gains.translation)
            .fold(0.0, f64::max)
    };
    assert_eq!((most(&published), most(&full)), (1.0, 1.26));
    assert!(full.resets < published.resets);
}

#[test]
fn the_mpc_steers_by_the_glances_of_someone_who_looks_about() {
    let steady = wander(600.0, 8).unwrap();
    let glancing = |sample: WalkSample| WalkSample {
        yaw: sample.yaw + 0.7 * (1.7 * sample.t).sin(),
        ..sample
    };
    let samples = (0..(steady.duration() * 30.0) as u32)
        .map(|index| glancing(steady.at(f64::from(index) / 30.0)));
    let walk = Walk::new(samples.collect()).unwrap();
    let resets = |controller| {
        let trial = Trial {
            room: square(10.0),
            ..Trial::new(controller)
        };
        trial.run_blind(&walk).resets
    };
    assert!(resets(ControllerKind::Mpc) < resets(ControllerKind::Apf));
}
