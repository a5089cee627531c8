//! How the turn of a reset looks and feels.

use std::f64::consts::FRAC_PI_2;
use std::fmt;
use std::str::FromStr;

use redirect_core::{Pose, direction_of, wrap_angle};
use serde::{Deserialize, Serialize};

use crate::UnknownKind;
use crate::kinds::find_by_name;

/// Seconds in which the view fades out or in.
const FADE_TIME: f64 = 0.25;
/// The metres from the head to a lure, and the most radians by which it leads, to stay in view.
const LURE_DISTANCE: f64 = 1.5;
const LURE_LEAD: f64 = 0.55;

/// How the user is turned in a reset. [`ResetKind`](crate::ResetKind) says to where.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ResetStyle {
    /// They see one whole turn while they make a smaller one, the long way round.
    #[default]
    Turn,
    /// The view stands still and [fades](crate::Redirector::fade) while they turn the short way.
    Fade,
}

impl ResetStyle {
    /// Every style.
    pub const ALL: &[Self] = &[Self::Turn, Self::Fade];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Turn => "turn",
            Self::Fade => "fade",
        }
    }
}

impl FromStr for ResetStyle {
    type Err = UnknownKind;

    fn from_str(name: &str) -> Result<Self, UnknownKind> {
        find_by_name(Self::ALL, "reset style", name)
    }
}

impl fmt::Display for ResetStyle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The share of the view that is hidden `dt` seconds later.
pub(crate) fn faded(fade: f64, is_frozen: bool, dt: f64) -> f64 {
    let change = if is_frozen { dt } else { -dt };
    (fade + change / FADE_TIME).clamp(0.0, 1.0)
}

/// The lure for a virtual head that is to look so many virtual radians further left.
pub(crate) fn lure(head: Pose, bearing: f64) -> Pose {
    let yaw = head.yaw + bearing.clamp(-LURE_LEAD, LURE_LEAD);
    Pose::new(
        head.position + direction_of(yaw) * LURE_DISTANCE,
        // It flies round the user, and turns to lead them off as they come to face it.
        wrap_angle(yaw + FRAC_PI_2 * (bearing / LURE_LEAD).clamp(-1.0, 1.0)),
    )
}
