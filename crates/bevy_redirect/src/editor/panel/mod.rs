//! The editor's window: one panel that leads through the steps, and the scene beside it.
//!
//! Each part is a system of its own, which draws into the `Ui` that it is handed.

mod bake_step;
mod layers;
mod navmesh_step;
mod next;
mod questions;
mod seed_step;
mod selection;
mod targets_step;
mod try_step;
mod widgets;

use bevy::prelude::*;
use bevy_egui::EguiContext;
use bevy_egui::egui::{self, Key, KeyboardShortcut, Modifiers, RichText, Ui};

use super::baking::{BakeOrder, Baking};
use super::document::{Document, Edit};
use super::input::Keys;
use super::saving::{Question, Save};
use super::trail::Trail;
use super::trial::{Mode, Trial};
use super::view::Look;
use super::workflow::{Editor, EditorOwned, EditorPass, Stage, Step, Workflow};
use super::{handles, pointer, room_view, style};
use crate::Steering;
use crate::draw::overlay::Preview;
use widgets::button;

const WIDTH: f32 = 340.0;

const STEPS: [(Step, &str, Key); 5] = [
    (Step::Navmesh, "Navmesh", Key::Num1),
    (Step::Seed, "Seed", Key::Num2),
    (Step::Targets, "Targets, doors and links", Key::Num3),
    (Step::Bake, "Bake", Key::Num4),
    (Step::Try, "Try it", Key::Num5),
];

pub(super) fn plugin(app: &mut App) {
    app.add_systems(EditorPass, (show, shortcuts).chain().in_set(Stage::Panels));
}

fn show(
    world: &mut World,
    contexts: &mut QueryState<&mut EguiContext, With<EditorOwned>>,
) -> Result {
    let context = contexts.single_mut(world)?.get_mut().clone();
    let builder = egui::UiBuilder::new().layer_id(egui::LayerId::background());
    let builder = builder.max_rect(context.viewport_rect());
    let ui = &mut Ui::new(context.clone(), "editor".into(), builder);
    style::apply_style(ui);
    side(egui::Panel::left("steps"), WIDTH, ui)
        .show(ui, |ui| sidebar(ui, world))
        .inner?;
    world.run_system_cached_with(room, ui)?;
    let size = ui.available_rect_before_wrap().size();
    let (response, painter) = ui.allocate_painter(size, egui::Sense::click_and_drag());
    world.run_system_cached_with(pointer::handle, response)?;
    world.run_system_cached_with(handles::draw, painter)?;
    world.run_system_cached_with(layers::view_bar, &context)?;
    Ok(world.run_system_cached_with(questions::show, &context)?)
}

fn side(panel: egui::Panel, width: f32, ui: &Ui) -> egui::Panel {
    let frame = egui::Frame::side_top_panel(ui.style()).inner_margin(12.0);
    panel.exact_size(width).resizable(false).frame(frame)
}

fn sidebar(ui: &mut Ui, world: &mut World) -> Result {
    world.run_system_cached_with(header, ui)?;
    world.run_system_cached_with(next::show, ui)?;
    let notice = RichText::new(&world.resource::<Workflow>().notice).small();
    let foot = egui::Panel::bottom("notice").frame(egui::Frame::NONE);
    foot.show_separator_line(false)
        .show(ui, |ui| ui.add(egui::Label::new(notice).truncate()));
    let scrolled = egui::ScrollArea::vertical().auto_shrink(false);
    scrolled.show(ui, |ui| steps(ui, world)).inner
}

fn room(
    InMut(ui): InMut<Ui>,
    trial: Res<Trial>,
    preview: Res<Preview>,
    users: Query<(&Steering, &Trail)>,
) {
    let user = preview.user.filter(|_| trial.mode != Mode::Probe);
    if let Some((steering, trail)) = user.and_then(|user| users.get(user).ok()) {
        side(egui::Panel::right("room"), room_view::WIDTH + 24.0, ui)
            .show(ui, |ui| room_view::show(ui, steering, trail));
    }
}

