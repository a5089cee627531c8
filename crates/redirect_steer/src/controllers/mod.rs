//! The published rivals of the MPC.

mod alignment;
mod dynamic_field;
mod force;
mod messinger;
mod potential_field;
mod reactive_alignment;
mod steer_to;
mod visibility_polygon;

pub(crate) use alignment::{Alignment, best_aligned_direction};
pub(crate) use dynamic_field::DynamicField;
pub(crate) use force::Force;
pub(crate) use messinger::Messinger;
pub(crate) use potential_field::{PotentialField, repulsion};
pub(crate) use reactive_alignment::ReactiveAlignment;
pub(crate) use steer_to::{SteerToCentre, SteerToOrbit};
pub(crate) use visibility_polygon::VisibilityPolygon;

use crate::{Controller, Gains, Limits, Situation};

/// Radians of bearing within which steering eases off, so that it does not flutter.
const ON_COURSE: f64 = 0.05;

/// Steers as hard as the limits allow toward a bearing.
fn steer_by(bearing: f64, limits: &Limits) -> Gains {
    Gains::steering(bearing / ON_COURSE, limits)
}

/// Applies no gains, so that only resets keep the user in the room.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NoSteering;

impl Controller for NoSteering {
    fn name(&self) -> &str {
        "none"
    }

    fn steer(&mut self, _situation: &Situation) -> Gains {
        Gains::NEUTRAL
    }

    fn yields_to_props(&self) -> bool {
        false
    }
}
