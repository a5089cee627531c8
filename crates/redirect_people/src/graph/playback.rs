//! The frames that are queued to play, and the blending of transitions between them.

use std::collections::VecDeque;

use glam::DVec2;
use redirect_core::{Pose, turn_left};

use super::frame::{Frame, GAP, RADIUS};
use crate::clip::Posture;
use crate::signal::smoothstep;

/// One frame of output: a frame of a clip, with a share of another mixed in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Blend {
    pub frame: usize,
    other: usize,
    share: f64,
}

impl Blend {
    fn plain(frame: usize) -> Self {
        Self {
            frame,
            other: frame,
            share: 0.0,
        }
    }

    pub fn posture(self, frames: &[Frame], posture: &mut Posture) {
        posture.set(&frames[self.frame].posture);
        if self.share > 0.0 {
            posture.mix(&frames[self.other].posture, self.share);
        }
    }

    fn sole(self, frames: &[Frame], sole: usize) -> DVec2 {
        frames[self.frame].soles[sole].lerp(frames[self.other].soles[sole], self.share)
    }

    /// This blend's pose in the frame of the one before. Blending the clips' own shifts would drag
    /// the feet, so the root moves as the planted foot calls for.
    fn shift(self, before: Self, frames: &[Frame]) -> Pose {
        let (own, other) = (frames[self.frame].shift, frames[self.other].shift);
        if self.share == 0.0 && before.share == 0.0 {
            return own;
        }
        let turn = own.yaw + (other.yaw - own.yaw) * self.share;
        let (mut sum, mut weights) = (DVec2::ZERO, 0.0);
        for sole in 0..4 {
            let moved = |i: usize| {
                frames[i].shift.transform_point(frames[i].soles[sole]) - frames[i - 1].soles[sole]
            };
            let moved = moved(self.frame).lerp(moved(self.other), self.share);
            let weight = (moved.length_squared() + 1e-6).powi(-2);
            sum += (before.sole(frames, sole) + moved - turn_left(self.sole(frames, sole), turn))
                * weight;
            weights += weight;
        }
        Pose::new(sum / weights, turn)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Playback {
    /// Where the current blend is on the plan.
    pub pose: Pose,
    pub current: Blend,
    queue: VecDeque<Blend>,
}

impl Playback {
    pub fn new(frame: usize, pose: Pose) -> Self {
        Self {
            pose,
            current: Blend::plain(frame),
            queue: VecDeque::new(),
        }
    }

    /// The last frame that is queued.
    pub fn head(&self) -> usize {
        self.queue.back().unwrap_or(&self.current).frame
    }

    /// Where the last frame that is queued will be.
    pub fn head_pose(&self, frames: &[Frame]) -> Pose {
        let play = |(pose, before): (Pose, Blend), &blend: &Blend| {
            (pose.transform(blend.shift(before, frames)), blend)
        };
        self.queue.iter().fold((self.pose, self.current), play).0
    }

    /// Whether the next blend is out of the reach of any transition still to come.
    pub fn next_is_settled(&self) -> bool {
        self.queue.len() > RADIUS
    }

    /// The next blend, with its pose.
    pub fn next(&self, frames: &[Frame]) -> Option<(Blend, Pose)> {
        let blend = *self.queue.front()?;
        Some((
            blend,
            self.pose.transform(blend.shift(self.current, frames)),
        ))
    }

    /// Makes the next blend the current one, if there is one.
    pub fn advance(&mut self, frames: &[Frame]) -> bool {
        let Some(next) = self.next(frames) else {
            return false;
        };
        (self.current, self.pose) = next;
        self.queue.pop_front().is_some()
    }

    /// Queues the next frame of the clip.
    pub fn play_on(&mut self) {
        self.queue.push_back(Blend::plain(self.head() + 1));
    }

    /// Blends from the head into a frame like it. The window shrinks where it would reach into
    /// the last transition, or into what has been played.
    pub fn transition(&mut self, to: usize) {
        let from = self.head();
        let radius = self
            .queue
            .iter()
            .rev()
            .take(RADIUS)
            .take_while(|blend| blend.share == 0.0)
            .count();
        // The share of the far side at so many frames from the seam.
        let share = |frames: usize| smoothstep((radius - frames) as f64 / (2 * radius + 1) as f64);
        for (back, blend) in self.queue.iter_mut().rev().take(radius).enumerate() {
            (blend.other, blend.share) = (to - back, share(back));
        }
        self.queue.extend((1..=GAP).map(|on| match on <= radius {
            true => Blend {
                frame: to + on,
                other: from + on,
                share: share(on - 1),
            },
            false => Blend::plain(to + on),
        }));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_shrinks_where_it_would_overlap_the_last() {
        let mut playback = Playback::new(0, Pose::default());
        (0..10).for_each(|_| playback.play_on());
        playback.transition(100);
        playback.transition(200);
        let blended_with = |range: std::ops::Range<usize>| {
            let blended = playback.queue.iter().filter(|blend| blend.share > 0.0);
            blended
                .filter(|blend| range.contains(&blend.frame.min(blend.other)))
                .count()
        };
        assert_eq!(blended_with(0..50), 2 * RADIUS);
        assert_eq!(blended_with(50..150), 2 * (GAP - RADIUS));
    }
}
