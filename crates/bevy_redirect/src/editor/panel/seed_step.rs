//! Step 2: which piece of the navmesh to bake.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};
use redirect_core::DVec3;

use super::widgets::{button, problem, swatch, warning};
use crate::editor::job::Problem;
use crate::editor::navmesh::{Navmesh, NavmeshState};
use crate::editor::{document::Document, floors::piece_colour, workflow::Workflow};

const LISTED: usize = 5;

pub(super) fn show(
    InMut(ui): InMut<Ui>,
    mut commands: Commands,
    state: Res<NavmeshState>,
    (mut document, mut flow): (ResMut<Document>, ResMut<Workflow>),
) {
    let (Some(navmesh), seed) = (&state.current, &mut document.design.seed) else {
        return;
    };
    problem(ui, navmesh.stray_seed.as_ref(), &mut commands);
    for (piece, place, words) in candidates(navmesh) {
        ui.horizontal(|ui| {
            swatch(ui, piece_colour(piece));
            let row = egui::Button::selectable(state.chosen == Some(piece), &words);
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
    let tip = "The piece where people would walk is baked then.";
    if seed.is_some() && button(ui, "Clear the seed", tip) {
        *seed = None;
    }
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
