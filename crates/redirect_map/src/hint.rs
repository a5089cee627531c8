use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Source;

/// A sign that a level is not in metres with Y up. Its message names the option that fixes it.
// A bake's checksum holds the discriminants, so new hints go last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Hint {
    /// Its floors face along Z.
    ZUp,
    /// It is hundreds of units wide, and its faces are tens of units long.
    Centimetres,
    /// Both of these.
    ZUpCentimetres,
    /// It is too small to walk in.
    Tiny,
    /// Its walls or doors are as high as they would be in inches.
    Inches,
    /// It has Z up, and is in inches.
    ZUpInches,
    /// Its walls or doors are as high as they would be in millimetres.
    Millimetres,
    /// It has Z up, and is in millimetres.
    ZUpMillimetres,
    /// It was read with Z up, and then lies on its side.
    YUp,
}

impl Hint {
    /// Changes a source as the hint's message says.
    pub fn apply_to(self, source: &mut Source) {
        source.z_up = self != Self::YUp && (source.z_up || self.is_z_up());
        source.scale *= self.unit().map_or(1.0, |(_, metres)| metres);
    }

    fn is_z_up(self) -> bool {
        matches!(
            self,
            Self::ZUp | Self::ZUpCentimetres | Self::ZUpInches | Self::ZUpMillimetres
        )
    }

    /// The likely unit's name, and its length in metres.
    fn unit(self) -> Option<(&'static str, f64)> {
        match self {
            Self::Inches | Self::ZUpInches => Some(("inches", 0.0254)),
            Self::Centimetres | Self::ZUpCentimetres => Some(("centimetres", 0.01)),
            Self::Millimetres | Self::ZUpMillimetres => Some(("millimetres", 0.001)),
            Self::ZUp | Self::YUp | Self::Tiny => None,
        }
    }
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the level ")?;
        match (self, self.unit()) {
            (_, Some((unit, scale))) if self.is_z_up() => write!(
                f,
                "looks as if it has Z up and is measured in {unit}; if so, bake with --z-up \
                --scale {scale} (`z_up: true, scale: {scale}` in the design's source)"
            ),
            (_, Some((unit, scale))) => {
                write!(
                    f,
                    "looks as if it is measured in {unit}; if so, bake with --scale {scale} \
                    (`scale: {scale}` in the design's source)"
                )?;
                // A hall in inches is as high as a room in centimetres, and a navmesh has no height.
                match self {
                    Self::Centimetres => {
                        f.write_str(", or else 0.0254 for inches or 0.001 for millimetres")
                    }
                    _ => Ok(()),
                }
            }
            (Self::Tiny, _) => f.write_str(
                "is less than a metre across; if it is not in metres, bake with --scale (`scale` \
                in the design's source)",
            ),
            (Self::YUp, _) => f.write_str(
                "looks as if it has Y up after all; if so, bake without --z-up (`z_up: false` in \
                the design's source)",
            ),
            _ => f.write_str(
                "looks as if it has Z up; if so, bake with --z-up (`z_up: true` in the design's \
                source)",
            ),
        }
    }
}
