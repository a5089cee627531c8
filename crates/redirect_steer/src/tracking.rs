use glam::DQuat;
use redirect_core::{Pose, wrap_angle};
use serde::{Deserialize, Serialize};

use crate::{Fault, Motion, SteerSettings};

/// Metres and radians a second beyond anything that a head does.
pub(crate) const MAX_SPEED: f64 = 5.0;
const MAX_TURN_RATE: f64 = 15.0;
/// Metres from the origin, and radians of yaw, beyond which a pose is nonsense.
pub(crate) const MAX_COORDINATE: f64 = 1e6;
/// Seconds for which an announced recentre is waited for. Runtimes make it within a few frames.
const RECENTRE_WAIT: f64 = 1.0;

/// One frame's input, in the tracking space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tracking {
    /// Seconds since the last frame.
    pub dt: f64,
    /// The real head, or `None` if it is not tracked or the headset is off.
    pub head: Option<Pose>,
    /// The yaw of a hip tracker, which then gives the direction of travel.
    pub travel: Option<f64>,
    /// Whether a system menu has the focus. The head is followed and warned, and nothing is injected.
    pub unfocused: bool,
}

impl Tracking {
    /// A frame of `dt` seconds with a head, if it is tracked, and no hip tracker.
    pub fn new(dt: f64, head: impl Into<Option<Pose>>) -> Self {
        Self {
            dt,
            head: head.into(),
            ..Self::default()
        }
    }

    /// The same with or without the focus.
    pub fn with_focus(self, focused: bool) -> Self {
        Self {
            unfocused: !focused,
            ..self
        }
    }

    /// The same with a hip tracker's yaw in radians.
    pub fn with_travel(self, travel: impl Into<Option<f64>>) -> Self {
        let travel = travel.into();
        Self { travel, ..self }
    }
}

/// The yaw of a head or a hip: its twist about the vertical.
///
/// Unlike the yaw of the line of sight, it stays put while the user looks straight up or down.
pub fn yaw_of_rotation(rotation: DQuat) -> f64 {
    wrap_angle(2.0 * rotation.y.atan2(rotation.w))
}

/// What a frame's pose is worth.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub head: Pose,
    /// The last tracked pose; `head` if there was none.
    pub previous: Pose,
    pub trust: Trust,
    /// Whether the tracking space may have moved against the room.
    pub displaced: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trust {
    /// Real motion, which may be redirected.
    Full,
    /// Real motion, good for warnings, that must be shown as it is.
    WarningsOnly,
    /// Not motion at all: a first pose, a recovery or a jump.
    None,
    /// The jump of an announced recentre.
    Recentred,
}

/// Tells the head's motion from faults of the tracking.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tracker {
    /// The last tracked pose.
    head: Option<Pose>,
    lost: bool,
    /// Seconds since that pose.
    gap: f64,
    /// Seconds left for an announced recentre to arrive in.
    recentre_wait: f64,
}

impl Tracker {
    pub fn last_head(&self) -> Option<Pose> {
        self.head
    }

    pub fn is_tracking(&self) -> bool {
        self.head.is_some() && !self.lost
    }

    /// Seconds since a head that was tracked has been lost.
    pub fn lost_for(&self) -> f64 {
        self.head.map_or(0.0, |_| self.gap)
    }

    pub fn expect_recentre(&mut self) {
        self.recentre_wait = RECENTRE_WAIT;
    }

    /// The tracking space's origin has moved to this pose in the old space.
    pub fn recentre(&mut self, origin: Pose) {
        self.head = self.head.map(|head| origin.inverse().transform(head));
    }

    pub fn read(
        &mut self,
        tracking: &Tracking,
        settings: &SteerSettings,
    ) -> (Option<Reading>, Option<Fault>) {
        let dt = sane_time(tracking.dt);
        self.gap += dt;
        let Some(head) = tracking.head.filter(|&head| is_sane(head)) else {
            let fault = self.is_tracking().then_some(match tracking.head {
                Some(_) => Fault::InvalidPose,
                None => Fault::TrackingLost,
            });
            self.lost = true;
            return (None, fault);
        };
        let continuous = self.is_tracking();
        let previous = self.head.replace(head).unwrap_or(head);
        let gap = std::mem::take(&mut self.gap);
        let expecting = self.recentre_wait > 0.0;
        self.recentre_wait -= dt.min(settings.max_frame_time);
        self.lost = false;

        let motion = Motion::between(previous, head);
        let (moved, turned) = (motion.step.length(), motion.turn.abs());
        // However long the gap, someone found far from where they were lost is suspect.
        let displaced = settings.detect_jumps
            && (moved > 0.2 + 2.0 * gap.min(0.5) || turned > 0.35 + MAX_TURN_RATE * gap);
        let span = gap.max(0.005);
        let too_fast = moved > MAX_SPEED * span || turned > MAX_TURN_RATE * span;
        let (trust, fault) = if expecting && (too_fast || displaced) {
            self.recentre_wait = 0.0;
            (Trust::Recentred, None)
        } else if displaced || (too_fast && settings.detect_jumps) {
            (Trust::None, Some(Fault::Jump))
        } else if !continuous || tracking.dt == 0.0 {
            (Trust::None, None)
        } else if dt == 0.0 {
            (Trust::None, Some(Fault::LongFrame))
        } else if dt > settings.max_frame_time {
            (Trust::WarningsOnly, Some(Fault::LongFrame))
        } else if expecting {
            (Trust::WarningsOnly, None)
        } else {
            (Trust::Full, None)
        };
        let reading = Reading {
            head,
            previous,
            trust,
            displaced,
        };
        (Some(reading), fault)
    }
}

/// A frame's length, or 0 if it is not a time.
pub(crate) fn sane_time(dt: f64) -> f64 {
    if dt.is_finite() {
        dt.clamp(0.0, 3600.0)
    } else {
        0.0
    }
}

pub(crate) fn is_sane(pose: Pose) -> bool {
    pose.is_finite() && pose.position.abs().max_element().max(pose.yaw.abs()) < MAX_COORDINATE
}
