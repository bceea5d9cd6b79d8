//! The banner at the foot of the picture. It shows one message at a time, and counts the rest.

use super::controls::icon_button;
use crate::viewer::advice::{self, Remedy};
use crate::viewer::commands::{Command, Scope};
use crate::viewer::document::messages::Messages;
use crate::viewer::style;
use egui::{Align2, Color32, RichText, vec2};

pub struct Banner {
    /// The message as it was written, by which a dismissed banner is remembered.
    message: String,
    text: String,
    color: Color32,
    pub remedies: Vec<Remedy>,
}

/// "pane 2" or "panes 1, 3".
fn numbered(noun: &str, indices: &[usize]) -> Option<String> {
    let numbers: Vec<String> = indices.iter().map(|index| (index + 1).to_string()).collect();
    let plural = if numbers.len() > 1 { "s" } else { "" };
    (!numbers.is_empty()).then(|| format!("{noun}{plural} {}", numbers.join(", ")))
}

impl Banner {
    pub fn new(message: &str, color: Color32) -> Self {
        Self::about(message, color, &Scope::default())
    }

    pub fn about(message: &str, color: Color32, scope: &Scope) -> Self {
        let place = match (numbered("Row", &scope.rows), numbered("Pane", &scope.panes)) {
            (Some(rows), Some(panes)) => format!("{rows}, {}: ", panes.to_lowercase()),
            (Some(either), None) | (None, Some(either)) => format!("{either}: "),
            (None, None) => String::new(),
        };
        Self {
            message: message.into(),
            text: place + &advice::without_options(message),
            color,
            remedies: advice::remedies(message, scope),
        }
    }
}

/// Which of the banners is shown.
#[derive(Default)]
pub struct Banners {
    /// The message that the user has stepped to. Otherwise the first is shown.
    chosen: Option<String>,
    /// The first message when they did so. A new one there, such as an error, takes over.
    first: String,
}

impl Banners {
    /// Shows the error, or else one of `others`, at the foot of `area`.
    pub fn show(
        &mut self,
        messages: &mut Messages,
        context: &egui::Context,
        area: egui::Rect,
        others: Vec<Banner>,
    ) -> Option<Command> {
        messages.dismissed.retain(|message| others.iter().any(|banner| banner.message == *message));
        let mut banners: Vec<Banner> = messages.error.iter().map(|error| Banner::new(error, style::ERROR)).collect();
        for banner in others {
            let is_repeat = banners.iter().any(|earlier| earlier.message == banner.message);
            if !is_repeat && !messages.dismissed.contains(&banner.message) {
                banners.push(banner);
            }
        }
        let first = &banners.first()?.message;
        if self.first != *first {
            self.first.clone_from(first);
            self.chosen = None;
        }
        let index = banners.iter().position(|banner| Some(&banner.message) == self.chosen.as_ref()).unwrap_or(0);
        let banner = &banners[index];
        let mut command = None;
        let contents = |ui: &mut egui::Ui| {
            if icon_button(ui, "×", "Dismiss").clicked() {
                dismiss(messages, banner);
            }
            if banners.len() > 1 {
                let more = ui.menu_button(format!("{} more", banners.len() - 1), |ui| {
                    self.show_list(ui, messages, &banners, index);
                });
                more.response.on_hover_text("Lists the other messages.");
            }
            ui.vertical(|ui| {
                ui.add(egui::Label::new(RichText::new(&banner.text).color(banner.color)).wrap().selectable(true));
                if !banner.remedies.is_empty() {
                    ui.horizontal_wrapped(|ui| command = show_remedies(ui, &banner.remedies));
                }
            });
        };
        let foot = egui::Area::new(egui::Id::unique("banners"))
            .pivot(Align2::CENTER_BOTTOM)
            .fixed_pos(area.center_bottom() - vec2(0.0, 12.0));
        foot.show(context, |ui| {
            ui.set_width((area.width() - 48.0).clamp(120.0, 680.0));
            let from_the_right = egui::Layout::right_to_left(egui::Align::Min);
            egui::Frame::popup(ui.style()).inner_margin(8).show(ui, |ui| ui.with_layout(from_the_right, contents));
        });
        command
    }

    fn show_list(&mut self, ui: &mut egui::Ui, messages: &mut Messages, banners: &[Banner], shown: usize) {
        ui.set_width(520.0);
        for (index, banner) in banners.iter().enumerate() {
            if index != shown && ui.add(egui::Button::new(&banner.text).wrap()).clicked() {
                self.chosen = Some(banner.message.clone());
            }
        }
        ui.separator();
        if ui.button("Dismiss all").clicked() {
            for banner in banners {
                dismiss(messages, banner);
            }
        }
    }
}

fn dismiss(messages: &mut Messages, banner: &Banner) {
    if messages.error.take_if(|error| *error == banner.message).is_none() {
        messages.dismissed.push(banner.message.clone());
    }
}

fn show_remedies(ui: &mut egui::Ui, remedies: &[Remedy]) -> Option<Command> {
    let mut chosen = None;
    let mut button = |ui: &mut egui::Ui, label: &str, command: &Command| {
        if ui.button(label).clicked() {
            chosen = Some(command.clone());
        }
    };
    for remedy in remedies {
        match remedy {
            Remedy::Button(label, command) => button(ui, label, command),
            Remedy::Menu(label, entries) => {
                ui.menu_button(label, |ui| {
                    for (label, command) in entries {
                        button(ui, label, command);
                    }
                });
            }
        }
    }
    chosen
}
