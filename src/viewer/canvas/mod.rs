//! The picture in the window: asks for it, and paints what has arrived.

pub mod framing;
pub mod layer_facts;
pub mod pane_renderer;
pub mod pointer;
pub mod readout;
pub mod warnings;

use super::tasks::worker::Worker;
use crate::cache::lock;
use crate::figure::layout::{Item, Layout, PaneRect, Rgba, Text};
use crate::render::{Rect, Renderer};
use crate::scene::{Map, Output, Scene, Size};
use egui::{Color32, Pos2, TextureHandle, TextureId, TextureOptions, emath::GuiRounding, pos2, vec2};
use framing::Viewing;
use glam::DVec2;
use layer_facts::LayerFacts;
use pane_renderer::{PaneFacts, PaneRenderer, Picture, PictureRequest};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// The picture is refined once nothing has changed for this long.
const REST: Duration = Duration::from_millis(180);
/// How long a frame of the UI waits for the picture that it asked for. A fast adapter thus draws
/// before the present, which on some drivers blocks until the vblank and holds up all other drawing.
const SAME_FRAME_WAIT: Duration = Duration::from_millis(12);
/// Stands in for a transparent background.
const UNDERLAY: Color32 = Color32::from_gray(200);
const WHOLE: egui::Rect = egui::Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));

/// egui's renderer, which paints the window. The canvas registers the panes' textures with it.
pub type Painter = Arc<Mutex<egui_wgpu::Renderer>>;

pub fn painter(gpu: &crate::render::Gpu, format: wgpu::TextureFormat) -> Painter {
    // Dithering would make the window's pixels differ from a screenshot's.
    let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
    Arc::new(Mutex::new(egui_wgpu::Renderer::new(&gpu.device, format, options)))
}

/// Converts between egui's points and the picture's pixels.
#[derive(Clone, Copy)]
pub struct Mapping {
    origin: Pos2,
    pub pixels_per_point: f32,
}

impl Mapping {
    pub fn pixel(&self, point: Pos2) -> DVec2 {
        let offset = (point - self.origin) * self.pixels_per_point;
        DVec2::new(offset.x.into(), offset.y.into())
    }

    pub fn point(&self, pixel: DVec2) -> Pos2 {
        self.origin + vec2(pixel.x as f32, pixel.y as f32) / self.pixels_per_point
    }

    pub fn rect(&self, area: Rect) -> egui::Rect {
        let corner = DVec2::new(area.x.into(), area.y.into());
        egui::Rect::from_min_max(self.point(corner), self.point(corner + area.size.as_dvec2()))
    }
}

/// The camera span that puts one texel in each pixel, and what it was worked out for.
#[derive(Clone, Copy)]
pub struct OneToOne {
    pub span: f64,
    pub pane_size: Size,
    pub texels_per_repeat: f64,
}

pub struct Canvas {
    renderer: Arc<Renderer>,
    painter: Painter,
    worker: Worker<PictureRequest, Picture>,
    pub picture: Option<Picture>,
    views: Vec<TextureId>,
    labels: Vec<(Text, TextureHandle)>,
    thumbnails: Vec<(Arc<egui::ColorImage>, TextureHandle)>,
    pub viewing: Viewing,
    /// While a film is played or scrubbed, the share of it that is drawn in place of the scene.
    pub moment: Option<f64>,
    /// Set while one texel is kept in each pixel.
    pub one_to_one: Option<OneToOne>,
    /// The scene that `shown` was made from. Fitting a frame to the window lays it out twice, so it is not repeated.
    fitted: Option<Scene>,
    /// The scene as the window shows it, with its layout.
    shown: Option<(Scene, Result<Arc<Layout>, String>)>,
    changed: Instant,
    arrived: Instant,
    moving: bool,
    pub files_version: u64,
}

impl Canvas {
    pub fn new(renderer: Arc<Renderer>, painter: Painter, context: &egui::Context) -> Self {
        let mut panes = PaneRenderer::default();
        let for_panes = Arc::clone(&renderer);
        let worker = Worker::spawn(context, move |request, still_wanted| panes.draw(&for_panes, request, still_wanted));

        Self {
            renderer,
            painter,
            worker,
            picture: None,
            views: Vec::new(),
            labels: Vec::new(),
            thumbnails: Vec::new(),
            viewing: Viewing::default(),
            moment: None,
            one_to_one: None,
            fitted: None,
            shown: None,
            changed: Instant::now(),
            arrived: Instant::now(),
            moving: false,
            files_version: 0,
        }
    }

    /// Draws again after a change on disk. The labels are laid out again too, since a method's file names its panes.
    pub fn note_changed_files(&mut self) {
        self.files_version += 1;
        self.fitted = None;
        self.shown = None;
    }

