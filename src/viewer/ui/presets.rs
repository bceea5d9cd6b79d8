//! The menu of presets, and how a preset is suited to the window.

use crate::scene::presets::{ALL, PAPER_FIGURES, Preset};
use crate::scene::{Arrangement, Layer, Look, Output, Scene};
use crate::viewer::commands::Command;
use egui::{ColorImage, TextureHandle, vec2};

/// A picture of each preset, one under another. `scripts/update-docs` makes it.
const THUMBNAILS: &[u8] = include_bytes!("../../../assets/thumbnails.jpg");
const THUMBNAIL: egui::Vec2 = vec2(116.0, 72.0);
const COLUMNS: usize = 7;
/// The width over the height of the room for panes, in a window of the default size.
const WINDOW_ASPECT: f64 = 1.5;

#[derive(Default)]
pub struct PresetMenu {
    with_my_layers: bool,
    thumbnails: Option<TextureHandle>,
}

impl PresetMenu {
    pub fn show(&mut self, ui: &mut egui::Ui) -> Option<Command> {
        let thumbnails = self.thumbnails.get_or_insert_with(|| {
            let sheet = image::load_from_memory(THUMBNAILS).unwrap_or_default().into_rgb8();
            let size = [sheet.width(), sheet.height()].map(|side| side as usize);
            ui.load_texture("presets", ColorImage::from_rgb(size, &sheet), egui::TextureOptions::LINEAR)
        });
        let mut chosen = None;
        let mut look_for = "Point at a preset to read what to look for.";
        let presets: Vec<(usize, &Preset)> = ALL.iter().enumerate().collect();
        let (of_paper, beyond) = presets.split_at(PAPER_FIGURES);
        ui.set_width(COLUMNS as f32 * (THUMBNAIL.x + 10.0));
        egui::ScrollArea::vertical().min_scrolled_height(ui.content_rect().height() - 130.0).show(ui, |ui| {
            for (heading, group) in [("The paper's figures", of_paper), ("Beyond the paper", beyond)] {
                ui.strong(heading);
                for row in group.chunks(COLUMNS) {
                    ui.horizontal_top(|ui| {
                        for (index, preset) in row {
                            let button = show_preset(ui, thumbnails, *index);
                            if button.hovered() {
                                look_for = preset.look_for();
                            }
                            if button.clicked() {
                                chosen = Some(preset.name);
                            }
                        }
                    });
                }
            }
        });
        ui.separator();
        ui.add(egui::Label::new(look_for).truncate());
        ui.checkbox(&mut self.with_my_layers, "With my layers")
            .on_hover_text("Opens the preset on the layers that are loaded now, in place of its own.");
        chosen.inspect(|_| ui.close()).map(|name| Command::Preset(name, self.with_my_layers))
    }
}

fn show_preset(ui: &mut egui::Ui, thumbnails: &TextureHandle, index: usize) -> egui::Response {
    let number = if index < PAPER_FIGURES { format!("Fig. {}: ", index + 1) } else { String::new() };
    let title = number + ALL[index].title();
    let [top, bottom] = [index, index + 1].map(|at| at as f32 / ALL.len() as f32);
    let image = egui::Image::new((thumbnails.id(), THUMBNAIL)).uv(egui::Rect::from_x_y_ranges(0.0..=1.0, top..=bottom));
    let cell = ui.vertical(|ui| {
        ui.set_width(THUMBNAIL.x + 4.0);
        ui.spacing_mut().button_padding = egui::Vec2::splat(2.0);
        let button = ui.add(egui::Button::image(image.alt_text(&title)));
        let caption = ui.add(egui::Label::new(egui::RichText::new(title).size(11.5)).wrap().sense(egui::Sense::CLICK));
        ui.add_space(4.0);
        button | caption
    });
    cell.inner
}

/// Lets a preset that is one row of panes for a printed page fill the window, of which it would use half.
pub fn fill_window(scene: &mut Scene) {
    let count = scene.panes.len() as u32;
    let default = Output::default();
    let is_one_row = scene.rows.is_empty() && scene.layout.columns_for(count) == count;
    let Some(aspect) =
        scene.output.pane_aspect.take_if(|_| is_one_row && scene.layout.arrangement == Arrangement::Side)
    else {
        return;
    };
    let output = &mut scene.output;
    output.width_mm = default.width_mm;
    output.label_size = default.label_size;
    // The taller panes show as much from side to side as the preset's do, unless that would move a camera over the ground.
    if scene.camera.tilt == 0.0 || scene.look.shape.is_mesh() {
        let narrowing = (WINDOW_ASPECT / f64::from(count) / aspect).min(1.0);
        scene.camera.span /= narrowing;
        scene.insets.iter_mut().for_each(|inset| *inset = inset.between(inset.ends().map(|end| end * narrowing)));
    }
}

/// Puts the layers of `mine` in place of as many of a preset's.
pub fn take_layers(preset: &mut Look, mine: &Look) {
    for (layer, own) in preset.layers.iter_mut().zip(mine.layers.iter()) {
        // The weights are the preset's.
        *layer = Layer { weight_file: layer.weight_file.clone(), ..own.clone() };
    }
    preset.keep_proportions = mine.keep_proportions;
}
