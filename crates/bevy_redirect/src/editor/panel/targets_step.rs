//! Step 3: targets, zones without resets, obstacles, doors and links.

use bevy::prelude::*;
use bevy_egui::egui::Ui;

use super::selection;
use crate::editor::pointer::{Pointer, Tool};
use crate::editor::{document::Document, navmesh::NavmeshState, workflow::Step};

#[rustfmt::skip]
const TOOLS: [(Tool, &str, &str); 5] = [
    (Tool::Target, "target", "A place that draws the player."),
    (Tool::Zone, "no-reset zone", "A doorway, a plank or a conversation. Players are reset before it."),
    (Tool::Obstacle, "obstacle", "Something that blocks the floor, and is not in the level's file."),
    (Tool::Door, "door", "Click a doorway, or the leaf of a door that is modelled shut."),
    (Tool::Link, "link", "A lift, a teleporter or a gangway. Click its two ends."),
];

pub(super) fn show(
    InMut(ui): InMut<Ui>,
    mut commands: Commands,
    (navmesh, mut document, mut pointer): (Res<NavmeshState>, ResMut<Document>, ResMut<Pointer>),
) {
    ui.horizontal_wrapped(|ui| {
        ui.label("A click places a");
        for (tool, name, tip) in TOOLS {
            ui.selectable_value(&mut pointer.tool, tool, name)
                .on_hover_text(tip);
        }
    });
    if document.design.targets.is_empty() {
        ui.weak("No targets yet. Corners and lanes are found without them.");
    }
    selection::show(ui, Step::Targets, &mut document, &navmesh, &mut commands);
}
