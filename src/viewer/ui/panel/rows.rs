//! Chooses the row that the panel and the pointer edit, in the panel or by a click on the picture.

use crate::scene::MAX_ROWS;
use crate::scene::value::MAX_TEXT_CHARS;
use crate::viewer::canvas::pointer::PictureArea;
use crate::viewer::commands::Command;
use crate::viewer::document::Document;
use crate::viewer::style;
use crate::viewer::ui::controls::{self, icon_button};

pub fn show_adding(ui: &mut egui::Ui, commands: &mut Vec<Command>) {
    let help = "Adds a row of all the panes, which can have its own layers, mask, camera and insets.";
    if ui.button("Add a row").on_hover_text(help).clicked() {
        commands.push(Command::AddRow);
    }
}

/// Shows nothing for a scene that has no rows.
pub fn show(ui: &mut egui::Ui, document: &mut Document, commands: &mut Vec<Command>) {
    if document.scene.rows.is_empty() {
        return;
    }
    let selected = document.row();
    ui.add_space(6.0);
    ui.horizontal_wrapped(|ui| {
        for row in 0..document.scene.rows.len() {
            let tab = ui.selectable_label(row == selected, format!("Row {}", row + 1));
            if tab.on_hover_text("The layers, mask, shape, camera and insets below are this row's.").clicked() {
                document.chosen_row = row;
            }
        }
        ui.add_enabled_ui(document.scene.rows.len() < MAX_ROWS, |ui| show_adding(ui, commands));
    });
    let automatic = document.scene.row_label(selected);
    let label = &mut document.scene.rows[selected].settings.label;
    let mut text = label.clone().unwrap_or_default();
    let is_removed = ui.horizontal(|ui| {
        controls::labelled(
            ui,
            "Row label",
            "The label at the row's side; left empty, it says what sets the row apart.",
            |ui| {
                let field = egui::TextEdit::singleline(&mut text).hint_text(automatic).char_limit(MAX_TEXT_CHARS);
                ui.add(field.desired_width(f32::INFINITY))
            },
        );
        icon_button(ui, "×", &format!("Remove row {}", selected + 1)).clicked()
    });
    if text != label.as_deref().unwrap_or_default() {
        *label = Some(text).filter(|text| !text.is_empty());
    }
    if is_removed.inner {
        document.scene.remove_row(selected);
    }
    ui.separator();
}

/// The row on which a press or a scroll begins in this frame.
pub fn pointed_at(ui: &egui::Ui, response: &egui::Response, picture: PictureArea<'_>) -> Option<usize> {
    let point = ui.input(|input| {
        input.events.iter().find_map(|event| match event {
            egui::Event::PointerButton { pos, pressed: true, .. } => Some(*pos),
            egui::Event::MouseWheel { .. } | egui::Event::Zoom(_) if !input.pointer.any_down() => {
                input.pointer.hover_pos()
            }
            _ => None,
        })
    })?;
    let is_uncovered =
        response.rect.contains(point) && ui.layer_id_at(point).is_none_or(|layer| layer == ui.layer_id());
    picture.layout.rows.iter().position(|row| is_uncovered && picture.mapping.rect(*row).contains(point))
}

/// Outlines the selected row. The outline is no part of the picture.
pub fn outline(ui: &egui::Ui, picture: PictureArea<'_>) {
    if let Some(row) = picture.layout.rows.get(picture.row) {
        ui.painter().rect_stroke(picture.mapping.rect(*row), 2.0, (2.0, style::HIGHLIGHT), egui::StrokeKind::Middle);
    }
}
