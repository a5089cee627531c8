//! Step 1: where the navmesh comes from.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};
use redirect_import::Level;
use redirect_map::{Agent, Generator, Source};

use super::widgets::{angle, button, grid, number, problem, warning};
use crate::editor::document::Document;
use crate::editor::navmesh::{NavmeshState, Origin};
use crate::editor::pointer::Pointer;

pub(super) fn show(
    InMut(ui): InMut<Ui>,
    mut commands: Commands,
    (mut state, mut document): (ResMut<NavmeshState>, ResMut<Document>),
    mut pointer: ResMut<Pointer>,
    mut pattern: Local<String>,
) {
    let source = &mut document.design.source;
    for (is_navmesh, text) in [
        (false, "Generate one from the level"),
        (true, "The level is a navmesh already"),
    ] {
        let is_chosen = state.origin == Origin::Level && source.navmesh == is_navmesh;
        if ui.radio(is_chosen, text).clicked() {
            (state.origin, source.navmesh) = (Origin::Level, is_navmesh);
        }
    }
    ui.add_enabled_ui(state.engine_has_one, |ui| {
        let text = "Take the engine's navmesh";
        ui.radio_value(&mut state.origin, Origin::Engine, text)
            .on_disabled_hover_text("The game has no bevy_rerecast navmesh loaded.");
    });
    problem(ui, state.problem.as_ref(), &mut commands);
    if state.origin == Origin::Level {
        if state.survey.looks_like_navmesh && !source.navmesh {
            let text = "This level has no walls. If it is a navmesh, say so above.";
            warning(ui, text);
        }
        if let Some(hint) = state.survey.hint {
            warning(ui, hint);
            let tip = "Sets the scale and the up axis below.";
            // Until the level has been read again, the hint is about the settings before.
            if button(ui, "Read it that way", tip) && state.is_settled {
                hint.apply_to(source);
            }
        }
        for difference in state
            .survey
            .level()
            .map_or(&[][..], Level::bevy_differences)
        {
            warning(ui, difference);
        }
        grid(ui, "source", |ui| {
            level_rows(ui, source, &state.survey.node_names);
            if !source.navmesh {
                generator_rows(ui, source);
            }
        });
        exclusions(
            ui,
            &mut source.exclude,
            &mut pointer.is_excluding,
            &mut pattern,
        );
    }
    let tip = "For a live scene that has changed. A file is watched.";
    if button(ui, "Read the level again", tip) {
        state.revision += 1;
    }
}

fn exclusions(ui: &mut Ui, names: &mut Vec<String>, by_click: &mut bool, pattern: &mut String) {
    ui.horizontal(|ui| {
        let toggle = ui.add(egui::Button::new("Leave out by a click").selected(*by_click));
        let tip = "Then click water, backdrops or props in the scene.";
        *by_click ^= toggle.on_hover_text(tip).clicked();
        let field = egui::TextEdit::singleline(pattern).hint_text("or by name: Water*");
        if ui.add(field).lost_focus() && !pattern.is_empty() {
            names.push(std::mem::take(pattern));
        }
    });
    ui.horizontal_wrapped(|ui| {
        names.retain(|name| !button(ui, &format!("{name} ×"), "Takes it in again."));
    });
}

fn level_rows(ui: &mut Ui, source: &mut Source, nodes: &[String]) {
    let tip = "Metres for each unit of the level: 0.01 for centimetres, 0.0254 for inches.";
    let scale = &mut source.scale;
    number(ui, ("Scale", tip), scale, 1.0, 0.001..=1000.0, " m a unit");
    ui.label("Up");
    ui.horizontal(|ui| {
        ui.selectable_value(&mut source.z_up, false, "Y");
        ui.selectable_value(&mut source.z_up, true, "Z");
    });
    ui.end_row();
    ui.label("Part")
        .on_hover_text("Takes only this node of the level, with its children.");
    let shown = source.node.clone().unwrap_or("The whole level".into());
    egui::ComboBox::from_id_salt("node")
        .selected_text(shown)
        .truncate()
        .width(130.0)
        .show_ui(ui, |ui| {
            ui.selectable_value(&mut source.node, None, "The whole level");
            for node in nodes {
                ui.selectable_value(&mut source.node, Some(node.clone()), node);
            }
        });
    ui.end_row();
}

fn generator_rows(ui: &mut Ui, source: &mut Source) {
    let (agent, usual) = (&mut source.agent, Agent::default());
    let words = ("Person's radius", "How far the navmesh keeps from walls.");
    number(ui, words, &mut agent.radius, usual.radius, 0.05..=2.0, " m");
    let words = ("Person's height", "The headroom that a floor needs.");
    number(ui, words, &mut agent.height, usual.height, 0.5..=4.0, " m");
    let words = ("Highest step", "Anything higher is an obstacle.");
    number(ui, words, &mut agent.climb, usual.climb, 0.0..=1.5, " m");
    let words = ("Steepest slope", "Anything steeper is a wall.");
    angle(ui, words, &mut agent.slope, usual.slope, 1.0..=80.0);
    let name = |generator| match generator {
        Generator::Tiled => "tiled",
        Generator::Rerecast => "rerecast",
        _ => "oxidized",
    };
    let oxidized = cfg!(feature = "oxidized_navigation").then_some(Generator::Oxidized);
    ui.label("Generator");
    egui::ComboBox::from_id_salt("generator")
        .selected_text(name(source.generator))
        .width(130.0)
        .show_ui(ui, |ui| {
            for generator in [Generator::Tiled, Generator::Rerecast]
                .into_iter()
                .chain(oxidized)
            {
                ui.selectable_value(&mut source.generator, generator, name(generator));
            }
        });
    ui.end_row();
}
