//! Shows resets and the real walls to the person in the headset.

use std::f32::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

use bevy::ecs::entity::EntityHashMap;
use bevy::prelude::*;
use redirect_core::DVec2;
use redirect_steer::{Guidance, Room};

use super::room::{outlines, room_to_world};
use crate::head::raised;
use crate::{HeadPose, ResetPrompt, RoomMarking, Steering};

/// Seconds for which a new room's walls are shown, so that a misplaced one is noticed.
const NEW_ROOM_SECONDS: f64 = 6.0;

pub(super) fn plugin(app: &mut App) {
    let config = |width, depth_bias| {
        let line = GizmoLineConfig {
            width,
            joints: GizmoLineJoint::Round(3),
            ..default()
        };
        GizmoConfig {
            line,
            depth_bias,
            ..default()
        }
    };
    // Both lie in front of everything: a virtual wall must never hide a real one.
    app.insert_gizmo_config(Ink, config(4.0, -1.0));
    app.insert_gizmo_config(Halo, config(10.0, -0.99));
    app.add_systems(
        PostUpdate,
        (draw_walls, draw_signs)
            .chain()
            .after(TransformSystems::Propagate),
    );
}

#[derive(GizmoConfigGroup, Default, Reflect)]
struct Ink;

#[derive(GizmoConfigGroup, Default, Reflect)]
struct Halo;

/// Strokes within the unit circle, and the words under them.
struct Sign<'a> {
    strokes: Vec<Vec<Vec2>>,
    words: &'a str,
    colour: Color,
}

impl ResetPrompt {
    fn sign_for(&self, steering: &Steering) -> Option<Sign<'_>> {
        let (strokes, words, colour) = match steering.guidance() {
            Guidance::None if steering.is_room_in_doubt() => {
                (Vec::new(), &self.check_room, self.warning_colour)
            }
            Guidance::None => return None,
            Guidance::Turn {
                remaining,
                progress,
                ..
            } => {
                // The ring shrinks toward its arrowhead as the turn is made.
                let side = remaining.signum() as f32;
                let left = (1.0 - progress as f32).clamp(0.02, 1.0);
                let ring = (0..=40)
                    .map(|i| Vec2::from_angle(FRAC_PI_2 - side * left * TAU * i as f32 / 40.0));
                let words = if side > 0.0 {
                    &self.turn_left
                } else {
                    &self.turn_right
                };
                let mut strokes = arrow(side * FRAC_PI_2);
                strokes.push(ring.collect());
                (strokes, words, self.calm_colour)
            }
            Guidance::WalkBack { bearing, .. } => {
                (arrow(bearing as f32), &self.walk_back, self.warning_colour)
            }
            Guidance::GoOn => (arrow(0.0), &self.go_on, self.calm_colour),
            _ => {
                let octagon = (0..=8).map(|i| Vec2::from_angle(TAU * (i as f32 + 0.5) / 8.0));
                let bar = vec![Vec2::X * -0.5, Vec2::X * 0.5];
                (
                    vec![octagon.collect(), bar],
                    &self.stop,
                    self.warning_colour,
                )
            }
        };
        Some(Sign {
            strokes,
            words,
            colour,
        })
    }
}

/// An arrow that points up for straight ahead, turned to the left by a bearing in radians.
fn arrow(bearing: f32) -> Vec<Vec<Vec2>> {
    let at = |x, y| Vec2::from_angle(bearing).rotate(Vec2::new(x, y));
    vec![
        vec![at(0.0, -0.55), at(0.0, 0.55)],
        vec![at(-0.4, 0.15), at(0.0, 0.55), at(0.4, 0.15)],
    ]
}

impl Sign<'_> {
    fn draw<G: GizmoConfigGroup>(
        &self,
        gizmos: &mut Gizmos<G>,
        place: Isometry3d,
        size: f32,
        colour: Color,
    ) {
        for stroke in &self.strokes {
            gizmos.linestrip(
                stroke
                    .iter()
                    .map(|point| place * (*point * size).extend(0.0)),
                colour,
            );
        }
        let below = place * Isometry3d::from_xyz(0.0, -1.7 * size, 0.0);
        gizmos.text(below, self.words, 0.4 * size, Vec2::ZERO, colour);
    }
}

fn draw_signs(
    mut ink: Gizmos<Ink>,
    mut halo: Gizmos<Halo>,
    users: Query<(&ResetPrompt, &Steering, &HeadPose, &GlobalTransform)>,
) {
    for (prompt, steering, head, root) in users.iter().filter(|(prompt, ..)| prompt.sign) {
        let (Some(sign), Some(pose)) = (
            prompt.sign_for(steering),
            head.pose.filter(|pose| pose.is_finite()),
        ) else {
            continue;
        };
        // It follows the gaze up and down too: people watch their feet as they walk.
        let eyes =
            raised(pose, head.height) * Transform::from_rotation(Quat::from_rotation_x(head.pitch));
        let place = (*root * eyes * Transform::from_xyz(0.0, 0.0, -prompt.distance)).to_isometry();
        sign.draw(&mut halo, place, prompt.size, prompt.halo_colour);
        sign.draw(&mut ink, place, prompt.size, sign.colour);
    }
}

fn draw_walls(
    time: Res<Time<Real>>,
    mut ink: Gizmos<Ink>,
    users: Query<(
        Entity,
        &ResetPrompt,
        &Steering,
        &GlobalTransform,
        Option<&RoomMarking>,
    )>,
    mut first_seen: Local<EntityHashMap<(Arc<Room>, f64)>>,
) {
    let now = time.elapsed_secs_f64();
    first_seen.retain(|&user, _| users.contains(user));
    for (user, prompt, steering, root, marking) in
        users.iter().filter(|(_, prompt, ..)| prompt.walls)
    {
        if let Some(marking) = marking {
            let to_world = |point: DVec2, height| {
                root.transform_point(Vec3::new(point.x as f32, height, point.y as f32))
            };
            for outline in marking.closed_outlines() {
                fence(&mut ink, outline, true, &to_world, prompt.warning_colour);
            }
            fence(
                &mut ink,
                marking.open_outline(),
                false,
                &to_world,
                prompt.calm_colour,
            );
        } else if let Some(room) = steering.room() {
            let seen = first_seen.entry(user).or_insert((Arc::clone(room), now));
            if seen.0 != *room || steering.real_head().is_none() {
                *seen = (Arc::clone(room), now);
            }
            let is_warned = matches!(
                steering.guidance(),
                Guidance::Stop { .. } | Guidance::WalkBack { .. }
            );
            if is_warned || steering.is_room_in_doubt() || now - seen.1 < NEW_ROOM_SECONDS {
                let to_world = room_to_world(steering, root);
                for outline in outlines(room) {
                    fence(
                        &mut ink,
                        outline,
                        true,
                        &to_world,
                        prompt.warning_colour.with_alpha(0.6),
                    );
                }
            }
        }
    }
}

fn fence(
    ink: &mut Gizmos<Ink>,
    corners: &[DVec2],
    is_closed: bool,
    to_world: &impl Fn(DVec2, f32) -> Vec3,
    colour: Color,
) {
    for height in [0.0, 0.6, 1.2, 1.8] {
        let rail = corners.iter().chain(corners.first().filter(|_| is_closed));
        ink.linestrip(rail.map(|&corner| to_world(corner, height)), colour);
    }
    for &corner in corners {
        ink.line(to_world(corner, 0.0), to_world(corner, 1.8), colour);
    }
}
