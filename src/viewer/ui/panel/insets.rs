//! Where the enlargements go, and each inset's zoom, corner and colour. They show while the Inset tool is in use.

use crate::figure::layout::insets::color_of;
use crate::scene::setting::Setting;
use crate::scene::{Corner, Inset, InsetPosition, Scene};
use crate::viewer::canvas::Canvas;
use crate::viewer::canvas::pane_renderer::Picture;
use crate::viewer::ui::controls::{self, icon_button, row, settings};

pub fn show(ui: &mut egui::Ui, scene: &mut Scene, canvas: &Canvas) {
    settings(ui, &mut scene.layout, &["inset-position", "inset-size"]);
    let layout = canvas.layout();
    // A row's main pane is drawn first, and then its enlargements.
    let request = canvas.picture.as_ref().and_then(Picture::main_order);
    let images = layout.iter().flat_map(|layout| layout.images()).filter(|image| Some(image.request) == request);
    let zooms: Vec<f64> = images.skip(1).map(|image| image.viewport.footprint).collect();
    let mut removed = None;
    for (index, inset) in scene.insets.iter_mut().enumerate() {
        let number = index + 1;
        let default_zoom = zooms.get(index).copied().unwrap_or(1.0);
        ui.push_id(number, |ui| {
            ui.horizontal(|ui| {
                controls::labelled(
                    ui,
                    &format!("Inset {number} zoom"),
                    "How many times the inset is enlarged.",
                    |ui| edit(ui, &mut inset.zoom, default_zoom),
                );
                if icon_button(ui, "×", &format!("Remove inset {number}")).clicked() {
                    removed = Some(index);
                }
            });
            let is_over = scene.layout.inset_position == InsetPosition::Over;
            let help =
                "The inset's colour, and over the panes the corner of its enlargement, which can also be dragged.";
            row(ui, if is_over { "Appearance" } else { "Colour" }, help, |ui| {
                let mut color = color_of(inset, index);
                let swatch = ui.color_edit_button_srgb(&mut color);
                if swatch.changed() {
                    inset.color = Some(color);
                }
                if is_over { edit::<Corner>(ui, &mut inset.corner, default_zoom) } else { swatch }
            });
        });
    }
    if let Some(index) = removed {
        scene.insets.remove(index);
    }
    if scene.insets.is_empty() {
        ui.label("Drag a rectangle on a pane to add an inset.");
    }
    ui.separator();
}

fn edit<T: Setting>(ui: &mut egui::Ui, setting: &mut Option<T>, default_zoom: f64) -> egui::Response {
    let mut value = setting.write();
    let response = controls::widget(ui, Option::<T>::KIND, Inset::ZOOM_RANGE, &mut value, default_zoom.into());
    if let Ok(edited) = Setting::read(&value, Inset::ZOOM_RANGE) {
        *setting = edited;
    }
    response
}
