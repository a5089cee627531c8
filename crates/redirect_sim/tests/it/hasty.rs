//! A synthetic person who is hard to keep safe, for the tests and the safety benchmark.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_core::{DVec2, Forecast, Pose, Walk, WalkSample, direction_of};
use redirect_sim::{Body, Reflexes};
use redirect_steer::{ControllerKind, Event, Preset, Redirector, Room, Tracking};

pub const FRAME_RATES: [f64; 3] = [72.0, 90.0, 120.0];

/// Metres a second: ahead, and backward or sideways.
const TOP_SPEED: f64 = 1.5;
const SHUFFLE: f64 = 0.7;
/// Metres a second squared, in any direction.
const ACCELERATION: f64 = 1.5;
const SAMPLE_TIME: f64 = 1.0 / 30.0;

/// An L-shaped room of 8 by 8 m with a table.
pub fn furnished() -> Room {
    let text = "-4,-4\n4,-4\n4,0.5\n0.5,0.5\n0.5,4\n-4,4\n\n2,-2.6\n3,-2.6\n3,-1\n2,-1";
    Room::parse(text, "furnished").unwrap()
}

/// A walk that changes its mind every few seconds: it hurries, swerves, stops, backs and
/// sidesteps, with a head that sways and looks about.
pub fn hasty_walk(metres: f64, seed: u64) -> Walk {
    let mut rng = Pcg64::seed_from_u64(seed);
    let (mut body, mut velocity, mut turn_rate) = (Pose::default(), DVec2::ZERO, 0.0_f64);
    let (mut samples, mut walked) = (Vec::new(), 0.0);
    while walked < metres {
        let (speed, bearing) = match rng.random_range(0..12) {
            0 => (0.0, 0.0),
            1 => (SHUFFLE, [PI, FRAC_PI_2, -FRAC_PI_2][rng.random_range(0..3)]),
            2..6 => (rng.random_range(0.5..TOP_SPEED), 0.0),
            _ => (TOP_SPEED, 0.0),
        };
        let swerve = rng.random_range(-1.0..1.0) * f64::from(rng.random_bool(0.6));
        let wanted_rate = swerve * (ACCELERATION / speed).min(2.0);
        for _ in 0..rng.random_range(30..120) {
            turn_rate += (wanted_rate - turn_rate) * SAMPLE_TIME / 0.2;
            body.yaw += turn_rate * SAMPLE_TIME;
            let wanted = direction_of(body.yaw + bearing) * speed;
            velocity = velocity.move_towards(wanted, ACCELERATION * SAMPLE_TIME);
            body.position += velocity * SAMPLE_TIME;
            walked += velocity.length() * SAMPLE_TIME;

            let t = samples.len() as f64 * SAMPLE_TIME;
            let sway = 0.025 * velocity.length().min(1.0) * (TAU * 0.9 * t).sin();
            let glance = 0.8 * (TAU * 0.13 * t).sin().powi(5);
            let Pose { position, yaw } = body.transform(Pose::new(DVec2::X * sway, glance));
            let y = None;
            samples.push(WalkSample {
                t,
                position,
                y,
                yaw,
            });
        }
    }
    Walk::new(samples).unwrap()
}

/// A person who takes 0.4 s to react and heeds no marks, under the settings that a headset gets by default.
pub fn hasty_user(room: Room, kind: ControllerKind, walk: Walk) -> (Body, Redirector) {
    let body = Body::new(walk, Pose::new(room.centre(), 0.0)).with_reflexes(Reflexes::default());
    let mut redirector = Redirector::new(Preset::default().settings(), kind.build());
    redirector.set_room(Some(Arc::new(room)));
    redirector.set_placement(body.placement());
    if let Some(job) = redirector.room_job() {
        redirector.accept_room(job.run());
    }
    redirector.step(&Tracking::new(0.0, body.head()), &());
    (body, redirector)
}

/// Plans without a forecast, if a plan is due.
pub fn plan_blind(redirector: &mut Redirector) {
    if redirector.wants_plan() {
        let plan = redirector.plan_job(Forecast::default()).run();
        redirector.accept(plan);
    }
}

/// Walks to the end, and gives the least clearance in metres and the number of resets.
pub fn walk_out(mut body: Body, mut redirector: Redirector, frame_rate: f64) -> (f64, usize) {
    let (dt, mut least, mut resets) = (frame_rate.recip(), f64::INFINITY, 0);
    let frames = body.walk().duration() * frame_rate * 20.0;
    for _ in 0..frames as u64 {
        let head = body.advance(dt, &redirector);
        let frame = redirector.step(&Tracking::new(dt, head), &());
        plan_blind(&mut redirector);
        least = least.min(frame.clearance.unwrap());
        let is_start = |event: &Event| matches!(event, Event::ResetStarted(_));
        resets += frame.events.iter().filter(is_start).count();
        if body.finished() {
            return (least, resets);
        }
    }
    panic!(
        "trapped at {:?} with {:?}",
        body.head(),
        redirector.guidance()
    );
}
