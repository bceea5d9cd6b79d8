//! The menus and tools above the picture.

use crate::render::standalone::Language;
use crate::scene::paths::file_name;
use crate::scene::{Choice, presets};
use crate::viewer::canvas::pointer::Pointer;
use crate::viewer::commands::{Command, PathUse, Tool};
use crate::viewer::document::session::Session;
use std::time::Duration;

/// A preset's name (`None` for the opening scene), its title, and what to look for in it.
type PresetEntry = (Option<&'static str>, &'static str, &'static str);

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
    pub pointer: &'a mut Pointer,
    pub commands: &'a mut Vec<Command>,
}

/// The buttons on the right, from the right.
const TOGGLES: [((&str, &str), Command); 4] = [
    (("Keys", "Lists the keys."), Command::Keys),
    (("Export…", "Writes a figure or a baked texture."), Command::Export(None)),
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
                self.menu_item(ui, Command::Choose(PathUse::Open), true);
                ui.menu_button("Recent", |ui| self.show_recent(ui));
                let saving = [Command::Save, Command::Choose(PathUse::SaveScene), Command::Export(None)];
                for command in saving.into_iter().chain([Command::Screenshot, Command::Copy]) {
                    self.menu_item(ui, command, true);
                }
                ui.menu_button("Copy shader", |ui| {
                    let clicked = Language::ALL.iter().filter(|language| ui.button(language.label()).clicked());
                    self.commands.extend(clicked.copied().map(Command::CopyShader));
                });
                self.menu_item(ui, Command::Quit, true);
            });
            if file_menu.response.clicked() {
                self.commands.push(Command::ListRecent);
            }
            ui.menu_button("Edit", |ui| {
                self.menu_item(ui, Command::Undo, self.session.document.can_undo());
                self.menu_item(ui, Command::Redo, self.session.document.can_redo());
            });
            ui.menu_button("Presets", |ui| self.show_presets(ui));
            ui.separator();
            for tool in Tool::ALL {
                self.toggle(ui, (tool.label(), tool.hint()), self.pointer.tool == *tool, Command::Use(*tool));
            }
            ui.separator();
            self.show_tool_options(ui);
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                TOGGLES.into_iter().zip(open).for_each(|((text, command), on)| self.toggle(ui, text, on, command));
            });
        });
    }

    fn show_recent(&mut self, ui: &mut egui::Ui) {
        ui.set_width(380.0);
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        egui::ScrollArea::vertical().max_height(ui.content_rect().height() - 120.0).show(ui, |ui| {
            for group in self.session.recent.chunk_by(|a, b| a.age.is_some() == b.age.is_some()) {
                ui.weak(if group[0].age.is_some() { "Unsaved work" } else { "Files" });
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

    fn show_presets(&mut self, ui: &mut egui::Ui) {
        ui.set_width((ui.content_rect().width() - 160.0).clamp(300.0, 940.0));
        let opening =
            (None, "Opening comparison", "A seam on the left, ghosting in the middle, and neither on the right.");
        let entries = [opening]
            .into_iter()
            .chain(presets::ALL.iter().map(|preset| (Some(preset.name), preset.title(), preset.look_for())));
        let (entries, height): (Vec<PresetEntry>, f32) = (entries.collect(), ui.content_rect().height() - 80.0);
        let mut show_column = |ui: &mut egui::Ui, entries: &[PresetEntry]| {
            ui.spacing_mut().button_padding = egui::vec2(8.0, 6.0);
            for (name, title, look_for) in entries {
                let mut text = egui::text::LayoutJob::default();
                let format =
                    |size: f32, color: egui::Color32| egui::TextFormat::simple(egui::FontId::proportional(size), color);
                text.append(title, 0.0, format(13.5, ui.visuals().strong_text_color()));
                text.append(&format!("\n{look_for}"), 0.0, format(12.0, egui::Color32::from_gray(165)));
                if ui.add(egui::Button::new(text).wrap()).clicked() {
                    self.commands.push(Command::Preset(*name));
                }
            }
        };
        egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            ui.columns(2, |columns| {
                columns
                    .iter_mut()
                    .zip(entries.chunks(entries.len().div_ceil(2)))
                    .for_each(|(ui, half)| show_column(ui, half))
            });
        });
    }

    fn show_tool_options(&mut self, ui: &mut egui::Ui) {
        let scene = &mut self.session.document.scene;
        if self.pointer.tool == Tool::Inset && !scene.insets.is_empty() && ui.button("Remove the last inset").clicked()
        {
            scene.insets.pop();
        }
    }
}
