use std::fmt;

use glam::DVec3;

/// Metres from the origin. Out to here, an `f64` still resolves a few nanometres.
pub(crate) const MAX_COORDINATE: f64 = 1e7;

/// Whether a point is finite and within the limit on coordinates.
pub(crate) fn is_in_range(point: DVec3) -> bool {
    point.abs().cmple(DVec3::splat(MAX_COORDINATE)).all()
}

/// A point as messages show it, and as `--seed` takes it.
pub(crate) struct Place(pub DVec3);

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let DVec3 { x, y, z } = (self.0 * 100.0).round() / 100.0 + 0.0;
        write!(f, "({x:.2}, {y:.2}, {z:.2})")
    }
}
