//! The values under the cursor, and the main pane's mean taps.

use super::pane_renderer::Picture;
use crate::measure::bench::count_taps;
use crate::render::{Data, PaneRequest, Precision, Rect, Renderer};
use crate::scene::{Method, Size};
use crate::shape::Viewport;
use crate::viewer::tasks::worker::Worker;
use anyhow::Result;
use glam::{DVec2, Vec4};
use std::sync::Arc;

/// Taps are counted at about this many of a pane's pixels each way.
const TAP_GRID: f64 = 160.0;

/// Some pixels of a pane, to be read.
#[derive(Clone, PartialEq)]
struct Question {
    request: PaneRequest,
    viewport: Viewport,
    pixels: Rect,
    /// A change on disk makes it a new question.
    files_version: u64,
}

pub struct Readout {
    values: Worker<Question, String>,
    taps: Worker<Question, Option<f64>>,
    text: String,
    /// The cursor is over a pane.
    pointing: bool,
    pub mean_taps: Option<f64>,
}

impl Readout {
    pub fn new(renderer: &Arc<Renderer>, context: &egui::Context) -> Self {
        let for_values = Arc::clone(renderer);
        let for_taps = Arc::clone(renderer);
        let count = move |Question { request, viewport, pixels, .. }: &Question| -> Result<f64> {
            let counting = for_taps.bind(&request.draws()[0].for_data(Data::Cost).into(), Precision::Floats)?;
            Ok(count_taps(&counting, viewport, pixels.size)?.mean)
        };
        Self {
            values: Worker::spawn(context, move |question, _| describe(&for_values, question)),
            taps: Worker::spawn(context, move |question, _| count(question).map(Some)),
            text: String::new(),
            pointing: false,
            mean_taps: None,
        }
    }

    /// Counts the taps of the picture's main pane.
    pub fn count_taps(&mut self, picture: &Picture) {
        let layout = &picture.request.layout;
        let main = picture.main_order().filter(|order| layout.rects[*order].pane == picture.request.scene.focus());
        if let Some(image) = layout.images().find(|image| Some(image.request) == main) {
            let whole = image.bounds.size.as_dvec2();
            let factor = (TAP_GRID / whole.max_element()).min(1.0);
            let grid = (whole * factor).ceil();
            // The grid has fewer pixels than the pane, so their footprint is scaled to give the same λ.
            let viewport = Viewport { footprint: factor, ..image.viewport.scaled(DVec2::splat(factor)) };
            let request = layout.requests[image.request].clone();
            let pixels = Size::new(grid.x as u32, grid.y as u32);
            self.taps.ask(Question {
                request,
                viewport,
                pixels: pixels.into(),
                files_version: picture.request.files_version,
            });
        }
    }

    /// Asks for the values at a pixel of the picture, or stops showing them.
    pub fn point_at(&mut self, picture: &Picture, pixel: Option<DVec2>) {
        let layout = &picture.request.layout;
        let pixel = pixel.map(|pixel| Rect::new(pixel.x as u32, pixel.y as u32, 1, 1));
        let under = |pixel: Rect| layout.images().filter(|image| image.clip.intersect(pixel).is_some()).last();
        let image = pixel.and_then(under);
        self.pointing = image.is_some();
        if let Some((pixel, image)) = pixel.zip(image) {
            let within = Rect::new(pixel.x - image.bounds.x, pixel.y - image.bounds.y, 1, 1);
            let request = layout.requests[image.request].clone();
            let files_version = picture.request.files_version;
            self.values.ask(Question { request, viewport: image.viewport, pixels: within, files_version });
        }
    }

    pub fn receive(&mut self) {
        if let Some(text) = self.values.answer() {
            self.text = text;
        }
        if let Some(taps) = self.taps.answer() {
            self.mean_taps = taps;
        }
    }

    /// Why the values or the taps are missing, if they are.
    pub fn failure(&self) -> Option<String> {
        let values =
            self.values.failure.as_ref().map(|cause| format!("The values under the cursor cannot be read: {cause}"));
        values.or(self.taps.failure.as_ref().map(|cause| format!("The taps cannot be counted: {cause}")))
    }

    pub fn text(&self) -> &str {
        if self.pointing { &self.text } else { "" }
    }
}

fn describe(renderer: &Renderer, Question { request, viewport, pixels: pixel, .. }: &Question) -> Result<String> {
    let read = |request: &PaneRequest, precision: Precision| -> Result<Vec4> {
        Ok(renderer.bind(request, precision)?.read_floats(viewport, *pixel)?[0])
    };
    let draw = &request.draws()[0];
    let cost = read(&draw.for_data(Data::Cost).into(), Precision::Floats)?;
    if cost.w == 0.0 {
        return Ok(String::new());
    }
    let [r, g, b, _] = (read(request, Precision::Bytes)? * 255.0).round().to_array();
    let mut text = format!("RGB {r} {g} {b}    λ {:.2}    {} taps", cost.x, cost.y);
    let layers = draw.look.layers.len();
    let weights = |level: u32| -> Result<String> {
        let mut at_level = draw.for_data(Data::Mask);
        at_level.look.view_level = level;
        let found = read(&at_level.into(), Precision::Floats)?;
        let shown = if layers == 2 { vec![1.0 - found.x, found.x] } else { found.to_array()[..layers].to_vec() };
        Ok(shown.iter().map(|weight| format!("{:.2}", weight.abs())).collect::<Vec<String>>().join(" "))
    };
    if layers > 1 && draw.solo.is_none() {
        text += &format!("    weights {}", weights(0)?);
        if renderer.plan(draw)?.method.needs.steps && draw.look.method != Method::LinearNarrow && draw.look.levels > 0 {
            text += &format!(", at level {}: {}", draw.look.levels, weights(draw.look.levels)?);
        }
    }
    Ok(if cost.z > 0.0 { text + "    clamped" } else { text })
}
