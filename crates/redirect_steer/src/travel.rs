use redirect_core::{DVec2, Pose, turn_left, wrap_angle, yaw_of};

use crate::neck::Neck;

/// Seconds: the time constants that take out tracking jitter, and the sway of a step.
const QUICK: f64 = 0.04;
const STEADY: f64 = 0.25;
/// Metres a second between which a standing user's sway becomes walking.
const WALKING: (f64, f64) = (0.08, 0.16);
/// Radians a second between which the tremor of a head becomes turning.
const TURNING: (f64, f64) = (0.04, 0.08);
/// Radians off course between which sway becomes a change of direction.
const SWERVING: (f64, f64) = (0.25, 0.5);
/// The same for what is left of sway after that.
const BENDING: (f64, f64) = (0.08, 0.2);

/// The user's motion in the room, with bob, sway and glances filtered out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Travel {
    pub head: Pose,
    /// The head's displacement in the last frame.
    pub step: DVec2,
    /// The velocity without jitter.
    pub quick: DVec2,
    /// The velocity without sway.
    pub steady: DVec2,
    /// The yaw of the direction of travel.
    pub yaw: f64,
    /// The same, filtered once more: the axis of a gain along the way, which sway must not swing.
    pub axis: f64,
    pub turn_rate: f64,
    pub neck: Neck,
}

impl Travel {
    /// Someone who stands still.
    pub fn standing(head: Pose) -> Self {
        Self {
            head,
            yaw: head.yaw,
            axis: head.yaw,
            ..Self::default()
        }
    }

    /// Takes a pose that was not reached by motion. The velocities stand, so warnings stay early.
    pub fn skip_to(&mut self, head: Pose) {
        self.yaw = wrap_angle(self.yaw + head.yaw - self.head.yaw);
        self.axis = self.yaw;
        self.head = head;
        self.step = DVec2::ZERO;
    }

    /// Carries everything from this frame into its parent's.
    pub fn reframe(&mut self, frame: Pose) {
        self.head = frame.transform(self.head);
        self.quick = turn_left(self.quick, frame.yaw);
        self.neck.velocity = turn_left(self.neck.velocity, frame.yaw);
        self.bend(frame.yaw);
    }

    /// Takes the head's next pose, `dt` > 0 seconds on.
    pub fn update(&mut self, head: Pose, hip: Option<f64>, dt: f64, smoothing: f64) {
        let turn = wrap_angle(head.yaw - self.head.yaw);
        self.step = head.position - self.head.position;
        self.neck.update(self.head, head, dt);
        self.head = head;
        let share = |time_constant: f64| dt / (dt + time_constant);
        self.quick += (self.step - self.quick * dt) / (dt + QUICK);
        self.steady += (self.step - self.steady * dt) / (dt + STEADY);
        self.turn_rate += (turn - self.turn_rate * dt) / (dt + 2.0 * QUICK);

        if let Some(hip) = hip {
            self.yaw = wrap_angle(hip);
        } else if self.speed() > WALKING.1 {
            let off_course = wrap_angle(yaw_of(self.quick) - self.yaw);
            let swerving = fade(off_course.abs(), SWERVING);
            let lag = smoothing + (QUICK.min(smoothing) - smoothing) * swerving;
            self.yaw = wrap_angle(self.yaw + off_course * share(lag));
        } else {
            // Someone who stands will most likely set off the way they face.
            let yaw = self.yaw + turn;
            self.yaw = wrap_angle(yaw + wrap_angle(head.yaw - yaw) * share(2.0 * QUICK));
        }
        let off_axis = wrap_angle(self.yaw - self.axis);
        let lag = smoothing * self.walking() * (1.0 - fade(off_axis.abs(), BENDING));
        self.axis = wrap_angle(self.axis + off_axis * share(lag));
    }

    /// Follows a turn of the world, which the user makes up for, so that it causes no lag.
    pub fn bend(&mut self, angle: f64) {
        self.yaw += angle;
        self.axis += angle;
        self.steady = turn_left(self.steady, angle);
        self.neck.bend(angle);
    }

    /// Metres a second: slow to rise, so that sway is no walk, and quick to fall.
    pub fn speed(&self) -> f64 {
        let squared = self.quick.length_squared();
        squared.min(self.steady.length_squared()).sqrt()
    }

    /// 0 for someone who stands, rising to 1 for someone who walks.
    pub fn walking(&self) -> f64 {
        fade(self.speed(), WALKING)
    }

    /// 0 for a still head, rising to 1 for one that turns.
    pub fn turning(&self) -> f64 {
        fade(self.turn_rate.abs(), TURNING)
    }
}

/// 0 up to `from`, rising evenly to 1 at `to`.
pub(crate) fn fade(value: f64, (from, to): (f64, f64)) -> f64 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}
