//! The one estimate of a user's motion. The warning, the marks and the steering all read it.
//!
//! The velocity is a linear regression with fading memory (Brown's double exponential smoothing) of
//! the neck's position. The neck stays put while the user looks about.

use redirect_core::{DVec2, Pose, turn_left, wrap_angle, yaw_of};

use crate::SteerSettings;

/// Metres from the eyes back to the axis about which a head turns, as in headsets' neck models.
pub(crate) const NECK: f64 = 0.075;
/// Seconds by which the velocity lags, as that of a regression over 0.2 s does. It turns 2 mm of
/// tracking noise into 0.01 m/s.
pub(crate) const LAG: f64 = 0.1;
/// Seconds that a step takes, at the usual 1.8 steps a second.
const STEP_TIME: f64 = 0.55;
/// Metres from side to side of a standing head's sway: recorded heads stray up to 50 mm each way.
pub(crate) const SWAY: f64 = 0.1;
/// Metres a second below which someone stands. That sway, once in 3 s, reaches 0.1 m/s.
pub(crate) const STANDING: f64 = 0.12;
/// The share by which a head's speed rises and falls in each step, from a recorded surge of 12 mm.
pub(crate) const SURGE: f64 = 0.12;
/// Metres a second that anyone is taken to reach: the 99th percentile of recorded visitors.
const USUAL_TOP_SPEED: f64 = 1.12;
/// Metres a second of a brisk walk. Nobody is taken to go faster until they have.
const BRISK: f64 = 1.8;
/// The share of a higher top speed that is forgotten with each metre. A dash counts for some 50 m.
const TOP_SPEED_DECAY: f64 = 0.005;
/// Radians a second from which a head turns on purpose: 30° in a second.
const TURNING: f64 = 0.5;
/// Radians a second between which the tremor of a head becomes motion that a gain may act on.
const TREMOR: (f64, f64) = (0.04, 0.08);
/// Radians off course between which sway, which is up to 0.15, becomes a change of direction.
pub(crate) const SWERVING: (f64, f64) = (0.25, 0.5);
/// Someone is under way while they cover this many metres, which no lean does, in this many seconds.
const STRIDE: (f64, f64) = (0.4, 2.0);

/// What someone's legs are doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gait {
    Standing,
    Walking,
    Slowing,
}

/// The user's motion in the room. Velocities are the neck's, in metres a second.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Travel {
    pub head: Pose,
    /// The head's displacement in the last frame.
    pub step: DVec2,
    /// The first stage of smoothing: half of [`LAG`] old, with some noise.
    pub latest: DVec2,
    /// The velocity without noise.
    pub velocity: DVec2,
    /// The same over half a step, without bob and sway.
    pub steady: DVec2,
    /// The same over two steps, in which creeping shows.
    pub drift: DVec2,
    /// The seconds that the longest of the latest frames took.
    pub frame_time: f64,
    /// The yaw of the direction of travel; the facing of someone who stands.
    pub yaw: f64,
    /// The same, smoothed once more: the axis of a gain along the way, which sway must not swing.
    pub axis: f64,
    /// Radians a second by which the head turns to the left.
    pub turn_rate: f64,
    /// How much `latest` changes from frame to frame.
    noise: f64,
    /// The fastest that they have lately walked.
    fastest: f64,
    /// The speed that their way of setting off points to, until a long walk has shown the truth.
    foreseen: f64,
    /// Seconds since they last stood.
    moving_for: f64,
    stride: Stride,
}

/// Tells walking from swaying, leaning and reaching, which get nowhere.
#[derive(Clone, Copy, Debug, Default)]
struct Stride {
    from: DVec2,
    seconds: f64,
    is_under_way: bool,
}

impl Travel {
    /// A stranger who stands still.
    pub fn standing(head: Pose) -> Self {
        Self {
            head,
            yaw: head.yaw,
            axis: head.yaw,
            stride: Stride::at(head.position, false),
            ..Self::default()
        }
    }

    /// Takes a pose that was not reached by motion. The velocities stand, so warnings stay early.
    pub fn skip_to(&mut self, head: Pose) {
        self.yaw = wrap_angle(self.yaw + head.yaw - self.head.yaw);
        self.axis = self.yaw;
        self.stride.from += head.position - self.head.position;
        (self.head, self.step) = (head, DVec2::ZERO);
    }

