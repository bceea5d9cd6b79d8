//! The mask, its threshold and its sweep.

use super::layers::source_menu;
use crate::figure::bake::Baked;
use crate::scene::{BuiltinMask, Look, Settings};
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::ui::controls::{self, fold, settings, suggested};

pub fn show(ui: &mut egui::Ui, look: &mut Look, commands: &mut Vec<Command>, playing: bool) {
    let usual = Look::default();
    let (Some(mask), Some(time)) = (Look::key("mask"), Look::key("time")) else { return };
    let layers = look.layers.len();
    let offered = |mask: BuiltinMask| mask.height_of().is_none_or(|layer| layer < layers);
    if controls::resettable(ui, mask, look.mask != usual.mask, |ui| {
        source_menu(ui, &mut look.mask, offered, (&[("Image file…", PathUse::Mask)], commands))
    }) {
        look.mask = usual.mask;
    }
    suggested(ui, look, "threshold", 0.5.into());
    let rewound = controls::resettable(ui, time, look.time != 0.0, |ui| {
        let play = egui::Button::new(if playing { "Pause" } else { "Play" }).min_size(egui::vec2(48.0, 0.0));
        if ui.add(play).on_hover_text("Sweeps the threshold, with dynamic mask levels. (P)").clicked() {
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
    fold(ui, "Dynamic levels, ramp, channel", |ui| {
        settings(ui, look, &["mask-levels"]);
        suggested(ui, look, "ramp", 0.01.into());
        settings(ui, look, &["period", "mask-scale", "mask-channel", "mask-invert"]);
        if ui
            .button("Export the mask…")
            .on_hover_text("Writes the mask, with its cut and its strokes, as an image.")
            .clicked()
        {
            commands.push(Command::Export(Some(Baked::Mask)));
        }
    });
}
