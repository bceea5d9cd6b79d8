//! Gathers what the banner has to say, the most urgent first.

use super::App;
use crate::viewer::advice::Remedy;
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::style;
use crate::viewer::ui::banners::Banner;
use crate::viewer::ui::status;
use egui::Color32;

impl App {
    pub(super) fn notices(&self, context: &egui::Context) -> Vec<Banner> {
        let plain = |text: &str| Banner::new(text, Color32::WHITE);
        let mut banners = Vec::new();
        if context.input(|input| !input.raw.hovered_files.is_empty()) {
            banners.push(plain("Drop a scene, a figure, images, material folders, a mesh or a method."));
        }
        let waiting = status::waiting_note(context, &self.canvas, &self.renderer.library.busy_with());
        banners.extend(waiting.as_deref().map(plain));
        if !self.shows_panel {
            // The status line, which has the news, is hidden with the panel.
            banners.extend(self.session.messages.news(context).map(plain));
        }
        banners.extend(self.readout.failure().map(|failure| Banner::new(&failure, style::ERROR)));
        if self.shows_panel {
            if let Some(work) = self.session.offer.clone() {
                let mut offer = plain("There is unsaved work from an earlier run.");
                offer.remedies = vec![
                    Remedy::Button("Restore".into(), Command::UsePath(PathUse::Open, work)),
                    Remedy::Button("Discard".into(), Command::DiscardWork),
                ];
                banners.push(offer);
            }
            let warnings = self.canvas.picture.iter().flat_map(|picture| &picture.warnings);
            banners.extend(warnings.map(|warning| Banner::about(&warning.text, style::WARNING, &warning.scope)));
        }
        banners.extend(self.renderer.gpu.skipped_adapters.iter().map(|skipped| Banner::new(skipped, style::WARNING)));
        banners
    }
}
