use serde::{Deserialize, Serialize};

use crate::{Braking, PlannerSettings, ResetKind, ResetStyle};

/// The least and the greatest value of a gain. It includes 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
pub struct GainRange {
    /// The least gain, above 0 and at most 1.
    pub min: f64,
    /// The greatest gain, at least 1.
    pub max: f64,
}

impl GainRange {
    /// The gains from `min` to `max`.
    pub const fn new(min: f64, max: f64) -> Self {
        Self { min, max }
    }

    /// The nearest gain in the range. A NaN becomes 1.
    pub fn clamp(self, gain: f64) -> f64 {
        if gain.is_nan() {
            1.0
        } else {
            gain.min(self.max).max(self.min)
        }
    }

    fn is_valid(self) -> bool {
        (0.1..=1.0).contains(&self.min) && (1.0..=10.0).contains(&self.max)
    }
}

/// How far redirection may go, and how near to real walls the user may come.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Limits {
    /// Virtual metres for each real metre.
    pub translation: GainRange,
    /// Virtual radians for each real radian.
    pub rotation: GainRange,
    /// Metres: the tightest real circle that a straight walk is bent into. Infinity bends nothing.
    pub radius: f64,
    /// Metres to keep between the head and real walls.
    pub buffer: f64,
    /// Whether the translation gain acts only along the direction of travel, and only once the user
    /// is under way, so that sway, leaning and reaching stay one to one. Large gains need it.
    pub along_travel: bool,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            translation: GainRange::new(0.86, 1.26),
            rotation: GainRange::new(0.67, 1.24),
            radius: 7.5,
            buffer: 0.5,
            along_travel: false,
        }
    }
}

impl Limits {
    /// The strongest curvature gain, in radians for each real metre.
    pub fn max_curvature(&self) -> f64 {
        self.radius.recip()
    }
}

/// How one user is steered.
///
/// For a person in a headset, start from [`Preset::settings`](crate::Preset::settings). The default
/// is for a program that shows no stop marks: it warns early, by [`Self::reaction_time`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SteerSettings {
    /// The limits on gains, and the buffer.
    pub limits: Limits,
    /// The kind of reset, or `None` for the controller's usual one.
    pub reset: Option<ResetKind>,
    /// How the user is turned in a reset.
    pub reset_style: ResetStyle,
    /// For a tethered headset: the whole turns, 1 or more, by which its cable may be twisted.
    pub cable: Option<f64>,
    /// Seconds of approach by which a warning precedes the buffer. It has to cover both noticing
    /// the warning and braking. Above 0 it overrules [`braking`](field@Self::braking).
    pub reaction_time: f64,
    /// How a person stops after a warning. With it, a reset starts as they come to rest at the
    /// buffer, and only whoever could no longer stop is warned.
    pub braking: Option<Braking>,
    /// Whether there are [`StopMark`](crate::StopMark)s. They need [`braking`](field@Self::braking).
    pub stop_marks: bool,
    /// Whether a controller only says which way to steer, and gets the greatest translation gain and
    /// all of the rotation gain with it. For comparing published controllers at their best.
    pub full_gains: bool,
    /// Seconds that a gain in use takes to go from neutral to its limit.
    pub ramp_time: f64,
    /// Seconds over which the sway of the head is smoothed out of the direction of travel.
    pub travel_smoothing: f64,
    /// Seconds. Nothing is injected in a frame that took longer.
    pub max_frame_time: f64,
    /// Whether motion too fast for a person is taken for a fault of the tracking.
    pub detect_jumps: bool,
    /// The settings of the planners.
    pub planner: PlannerSettings,
}

impl Default for SteerSettings {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            reset: None,
            reset_style: ResetStyle::default(),
            cable: None,
            reaction_time: 0.9,
            braking: None,
            stop_marks: false,
            full_gains: false,
            ramp_time: 0.25,
            travel_smoothing: 0.3,
            max_frame_time: 0.1,
            detect_jumps: true,
            planner: PlannerSettings::default(),
        }
    }
}

impl SteerSettings {
    /// The settings for a simulated walker, who stops at once and is tracked perfectly.
    pub fn simulated() -> Self {
        Self {
            reaction_time: 0.0,
            detect_jumps: false,
            ..Self::default()
        }
    }

    /// Checks that every value is in its range.
    pub fn validate(&self) -> Result<(), SettingsError> {
        let limits = &self.limits;
        for (name, range) in [
            ("translation", limits.translation),
            ("rotation", limits.rotation),
        ] {
            if !range.is_valid() {
                return Err(SettingsError::GainRange { name, range });
            }
        }
        let values = [
            ("radius", limits.radius, 0.5, f64::INFINITY),
            ("buffer", limits.buffer, 0.0, 100.0),
            ("reaction_time", self.reaction_time, 0.0, 10.0),
            ("cable", self.cable.unwrap_or(1.0), 1.0, 1000.0),
            ("ramp_time", self.ramp_time, 0.0, 60.0),
            ("travel_smoothing", self.travel_smoothing, 0.0, 10.0),
            ("max_frame_time", self.max_frame_time, 0.02, 10.0),
        ];
        for (name, value, min, max) in values {
            SettingsError::check(name, value, min, max)?;
        }
        self.braking.iter().try_for_each(Braking::validate)?;
        self.planner.validate()
    }
}

/// A setting that is out of its range.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SettingsError {
    /// A range of gains is upside down, leaves out 1 or is absurdly wide.
    #[error(
        "the {name} gains {},{} are not a usable range: give a minimum from 0.1 to 1, then a \
         maximum from 1 to 10 (a gain is virtual over real)", range.min, range.max
    )]
    GainRange {
        /// The setting.
        name: &'static str,
        /// Its value.
        range: GainRange,
    },
    /// A number is too small, too large or NaN.
    #[error("the setting `{name}` is {value}: give a value from {min} to {max}")]
    OutOfRange {
        /// The setting.
        name: &'static str,
        /// Its value.
        value: f64,
        /// The least value allowed.
        min: f64,
        /// The greatest value allowed.
        max: f64,
    },
}

impl SettingsError {
    pub(crate) fn check(name: &'static str, value: f64, min: f64, max: f64) -> Result<(), Self> {
        if (min..=max).contains(&value) {
            return Ok(());
        }
        Err(Self::OutOfRange {
            name,
            value,
            min,
            max,
        })
    }
}
