//! Fonts, colours and spacing.

use crate::render::palette::Rgb;
use egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use egui::{Color32, FontData, FontFamily, vec2};

pub const ACCENT: Color32 = Color32::from_rgb(38, 104, 158);
pub const HIGHLIGHT: Color32 = Color32::from_rgb(90, 175, 255);
pub const WARNING: Color32 = Color32::from_rgb(240, 190, 90);
pub const ERROR: Color32 = Color32::from_rgb(255, 125, 115);

pub fn color([r, g, b]: Rgb) -> Color32 {
    Color32::from_rgb(r, g, b)
}

/// Shows a warning or an error.
pub fn show_message(ui: &mut egui::Ui, color: Color32, message: &str) {
    let text = egui::RichText::new(super::advice::without_options(message)).color(color);
    ui.add(egui::Label::new(text).wrap());
}

pub fn show_failure(ui: &mut egui::Ui, failure: &Option<String>) {
    if let Some(failure) = failure {
        show_message(ui, ERROR, failure);
    }
}

pub fn apply(context: &egui::Context) {
    // The labels' font has λ and the symbols on the buttons.
    let first = InsertFontFamily { family: FontFamily::Proportional, priority: FontPriority::Highest };
    context.add_font(FontInsert::new(
        "labels",
        FontData::from_static(crate::figure::font::Font::builtin_file()),
        vec![first],
    ));
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        style.spacing.item_spacing = vec2(6.0, 4.0);
        style.spacing.button_padding = vec2(6.0, 2.0);
        style.spacing.interact_size.y = 20.0;
        style.spacing.indent = 14.0;
        style.spacing.combo_height = 420.0;
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        visuals.panel_fill = Color32::from_rgb(32, 33, 36);
        visuals.window_fill = Color32::from_rgb(38, 39, 43);
        visuals.selection.bg_fill = ACCENT;
        visuals.selection.stroke.color = Color32::WHITE;
        visuals.slider_trailing_fill = true;
        visuals.indent_has_left_vline = false;
        // A blinking cursor would keep an idle window drawing.
        visuals.text_cursor.blink = false;
        visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(200);
        visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(215);
    });
}
