//! Lays a scene out as rectangles of pixels. Each one replaces what is under it and nothing is
//! blended, so the window, a PNG and a PDF can draw the list each in its own way and agree.

use super::grid::{Grid, LABEL_PADDING, output_size};
use super::text::{self, ASCENT, LINE_HEIGHT, Line};
use super::{insets, legend};
use crate::render::PaneRequest;
use crate::render::target::Rect;
use crate::scene::Scene;
use crate::scene::layout::Arrangement;
use crate::scene::output::{Background, LabelPosition};
use crate::scene::value::Size;
use crate::shape::Viewport;
use anyhow::{Result, ensure};
use glam::DVec2;

pub type Rgba = [u8; 4];

pub const BLACK: Rgba = [0, 0, 0, 255];
pub const WHITE: Rgba = [255; 4];
pub const POINTS_PER_INCH: f64 = 72.0;
pub(super) const MAX_LABEL_PIXELS: f64 = 1024.0;
/// A request drawn into a rectangle.
#[derive(Clone, Debug, PartialEq)]
pub struct PaneImage {
    /// An index into [`Layout::requests`].
    pub request: usize,
    /// The rectangle that the viewport's picture covers.
    pub bounds: Rect,
    /// The part of the bounds that is seen.
    pub clip: Rect,
    pub viewport: Viewport,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    pub area: Rect,
    pub lines: Vec<Line>,
    pub ink: Rgba,
    /// The colour of the area around the letters.
    pub paper: Rgba,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Image(PaneImage),
    Fill(Rect, Rgba),
    Text(Text),
}

/// Where one of the scene's panes is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PaneRect {
    pub pane: usize,
    pub bounds: Rect,
    pub clip: Rect,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub size: Size,
    pub dpi: f64,
    pub background: Rgba,
    /// One for each of `rects`.
    pub requests: Vec<PaneRequest>,
    pub rects: Vec<PaneRect>,
    /// From the back to the front.
    pub items: Vec<Item>,
    pub warnings: Vec<String>,
}

impl Text {
    /// The area's pixels.
    pub fn rasterise(&self) -> Vec<Rgba> {
        let pixel = |cover: u8| -> Rgba {
            let [r, g, b, _] = self.ink;
            let mix = |paper: u8, ink: u8| {
                ((u32::from(paper) * u32::from(255 - cover) + u32::from(ink) * u32::from(cover) + 127) / 255) as u8
            };
            if self.paper[3] == 0 {
                [r, g, b, cover]
            } else {
                std::array::from_fn(|at| mix(self.paper[at], self.ink[at]))
            }
        };
        text::coverage(&self.lines, self.area).into_iter().map(pixel).collect()
    }
}

impl PaneRect {
    /// From a pixel of the picture to view coordinates.
    pub fn view_at(&self, pixel: DVec2) -> DVec2 {
        (pixel - self.centre()) / f64::from(self.bounds.size.height)
    }

    pub fn pixel_at(&self, view: DVec2) -> DVec2 {
        view * f64::from(self.bounds.size.height) + self.centre()
    }

    fn centre(&self) -> DVec2 {
        DVec2::new(self.bounds.x.into(), self.bounds.y.into()) + self.bounds.size.as_dvec2() / 2.0
    }
}

impl Layout {
    pub fn new(scene: &Scene) -> Result<Self> {
        let (output, size, mut grid) = (&scene.output, output_size(scene)?, Grid::new(scene));
        ensure!(
            grid.labels.is_empty() || grid.em <= MAX_LABEL_PIXELS,
            "label-size and dpi make labels {:.0} pixels high, past the limit of {MAX_LABEL_PIXELS}",
            grid.em
        );
        let (background, ink) = match output.background {
            Background::Black => (BLACK, [235, 235, 235, 255]),
            Background::White => (WHITE, BLACK),
            Background::Transparent => ([0; 4], BLACK),
        };
        let mut layout = Self { dpi: output.resolution(), background, ..Self::blank(size) };
        let (mut pane, mut band) = grid.fit(size, output.pane_aspect);
        if band > 2 * pane.height {
            layout.warnings.push(format!("the labels do not fit in {size} pixels, and are left out"));
            grid.labels.clear();
            (pane, band) = grid.fit(size, output.pane_aspect);
        }
        ensure!(
            pane.area() > 0,
            "size: {size} pixels leave no room for {} by {} panes and their gutters",
            grid.columns,
            grid.rows
        );
        layout.warnings.extend(grid.labels.iter().filter_map(|label| text::missing_characters(label)));
        if let Some(word) = grid.labels.iter().find_map(|label| text::too_wide(label, grid.label_room(pane.width))) {
            layout
                .warnings
                .push(format!("{word:?} is wider than its pane and breaks; a smaller label-size avoids that"));
        }

        let pitch = Size::new(pane.width + grid.gutter, pane.height + band + grid.gutter);
        let margin = |total: u32, pitch: u32, count: u32| (total + grid.gutter - pitch * count) / 2;
        let (left, top) = (margin(size.width, pitch.width, grid.columns), margin(size.height, pitch.height, grid.rows));
        let is_wipe = scene.layout.arrangement == Arrangement::Wipe;
        let split = (f64::from(pane.width) * scene.layout.wipe).round() as u32;
        for (order, index) in scene.shown_panes().into_iter().enumerate() {
            let cell = if is_wipe { 0 } else { order as u32 };
            let (x, y) = (left + cell % grid.columns * pitch.width, top + cell / grid.columns * pitch.height);
            let (pane_y, band_y) =
                if output.label_position == LabelPosition::Above { (y + band, y) } else { (y, y + pane.height) };
            let bounds = Rect { x, y: pane_y, size: pane };
            let side = |at: u32, y: u32, height: u32| match (is_wipe, order) {
                (false, _) => Rect::new(x, y, pane.width, height),
                (true, 0) => Rect::new(x, y, at, height),
                (true, _) => Rect::new(x + at, y, pane.width - at, height),
            };
            layout.add_pane(scene, PaneRect { pane: index, bounds, clip: side(split, pane_y, pane.height) });
            if let Some(label) = grid.labels.get(order) {
                layout.add_label(grid.wrapped(label, pane.width), side(pane.width / 2, band_y, band), grid.em, ink);
            }
        }
        if is_wipe {
            let (bounds, thickness) = (layout.rects[0].bounds, layout.line_width());
            let divider = Rect::new((bounds.x + split).saturating_sub(thickness / 2), bounds.y, thickness, pane.height);
            layout.fill(divider, bounds, WHITE);
        }
        Ok(layout)
    }

