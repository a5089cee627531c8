//! How a file's axes lie.

use std::fmt;
use std::ops::Neg;
use std::str::FromStr;

use glam::{DVec2, DVec3};

use super::UnknownName;

/// A direction along one of a file's axes. It parses from text such as `x` or `-z`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Axis {
    index: usize,
    is_negative: bool,
}

impl Axis {
    /// Toward greater x. `-Axis::X` is the opposite.
    pub const X: Self = Self::positive(0);
    /// Toward greater y.
    pub const Y: Self = Self::positive(1);
    /// Toward greater z.
    pub const Z: Self = Self::positive(2);
    const NAMES: [&str; 3] = ["x", "y", "z"];

    const fn positive(index: usize) -> Self {
        Self {
            index,
            is_negative: false,
        }
    }

    const fn opposite(mut self) -> Self {
        self.is_negative = !self.is_negative;
        self
    }

    /// 0 for x, 1 for y and 2 for z.
    pub(super) fn index(self) -> usize {
        self.index
    }

    pub(super) fn component(self, vector: DVec3) -> f64 {
        let value = vector[self.index];
        if self.is_negative { -value } else { value }
    }

    pub(super) fn vector(self) -> DVec3 {
        let unit = DVec3::AXES[self.index];
        if self.is_negative { -unit } else { unit }
    }
}

impl Neg for Axis {
    type Output = Self;

    fn neg(self) -> Self {
        self.opposite()
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sign = if self.is_negative { "-" } else { "" };
        write!(f, "{sign}{}", Self::NAMES[self.index])
    }
}

impl FromStr for Axis {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let signed = text.trim();
        let letter = signed.strip_prefix(['+', '-']).unwrap_or(signed);
        let index = (Self::NAMES.iter()).position(|name| name.eq_ignore_ascii_case(letter));
        Ok(Self {
            index: index.ok_or_else(|| UnknownName::new(text, "x, y, z, -x, -y, -z"))?,
            is_negative: signed.starts_with('-'),
        })
    }
}

/// The axes of a file that point right, up and forward, which become this project's x, y and −z.
///
/// It parses from those three, such as `x,y,-z`, or from the name of one of its constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Axes {
    pub(super) right: Axis,
    pub(super) up: Axis,
    pub(super) forward: Axis,
}

impl Axes {
    /// `x,y,-z`, right-handed: this project, Bevy, OpenXR, WebXR, SteamVR and Godot.
    pub const OPENXR: Self = Self::of(Axis::X, Axis::Y, Axis::Z.opposite());
    /// `x,y,z`, left-handed.
    pub const UNITY: Self = Self::of(Axis::X, Axis::Y, Axis::Z);
    /// `x,z,y`, right-handed.
    pub const BLENDER: Self = Self::of(Axis::X, Axis::Z, Axis::Y);
    /// `y,z,x`, left-handed.
    pub const UNREAL: Self = Self::of(Axis::Y, Axis::Z, Axis::X);
    const NAMED: [(&str, Self); 5] = [
        ("openxr", Self::OPENXR),
        ("webxr", Self::OPENXR),
        ("unity", Self::UNITY),
        ("blender", Self::BLENDER),
        ("unreal", Self::UNREAL),
    ];

    /// It is `None` unless each of x, y and z is used once.
    pub fn new(right: Axis, up: Axis, forward: Axis) -> Option<Self> {
        let axes = Self::of(right, up, forward);
        (axes.determinant() != 0.0).then_some(axes)
    }

    const fn of(right: Axis, up: Axis, forward: Axis) -> Self {
        Self { right, up, forward }
    }

    fn determinant(self) -> f64 {
        let back = -self.forward.vector();
        self.right.vector().cross(self.up.vector()).dot(back)
    }

    pub(super) fn is_right_handed(self) -> bool {
        self.determinant() > 0.0
    }

    /// A vector of the file as this project's (x, z).
    pub(super) fn on_plan(self, vector: DVec3) -> DVec2 {
        DVec2::new(
            self.right.component(vector),
            -self.forward.component(vector),
        )
    }
}

impl fmt::Display for Axes {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{},{},{}", self.right, self.up, self.forward)
    }
}

impl FromStr for Axes {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let mut named = Self::NAMED.into_iter();
        let named = named.find(|(name, _)| name.eq_ignore_ascii_case(text.trim()));
        let listed = || {
            let axes: Option<Vec<Axis>> = text.split(',').map(|axis| axis.parse().ok()).collect();
            let [right, up, forward] = <[Axis; 3]>::try_from(axes?).ok()?;
            Self::new(right, up, forward)
        };
        named.map(|(_, axes)| axes).or_else(listed).ok_or_else(|| {
            let names = Self::NAMED.map(|(name, _)| name).join(", ");
            let choices =
                format!("{names}, or give three axes as RIGHT,UP,FORWARD, such as x,y,-z");
            UnknownName::new(text, choices)
        })
    }
}
