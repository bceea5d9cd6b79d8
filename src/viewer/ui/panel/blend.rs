//! The paper's four controls, which stay in sight above the layers.

use crate::scene::{Look, Scene, Settings};
use crate::viewer::commands::Command;
use crate::viewer::ui::controls::{self, fold, settings, suggested};
use crate::viewer::ui::reach;

const COMPARE_WIDTH: f32 = 78.0;

pub fn show(ui: &mut egui::Ui, scene: &mut Scene, commands: &mut Vec<Command>) {
    for name in ["levels", "skip-levels", "mask-bias", "filter"] {
        let Some(key) = Look::key(name) else { continue };
        if scene.blend_panes().all(|pane| scene.panes[pane].is_overriding(name)) {
            let help = "Every pane has its own value for this, under Panes and methods.";
            controls::row(ui, key.label, help, |ui| ui.weak("Each pane has its own"));
        } else if matches!(name, "skip-levels" | "filter") {
            reach::control(ui, name, |ui| show_with_compare(ui, &mut scene.look, name, commands));
        } else {
            settings(ui, &mut scene.look, &[name]);
        }
    }
    fold(ui, "Colour space, shader, wrap", |ui| {
        settings(ui, &mut scene.look, &["color-space", "shader", "wrap"]);
        suggested(ui, &mut scene.look, "keep-proportions", false.into());
        super::shape::show_repeats_of_plane(ui, &mut scene.look);
    });
}

/// A setting whose effect is small, with a button that shows the effect.
fn show_with_compare(ui: &mut egui::Ui, look: &mut Look, name: &'static str, commands: &mut Vec<Command>) {
    let Some(key) = Look::key(name) else { return };
    let default = (key.get)(&Look::default());
    let mut value = (key.get)(look);
    let is_reset = controls::resettable(ui, key, value != default, |ui| {
        let room = egui::vec2(ui.available_width() - COMPARE_WIDTH, ui.available_height());
        let control = ui.allocate_ui(room, |ui| {
            ui.set_width(room.x);
            controls::widget(ui, key.kind, key.range, &mut value, 0.into())
        });
        let button =
            ui.button("Compare").on_hover_text("Shows two values side by side, with their amplified difference.");
        button.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, format!("Compare {}", key.label)));
        if button.clicked() {
            commands.push(Command::Compare(name));
        }
        control.inner
    });
    (key.set)(look, if is_reset { &default } else { &value }).ok();
}
