//! Step 2: which piece of the navmesh to bake.

use bevy::prelude::*;
use bevy_egui::egui::Ui;

use super::widgets::{button, swatch};
use crate::editor::{document::Document, floors::piece_colour, navmesh::NavmeshState};

const LISTED: usize = 5;

pub(super) fn show(InMut(ui): InMut<Ui>, state: Res<NavmeshState>, mut document: ResMut<Document>) {
    let (Some(navmesh), seed) = (&state.current, &mut document.design.seed) else {
        return;
    };
    let areas = navmesh.pieces.areas();
    let is_listed = |&(piece, _): &(usize, _)| piece < LISTED || state.chosen == Some(piece);
    for (piece, area) in areas.iter().enumerate().filter(is_listed) {
        ui.horizontal(|ui| {
            swatch(ui, piece_colour(piece));
            let text = format!("Piece {}: {area:.0} m²", piece + 1);
            if ui
                .selectable_label(state.chosen == Some(piece), text)
                .clicked()
            {
                let first = navmesh.faces().find(|(own, _)| *own == piece);
                *seed = first.map(|(_, [a, b, c])| (a + b + c) / 3.0);
            }
        });
    }
    if areas.len() > LISTED {
        ui.weak(format!("and {} smaller ones", areas.len() - LISTED));
    }
    ui.weak("To reach a lower storey, cut the view at its height.");
    if seed.is_some() && button(ui, "Clear the seed", "The largest piece is baked then.") {
        *seed = None;
    }
}
