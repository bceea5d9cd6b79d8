//! How large an output is, and how its panes, gutters, labels and enlargements share it.

use super::POINTS_PER_INCH;
use crate::figure::font::Font;
use crate::figure::text::LINE_HEIGHT;
use crate::scene::{Arrangement, InsetPosition, MAX_OUTPUT_SIDE, MM_PER_INCH, Scene, Size};
use anyhow::{Result, ensure};

const DEFAULT_SIZE: Size = Size::new(1280, 720);
/// The space above and below a label's lines, in ems.
pub(super) const LABEL_PADDING: f64 = 0.35;

/// The size of a caption's type, as a share of its label's.
const CAPTION_SCALE: f64 = 0.85;

/// What stands over a pane: its label, and then its caption, which may be empty.
pub(super) type Title = [String; 2];

/// The lines of some text, and their size in pixels.
pub(super) type Paragraph = (Vec<String>, f64);

/// One row of the grid. A scene that has no rows of its own may wrap its panes into several.
#[derive(Clone, Copy)]
pub(super) struct GridRow {
    /// The scene's row that it shows.
    pub row: usize,
    pub has_titles: bool,
    /// There are enlargements below its panes.
    pub has_strip: bool,
}

/// The sizes of a grid's parts, in pixels.
#[derive(Clone, Copy, Default)]
pub(super) struct Cells {
    pub pane: Size,
    pub title_height: u32,
    /// The height of the enlargements below a pane.
    pub strip_height: u32,
    /// The width of the rows' labels.
    pub margin: u32,
}

pub(super) struct Grid {
    pub titles: Vec<Title>,
    pub row_labels: Vec<String>,
    pub font: Font,
    pub columns: u32,
    pub rows: Vec<GridRow>,
    pub gutter: u32,
    pub em: f64,
    /// The share of a pane's width that its label may take.
    label_share: f64,
    /// A strip's height over its pane's width.
    strip_share: f64,
}

pub fn titles(scene: &Scene) -> Vec<Title> {
    let output = &scene.output;
    let title = |(order, index): (usize, usize)| -> Title {
        let pane = &scene.panes[index];
        let mut label = scene.label(index);
        if output.letters {
            label = format!("({}) {label}", letter(order));
        }
        if let (true, None, Some(width)) = (output.widths, pane.difference, scene.pane_look(index).width_in_words()) {
            // No-break spaces keep the width on one line.
            label += &format!(" ({})", width.replace(' ', "\u{a0}"));
        }
        [label, pane.caption.clone().filter(|_| output.captions).unwrap_or_default()]
    };
    scene.shown_panes().into_iter().enumerate().map(title).collect()
}

impl Grid {
    pub fn new(scene: &Scene) -> Result<Self> {
        let output = &scene.output;
        let is_wipe = scene.layout.arrangement == Arrangement::Wipe;
        let cells = if is_wipe { 1 } else { scene.shown_panes().len() as u32 };
        let columns = if scene.rows.is_empty() { scene.layout.columns_for(cells) } else { cells };
        let is_below = scene.layout.inset_position == InsetPosition::Below;
        let grid_row = |row: usize, has_titles: bool| GridRow {
            row,
            has_titles,
            has_strip: is_below && !scene.of_row(row).insets.is_empty(),
        };
        let headed = match output.label_position {
            crate::scene::LabelPosition::Above => 0,
            crate::scene::LabelPosition::Below => scene.row_count() - 1,
        };
        let rows = if scene.rows.is_empty() {
            vec![grid_row(0, true); cells.div_ceil(columns) as usize]
        } else {
            (0..scene.rows.len()).map(|row| grid_row(row, row == headed)).collect()
        };
        let pixels = |points: f64| points * output.resolution() / POINTS_PER_INCH;
        let mut grid = Self {
            titles: titles(&scene.of_row(headed)),
            row_labels: (0..scene.rows.len()).map(|row| scene.row_label(row)).collect(),
            font: Font::open(output.font.as_deref())?,
            columns,
            rows,
            gutter: pixels(output.gutter).round() as u32,
            em: pixels(output.label_size),
            label_share: if is_wipe { 0.5 } else { 1.0 },
            strip_share: scene.layout.inset_size,
        };
        if !output.labels {
            grid.remove_labels();
        }
        Ok(grid)
    }

    pub fn remove_labels(&mut self) {
        self.titles.clear();
        self.row_labels.clear();
    }

    /// The width that a label may take, in ems.
    pub fn label_room(&self, pane_width: u32) -> f64 {
        f64::from(pane_width) * self.label_share / self.em - 0.2
    }