    /// Carries everything from this frame into its parent's.
    pub fn reframe(&mut self, frame: Pose) {
        self.head = frame.transform(self.head);
        self.stride.from = frame.transform_point(self.stride.from);
        for velocity in [&mut self.latest, &mut self.velocity, &mut self.drift] {
            *velocity = turn_left(*velocity, frame.yaw);
        }
        self.bend(frame.yaw);
    }

    /// Takes the head's next pose, `dt` > 0 seconds on, and the yaw of any hip tracker.
    pub fn update(&mut self, head: Pose, hip: Option<f64>, dt: f64, settings: &SteerSettings) {
        let turn = wrap_angle(head.yaw - self.head.yaw);
        self.step = head.position - self.head.position;
        // The ideal walker is a point that is tracked without noise.
        let (moved, lag) = if settings.stopping().is_person() {
            (neck_under(head) - neck_under(self.head), LAG / 2.0)
        } else {
            (self.step, LAG / 5.0)
        };
        self.head = head;
        let change = (moved - self.latest * dt) / (dt + lag);
        self.latest += change;
        self.velocity += (self.latest - self.velocity) * share(dt, lag);
        self.steady += (self.latest - self.steady) * share(dt, STEP_TIME / 2.0 - 1.5 * lag);
        self.drift += (self.velocity - self.drift) * share(dt, 2.0 * STEP_TIME);
        self.turn_rate += (turn - self.turn_rate * dt) / (dt + LAG);
        let kept = 1.0 - share(dt, STEP_TIME / 2.0);
        self.noise = (self.noise * kept + change.length() * (1.0 - kept)).max(change.length());
        // A hitch is no frame rate, and must not keep warnings early for seconds.
        let longest = self.frame_time * (1.0 - share(dt, STRIDE.1));
        self.frame_time = longest.max(dt.min(1.5 * LAG));
        self.note_speed(dt);
        self.stride.update(head.position, self.is_turning(), dt);
        self.follow_course(hip, turn, dt, settings.travel_smoothing);
    }

    fn note_speed(&mut self, dt: f64) {
        let speed = self.steady.length();
        let stands = self.gait() == Gait::Standing;
        self.moving_for = if stands { 0.0 } else { self.moving_for + dt };
        let kept = 1.0 - TOP_SPEED_DECAY * speed * dt;
        // A smooth walker gets most of the headroom that surge gives the others.
        let seen = self
            .velocity
            .length()
            .max(speed * (1.0 + SURGE * 2.0 / 3.0));
        self.fastest = seen.max(self.fastest * kept);
        // In a small room the top speed never shows, but how hard they set off does. A walk of
        // four steps shows the truth.
        let steps = (self.moving_for - LAG / 2.0) / STEP_TIME;
        self.foreseen *= if steps < 4.0 { kept } else { 0.0 };
        if (1.0..4.0).contains(&steps) {
            self.foreseen = self.foreseen.max(self.foreseen_speed());
        }
    }

    /// The speed that someone who is setting off will reach.
    fn foreseen_speed(&self) -> f64 {
        let (speed, steady) = (self.velocity.length(), self.steady.length());
        let after_two_steps = steady / self.moving_for * 2.0 * STEP_TIME;
        // Someone who has levelled off is not about to go faster, however quickly they got there.
        let after_next_step = speed + (speed - steady) / (1.5 * LAG) * STEP_TIME;
        let foreseen = after_two_steps.min(after_next_step);
        // Smoothing hides part of a hard start, so what surge does not explain counts twice.
        (foreseen + (foreseen - USUAL_TOP_SPEED * (1.0 + SURGE)).max(0.0)).min(BRISK)
    }

    fn follow_course(&mut self, hip: Option<f64>, turn: f64, dt: f64, smoothing: f64) {
        if let Some(hip) = hip {
            self.yaw = wrap_angle(hip);
        } else if self.walking() == 1.0 {
            let off_course = wrap_angle(yaw_of(self.velocity) - self.yaw);
            let swerving = fade(off_course.abs(), SWERVING);
            let lag = smoothing + (smoothing.min(LAG / 2.0) - smoothing) * swerving;
            self.yaw = wrap_angle(self.yaw + off_course * share(dt, lag));
        } else {
            // Someone who stands will most likely set off the way they face.
            let yaw = self.yaw + turn;
            self.yaw = wrap_angle(yaw + wrap_angle(self.head.yaw - yaw) * share(dt, LAG));
        }
        // Smoothing has left a third of the sway.
        let off_axis = wrap_angle(self.yaw - self.axis);
        let lag = 2.0 * smoothing * self.walking() * (1.0 - fade(3.0 * off_axis.abs(), SWERVING));
        self.axis = wrap_angle(self.axis + off_axis * share(dt, lag));
    }

