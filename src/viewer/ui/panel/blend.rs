//! The blend's own settings, always in sight.

use crate::scene::{Look, ShapeSource, Tiling};
use crate::viewer::ui::controls::{fold, settings, suggested};

pub fn show(ui: &mut egui::Ui, look: &mut Look) {
    settings(ui, look, &["levels", "skip-levels", "mask-bias", "filter", "tiling"]);
    if look.tiling == Tiling::Hex {
        settings(ui, look, &["hex-size", "hex-rotation", "hex-seed"]);
    }
    fold(ui, "Colour space, shader, wrap", |ui| {
        settings(ui, look, &["color-space", "shader", "wrap"]);
        if look.shape == ShapeSource::PLANE {
            let repeats = look.repeats_on_shape();
            suggested(ui, look, "repeats", repeats.into());
        }
    });
}
