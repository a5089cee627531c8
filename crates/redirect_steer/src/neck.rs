//! The motion of a person's neck, which looking about does not move.

use redirect_core::{DVec2, Pose, turn_left, wrap_angle, yaw_of};

/// Metres from the eyes back to the axis about which a head turns, as in headsets' neck models.
pub(crate) const NECK: f64 = 0.075;
/// Seconds: the time constants of the velocities, and of the head's turning. Less is quicker to
/// warn, and takes more jitter for motion.
const NECK_QUICK: f64 = 0.02;
const NECK_LAGGING: f64 = 0.12;
const NECK_STEADY: f64 = 0.25;
const HEAD_QUICK: f64 = 0.04;
/// The weight of the present velocity beside the steady one in the course: less lag, for more sway.
const COURSE_QUICK: f64 = 0.2;
/// Metres a second below which the direction of motion means less and less.
const CREEPING: f64 = 0.16;
/// Metres a second that a stranger is taken to walk at.
const BRISK_WALK: f64 = 1.5;
/// The fastest speed is remembered for between once and twice so many metres of walking.
const PACE_MEMORY: f64 = 5.0;
/// Metres in which a burst of speed is noted, and the metres a second forgotten with each metre.
const BURST: f64 = 0.12;
const BURST_FADES: f64 = 0.006;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Neck {
    /// Without jitter. How far the next lags tells how it is changing, and the last has no sway.
    pub velocity: DVec2,
    lagging: DVec2,
    steady: DVec2,
    /// Radians a second by which the head turns to the left.
    pub head_rate: f64,
    /// The fastest metres a second in the last stretch of walking, and in this one, so many metres in.
    peaks: [f64; 2],
    stretch: f64,
    /// Whether this is the first stretch.
    is_stranger: bool,
    /// The fastest metres a second that they have shown, remembered for far longer.
    pub burst: f64,
}

impl Default for Neck {
    fn default() -> Self {
        Self {
            velocity: DVec2::ZERO,
            lagging: DVec2::ZERO,
            steady: DVec2::ZERO,
            head_rate: 0.0,
            peaks: [0.0; 2],
            is_stranger: true,
            burst: 0.0,
            stretch: 0.0,
        }
    }
}

impl Neck {
    /// Where the neck of a head is.
    pub fn under(head: Pose) -> DVec2 {
        head.position - head.forward() * NECK
    }

    /// Takes the head's motion in `dt` > 0 seconds.
    pub fn update(&mut self, from: Pose, to: Pose, dt: f64) {
        let step = Self::under(to) - Self::under(from);
        self.velocity += (step - self.velocity * dt) / (dt + NECK_QUICK);
        self.lagging += (step - self.lagging * dt) / (dt + NECK_LAGGING);
        self.steady += (step - self.steady * dt) / (dt + NECK_STEADY);
        self.head_rate += (wrap_angle(to.yaw - from.yaw) - self.head_rate * dt) / (dt + HEAD_QUICK);

        self.peaks[1] = self.peaks[1].max(self.lagging.length());
        let metres = self.steady.length() * dt;
        let faster = (self.lagging.length() - self.burst).max(0.0);
        self.burst += faster * (metres / BURST).min(1.0) - BURST_FADES * metres;
        self.burst = self.burst.min(BRISK_WALK);
        self.stretch += metres;
        if self.stretch > PACE_MEMORY {
            (self.peaks, self.stretch, self.is_stranger) = ([self.peaks[1], 0.0], 0.0, false);
        }
    }

    /// The metres a second that they are taken to speed up to.
    pub fn pace(&self) -> f64 {
        if self.is_stranger {
            BRISK_WALK
        } else {
            self.peaks[0].max(self.peaks[1]).min(BRISK_WALK)
        }
    }

    /// Follows a turn of the world, which the user makes up for.
    pub fn bend(&mut self, angle: f64) {
        self.lagging = turn_left(self.lagging, angle);
        self.steady = turn_left(self.steady, angle);
    }

    /// Metres a second.
    pub fn speed(&self) -> f64 {
        self.velocity.length()
    }

    /// The yaw along which they are going, with half of the sway taken out.
    pub fn course(&self) -> f64 {
        yaw_of(self.steady + self.velocity * COURSE_QUICK)
    }

    /// Metres a second squared along the way.
    pub fn acceleration(&self) -> f64 {
        (self.speed() - self.lagging.length()) / (NECK_LAGGING - NECK_QUICK)
    }

    /// Radians a second by which the way bends to the left.
    pub fn turn_rate(&self) -> f64 {
        let sin = self.velocity.perp_dot(self.lagging);
        let turned = sin.atan2(self.velocity.dot(self.lagging));
        (self.lagging.length() / CREEPING).min(1.0) * turned / (NECK_LAGGING - NECK_QUICK)
    }
}
