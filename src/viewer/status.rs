//! The status line, and the word on a picture that is slow to come.

use super::app::App;
use std::time::Duration;

/// A wait shorter than this needs no word.
const PATIENCE: Duration = Duration::from_millis(300);

impl App {
    /// What the picture is waiting for, once the wait is long enough to notice.
    pub(super) fn waiting_note(&self, context: &egui::Context) -> Option<String> {
        let waited = self.canvas.waiting_for()?;
        context.request_repaint_after(PATIENCE);
        let (files, seconds) = (self.renderer.library.busy_with(), waited.as_secs_f32());
        (waited > PATIENCE).then(|| match files.is_empty() {
            true => format!("Building mips and shaders… {seconds:.1} s"),
            false => format!("Loading {}… {seconds:.1} s", files.join(", ")),
        })
    }

    pub(super) fn show_status(&mut self, ui: &mut egui::Ui) {
        ui.horizontal(|ui| {
            if !self.export.open {
                self.jobs.show(ui);
            }
            let text = match (self.session.messages.news(ui), self.readout.text()) {
                (Some(news), _) => egui::RichText::new(news).strong(),
                (None, "") => egui::RichText::new(self.pointer.tool.hint()).color(egui::Color32::from_gray(160)),
                (None, values) => egui::RichText::new(values),
            };
            ui.add(egui::Label::new(text).truncate());
        });
    }
}