    /// Follows a turn of the world, which the user makes up for, so that it causes no lag.
    pub fn bend(&mut self, angle: f64) {
        self.yaw += angle;
        self.axis += angle;
        self.steady = turn_left(self.steady, angle);
    }

    /// Someone whose prompt has ended is about to walk on, and has finished its turn.
    pub fn resume(&mut self) {
        (self.turn_rate, self.stride) = (0.0, Stride::at(self.head.position, true));
    }

    /// Where the neck is.
    pub fn neck(&self) -> DVec2 {
        neck_under(self.head)
    }

    /// Metres a second: slow to rise, so that sway is no walk, and quick to fall.
    pub fn speed(&self) -> f64 {
        let squared = self.velocity.length_squared();
        squared.min(self.steady.length_squared()).sqrt()
    }

    /// The most metres a second that they are expected to reach.
    pub fn top_speed(&self) -> f64 {
        self.fastest.max(self.foreseen).max(USUAL_TOP_SPEED)
    }

    /// The metres a second at which they usually walk.
    pub fn pace(&self) -> f64 {
        self.top_speed() / (1.0 + SURGE)
    }

    /// The most metres a second squared that they are expected to use. People reach their top speed
    /// in two steps.
    pub fn acceleration(&self) -> f64 {
        self.top_speed() / (2.0 * STEP_TIME)
    }

    /// The velocity less what a turn on the spot explains. People turn about any point from their
    /// eyes to twice the neck's length behind them.
    pub fn velocity_off_the_spot(&self) -> DVec2 {
        let (aside, swing) = (self.head.forward().perp(), NECK * self.turn_rate.abs());
        self.velocity - aside * self.velocity.dot(aside).min(swing).max(-swing)
    }

    /// Whether they are setting off forward along a unit direction. With good tracking that shows
    /// before their velocity does.
    pub fn sets_off_along(&self, direction: DVec2) -> bool {
        let facing = self.head.forward();
        let speed = self.latest.dot(facing) * facing.dot(direction).max(0.0);
        speed > STANDING / 2.0 + 2.0 * self.noise
    }

    pub fn gait(&self) -> Gait {
        if self.velocity_off_the_spot().length() < STANDING {
            Gait::Standing
        } else if self.velocity.length() < self.steady.length() * (1.0 - SURGE) {
            Gait::Slowing
        } else {
            Gait::Walking
        }
    }

    pub fn is_turning(&self) -> bool {
        self.turn_rate.abs() > TURNING
    }

    /// Whether they are on a walk, even if they stand for a moment at a corner.
    pub fn is_under_way(&self) -> bool {
        self.stride.is_under_way
    }

    /// 0 for someone who stands, rising to 1 for someone who walks.
    pub fn walking(&self) -> f64 {
        fade(self.speed() / STANDING, (2.0 / 3.0, 4.0 / 3.0))
    }

    /// 0 for a still head, rising to 1 for one that turns.
    pub fn turning(&self) -> f64 {
        fade(self.turn_rate.abs(), TREMOR)
    }
}

impl Stride {
    fn at(from: DVec2, is_under_way: bool) -> Self {
        Self {
            from,
            seconds: 0.0,
            is_under_way,
        }
    }

    fn update(&mut self, position: DVec2, is_turning: bool, dt: f64) {
        // Turning on the spot at a corner is part of a walk, and may take twice as long as a pause.
        self.seconds += if is_turning { dt / 2.0 } else { dt };
        let is_under_way = self.from.distance(position) > STRIDE.0;
        if is_under_way || self.seconds > STRIDE.1 {
            *self = Self::at(position, is_under_way);
        }
    }
}

/// Where the neck of a head is.
pub(crate) fn neck_under(head: Pose) -> DVec2 {
    head.position - head.forward() * NECK
}

/// Yaws at even steps round the circle.
pub(crate) fn compass<const COUNT: usize>() -> [f64; COUNT] {
    std::array::from_fn(|index| index as f64 * std::f64::consts::TAU / COUNT as f64)
}

/// The share of the way to its input that a filter with this lag goes in `dt` seconds.
pub(crate) fn share(dt: f64, lag: f64) -> f64 {
    dt / (dt + lag)
}

/// 0 up to `from`, rising evenly to 1 at `to`.
pub(crate) fn fade(value: f64, (from, to): (f64, f64)) -> f64 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}
