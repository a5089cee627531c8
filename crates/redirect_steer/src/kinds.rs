use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Controller;
use crate::controllers::{
    Alignment, DynamicField, Force, Messinger, NoSteering, PotentialField, ReactiveAlignment,
    SteerToCentre, SteerToOrbit, VisibilityPolygon,
};
use crate::planning::Mpc;

/// The controllers that come with the library.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ControllerKind {
    /// No gains, only resets.
    None,
    /// Steer to the centre of the room.
    S2c,
    /// Steer onto an orbit round the centre.
    S2o,
    /// Steer down an artificial potential field.
    Apf,
    /// Align the real walls with the virtual ones.
    Arc,
    /// Search gains for the longest clear way ahead.
    Force,
    /// Model predictive control of gains and resets.
    #[default]
    Mpc,
    /// Steer down a potential field in which other users push too.
    Messinger,
    /// Steer down a field that also foresees other users, and pulls toward open floor.
    #[serde(rename = "dynamic-apf")]
    DynamicApf,
    /// Match slices of the real and the virtual visibility polygon.
    #[serde(rename = "vis-poly")]
    VisPoly,
    /// A potential field that also pulls the user onto a real [prop](crate::Goal::prop).
    #[serde(rename = "reactive-alignment")]
    ReactiveAlignment,
}

impl ControllerKind {
    /// Every kind.
    pub const KINDS: &[Self] = &[
        Self::None,
        Self::S2c,
        Self::S2o,
        Self::Apf,
        Self::Arc,
        Self::VisPoly,
        Self::Messinger,
        Self::DynamicApf,
        Self::ReactiveAlignment,
        Self::Force,
        Self::Mpc,
    ];

    /// The first seven kinds, from the simplest to the most elaborate. [`KINDS`](Self::KINDS) has all.
    pub const ALL: [Self; 7] = [
        Self::None,
        Self::S2c,
        Self::S2o,
        Self::Apf,
        Self::Arc,
        Self::Force,
        Self::Mpc,
    ];

    /// The name on the command line and in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::S2c => "s2c",
            Self::S2o => "s2o",
            Self::Apf => "apf",
            Self::Arc => "arc",
            Self::Force => "force",
            Self::Mpc => "mpc",
            Self::Messinger => "messinger",
            Self::DynamicApf => "dynamic-apf",
            Self::VisPoly => "vis-poly",
            Self::ReactiveAlignment => "reactive-alignment",
        }
    }

    /// A new controller of this kind.
    pub fn build(self) -> Box<dyn Controller> {
        match self {
            Self::None => Box::new(NoSteering),
            Self::S2c => Box::<SteerToCentre>::default(),
            Self::S2o => Box::new(SteerToOrbit),
            Self::Apf => Box::new(PotentialField),
            Self::Arc => Box::<Alignment>::default(),
            Self::Force => Box::<Force>::default(),
            Self::Mpc => Box::<Mpc>::default(),
            Self::Messinger => Box::new(Messinger),
            Self::DynamicApf => Box::<DynamicField>::default(),
            Self::VisPoly => Box::<VisibilityPolygon>::default(),
            Self::ReactiveAlignment => Box::new(ReactiveAlignment),
        }
    }

    /// The reset that this controller uses when the settings name none.
    pub fn usual_reset(self) -> ResetKind {
        self.build().usual_reset()
    }
}

/// Which way a reset sends the user. Any reset works with any controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ResetKind {
    /// Back the way they came: half a real turn shown as a whole one.
    TwoToOne,
    /// Toward the centre of the room.
    Centre,
    /// Down the gradient of the potential field.
    Gradient,
    /// Where the real distance ahead best matches the virtual one.
    Arc,
    /// Where the fewest further resets are expected.
    Planned,
}

impl ResetKind {
    /// Every kind.
    pub const ALL: [Self; 5] = [
        Self::TwoToOne,
        Self::Centre,
        Self::Gradient,
        Self::Arc,
        Self::Planned,
    ];

    /// The name on the command line and in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::TwoToOne => "two-to-one",
            Self::Centre => "centre",
            Self::Gradient => "gradient",
            Self::Arc => "arc",
            Self::Planned => "planned",
        }
    }
}

/// A name that is not one of a controller, a reset or a preset.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no {what} `{name}`: choose from {known}")]
pub struct UnknownKind {
    what: &'static str,
    name: String,
    known: String,
}

pub(crate) fn find_by_name<T: Copy + fmt::Display>(
    all: &[T],
    what: &'static str,
    name: &str,
) -> Result<T, UnknownKind> {
    let names: Vec<_> = all.iter().map(T::to_string).collect();
    let found = names
        .iter()
        .position(|known| known.eq_ignore_ascii_case(name.trim()));
    found.map(|index| all[index]).ok_or_else(|| UnknownKind {
        what,
        name: name.to_owned(),
        known: names.join(", "),
    })
}

impl FromStr for ControllerKind {
    type Err = UnknownKind;

    fn from_str(name: &str) -> Result<Self, UnknownKind> {
        find_by_name(Self::KINDS, "controller", name)
    }
}

impl FromStr for ResetKind {
    type Err = UnknownKind;

    fn from_str(name: &str) -> Result<Self, UnknownKind> {
        find_by_name(&Self::ALL, "reset", &name.replace("center", "centre"))
    }
}

impl fmt::Display for ControllerKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Display for ResetKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}
