//! Each inset's zoom and corner, shown while the Inset tool is in use.

use crate::scene::setting::Setting;
use crate::scene::{Corner, Inset, Scene};
use crate::viewer::canvas::Canvas;
use crate::viewer::ui::controls::{self, icon_button, row};

pub fn show(ui: &mut egui::Ui, scene: &mut Scene, canvas: &Canvas) {
    let pane = canvas.layout().and_then(|layout| Some(layout.rects.first()?.bounds.size));
    let (share, mut number) = (scene.layout.inset_size, 0);
    scene.insets.retain_mut(|inset| {
        number += 1;
        let name = format!("Remove inset {number}");
        let heading = ui.horizontal(|ui| (ui.strong(format!("Inset {number}")), icon_button(ui, "×", &name)).1);
        let usual = pane.map_or(1.0, |pane| inset.usual_zoom(share, pane));
        ui.push_id(number, |ui| {
            edit(ui, ("Zoom", "How many times the inset is enlarged."), &mut inset.zoom, usual);
            edit::<Corner>(
                ui,
                ("Corner", "Where the enlargement stands; it can be dragged there too."),
                &mut inset.corner,
                usual,
            );
        });
        !heading.inner.clicked()
    });
    if scene.insets.is_empty() {
        ui.label("Drag a rectangle on a pane to add an inset.");
    }
    ui.separator();
}

fn edit<T: Setting>(ui: &mut egui::Ui, (label, help): (&str, &str), setting: &mut Option<T>, usual_zoom: f64) {
    let mut value = setting.write();
    row(ui, label, help, |ui| {
        controls::widget(ui, Option::<T>::KIND, Inset::ZOOM_RANGE, &mut value, usual_zoom.into())
    });
    if let Ok(edited) = Setting::read(&value, Inset::ZOOM_RANGE) {
        *setting = edited;
    }
}
