//! Holds every frame's injected motion to the limits, from the transforms alone.

use bevy::prelude::*;
use bevy_mod_xr::camera::XrCamera;
use bevy_mod_xr::session::XrTrackingRoot;
use bevy_redirect::prelude::*;
use bevy_redirect::redirect_core::wrap_angle;
use bevy_redirect::redirect_steer::{Limits, yaw_of_rotation};

/// What single-precision transforms may be out by, in metres or radians.
const SLACK: f64 = 2e-4;

/// It is kept while it is there.
#[derive(Resource, Default, Debug)]
pub struct Findings {
    pub frames: u32,
    pub real_metres: f64,
    /// Radians, outside resets.
    pub injected: f64,
    pub resets: u32,
    pub metres_since_reset: f64,
    pub least_clearance: Option<f64>,
    pub faults: Vec<String>,
    heading_at_reset: f64,
    last: Option<(Pose, Pose, bool)>,
}

fn between(eyes: [(Vec3, Quat); 2]) -> Pose {
    Pose::new(
        eyes[0].0.midpoint(eyes[1].0).xz().as_dvec2(),
        yaw_of_rotation(eyes[0].1.as_dquat()),
    )
}

pub fn judge(
    root: Single<(&GlobalTransform, &HeadPose, &Steering, &PlayArea), With<XrTrackingRoot>>,
    eyes: Query<&GlobalTransform, With<XrCamera>>,
    mut findings: If<ResMut<Findings>>,
) {
    let (root, head, steering, room) = *root;
    let eyes: Vec<_> = eyes
        .iter()
        .map(|eye| (eye.translation(), eye.rotation()))
        .collect();
    let (Some(real), Ok(eyes)) = (head.pose(), eyes.try_into()) else {
        return;
    };
    let shown = between([(root.translation(), root.rotation()); 2]).transform(real);
    let (findings, is_resetting) = (&mut **findings, steering.is_resetting());
    let mut require =
        |holds: bool, fault: &str| findings.faults.extend((!holds).then(|| fault.to_owned()));
    // The script may move the head between the runtime's two answers, by one step at most.
    require(
        between(eyes).position.distance(shown.position) < 0.05,
        "the eyes are not where the head is",
    );
    let clearance = room.clearance(real.position);
    findings.least_clearance = Some(
        findings
            .least_clearance
            .map_or(clearance, |least| least.min(clearance)),
    );
    let Some((last_real, last_shown, was_resetting)) =
        findings.last.replace((real, shown, is_resetting))
    else {
        return;
    };
    let limits = Limits::default();
    let (moved, turned) = (
        real.position.distance(last_real.position),
        wrap_angle(real.yaw - last_real.yaw),
    );
    let (slid, injected) = (
        shown.position.distance(last_shown.position),
        wrap_angle(shown.yaw - last_shown.yaw) - turned,
    );
    require(
        slid <= moved * limits.translation.max + SLACK,
        "the translation gain is too high",
    );
    require(
        slid >= moved * limits.translation.min - SLACK,
        "the translation gain is too low",
    );
    if !was_resetting {
        let by_turn = limits.rotation.clamp(1.0 + injected / turned) - 1.0;
        let allowance = (moved / limits.radius).max((by_turn * turned).abs());
        require(
            injected.abs() <= allowance + SLACK,
            "the injected turn is past its limit",
        );
        findings.injected += injected.abs();
        findings.heading_at_reset = shown.yaw;
    } else if !is_resetting {
        require(
            wrap_angle(shown.yaw - findings.heading_at_reset).abs() < 0.15,
            "the reset did not restore the heading",
        );
        (findings.resets, findings.metres_since_reset) = (findings.resets + 1, 0.0);
    }
    findings.frames += 1;
    findings.real_metres += moved;
    findings.metres_since_reset += moved;
}
