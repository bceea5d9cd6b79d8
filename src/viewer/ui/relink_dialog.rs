//! Asks where a scene's missing or changed files are.

use super::path_dialog::typed_path;
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::document::session::Relinking;
use crate::viewer::style;
use std::path::PathBuf;

pub enum Choice {
    Run(Command),
    /// Uses another file for the first broken link, whatever its content.
    Replace(PathBuf),
    OpenAnyway,
    Cancel,
}

impl Relinking {
    pub fn show(&mut self, context: &egui::Context) -> Option<Choice> {
        let mut choice = None;
        let window = egui::Window::new("Relink the scene's files").collapsible(false).resizable(false);
        window.anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]).default_width(520.0).show(context, |ui| {
            for link in &self.links {
                ui.colored_label(if link.missing { style::ERROR } else { style::WARNING }, link.to_string());
            }
            ui.label("Give a folder to search for the originals, or a file to use for the first of these.");
            let field = egui::TextEdit::singleline(&mut self.typed).hint_text("Type or paste a path");
            let field = ui.add(field.desired_width(f32::INFINITY));
            let entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
            ui.horizontal(|ui| {
                if (ui.button("Relink").clicked() || entered) && !self.typed.trim().is_empty() {
                    let path = typed_path(&self.typed);
                    choice = Some(if path.is_file() {
                        Choice::Replace(path)
                    } else {
                        Choice::Run(Command::UsePath(PathUse::Relink, path))
                    });
                }
                if ui.button("Browse…").clicked() {
                    choice = Some(Choice::Run(Command::Choose(PathUse::Relink)));
                }
                if self.links.iter().all(|link| !link.missing) && ui.button("Use the changed files").clicked() {
                    choice = Some(Choice::OpenAnyway);
                }
                if ui.button("Cancel").clicked() {
                    choice = Some(Choice::Cancel);
                }
            });
        });
        choice
    }
}
