//! Hides the virtual world during a reset of the fading style.

use bevy::prelude::*;

use super::canvas::{Layer, Painter};
use super::strokes::Strokes;
use crate::draw::room::plan_to_world;
use crate::{HeadPose, ResetPrompt, Steering};

/// Metres from the head to the corners. The eyes must be inside even if the tracking coasts.
const REACH: f32 = 8.0;

pub(super) fn draw(
    mut painter: Painter,
    users: Query<(Entity, &ResetPrompt, &Steering, &HeadPose)>,
) {
    for (user, prompt, steering, head) in users.iter().filter(|user| user.1.fade) {
        // Even an empty sheet is drawn, so that the first fade does not wait for its material.
        let mut strokes = Strokes::default();
        if steering.fade() > 0.0 {
            let colour = prompt.halo_colour.with_alpha(steering.fade() as f32);
            for octant in 0..8 {
                let sign = |axis: usize| {
                    if octant >> axis & 1 == 0 {
                        REACH
                    } else {
                        -REACH
                    }
                };
                strokes.fill(&[0, 1, 2].map(|axis| Vec3::AXES[axis] * sign(axis)), colour);
            }
        }
        let pose = steering.virtual_head().unwrap_or_default();
        let place = plan_to_world(steering, &painter.place_of(user), pose, head.height);
        painter.draw(user, Layer::Veil, place, strokes);
    }
}
