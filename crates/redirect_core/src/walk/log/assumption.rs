//! What a reader of a walk has to tell its user.

use std::fmt;

use super::unit::Quantity;
use super::{Axes, Axis, Unit};

/// Something that was inferred about a file, and that a [`WalkFormat`](super::WalkFormat) did not
/// state. It displays as a sentence for the user.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Assumption {
    /// Other columns than `t,x,y,z,yaw` were read.
    #[non_exhaustive]
    Columns {
        /// The time's.
        time: String,
        /// The position's.
        position: Vec<String>,
        /// The rotation's, if any.
        rotation: Vec<String>,
    },
    /// Times, lengths or angles are in this unit.
    Unit(Unit),
    /// The file's axes lie so.
    Axes(Axes),
    /// The head's rotation is not counted from the forward axis, or turns the other way.
    #[non_exhaustive]
    Facing {
        /// The file's axis along which a head without rotation looks.
        axis: Axis,
        /// Whether the yaw turns the other way than the axes imply.
        is_reversed: bool,
    },
    /// Euler angles are applied in the order of three.js, and not in Unity's.
    EulerOrderXyz,
    /// The heights are those of a head over a floor at 0.
    FloorAtZero,
    /// The heights are those of a head this many metres over the floor.
    EyeHeight(f64),
    /// This many rows had the time of the row before, and were given times of their own.
    RepeatedTimes(usize),
    /// Positions are rounded to this many metres, and were smoothed.
    Rounded(f64),
    /// Times were read as seconds, which makes the walk implausibly slow.
    DoubtfulSeconds,
    /// Y was read as up, but z may be.
    DoubtfulUp,
}

impl Assumption {
    /// Whether the file itself speaks against the assumption, so that it deserves a warning.
    pub fn is_doubtful(&self) -> bool {
        matches!(self, Self::DoubtfulSeconds | Self::DoubtfulUp)
    }
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Columns {
                time,
                position,
                rotation,
            } => {
                write!(
                    f,
                    "took `{time}` as the time and `{}` as the position",
                    position.join(",")
                )?;
                match rotation.as_slice() {
                    [] => write!(
                        f,
                        "; with no rotation, the walker faces the way that they go"
                    ),
                    names => write!(f, ", and `{}` as the head's rotation", names.join(",")),
                }
            }
            Self::Unit(unit) => match unit.quantity() {
                Quantity::Time => write!(f, "took the time to be in {unit}"),
                Quantity::Length => write!(f, "took positions to be in {unit}"),
                Quantity::Angle => write!(f, "took the yaw to be in {unit}"),
            },
            Self::Axes(Axes::OPENXR) => {
                write!(
                    f,
                    "assumed right-handed axes in which Y is up, as in WebXR and OpenXR"
                )
            }
            Self::Axes(Axes::UNITY) => {
                write!(
                    f,
                    "assumed left-handed axes in which Y is up, as in Unity, and negated z"
                )
            }
            Self::Axes(axes) => write!(
                f,
                "assumed {}-handed axes in which {} is up, and took the file's {} as x and its {} as z",
                if axes.is_right_handed() {
                    "right"
                } else {
                    "left"
                },
                axes.up.to_string().to_uppercase(),
                axes.right,
                -axes.forward,
            ),
            Self::Facing { axis, is_reversed } => write!(
                f,
                "assumed that a head without rotation looks along {axis}{}, so that the walker \
                 faces the way that they go",
                if *is_reversed {
                    " and that the yaw turns the other way"
                } else {
                    ""
                },
            ),
            Self::EulerOrderXyz => {
                write!(
                    f,
                    "took the rotation to be Euler angles in the order XYZ, as in three.js"
                )
            }
            Self::FloorAtZero => write!(f, "took the heights to be a head's, over a floor at 0"),
            Self::EyeHeight(metres) => {
                write!(
                    f,
                    "took the heights to be a head's, {metres} m over the floor"
                )
            }
            Self::RepeatedTimes(rows) => write!(
                f,
                "the time is repeated in {rows} of the rows, which were spaced evenly up to the next time"
            ),
            Self::Rounded(metres) => {
                write!(f, "positions are rounded to {metres} m, and were smoothed")
            }
            Self::DoubtfulSeconds => write!(
                f,
                "took the time to be in seconds, but then the walker hardly moves; its unit may be \
                 milliseconds or frames"
            ),
            Self::DoubtfulUp => {
                write!(
                    f,
                    "took y to be the height, but it moves as if Z is up and the floor is x,y"
                )
            }
        }
    }
}
