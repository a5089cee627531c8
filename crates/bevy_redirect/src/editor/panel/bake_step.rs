//! Step 4: the bake, its settings and the level's variants.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};
use redirect_map::{Bake, BakeSettings, Variant};

use super::widgets::{button, grid, number, problem, progress, warning};
use crate::editor::baking::{BakeOrder, Baking};
use crate::editor::{document::Document, navmesh::NavmeshState, view::Look};

pub(super) fn show(
    InMut(ui): InMut<Ui>,
    mut commands: Commands,
    (mut baking, mut document, state): (ResMut<Baking>, ResMut<Document>, Res<NavmeshState>),
) {
    let waiting = || (0.0, "Waiting for the navmesh".into());
    if baking.is_running() && progress(ui, baking.job.progress().unwrap_or_else(waiting)) {
        commands.write_message(BakeOrder::Cancel);
    }
    problem(ui, baking.job.problem.as_ref(), &mut commands);
    if let Some(bake) = baking.bake() {
        if baking.job.problem.is_some() {
            ui.weak("The last good bake is shown.");
        }
        if let Some(floor) = state.floor().filter(|_| baking.is_fresh(&document.design)) {
            ui.label(format!("Baked: {}", floor.chosen()));
        }
        outcome(ui, bake, &mut commands);
    }
    let (design, nodes) = (&mut document.design, &state.survey.node_names);
    preview(ui, &design.variants, &mut baking.previewed);
    let tip = "Ctrl+B. It takes the place of a bake that is running.";
    if button(ui, "Bake", tip) {
        commands.write_message(BakeOrder::Start);
    }
    ui.collapsing("Settings", |ui| settings(ui, &mut design.settings));
    ui.collapsing("Variants", |ui| variants(ui, &mut design.variants, nodes));
}

/// Chooses the variant on show.
pub(super) fn preview(ui: &mut Ui, variants: &[Variant], previewed: &mut Option<String>) {
    const USUAL: &str = "The level as it is";
    previewed.take_if(|name| variants.iter().all(|variant| variant.name != *name));
    if variants.is_empty() {
        return;
    }
    let shown = previewed.clone().unwrap_or(USUAL.into());
    egui::ComboBox::from_label("Variant")
        .selected_text(shown)
        .width(170.0)
        .show_ui(ui, |ui| {
            ui.selectable_value(previewed, None, USUAL);
            for variant in variants {
                ui.selectable_value(previewed, Some(variant.name.clone()), &variant.name);
            }
        });
}

fn outcome(ui: &mut Ui, bake: &Bake, commands: &mut Commands) {
    let (area, vertices) = (bake.mesh().area(), bake.mesh().vertices().len());
    ui.label(format!(
        "Floor: {area:.0} m², with {vertices} outline vertices"
    ));
    let (edges, holes) = (bake.skeleton().edges().len(), bake.mesh().holes());
    ui.label(format!("Skeleton edges: {edges}. Obstacles: {holes}."));
    for warned in bake.warnings() {
        warning(ui, warned);
    }
    if bake.repairs().is_empty() {
        return;
    }
    ui.collapsing("Repairs to the navmesh", |ui| {
        for repair in bake.repairs() {
            let link = ui
                .link(repair.to_string())
                .on_hover_text("Shows the first place.");
            if let (true, Some(place)) = (link.clicked(), repair.places.first()) {
                commands.write_message(Look::At(place.as_vec3()));
            }
        }
    });
}

fn settings(ui: &mut Ui, settings: &mut BakeSettings) {
    type Field = fn(&mut BakeSettings) -> &mut f64;
    #[rustfmt::skip]
    let rows: [(&str, &str, Field, f64, &str); 9] = [
        ("Close cracks", "Narrower cracks are closed, and any wider gap is a wall.", |s| &mut s.weld_distance, 0.2, " m"),
        ("Join steps", "Floors that meet are one floor if their heights differ by no more.", |s| &mut s.step_height, 1.0, " m"),
        ("Collapse", "Outline vertices closer than this become one.", |s| &mut s.collapse_distance, 2.0, " m"),
        ("Outline cosine", "An outline vertex goes if its edges are straighter than this. 1 keeps all.", |s| &mut s.outline_dot, 1.0, ""),
        ("Outline shift", "Simplifying never moves an outline further.", |s| &mut s.outline_tolerance, 2.0, " m"),
        ("Split walls", "Longer walls are split before the skeleton is traced.", |s| &mut s.split_length, 10.0, " m"),
        ("Skeleton cosine", "A skeleton node goes if its edges are straighter than this.", |s| &mut s.skeleton_dot, 1.0, ""),
        ("Merge nodes", "Skeleton nodes closer than this become one.", |s| &mut s.merge_distance, 5.0, " m"),
        ("Alcove depth", "A dead end keeps its branch of the skeleton if it is this deep.", |s| &mut s.alcove_depth, 10.0, " m"),
    ];
    let mut usual = BakeSettings::default();
    grid(ui, "settings", |ui| {
        for (name, tip, field, most, unit) in rows {
            let usual = *field(&mut usual);
            number(ui, (name, tip), field(settings), usual, 0.0..=most, unit);
        }
    });
    ui.checkbox(&mut settings.exact, "Keep the outline exactly")
        .on_hover_text("Turns the outline's simplification off.");
    let way_back = egui::Button::new("Back to the defaults");
    if ui.add_enabled(*settings != usual, way_back).clicked() {
        *settings = usual;
    }
}

fn variants(ui: &mut Ui, variants: &mut Vec<Variant>, nodes: &[String]) {
    ui.weak("Another state of the level, such as a drawbridge up. Each gets its own bake, without the nodes that you tick.");
    let mut removed = None;
    for (index, variant) in variants.iter_mut().enumerate() {
        ui.horizontal(|ui| {
            ui.add(egui::TextEdit::singleline(&mut variant.name).desired_width(100.0));
            // The name becomes part of a file's.
            variant
                .name
                .retain(|c| c.is_alphanumeric() || "-_".contains(c));
            let hidden = &mut variant.hidden_nodes;
            let menu = egui::ComboBox::from_id_salt(index)
                .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
            menu.selected_text(format!("lacks {}", hidden.len()))
                .width(70.0)
                .show_ui(ui, |ui| {
                    for node in nodes {
                        let mut is_hidden = hidden.contains(node);
                        if ui.checkbox(&mut is_hidden, node).changed() {
                            hidden.retain(|other| other != node);
                            hidden.extend(is_hidden.then(|| node.clone()));
                        }
                    }
                });
            if ui.small_button("Delete").clicked() {
                removed = Some(index);
            }
        });
    }
    if let Some(index) = removed {
        variants.remove(index);
    }
    if ui.button("Add a variant").clicked() {
        let mut names = (1..).map(|number| format!("variant-{number}"));
        let name = names.find(|name| variants.iter().all(|variant| variant.name != *name));
        variants.extend(name.map(|name| Variant::new(name, Vec::new())));
    }
}
