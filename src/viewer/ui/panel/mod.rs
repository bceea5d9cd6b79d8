//! The panel: one file for each section. It edits the scene and nothing else.

mod blend;
mod brush;
mod layers;
mod maps;
mod mask;
mod panes;
mod shape;
mod view;

use crate::scene::Scene;
use crate::viewer::canvas::Canvas;
use crate::viewer::canvas::pointer::Brush;
use crate::viewer::commands::Command;

/// What the panel remembers between frames, apart from the scene.
#[derive(Default)]
pub struct Panel {
    pub layers: layers::State,
    sweeps: panes::Sweeps,
}

fn section(ui: &mut egui::Ui, title: &str, open: bool, contents: impl FnOnce(&mut egui::Ui)) {
    ui.separator();
    egui::CollapsingHeader::new(egui::RichText::new(title).strong()).default_open(open).show_unindented(ui, contents);
}

impl Panel {
    pub fn show(
        &mut self,
        ui: &mut egui::Ui,
        scene: &mut Scene,
        commands: &mut Vec<Command>,
        canvas: &Canvas,
        (brush, playing): (Option<&mut Brush>, bool),
    ) {
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 3.0;
            ui.add_space(6.0);
            if let Some(brush) = brush {
                brush::show(ui, brush, scene);
            }
            shape::show(ui, &mut scene.look, commands);
            ui.separator();
            blend::show(ui, &mut scene.look);
            section(ui, "Layers", true, |ui| layers::show(ui, &mut scene.look, commands, canvas, &mut self.layers));
            section(ui, "Mask", true, |ui| mask::show(ui, &mut scene.look, commands, canvas, playing));
            section(ui, "View", true, |ui| view::show(ui, scene, commands));
            section(ui, "Panes and methods", false, |ui| panes::show(ui, scene, &mut self.sweeps));
        });
    }
}
