use std::fmt;

use serde::{Deserialize, Serialize};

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
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::ZUp => {
                "the level looks as if it has Z up; if so, bake with --z-up \
                (`z_up: true` in the design's source)"
            }
            Self::Centimetres => {
                "the level looks as if it is measured in centimetres; if so, bake with \
                --scale 0.01 (`scale: 0.01` in the design's source), or 0.001 for millimetres"
            }
            Self::ZUpCentimetres => {
                "the level looks as if it has Z up and is measured in centimetres; if so, bake \
                with --z-up --scale 0.01 (`z_up: true, scale: 0.01` in the design's source)"
            }
            Self::Tiny => {
                "the level is less than a metre across; if it is not in metres, bake with \
                --scale (`scale` in the design's source)"
            }
        })
    }
}
