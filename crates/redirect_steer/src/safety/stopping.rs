//! How a player comes to a stop, and how far from the walls that keeps them.

use serde::{Deserialize, Serialize};

use crate::{SettingsError, SteerSettings};

/// The quickest stop that any player is credited with. It decides when the warning has to come.
///
/// A stranger is taken to be far slower than the default, and only measured stops bring them nearer
/// to these values. Nothing ever takes a player past them.
///
/// ```
/// let mut settings = redirect_steer::Preset::Standard.settings();
/// // For a game whose players are distracted.
/// settings.braking.as_mut().unwrap().delay = 0.8;
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Braking {
    /// The fewest seconds from the warning until they brake. More is safer, and costs stops. The
    /// default is the time that young adults take to stop on a signal.
    pub delay: f64,
    /// The most metres a second squared at which they then brake. Less is safer, and costs stops.
    pub deceleration: f64,
    /// Metres that are to be left between their head and the wall, if the buffer is no less.
    pub margin: f64,
    /// Whether measured stops may earn a player floor. If not, everyone stays a stranger. A slow
    /// stop loses floor either way.
    pub adapts: bool,
}

impl Default for Braking {
    fn default() -> Self {
        Self {
            delay: 0.46,
            deceleration: 2.8,
            margin: 0.24,
            adapts: true,
        }
    }
}

impl Braking {
    /// Metres from a head to a wall or furniture that count as contact.
    pub const CONTACT: f64 = 0.2;
    /// Metres between two heads that count as contact.
    pub const CONTACT_BETWEEN_HEADS: f64 = 0.6;

    pub(crate) fn validate(&self) -> Result<(), SettingsError> {
        SettingsError::check("braking.delay", self.delay, 0.0, 10.0)?;
        SettingsError::check("braking.deceleration", self.deceleration, 0.1, 100.0)?;
        SettingsError::check("braking.margin", self.margin, 0.0, 100.0)
    }
}

/// Someone goes on for their reaction time, and then brakes evenly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stopping {
    /// Seconds. The ideal walker has 0.
    pub reaction: f64,
    /// Metres a second squared. It is infinite where the settings name only a reaction time.
    pub deceleration: f64,
}

impl SteerSettings {
    /// The braking in force, which a reaction time overrules.
    pub(crate) fn braking(&self) -> Option<Braking> {
        self.braking.filter(|_| self.reaction_time == 0.0)
    }

    /// The quickest stop that these settings allow for.
    pub(crate) fn stopping(&self) -> Stopping {
        let braking = self.braking();
        Stopping {
            reaction: braking.map_or(self.reaction_time, |braking| braking.delay),
            deceleration: braking.map_or(f64::INFINITY, |braking| braking.deceleration),
        }
    }
}

impl Stopping {
    /// It needs as much floor as 0.8 s and 1.5 m/s², and up to 1.75 m/s as much as 0.55 s and
    /// 1 m/s²: the two edges of the envelope in `docs/safety.md`.
    pub const STRANGER: Self = Self {
        reaction: 0.8,
        deceleration: 1.4,
    };

    /// Someone who goes on for some seconds, and then stops dead.
    pub fn within(reaction: f64) -> Self {
        Self {
            reaction,
            deceleration: f64::INFINITY,
        }
    }

    /// Whether the user needs time to stop, unlike the ideal walker.
    pub fn is_person(self) -> bool {
        self.reaction > 0.0 || self.brakes()
    }

    /// Whether braking is modelled apart from reacting, as marks need it to be.
    pub fn brakes(self) -> bool {
        self.deceleration.is_finite()
    }

    /// The slower of the two in each respect.
    pub fn or_slower(self, other: Self) -> Self {
        Self {
            reaction: self.reaction.max(other.reaction),
            deceleration: self.deceleration.min(other.deceleration),
        }
    }

    /// The model whose stopping distances lie a share of the way to another's.
    pub fn toward(self, other: Self, share: f64) -> Self {
        let blend = |from: f64, to: f64| from + (to - from) * share;
        Self {
            reaction: blend(self.reaction, other.reaction),
            deceleration: blend(self.deceleration.recip(), other.deceleration.recip()).recip(),
        }
    }

    /// The same, with a reaction so late that it needs as much floor as another from a speed.
    pub fn covering(self, other: Self, speed: f64) -> Self {
        self.after(((other.distance(speed) - self.distance(speed)) / speed).max(0.0))
    }

    /// The same, for a warning that comes some seconds late.
    pub fn after(self, seconds: f64) -> Self {
        Self {
            reaction: self.reaction + seconds,
            ..self
        }
    }

    /// Metres to a stand from a steady speed.
    pub fn distance(self, speed: f64) -> f64 {
        speed * self.reaction + speed * speed / (2.0 * self.deceleration)
    }

    /// Seconds to a stand from a speed.
    pub fn seconds(self, speed: f64) -> f64 {
        self.reaction + speed / self.deceleration
    }

    /// Metres that must be free ahead for setting off to be of any use: half a step, or a walk of
    /// one reaction time where the settings name only that.
    pub fn setting_off(self) -> f64 {
        if self.brakes() {
            0.25
        } else {
            self.distance(1.2)
        }
    }
}
