//! What the layers are drawn on.

use super::layers::source_menu;
use crate::scene::{BuiltinShape, Look, Settings, ShapeSource, Source};
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::ui::controls::{self, settings, suggested};

pub fn show(ui: &mut egui::Ui, look: &mut Look, commands: &mut Vec<Command>) {
    let (Some(key), mut chosen) = (Look::key("shape"), Some(look.shape.clone())) else { return };
    let ways = [("Height map or mesh…", PathUse::Shape)];
    let menu = |ui: &mut egui::Ui| source_menu(ui, (&mut chosen, look.shape.title()), |_| true, (&ways, commands));
    if controls::resettable(ui, key, look.shape != ShapeSource::PLANE, menu) {
        chosen = Some(ShapeSource::PLANE);
    }
    commands.extend(chosen.filter(|shape| *shape != look.shape).map(Command::Shape));
    if look.shape == ShapeSource::PLANE {
        return;
    }
    let repeats = look.repeats_on_shape();
    suggested(ui, look, "repeats", repeats.into());
    settings(ui, look, &["mapping"]);
    if look.shape.is_mesh() && look.shape.path().is_some() {
        settings(ui, look, &["up"]);
    }
    if look.shape.is_terrain() {
        settings(ui, look, &["height-scale"]);
    }
    if matches!(look.shape, Source::Builtin(BuiltinShape::Terrain | BuiltinShape::Rock)) {
        settings(ui, look, &["shape-seed"]);
    }
}
