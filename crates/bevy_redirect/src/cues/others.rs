//! The real people who are near, wherever their avatars may be.

use bevy::prelude::*;
use redirect_steer::Contact;

use super::canvas::{Layer, Painter};
use super::strokes::{Strokes, arc};
use crate::draw::room::plan_to_world;
use crate::{ResetPrompt, Steering};

/// Half of a standing figure's outline, from the foot to the neck, in metres.
const BODY: [Vec2; 5] = [
    Vec2::new(0.14, 0.0),
    Vec2::new(0.2, 0.9),
    Vec2::new(0.25, 1.35),
    Vec2::new(0.19, 1.45),
    Vec2::new(0.06, 1.5),
];
/// The head's height and radius, in metres.
const HEAD: (f32, f32) = (1.63, 0.12);

pub(super) fn draw(mut painter: Painter, users: Query<(Entity, &ResetPrompt, &Steering)>) {
    for (user, prompt, steering) in users.iter().filter(|user| user.1.people) {
        let Some(head) = steering.virtual_head() else {
            continue;
        };
        let mut strokes = Strokes::default();
        for other in steering.nearby() {
            let is_calm = other.contact == Contact::Present && steering.stopped_for().is_none();
            let ink = if is_calm {
                prompt.calm_colour
            } else {
                prompt.warning_colour
            };
            let opacity = (2.0 * other.urgency as f32).min(1.0);
            let faded = |colour: Color, share: f32| colour.with_alpha(share * opacity);
            let flat = head.inverse().transform_point(other.position).as_vec2();
            let foot = Vec3::new(flat.x, 0.0, flat.y);
            let facing = foot.normalize_or(Vec3::Z);
            let upright = |point: Vec2| foot + Vec3::Y.cross(facing) * point.x + Vec3::Y * point.y;
            let left = BODY.iter().rev().map(|point| point.with_x(-point.x));
            let body = BODY.into_iter().chain(left).chain([BODY[0]]);
            let skull = arc(0.0, 1.0).map(|point| Vec2::Y * HEAD.0 + point * HEAD.1);
            // The ring is all the floor that they may be on.
            let reach = (other.radius + other.doubt) as f32;
            let ring = arc(0.0, 1.0).map(|point| foot + Vec3::new(point.x, 0.0, point.y) * reach);
            for (outline, normal) in [
                (Vec::from_iter(ring), Vec3::Y),
                (body.map(upright).collect(), facing),
                (skull.map(upright).collect(), facing),
            ] {
                strokes.fill(&outline, faded(ink, 0.4));
                strokes.line(&outline, normal, 0.045, faded(prompt.halo_colour, 0.8));
                strokes.line(&outline, normal, 0.025, faded(ink, 1.0));
            }
        }
        if strokes != Strokes::default() {
            let place = plan_to_world(steering, &painter.place_of(user), head, 0.0);
            painter.draw(user, Layer::People, place, strokes);
        }
    }
}
