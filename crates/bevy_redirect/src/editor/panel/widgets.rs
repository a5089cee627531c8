//! The widgets that the editor's steps share.

use std::ops::RangeInclusive;

use bevy::prelude::{Color, Commands};
use bevy_egui::egui::{self, Color32, RichText, Ui};

use crate::draw::palette;
use crate::editor::job::Problem;
use crate::editor::style::colour;
use crate::editor::view::Look;

/// A button with a tooltip, which says whether it was clicked.
pub fn button(ui: &mut Ui, text: &str, tip: &str) -> bool {
    ui.button(text).on_hover_text(tip).clicked()
}

/// Names in one column, and their values in the next.
pub fn grid(ui: &mut Ui, name: &str, rows: impl FnOnce(&mut Ui)) {
    egui::Grid::new(name).min_col_width(60.0).show(ui, rows);
}

/// A row of a grid: a number with its unit and tooltip, and a way back to its default.
pub fn number(
    ui: &mut Ui,
    (name, tip): (&str, &str),
    value: &mut f64,
    default: f64,
    range: RangeInclusive<f64>,
    unit: &str,
) {
    ui.label(name).on_hover_text(tip);
    let speed = default.abs().max(0.1) * 0.01;
    // A file may hold a value outside the range, and looking at it must not change it.
    let field = egui::DragValue::new(value)
        .range(range)
        .clamp_existing_to_range(false)
        .speed(speed)
        .max_decimals(if unit == "°" { 0 } else { 3 });
    ui.add(field.suffix(unit)).on_hover_text(tip);
    let way_back = format!("Back to {default:.3}{unit}");
    let is_changed = (*value - default).abs() > 1e-9;
    if is_changed && ui.small_button("Reset").on_hover_text(way_back).clicked() {
        *value = default;
    }
    ui.end_row();
}

/// Like [`number`], for radians shown as degrees.
pub fn angle(
    ui: &mut Ui,
    words: (&str, &str),
    radians: &mut f64,
    default: f64,
    degrees: RangeInclusive<f64>,
) {
    let (before, usual) = (radians.to_degrees(), default.to_degrees());
    let mut shown = before;
    number(ui, words, &mut shown, usual, degrees, "°");
    if shown != before {
        *radians = if shown == usual {
            default
        } else {
            shown.to_radians()
        };
    }
}

pub fn warning(ui: &mut Ui, text: impl std::fmt::Display) {
    ui.label(RichText::new(format!("⚠ {text}")).color(colour(palette::YELLOW)));
}

pub fn problem(ui: &mut Ui, problem: Option<&Problem>, commands: &mut Commands) {
    let Some(problem) = problem else {
        return;
    };
    warning(ui, &problem.text);
    if let Some(place) = problem.place
        && ui.button("Show the place").clicked()
    {
        commands.write_message(Look::At(place.as_vec3()));
    }
}

pub fn swatch(ui: &mut Ui, fill: Color) {
    let (rect, _) = ui.allocate_exact_size(egui::vec2(14.0, 14.0), egui::Sense::hover());
    let (painter, edge) = (ui.painter(), (1.0, Color32::from_gray(110)));
    painter.rect(rect, 3.0, colour(fill), edge, egui::StrokeKind::Inside);
}

/// A progress bar with a button, which says whether the job is to be cancelled.
pub fn progress(ui: &mut Ui, (fraction, words): (f32, String)) -> bool {
    let row = ui.horizontal(|ui| {
        let bar = egui::ProgressBar::new(fraction).text(words);
        ui.add(bar.desired_width(ui.available_width() - 70.0));
        ui.button("Cancel").clicked()
    });
    row.inner
}
