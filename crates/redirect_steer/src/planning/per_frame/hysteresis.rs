//! Hysteresis with a dwell time, which keeps a gain from fluttering.

/// Seconds for which a side is kept before the other may be taken.
const DWELL: f64 = 0.9;
/// Seconds: the time constant that takes the sway of a step out of the input.
const SMOOTHING: f64 = 0.1;
/// The strength below which no gain is used at all.
const SLIGHT: f64 = 0.05;

/// Turns a wanted strength of gain, from −1 to 1, into one that seldom changes sides.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hysteresis {
    smoothed: Option<f64>,
    /// −1 or 1, or 0 before any gain.
    side: f64,
    /// Seconds until the side may change.
    locked_for: f64,
}

impl Hysteresis {
    /// The strength to use, `dt` seconds after the last call.
    pub fn follow(&mut self, wanted: f64, dt: f64) -> f64 {
        let wanted = wanted.clamp(-1.0, 1.0);
        let smoothed = self.smoothed.get_or_insert(wanted);
        *smoothed += (wanted - *smoothed) * dt / (dt + SMOOTHING);
        let smoothed = *smoothed;
        self.locked_for -= dt;
        if smoothed.abs() < SLIGHT {
            return 0.0;
        }
        if smoothed.signum() != self.side {
            if self.locked_for > 0.0 {
                return 0.0;
            }
            (self.side, self.locked_for) = (smoothed.signum(), DWELL);
        }
        smoothed
    }
}
