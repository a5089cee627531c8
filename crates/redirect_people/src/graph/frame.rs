//! The frames of all clips, each told apart from where in its room it was captured.

use std::ops::Range;

use glam::{DVec2, DVec3, Vec3Swizzles};
use redirect_core::{Pose, turn_left};

use crate::clip::{Clip, Posture};
use crate::signal::blur;

/// Seconds a frame.
pub(super) const FRAME_TIME: f64 = 1.0 / 30.0;
/// Frames on each side of a transition over which it is blended.
pub(super) const RADIUS: usize = 4;
/// Frames that follow a transition before the next may come. The next window shrinks to fit.
pub(super) const GAP: usize = RADIUS + 2;
/// Metres a second below which a body stands.
pub(super) const STANDING_SPEED: f64 = 0.2;

/// A kind of walking motion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MotionClass {
    /// Sets off from standing.
    Start,
    /// Comes to a stand.
    Stop,
    /// Turns by less than 15°.
    Straight,
    /// Turns left by 15° to 64°.
    VeerLeft,
    /// Turns right by 15° to 64°.
    VeerRight,
    /// Turns left by more.
    TurnLeft,
    /// Turns right by more.
    TurnRight,
}

#[derive(Clone, Debug)]
pub(super) struct Frame {
    /// With the root above the origin and the hips facing −Z.
    pub posture: Posture,
    /// This frame's pose in the frame of the one before.
    pub shift: Pose,
    /// The shift's turn as a rotor, which spares the search its sines.
    pub rotor: DVec2,
    /// Metres a second, smoothed over a step.
    pub speed: f64,
    /// Where the ankles and toes are on the plan, in this frame's pose.
    pub soles: [DVec2; 4],
    /// The frames of its clip.
    pub clip: Range<usize>,
    pub class: MotionClass,
    /// Frames like this one. The motion may go on with the frame after any of them.
    pub transitions: Vec<usize>,
    /// Whether the next frame of the clip is there and is no dead end.
    pub continues: bool,
    /// Whether walking can go on for ever from here.
    pub endless: bool,
    /// The fewest metres from here to standing.
    pub to_stop: f64,
}

/// Appends a clip's frames.
pub(super) fn append(clip: &Clip, frames: &mut Vec<Frame>) {
    let clip = clip.resampled(FRAME_TIME);
    let (track, soles) = (clip.track(), clip.sole_tracks());
    let kept = without_waiting(&track, &soles);
    let shift = |i: usize| track[i.max(1) - 1].inverse().transform(track[i.max(1)]);
    let speeds: Vec<f64> = (0..track.len())
        .map(|i| shift(i).position.length() / FRAME_TIME)
        .collect();
    let speeds = blur(&speeds, 3.0);
    let own = frames.len()..frames.len() + kept.len();
    frames.extend(kept.map(|i| {
        let home = track[i].inverse();
        let mut posture = clip.frames[i].clone();
        posture.place(home.yaw, DVec3::new(home.position.x, 0.0, home.position.y));
        Frame {
            posture,
            shift: shift(i),
            rotor: turn_left(DVec2::X, shift(i).yaw),
            speed: speeds[i],
            soles: [0, 1, 2, 3].map(|sole| home.transform_point(soles[sole][i].xz())),
            clip: own.clone(),
            class: MotionClass::Straight,
            transitions: Vec::new(),
            continues: false,
            endless: false,
            to_stop: f64::INFINITY,
        }
    }));
}

/// The frames from shortly before the body first moves until shortly after it last does.
fn without_waiting(root: &[Pose], soles: &[Vec<DVec3>; 4]) -> Range<usize> {
    const SPARE: usize = 8;
    let count = soles[0].len();
    let moves = |&i: &usize| {
        let hips = root[i].position.distance(root[i - 1].position);
        let feet = soles.iter().map(|track| track[i].distance(track[i - 1]));
        feet.fold(2.0 * hips, f64::max) > STANDING_SPEED * FRAME_TIME
    };
    let first = (1..count).find(moves).unwrap_or(0);
    let last = (1..count).rfind(moves).unwrap_or(0);
    first.saturating_sub(SPARE)..count.min(last + SPARE)
}

/// Whether a clip begins here, standing.
pub(super) fn is_start(frames: &[Frame], i: usize) -> bool {
    i == frames[i].clip.start && frames[i].speed < STANDING_SPEED
}

/// Whether a clip ends here, standing.
pub(super) fn is_stop(frames: &[Frame], i: usize) -> bool {
    i + 1 == frames[i].clip.end && frames[i].speed < STANDING_SPEED
}

/// The poses of a run of frames, in the frame of the first.
pub(super) fn poses(run: &[Frame]) -> Vec<Pose> {
    let mut poses = vec![Pose::default()];
    for (i, frame) in run.iter().skip(1).enumerate() {
        poses.push(Pose::new(
            poses[i].transform_point(frame.shift.position),
            poses[i].yaw + frame.shift.yaw,
        ));
    }
    poses
}
