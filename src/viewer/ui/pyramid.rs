//! The strip of Gaussian levels, Laplacian bands and mask levels around the camera's target.

use crate::render::{DrawRequest, Precision, Purpose, Renderer};
use crate::scene::{Look, Method, Scene, Size, View};
use crate::shape::{Viewport, flat_camera};
use crate::viewer::tasks::worker::{StillWanted, Worker};
use anyhow::Result;
use egui::{ColorImage, TextureHandle};
use glam::DVec2;
use std::sync::Arc;

/// Each picture shows this many texels each way.
const SIDE: u32 = 128;
const GROUPS: [(View, &str, &str); 3] = [
    (View::Gaussian, "Gaussian levels", "Gaussian level"),
    (View::Band, "Laplacian bands", "Laplacian band"),
    (View::Weights, "Mask levels", "Mask level"),
];

/// The draw to take apart, where to look, and the version of the files.
type Question = (DrawRequest, DVec2, u64);

pub struct Pyramid {
    pub open: bool,
    /// The layer shown, or 0 for the result.
    layer: u32,
    worker: Worker<Question, Vec<(View, u32, ColorImage)>>,
    pub pictures: Vec<(View, u32, TextureHandle)>,
}

fn draw_all(
    renderer: &Renderer,
    (draw, centre, _): &Question,
    still_wanted: StillWanted<'_>,
) -> Result<Vec<(View, u32, ColorImage)>> {
    let (size, steps) = (Size::new(SIDE, SIDE), draw.look.steps());
    let extent = size.as_dvec2() / renderer.plan(draw)?.space.texels;
    let viewport = Viewport::of_rectangle(*centre - extent / 2.0, extent, size);
    let mut pictures = Vec::new();
    for (view, ..) in GROUPS {
        // The last step is a Gaussian level, and has no band.
        for level in &steps[..steps.len() - usize::from(view == View::Band)] {
            still_wanted()?;
            let one = DrawRequest { look: Look { view, view_level: *level, ..draw.look.clone() }, ..draw.clone() };
            let mut bytes = Vec::new();
            renderer
                .bind(&one.into(), Precision::Bytes)?
                .read_rows(&viewport, size.into(), |_, row| bytes.extend_from_slice(row))?;
            pictures.push((view, *level, ColorImage::from_rgba_premultiplied([SIDE as usize; 2], &bytes)));
        }
    }
    Ok(pictures)
}

impl Pyramid {
    pub fn new(renderer: &Arc<Renderer>, context: &egui::Context) -> Self {
        let renderer = Arc::clone(renderer);
        let worker = Worker::spawn(context, move |question, still_wanted| draw_all(&renderer, question, still_wanted));
        Self { open: false, layer: 0, worker, pictures: Vec::new() }
    }

    /// `files_version` is `None` while the picture is changing; the strip is updated only at rest.
    pub fn show(&mut self, ui: &mut egui::Ui, scene: &mut Scene, files_version: Option<u64>) {
        let main = scene.main_look();
        self.layer = self.layer.min(main.layers.len() as u32);
        let layers = main.layers.len() as u32;
        if let Some(files_version) = files_version {
            let look = Look {
                method: Method::Laplacian.into(),
                view: View::COLOR,
                view_level: 0,
                view_layer: self.layer,
                ..main
            };
            let draw = DrawRequest::flat(look, &scene.strokes, Purpose::Picture);
            self.worker.ask((draw, flat_camera(scene).target, files_version));
        }
        if let Some(pictures) = self.worker.answer() {
            let loaded =
                |(view, level, image)| (view, level, ui.load_texture("pyramid", image, egui::TextureOptions::LINEAR));
            self.pictures = pictures.into_iter().map(loaded).collect();
        }
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            ui.strong("Pyramid of");
            for layer in 0..=layers {
                let name = if layer == 0 { "the result".into() } else { format!("layer {layer}") };
                ui.selectable_value(&mut self.layer, layer, name);
            }
            ui.weak("around the middle of the view. Click a picture to show it on the plane, and again to go back.");
        });
        crate::viewer::style::show_failure(ui, &self.worker.failure);
        let side = ((ui.available_width() - 40.0) / self.pictures.len().max(1) as f32 - 8.0).clamp(44.0, 72.0);
        egui::ScrollArea::horizontal().show(ui, |ui| {
            ui.set_min_height(112.0);
            ui.horizontal_top(|ui| {
                GROUPS.into_iter().for_each(|group| self.show_group(ui, group, side, &mut scene.look))
            });
        });
    }

    fn show_group(&self, ui: &mut egui::Ui, (group, heading, name): (View, &str, &str), side: f32, look: &mut Look) {
        ui.vertical(|ui| {
            ui.label(heading);
            ui.horizontal_top(|ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                ui.spacing_mut().button_padding = egui::Vec2::splat(2.0);
                for (view, level, texture) in self.pictures.iter().filter(|(view, ..)| *view == group) {
                    let is_shown = (look.view, look.view_level, look.view_layer) == (*view, *level, self.layer);
                    let image =
                        egui::Image::new((texture.id(), egui::Vec2::splat(side))).alt_text(format!("{name} {level}"));
                    let button =
                        ui.add(egui::Button::image(image).selected(is_shown)).on_hover_text(format!("{name} {level}"));
                    let below = button.rect.center_bottom() + egui::vec2(0.0, 1.0);
                    let font = egui::FontId::proportional(11.0);
                    ui.painter().text(below, egui::Align2::CENTER_TOP, level, font, ui.visuals().text_color());
                    if button.clicked() {
                        (look.view, look.view_level, look.view_layer) =
                            if is_shown { (View::COLOR, 0, 0) } else { (*view, *level, self.layer) };
                    }
                }
            });
        });
        ui.add_space(6.0);
    }
}
