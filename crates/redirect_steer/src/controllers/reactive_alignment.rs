//! Reactive alignment (Thomas, Hutton Pospick and Suma Rosenberg, 2020): a potential field that
//! also pulls the user onto a real prop.

use redirect_core::yaw_of;

use super::{PotentialField, repulsion, steer_by};
use crate::{Controller, Gains, ResetKind, Situation};

/// The slope of the attracting potential, the squared distance, for each metre.
const ATTRACTION: f64 = 2.0;

/// Steers down both potentials, and straight onto the prop whenever gains alone can reach it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ReactiveAlignment;

impl Controller for ReactiveAlignment {
    fn name(&self) -> &str {
        "reactive-alignment"
    }

    fn steer(&mut self, situation: &Situation) -> Gains {
        let Some((shown, real)) = situation.goal.and_then(|goal| goal.prop_poses()) else {
            return PotentialField.steer(situation);
        };
        let (limits, position) = (&situation.settings.limits, situation.head.position);
        let to_prop = real.position - position;
        let gain = shown.position.distance(situation.virtual_body().position) / to_prop.length();
        let bearing = situation.bearing(yaw_of(to_prop));
        let widest = (to_prop.length() * limits.max_curvature() / 2.0)
            .min(1.0)
            .asin();
        if limits.translation.clamp(gain) == gain && bearing.abs() < widest {
            return steer_by(bearing, limits).with_translation(gain);
        }
        let downhill = repulsion(situation.room, position) + to_prop * ATTRACTION;
        let bearing = situation.bearing(yaw_of(downhill));
        let uphill = bearing.cos() < 0.0;
        steer_by(bearing, limits).with_translation(if uphill {
            limits.translation.max
        } else {
            1.0
        })
    }

    fn usual_reset(&self) -> ResetKind {
        ResetKind::Gradient
    }

    fn yields_to_props(&self) -> bool {
        false
    }
}
