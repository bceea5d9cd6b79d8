//! Arranges a scene's rows, panes and labels into a layout.

use super::grid::{Cells, Grid, GridRow, LABEL_PADDING, Paragraph, output_size};
use super::{
    BLACK, Item, Layout, MAX_LABEL_PIXELS, POINTS_PER_INCH, PaneImage, PaneRect, Rgba, Text, WHITE, insets, legend,
};
use crate::figure::text::{ASCENT, LINE_HEIGHT, Line};
use crate::render::{PaneRequest, Rect};
use crate::scene::{Arrangement, Background, LabelPosition, Scene, View};
use crate::shape::{Shape, Viewport};
use anyhow::{Result, ensure};
use std::ops::Range;

/// Adds a grid's rows to a layout, one under another.
struct Arranger {
    layout: Layout,
    grid: Grid,
    cells: Cells,
    ink: Rgba,
}

/// The columns of a cell that one pane and its title take, counted from the cell's left.
struct Share {
    pane: Range<u32>,
    title: Range<u32>,
}

impl Layout {
    pub fn new(scene: &Scene) -> Result<Self> {
        let output = &scene.output;
        let size = output_size(scene)?;
        let mut grid = Grid::new(scene)?;
        ensure!(
            grid.titles.is_empty() || grid.em <= MAX_LABEL_PIXELS,
            "label-size and dpi make labels {:.0} pixels high, past the limit of {MAX_LABEL_PIXELS}",
            grid.em
        );
        let (background, ink) = match output.background {
            Background::Black => (BLACK, [235, 235, 235, 255]),
            Background::White => (WHITE, BLACK),
            Background::Transparent => ([0; 4], BLACK),
        };
        let mut layout =
            Self { dpi: output.resolution(), size, background, font: grid.font.clone(), ..Self::default() };
        let mut cells = grid.fit(size, output.pane_aspect);
        if cells.title_height > 2 * cells.pane.height || cells.margin > 2 * cells.pane.width {
            layout.warnings.push(format!("the labels do not fit in {size} pixels, and are left out"));
            grid.remove_labels();
            cells = grid.fit(size, output.pane_aspect);
        }
        ensure!(
            cells.pane.area() > 0,
            "size: {size} pixels leave no room for {} by {} panes and their gutters",
            grid.columns,
            grid.rows.len()
        );
        let labels = grid.titles.iter().flatten().chain(&grid.row_labels);
        layout.warnings.extend(labels.filter_map(|text| grid.font.missing_characters(text)));
        let room = grid.label_room(cells.pane.width);
        if let Some(word) = grid.titles.iter().find_map(|[label, _]| grid.font.too_wide(label, room)) {
            let warning = format!("{word:?} is wider than its pane and breaks; a smaller label-size avoids that");
            layout.warnings.push(warning);
        }
        layout.used = grid.size(cells);
        let mut arranger = Arranger { layout, grid, cells, ink };
        arranger.add_rows(scene);
        Ok(arranger.layout)
    }
}

impl Arranger {
    fn add_rows(&mut self, scene: &Scene) {
        let Layout { size, used, .. } = self.layout;
        let left = (size.width - used.width) / 2;
        let mut top = (size.height - used.height) / 2;
        let is_wipe = scene.layout.arrangement == Arrangement::Wipe;
        let per_row = if is_wipe { 2 } else { self.grid.columns as usize };
        for (number, row) in self.grid.rows.clone().into_iter().enumerate() {
            let title_height = if row.has_titles { self.cells.title_height } else { 0 };
            let body_height = self.grid.body_height(row, self.cells);
            let (body_y, title_y) = match scene.output.label_position {
                LabelPosition::Above => (top + title_height, top),
                LabelPosition::Below => (top, top + body_height),
            };
            let body = Rect::new(left, body_y, used.width, body_height);
            let first = if scene.rows.is_empty() { number * per_row } else { 0 };
            self.add_row(&scene.of_row(row.row), row, first..first + per_row, body, title_y);
            if !scene.rows.is_empty() {
                self.layout.rows.push(body);
                self.add_row_label(row, body);
            }
            top += title_height + body_height + self.grid.gap_after(row);
        }
    }

    /// The two halves of a wipe. Their titles stand on either side of the divider, as near to it as leaves room for both.
    fn wipe_shares(&self, wipe: f64) -> [Share; 2] {
        let grid = &self.grid;
        let width = self.cells.pane.width;
        let split = (f64::from(width) * wipe).round() as u32;
        let [left_title, right_title] = [0, 1].map(|order: usize| {
            let parts = grid.titles.get(order).into_iter().flat_map(|title| grid.wrapped(title, width));
            let widths = parts.map(|(lines, em)| em * grid.font.widest(&lines));
            ((widths.fold(0.0, f64::max) + 1.5 * grid.em) as u32).min(width / 2)
        });
        let between = split.clamp(left_title, width - right_title);
        [
            Share { pane: 0..split, title: between - left_title..between },
            Share { pane: split..width, title: between..between + right_title },
        ]
    }

