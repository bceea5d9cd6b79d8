//! How large an output is, and how its panes, gutters and labels share it.

use super::POINTS_PER_INCH;
use crate::figure::font::Font;
use crate::figure::text::LINE_HEIGHT;
use crate::scene::{Arrangement, MAX_OUTPUT_SIDE, MM_PER_INCH, Scene, Size};
use anyhow::{Result, ensure};

const DEFAULT_SIZE: Size = Size::new(1280, 720);
/// The space above and below a label's lines, in ems.
pub(super) const LABEL_PADDING: f64 = 0.35;

/// The size of a caption's type, as a share of its label's.
const CAPTION_SCALE: f64 = 0.85;

/// What stands over a pane: its label, and then its caption, which may be empty.
pub(super) type Title = [String; 2];

/// The dimensions of a grid of panes, in pixels.
pub(super) struct Grid {
    pub titles: Vec<Title>,
    pub font: Font,
    pub columns: u32,
    pub rows: u32,
    pub gutter: u32,
    pub em: f64,
    /// The share of a pane's width that its label may take.
    label_share: f64,
}

impl Grid {
    pub fn new(scene: &Scene) -> Result<Self> {
        let (output, shown) = (&scene.output, scene.shown_panes());
        let is_wipe = scene.layout.arrangement == Arrangement::Wipe;
        let cells = if is_wipe { 1 } else { shown.len() as u32 };
        let columns = scene.layout.columns_for(cells);
        let title = |(order, index): (usize, &usize)| -> Title {
            let pane = &scene.panes[*index];
            let letter = output.letters.then(|| format!("({}) ", letter(order)));
            let width = (output.widths && pane.difference.is_none())
                .then(|| scene.pane_look(*index).width_in_words())
                .flatten();
            // No-break spaces keep the width on one line.
            let width = width.map(|width| format!(" ({})", width.replace(' ', "\u{a0}")));
            let label = [letter, Some(scene.label(*index)), width].into_iter().flatten().collect();
            [label, pane.caption.clone().filter(|_| output.captions).unwrap_or_default()]
        };
        let pixels = |points: f64| points * output.resolution() / POINTS_PER_INCH;
        Ok(Self {
            titles: shown.iter().enumerate().filter(|_| output.labels).map(title).collect(),
            font: Font::open(output.font.as_deref())?,
            columns,
            rows: cells.div_ceil(columns),
            gutter: pixels(output.gutter).round() as u32,
            em: pixels(output.label_size),
            label_share: if is_wipe { 0.5 } else { 1.0 },
        })
    }

    /// The width that a label may take, in ems.
    pub fn label_room(&self, pane_width: u32) -> f64 {
        f64::from(pane_width) * self.label_share / self.em - 0.2
    }

    /// The lines of a title's label and of its caption, each with their size in pixels.
    pub fn wrapped(&self, [label, caption]: &Title, pane_width: u32) -> [(Vec<String>, f64); 2] {
        [(label, 1.0), (caption, CAPTION_SCALE)].map(|(text, scale)| {
            (self.font.wrap(text.trim_end(), self.label_room(pane_width) / scale), self.em * scale)
        })
    }

    /// The height that a row of titles takes.
    fn label_height(&self, pane_width: u32) -> u32 {
        let height = |title: &Title| -> f64 {
            self.wrapped(title, pane_width).iter().map(|(lines, em)| lines.len() as f64 * LINE_HEIGHT * em).sum()
        };
        let most = self.titles.iter().map(height).fold(0.0, f64::max);
        if most > 0.0 { (most + 2.0 * LABEL_PADDING * self.em).round() as u32 } else { 0 }
    }

    /// The side of each of `count` cells that share `total` with the gutters between them.
    fn share(&self, total: u32, count: u32) -> u32 {
        total.saturating_sub(self.gutter * (count - 1)) / count
    }

    /// The size of a pane, and the labels' height, in an output of this size.
    pub fn fit(&self, size: Size, aspect: Option<f64>) -> (Size, u32) {
        let (mut width, cell_height) = (self.share(size.width, self.columns), self.share(size.height, self.rows));
        loop {
            let label_height = self.label_height(width);
            let room = cell_height.saturating_sub(label_height);
            let height = aspect.map_or(room, |aspect| (f64::from(width) / aspect).round() as u32);
            if height <= room {
                return (Size::new(width, height), label_height);
            }
            // A narrower pane may wrap its label into more lines, so the fit is repeated.
            width = ((f64::from(room) * aspect.unwrap_or(1.0)) as u32).min(width - 1);
        }
    }
}

/// a to z, then aa, bb and so on.
fn letter(order: usize) -> String {
    char::from(b'a' + (order % 26) as u8).to_string().repeat(order / 26 + 1)
}

/// The size of the whole output: as set, or from the printed width and the panes' aspect.
pub fn output_size(scene: &Scene) -> Result<Size> {
    let output = &scene.output;
    let width = match (output.size, output.width_mm, output.pane_aspect) {
        (Some(size), ..) => return Ok(size),
        (None, None, None) => return Ok(DEFAULT_SIZE),
        (None, None, Some(_)) => DEFAULT_SIZE.width,
        (None, Some(mm), _) => (mm / MM_PER_INCH * output.resolution()).round() as u32,
    };
    let grid = Grid::new(scene)?;
    let pane_width = grid.share(width, grid.columns);
    let cell_height =
        (f64::from(pane_width) / output.pane_aspect.unwrap_or(1.0)).round() + f64::from(grid.label_height(pane_width));
    let height = (cell_height + f64::from(grid.gutter)) * f64::from(grid.rows) - f64::from(grid.gutter);
    let size = Size::new(width, height as u32);
    ensure!(
        size.longest() <= MAX_OUTPUT_SIDE,
        "width-mm, dpi and pane-aspect make {size} pixels, past the limit of {MAX_OUTPUT_SIDE} a side"
    );
    Ok(size)
}
