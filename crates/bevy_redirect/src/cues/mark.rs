//! The stop mark: a ring on the virtual floor, and a rail behind it.

use std::f32::consts::TAU;

use bevy::ecs::entity::EntityHashMap;
use bevy::prelude::*;
use redirect_core::Pose;

use super::canvas::{Layer, Painter};
use super::strokes::{Strokes, arc};
use crate::head::raised;
use crate::root::RootState;
use crate::{HeadPose, Prediction, ResetPrompt, Steering, UserMap};

/// Seconds over which a mark fades in and out, so that it startles nobody.
const FADE: f32 = 0.25;
/// Metres from the ring's middle to the rail, so that someone who sees only that stops in the ring.
const RAIL_GAP: f32 = 0.45;

pub(super) fn draw(
    mut painter: Painter,
    time: Res<Time<Real>>,
    users: Query<(
        Entity,
        &ResetPrompt,
        &Steering,
        &Prediction,
        (&HeadPose, &UserMap, &RootState),
    )>,
    mut shown: Local<EntityHashMap<(Transform, f32, Option<Entity>)>>,
) {
    shown.retain(|&user, _| users.get(user).is_ok_and(|(_, prompt, ..)| prompt.mark));
    for (user, prompt, steering, prediction, (head, map, root)) in
        users.iter().filter(|user| user.1.mark)
    {
        let (place, opacity, island) = shown.entry(user).or_default();
        // The place of a fading mark means nothing on another map.
        if std::mem::replace(island, map.island()) != map.island() {
            *opacity = 0.0;
        }
        let mut change = -time.delta_secs() / FADE;
        // Gains may put it just where the person is shown, and nobody is to walk up to them.
        if let Some(mark) = steering
            .stop_mark()
            .filter(|_| steering.stopped_for().is_none())
        {
            let predictor = &prediction.predictor;
            let floor = predictor.mesh().zip(predictor.location());
            let floor =
                floor.map(|(mesh, from)| mesh.point(mesh.follow(from, mark.position)).y as f32);
            let height = floor.unwrap_or(root.floor as f32);
            (*place, change) = (raised(Pose::new(mark.position, mark.yaw), height), -change);
        }
        *opacity = (*opacity + change).clamp(0.0, 1.0);
        if *opacity > 0.0 {
            // In whole decimetres, so that the rail does not bob with the head.
            let rail = (prompt.mark_rail * head.height.max(1.0) * 10.0).round() / 10.0;
            painter.draw(
                user,
                Layer::Mark,
                map.in_world() * *place,
                shape(prompt, rail, *opacity),
            );
        }
    }
}

/// About the place to stand at, for someone who arrives along −Z.
fn shape(prompt: &ResetPrompt, rail_height: f32, opacity: f32) -> Strokes {
    let faded = |colour: Color, share: f32| colour.with_alpha(colour.alpha() * share * opacity);
    let (ink, halo) = (
        faded(prompt.mark_colour, 0.95),
        faded(prompt.halo_colour, 0.75),
    );
    let lay = |point: Vec2, radius: f32| Vec3::new(point.x, 0.0, -point.y) * radius;
    let ring: Vec<_> = arc(0.0, 1.0)
        .map(|point| lay(point, prompt.mark_size))
        .collect();
    let mut strokes = Strokes::default();
    strokes.fill(&ring, faded(prompt.mark_colour, 0.5));
    strokes.line(&ring, Vec3::Y, 0.08, halo);
    strokes.line(&ring, Vec3::Y, 0.05, ink);
    if rail_height > 0.0 {
        let foot =
            arc(TAU / 12.0, 1.0 / 3.0).map(|point| lay(point, RAIL_GAP.max(prompt.mark_size)));
        let (foot, up): (Vec<_>, _) = (foot.collect(), Vec3::Y * rail_height);
        let (low, high) = (
            faded(prompt.mark_colour, 0.1),
            faded(prompt.mark_colour, 0.4),
        );
        for pair in foot.windows(2) {
            let corners = [
                (pair[0], low),
                (pair[1], low),
                (pair[1] + up, high),
                (pair[0] + up, high),
            ];
            strokes.quad(corners.map(|(point, colour)| (point, Vec2::splat(0.5), colour)));
        }
        strokes.line(&foot, Vec3::Y, 0.03, ink);
        for (width, colour) in [(0.04, halo), (0.028, ink)] {
            for &end in foot.first().into_iter().chain(foot.last()) {
                strokes.line(&[end, end + up], Vec3::Z, width / 2.0, colour);
            }
            for pair in foot.windows(2) {
                let outward = pair[0].midpoint(pair[1]).normalize_or_zero();
                strokes.line(&[pair[0] + up, pair[1] + up], outward, width, colour);
            }
        }
    }
    strokes
}
