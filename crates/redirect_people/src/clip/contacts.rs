//! Finds when the feet are on the floor.

use std::ops::Range;

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::{Clip, Side};
use crate::signal::{blur, quantile};

/// Seconds over which the threshold of speed adapts to the pace.
const ADAPTATION: f64 = 0.5;
/// A foot is down below this share of its mean speed thereabouts, plus [`CREEP`].
const SHARE_OF_PACE: f64 = 0.5;
const CREEP: f64 = 0.08;
/// Metres that a planted foot may lie above its lowest, for floors that are not quite level.
const HEIGHT_MARGIN: f64 = 0.09;
/// A shorter stance or swing is noise.
const SHORTEST_PHASE: f64 = 0.12;

/// A stretch of a clip in which one foot is on the floor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contact {
    /// Which foot.
    pub side: Side,
    /// The frames, from touching down to lifting off.
    pub frames: Range<usize>,
}

impl Clip {
    /// When each foot is low and nearly still, in order of touching down.
    pub fn contacts(&self) -> Vec<Contact> {
        self.contacts_of(&self.sole_tracks())
    }

    pub(super) fn contacts_of(&self, soles: &[Vec<DVec3>; 4]) -> Vec<Contact> {
        let feet = Side::BOTH.into_iter().zip(soles.chunks(2));
        let mut contacts: Vec<Contact> = feet
            .flat_map(|(side, foot)| {
                let stances = stances(&foot[0], &foot[1], self.frame_time);
                stances
                    .into_iter()
                    .map(move |frames| Contact { side, frames })
            })
            .collect();
        contacts.sort_by_key(|contact| contact.frames.start);
        contacts
    }

    /// How much the feet slide: the mean speed over the floor, in metres a second, of whichever
    /// ankle or toe is slowest. A walker always has one of them planted. It is measured at
    /// 30 frames a second, so that clips of different rates compare.
    pub fn foot_slide(&self) -> f64 {
        let clip = self.resampled(1.0 / 30.0);
        let soles = clip.sole_tracks();
        crate::signal::mean((1..clip.frames.len()).map(|i| {
            let moves = soles
                .iter()
                .map(|track| track[i].xz().distance(track[i - 1].xz()));
            moves.fold(f64::INFINITY, f64::min) / clip.frame_time
        }))
    }

    pub(crate) fn sole_tracks(&self) -> [Vec<DVec3>; 4] {
        self.rig.soles().map(|joint| {
            let frames = self.frames.iter();
            frames
                .map(|frame| {
                    self.rig
                        .position_of(joint, frame.root, |j| frame.rotations[j])
                })
                .collect()
        })
    }
}

fn stances(ankle: &[DVec3], toe: &[DVec3], frame_time: f64) -> Vec<Range<usize>> {
    let [ankle_speed, toe_speed] = [ankle, toe].map(|track| speeds(track, frame_time));
    let speed: Vec<f64> = ankle_speed
        .iter()
        .zip(&toe_speed)
        .map(|(a, b)| a.min(*b))
        .collect();
    let pace = blur(&speed, ADAPTATION / frame_time);
    let [ankle_floor, toe_floor] =
        [ankle, toe].map(|track| quantile(track.iter().map(|p| p.y), 0.05));
    let is_down = |i: usize| {
        let height = f64::min(ankle[i].y - ankle_floor, toe[i].y - toe_floor);
        speed[i] < SHARE_OF_PACE * pace[i] + CREEP && height < HEIGHT_MARGIN
    };

    let shortest = (SHORTEST_PHASE / frame_time).ceil() as usize;
    let mut stances: Vec<Range<usize>> = Vec::new();
    for frame in (0..speed.len()).filter(|&frame| is_down(frame)) {
        match stances.last_mut() {
            Some(last) if frame - last.end < shortest => last.end = frame + 1,
            _ => stances.push(frame..frame + 1),
        }
    }
    stances.retain(|stance| {
        stance.len() >= shortest || stance.start == 0 || stance.end == speed.len()
    });
    stances
}

fn speeds(track: &[DVec3], frame_time: f64) -> Vec<f64> {
    let velocity = |i: usize| {
        let (before, after) = (i.saturating_sub(1), (i + 1).min(track.len() - 1));
        (track[after] - track[before]).xz() / ((after - before).max(1) as f64 * frame_time)
    };
    let velocities: Vec<DVec2> = (0..track.len()).map(velocity).collect();
    blur(&velocities, 0.02 / frame_time)
        .into_iter()
        .map(DVec2::length)
        .collect()
}
