//! The panel: one file for each section. It edits the scene and nothing else.

mod blend;
pub mod controls;
mod layers;
mod mask;
mod panes;
mod view;

use super::app::App;
use super::commands::Command;
use crate::scene::Scene;
pub use controls::icon_button;

/// What the panel remembers between frames: text that is still being typed.
#[derive(Default)]
pub struct Panel {
    path: String,
    sweeps: panes::Sweeps,
}

/// What a section works with.
pub struct Editing<'a> {
    scene: &'a mut Scene,
    commands: &'a mut Vec<Command>,
}

fn section(ui: &mut egui::Ui, title: &str, open: bool, contents: impl FnOnce(&mut egui::Ui)) {
    ui.separator();
    egui::CollapsingHeader::new(egui::RichText::new(title).strong()).default_open(open).show_unindented(ui, contents);
}

/// The rarely used controls of a section.
fn fold(ui: &mut egui::Ui, title: &str, contents: impl FnOnce(&mut egui::Ui)) {
    egui::CollapsingHeader::new(egui::RichText::new(title).color(egui::Color32::from_gray(160)))
        .show_unindented(ui, contents);
}

impl App {
    pub(super) fn show_panel(&mut self, ui: &mut egui::Ui) {
        let margin = egui::Frame::NONE.inner_margin(egui::Margin::symmetric(0, 2));
        egui::Panel::bottom("cost").frame(margin).show(ui, |ui| self.show_cost(ui));
        let (scene, commands) = (&mut self.session.document.scene, &mut self.commands);
        let editing = &mut Editing { scene, commands };
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 3.0;
            ui.add_space(6.0);
            blend::show(ui, editing);
            section(ui, "Layers", true, |ui| layers::show(ui, editing, &self.canvas, &mut self.panel.path));
            section(ui, "Mask", true, |ui| mask::show(ui, editing, self.playing));
            section(ui, "View", true, |ui| view::show(ui, editing));
            section(ui, "Panes and methods", false, |ui| panes::show(ui, editing.scene, &mut self.panel.sweeps));
        });
    }

    fn show_cost(&self, ui: &mut egui::Ui) {
        let ms = self.canvas.picture.as_ref().map_or(0.0, |picture| picture.ms);
        let taps = self.readout.mean_taps.map(|taps| format!("    {taps:.2} taps per pixel")).unwrap_or_default();
        ui.horizontal(|ui| {
            ui.label(format!("Frame {ms:.1} ms{taps}")).on_hover_ui(|ui| {
                ui.label(format!(
                    "The time to draw the panes that last changed, and the main pane's mean taps, on {}.",
                    self.renderer.gpu.name()
                ));
            });
        });
    }
}
