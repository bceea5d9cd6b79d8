//! The menu that a click on a pane's title opens.

use super::panel::panes::{show_adding, show_methods};
use crate::scene::{MAX_PANES, Scene};
use crate::viewer::canvas::pointer::PictureArea;
use crate::viewer::commands::Command;
use crate::viewer::style;

pub fn show(ui: &mut egui::Ui, picture: PictureArea<'_>, scene: &mut Scene, commands: &mut Vec<Command>) {
    for (order, (index, area)) in picture.layout.titles.iter().enumerate() {
        let title = ui.interact(picture.mapping.rect(*area), ui.scope_id().with(("title", order)), egui::Sense::CLICK);
        title.widget_info(|| {
            egui::WidgetInfo::labeled(egui::Role::Button, true, format!("Title of pane {}", index + 1))
        });
        if title.hovered() {
            ui.set_cursor_icon(egui::CursorIcon::PointingHand);
            ui.painter().rect_filled(title.rect, 3.0, style::HIGHLIGHT.gamma_multiply(0.25));
            let place = title.rect.right_center() - egui::vec2(4.0, 0.0);
            let font = egui::FontId::proportional(16.0);
            ui.painter().text(place, egui::Align2::RIGHT_CENTER, "▾", font, style::HIGHLIGHT);
        }
        // The layout is that of the last frame, and its pane may have gone since.
        if *index < scene.panes.len() {
            egui::Popup::menu(&title).show(|ui| show_menu(ui, scene, *index, commands));
        }
    }
}

fn show_menu(ui: &mut egui::Ui, scene: &mut Scene, index: usize, commands: &mut Vec<Command>) {
    if scene.panes[index].difference.is_none() {
        show_methods(ui, scene, index, commands);
        ui.separator();
    }
    show_adding(ui, scene, commands);
    if ui.add_enabled(scene.panes.len() < MAX_PANES, egui::Button::new("Copy this pane")).clicked() {
        scene.add_pane(scene.panes[index].clone());
    }
    if ui.add_enabled(scene.blend_panes().any(|pane| pane != index), egui::Button::new("Remove this pane")).clicked() {
        scene.remove_pane(index);
    }
}
