//! Draws the window's panes, off the UI thread.

use super::layer_facts::{LayerFacts, weight_thumbnails};
use super::warnings::{self, Warning};
use crate::cache::Tick;

use crate::figure::layout::{Layout, PaneImage};
use crate::render::{BoundPane, Gpu, MaskHint, MethodCode, PaneRequest, Precision, Rect, Renderer, Target};
use crate::scene::{BuiltinLayer, MapOverride, Plot, Scene, Size, Source};
use crate::shape::{Placed, TexelSpace, Viewport};
use crate::viewer::tasks::worker::StillWanted;
use anyhow::Result;
use glam::DAffine2;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

/// While something moves, the panes are drawn small enough to take about this long.
const MOVING_MS: f64 = 20.0;
const REDUCTIONS: [f64; 6] = [1.0, 1.5, 2.0, 3.0, 4.0, 6.0];

#[derive(Clone, PartialEq)]
pub struct PictureRequest {
    /// The scene that the layout is of, to go back to if a later one fails.
    pub scene: Scene,
    pub layout: Arc<Layout>,
    /// The row whose layers and weights the panel shows.
    pub row: usize,
    pub moving: bool,
    /// Counts the changes to files on disk.
    pub files_version: u64,
    /// The layer whose maps the panel shows.
    pub open_layer: Option<usize>,
}

/// What the rest of the window needs to know of one of the layout's panes.
#[derive(Clone)]
pub struct PaneFacts {
    pub placed: Placed,
    pub space: TexelSpace,
    pub method: Arc<MethodCode>,
    pub mask: Option<MaskPlace>,
}

#[derive(Clone, Copy)]
pub struct MaskPlace {
    /// From a texture point to the mask's texture coordinates.
    pub uv_from_point: DAffine2,
    /// In texels, once it is painted on.
    pub width: u32,
}

pub struct Picture {
    pub request: PictureRequest,
    /// The request's layout with the signal's line.
    pub layout: Arc<Layout>,
    /// A target for each of the layout's images.
    pub targets: Vec<Target>,
    /// One for each of the layout's rects.
    pub panes: Vec<PaneFacts>,
    /// `None` for a layer that does not load, which fails the picture only if a pane draws it.
    pub layers: Vec<Option<LayerFacts>>,
    pub warnings: Vec<Warning>,
    /// The ways in which the masks do not suit their levels or their wrap.
    pub hints: Vec<MaskHint>,
    /// Where the main pane has each layer's weight from, and a thumbnail of it.
    pub weights: Vec<(String, Arc<egui::ColorImage>)>,
    /// How long the last drawing of the panes took.
    pub ms: f64,
}

impl Picture {
    /// The index among the layout's rects of the selected row's main pane, or else of its last.
    pub fn main_order(&self) -> Option<usize> {
        main_order(&self.request)
    }
}

fn main_order(request: &PictureRequest) -> Option<usize> {
    let rects = &request.layout.rects;
    let focus = request.scene.focus();
    let main = rects.iter().position(|place| place.row == request.row && place.pane == focus);
    main.or(rects.iter().rposition(|place| place.row == request.row))
}

/// A layer's source, with the user's choices of its maps.
type ChosenMaterial = (Source<BuiltinLayer>, Vec<MapOverride>);

struct Drawn {
    of: (PaneRequest, Viewport, Size),
    target: Target,
}

#[derive(Default)]
pub struct PaneRenderer {
    drawn: Vec<Drawn>,
    files_version: u64,
    paths: BTreeSet<PathBuf>,
    faults: Vec<String>,
    /// The materials and the open layer that `layers` was made for.
    sources: Vec<ChosenMaterial>,
    open_layer: Option<usize>,
    layers: Vec<Option<LayerFacts>>,
    ms_per_pixel: f64,
    ms: f64,
}

impl PaneRenderer {
    pub fn draw(
        &mut self,
        renderer: &Renderer,
        request: &PictureRequest,
        still_wanted: StillWanted<'_>,
    ) -> Result<Picture> {
        let start = Tick::now();
        let layout = &request.layout;
        let paths = request.scene.paths();
        let new_faults = (request.files_version != self.files_version || paths != self.paths).then(|| {
            self.drawn.clear();
            // The last scene's files stay in use too, so that it keeps its pixels if this scene fails to load.
            let in_use = paths.union(&self.paths).cloned().collect();
            renderer.reload(&in_use, &layout.requests, Precision::Bytes)
        });
        let bound = renderer.bind_all(&layout.requests, Precision::Bytes)?;
        let look = &request.scene.of_row(request.row).look;
        let open = request.open_layer;
        let sources = look.layers.iter().map(|layer| (layer.source.clone(), layer.overrides.clone())).collect();
        if new_faults.is_some() || sources != self.sources || open != self.open_layer {
            let facts = |layer: usize| LayerFacts::of(look, layer, open == Some(layer), renderer).ok();
            self.layers = (0..look.layers.len()).map(facts).collect();
            self.sources = sources;
            self.open_layer = open;
        }
        if let Some(faults) = new_faults {
            self.files_version = request.files_version;
            self.paths = paths;
            self.faults = faults;
        }
        let targets =
            self.draw_images(&renderer.gpu, request, &bound, if request.moving { &|| Ok(()) } else { still_wanted })?;
        let facts = |one: &BoundPane| PaneFacts {
            placed: one.plan().placed.clone(),
            space: one.plan().space,
            method: Arc::clone(&one.plan().method),
            mask: one
                .plan()
                .mask
                .as_ref()
                .map(|mask| MaskPlace { uv_from_point: mask.uv_from_point, width: mask.painted_size.width }),
        };
        let main = main_order(request).map(|order| &bound[order]);
        let mut marked = Arc::clone(layout);
        if request.scene.layout.plot == Some(Plot::Signal) {
            let shapes: Vec<Placed> = bound.iter().map(|one| one.plan().placed.clone()).collect();
            Arc::make_mut(&mut marked).add_signal_line(&request.scene, &shapes);
        }
        let picture = Picture {
            request: request.clone(),
            layout: marked,
            targets,
            panes: bound.iter().map(facts).collect(),
            layers: self.layers.clone(),
            warnings: warnings::gather(&self.faults, &request.scene, layout, &bound),
            hints: bound.iter().filter_map(|one| one.mask()).flat_map(|mask| mask.hints.clone()).collect(),
            weights: main.map(weight_thumbnails).unwrap_or_default(),
            ms: self.ms,
        };
        renderer.trim(start);
        Ok(picture)
    }

