//! The lines at the foot of the window: news, the readout, and what the picture costs.

use crate::viewer::advice;
use crate::viewer::canvas::Canvas;
use crate::viewer::commands::Tool;
use std::time::Duration;

/// A wait shorter than this is not mentioned.
const NOTICED_WAIT: Duration = Duration::from_millis(300);

/// What the picture is waiting for, once the wait is long enough to notice. `files` are being decoded.
pub fn waiting_note(context: &egui::Context, canvas: &Canvas, files: &[String]) -> Option<String> {
    let waited = canvas.waiting_for()?;
    context.request_repaint_after(NOTICED_WAIT);
    let doing = if files.is_empty() { "Drawing".into() } else { format!("Loading {}", files.join(", ")) };
    (waited > NOTICED_WAIT).then(|| format!("{doing}… {:.1} s", waited.as_secs_f32()))
}

/// Shows the news, or else the values under the cursor, or else what the tool does.
pub fn show_line(ui: &mut egui::Ui, news: Option<&str>, values: &str, tool: Tool) {
    let text = match (news, values) {
        (Some(news), _) => egui::RichText::new(advice::without_options(news)).strong(),
        (None, "") => egui::RichText::new(tool.hint()).color(egui::Color32::from_gray(160)),
        (None, values) => egui::RichText::new(values),
    };
    ui.add(egui::Label::new(text).truncate());
}

pub fn show_cost(ui: &mut egui::Ui, canvas: &Canvas, mean_taps: Option<f64>, adapter: &str) {
    let ms = canvas.picture.as_ref().map_or(0.0, |picture| picture.ms);
    let taps = mean_taps.map(|taps| format!("    {taps:.2} taps per pixel")).unwrap_or_default();
    let help = format!("The time to draw the panes that last changed, and the main pane's mean taps, on {adapter}.");
    ui.horizontal(|ui| ui.label(format!("Frame {ms:.1} ms{taps}")).on_hover_text(help));
}