    pub fn wrapped(&self, [label, caption]: &Title, pane_width: u32) -> [Paragraph; 2] {
        [(label, 1.0), (caption, CAPTION_SCALE)].map(|(text, scale)| {
            (self.font.wrap(text.trim_end(), self.label_room(pane_width) / scale), self.em * scale)
        })
    }

    /// A row's label, which runs up the side of its panes and their strip. Any lines past the third are cut off.
    pub fn wrapped_row_label(&self, row: GridRow, cells: Cells) -> Paragraph {
        let label = self.row_labels.get(row.row).map_or("", |label| label.trim_end());
        let mut lines = self.font.wrap(label, f64::from(self.body_height(row, cells)) / self.em - 0.2);
        if lines.len() > 3 {
            lines.truncate(3);
            lines[2].pop();
            lines[2].push('…');
        }
        (lines, self.em)
    }

    /// The room across the lines that the largest of these labels takes.
    fn thickness<const N: usize>(&self, labels: impl Iterator<Item = [Paragraph; N]>) -> u32 {
        let height =
            |parts: [Paragraph; N]| parts.iter().map(|(lines, em)| lines.len() as f64 * LINE_HEIGHT * em).sum();
        let max = labels.map(height).fold(0.0, f64::max);
        if max > 0.0 { (max + 2.0 * LABEL_PADDING * self.em).round() as u32 } else { 0 }
    }

    /// The height of a row's panes with their strip.
    pub fn body_height(&self, row: GridRow, cells: Cells) -> u32 {
        cells.pane.height + if row.has_strip { self.gutter + cells.strip_height } else { 0 }
    }

    /// The space under a row. A strip is nearer to its own panes than to the next row's.
    pub fn gap_after(&self, row: GridRow) -> u32 {
        if row.has_strip { 2 * self.gutter } else { self.gutter }
    }

    /// The size of the whole grid.
    pub fn size(&self, cells: Cells) -> Size {
        let height = |row: &GridRow| {
            let titles = if row.has_titles { cells.title_height } else { 0 };
            u64::from(titles) + u64::from(self.body_height(*row, cells)) + u64::from(self.gap_after(*row))
        };
        let last_gap = self.rows.last().map_or(0, |row| self.gap_after(*row));
        let height = self.rows.iter().map(height).sum::<u64>() - u64::from(last_gap);
        let width = cells.margin + (cells.pane.width + self.gutter) * self.columns - self.gutter;
        Size::new(width, height.try_into().unwrap_or(u32::MAX))
    }

    /// Cells whose panes have this width, and no height yet.
    fn cells_of_width(&self, width: u32, margin: u32) -> Cells {
        Cells {
            pane: Size::new(width, 0),
            title_height: self.thickness(self.titles.iter().map(|title| self.wrapped(title, width))),
            strip_height: ((f64::from(width) * self.strip_share).round() as u32).max(1),
            margin,
        }
    }

    fn fit_beside(&self, margin: u32, size: Size, aspect: Option<f64>) -> Cells {
        let mut width = size.width.saturating_sub(margin + self.gutter * (self.columns - 1)) / self.columns;
        let has_strips = self.rows.iter().any(|row| row.has_strip);
        loop {
            let mut cells = self.cells_of_width(width, margin);
            let room = size.height.saturating_sub(self.size(cells).height) / self.rows.len() as u32;
            // A pane that fills its room is at least as tall as its strip.
            let filling = if has_strips { room.max(cells.strip_height) } else { room };
            cells.pane.height = aspect.map_or(filling, |aspect| (f64::from(width) / aspect).round() as u32);
            if cells.pane.height <= room || width == 0 {
                return cells;
            }
            // A narrower pane may wrap its label into more lines, so the fit is repeated. A strip shrinks with its pane.
            let fitting =
                if has_strips { width - width / 512 } else { (f64::from(room) * aspect.unwrap_or(1.0)) as u32 };
            width = fitting.min(width - 1);
        }
    }

    /// The largest cells that fit in an output of this size.
    pub fn fit(&self, size: Size, aspect: Option<f64>) -> Cells {
        let mut cells = self.fit_beside(0, size, aspect);
        loop {
            // A wider margin makes the panes smaller, which may wrap the rows' labels into more lines.
            let margin = self.thickness(self.rows.iter().map(|row| [self.wrapped_row_label(*row, cells)]));
            if margin <= cells.margin {
                return cells;
            }
            cells = self.fit_beside(margin, size, aspect);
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
    let cells = grid.fit(Size::new(width, u32::MAX), output.pane_aspect.or(Some(1.0)));
    let size = Size::new(width, grid.size(cells).height);
    ensure!(
        size.longest() <= MAX_OUTPUT_SIDE,
        "width-mm, dpi and pane-aspect make {size} pixels, past the limit of {MAX_OUTPUT_SIDE} a side"
    );
    Ok(size)
}