    /// Draws the images that have changed, and keeps the rest.
    fn draw_images(
        &mut self,
        gpu: &Gpu,
        request: &PictureRequest,
        bound: &[BoundPane],
        still_wanted: StillWanted<'_>,
    ) -> Result<Vec<Target>> {
        let layout = &request.layout;
        let of = |image: &PaneImage| (layout.requests[image.request].clone(), image.viewport, image.bounds.size);
        let kept = |image: &PaneImage| -> Option<Target> {
            let wanted = of(image);
            let good_enough = |drawn: &&Drawn| request.moving || drawn.target.size == image.bounds.size;
            self.drawn.iter().filter(good_enough).find(|drawn| drawn.of == wanted).map(|drawn| drawn.target.clone())
        };
        let stale_pixels: usize =
            layout.images().filter(|image| kept(image).is_none()).map(|image| image.bounds.size.area()).sum();
        // A pane is supersampled only at its full size.
        let has_samples = bound.iter().any(|one| one.samples > 1);
        let fast_enough = |reduction: &f64| {
            let is_quick = stale_pixels as f64 * self.ms_per_pixel <= MOVING_MS * reduction * reduction;
            !request.moving || is_quick && !(has_samples && *reduction == 1.0)
        };
        let reduction = REDUCTIONS.into_iter().find(fast_enough).unwrap_or(REDUCTIONS[REDUCTIONS.len() - 1]);
        let start = Instant::now();
        let mut drawn = Vec::new();
        let mut strips = Vec::<Strip<'_>>::new();
        for image in layout.images() {
            let target = match kept(image) {
                Some(target) => target,
                None => {
                    let whole = image.bounds.size.as_dvec2();
                    let bound = &bound[image.request];
                    let reduced = (whole / reduction).ceil();
                    let target = Target::new(gpu, Size::new(reduced.x as u32, reduced.y as u32), Precision::Bytes)?;
                    let viewport = Viewport {
                        antialiased: target.size == image.bounds.size,
                        ..image.viewport.scaled(reduced / whole)
                    };
                    let areas = Rect::from(target.size).tiles(bound.strip_size(target.size.width));
                    strips.extend(areas.map(|area| Strip { bound, viewport, target: target.clone(), area }));
                    target
                }
            };
            drawn.push(Drawn { of: of(image), target });
        }
        draw_strips(gpu, &strips, still_wanted)?;
        let pixels: usize = strips.iter().map(Strip::samples).sum();
        if pixels > 0 {
            self.ms = start.elapsed().as_secs_f64() * 1e3;
            // A driver may compile during a first draw, so one slow draw raises the estimate by half at most.
            let measured = self.ms / pixels as f64;
            self.ms_per_pixel = if self.ms_per_pixel > 0.0 { measured.min(1.5 * self.ms_per_pixel) } else { measured };
        }
        self.drawn = drawn;
        Ok(self.drawn.iter().map(|drawn| drawn.target.clone()).collect())
    }
}

/// Some rows of a pane, to be drawn.
struct Strip<'a> {
    bound: &'a BoundPane,
    viewport: Viewport,
    target: Target,
    area: Rect,
}

impl Strip<'_> {
    fn samples(&self) -> usize {
        self.area.size.area() * if self.viewport.antialiased { self.bound.samples as usize } else { 1 }
    }
}

/// Draws the strips in as few submissions as the adapter allows. Each submission is waited for,
/// and on some drivers a wait that meets a present lasts until the vblank.
fn draw_strips(gpu: &Gpu, strips: &[Strip<'_>], still_wanted: StillWanted<'_>) -> Result<()> {
    let mut strips = strips.iter().peekable();
    while strips.peek().is_some() {
        still_wanted()?;
        gpu.run(|encoder| {
            let mut pixels = 0;
            let has_room = |pixels: usize, next: &Strip<'_>| {
                pixels == 0 || pixels + next.samples() <= gpu.capabilities.pixels_at_once as usize
            };
            while let Some(strip) = strips.next_if(|next| has_room(pixels, next)) {
                let Strip { bound, viewport, target, area } = strip;
                bound.encode(encoder, (viewport, *area), (target, [area.x, area.y]), None)?;
                pixels += strip.samples();
            }
            Ok(())
        })?;
    }
    Ok(())
}
