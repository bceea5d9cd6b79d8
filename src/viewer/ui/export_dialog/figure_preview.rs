//! A small picture of the figure that is about to be written, over its size and its warnings.

use crate::figure::export::{self, Export};
use crate::figure::layout::Layout;
use crate::figure::layout::grid::output_size;
use crate::render::Renderer;
use crate::scene::{MM_PER_INCH, Scene};
use crate::viewer::style;
use crate::viewer::tasks::worker::Worker;
use anyhow::Result;
use egui::{ColorImage, TextureHandle, vec2};
use std::sync::Arc;

/// The preview's room, in points.
pub const PREVIEW: egui::Vec2 = vec2(480.0, 340.0);

pub struct FigurePreview {
    worker: Worker<Scene, Option<ColorImage>>,
    texture: Option<TextureHandle>,
}

/// The same figure with fewer pixels.
fn reduced(scene: &Scene, room: egui::Vec2) -> Result<Scene> {
    let size = output_size(scene)?;
    let factor = (f64::from(room.x) / f64::from(size.width)).min(f64::from(room.y) / f64::from(size.height)).min(1.0);
    let mut small = export::resized(scene, (f64::from(size.width) * factor).ceil() as u32)?;
    small.output.supersample = 1;
    Ok(small)
}

impl FigurePreview {
    pub fn new(renderer: &Arc<Renderer>, context: &egui::Context) -> Self {
        let for_preview = Arc::clone(renderer);
        let worker = Worker::spawn(context, move |scene: &Scene, still_wanted| {
            let (size, rgba) = export::to_rgba(&for_preview, scene, &|_| still_wanted())?;
            Ok(Some(ColorImage::from_rgba_unmultiplied([size.width as usize, size.height as usize], &rgba)))
        });
        Self { worker, texture: None }
    }

    pub fn show(&mut self, ui: &mut egui::Ui, export: &Export, scene: &Scene, layout: &Result<Layout>) {
        let frames = export.frame_count(scene);
        // Half-way, a wipe shows both of its panes.
        let shown = export.frame(scene, if scene.is_animated() { frames / 2 } else { 0 });
        if let Ok(small) = reduced(&shown, PREVIEW * ui.pixels_per_point()) {
            self.worker.ask(small);
        }
        if let Some(image) = self.worker.answer() {
            self.texture = image.map(|image| ui.load_texture("preview", image, egui::TextureOptions::LINEAR));
        }
        let (area, _) = ui.allocate_exact_size(PREVIEW + vec2(0.0, 16.0), egui::Sense::hover());
        ui.painter().rect_filled(area, 4.0, egui::Color32::from_gray(110));
        if let Some(preview) = &self.texture {
            let fitted = preview.size_vec2() * ((PREVIEW - vec2(16.0, 0.0)) / preview.size_vec2()).min_elem();
            egui::Image::new(preview).paint_at(ui, egui::Rect::from_center_size(area.center(), fitted));
        }
        match layout {
            Ok(layout) => {
                let size = export.written_size(layout.size);
                let mm = size.as_dvec2() / layout.dpi * MM_PER_INCH;
                let more = if export.is_film() {
                    format!("{frames} frames")
                } else {
                    format!("{:.0} × {:.0} mm at {:.0} DPI", mm.x, mm.y, layout.dpi)
                };
                ui.label(format!("{} × {} pixels; {more}", size.width, size.height));
                style::show_failure(ui, &self.worker.failure);
                for warning in &layout.warnings {
                    style::show_message(ui, style::WARNING, warning);
                }
            }
            Err(error) => style::show_message(ui, style::ERROR, &error.to_string()),
        }
    }
}
