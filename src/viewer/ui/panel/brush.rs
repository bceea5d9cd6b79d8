//! The brush's settings, shown while the Paint tool is in use.

use crate::scene::{MaskLevels, Scene};
use crate::viewer::canvas::Canvas;
use crate::viewer::canvas::pointer::Brush;
use crate::viewer::ui::controls::{RESET_WIDTH, settings, suggested};

const THUMBNAIL: f32 = 28.0;

pub fn show(ui: &mut egui::Ui, brush: &mut Brush, scene: &mut Scene, canvas: &Canvas) {
    let look = scene.main_look();
    ui.label("Paint with");
    brush.layer = brush.layer.min(look.layers.len() as u32);
    for (number, layer) in (1..).zip(look.layers.iter()) {
        let name = layer.source.title();
        let button = match canvas.thumbnail(number as usize - 1, None) {
            Some(texture) => {
                let image = egui::Image::new((texture, egui::Vec2::splat(THUMBNAIL))).corner_radius(3);
                egui::Button::new((image, &name, egui::Atom::grow()))
            }
            None => egui::Button::new((&name, egui::Atom::grow())),
        };
        let size = egui::vec2(ui.available_width() - RESET_WIDTH, THUMBNAIL);
        let response = ui.add(button.selected(brush.layer == number).truncate().min_size(size));
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, format!("Paint with {name}")));
        if response.clicked() {
            brush.layer = number;
        }
    }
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
