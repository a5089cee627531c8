//! The look of the editor's panels and of the room inset.

use bevy::color::{Color, ColorToPacked};
use bevy_egui::egui::{self, Color32, FontId, TextStyle, Ui};

pub const CARD: Color32 = Color32::from_rgb(36, 44, 58);

pub fn apply_style(ui: &mut Ui) {
    let style = ui.style_mut();
    style.visuals = egui::Visuals::dark();
    style.visuals.panel_fill = Color32::from_rgb(24, 28, 36);
    style.visuals.window_fill = style.visuals.panel_fill;
    style.visuals.selection.bg_fill = Color32::from_rgb(0, 92, 146);
    style.visuals.selection.stroke.color = Color32::WHITE;
    style.visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(48, 55, 68);
    style.visuals.widgets.inactive.bg_fill = Color32::from_rgb(62, 70, 86);
    style.visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(228);
    style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(214);
    style.visuals.weak_text_color = Some(Color32::from_gray(160));
    style.spacing.item_spacing = egui::vec2(8.0, 5.0);
    style.spacing.button_padding = egui::vec2(8.0, 3.0);
    style.interaction.selectable_labels = false;
    for (text, size) in [
        (TextStyle::Small, 12.0),
        (TextStyle::Body, 13.5),
        (TextStyle::Button, 13.5),
    ] {
        style.text_styles.insert(text, FontId::proportional(size));
    }
    // In a slow frame, a press and its release can lie far apart.
    ui.ctx()
        .options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
    let style = ui.style().clone();
    ui.ctx().set_global_style(style);
}

pub(super) fn colour(colour: Color) -> Color32 {
    let [r, g, b, a] = colour.to_srgba().to_u8_array();
    Color32::from_rgba_unmultiplied(r, g, b, a)
}
