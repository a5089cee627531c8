//! Asks before work is lost.

use bevy::prelude::*;
use bevy_egui::egui;

use crate::editor::document::Edit;
use crate::editor::saving::{Question, Save};

pub(super) fn show(
    context: InRef<egui::Context>,
    mut commands: Commands,
    open: Option<Res<Question>>,
) {
    let Some(&question) = open.as_deref() else {
        return;
    };
    let (title, words, [yes, no]) = match question {
        Question::Quit => (
            "Save before closing?",
            "The design or its bake has changes that are not saved.",
            ["Save and close", "Close without saving"],
        ),
        Question::Overwrite(_) => (
            "The design has changed on disk",
            "Something else has written the file since it was opened, or it could not be read.",
            ["Overwrite it", "Load it instead"],
        ),
    };
    let modal = egui::Modal::new("question".into()).show(&context, |ui| {
        ui.set_width(380.0);
        ui.heading(title);
        ui.label(words);
        ui.add_space(8.0);
        ui.horizontal(|ui| [yes, no, "Cancel"].map(|text| ui.button(text).clicked()))
            .inner
    });
    if modal.should_close() || modal.inner.contains(&true) {
        commands.remove_resource::<Question>();
        debug!("Answered");
    }
    let mut save = Save::default();
    (save.overwrites, save.then_quit) = match question {
        Question::Quit => (false, true),
        Question::Overwrite(asked) => (true, asked.then_quit),
    };
    match (question, modal.inner) {
        (_, [true, ..]) => _ = commands.write_message(save),
        (Question::Quit, [_, true, _]) => _ = commands.write_message(AppExit::Success),
        (Question::Overwrite(_), [_, true, _]) => _ = commands.write_message(Edit::Reload),
        _ => {}
    }
}