    fn blank(size: Size) -> Self {
        Self {
            size,
            dpi: 0.0,
            background: BLACK,
            requests: Vec::new(),
            rects: Vec::new(),
            items: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// A picture that is one request and nothing else.
    pub fn of_request(request: PaneRequest, viewport: Viewport, size: Size) -> Self {
        let view = PaneImage { request: 0, bounds: size.into(), clip: size.into(), viewport };
        Self { requests: vec![request], items: vec![Item::Image(view)], ..Self::blank(size) }
    }

    fn add_pane(&mut self, scene: &Scene, place: PaneRect) {
        let PaneRect { bounds, clip, pane } = place;
        let request = self.requests.len();
        self.requests.push(PaneRequest::of_pane(scene, pane));
        self.rects.push(place);
        if clip.size.area() == 0 {
            return;
        }
        self.items.push(Item::Image(PaneImage {
            request,
            bounds,
            clip,
            viewport: Viewport::of_camera(scene.camera, bounds.size),
        }));
        // A mask's white would otherwise run into the paper.
        if self.background != BLACK && scene.pane_look(pane).view == crate::scene::look::View::Weights {
            let line = self.line_width().div_ceil(3);
            let inner = Rect::new(
                bounds.x + line,
                bounds.y + line,
                bounds.size.width.saturating_sub(2 * line),
                bounds.size.height.saturating_sub(2 * line),
            );
            self.outline(inner, line, clip, BLACK);
        }
        insets::add(self, scene, place, request);
        if scene.output.legends && scene.panes[pane].difference.is_none() {
            legend::add(self, &scene.pane_look(pane), clip, scene.output.label_size * self.dpi / POINTS_PER_INCH);
        }
    }

    fn add_label(&mut self, lines: Vec<String>, area: Rect, em: f64, ink: Rgba) {
        let centred = |(row, text): (usize, String)| Line {
            x: (f64::from(area.x) + (f64::from(area.size.width) - text::width(&text) * em) / 2.0).round(),
            baseline: (f64::from(area.y) + em * (LABEL_PADDING + ASCENT + row as f64 * LINE_HEIGHT)).round(),
            em,
            text,
        };
        if area.size.area() > 0 {
            self.items.push(Item::Text(Text {
                area,
                lines: lines.into_iter().enumerate().map(centred).collect(),
                ink,
                paper: self.background,
            }));
        }
    }

    /// The width of outlines: about 1.2 points.
    pub(super) fn line_width(&self) -> u32 {
        ((1.2 * self.dpi / POINTS_PER_INCH).round() as u32).max(1)
    }

    /// Fills the part of `area` inside `clip`.
    pub(super) fn fill(&mut self, area: Rect, clip: Rect, color: Rgba) {
        self.items.extend(area.intersect(clip).map(|part| Item::Fill(part, color)));
    }

    /// Draws a border around the outside of `area`.
    pub(super) fn outline(&mut self, area: Rect, line: u32, clip: Rect, color: Rgba) {
        let (left, top) = (area.x.saturating_sub(line), area.y.saturating_sub(line));
        let (width, height) = (area.right() + line - left, area.bottom() + line - top);
        for side in [
            Rect::new(left, top, width, area.y - top),
            Rect::new(left, area.bottom(), width, line),
            Rect::new(left, top, area.x - left, height),
            Rect::new(area.right(), top, line, height),
        ] {
            self.fill(side, clip, color);
        }
    }

    pub fn images(&self) -> impl Iterator<Item = &PaneImage> {
        self.items.iter().filter_map(|item| if let Item::Image(view) = item { Some(view) } else { None })
    }
}

impl Item {
    pub fn area(&self) -> Rect {
        match self {
            Self::Image(view) => view.clip,
            Self::Fill(area, _) | Self::Text(Text { area, .. }) => *area,
        }
    }
}

pub fn opaque([r, g, b]: crate::render::palette::Rgb) -> Rgba {
    [r, g, b, 255]
}