    /// Whether the picture is whole and up to date.
    pub fn is_at_rest(&self) -> bool {
        !self.worker.is_busy() && !self.moving && self.picture.is_some()
    }

    /// Whether the last picture arrived at least [`REST`] ago. If not, requests a repaint for that time.
    pub fn has_been_still(&self, context: &egui::Context) -> bool {
        REST.checked_sub(self.arrived.elapsed()).inspect(|left| context.request_repaint_after(*left)).is_none()
    }

    pub fn is_one_to_one(&self) -> bool {
        self.one_to_one.is_some()
    }

    /// For how long the picture has been behind the scene, if it is.
    pub fn waiting_for(&self) -> Option<Duration> {
        self.worker.is_busy().then(|| self.changed.elapsed())
    }

    /// A scene as the window would show it now.
    pub fn showing(&self, scene: &Scene) -> Option<Scene> {
        self.shown.as_ref().map(|_| self.viewing.shown(&self.at_moment(scene)))
    }

    fn at_moment(&self, scene: &Scene) -> Scene {
        self.moment.map_or_else(|| scene.clone(), |share| scene.at(share))
    }

    /// The layout that input is measured against, which may be ahead of the one painted.
    pub fn layout(&self) -> Option<Arc<Layout>> {
        self.shown.as_ref().and_then(|(_, layout)| layout.clone().ok())
    }

    /// Takes in a new picture, or returns why there is none.
    pub fn receive(&mut self, context: &egui::Context) -> Option<anyhow::Error> {
        let picture = match self.worker.answer_within(SAME_FRAME_WAIT)? {
            Ok(picture) => picture,
            // The error is of an older scene; the newer one that is being drawn reports its own.
            Err(_) if self.worker.is_busy() => return None,
            Err(error) => return Some(error),
        };
        let mut painter = lock(&self.painter);
        self.views.drain(..).for_each(|old| painter.free_texture(&old));
        for (view, target) in picture.request.layout.images().zip(&picture.targets) {
            let filter =
                if target.size == view.bounds.size { wgpu::FilterMode::Nearest } else { wgpu::FilterMode::Linear };
            self.views.push(painter.register_native_texture(&self.renderer.gpu.device, &target.view, filter));
        }
        let items = picture.request.layout.items.iter();
        let texts = items.filter_map(|item| if let Item::Text(text) = item { Some(text.clone()) } else { None });
        self.labels = reloaded(&self.labels, texts, |text| {
            let image = egui::ColorImage::from_rgba_unmultiplied(
                [text.area.size.width as usize, text.area.size.height as usize],
                text.rasterise().as_flattened(),
            );
            context.load_texture("label", image, TextureOptions::NEAREST)
        });
        let maps = picture.layers.iter().flatten().flat_map(|layer| &layer.thumbnails).map(|(_, image)| image);
        let thumbnails = maps.chain(picture.weights.iter().map(|(_, image)| image)).cloned();
        self.thumbnails = reloaded(&self.thumbnails, thumbnails, |image| {
            context.load_texture("thumbnail", Arc::clone(image), TextureOptions::LINEAR)
        });
        self.picture = Some(picture);
        self.arrived = Instant::now();
        None
    }

    /// The place and the facts of the selected row's main pane.
    pub fn main_pane(&self) -> Option<(PaneRect, &PaneFacts)> {
        let picture = self.picture.as_ref()?;
        let order = picture.main_order()?;
        Some((*self.layout()?.rects.get(order)?, &picture.panes[order]))
    }

    pub fn layer(&self, index: usize) -> Option<&LayerFacts> {
        self.picture.as_ref()?.layers.get(index)?.as_ref()
    }

    /// The thumbnail of one of a layer's maps, or of its first.
    pub fn thumbnail(&self, layer: usize, map: Option<Map>) -> Option<TextureId> {
        let (_, wanted) = self.layer(layer)?.thumbnails.iter().find(|(of, _)| map.is_none_or(|map| map == *of))?;
        self.texture_of(wanted)
    }

    /// For each layer, where its weight comes from, and a thumbnail of that weight.
    pub fn weights(&self) -> impl Iterator<Item = (&str, TextureId)> {
        let weights = self.picture.iter().flat_map(|picture| &picture.weights);
        weights.filter_map(|(origin, image)| Some((origin.as_str(), self.texture_of(image)?)))
    }

    fn texture_of(&self, wanted: &Arc<egui::ColorImage>) -> Option<TextureId> {
        self.thumbnails.iter().find(|(image, _)| Arc::ptr_eq(image, wanted)).map(|(_, texture)| texture.id())
    }

