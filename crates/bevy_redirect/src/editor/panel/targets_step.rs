//! Step 3: the places that draw the player.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};

use super::widgets::{angle, button, grid, number, warning};
use crate::editor::document::{Document, Edit};
use crate::editor::{navmesh::NavmeshState, view::Look};

pub(super) fn show(
    InMut(ui): InMut<Ui>,
    mut commands: Commands,
    (navmesh, mut document): (Res<NavmeshState>, ResMut<Document>),
) {
    let document = &mut *document;
    let (targets, selected) = (&mut document.design.targets, &mut document.selected);
    if targets.is_empty() {
        ui.weak("No targets yet. Corners and lanes are found without them.");
    }
    ui.horizontal_wrapped(|ui| {
        for (index, target) in targets.iter().enumerate() {
            let flag = navmesh.flaw_at(target.position).map_or("", |_| "⚠ ");
            let button = egui::Button::new(format!("{flag}{}", target.name));
            if ui.add(button.selected(*selected == Some(index))).clicked() {
                *selected = Some(index);
            }
        }
    });
    let Some(target) = selected.and_then(|index| targets.get_mut(index)) else {
        return;
    };
    ui.separator();
    if let Some(flaw) = navmesh.flaw_at(target.position) {
        warning(ui, format!("It is {flaw}. Drag it onto the bright floor."));
    }
    grid(ui, "target", |ui| {
        ui.label("Name");
        ui.add(egui::TextEdit::singleline(&mut target.name).desired_width(150.0));
        ui.end_row();
        let tip = "How strongly it draws the player, where a corner or a lane has 1.";
        let weight = &mut target.weight;
        number(ui, ("Weight", tip), weight, 1.0, 0.01..=100.0, " ×");
        let tip = "The way that the player faces on arriving. 0° is −Z, and more turns left.";
        angle(ui, ("Facing", tip), &mut target.yaw, 0.0, -180.0..=180.0);
    });
    ui.weak("Drag its disc to move it, and its knob to turn it.");
    ui.horizontal(|ui| {
        if ui.button("Show").clicked() {
            commands.write_message(Look::At(target.position.as_vec3()));
        }
        if button(ui, "Duplicate", "Ctrl+D") {
            commands.write_message(Edit::DuplicateTarget);
        }
        if button(ui, "Delete", "Delete") {
            commands.write_message(Edit::DeleteTarget);
        }
    });
}
