//! The menus and tools above the picture.

use super::presets::PresetMenu;
use crate::engine::Language;
use crate::scene::Choice;
use crate::scene::paths::file_name;
use crate::viewer::commands::{Command, PathUse, Tool};
use crate::viewer::document::recent::Group;
use crate::viewer::document::session::Session;
use egui::containers::menu::{MenuButton, MenuConfig};
use std::time::Duration;

fn ago(age: Duration) -> String {
    match age.as_secs() / 60 {
        0 => "just now".into(),
        minutes @ ..120 => format!("{minutes} min ago"),
        minutes @ ..2880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
}

pub struct Toolbar<'a> {
    pub session: &'a mut Session,
    pub tool: Tool,
    pub presets: &'a mut PresetMenu,
    pub commands: &'a mut Vec<Command>,
}

/// The buttons on the right, from the right.
const TOGGLES: [((&str, &str), Command); 4] = [
    (("Keys", "Lists the keys."), Command::Keys),
    (("Export…", "Writes a figure, a page, a film or a baked texture."), Command::Export(None)),
    (("Analysis", "Measures and plots what each method loses."), Command::Analysis),
    (("Pyramid", "Shows every level, band and mask level."), Command::Pyramid),
];

impl Toolbar<'_> {
    fn menu_item(&mut self, ui: &mut egui::Ui, command: Command, enabled: bool) {
        if let Some((label, key)) = command.binding(ui)
            && ui.add_enabled(enabled, egui::Button::new(label).shortcut_text(key)).clicked()
        {
            self.commands.push(command);
        }
    }

    fn language_menu(&mut self, ui: &mut egui::Ui, label: &str, command: fn(Language) -> Command) {
        ui.menu_button(label, |ui| {
            let clicked = Language::ALL.iter().filter(|language| ui.button(language.label()).clicked());
            self.commands.extend(clicked.copied().map(command));
        });
    }

    fn toggle(&mut self, ui: &mut egui::Ui, (label, help): (&str, &str), on: bool, command: Command) {
        let key = command.binding(ui).map_or("F1".into(), |(_, key)| key);
        if ui.selectable_label(on, label).on_hover_text(format!("{help} ({key})")).clicked() {
            self.commands.push(command);
        }
    }

    /// `open` says which of [`TOGGLES`] are on.
    pub fn show(&mut self, ui: &mut egui::Ui, open: [bool; 4]) {
        egui::MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 7.0;
            let file_menu = ui.menu_button("File", |ui| {
                if ui.button("New").on_hover_text("Goes back to the scene that lapblend opens with.").clicked() {
                    self.commands.push(Command::Preset(crate::scene::presets::OPENING, false));
                }
                self.menu_item(ui, Command::Choose(PathUse::Open), true);
                ui.menu_button("Recent", |ui| self.show_recent(ui));
                self.menu_item(ui, Command::Save, true);
                self.menu_item(ui, Command::Choose(PathUse::SaveScene), true);
                let help = "Copies the scene and every file that it names into one folder, which can be moved or sent.";
                if ui.button("Save with its files…").on_hover_text(help).clicked() {
                    self.commands.push(Command::Choose(PathUse::SaveWithFiles));
                }
                for command in [Command::Export(None), Command::Screenshot, Command::Copy] {
                    self.menu_item(ui, command, true);
                }
                self.language_menu(ui, "Export material", |language| Command::Choose(PathUse::Material(language)));
                self.language_menu(ui, "Copy shader", Command::CopyShader);
                self.menu_item(ui, Command::Quit, true);
            });
            if file_menu.response.clicked() {
                self.commands.push(Command::ListRecent);
            }
            ui.menu_button("Edit", |ui| {
                self.menu_item(ui, Command::Undo, self.session.document.can_undo());
                self.menu_item(ui, Command::Redo, self.session.document.can_redo());
            });
            let stays_open = MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
            MenuButton::new("Presets").config(stays_open).ui(ui, |ui| self.commands.extend(self.presets.show(ui)));
            ui.separator();
            for tool in Tool::ALL {
                self.toggle(ui, (tool.label(), tool.hint()), self.tool == *tool, Command::Use(*tool));
            }
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                TOGGLES.into_iter().zip(open).for_each(|((text, command), on)| self.toggle(ui, text, on, command));
            });
        });
    }

    fn show_recent(&mut self, ui: &mut egui::Ui) {
        ui.set_width(380.0);
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        egui::ScrollArea::vertical().max_height(ui.content_rect().height() - 120.0).show(ui, |ui| {
            for group in self.session.recent.chunk_by(|a, b| a.group() == b.group()) {
                ui.weak(match group[0].group() {
                    Group::Unsaved => "Unsaved work",
                    Group::Files => "Files",
                    Group::Replaced => "Saved over",
                });
                for entry in group {
                    let folder = format!("in {}", entry.path.parent().map(file_name).unwrap_or_default());
                    let button = egui::Button::new(&entry.title).shortcut_text(entry.age.map_or(folder, ago));
                    if ui.add(button).on_hover_text(entry.path.display().to_string()).clicked() {
                        self.commands.push(Command::UsePath(PathUse::Open, entry.path.clone()));
                    }
                }
            }
            if self.session.recent.is_empty() {
                ui.weak("Opened files and replaced scenes will be listed here.");
            }
        });
    }
}
