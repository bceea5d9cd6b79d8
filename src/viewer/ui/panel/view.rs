//! What is shown, and from where.

use crate::scene::{Arrangement, Scene};
use crate::shape::Shape;
use crate::viewer::commands::Command;
use crate::viewer::ui::controls::{buttons, fold, settings, suggested};

pub fn show(ui: &mut egui::Ui, scene: &mut Scene, commands: &mut Vec<Command>, is_one_to_one: bool) {
    let of_views = ["light-azimuth", "light-elevation", "exposure", "view-level", "view-layer", "band-gain"];
    settings(ui, &mut scene.look, &["view"]);
    settings(ui, &mut scene.look, &of_views);
    settings(ui, &mut scene.layout, &["layout"]);
    if scene.layout.arrangement != Arrangement::Side {
        let shown = scene.shown_panes();
        for (name, pane) in ["focus", "against"].into_iter().zip(shown.into_iter().rev()) {
            super::panes::choose_pane(ui, scene, name, pane);
        }
    }
    if scene.layout.arrangement == Arrangement::Wipe {
        settings(ui, &mut scene.layout, &["wipe"]);
    }
    let is_top_down = scene.camera.tilt == 0.0;
    buttons(ui, "Camera", "Looks straight down, shows one texel in each pixel, or goes back to the start.", |ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        let actions = [
            ("Top-down", is_top_down, Command::TopDown, "Looks straight down, or back. (T)"),
            ("1:1", is_one_to_one, Command::OneToOne, "Keeps one texel in each pixel, until you zoom or orbit. (F)"),
            ("Reset", false, Command::ResetCamera, "Puts the camera back where the scene had it. (R)"),
        ];
        for (label, on, command, help) in actions {
            if ui.add(egui::Button::new(label).selected(on)).on_hover_text(help).clicked() {
                commands.push(command);
            }
        }
    });
    fold(ui, "Filtering, camera, insets", |ui| {
        settings(ui, &mut scene.look, &["anisotropy", "hard-texels"]);
        let is_solid = Shape::of(&scene.look).is_solid();
        settings(ui, &mut scene.camera, &["camera-tilt", "camera-yaw"]);
        if is_solid {
            settings(ui, &mut scene.camera, &["camera-fit"]);
        }
        if !(is_solid && scene.camera.fit) {
            settings(ui, &mut scene.camera, &["camera-span", "camera-target"]);
            suggested(ui, &mut scene.camera, "camera-eye", 0.01.into());
        }
        if is_solid && !scene.camera.fit {
            suggested(ui, &mut scene.camera, "camera-height", 0.into());
        }
        if !scene.insets.is_empty() {
            settings(ui, &mut scene.layout, &["inset-position", "inset-size"]);
        }
        if scene.layout.plot.is_some() {
            let [from, to] = crate::shape::line_of(scene);
            suggested(ui, &mut scene.layout, "line", vec![from.x, from.y, to.x, to.y].into());
        }
    });
}
