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
    let (is_file, is_soft) =
        (look.has_layer_masks() || look.mask.path().is_some(), look.mask_levels == MaskLevels::Soft);
    // A mask spans a terrain once.
    let of_files = &["mask-channel", "mask-flip", "mask-scale"][..if look.shape.is_terrain() { 2 } else { 3 }];
    if is_file {
        show_weights(ui, commands, canvas);
        settings(ui, look, of_files);
    } else if look.mask_of_shape() == Some(BuiltinMask::VertexColors) {
        settings(ui, look, &of_files[..1]);
    }
    settings(ui, look, &["mask-levels"]);
    if is_soft {
        settings(ui, look, &["relief", "softness"]);
        // The threshold is folded away here, so a cut that is left over from other levels would go unseen.
        let is_cut = look.threshold.is_some() || look.time != 0.0;
        if is_cut && !playing && ui.button("Remove the cut at the threshold").clicked() {
            (look.threshold, look.time) = (None, 0.0);
        }
    } else {
        show_threshold(ui, look, commands, playing);
    }
    fold(ui, "Ramp, scale, wrap", |ui| {
        if is_soft {
            show_threshold(ui, look, commands, playing);
        }
        suggested(ui, look, "ramp", if is_soft { 0.25 } else { 0.01 }.into());
        settings(ui, look, &["period", "mask-invert", "mask-wrap"]);
        if !is_file {
            settings(ui, look, &of_files[1..]);
        }
        let export = ui.button("Export the mask…");
        if export.on_hover_text("Writes the mask, with its cut and its strokes, as an image.").clicked() {
            commands.push(Command::Export(Some(Baked::Mask)));
        }
    });
}

fn show_source(ui: &mut egui::Ui, look: &mut Look, commands: &mut Vec<Command>) {
    let Some(key) = Look::key("mask") else { return };
    let (usual, before) = (Look::default().mask, Some(look.mask.clone()).filter(|_| !look.has_layer_masks()));
    let (mut chosen, title) = (before.clone(), before.as_ref().map_or("Weight files".into(), |mask| mask.title()));
    let offered = |mask: BuiltinMask| match mask {
        BuiltinMask::VertexColors => look.shape.is_mesh() && look.shape.path().is_some(),
        _ if mask.is_of_shape() => look.shape != ShapeSource::PLANE,
        _ => mask.height_of().is_none_or(|layer| layer < look.layers.len()),
    };
    let ways = [("Image or splat map…", PathUse::Mask), ("Weight file for layer 1…", PathUse::LayerMask(0))];
    let menu = |ui: &mut egui::Ui| source_menu(ui, (&mut chosen, title), offered, (&ways, commands));
    if controls::resettable(ui, key, before.as_ref() != Some(&usual), menu) {
        chosen = Some(usual);
    }
    if let Some(mask) = chosen.filter(|mask| before.as_ref() != Some(mask)) {
        look.set_mask(mask);
    }
}

/// Each layer's weight, over a word on where it was found.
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

fn show_threshold(ui: &mut egui::Ui, look: &mut Look, commands: &mut Vec<Command>, playing: bool) {
    let Some(time) = Look::key("time") else { return };
    suggested(ui, look, "threshold", 0.5.into());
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
