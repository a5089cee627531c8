//! The fields of the thing that is selected.

use bevy::prelude::{Commands, default};
use bevy_egui::egui::{self, Ui};
use redirect_core::{DVec2, DVec3};
use redirect_map::{
    Design, DesignTarget, Link, LinkKind, NoResetZone, Obstacle, ObstacleState, Shape,
};

use super::widgets::{angle, button, grid, number, warning};
use crate::editor::document::{Document, Edit};
use crate::editor::workflow::Step;
use crate::editor::{navmesh::NavmeshState, placed::Placed, view::Look};

/// Lists what is placed in a step, and shows the selected one's fields.
pub(super) fn show(
    ui: &mut Ui,
    step: Step,
    document: &mut Document,
    navmesh: &NavmeshState,
    commands: &mut Commands,
) {
    let (design, selected) = (&mut document.design, &mut document.selected);
    let flaw = |placed: Placed, design: &Design| {
        (navmesh.flaw_at(placed.pose(design)?.0)).filter(|_| placed.needs_floor())
    };
    ui.horizontal_wrapped(|ui| {
        for placed in Placed::all(design).filter(|placed| placed.step() == step) {
            let flag = flaw(placed, design).map_or("", |_| "⚠ ");
            let name = placed.name(design).unwrap_or_default();
            let button = egui::Button::new(format!("{flag}{name}"));
            if ui.add(button.selected(*selected == Some(placed))).clicked() {
                *selected = Some(placed);
            }
        }
    });
    let placed = selected.filter(|placed| placed.step() == step);
    let Some((placed, (place, _))) = placed.and_then(|own| Some((own, own.pose(design)?))) else {
        return;
    };
    ui.separator();
    grid(ui, "placed", |ui| fields(ui, placed, design));
    if let Some((position, _)) = placed.pose_mut(design) {
        coordinates(ui, position);
    }
    if let Some(flaw) = flaw(placed, design) {
        warning(ui, format!("It is {flaw}. Drag it onto the bright floor."));
        let navmesh_has_it = navmesh
            .current
            .iter()
            .any(|own| own.pieces.piece_at(place).is_some());
        if navmesh_has_it && button(ui, "Bake that piece too", "Puts a seed there.") {
            design.seed = navmesh.seed(design);
            design.more_seeds.push(place);
        }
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

fn coordinates(ui: &mut Ui, position: &mut DVec3) {
    ui.horizontal(|ui| {
        ui.label("Position").on_hover_text("Metres. Y is up.");
        for (axis, value) in ["x ", "y ", "z "].into_iter().zip(position.as_mut()) {
            let field = egui::DragValue::new(value).speed(0.02).max_decimals(2);
            let finite = field.range(-1e7..=1e7).clamp_existing_to_range(false);
            ui.add(finite.prefix(axis));
        }
    });
}

fn fields(ui: &mut Ui, placed: Placed, design: &mut Design) {
    match placed {
        Placed::Seed | Placed::FurtherSeed(_) => {}
        Placed::Target(index) => target(ui, &mut design.targets[index]),
        Placed::Zone(index) => zone(ui, &mut design.no_reset_zones[index]),
        Placed::Obstacle(index) => obstacle(ui, &mut design.obstacles[index]),
        Placed::LinkStart(index) | Placed::LinkEnd(index) => link(ui, &mut design.links[index]),
    }
    if let Some((_, Some(yaw))) = placed.pose_mut(design) {
        let tip = "0° is −Z, and more turns left. A target faces as the player does on arriving.";
        angle(ui, ("Facing", tip), yaw, 0.0, -180.0..=180.0);
    }
}

fn name(ui: &mut Ui, name: &mut String) {
    ui.label("Name");
    ui.add(egui::TextEdit::singleline(name).desired_width(150.0));
    ui.end_row();
}

/// A row of a grid, with one of several values to choose.
fn choice<T: PartialEq + Copy>(ui: &mut Ui, name: &str, value: &mut T, all: &[(T, &str)]) {
    ui.label(name);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for &(option, text) in all {
            ui.selectable_value(value, option, text);
        }
    });
    ui.end_row();
}

fn length(ui: &mut Ui, words: (&str, &str), metres: &mut f64) {
    let unchanged = *metres;
    ui.label(words.0).on_hover_text(words.1);
    let field = egui::DragValue::new(metres).speed(0.01 * unchanged.max(1.0));
    let field = field.range(0.05..=100.0).clamp_existing_to_range(false);
    ui.add(field.max_decimals(2).suffix(" m"))
        .on_hover_text(words.1);
    ui.end_row();
}

/// The rows of an outline that is a box of a size, or else a disc of a radius.
fn outline(ui: &mut Ui, size: &mut Option<DVec2>, radius: &mut f64) {
    let mut is_box = size.is_some();
    choice(ui, "Shape", &mut is_box, &[(false, "round"), (true, "box")]);
    *size = is_box.then(|| size.unwrap_or(DVec2::splat(2.0 * *radius)));
    match size {
        Some(size) => {
            length(ui, ("Width", "Across the way that it faces."), &mut size.x);
            length(ui, ("Depth", "Along the way that it faces."), &mut size.y);
        }
        None => length(ui, ("Radius", "From its middle to its edge."), radius),
    }
}

fn target(ui: &mut Ui, target: &mut DesignTarget) {
    name(ui, &mut target.name);
    let tip = "How strongly it draws the player, where a corner or a lane has 1.";
    number(
        ui,
        ("Weight", tip),
        &mut target.weight,
        1.0,
        0.01..=100.0,
        " ×",
    );
}

fn zone(ui: &mut Ui, zone: &mut NoResetZone) {
    let usual: crate::NoResetZone = default();
    name(ui, &mut zone.name);
    let was_box = zone.size.is_some();
    outline(ui, &mut zone.size, &mut zone.radius);
    if was_box && zone.size.is_none() && zone.radius <= 0.0 {
        zone.radius = usual.radius;
    }
    let tip = "Floors further above or below are not in it.";
    number(
        ui,
        ("Height", tip),
        &mut zone.height,
        usual.height,
        0.1..=20.0,
        " m",
    );
}

fn obstacle(ui: &mut Ui, obstacle: &mut Obstacle) {
    use ObstacleState::*;
    name(ui, &mut obstacle.name);
    let states = [(Solid, "solid"), (Shut, "shut door"), (Open, "open door")];
    choice(ui, "State", &mut obstacle.state, &states);
    let (mut size, mut radius) = match obstacle.shape {
        Shape::Box { size } => (Some(size), size.max_element() / 2.0),
        Shape::Cylinder { radius } => (None, radius),
        _ => return,
    };
    outline(ui, &mut size, &mut radius);
    obstacle.shape = size.map_or(Shape::Cylinder { radius }, |size| Shape::Box { size });
    length(
        ui,
        ("Height", "From its foot to its top."),
        &mut obstacle.height,
    );
}

fn link(ui: &mut Ui, link: &mut Link) {
    use LinkKind::*;
    name(ui, &mut link.name);
    let kinds = [
        (Lift, "lift"),
        (Teleporter, "teleporter"),
        (Gangway, "gangway"),
    ];
    choice(ui, "Kind", &mut link.kind, &kinds);
    choice(
        ui,
        "Leads",
        &mut link.one_way,
        &[(false, "both ways"), (true, "one way")],
    );
}
