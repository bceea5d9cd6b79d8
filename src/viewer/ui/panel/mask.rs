//! The mask: where it comes from, how it was read, and how its levels are made.

use super::layers::source_menu;
use crate::figure::bake::Baked;
use crate::scene::{BuiltinMask, Look, MaskLevels, Settings, ShapeSource};
use crate::viewer::canvas::Canvas;
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::ui::controls::{self, fold, settings, suggested};
use crate::viewer::ui::reach;

const THUMBNAIL: f32 = 58.0;

pub fn show(ui: &mut egui::Ui, look: &mut Look, commands: &mut Vec<Command>, canvas: &Canvas, playing: bool) {
    reach::control(ui, "mask", |ui| show_source(ui, look, commands));
    let is_file = look.has_layer_masks() || look.mask.path().is_some();
    let is_soft = look.mask_levels == MaskLevels::Soft;
    // A file often needs these, and a built-in mask seldom does.
    let placement = ["mask-flip", "mask-scale"];
    if is_file {
        show_weights(ui, commands, canvas);
    }
    settings(ui, look, &["mask-channel"]);
    if is_file {
        settings(ui, look, &placement);
    }
    settings(ui, look, &["mask-levels", "relief", "softness"]);
    suggested(ui, look, "threshold", 0.5.into());
    reach::control(ui, "time", |ui| show_time(ui, look, commands, playing));
    fold(ui, "Invert, wrap, export", |ui| {
        suggested(ui, look, "ramp", if is_soft { 0.25 } else { 0.01 }.into());
        settings(ui, look, &["period", "mask-invert", "mask-wrap"]);
        if !is_file {
            settings(ui, look, &placement);
        }
        let export = ui.button("Export the mask…");
        if export.on_hover_text("Writes the mask, with its cut and its strokes, as an image.").clicked() {
            commands.push(Command::Export(Some(Baked::Mask)));
        }
    });
}

fn show_source(ui: &mut egui::Ui, look: &mut Look, commands: &mut Vec<Command>) {
    let Some(key) = Look::key("mask") else { return };
    let default = Look::default().mask;
    let before = (!look.has_layer_masks()).then(|| look.mask.clone());
    let title = before.as_ref().map_or("Weight files".into(), |mask| mask.title());
    let mut chosen = before.clone();
    let offered = |mask: BuiltinMask| match mask {
        BuiltinMask::VertexColors => look.shape.is_mesh() && look.shape.path().is_some(),
        _ if mask.is_of_shape() => look.shape != ShapeSource::PLANE,
        _ => mask.height_of().is_none_or(|layer| layer < look.layers.len()),
    };
    let ways = [("Image or splat map…", PathUse::Mask), ("Weight file for layer 1…", PathUse::LayerMask(0))];
    let menu = |ui: &mut egui::Ui| source_menu(ui, &mut chosen, title, offered, &ways, commands);
    if controls::resettable(ui, key, before.as_ref() != Some(&default), menu) {
        chosen = Some(default);
    }
    if let Some(mask) = chosen.filter(|mask| before.as_ref() != Some(mask)) {
        look.set_mask(mask);
    }
}

/// A thumbnail of each layer's weight, over the name of the channel or file that it comes from.
fn show_weights(ui: &mut egui::Ui, commands: &mut Vec<Command>, canvas: &Canvas) {
    ui.horizontal_top(|ui| {
        for (layer, (origin, texture)) in canvas.weights().enumerate() {
            ui.vertical(|ui| {
                ui.set_width(THUMBNAIL + 8.0);
                ui.spacing_mut().button_padding = egui::Vec2::ONE;
                let image = egui::Image::new((texture, egui::Vec2::splat(THUMBNAIL))).corner_radius(3);
                let button = ui.add(egui::Button::image(image.alt_text(format!("Weight of layer {}", layer + 1))));
                if button.on_hover_text("This layer's weight. Click to give it a grey file of its own.").clicked() {
                    commands.push(Command::Choose(PathUse::LayerMask(layer)));
                }
                ui.add(egui::Label::new(egui::RichText::new(format!("{}: {origin}", layer + 1)).size(11.0)).truncate());
            });
        }
    });
}

fn show_time(ui: &mut egui::Ui, look: &mut Look, commands: &mut Vec<Command>, playing: bool) {
    let Some(time) = Look::key("time") else { return };
    let rewound = controls::resettable(ui, time, look.time != 0.0, |ui| {
        let play = egui::Button::new(if playing { "Pause" } else { "Play" }).min_size(egui::vec2(48.0, 0.0));
        if ui
            .add(play)
            .on_hover_text("Sweeps the threshold. Dynamic mask levels do so without rebuilding the mask. (P)")
            .clicked()
        {
            commands.push(Command::Play);
        }
        let mut value = look.time.into();
        let response = controls::widget(ui, time.kind, (0.0, look.period), &mut value, 0.into());
        (time.set)(look, &value).ok();
        response
    });
    if rewound {
        look.time = 0.0;
    }
}
