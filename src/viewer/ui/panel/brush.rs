//! The brush's settings, shown while the Paint tool is in use.

use crate::scene::{MaskLevels, Scene, Settings};
use crate::viewer::canvas::pointer::Brush;
use crate::viewer::ui::controls::{buttons, settings, suggested};

pub fn show(ui: &mut egui::Ui, brush: &mut Brush, scene: &mut Scene) {
    let (look, Some(layer)) = (scene.main_look(), Brush::key("brush-layer")) else { return };
    buttons(ui, layer.label, layer.help, |ui| {
        for number in 1..=look.layers.len() as u32 {
            ui.selectable_value(&mut brush.layer, number, number.to_string());
        }
    });
    settings(ui, brush, &["brush-radius"]);
    // A field has no soft weights to paint.
    if look.mask_levels != MaskLevels::Dynamic {
        settings(ui, brush, &["brush-strength"]);
        suggested(ui, brush, "brush-falloff", Brush::usual_falloff(&look).into());
    }
    if ui.add_enabled(!scene.strokes.is_empty(), egui::Button::new("Clear strokes")).clicked() {
        scene.strokes.clear();
    }
    ui.separator();
}