    /// The part of the UI that the picture takes, on whole pixels.
    pub fn place(&self, ui: &egui::Ui) -> (egui::Rect, Mapping) {
        let pixels_per_point = ui.pixels_per_point();
        let area = ui.max_rect().round_to_pixels(pixels_per_point);
        let drawn = self.layout().map_or(self.viewing.size, |layout| layout.size);
        let margin = ((self.viewing.size.as_dvec2() - drawn.as_dvec2()) / 2.0).floor();
        (area, Mapping { origin: Mapping { origin: area.min, pixels_per_point }.point(margin), pixels_per_point })
    }

    /// Asks for the scene's picture, if it is not the one last asked for.
    pub fn request(&mut self, ui: &egui::Ui, scene: &Scene, row: usize, flipped: bool, open_layer: Option<usize>) {
        let (area, mapping) = self.place(ui);
        let pixels = (mapping.pixel(area.max) - mapping.pixel(area.min))
            .round()
            .clamp(DVec2::ONE, DVec2::splat(self.renderer.gpu.capabilities.max_side.into()));
        let viewing = Viewing {
            size: Size::new(pixels.x as u32, pixels.y as u32),
            pixels_per_point: mapping.pixels_per_point,
            flipped,
        };
        let drawn = self.at_moment(scene);
        if self.viewing != viewing || self.fitted.as_ref() != Some(&drawn) {
            self.lay_out(ui, viewing.shown(&drawn));
            self.viewing = viewing;
            self.fitted = Some(drawn);
        }
        self.moving &= self.changed.elapsed() < REST;
        if self.moving {
            ui.request_repaint_after(REST / 2);
        }
        if let Some(layout) = self.layout() {
            self.worker.ask(PictureRequest {
                scene: scene.clone(),
                layout,
                row,
                moving: self.moving,
                files_version: self.files_version,
                open_layer,
            });
        }
    }

    /// Lays out the scene as the window shows it, if that has changed.
    fn lay_out(&mut self, ui: &egui::Ui, shown: Scene) {
        if self.shown.as_ref().is_some_and(|(last, _)| *last == shown) {
            return;
        }
        self.moving =
            self.picture.is_some() && (self.changed.elapsed() < REST || ui.input(|input| input.pointer.any_down()));
        self.changed = Instant::now();
        // A font that cannot be read costs a warning, and not the picture.
        let in_default_font = |error: anyhow::Error| {
            let output = Output { font: None, ..shown.output.clone() };
            let layout = Layout::new(&Scene { output, ..shown.clone() })?;
            anyhow::Ok(Layout { warnings: vec![crate::causes::explain(&error)], ..layout })
        };
        let layout = Layout::new(&shown).or_else(in_default_font).map(Arc::new).map_err(|error| error.to_string());
        self.shown = Some((shown, layout));
    }

    pub fn paint(&self, ui: &egui::Ui) {
        let (area, mapping) = self.place(ui);
        let painter = ui.painter();
        if let Some((_, Err(cause))) = &self.shown {
            let cause = super::advice::without_options(cause);
            painter.text(area.center(), egui::Align2::CENTER_CENTER, cause, egui::FontId::default(), Color32::GRAY);
            return;
        }
        let Some(picture) = &self.picture else { return };
        // A mesh has no feathered edge, which would blur the pixels beside it.
        let fill = |area: egui::Rect, [r, g, b, a]: Rgba| {
            let mut mesh = egui::Mesh::default();
            mesh.add_colored_rect(area, if a == 0 { UNDERLAY } else { Color32::from_rgb(r, g, b) });
            painter.add(mesh);
        };
        let layout = &picture.layout;
        if layout.background != crate::figure::layout::BLACK {
            fill(mapping.rect(layout.size.into()), layout.background);
        }
        let mut views = self.views.iter();
        let mut labels = self.labels.iter();
        for item in &layout.items {
            let place = mapping.rect(item.area());
            let (texture, seen) = match item {
                Item::Fill(_, color) => {
                    fill(place, *color);
                    continue;
                }
                Item::Text(_) => (labels.next().map(|(_, label)| label.id()), WHOLE),
                Item::Image(view) => (
                    views.next().copied(),
                    egui::emath::RectTransform::from_to(mapping.rect(view.bounds), WHOLE).transform_rect(place),
                ),
            };
            painter.extend(texture.map(|id| egui::Shape::image(id, place, seen, Color32::WHITE)));
        }
    }
}

/// A texture for each key: the old one where there is one.
fn reloaded<Key: PartialEq>(
    old: &[(Key, TextureHandle)],
    keys: impl Iterator<Item = Key>,
    load: impl Fn(&Key) -> TextureHandle,
) -> Vec<(Key, TextureHandle)> {
    let with_texture = |key: Key| {
        let texture =
            old.iter().find(|(known, _)| *known == key).map_or_else(|| load(&key), |(_, texture)| texture.clone());
        (key, texture)
    };
    keys.map(with_texture).collect()
}
