//! What the window has to say: passing news, and banners that stay until they are dealt with.

use super::commands::Command;
use super::style;
use crate::causes::explain;
use egui::{Align2, Color32, RichText, vec2};
use std::time::{Duration, Instant};

const NEWS_TIME: Duration = Duration::from_secs(7);
const MAX_WARNINGS: usize = 3;

#[derive(Default)]
pub struct Messages {
    news: Option<(String, Instant)>,
    pub error: Option<String>,
    /// The last error that a change on disk could mend.
    fault_of_files: Option<String>,
    /// Banners that the user has closed, for as long as they would otherwise show.
    dismissed: Vec<String>,
}

/// A message with buttons.
pub struct Banner {
    pub text: String,
    pub color: Color32,
    pub choices: Vec<(&'static str, Command)>,
}

impl Messages {
    pub fn tell(&mut self, news: impl Into<String>) {
        self.news = Some((news.into(), Instant::now()));
    }

    /// Shows an error. One that repeats is logged once.
    pub fn fail(&mut self, error: &anyhow::Error) {
        let text = explain(error);
        if self.error.as_ref() != Some(&text) {
            crate::terminal::say(&format!("error: {text}"));
        }
        self.error = Some(text);
    }

    /// Shows an error that lasts until [`Self::forget_fault_of_files`].
    pub fn fail_for_files(&mut self, error: &anyhow::Error) {
        self.fail(error);
        self.fault_of_files.clone_from(&self.error);
    }

    /// For when the files are about to be read again, which brings the error back if it still holds.
    pub fn forget_fault_of_files(&mut self) {
        if self.error == self.fault_of_files.take() {
            self.error = None;
        }
    }

    /// The latest news, while it is fresh.
    pub fn news(&self, context: &egui::Context) -> Option<&str> {
        let (news, time) = self.news.as_ref()?;
        context.request_repaint_after(NEWS_TIME.checked_sub(time.elapsed())?);
        Some(news)
    }

    /// Shows the error, the offers and the warnings at the foot of `area`.
    pub fn show(
        &mut self,
        context: &egui::Context,
        area: egui::Rect,
        offers: Vec<Banner>,
        warnings: &[String],
    ) -> Option<Command> {
        let plain = |text: &String, color: Color32| Banner { text: text.clone(), color, choices: Vec::new() };
        let warnings = warnings.iter().take(MAX_WARNINGS).map(|warning| plain(warning, style::WARNING));
        let mut banners: Vec<Banner> =
            self.error.iter().map(|error| plain(error, style::ERROR)).chain(offers).chain(warnings).collect();
        self.dismissed.retain(|text| banners.iter().any(|banner| banner.text == *text));
        banners.retain(|banner| !self.dismissed.contains(&banner.text));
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
                        if super::panel::icon_button(ui, "×", "Dismiss").clicked()
                            && self.error.take_if(|error| *error == banner.text).is_none()
                        {
                            self.dismissed.push(banner.text.clone());
                        }
                        for (label, command) in banner.choices.into_iter().rev() {
                            if ui.button(label).clicked() {
                                chosen = Some(command);
                            }
                        }
                        ui.vertical(|ui| {
                            ui.add(
                                egui::Label::new(RichText::new(&banner.text).color(banner.color))
                                    .wrap()
                                    .selectable(true),
                            )
                        });
                    });
                });
            }
        });
        chosen
    }
}
