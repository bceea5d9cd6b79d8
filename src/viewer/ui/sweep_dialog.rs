//! The dialog in which sweeps are typed.

use super::controls::row;
use crate::scene::Scene;
use crate::scene::paths::absolute;
use crate::scene::sweep::Sweep;
use crate::viewer::style;

pub struct SweepDialog {
    pub open: bool,
    texts: [String; 2],
    error: Option<String>,
}

impl Default for SweepDialog {
    fn default() -> Self {
        Self { open: false, texts: ["levels=3..7".into(), String::new()], error: None }
    }
}

impl SweepDialog {
    pub fn show(&mut self, context: &egui::Context, scene: &mut Scene) {
        let mut open = self.open;
        let window = egui::Window::new("Sweep a setting").open(&mut open).collapsible(false).resizable(false);
        window.pivot(egui::Align2::CENTER_CENTER).default_pos(context.content_rect().center()).show(context, |ui| {
            ui.set_width(400.0);
            ui.label(
                "Each value gets a pane. Name any setting of the blend, such as levels, mask-bias, filter, relief, softness or method. A parameter of your own method is swept as parameter=gain=0,1,2.",
            );
            let mut is_left = false;
            for (label, text) in ["Across", "Down"].into_iter().zip(&mut self.texts) {
                let field =
                    egui::TextEdit::singleline(text).hint_text("filter=box,lanczos2").desired_width(f32::INFINITY);
                row(ui, label, "Values stand between commas, and 2..6 means 2, 3, 4, 5 and 6.", |ui| {
                    let field = ui.add(field);
                    is_left |= field.lost_focus();
                    field
                });
            }
            style::show_failure(ui, &self.error);
            if ui.button("Replace the panes").clicked()
                || is_left && ui.input(|input| input.key_pressed(egui::Key::Enter))
            {
                let parsed: Result<Vec<Sweep>, String> =
                    self.texts.iter().filter(|text| !text.trim().is_empty()).map(|text| Sweep::parse(text)).collect();
                self.error = parsed.and_then(|sweeps| scene.sweep(&sweeps, &[])).err();
                self.open = self.error.is_some();
                scene.map_paths(absolute);
            }
        });
        self.open &= open && !context.input(|input| input.key_pressed(egui::Key::Escape));
    }
}
