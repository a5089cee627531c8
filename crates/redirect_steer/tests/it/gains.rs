use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DQuat, EulerRot};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_core::{DVec2, Pose, wrap_angle};
use redirect_steer::{
    Controller, ControllerKind, GainRange, Gains, Limits, Motion, OffReason, ResetKind, Situation,
    Status, SteerSettings, Tracking, yaw_of_rotation,
};

use crate::person::{DT, Person, frames, pose, shipped, square, swaying};

const REACTIVE: [ControllerKind; 5] = [
    ControllerKind::None,
    ControllerKind::S2c,
    ControllerKind::S2o,
    ControllerKind::Apf,
    ControllerKind::Arc,
];

/// Asks for whatever a function of time says.
#[derive(Debug)]
struct Scripted(fn(f64) -> Gains);

impl Controller for Scripted {
    fn name(&self) -> &str {
        "scripted"
    }

    fn steer(&mut self, situation: &Situation) -> Gains {
        self.0(situation.time)
    }
}

fn in_hall(gains: fn(f64) -> Gains) -> Person {
    let controller = Box::new(Scripted(gains));
    Person::new(square(100.0), shipped(), controller, Pose::default())
}

fn hard_left(_time: f64) -> Gains {
    Gains::steering(1.0, &Limits::default()).with_translation(1.26)
}

#[test]
fn real_motion_is_the_inverse_of_virtual_motion() {
    let mut rng = Pcg64::seed_from_u64(1);
    for _ in 0..20_000 {
        let gains = Gains {
            translation: rng.random_range(0.5..2.0),
            rotation_left: rng.random_range(0.5..2.0),
            rotation_right: rng.random_range(0.5..2.0),
            curvature: rng.random_range(-0.5..0.5),
        };
        let [x, z, turn] = [(); 3].map(|()| rng.random_range(-0.02..0.02));
        let step = DVec2::new(x, z);
        let back = gains.to_virtual(gains.to_real(Motion { step, turn }));
        assert!(back.step.distance(step) < 1e-12 && (back.turn - turn).abs() < 1e-12);
    }
}

#[test]
fn a_left_curvature_straightens_a_real_circle_to_the_left() {
    let mut person = in_hall(|_| Gains {
        curvature: 1.0 / 7.5,
        ..Gains::NEUTRAL
    });
    for _ in frames(20.0) {
        person.go(1.0, 0.0, 1.0 / 7.5);
    }
    assert!(person.head.position.x < -10.0);
    assert!(person.shown().yaw.abs() < 0.01 && person.shown().position.y < -19.9);
}

#[test]
fn absurd_gains_are_clamped() {
    let mut person = in_hall(|time| {
        let gain = [f64::NAN, f64::INFINITY, -50.0, 1e300][time as usize % 4];
        Gains {
            translation: gain,
            rotation_left: gain,
            rotation_right: -gain,
            curvature: gain,
        }
    });
    let mut most = 1.0;
    for frame in frames(12.0) {
        let turn_rate = (f64::from(frame) * 0.05).sin();
        most = person.go(1.0, 0.2, turn_rate).gains.translation.max(most);
    }
    assert!((most - 1.26).abs() < 1e-9);
}

#[test]
fn gains_ramp_when_the_controller_flips() {
    let mut person =
        in_hall(|time| Gains::steering((time * PI).sin().signum(), &Limits::default()));
    person.walk(1.0, 0.0, 0.5);
    let curvatures: Vec<_> =
        (frames(4.0).map(|_| person.go(1.0, 0.0, 0.0).gains.curvature)).collect();
    let steepest = curvatures.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let allowed = DT / SteerSettings::default().ramp_time / 7.5;
    assert!((steepest.fold(0.0, f64::max) - allowed).abs() < 1e-9);
}

