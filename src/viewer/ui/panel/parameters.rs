//! A slider for each parameter of the methods' files that the panes show.

use crate::render::MethodCode;
use crate::scene::paths::file_name;
use crate::scene::setting::Kind;
use crate::scene::{Look, method_file};
use crate::viewer::canvas::Canvas;
use crate::viewer::ui::{controls, reach};

pub fn show(ui: &mut egui::Ui, look: &mut Look, canvas: &Canvas) {
    let mut shown: Vec<&MethodCode> = Vec::new();
    for pane in canvas.picture.iter().flat_map(|picture| &picture.panes) {
        let method = pane.method.as_ref();
        let Some(path) = &method.path else { continue };
        if !reach::changes_a_pane(ui, "parameter") || method.parameters.is_empty() || shown.contains(&method) {
            continue;
        }
        shown.push(method);
        ui.separator();
        ui.strong(method_file::name_in(&method.text).unwrap_or_else(|| file_name(path))).on_hover_text(&method.name);
        ui.push_id(path, |ui| reach::control(ui, "parameter", |ui| show_sliders(ui, look, method)));
    }
}

fn show_sliders(ui: &mut egui::Ui, look: &mut Look, method: &MethodCode) {
    for parameter in &method.parameters {
        let name = &parameter.name;
        let before = look.parameters.of(parameter);
        let mut value = before.into();
        let help = if parameter.help.is_empty() { name } else { &parameter.help };
        let slider = |ui: &mut egui::Ui| controls::widget(ui, Kind::Number, parameter.range, &mut value, 0.into());
        if controls::resettable_row(ui, name, help, look.parameters.0.contains_key(name), slider) {
            look.parameters.0.remove(name);
        } else if let Some(edited) = value.as_float().filter(|edited| *edited != before) {
            look.parameters.0.insert(name.clone(), edited);
        }
    }
}
