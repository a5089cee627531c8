use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::kinds::find_by_name;
use crate::{Braking, Limits, SteerSettings, UnknownKind};

/// A choice of [`Limits`] for a game's comfort menu. `docs/safety.md` gives each limit's source.
///
/// ```
/// use redirect_steer::Preset;
///
/// let settings = Preset::Standard.settings().with_preset("home".parse()?);
/// assert_eq!(settings.preset(), Some(Preset::Home));
/// # Ok::<(), redirect_steer::UnknownKind>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Preset {
    /// Every gain within its published threshold of detection, for the most resets.
    Subtle,
    /// The limits that the literature compares controllers under. Some feel the curvature.
    #[default]
    Standard,
    /// For 2 to 3 m: a step goes up to twice as far. Everyone notices, so let the player choose it.
    Home,
    /// For a large or shared room: the standard gains, an earlier warning, and more distance from the walls.
    Arena,
}

impl Preset {
    /// Every preset, in the order for a menu.
    pub const ALL: &[Self] = &[Self::Subtle, Self::Standard, Self::Home, Self::Arena];

    /// The name on the command line and in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Subtle => "subtle",
            Self::Standard => "standard",
            Self::Home => "home",
            Self::Arena => "arena",
        }
    }

    /// Its limits.
    pub fn limits(self) -> Limits {
        let mut limits = Limits::default();
        match self {
            Self::Subtle => limits.radius = 22.0,
            Self::Standard => {}
            Self::Home => (limits.translation.max, limits.along_travel) = (2.0, true),
            Self::Arena => limits.buffer = 0.7,
        }
        limits
    }

    /// The quickest stop that it credits a player with.
    pub fn braking(self) -> Braking {
        match self {
            // Visitors are of all ages: the old take 0.57 s to stop on a signal, and children brake gently.
            Self::Arena => Braking {
                delay: 0.57,
                deceleration: 2.0,
                ..Braking::default()
            },
            Self::Subtle | Self::Standard | Self::Home => Braking::default(),
        }
    }

    /// The settings for a person: its limits, stop marks, and a warning by [`Braking`] distance.
    pub fn settings(self) -> SteerSettings {
        SteerSettings {
            limits: self.limits(),
            reaction_time: 0.0,
            braking: Some(self.braking()),
            stop_marks: true,
            ..SteerSettings::default()
        }
    }
}

impl SteerSettings {
    /// The same settings with a preset's limits, and with its braking unless the game has set its own.
    #[must_use]
    pub fn with_preset(self, preset: Preset) -> Self {
        let usual = self.preset().unwrap_or_default().braking();
        Self {
            limits: preset.limits(),
            braking: (self.braking).map(|own| if own == usual { preset.braking() } else { own }),
            ..self
        }
    }

    /// The preset whose limits these are, if any.
    pub fn preset(&self) -> Option<Preset> {
        Preset::ALL
            .iter()
            .copied()
            .find(|preset| preset.limits() == self.limits)
    }
}

impl FromStr for Preset {
    type Err = UnknownKind;

    fn from_str(name: &str) -> Result<Self, UnknownKind> {
        find_by_name(Self::ALL, "preset", name)
    }
}

impl fmt::Display for Preset {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}