#[test]
fn nothing_is_injected_into_the_sway_and_jitter_of_standing() {
    let mut person = in_hall(hard_left);
    let mut rng = Pcg64::seed_from_u64(2);
    for frame in frames(20.0) {
        let sway = 0.01 * (TAU * 0.4 * f64::from(frame) * DT).sin();
        let [x, z, yaw] = [(); 3].map(|()| rng.random_range(-4e-4..4e-4));
        person.move_to(pose(sway + x, z, sway + yaw));
    }
    assert_eq!(person.redirector.placement(), Pose::default());
}

#[test]
fn the_world_turns_about_the_head() {
    let mut person = in_hall(hard_left);
    person.walk(1.0, 0.0, 5.0);
    let before = person.shown();
    for _ in frames(1.0) {
        person.go(0.0, 0.0, 1.0);
    }
    assert!(person.shown().position.distance(before.position) < 1e-9);
    assert!((person.shown().yaw - before.yaw - 0.67).abs() < 0.02);
}

#[test]
fn travel_follows_the_feet_and_not_the_gaze() {
    let mut person = in_hall(|_| Gains::NEUTRAL);
    let mut worst = 0.0_f64;
    for frame in frames(10.0) {
        let t = f64::from(frame) * DT;
        person.move_to(swaying(pose(0.0, -t, 0.0), t));
        if t > 1.0 {
            worst = worst.max(person.redirector.virtual_travel().abs());
        }
    }
    assert!(worst < 0.08, "{worst}");
}

#[test]
fn a_hip_tracker_gives_the_direction_of_travel() {
    let mut person = in_hall(|_| Gains::NEUTRAL);
    let mut tracking = Tracking::new(DT, person.head);
    for (hip, expected) in [(0.7, 0.7), (f64::NAN, 0.63)] {
        tracking.travel = Some(hip);
        person.redirector.step(&tracking, &());
        assert!((person.redirector.virtual_travel() - expected).abs() < 0.01);
    }
}

#[test]
fn looking_straight_up_or_down_keeps_the_yaw() {
    for pitch in [0.0, 1.5, FRAC_PI_2, 1.7, -FRAC_PI_2, -1.7] {
        for yaw in [-3.0, 0.4, 2.0] {
            let head = DQuat::from_euler(EulerRot::YXZ, yaw, pitch, 0.01);
            assert!(wrap_angle(yaw_of_rotation(head) - yaw).abs() < 0.02);
            assert!(wrap_angle(yaw_of_rotation(-head) - yaw).abs() < 0.02);
        }
    }
}

#[test]
fn invalid_settings_stop_the_steering_but_not_the_warnings() {
    let mut settings = SteerSettings::default();
    settings.limits.rotation = GainRange::new(1.24, 0.67);
    assert!(
        settings
            .validate()
            .unwrap_err()
            .to_string()
            .contains("rotation")
    );
    let mut person = Person::at(pose(1.0, 0.0, 0.0));
    person.redirector.set_settings(settings);
    assert_eq!(
        person.redirector.status(),
        Status::Off(OffReason::InvalidSettings)
    );
    assert!(person.walk_until_warned(1.0, 0.0) > 1.0);
    assert_eq!(person.redirector.placement(), Pose::default());
}

#[test]
fn no_frame_allocates() {
    for kind in REACTIVE {
        let mut person = Person::new(square(4.0), shipped(), kind.build(), Pose::default());
        person.events.reserve(100);
        let allocations = allocation_counter::measure(|| {
            for _ in 0..4 {
                person.walk_until_warned(1.0, 0.0);
                person.obey();
            }
        });
        assert_eq!(allocations.count_total, 0, "{kind}");
    }
}

#[test]
fn kinds_are_found_by_their_names() {
    for &kind in ControllerKind::KINDS {
        assert_eq!(kind.name().parse(), Ok(kind));
    }
    for kind in REACTIVE {
        assert_eq!(kind.build().name(), kind.name());
    }
    for kind in ResetKind::ALL {
        assert_eq!(kind.name().parse(), Ok(kind));
    }
    let error = "s3c".parse::<ControllerKind>().unwrap_err();
    assert!(error.to_string().contains("none, s2c"));
}
