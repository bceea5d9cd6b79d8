//! What the layers are drawn on.

use super::layers::source_menu;
use crate::scene::{Look, Settings, ShapeSource};
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::ui::controls::{self, fold, settings, suggested};
use crate::viewer::ui::reach;

pub fn show(ui: &mut egui::Ui, look: &mut Look, commands: &mut Vec<Command>) {
    reach::control(ui, "shape", |ui| show_source(ui, look, commands));
    if has_fold(ui, look) {
        let has_height = reach::changes_a_pane(ui, "height-scale");
        fold(ui, if has_height { "Repeats, mapping, height" } else { "Repeats, mapping" }, |ui| {
            show_repeats(ui, look);
            settings(ui, look, &["mapping", "up", "height-scale", "shape-seed"]);
        });
    }
}

/// A pane may have a shape of its own where the scene has the plane.
fn has_fold(ui: &egui::Ui, look: &Look) -> bool {
    look.shape != ShapeSource::PLANE || reach::changes_a_pane(ui, "mapping")
}

/// The plane has no fold of its own, so another fold shows its one setting.
pub fn show_repeats_of_plane(ui: &mut egui::Ui, look: &mut Look) {
    if !has_fold(ui, look) {
        show_repeats(ui, look);
    }
}

fn show_repeats(ui: &mut egui::Ui, look: &mut Look) {
    let repeats = look.repeats_on_shape();
    suggested(ui, look, "repeats", repeats.into());
}

fn show_source(ui: &mut egui::Ui, look: &Look, commands: &mut Vec<Command>) {
    let Some(key) = Look::key("shape") else { return };
    let mut chosen = Some(look.shape.clone());
    let ways = [("Height map or mesh…", PathUse::Shape)];
    let menu = |ui: &mut egui::Ui| source_menu(ui, &mut chosen, look.shape.title(), |_| true, &ways, commands);
    if controls::resettable(ui, key, look.shape != ShapeSource::PLANE, menu) {
        chosen = Some(ShapeSource::PLANE);
    }
    commands.extend(chosen.filter(|shape| *shape != look.shape).map(Command::Shape));
}
