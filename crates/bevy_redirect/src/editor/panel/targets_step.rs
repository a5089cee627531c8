//! Step 3: the places that draw the player, and those where they should not have to reset.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};
use redirect_core::DVec3;
use redirect_map::{DesignTarget, NoResetZone};

use super::widgets::{angle, button, grid, number, warning};
use crate::editor::document::{Document, Edit, Placed};
use crate::editor::{navmesh::NavmeshState, pointer::Pointer, view::Look};

pub(super) fn show(
    InMut(ui): InMut<Ui>,
    mut commands: Commands,
    (navmesh, mut document, mut pointer): (Res<NavmeshState>, ResMut<Document>, ResMut<Pointer>),
) {
    ui.horizontal(|ui| {
        ui.label("A click places a");
        ui.selectable_value(&mut pointer.is_placing_zones, false, "target");
        ui.selectable_value(&mut pointer.is_placing_zones, true, "no-reset zone")
            .on_hover_text("A doorway, a plank or a conversation. Players are reset before it.");
    });
    let document = &mut *document;
    let (design, selected) = (&mut document.design, &mut document.selected);
    if design.targets.is_empty() {
        ui.weak("No targets yet. Corners and lanes are found without them.");
    }
    ui.horizontal_wrapped(|ui| {
        let targets = design.targets.iter().enumerate();
        let targets = targets.map(|(i, own)| (Placed::Target(i), &own.name, own.position));
        let zones = design.no_reset_zones.iter().enumerate();
        let zones = zones.map(|(i, own)| (Placed::Zone(i), &own.name, own.position));
        for (placed, name, place) in targets.chain(zones) {
            let flag = navmesh.flaw_at(place).map_or("", |_| "⚠ ");
            let button = egui::Button::new(format!("{flag}{name}"));
            if ui.add(button.selected(*selected == Some(placed))).clicked() {
                *selected = Some(placed);
            }
        }
    });
    let place = selected.and_then(|selected| match selected {
        Placed::Target(index) => design.targets.get_mut(index).map(|own| target(ui, own)),
        Placed::Zone(index) => design
            .no_reset_zones
            .get_mut(index)
            .map(|own| zone(ui, own)),
    });
    let Some(place) = place else {
        return;
    };
    if let Some(flaw) = navmesh.flaw_at(place) {
        warning(ui, format!("It is {flaw}. Drag it onto the bright floor."));
    }
    ui.horizontal(|ui| {
        if ui.button("Show").clicked() {
            commands.write_message(Look::At(place.as_vec3()));
        }
        if button(ui, "Duplicate", "Ctrl+D") {
            commands.write_message(Edit::Duplicate);
        }
        if button(ui, "Delete", "Delete") {
            commands.write_message(Edit::Delete);
        }
    });
}

/// A name and further rows, under a rule.
fn form(ui: &mut Ui, name: &mut String, rows: impl FnOnce(&mut Ui)) {
    ui.separator();
    grid(ui, "placed", |ui| {
        ui.label("Name");
        ui.add(egui::TextEdit::singleline(name).desired_width(150.0));
        ui.end_row();
        rows(ui);
    });
}

fn target(ui: &mut Ui, target: &mut DesignTarget) -> DVec3 {
    form(ui, &mut target.name, |ui| {
        let tip = "How strongly it draws the player, where a corner or a lane has 1.";
        number(
            ui,
            ("Weight", tip),
            &mut target.weight,
            1.0,
            0.01..=100.0,
            " ×",
        );
        let tip = "The way that the player faces on arriving. 0° is −Z, and more turns left.";
        angle(ui, ("Facing", tip), &mut target.yaw, 0.0, -180.0..=180.0);
    });
    ui.weak("Drag its disc to move it, and its knob to turn it.");
    target.position
}

fn zone(ui: &mut Ui, zone: &mut NoResetZone) -> DVec3 {
    let usual = crate::NoResetZone::default();
    form(ui, &mut zone.name, |ui| {
        let tip = "A zone that is wider than the player's room cannot be kept free.";
        number(
            ui,
            ("Radius", tip),
            &mut zone.radius,
            usual.radius,
            0.1..=20.0,
            " m",
        );
        let tip = "Floors further above or below are not in it.";
        number(
            ui,
            ("Height", tip),
            &mut zone.height,
            usual.height,
            0.1..=20.0,
            " m",
        );
    });
    zone.position
}
