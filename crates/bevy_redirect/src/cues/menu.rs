//! The set-up's menu: its question, its choices, and where the player is looking.

use std::f32::consts::FRAC_PI_2;

use bevy::prelude::*;

use super::canvas::{Layer, Painter};
use super::strokes::{Strokes, arc, rounded};
use crate::setup::menu::{BUTTON, Menu};
use crate::{RedirectedUser, ResetPrompt, RoomSetup, SetupChoice};

/// Metres for an em.
const LETTERS: f32 = 0.052;

pub(super) fn draw(
    mut painter: Painter,
    users: Query<(Entity, &ResetPrompt, &RoomSetup, &RedirectedUser)>,
) {
    for (user, prompt, setup, settings) in users.iter().filter(|user| user.2.shows_menu()) {
        let Menu {
            choices,
            gaze,
            progress,
            ..
        } = &setup.menu;
        let place = painter.place_of(user) * setup.menu.place();
        let (backing, mut strokes) = (prompt.halo_colour.with_alpha(0.98), Strokes::default());
        let label = painter.label(&setup.question(prompt), &prompt.font, 22);
        let extent = label.ems * LETTERS;
        let rect = Rect::from_center_size(Vec2::Y * (0.1 - extent.y / 2.0), extent);
        strokes.plate(rect.inflate(0.04), backing);
        painter.write(user, place, label, rect, prompt.calm_colour);
        for (index, &(choice, is_enabled)) in choices.iter().enumerate() {
            let button = setup.menu.button(index);
            let is_aimed = setup.menu.aimed() == Some(choice);
            let is_current = settings.steering.preset().map(SetupChoice::Preset) == Some(choice);
            let ink = prompt
                .calm_colour
                .with_alpha(if is_enabled { 1.0 } else { 0.2 });
            strokes.plate(button, backing);
            let (width, edge) = match is_aimed {
                true => (0.018, prompt.mark_colour),
                false => (if is_current { 0.014 } else { 0.005 }, ink),
            };
            strokes.line(&rounded(button), Vec3::Z, width, edge);
            let label = painter.label(setup.words.of(choice), &prompt.font, 7);
            let fitting = ((BUTTON - 0.03) / label.ems).min_element();
            let rect = Rect::from_center_size(button.center(), label.ems * LETTERS.min(fitting));
            painter.write(user, place, label, rect, ink);
        }
        if let Some(gaze) = *gaze {
            let circle = |radius: f32, turns: f32| -> Vec<_> {
                let points = arc(FRAC_PI_2, -turns).map(|point| gaze + point * radius);
                points.map(|point| point.extend(0.0)).collect()
            };
            strokes.fill(&circle(0.016, 1.0), backing);
            strokes.fill(&circle(0.01, 1.0), prompt.mark_colour);
            if *progress > 0.0 {
                strokes.line(&circle(0.05, 1.0), Vec3::Z, 0.028, backing);
                strokes.line(&circle(0.05, *progress), Vec3::Z, 0.018, prompt.mark_colour);
            }
        }
        painter.draw(user, Layer::Sign, place, strokes);
    }
}
