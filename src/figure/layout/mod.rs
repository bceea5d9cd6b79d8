//! Lays a scene out as rectangles of pixels. Each one replaces what is under it and nothing is
//! blended, so the window, a PNG and a PDF can draw the list each in its own way and agree.

mod arrange;
pub mod grid;
pub mod insets;
pub(super) mod legend;
pub mod signal;
#[cfg(test)]
mod tests;

use super::font::Font;
use super::text::Line;
use crate::render::{PaneRequest, Rect};
use crate::scene::{Inset, Size};
use crate::shape::Viewport;
use glam::DVec2;

pub type Rgba = [u8; 4];

pub const BLACK: Rgba = [0, 0, 0, 255];
pub const WHITE: Rgba = [255; 4];
pub const POINTS_PER_INCH: f64 = 72.0;
pub(super) const MAX_LABEL_PIXELS: f64 = 1024.0;

/// A pane or an inset, drawn into a rectangle.
#[derive(Clone, Debug, PartialEq)]
pub struct PaneImage {
    /// An index into [`Layout::requests`].
    pub request: usize,
    /// The rectangle that the viewport's picture covers.
    pub bounds: Rect,
    /// The part of `bounds` that is visible.
    pub clip: Rect,
    pub viewport: Viewport,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    pub area: Rect,
    pub lines: Vec<Line>,
    pub font: Font,
    pub ink: Rgba,
    /// The colour of the area around the letters.
    pub paper: Rgba,
    /// The text reads from bottom to top. Its lines are then placed from the area's bottom left, as if that were its top left.
    pub upward: bool,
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
    pub row: usize,
    pub bounds: Rect,
    pub clip: Rect,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layout {
    pub size: Size,
    /// The size without the margins that a pane aspect leaves.
    pub used: Size,
    pub dpi: f64,
    pub background: Rgba,
    pub font: Font,
    /// One for each of `rects`.
    pub requests: Vec<PaneRequest>,
    pub rects: Vec<PaneRect>,
    /// Where the labels are, each with the index of its pane.
    pub titles: Vec<(usize, Rect)>,
    /// If the scene has rows, for each of them what its label, its panes and their enlargements cover.
    pub rows: Vec<Rect>,
    /// For each row, its insets as they are outlined.
    pub insets: Vec<Vec<Inset>>,
    /// Where the enlargements are that lie over a pane, each with the index of its inset.
    pub enlargements: Vec<(usize, Rect)>,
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
        if !self.upward {
            return self.font.coverage(&self.lines, self.area).into_iter().map(pixel).collect();
        }
        let Size { width, height } = self.area.size;
        let level = self.font.coverage(&self.lines, Size::new(height, width).into());
        let turned = (0..height).rev().flat_map(|along| (0..width).map(move |across| across * height + along));
        turned.map(|at| pixel(level[at as usize])).collect()
    }

    /// Where in the picture one of its lines starts.
    pub fn origin_of(&self, line: &Line) -> DVec2 {
        if self.upward {
            DVec2::new(f64::from(self.area.x) + line.baseline, f64::from(self.area.bottom()) - line.x)
        } else {
            DVec2::new(line.x, line.baseline)
        }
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
    /// A layout of one pane, with no label or margin.
    pub fn of_request(request: PaneRequest, viewport: Viewport, size: Size) -> Self {
        let view = PaneImage { request: 0, bounds: size.into(), clip: size.into(), viewport };
        Self { requests: vec![request], items: vec![Item::Image(view)], size, ..Self::default() }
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

    /// 4 if the background is transparent, and otherwise 3.
    pub fn channels(&self) -> usize {
        if self.background[3] == 0 { 4 } else { 3 }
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
