use crate::NoResetZone;

/// The level round the user, as far as steering needs to know it.
pub trait Surroundings {
    /// Metres from the user to the nearest virtual wall along a virtual yaw in radians, or `None`
    /// where the level is unknown.
    fn distance_along(&self, yaw: f64) -> Option<f64>;

    /// The height of the user's floor in metres, where it is known.
    fn floor_y(&self) -> Option<f64> {
        None
    }

    /// The level's places without resets.
    fn no_reset_zones(&self) -> &[NoResetZone] {
        &[]
    }
}

/// No level: every distance is unknown.
impl Surroundings for () {
    fn distance_along(&self, _yaw: f64) -> Option<f64> {
        None
    }
}
