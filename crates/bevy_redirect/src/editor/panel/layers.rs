//! The layers with their legend, and the camera's controls.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Ui};

use super::widgets::{button, swatch};
use crate::RedirectGizmos;
use crate::draw::palette;
use crate::editor::document::Document;
use crate::editor::floors::{FloorLayers, piece_colour};
use crate::editor::navmesh::NavmeshState;
use crate::editor::view::{Look, View};

pub(super) fn show(
    InMut(ui): InMut<Ui>,
    mut floors: ResMut<FloorLayers>,
    mut store: ResMut<GizmoConfigStore>,
) {
    let (floors, gizmos) = (&mut *floors, store.config_mut::<RedirectGizmos>().1);
    let rows = [
        (&mut floors.pieces, "Navmesh", piece_colour(0)),
        (&mut gizmos.outline, "Outline", palette::OUTLINE),
        (&mut gizmos.triangles, "Triangles", palette::TRIANGLES),
        (&mut gizmos.skeleton, "Skeleton", palette::SKELETON),
        (&mut gizmos.targets, "Targets", palette::TARGET),
        (&mut gizmos.visibility, "Visibility", palette::VISIBILITY),
        (&mut gizmos.paths, "Predicted paths", palette::PATH),
        (&mut gizmos.room, "Real room", palette::ROOM),
        (&mut gizmos.plan, "Planned path", palette::PLAN),
        (&mut gizmos.zones, "No-reset zones", palette::ZONE),
        (&mut floors.heat, "Reset heat map", palette::VERMILION),
    ];
    let cells = |ui: &mut Ui| {
        for (index, (is_shown, name, colour)) in rows.into_iter().enumerate() {
            ui.horizontal(|ui| {
                swatch(ui, colour);
                ui.checkbox(is_shown, name);
            });
            if index % 2 == 1 {
                ui.end_row();
            }
        }
    };
    let grid = egui::Grid::new("layers").min_col_width(150.0);
    let header = egui::CollapsingHeader::new("Layers").default_open(true);
    header.show_unindented(ui, |ui| grid.show(ui, cells));
}

pub(super) fn view_bar(
    context: InRef<egui::Context>,
    mut commands: Commands,
    (mut view, document, state): (ResMut<View>, Res<Document>, Res<NavmeshState>),
) {
    let place = view.area.center_bottom() - egui::vec2(0.0, 10.0);
    let controls = |ui: &mut Ui| {
        // Steady, so that no button moves under the pointer.
        ui.set_min_width(425.0);
        let top = egui::Button::new("Top view").selected(view.is_top);
        if ui.add(top).on_hover_text("T").clicked() {
            commands.write_message(Look::ToggleTop);
        }
        if button(ui, "Fit", "F. Shows the whole floor.") {
            commands.write_message(Look::Fit);
        }
        let usual = state.cut_height(&document.design).unwrap_or(view.focus.y);
        let (low, high) = (view.extent.0.y + 0.3, view.extent.1.y + 3.0);
        let mut is_cut = view.cut.is_some();
        let tip = "Hides all above a height, to show and pick a lower storey.";
        if ui.checkbox(&mut is_cut, "Cut").on_hover_text(tip).changed() {
            view.cut = is_cut.then_some(usual.max(low).min(high));
            debug!("Cut: {is_cut}");
        }
        match (view.cut.as_mut()).map(|cut| egui::Slider::new(cut, low..=high)) {
            Some(slider) => ui.add(slider.suffix(" m").max_decimals(1)),
            None => ui.weak("Drag: pan.  Right drag: orbit.  Wheel: zoom."),
        };
    };
    let area = egui::Area::new("view".into()).pivot(Align2::CENTER_BOTTOM);
    area.fixed_pos(place).fade_in(false).show(&context, |ui| {
        egui::Frame::popup(ui.style()).show(ui, |ui| ui.horizontal(controls));
    });
}
