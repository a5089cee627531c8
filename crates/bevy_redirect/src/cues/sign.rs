//! The sign before the eyes: stop, turn, step this way, walk on.

use std::f32::consts::{FRAC_PI_2, TAU};

use bevy::ecs::entity::EntityHashMap;
use bevy::prelude::*;
use redirect_steer::Guidance;

use super::canvas::{Layer, Painter};
use super::strokes::{Strokes, arc};
use crate::draw::room::plan_to_world;
use crate::{HeadPose, Lure, ResetPrompt, RoomSetup, Steering};

/// Lines within the unit circle, and the words under them.
struct Sign<'a> {
    lines: Vec<Vec<Vec2>>,
    words: &'a str,
    colour: Color,
    /// Whether it is the stop sign: larger, and filled with its colour.
    is_stop: bool,
}

fn sign_for<'a>(
    prompt: &'a ResetPrompt,
    steering: &Steering,
    setup: Option<&RoomSetup>,
    (has_lure, has_bad_news): (bool, bool),
) -> Option<Sign<'a>> {
    let (calm, warning) = (prompt.calm_colour, prompt.warning_colour);
    let is_waiting =
        steering.is_waiting() && steering.tracked_head().is_some() && !steering.is_cut_off;
    let (lines, words, colour) = match steering.guidance() {
        _ if setup.is_some_and(RoomSetup::shows_menu) => return None,
        Guidance::None if steering.is_room_in_doubt() => (Vec::new(), &prompt.check_room, warning),
        Guidance::None if has_bad_news => (Vec::new(), &prompt.person_lost, warning),
        Guidance::None => return None,
        Guidance::Turn { .. } if has_lure && steering.fade() == 0.0 => return None,
        Guidance::Turn {
            remaining,
            progress,
            ..
        } => {
            // The ring shrinks toward its top as the turn is made.
            let side = remaining.signum() as f32;
            let left = (1.0 - progress as f32).clamp(0.02, 1.0);
            let mut lines = arrow(side * FRAC_PI_2);
            lines.push(arc(FRAC_PI_2, -side * left).collect());
            let words = if side > 0.0 {
                &prompt.turn_left
            } else {
                &prompt.turn_right
            };
            (lines, words, calm)
        }
        Guidance::WalkBack { bearing, .. } if steering.is_leading_in() => {
            (arrow(bearing as f32), &prompt.lead_in, calm)
        }
        Guidance::WalkBack { bearing, .. } => (arrow(bearing as f32), &prompt.walk_back, warning),
        Guidance::GoOn => (arrow(0.0), &prompt.go_on, calm),
        _ if is_waiting => {
            let bars = [-0.25, 0.25].map(|x| vec![Vec2::new(x, -0.45), Vec2::new(x, 0.45)]);
            (bars.into(), &prompt.wait, calm)
        }
        _ => {
            let words = match (steering.tracked_head(), steering.stopped_for()) {
                (None, _) => &prompt.tracking_lost,
                _ if steering.is_cut_off => &prompt.cut_off,
                (_, Some(_)) => &prompt.stop_for_person,
                _ => &prompt.stop,
            };
            (vec![vec![Vec2::X * -0.75, Vec2::X * 0.75]], words, warning)
        }
    };
    let is_stop = matches!(steering.guidance(), Guidance::Stop { .. }) && !is_waiting;
    Some(Sign {
        lines,
        words,
        colour,
        is_stop,
    })
}

/// Tells a user once of each person whose place has become unknown.
#[derive(Default)]
pub(super) struct News {
    lost: usize,
    /// Seconds for which it is still to be shown.
    left: f32,
}

impl News {
    const SECONDS: f32 = 5.0;

    fn is_due(&mut self, steering: &Steering, dt: f32) -> bool {
        let lost = steering.lost_people;
        if lost > std::mem::replace(&mut self.lost, lost) {
            self.left = Self::SECONDS;
        } else if steering.guidance() == Guidance::None {
            self.left -= dt;
        }
        lost > 0 && self.left > 0.0
    }
}

