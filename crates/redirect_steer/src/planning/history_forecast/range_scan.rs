//! What is in view in the virtual world, and so where the user can go next.

use std::f64::consts::TAU;

use glam::DVec2;
use redirect_core::{Pose, Surroundings, direction_of, yaw_of};

use super::tuning::{OPEN_VIEW, OUT_OF_REACH, STANDOFF};
use crate::planning::per_room::ClearanceField;

const RAYS: usize = 24;

/// The virtual walls at evenly spaced virtual yaws.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RangeScan {
    /// `None` where the level is unknown or the view is open.
    rays: [Option<Ray>; RAYS],
    next: usize,
}

#[derive(Clone, Copy, Debug)]
struct Ray {
    /// Metres to the wall.
    length: f64,
    /// The furthest virtual place along it that the user would go to.
    end: DVec2,
}

impl RangeScan {
    /// Renews one ray from the user's virtual position, which keeps a frame cheap.
    pub fn sweep(&mut self, surroundings: &dyn Surroundings, position: DVec2) {
        let yaw = self.next as f64 * TAU / RAYS as f64;
        let length = surroundings
            .distance_along(yaw)
            .filter(|&length| length < OPEN_VIEW);
        self.rays[self.next] = length.map(|length| Ray {
            length,
            end: position + direction_of(yaw) * (length - STANDOFF).max(0.0),
        });
        self.next = (self.next + 1) % RAYS;
    }

    /// The metres in view along a virtual yaw, by the longer of the rays to either side.
    pub fn along(&self, yaw: f64) -> f64 {
        let ray = (yaw / TAU * RAYS as f64).rem_euclid(RAYS as f64) as usize;
        let length = |ray: usize| self.rays[ray % RAYS].map_or(f64::INFINITY, |ray| ray.length);
        length(ray).max(length(ray + 1))
    }

    /// The metres by which a virtual displacement from the user lies beyond the walls.
    pub fn beyond(&self, displacement: DVec2) -> f64 {
        (displacement.length() - self.along(yaw_of(displacement))).max(0.0)
    }

    /// The mean real metres by which the ends of the view overhang the free floor, for a user with
    /// these real and virtual poses and a translation gain. It is 0 if the virtual room fits.
    pub fn overhang(&self, floor: &ClearanceField, real: Pose, user: Pose, gain: f64) -> f64 {
        let to_real = DVec2::from_angle(user.yaw - real.yaw) / gain;
        let overhang = |ray: &Ray| {
            let place = real.position + to_real.rotate(ray.end - user.position);
            (-floor.margin(place)).clamp(0.0, OUT_OF_REACH)
        };
        self.rays.iter().flatten().map(overhang).sum::<f64>() / RAYS as f64
    }
}