fn header(
    InMut(ui): InMut<Ui>,
    mut commands: Commands,
    mut editor: ResMut<Editor>,
    (document, baking): (Res<Document>, Res<Baking>),
) {
    let mut name = document.name();
    name.extend(baking.has_unsaved_work(&document).then_some("  (unsaved)"));
    ui.add(egui::Label::new(RichText::new(name).heading().strong()).truncate());
    ui.horizontal(|ui| {
        let tip = "Ctrl+S. Saves the design and its bakes beside the level.";
        if button(ui, "Save", tip) {
            commands.write_message(Save::default());
        }
        for (is_enabled, text, tip, edit) in [
            (document.can_undo(), "Undo", "Ctrl+Z", Edit::Undo),
            (document.can_redo(), "Redo", "Ctrl+Shift+Z", Edit::Redo),
        ] {
            if ui
                .add_enabled_ui(is_enabled, |ui| button(ui, text, tip))
                .inner
            {
                commands.write_message(edit);
            }
        }
        let key = editor.key;
        let tip = format!("{key:?} opens it again, with your work as you left it.");
        let right = egui::Layout::right_to_left(egui::Align::Center);
        if ui.with_layout(right, |ui| button(ui, "Close", &tip)).inner {
            editor.is_open = false;
        }
    });
    widgets::problem(ui, document.problem.as_ref(), &mut commands);
}

fn steps(ui: &mut Ui, world: &mut World) -> Result {
    for (number, (step, title, _)) in (1..).zip(STEPS) {
        let title = RichText::new(format!("{number}   {title}")).size(15.0);
        let summary = world.run_system_cached_with(next::summary, step)?;
        let mut flow = world.resource_mut::<Workflow>();
        let row = egui::Button::new(title).selected(flow.step == step);
        let size = [ui.available_width(), 28.0];
        if ui.add_sized(size, row.right_text(summary)).clicked() {
            flow.go_to(step);
        }
        if flow.step == step {
            let mut margin = egui::Margin::same(8);
            margin.top = 2;
            let frame = egui::Frame::NONE.inner_margin(margin);
            let body = frame.show(ui, |ui| match step {
                Step::Navmesh => world.run_system_cached_with(navmesh_step::show, ui),
                Step::Seed => world.run_system_cached_with(seed_step::show, ui),
                Step::Targets => world.run_system_cached_with(targets_step::show, ui),
                Step::Bake => world.run_system_cached_with(bake_step::show, ui),
                Step::Try => world.run_system_cached_with(try_step::show, ui),
            });
            body.inner?;
        }
    }
    ui.add_space(6.0);
    Ok(world.run_system_cached_with(layers::show, ui)?)
}

/// Reads the keys, and ends a gesture once nothing is held or typed.
fn shortcuts(
    mut commands: Commands,
    mut context: Single<&mut EguiContext, With<EditorOwned>>,
    (mut flow, mut document): (ResMut<Workflow>, ResMut<Document>),
    (question, keys): (Option<Res<Question>>, Res<Keys>),
) {
    let context = context.get_mut();
    let is_typing = context.text_edit_focused();
    if !is_typing && !context.input(|input| input.pointer.any_down()) {
        document.commit();
    }
    if keys.are_lent {
        return;
    }
    let pressed = |modifiers, key| {
        let keys = KeyboardShortcut::new(modifiers, key);
        !is_typing && question.is_none() && context.input_mut(|input| input.consume_shortcut(&keys))
    };
    let (ctrl, alone) = (Modifiers::COMMAND, Modifiers::NONE);
    let has_selection = document.selected.is_some_and(|own| own.step() == flow.step);
    let redoes = pressed(ctrl | Modifiers::SHIFT, Key::Z) || pressed(ctrl, Key::Y);
    redoes.then(|| commands.write_message(Edit::Redo));
    pressed(ctrl, Key::Z).then(|| commands.write_message(Edit::Undo));
    pressed(ctrl, Key::S).then(|| commands.write_message(Save::default()));
    pressed(ctrl, Key::B).then(|| commands.write_message(BakeOrder::Start));
    pressed(alone, Key::F).then(|| commands.write_message(Look::Fit));
    pressed(alone, Key::T).then(|| commands.write_message(Look::ToggleTop));
    (has_selection && pressed(ctrl, Key::D)).then(|| commands.write_message(Edit::Duplicate));
    (has_selection && pressed(alone, Key::Delete)).then(|| commands.write_message(Edit::Delete));
    for (step, _, key) in STEPS {
        if pressed(alone, key) {
            flow.go_to(step);
        }
    }
}