/// An arrow that points up for straight ahead, turned to the left by a bearing in radians.
fn arrow(bearing: f32) -> Vec<Vec<Vec2>> {
    let at = |x, y| Vec2::from_angle(bearing).rotate(Vec2::new(x, y));
    vec![
        vec![at(0.0, -0.55), at(0.0, 0.5)],
        vec![at(-0.4, 0.12), at(0.0, 0.52), at(0.4, 0.12)],
    ]
}

pub(super) fn draw(
    mut painter: Painter,
    users: Query<(
        Entity,
        &ResetPrompt,
        &Steering,
        &HeadPose,
        Option<&RoomSetup>,
    )>,
    cameras: Query<Entity, With<Camera3d>>,
    parents: Query<&ChildOf>,
    lures: Query<&Lure>,
    time: Res<Time<Real>>,
    mut news: Local<EntityHashMap<News>>,
) {
    news.retain(|&user, _| users.contains(user));
    for (user, prompt, steering, head, setup) in users.iter().filter(|user| user.1.sign) {
        // It follows the gaze up and down too: people watch their feet as they walk.
        let last = steering.virtual_head().unwrap_or_default();
        let last = plan_to_world(steering, &painter.place_of(user), last, head.height);
        let mut eyes = last * Transform::from_rotation(Quat::from_rotation_x(head.pitch));
        if steering.tracked_head().is_none() {
            // The view may still turn, or coast, without a tracked head.
            let is_own =
                |&camera: &Entity| parents.iter_ancestors(camera).any(|above| above == user);
            let own = cameras
                .iter()
                .filter(is_own)
                .map(|camera| painter.place_of(camera));
            let gap = |camera: &GlobalTransform| camera.translation().distance(last.translation());
            let own = own.filter(|camera| camera.affine().is_finite());
            eyes = own.min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(eyes);
        }
        let place = eyes * Transform::from_xyz(0.0, 0.0, -prompt.distance);
        // Even an empty sheet is drawn, so that the first warning does not wait for its shader.
        let mut strokes = Strokes::default();
        let has_lure = lures.iter().any(|lure| lure.user == user);
        let has_bad_news = news
            .entry(user)
            .or_default()
            .is_due(steering, time.delta_secs());
        if let Some(sign) = sign_for(prompt, steering, setup, (has_lure, has_bad_news)) {
            let size = prompt.size * if sign.is_stop { 1.3 } else { 1.0 };
            let backing = prompt.halo_colour.with_alpha(0.97);
            let scaled = |points: &[Vec2], scale: f32| -> Vec<_> {
                points
                    .iter()
                    .map(|point| (*point * scale * size).extend(0.0))
                    .collect()
            };
            let (mut ink, mut width) = (sign.colour, 0.17 * size);
            if sign.is_stop {
                let octagon = [0, 1, 2, 3, 4, 5, 6, 7]
                    .map(|i| Vec2::from_angle(TAU * (i as f32 + 0.5) / 8.0));
                strokes.fill(&scaled(&octagon, 1.3), backing);
                strokes.fill(&scaled(&octagon, 1.2), sign.colour);
                (ink, width) = (backing, 0.4 * size);
            } else if !sign.lines.is_empty() {
                strokes.fill(&scaled(&Vec::from_iter(arc(0.0, 1.0)), 1.2), backing);
            }
            for line in &sign.lines {
                strokes.line(&scaled(line, 1.0), Vec3::Z, width, ink);
            }
            if !sign.words.is_empty() {
                let label = painter.label(sign.words, &prompt.font, 12);
                let extent = label.ems * 0.42 * size;
                let rect =
                    Rect::from_center_size(Vec2::Y * -(1.55 * size + extent.y / 2.0), extent);
                strokes.plate(rect.inflate(0.15 * size), backing);
                painter.write(user, place, label, rect, sign.colour);
            }
        }
        painter.draw(user, Layer::Sign, place, strokes);
    }
}
