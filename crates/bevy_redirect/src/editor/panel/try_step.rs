//! Step 5: the probe, the walker, the check of the whole level and the corridor between targets.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};
use redirect_map::{DesignTarget, Obstacle, ObstacleState};
use redirect_predict::ForecastSource;
use redirect_steer::{ControllerKind, Preset};

use super::bake_step::preview;
use super::widgets::{button, problem, progress, swatch, warning};
use crate::editor::check::{Check, CheckOrder};
use crate::editor::corridor::{Corridor, SamplePaths};
use crate::editor::trial::{Mode, PLAYERS_ROOM, Trial, read_room};
use crate::editor::{
    baking::Baking, document::Document, game::GiveBake, input::Keys, workflow::Workflow,
};

/// Rooms that players have. The shares are from Valve's survey of SteamVR's rooms.
const ROOMS: [(&str, &str); 6] = [
    ("2x1.5", "four in five have as much"),
    ("2.5x2", "half have as much"),
    ("3x3", "about one in eight has as much"),
    ("4x4", "a cleared living room"),
    ("6x6", "a lab"),
    ("10x10", "an arena"),
];

pub(super) fn show(
    InMut(ui): InMut<Ui>,
    mut commands: Commands,
    (document, mut baking, mut trial): (Res<Document>, ResMut<Baking>, ResMut<Trial>),
    (check, corridor): (Res<Check>, Res<Corridor>),
    (mut keys, mut flow): (ResMut<Keys>, ResMut<Workflow>),
    mut ends: Local<Option<[usize; 2]>>,
) {
    let Some(bake) = baking.bake().cloned() else {
        ui.weak("There is nothing to try before the level is baked.");
        return;
    };
    modes(ui, &mut trial);
    if trial.mode == Mode::Player {
        ui.checkbox(&mut keys.are_lent, "Keys go to the game");
        let tip = "The player walks the editor's bake from now on. Nothing is saved.";
        if !baking.shows_the_games() && button(ui, "Give this bake to the player", tip) {
            commands.write_message(GiveBake);
        }
    } else {
        doors(ui, &document.design.obstacles, &mut trial, &mut flow);
    }
    preview(ui, &document.design.variants, &mut baking.previewed);
    ui.separator();
    findings(ui, &check, trial.room.is_ok(), &mut commands);
    ui.collapsing("Paths between two targets", |ui| {
        choose_ends(
            ui,
            bake.targets(),
            ends.get_or_insert([0, 1]),
            &mut commands,
        );
        problem(ui, corridor.job.problem.as_ref(), &mut commands);
        ui.label(&corridor.words);
    });
}

