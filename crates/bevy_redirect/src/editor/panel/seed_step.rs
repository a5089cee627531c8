//! Step 2: which pieces of the navmesh to bake.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};
use redirect_core::DVec3;

use super::selection;
use super::widgets::{button, problem, swatch, warning};
use crate::editor::doorway::rounded;
use crate::editor::job::Problem;
use crate::editor::navmesh::{Navmesh, NavmeshState};
use crate::editor::workflow::{Step, Workflow};
use crate::editor::{document::Document, floors::piece_colour, pointer::Pointer, trial::Trial};

const LISTED: usize = 5;
/// Square metres from which pieces are kept at first: a small room.
const KEPT_AREA: f64 = 10.0;

pub(super) fn show(
    InMut(ui): InMut<Ui>,
    mut commands: Commands,
    (state, trial, mut pointer): (Res<NavmeshState>, Res<Trial>, ResMut<Pointer>),
    (mut document, mut flow): (ResMut<Document>, ResMut<Workflow>),
) {
    let (Some(navmesh), seed) = (&state.current, &mut document.design.seed) else {
        return;
    };
    problem(ui, navmesh.stray_seed.as_ref(), &mut commands);
    for (piece, place, words) in candidates(navmesh) {
        ui.horizontal(|ui| {
            swatch(ui, piece_colour(piece));
            let row = egui::Button::selectable(state.kept.contains(&piece), &words);
            if ui.add(row.wrap()).clicked() {
                *seed = Some(place);
                flow.say(format!("Picked {words}"));
            }
        });
    }
    if let Some(floor) = state.floor() {
        for text in floor.warnings() {
            warning(ui, text);
        }
        for gap in floor.gaps() {
            let (text, place) = (gap.to_string(), Some(gap.place));
            problem(ui, Some(&Problem { text, place }), &mut commands);
        }
    }
    ui.weak("To reach a lower storey, cut the view at its height.");
    let tip = "Bakes the piece that the game's player stands on.";
    if trial.player_feet.is_some() && button(ui, "Seed at the player", tip) {
        *seed = trial.player_feet.map(rounded);
    }
    ui.checkbox(&mut pointer.is_adding_seeds, "A click adds a further seed")
        .on_hover_text("For a piece that a lift or a teleporter leads to.");
    keep_area(ui, &mut document.design.keep_area);
    selection::show(ui, Step::Seed, &mut document, &state, &mut commands);
}

fn keep_area(ui: &mut Ui, least: &mut Option<f64>) {
    ui.horizontal(|ui| {
        let mut is_on = least.is_some();
        ui.checkbox(&mut is_on, "Also keep every large piece");
        *least = is_on.then(|| least.unwrap_or(KEPT_AREA));
        if let Some(least) = least {
            let field = egui::DragValue::new(least).range(1.0..=1e6);
            ui.add(field.clamp_existing_to_range(false).suffix(" m²"));
        }
    });
}

/// The chosen piece and the runners-up, or else the largest: each with its seed and its words.
fn candidates(navmesh: &Navmesh) -> Vec<(usize, DVec3, String)> {
    let Some(floor) = &navmesh.floor else {
        let largest = navmesh.pieces.areas().iter().enumerate().take(LISTED);
        let rows = largest.filter_map(|(piece, area)| {
            let (_, [a, b, c]) = navmesh.faces().find(|(own, _)| *own == piece)?;
            let words = format!("Piece {}: {area:.0} m²", piece + 1);
            Some((piece, (a + b + c) / 3.0, words))
        });
        return rows.collect();
    };
    let all = std::iter::once(floor.chosen()).chain(floor.runners_up());
    let rows = all.filter_map(|piece| {
        Some((
            navmesh.pieces.piece_at(piece.seed)?,
            piece.seed,
            piece.to_string(),
        ))
    });
    rows.collect()
}