    /// `orders` are places among the shown panes, and `body` is what the row's label, panes and strips cover.
    fn add_row(&mut self, scene: &Scene, row: GridRow, orders: Range<usize>, body: Rect, title_y: u32) {
        let Cells { pane: size, title_height, strip_height, margin } = self.cells;
        let gutter = self.grid.gutter;
        let wipe = (scene.layout.arrangement == Arrangement::Wipe).then(|| self.wipe_shares(scene.layout.wipe));
        let whole = Share { pane: 0..size.width, title: 0..size.width };
        for (order, pane) in scene.shown_panes().into_iter().enumerate().filter(|(order, _)| orders.contains(order)) {
            let column = if wipe.is_some() { 0 } else { (order - orders.start) as u32 };
            let x = body.x + margin + column * (size.width + gutter);
            let share = wipe.as_ref().map_or(&whole, |halves| &halves[order]);
            let columns =
                |part: &Range<u32>, y: u32, height: u32| Rect::new(x + part.start, y, part.len() as u32, height);
            let bounds = Rect { x, y: body.y, size };
            let place = PaneRect { pane, row: row.row, bounds, clip: columns(&share.pane, body.y, size.height) };
            let strip = columns(&whole.pane, bounds.bottom() + gutter, strip_height);
            self.add_pane(scene, place, row.has_strip.then_some(strip));
            let area = columns(&share.title, title_y, title_height);
            if let Some(title) = self.grid.titles.get(order).filter(|_| row.has_titles && area.size.area() > 0) {
                self.layout.titles.push((pane, area));
                let lines = self.centred_lines(&self.grid.wrapped(title, size.width), area);
                self.add_text(area, lines, false);
            }
        }
        if let Some([left, _]) = wipe {
            let thickness = self.layout.line_width();
            let bounds = Rect::new(body.x + margin, body.y, size.width, body.size.height);
            let x = (bounds.x + left.pane.end).saturating_sub(thickness / 2);
            self.layout.fill(Rect::new(x, body.y, thickness, size.height), bounds, WHITE);
        }
    }

    /// `strip` is the room below the pane, if its enlargements go there.
    fn add_pane(&mut self, scene: &Scene, place: PaneRect, strip: Option<Rect>) {
        let PaneRect { bounds, clip, pane, .. } = place;
        let layout = &mut self.layout;
        let request = layout.requests.len();
        layout.requests.push(PaneRequest::of_pane(scene, pane));
        layout.rects.push(place);
        let look = scene.pane_look(pane);
        let camera = Shape::of(&look).camera_in_pane(scene.camera, bounds.size);
        let image = PaneImage { request, bounds, clip, viewport: Viewport::of_camera(camera, bounds.size) };
        if clip.size.area() == 0 {
            return;
        }
        layout.items.push(Item::Image(image.clone()));
        // The weights view gets a border, or its white would merge with a white background.
        if layout.background != BLACK && look.view == View::Weights {
            let line = layout.line_width().div_ceil(3);
            let [width, height] = [bounds.size.width, bounds.size.height].map(|side| side.saturating_sub(2 * line));
            layout.outline(Rect::new(bounds.x + line, bounds.y + line, width, height), line, clip, BLACK);
        }
        let outlined = match strip {
            Some(strip) => insets::add_below(layout, scene, place, &image, (strip, self.grid.gutter)),
            None => insets::add_over(layout, scene, place, &image),
        };
        layout.insets.resize(place.row, Vec::new());
        layout.insets.push(outlined);
        if scene.output.legends && scene.panes[pane].difference.is_none() {
            legend::add(layout, &look, clip, scene.output.label_size * layout.dpi / POINTS_PER_INCH);
        }
    }

    fn add_row_label(&mut self, row: GridRow, body: Rect) {
        let margin = self.cells.margin;
        let label = self.grid.wrapped_row_label(row, self.cells);
        if label.0.is_empty() {
            return;
        }
        // A label of fewer lines than the others stands next to its panes.
        let own = (label.0.len() as f64 * LINE_HEIGHT + 2.0 * LABEL_PADDING) * label.1;
        let spare = margin.saturating_sub(own.round() as u32);
        let lines = self.centred_lines(&[label], Rect::new(0, spare, body.size.height, margin));
        self.add_text(Rect::new(body.x, body.y, margin, body.size.height), lines, true);
    }

    fn centred_lines(&self, paragraphs: &[Paragraph], area: Rect) -> Vec<Line> {
        let mut top = f64::from(area.y) + LABEL_PADDING * self.grid.em;
        let mut lines = Vec::new();
        for (texts, em) in paragraphs {
            for text in texts {
                let x = f64::from(area.x) + (f64::from(area.size.width) - self.grid.font.width(text) * em) / 2.0;
                lines.push(Line { text: text.clone(), x: x.round(), baseline: (top + em * ASCENT).round(), em: *em });
                top += em * LINE_HEIGHT;
            }
        }
        lines
    }

    fn add_text(&mut self, area: Rect, lines: Vec<Line>, upward: bool) {
        let paper = self.layout.background;
        self.layout.items.push(Item::Text(Text {
            area,
            lines,
            font: self.grid.font.clone(),
            ink: self.ink,
            paper,
            upward,
        }));
    }
}
