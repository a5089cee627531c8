use std::ops::ControlFlow;

use redirect_core::{DVec2, Pose, Walk, WalkSample};
use redirect_sim::{Reflexes, Simulation, TraceRow, WalkerKind, roam};
use redirect_steer::{Braking, ControllerKind, Guidance, Room, SteerSettings, Tracking};

use crate::hasty::{FRAME_RATES, furnished, hasty_user, hasty_walk, walk_out};
use crate::village;

#[test]
fn a_hasty_person_never_touches_a_wall() {
    for (seed, frame_rate) in (100..).zip(FRAME_RATES) {
        let small = Room::rectangle(4.0, 4.0).unwrap();
        for (room, kind) in [
            (small, ControllerKind::Mpc),
            (furnished(), ControllerKind::Apf),
        ] {
            let (body, mut redirector) = hasty_user(room, kind, hasty_walk(400.0, seed));
            if seed == 100 {
                // The warning by reaction time.
                redirector.set_settings(SteerSettings::default());
            }
            let (least, resets) = walk_out(body, redirector, frame_rate);
            assert!(
                least >= Braking::CONTACT && resets > 40,
                "{kind}: {least} m, {resets} resets"
            );
        }
    }
}

#[test]
fn the_same_person_hits_the_wall_without_the_early_warning() {
    let room = Room::rectangle(6.0, 6.0).unwrap();
    let (body, mut redirector) = hasty_user(room, ControllerKind::Apf, hasty_walk(200.0, 1));
    let mut settings = SteerSettings::default();
    settings.reaction_time = 0.05;
    redirector.set_settings(settings);
    assert!(walk_out(body, redirector, 90.0).0 < Braking::CONTACT);
}

#[test]
fn a_body_with_reflexes_takes_its_stopping_distance() {
    let at = |t: f64| WalkSample {
        t,
        position: Pose::default().forward() * 1.5 * t,
        ..WalkSample::default()
    };
    let walk = Walk::new(vec![at(0.0), at(10.0)]).unwrap();
    let room = Room::rectangle(10.0, 10.0).unwrap();
    let (mut body, mut redirector) = hasty_user(room, ControllerKind::None, walk);
    redirector.set_settings(SteerSettings::default());
    let mut warned_at = None;
    while !matches!(redirector.guidance(), Guidance::Turn { .. }) {
        let head = body.advance(0.01, &redirector);
        redirector.step(&Tracking::new(0.01, head), &());
        warned_at = warned_at.or(redirector.is_resetting().then_some(head.position));
    }
    let reflexes = Reflexes::default();
    let expected = 1.5 * reflexes.reaction_time + 1.5 * 1.5 / (2.0 * reflexes.braking);
    assert!((body.head().position.distance(warned_at.unwrap()) - expected).abs() < 0.03);
}

#[test]
fn someone_who_is_warned_on_open_floor_is_never_told_to_step_out() {
    let walk = roam(&village(), WalkerKind::Footsteps, 1000.0, 3).unwrap();
    let mut simulation = Simulation::new(Room::rectangle(6.0, 6.0).unwrap(), ControllerKind::S2c);
    simulation.settings.reaction_time = 0.9;
    let mut last = DVec2::ZERO;
    let watch = |row: &TraceRow| {
        let step = std::mem::replace(&mut last, row.real_head.position) - last;
        assert!(!row.resetting || step.length() < 1e-9, "at {} s", row.t);
        ControlFlow::Continue(())
    };
    let run = simulation.run_with(&walk, ControllerKind::S2c.build(), watch);
    assert!(run.unwrap().resets > 200);
}
