//! The panel: one file for each section. It edits the scene and nothing else.

mod blend;
mod brush;
pub mod film;
mod insets;
mod layers;
mod maps;
mod mask;
mod overrides;
pub mod panes;
mod parameters;
pub mod rows;
mod shape;
mod view;

use super::{controls, reach};
use crate::scene::Scene;
use crate::viewer::canvas::Canvas;
use crate::viewer::canvas::pointer::Pointer;
use crate::viewer::commands::{Command, Tool};

/// What the panel remembers between frames, apart from the scene.
#[derive(Default)]
pub struct Panel {
    pub layers: layers::State,
    pub film: film::State,
    tool: Option<Tool>,
}

fn header(ui: &mut egui::Ui, title: &str) -> egui::CollapsingHeader {
    ui.separator();
    egui::CollapsingHeader::new(egui::RichText::new(title).strong())
}

fn section(ui: &mut egui::Ui, title: &str, open: bool, contents: impl FnOnce(&mut egui::Ui)) {
    header(ui, title).default_open(open).show_unindented(ui, contents);
}

impl Panel {
    pub fn show(
        &mut self,
        ui: &mut egui::Ui,
        scene: &mut Scene,
        commands: &mut Vec<Command>,
        canvas: &Canvas,
        pointer: &mut Pointer,
        playing: bool,
    ) {
        reach::survey(ui, scene);
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 3.0;
            // A tool's own controls are at the top.
            if self.tool.replace(pointer.tool) != Some(pointer.tool)
                && matches!(pointer.tool, Tool::Paint | Tool::Inset)
            {
                ui.scroll_to_cursor(Some(egui::Align::TOP));
            }
            ui.add_space(6.0);
            match pointer.tool {
                Tool::Paint => brush::show(ui, &mut pointer.brush, scene, canvas),
                Tool::Inset => insets::show(ui, scene, canvas),
                _ => {}
            }
            shape::show(ui, &mut scene.look, commands);
            ui.separator();
            blend::show(ui, scene, commands);
            let forced_open = self.layers.is_revealing().then_some(true);
            header(ui, "Layers").default_open(true).open(forced_open).show_unindented(ui, |ui| {
                layers::show(ui, scene, commands, canvas, &mut self.layers);
                controls::settings(ui, &mut scene.look, &["tiling", "hex-size", "hex-rotation", "hex-seed"]);
            });
            parameters::show(ui, &mut scene.look, canvas);
            if reach::changes_a_pane(ui, "mask-wrap") || reach::changes_a_pane(ui, "mask-invert") {
                section(ui, "Mask", true, |ui| mask::show(ui, &mut scene.look, commands, canvas, playing));
            }
            section(ui, "View", true, |ui| view::show(ui, scene, commands, canvas.is_one_to_one()));
            section(ui, "Panes and methods", false, |ui| panes::show(ui, scene, commands));
            section(ui, "Film", false, |ui| self.film.show(ui));
        });
    }
}
