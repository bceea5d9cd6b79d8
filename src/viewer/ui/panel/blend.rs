//! The blend's own settings, always in sight.

use crate::scene::{Look, Settings, ShapeSource};
use crate::viewer::commands::Command;
use crate::viewer::ui::controls::{self, fold, settings, suggested};
use crate::viewer::ui::reach;

const DIFFERENCE_WIDTH: f32 = 78.0;

/// A setting whose effect is small, with a button that shows it.
fn with_difference(ui: &mut egui::Ui, look: &mut Look, name: &'static str, commands: &mut Vec<Command>) {
    let Some(key) = Look::key(name) else { return };
    let (before, default) = ((key.get)(look), (key.get)(&Look::default()));
    let mut value = before.clone();
    let row = |ui: &mut egui::Ui| {
        let room = egui::vec2(ui.available_width() - DIFFERENCE_WIDTH, ui.available_height());
        let control = ui.allocate_ui(room, |ui| {
            ui.set_width(room.x);
            controls::widget(ui, key.kind, key.range, &mut value, 0.into())
        });
        let button =
            ui.button("Compare").on_hover_text("Shows two values side by side, with their amplified difference.");
        button.widget_info(|| {
            egui::WidgetInfo::labeled(egui::Role::Button, ui.is_enabled(), format!("Compare {}", key.label))
        });
        commands.extend(button.clicked().then_some(Command::Compare(name)));
        control.inner
    };
    let is_reset = reach::control(ui, name, |ui| controls::resettable(ui, key, before != default, row));
    (key.set)(look, if is_reset { &default } else { &value }).ok();
}

pub fn show(ui: &mut egui::Ui, look: &mut Look, commands: &mut Vec<Command>) {
    settings(ui, look, &["levels"]);
    with_difference(ui, look, "skip-levels", commands);
    settings(ui, look, &["mask-bias"]);
    with_difference(ui, look, "filter", commands);
    settings(ui, look, &["tiling"]);
    if look.has_hex() {
        settings(ui, look, &["hex-size", "hex-rotation", "hex-seed"]);
    }
    fold(ui, "Colour space, shader, wrap", |ui| {
        settings(ui, look, &["color-space", "shader", "wrap"]);
        suggested(ui, look, "keep-proportions", false.into());
        if look.shape == ShapeSource::PLANE {
            let repeats = look.repeats_on_shape();
            suggested(ui, look, "repeats", repeats.into());
        }
    });
}