fn modes(ui: &mut Ui, trial: &mut Trial) {
    ui.horizontal(|ui| {
        for (mode, name) in [
            (Mode::Probe, "Probe"),
            (Mode::Autopilot, "Autopilot"),
            (Mode::Keyboard, "Keyboard"),
        ] {
            ui.selectable_value(&mut trial.mode, mode, name);
        }
        if trial.player.is_some() {
            ui.selectable_value(&mut trial.mode, Mode::Player, "Player")
                .on_hover_text("Watches the game's own player.");
        }
    });
    ui.horizontal(|ui| {
        let tip = "The real room: a size in metres such as 6x4, or the path of a room file.";
        ui.label("Room").on_hover_text(tip);
        let field = egui::TextEdit::singleline(&mut trial.room_spec).desired_width(80.0);
        if ui.add(field).on_hover_text(tip).lost_focus() && trial.room_spec != PLAYERS_ROOM {
            trial.room = read_room(&trial.room_spec);
        }
        ui.menu_button("Common rooms", |ui| {
            for (spec, who) in ROOMS {
                if ui
                    .button(format!("{} m: {who}", spec.replace('x', " × ")))
                    .clicked()
                {
                    (trial.room_spec, trial.room) = (spec.into(), read_room(spec));
                }
            }
        });
    });
    ui.horizontal(|ui| {
        let tip = "The limits that a player chooses. home lengthens each step, for small rooms.";
        ui.label("Preset").on_hover_text(tip);
        let menu = egui::ComboBox::from_id_salt("preset").width(80.0);
        menu.selected_text(trial.preset.name()).show_ui(ui, |ui| {
            for &preset in Preset::ALL {
                ui.selectable_value(&mut trial.preset, preset, preset.name());
            }
        });
        let tip =
            "What steers the walker. mpc plans ahead, and the others are there to compare with.";
        ui.label("Controller").on_hover_text(tip);
        egui::ComboBox::from_id_salt("controller")
            .selected_text(trial.controller.name())
            .width(60.0)
            .show_ui(ui, |ui| {
                for &kind in ControllerKind::KINDS {
                    ui.selectable_value(&mut trial.controller, kind, kind.name());
                }
            });
    });
    ui.horizontal(|ui| {
        ui.label("Predict by");
        ui.selectable_value(&mut trial.source, ForecastSource::Targets, "targets")
            .on_hover_text("What is in sight, and the skeleton beyond it.");
        ui.selectable_value(
            &mut trial.source,
            ForecastSource::NavGraph,
            "prediction graph",
        )
        .on_hover_text("The navmesh alone, as in a level that changes too often to bake.");
    });
    for problem in trial.room.as_ref().err().into_iter().chain(&trial.problem) {
        warning(ui, problem);
    }
    if trial.mode != Mode::Probe {
        ui.horizontal(|ui| {
            ui.checkbox(&mut trial.is_followed, "Follow");
            let speed = egui::Slider::new(&mut trial.speed, 0.0..=10.0);
            match trial.mode {
                Mode::Autopilot => _ = ui.add(speed.text("speed").max_decimals(1)),
                Mode::Keyboard => _ = ui.weak("W, S: walk.  A, D: turn."),
                _ => {}
            }
        });
    }
}

fn doors(ui: &mut Ui, obstacles: &[Obstacle], trial: &mut Trial, flow: &mut Workflow) {
    let doors = obstacles
        .iter()
        .filter(|own| own.state != ObstacleState::Solid);
    if doors.clone().next().is_none() {
        return;
    }
    ui.horizontal_wrapped(|ui| {
        ui.label("Open");
        for door in doors {
            if ui.checkbox(&mut trial.is_open(door), &door.name).changed() {
                flow.say(trial.flip(door));
            }
        }
    });
}

fn findings(ui: &mut Ui, check: &Check, has_room: bool, commands: &mut Commands) {
    if let Some(so_far) = check.job.progress().or(check.counting.progress()) {
        progress(ui, so_far).then(|| commands.write_message(CheckOrder::Cancel));
    } else if has_room {
        ui.horizontal(|ui| {
            let tip =
                "Sends synthetic people through the level, and paints where they had to reset.";
            button(ui, "Check this level", tip).then(|| commands.write_message(CheckOrder::Start));
            let tip = "Sends more and more synthetic people through it, all in this one room.";
            button(ui, "How many players fit?", tip)
                .then(|| commands.write_message(CheckOrder::CountPlayers));
        });
    }
    for failed in [&check.job.problem, &check.counting.problem] {
        problem(ui, failed.as_ref(), commands);
    }
    for line in &check.capacity {
        ui.label(line);
    }
    let Some(findings) = &check.findings else {
        return;
    };
    for line in &findings.lines {
        ui.label(line);
    }
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.weak("Resets: few ");
        let stride = findings.legend.len().div_ceil(7).max(1);
        for &colour in findings.legend.iter().step_by(stride) {
            swatch(ui, colour);
        }
        ui.weak(" many   ");
    });
    if button(ui, "Save the report", "Writes a web page beside the level.") {
        commands.write_message(CheckOrder::SaveReport);
    }
}

fn choose_ends(ui: &mut Ui, all: &[DesignTarget], ends: &mut [usize; 2], commands: &mut Commands) {
    if all.len() < 2 {
        ui.weak("Bake two targets to see the spread of the ways that people take between them.");
        return;
    }
    ui.horizontal(|ui| {
        for (side, end) in ends.iter_mut().enumerate() {
            *end = (*end).min(all.len() - 1);
            let menu = egui::ComboBox::from_id_salt(side).width(95.0).truncate();
            menu.show_index(ui, end, all.len(), |index| all[index].name.clone());
        }
        if ui.button("Draw").clicked() {
            commands.write_message(SamplePaths(*ends));
        }
    });
}
