//! Always says what to do next, with a button that does it.

use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, RichText, Ui};

use super::widgets::progress;
use crate::draw::palette;
use crate::editor::baking::{BakeOrder, Baking};
use crate::editor::style::{CARD, colour};
use crate::editor::trial::{Mode, Trial};
use crate::editor::workflow::{Step, Workflow};
use crate::editor::{document::Document, navmesh::NavmeshState, saving::Save};

enum Action {
    GoTo(Step),
    UseAsNavmesh,
    Bake,
    Walk,
    Save,
}

fn advice(
    (step, mode): (Step, Mode),
    document: &Document,
    navmesh: &NavmeshState,
    baking: &Baking,
) -> (&'static str, Option<(&'static str, Action)>) {
    let (design, current) = (&document.design, navmesh.current.as_ref());
    let to_targets = Some(("Next: place targets", Action::GoTo(Step::Targets)));
    let bake = Some(("Bake", Action::Bake));
    let is_in_bits = current.is_none_or(|navmesh| navmesh.pieces.areas().len() > 1);
    let may_be_navmesh = navmesh.survey.looks_like_navmesh && !design.source.navmesh && is_in_bits;
    match step {
        _ if !navmesh.is_settled => ("Making the navmesh…", None),
        Step::Navmesh if may_be_navmesh => (
            "The level has no walls, so it may be a navmesh already. If it is not, go on to step 2.",
            Some(("Use it as a navmesh", Action::UseAsNavmesh)),
        ),
        Step::Navmesh if current.is_none() => {
            ("The level gave no navmesh. The reason is below.", None)
        }
        _ if current.is_none() => (
            "The level gave no navmesh.",
            Some(("See why", Action::GoTo(Step::Navmesh))),
        ),
        Step::Navmesh => (
            "Check that the colours cover the floor where people can walk.",
            Some(("Next: pick a seed", Action::GoTo(Step::Seed))),
        ),
        Step::Seed if design.seed.is_none() => (
            "The bright piece gets baked. To be sure of it, click the floor where the player starts.",
            to_targets,
        ),
        Step::Seed if navmesh.chosen.is_none() => {
            ("The seed is off the navmesh. Click the floor again.", None)
        }
        Step::Seed => (
            "The bright piece gets baked. Click another to change your mind.",
            to_targets,
        ),
        Step::Targets => (
            "Click the floor at places that draw the player: doors, shops, goals. They are optional.",
            bake,
        ),
        _ if baking.is_running() => ("Baking…", None),
        Step::Bake if baking.job.problem.is_some() => (
            "The bake failed. Mend what is named below, and bake again.",
            bake,
        ),
        _ if baking.bake().is_none() => ("Bake the level, which takes a moment.", bake),
        _ if baking.shows_the_games() && !baking.is_fresh(design) => (
            "This is the bake that the game has. To try your own design, bake the level.",
            bake,
        ),
        _ if !baking.is_fresh(design) => (
            "The level or the design has changed since it was baked.",
            Some(("Bake again", Action::Bake)),
        ),
        Step::Bake => (
            "The level is baked. Its blue skeleton should run along every way.",
            Some(("Next: try it", Action::GoTo(Step::Try))),
        ),
        Step::Try if mode == Mode::Probe => (
            "Drag the white probe, and turn it by its knob, to see where we expect the player to go.",
            Some(("Next: watch a walk", Action::Walk)),
        ),
        Step::Try if baking.has_unsaved_work(document) => (
            "The walker never leaves the orange room. If you are happy, save.",
            Some(("Save", Action::Save)),
        ),
        Step::Try => ("All is saved, and the game can load the bake.", None),
    }
}

pub(super) fn show(
    InMut(ui): InMut<Ui>,
    mut commands: Commands,
    (mut flow, mut trial): (ResMut<Workflow>, ResMut<Trial>),
    (mut document, mut navmesh, baking): (ResMut<Document>, ResMut<NavmeshState>, Res<Baking>),
) {
    let (words, action) = advice((flow.step, trial.mode), &document, &navmesh, &baking);
    ui.add_space(4.0);
    let card = egui::Frame::NONE.fill(CARD).corner_radius(6.0);
    card.inner_margin(10.0).show(ui, |ui| {
        // A steady height keeps the button and the steps from moving under the pointer.
        ui.allocate_ui(egui::vec2(ui.available_width(), 38.0), |ui| {
            ui.set_min_size(egui::vec2(ui.available_width(), 38.0));
            ui.label(RichText::new(words).color(Color32::WHITE));
        });
        let size = [ui.available_width(), 28.0];
        let Some((text, action)) = action else {
            ui.allocate_ui(size.into(), |ui| {
                ui.set_min_size(size.into());
                if navmesh
                    .progress()
                    .is_some_and(|so_far| progress(ui, so_far))
                {
                    navmesh.cancel();
                }
            });
            return;
        };
        let label = RichText::new(text).size(14.5).color(Color32::BLACK);
        let button = egui::Button::new(label).fill(colour(palette::SKY));
        if ui.add_sized(size, button).clicked() {
            debug!("Pressed: {text}");
            match action {
                Action::GoTo(step) => flow.go_to(step),
                Action::UseAsNavmesh => document.design.source.navmesh = true,
                Action::Bake => _ = commands.write_message(BakeOrder::Start),
                Action::Walk => trial.mode = Mode::Autopilot,
                Action::Save => _ = commands.write_message(Save::default()),
            }
        }
    });
    ui.add_space(4.0);
}

/// The state of a step, in a word or two.
pub(super) fn summary(
    In(step): In<Step>,
    (document, navmesh, baking): (Res<Document>, Res<NavmeshState>, Res<Baking>),
) -> String {
    let (design, targets) = (&document.design, document.design.targets.iter());
    let counted =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    match step {
        Step::Navmesh if !navmesh.is_settled => "working…".into(),
        Step::Navmesh => match &navmesh.current {
            Some(navmesh) => counted(navmesh.pieces.areas().len(), "piece"),
            None => "⚠ none".into(),
        },
        Step::Seed => match (design.seed, navmesh.chosen) {
            (None, _) => "found by itself".into(),
            (Some(_), Some(_)) if !design.more_seeds.is_empty() => {
                counted(design.more_seeds.len() + 1, "seed")
            }
            (Some(_), Some(piece)) => format!("piece {}", piece + 1),
            (Some(_), None) if navmesh.current.is_some() => "⚠ off the navmesh".into(),
            (Some(_), None) => String::new(),
        },
        Step::Targets => match targets
            .filter_map(|target| navmesh.flaw_at(target.position))
            .count()
        {
            0 => counted(design.targets.len(), "target"),
            flawed => format!("⚠ {flawed} of {} flagged", design.targets.len()),
        },
        Step::Bake if baking.is_running() => "baking…".into(),
        Step::Bake if baking.job.problem.is_some() => "⚠ failed".into(),
        Step::Bake if baking.is_fresh(design) => "✔ up to date".into(),
        Step::Bake if baking.bake().is_some() => "⚠ stale".into(),
        Step::Bake => "not baked".into(),
        Step::Try => String::new(),
    }
}
