//! A menu that floats before the player, and is aimed at with the head. It lies in the tracking space.

use bevy::prelude::*;
use redirect_core::{DVec2, Pose, wrap_angle};

use super::steps::SetupChoice;
use crate::HeadPose;
use crate::head::raised;

/// Metres: from the head to the menu, a button's size, and the gap between two.
const DISTANCE: f32 = 1.4;
pub(crate) const BUTTON: Vec2 = Vec2::new(0.36, 0.17);
const GAP: f32 = 0.03;
/// Metres from the eyes' level up to the buttons. People look down to check an outline, and must
/// not choose anything by that.
const RAISED: f32 = 0.28;
/// Radians and metres by which the head may turn and move before the menu follows it.
const SLACK: (f64, f64) = (0.75, 0.3);
/// Seconds in which it catches up.
const GLIDE: f64 = 0.2;
/// Metres that the head of someone who stands still may sway.
const SWAY: f64 = 0.12;

#[derive(Clone, Debug, Default)]
pub(crate) struct Menu {
    /// Each with whether it can be chosen now.
    pub choices: Vec<(SetupChoice, bool)>,
    /// Where the line of sight meets the menu's plane.
    pub gaze: Option<Vec2>,
    /// How near a held gaze is to choosing, or standing still to marking, from 0 to 1.
    pub progress: f32,
    /// Seconds for which the player has stood still.
    pub still_for: f32,
    rest: DVec2,
    /// The head that the menu stands before, with its height.
    anchor: Option<(Pose, f32)>,
    is_following: bool,
}

impl Menu {
    pub fn follow(&mut self, head: &HeadPose, pose: Pose, dt: f64) {
        self.still_for += dt as f32;
        if pose.position.distance(self.rest) > SWAY {
            (self.rest, self.still_for) = (pose.position, 0.0);
        }
        self.anchor.take_if(|_| head.was_recentred);
        let (anchor, height) = self.anchor.get_or_insert((pose, head.height));
        let turn = wrap_angle(pose.yaw - anchor.yaw);
        let rise = head.height - *height;
        let gap = pose
            .position
            .distance(anchor.position)
            .max(rise.abs().into());
        let lag = (turn.abs() / SLACK.0).max(gap / SLACK.1);
        self.is_following = lag > if self.is_following { 0.1 } else { 1.0 };
        if self.is_following {
            let share = 1.0 - (-dt / GLIDE).exp();
            *anchor = Pose::new(
                anchor.position.lerp(pose.position, share),
                anchor.yaw + turn * share,
            );
            *height += rise * share as f32;
        }
        let eyes =
            raised(pose, head.height) * Transform::from_rotation(Quat::from_rotation_x(head.pitch));
        let eyes = GlobalTransform::from(eyes).reparented_to(&self.place().into());
        let sight = Ray3d::new(eyes.translation, eyes.forward());
        let hit = sight.plane_intersection_point(Vec3::ZERO, InfinitePlane3d::new(Dir3::Z));
        self.gaze = hit.map(Vec3::xy);
    }

    pub fn place(&self) -> Transform {
        let (anchor, height) = self.anchor.unwrap_or_default();
        raised(anchor, height) * Transform::from_xyz(0.0, 0.0, -DISTANCE)
    }

    pub fn button(&self, index: usize) -> Rect {
        let from_middle = index as f32 - (self.choices.len() as f32 - 1.0) / 2.0;
        Rect::from_center_size(Vec2::new(from_middle * (BUTTON.x + GAP), RAISED), BUTTON)
    }

    /// Whether the player is looking at the row of buttons, if only between two.
    pub fn is_looked_at(&self) -> bool {
        self.gaze
            .is_some_and(|gaze| (gaze.y - RAISED).abs() < BUTTON.y / 2.0 + GAP)
    }

    /// The choice that the player is looking at, if it can be chosen.
    pub fn aimed(&self) -> Option<SetupChoice> {
        let gaze = self.gaze.filter(|_| !self.is_following)?;
        let is_hit = |&index: &usize| self.button(index).inflate(GAP / 2.0).contains(gaze);
        let (choice, is_enabled) = self.choices[(0..self.choices.len()).find(is_hit)?];
        is_enabled.then_some(choice)
    }
}
