//! The brush's settings, shown while the Paint tool is in use.

use crate::scene::{MaskLevels, Scene};
use crate::viewer::canvas::Canvas;
use crate::viewer::canvas::pointer::Brush;
use crate::viewer::ui::controls::{self, settings, suggested};

const THUMBNAIL: f32 = 34.0;

pub fn show(ui: &mut egui::Ui, brush: &mut Brush, scene: &mut Scene, canvas: &Canvas) {
    let look = scene.main_look();
    brush.layer = brush.layer.min(look.layers.len() as u32);
    controls::buttons(ui, "Paint with", "The layer that the brush reveals.", |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.spacing_mut().button_padding = egui::Vec2::splat(3.0);
        let size = egui::Vec2::splat(THUMBNAIL);
        for (number, layer) in (1..).zip(look.layers.iter()) {
            let name = layer.source.title();
            let button = match canvas.thumbnail(number as usize - 1, None) {
                Some(texture) => egui::Button::image(egui::Image::new((texture, size)).corner_radius(2)),
                None => egui::Button::new(number.to_string()).min_size(size),
            };
            let response = ui.add(button.selected(brush.layer == number)).on_hover_text(&name);
            response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, format!("Paint with {name}")));
            if response.clicked() {
                brush.layer = number;
            }
        }
    });
    settings(ui, brush, &["brush-radius"]);
    // A field has no soft weights to paint.
    if look.mask_levels != MaskLevels::Dynamic {
        settings(ui, brush, &["brush-strength"]);
        suggested(ui, brush, "brush-falloff", Brush::default_falloff(&look).into());
    }
    if !scene.strokes.is_empty() && ui.button("Clear strokes").clicked() {
        scene.strokes.clear();
    }
    ui.separator();
}
