//! What a user can state about a file's layout.

use std::fmt;
use std::str::FromStr;

use super::unit::Quantity;
use super::{Axes, Axis, Unit};

/// What is known of a walk's file beforehand. The default leaves everything to be inferred.
///
/// ```
/// use redirect_core::{Axes, Unit, WalkColumn, WalkFormat, WalkLog};
///
/// let format = WalkFormat::default()
///     .with_column(WalkColumn::Time, "clock")
///     .with_column(WalkColumn::X, "east")
///     .with_column(WalkColumn::Y, "north")
///     .with_unit(Unit::Centimetres)
///     .with_axes(Axes::BLENDER);
/// let log = WalkLog::parse("clock,east,north\n0,0,0\n5,300,400\n", "log.csv", &format)?;
/// assert_eq!(log.walks[0].length(), 5.0);
/// # Ok::<(), redirect_files::FileError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WalkFormat {
    columns: Vec<(WalkColumn, String)>,
    units: Vec<Unit>,
    pub(super) axes: Option<Axes>,
    pub(super) facing: Option<Axis>,
    pub(super) eye_height: Option<f64>,
    pub(super) keeps_rounding: bool,
}

impl WalkFormat {
    /// Takes a value from the column with this title. A `-` before the title of
    /// [`WalkColumn::Yaw`] says that it turns the other way than the axes imply.
    #[must_use]
    pub fn with_column(mut self, column: WalkColumn, title: impl Into<String>) -> Self {
        self.columns.retain(|(other, _)| *other != column);
        self.columns.push((column, title.into()));
        self
    }

    /// States the unit of all times, all lengths or all angles, whatever the header says.
    #[must_use]
    pub fn with_unit(mut self, unit: Unit) -> Self {
        self.units
            .retain(|other| other.quantity() != unit.quantity());
        self.units.push(unit);
        self
    }

    /// States how the file's axes lie.
    #[must_use]
    pub fn with_axes(mut self, axes: Axes) -> Self {
        self.axes = Some(axes);
        self
    }

    /// States the file's axis along which a head without any rotation looks.
    #[must_use]
    pub fn with_facing(mut self, axis: Axis) -> Self {
        self.facing = Some(axis);
        self
    }

    /// States how many metres the file's heights lie above the floor: 0 if they are the floor's.
    #[must_use]
    pub fn with_eye_height(mut self, metres: f64) -> Self {
        self.eye_height = Some(metres);
        self
    }

    /// Takes positions as they stand, even if they are coarsely rounded.
    #[must_use]
    pub fn without_smoothing(mut self) -> Self {
        self.keeps_rounding = true;
        self
    }

    pub(super) fn titles(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|(_, title)| title.as_str())
    }

    pub(super) fn title(&self, column: WalkColumn) -> Option<&str> {
        let named = self.columns.iter().find(|(other, _)| *other == column);
        named.map(|(_, title)| title.as_str())
    }

    pub(super) fn is_yaw_reversed(&self) -> bool {
        (self.title(WalkColumn::Yaw)).is_some_and(|title| title.trim_start().starts_with('-'))
    }

    pub(super) fn unit(&self, quantity: Quantity) -> Option<Unit> {
        (self.units.iter().copied()).find(|unit| unit.quantity() == quantity)
    }
}

/// What a column of a walk's file holds. The axes are the file's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WalkColumn {
    /// `t`: the time.
    Time,
    /// `x`: the position along x.
    X,
    /// `y`: the position along y.
    Y,
    /// `z`: the position along z.
    Z,
    /// `yaw`: the head's rotation about the vertical axis.
    Yaw,
    /// `qx`: the x of the head's quaternion.
    Qx,
    /// `qy`: the y of the head's quaternion.
    Qy,
    /// `qz`: the z of the head's quaternion.
    Qz,
    /// `qw`: the real part of the head's quaternion.
    Qw,
    /// `track`: the name of the walk to which the row belongs.
    Track,
}

impl WalkColumn {
    const ALL: [Self; 10] = {
        use WalkColumn::*;
        [Time, X, Y, Z, Yaw, Qx, Qy, Qz, Qw, Track]
    };

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Time => "t",
            Self::X => "x",
            Self::Y => "y",
            Self::Z => "z",
            Self::Yaw => "yaw",
            Self::Qx => "qx",
            Self::Qy => "qy",
            Self::Qz => "qz",
            Self::Qw => "qw",
            Self::Track => "track",
        }
    }
}

impl fmt::Display for WalkColumn {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for WalkColumn {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let is_meant = |column: &Self| column.name().eq_ignore_ascii_case(text.trim());
        (Self::ALL.into_iter().find(is_meant))
            .ok_or_else(|| UnknownName::new(text, Self::ALL.map(Self::name).join(", ")))
    }
}

/// Some text names no [`WalkColumn`], [`Unit`], [`Axis`] or [`Axes`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{text}` is unknown; choose from {choices}")]
pub struct UnknownName {
    text: String,
    choices: String,
}

impl UnknownName {
    pub(super) fn new(text: &str, choices: impl Into<String>) -> Self {
        Self {
            text: text.to_owned(),
            choices: choices.into(),
        }
    }
}
