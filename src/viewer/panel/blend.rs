//! The blend's own settings, always in sight.

use super::controls::settings;
use super::{Editing, fold};
use crate::scene::look::Tiling;

pub fn show(ui: &mut egui::Ui, editing: &mut Editing<'_>) {
    let look = &mut editing.scene.look;
    settings(ui, look, &["levels", "skip-levels", "mask-bias", "filter", "tiling"]);
    if look.tiling == Tiling::Hex {
        settings(ui, look, &["hex-size", "hex-rotation", "hex-seed"]);
    }
    fold(ui, "Colour space, shader, wrap", |ui| {
        settings(ui, look, &["color-space", "shader", "wrap"]);
        super::controls::suggested(ui, look, "repeats", crate::shape::plane::USUAL_REPEATS.into());
    });
}
