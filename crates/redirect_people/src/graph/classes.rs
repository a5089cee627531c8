//! Sorts the clips into classes, and says how alike the classes are.

use std::f64::consts::PI;

use glam::DVec2;

use super::frame::{self, Frame, MotionClass};
use crate::signal::{lowest, mean};

/// A longer clip is classed in parts.
const LONGEST_SECTION: usize = 160;
/// The frames of a basic gait sequence: about three steps.
const SEQUENCE: usize = 50;
const VEER: f64 = PI / 12.0;
const TURN: f64 = PI / 2.8;
/// The residual, as a share of a sequence's size, at which two classes are half alike.
const HALF_ALIKE: f64 = 0.1;
const COUNT: usize = MotionClass::ALL.len();

impl MotionClass {
    pub(super) const ALL: [Self; 7] = [
        Self::Start,
        Self::Stop,
        Self::Straight,
        Self::VeerLeft,
        Self::VeerRight,
        Self::TurnLeft,
        Self::TurnRight,
    ];

    /// The class that turns left by so many radians.
    fn turning(turn: f64) -> Self {
        match (turn.abs(), turn > 0.0) {
            (..VEER, _) => Self::Straight,
            (..TURN, true) => Self::VeerLeft,
            (..TURN, false) => Self::VeerRight,
            (_, true) => Self::TurnLeft,
            (_, false) => Self::TurnRight,
        }
    }
}

/// A set of classes.
#[derive(Clone, Copy, Debug)]
pub(super) struct ClassSet([bool; COUNT]);

impl ClassSet {
    pub const ALL: Self = Self([true; COUNT]);

    pub fn with(mut self, class: MotionClass) -> Self {
        self.0[class as usize] = true;
        self
    }

    pub fn contains(self, class: MotionClass) -> bool {
        self.0[class as usize]
    }
}

/// How alike each pair of classes is: 1 for equal, and 0 where one has no clip.
#[derive(Clone, Debug)]
pub(super) struct Classes([[f64; COUNT]; COUNT]);

impl Classes {
    /// Gives each frame its class.
    pub fn sort(frames: &mut [Frame]) -> Self {
        let mut sequences: [Vec<Vec<DVec2>>; COUNT] = Default::default();
        for clip in frames.chunk_by_mut(|a, b| a.clip == b.clip) {
            let length = clip.len().div_ceil(clip.len().div_ceil(LONGEST_SECTION));
            for section in clip.chunks_mut(length) {
                let class = class_of(section);
                section.iter_mut().for_each(|frame| frame.class = class);
                sequences[class as usize].extend(basic_sequence(section, class));
            }
        }
        // A class is stood for by its most typical sequence.
        let typical = sequences.each_ref().map(|all| {
            lowest(all, |one| {
                mean(all.iter().map(|other| residual(one, other)))
            })
        });
        Self(typical.map(|a| {
            typical.map(|b| {
                a.zip(b)
                    .map_or(0.0, |(a, b)| 1.0 / (1.0 + residual(a, b) / HALF_ALIKE))
            })
        }))
    }

    pub fn similarity(&self, a: MotionClass, b: MotionClass) -> f64 {
        self.0[a as usize][b as usize]
    }

    /// The classes to search for a stretch that turns left by so many radians: the one that turns
    /// so, and the walking classes that are most like it.
    pub fn related(&self, turn: f64) -> ClassSet {
        let wanted = MotionClass::turning(turn);
        if self.similarity(wanted, wanted) == 0.0 {
            return ClassSet::ALL;
        }
        let [_, _, mut walking @ ..] = MotionClass::ALL;
        walking.sort_by(|&a, &b| {
            self.similarity(wanted, b)
                .total_cmp(&self.similarity(wanted, a))
        });
        walking[..3]
            .iter()
            .fold(ClassSet([false; COUNT]), |set, &class| set.with(class))
    }
}

fn class_of(section: &[Frame]) -> MotionClass {
    let stands =
        |frame: Option<&Frame>| frame.is_some_and(|frame| frame.speed < frame::STANDING_SPEED);
    if stands(section.last()) {
        MotionClass::Stop
    } else if stands(section.first()) {
        MotionClass::Start
    } else {
        MotionClass::turning(section.iter().map(|frame| frame.shift.yaw).sum())
    }
}

/// The root's track over the part of a section that marks its class.
fn basic_sequence(section: &[Frame], class: MotionClass) -> Option<Vec<DVec2>> {
    let mut windows = section.windows(SEQUENCE);
    let turn = |window: &[Frame]| {
        window
            .iter()
            .map(|frame| frame.shift.yaw)
            .sum::<f64>()
            .abs()
    };
    let window = match class {
        MotionClass::Start => windows.next(),
        MotionClass::Stop => windows.last(),
        MotionClass::Straight => lowest(windows, |window| turn(window)),
        _ => lowest(windows, |window| -turn(window)),
    };
    Some(
        frame::poses(window?)
            .iter()
            .map(|pose| pose.position)
            .collect(),
    )
}

/// What is left between two sequences after the best translation, rotation and scaling, as a
/// share of their size.
fn residual(a: &[DVec2], b: &[DVec2]) -> f64 {
    let centred = |points: &[DVec2]| {
        let centre = points.iter().sum::<DVec2>() / points.len() as f64;
        points
            .iter()
            .map(|&point| point - centre)
            .collect::<Vec<_>>()
    };
    let (a, b) = (centred(a), centred(b));
    let fit: DVec2 = a
        .iter()
        .zip(&b)
        .map(|(a, b)| DVec2::new(a.dot(*b), a.perp_dot(*b)))
        .sum();
    let size = |points: &[DVec2]| {
        points
            .iter()
            .map(|point| point.length_squared())
            .sum::<f64>()
    };
    (1.0 - fit.length_squared() / (size(&a) * size(&b)).max(1e-12))
        .max(0.0)
        .sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_residual_ignores_place_heading_and_size_but_not_a_mirror() {
        let arc: Vec<DVec2> = (0..20)
            .map(|i| DVec2::from_angle(0.1 * f64::from(i)))
            .collect();
        let moved: Vec<DVec2> = arc
            .iter()
            .map(|&p| DVec2::new(1.0, 2.0).rotate(p) + 5.0)
            .collect();
        let mirrored: Vec<DVec2> = arc.iter().map(|p| p.with_y(-p.y)).collect();
        assert!(residual(&arc, &moved) < 1e-6);
        assert!(residual(&arc, &mirrored) > 0.3);
    }
}
