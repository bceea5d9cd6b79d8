//! The banners at the foot of the picture.

use super::controls::icon_button;
use crate::viewer::commands::Command;
use crate::viewer::document::messages::Messages;
use crate::viewer::style;
use egui::{Align2, Color32, RichText, vec2};

/// Further ones appear as these are dismissed.
const MAX_BANNERS: usize = 4;

/// A message with buttons.
pub struct Banner {
    pub text: String,
    pub color: Color32,
    pub choices: Vec<(&'static str, Command)>,
}

/// Shows the error, and then the other banners, at the foot of `area`.
pub fn show(
    messages: &mut Messages,
    context: &egui::Context,
    area: egui::Rect,
    offers: Vec<Banner>,
) -> Option<Command> {
    let error = messages.error.clone().map(|text| Banner { text, color: style::ERROR, choices: Vec::new() });
    let mut banners: Vec<Banner> = error.into_iter().chain(offers).collect();
    messages.dismissed.retain(|text| banners.iter().any(|banner| banner.text == *text));
    banners.retain(|banner| !messages.dismissed.contains(&banner.text));
    banners.truncate(MAX_BANNERS);
    if banners.is_empty() {
        return None;
    }
    let mut chosen = None;
    let foot = egui::Area::new(egui::Id::unique("banners"))
        .pivot(Align2::CENTER_BOTTOM)
        .fixed_pos(area.center_bottom() - vec2(0.0, 12.0));
    foot.show(context, |ui| {
        ui.set_width((area.width() - 48.0).clamp(120.0, 680.0));
        for banner in banners {
            egui::Frame::popup(ui.style()).inner_margin(8).show(ui, |ui| {
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Min), |ui| {
                    if icon_button(ui, "×", "Dismiss").clicked()
                        && messages.error.take_if(|error| *error == banner.text).is_none()
                    {
                        messages.dismissed.push(banner.text.clone());
                    }
                    for (label, command) in banner.choices.into_iter().rev() {
                        if ui.button(label).clicked() {
                            chosen = Some(command);
                        }
                    }
                    let label = egui::Label::new(RichText::new(&banner.text).color(banner.color));
                    ui.vertical(|ui| ui.add(label.wrap().selectable(true)));
                });
            });
        }
    });
    chosen
}
