//! The real walls as a fence, and the corners of a room that is being marked.

use std::sync::Arc;

use bevy::ecs::entity::EntityHashMap;
use bevy::prelude::*;
use redirect_core::{DVec2, Pose};
use redirect_steer::{Guidance, Room};

use super::canvas::{Layer, Painter};
use super::strokes::{Strokes, arc};
use crate::draw::room::outlines;
use crate::head::raised;
use crate::{ResetPrompt, RoomMarking, RoomSetup, SetupStep, Steering};

/// Seconds for which a new room's walls are shown, so that a misplaced one is noticed.
const NEW_ROOM_SECONDS: f64 = 6.0;
/// Metres: the heights of the rails, and the gap between posts. Upright lines give two eyes the
/// distance, which level ones do not.
const RAILS: [f32; 3] = [0.6, 1.2, 1.8];
const POSTS: f32 = 0.6;

pub(super) fn draw(
    mut painter: Painter,
    time: Res<Time<Real>>,
    users: Query<(
        Entity,
        &ResetPrompt,
        &Steering,
        Option<&RoomMarking>,
        Option<&RoomSetup>,
    )>,
    mut first_seen: Local<EntityHashMap<(Arc<Room>, f64)>>,
) {
    let now = time.elapsed_secs_f64();
    first_seen.retain(|&user, _| users.contains(user));
    for (user, prompt, steering, marking, setup) in &users {
        // Someone whose world we hide needs something to stand by.
        if !(prompt.walls || (prompt.fade && steering.fade() > 0.0)) {
            continue;
        }
        let (mut strokes, mut frame) = (Strokes::default(), Pose::default());
        let (calm, warning) = (prompt.calm_colour, prompt.warning_colour);
        if let Some(marking) = marking {
            for outline in marking.closed_outlines() {
                fence(&mut strokes, outline, true, prompt.mark_colour);
            }
            fence(&mut strokes, marking.open_outline(), false, calm);
            for &corner in marking.open_outline() {
                pin(&mut strokes, corner.as_vec2(), RAILS[2], calm);
            }
            if let Some(tip) = setup.and_then(|setup| setup.tip) {
                pin(&mut strokes, tip.xz(), tip.y, prompt.mark_colour);
            }
        } else if let Some(room) = steering.room() {
            let seen = first_seen.entry(user).or_insert((Arc::clone(room), now));
            if seen.0 != *room || steering.real_head().is_none() {
                *seen = (Arc::clone(room), now);
            }
            let is_warned = matches!(
                steering.guidance(),
                Guidance::Stop { .. } | Guidance::WalkBack { .. }
            );
            let step = setup.and_then(RoomSetup::step);
            let is_asked = matches!(step, Some(SetupStep::Check | SetupStep::Outside));
            if is_warned
                || is_asked
                || steering.fade() > 0.0
                || steering.is_room_in_doubt()
                || now - seen.1 < NEW_ROOM_SECONDS
            {
                let is_urgent =
                    steering.is_room_in_doubt() || (is_warned && !steering.is_leading_in());
                for outline in outlines(room) {
                    fence(
                        &mut strokes,
                        outline,
                        true,
                        if is_urgent { warning } else { calm },
                    );
                }
                frame = steering.room_in_tracking();
            }
        }
        if strokes != Strokes::default() {
            let place = painter.place_of(user) * raised(frame, 0.0);
            painter.draw(user, Layer::Fence, place, strokes);
        }
    }
}

fn fence(strokes: &mut Strokes, corners: &[DVec2], is_closed: bool, colour: Color) {
    let corners = corners.iter().chain(corners.first().filter(|_| is_closed));
    let feet: Vec<_> = corners
        .map(|at| Vec3::new(at.x as f32, 0.0, at.y as f32))
        .collect();
    let (firm, faint) = (colour.with_alpha(0.95), colour.with_alpha(0.7));
    strokes.line(&feet, Vec3::Y, 0.05, firm);
    for wall in feet.windows(2) {
        let normal = Vec3::Y.cross(wall[1] - wall[0]).normalize_or_zero();
        for up in RAILS.map(|height| Vec3::Y * height) {
            strokes.line(&[wall[0] + up, wall[1] + up], normal, 0.018, firm);
        }
        let count = (wall[0].distance(wall[1]) / POSTS).ceil().clamp(1.0, 100.0);
        for post in 0..=count as u32 {
            let foot = wall[0].lerp(wall[1], post as f32 / count);
            strokes.line(&[foot, foot.with_y(RAILS[2])], normal, 0.014, faint);
        }
    }
}

/// A spot on the floor, with a post that shows from every side.
fn pin(strokes: &mut Strokes, spot: Vec2, height: f32, colour: Color) {
    let on_floor = |point: Vec2| Vec3::new(point.x, 0.0, point.y);
    let disc: Vec<_> = arc(0.0, 1.0)
        .map(|point| on_floor(spot + point * 0.07))
        .collect();
    strokes.fill(&disc, colour);
    for normal in [Vec3::X, Vec3::Z] {
        strokes.line(
            &[on_floor(spot), on_floor(spot).with_y(height)],
            normal,
            0.015,
            colour,
        );
    }
}
