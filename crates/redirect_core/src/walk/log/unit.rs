//! The units that a file may be in.

use std::fmt;
use std::str::FromStr;

use super::UnknownName;

/// A unit of time, length or angle. It parses from its name or its symbol, such as `ms`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// `s`
    Seconds,
    /// `ms`
    Milliseconds,
    /// `us`
    Microseconds,
    /// `ticks`: the 100 ns in which .NET counts.
    Ticks,
    /// `ns`
    Nanoseconds,
    /// `m`
    Metres,
    /// `cm`
    Centimetres,
    /// `mm`
    Millimetres,
    /// `ft`
    Feet,
    /// `in`
    Inches,
    /// `rad`
    Radians,
    /// `deg`
    Degrees,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantity {
    Time,
    Length,
    Angle,
}

impl Unit {
    pub(super) const ALL: [Self; 12] = {
        use Unit::*;
        [
            Seconds,
            Milliseconds,
            Microseconds,
            Ticks,
            Nanoseconds,
            Metres,
            Centimetres,
            Millimetres,
            Feet,
            Inches,
            Radians,
            Degrees,
        ]
    };

    /// The name, then the symbol, then other spellings.
    pub(super) fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::Seconds => &["seconds", "s", "second", "sec", "secs"],
            Self::Milliseconds => &["milliseconds", "ms", "millisecond", "msec", "millis"],
            Self::Microseconds => &["microseconds", "us", "µs", "μs", "usec", "micros"],
            Self::Ticks => &["ticks of 100 ns", "ticks"],
            Self::Nanoseconds => &["nanoseconds", "ns", "nsec", "nanos"],
            Self::Metres => &["metres", "m", "metre", "meters", "meter"],
            Self::Centimetres => &["centimetres", "cm", "centimeters"],
            Self::Millimetres => &["millimetres", "mm", "millimeters"],
            Self::Feet => &["feet", "ft"],
            Self::Inches => &["inches", "in"],
            Self::Radians => &["radians", "rad", "radian"],
            Self::Degrees => &["degrees", "deg", "degree", "°"],
        }
    }

    pub(super) fn quantity(self) -> Quantity {
        use Unit::*;
        match self {
            Seconds | Milliseconds | Microseconds | Ticks | Nanoseconds => Quantity::Time,
            Metres | Centimetres | Millimetres | Feet | Inches => Quantity::Length,
            Radians | Degrees => Quantity::Angle,
        }
    }

    /// Whether it is seconds, metres or radians.
    pub(super) fn is_si(self) -> bool {
        matches!(self, Self::Seconds | Self::Metres | Self::Radians)
    }

    /// A value of this unit in seconds, metres or radians.
    pub(super) fn to_si(self, value: f64) -> f64 {
        match self {
            Self::Seconds | Self::Metres | Self::Radians => value,
            Self::Milliseconds | Self::Millimetres => value / 1e3,
            Self::Microseconds => value / 1e6,
            Self::Ticks => value / 1e7,
            Self::Nanoseconds => value / 1e9,
            Self::Centimetres => value / 1e2,
            Self::Feet => value * 0.3048,
            Self::Inches => value * 0.0254,
            Self::Degrees => value.to_radians(),
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.spellings()[0])
    }
}

impl FromStr for Unit {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let spelling = text.trim().to_lowercase();
        let is_meant = |unit: &Self| unit.spellings().contains(&spelling.as_str());
        let symbols = || Self::ALL.map(|unit| unit.spellings()[1]).join(", ");
        (Self::ALL.into_iter().find(is_meant)).ok_or_else(|| UnknownName::new(text, symbols()))
    }
}
