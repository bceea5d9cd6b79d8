//! Arranges a scene's panes and labels into a layout.

use super::grid::{Grid, LABEL_PADDING, output_size};
use super::{
    BLACK, Item, Layout, MAX_LABEL_PIXELS, POINTS_PER_INCH, PaneImage, PaneRect, Rgba, Text, WHITE, insets, legend,
};
use crate::figure::text::{self, ASCENT, LINE_HEIGHT, Line};
use crate::render::{PaneRequest, Rect};
use crate::scene::{Arrangement, Background, LabelPosition, Scene, Size, View};
use crate::shape::{Shape, Viewport};
use anyhow::{Result, ensure};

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
        let mut layout = Self { dpi: output.resolution(), size, background, ..Self::default() };
        let (mut pane, mut label_height) = grid.fit(size, output.pane_aspect);
        if label_height > 2 * pane.height {
            layout.warnings.push(format!("the labels do not fit in {size} pixels, and are left out"));
            grid.labels.clear();
            (pane, label_height) = grid.fit(size, output.pane_aspect);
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

        let pitch = Size::new(pane.width + grid.gutter, pane.height + label_height + grid.gutter);
        let margin = |total: u32, pitch: u32, count: u32| (total + grid.gutter - pitch * count) / 2;
        let (left, top) = (margin(size.width, pitch.width, grid.columns), margin(size.height, pitch.height, grid.rows));
        let is_wipe = scene.layout.arrangement == Arrangement::Wipe;
        let split = (f64::from(pane.width) * scene.layout.wipe).round() as u32;
        for (order, index) in scene.shown_panes().into_iter().enumerate() {
            let cell = if is_wipe { 0 } else { order as u32 };
            let (x, y) = (left + cell % grid.columns * pitch.width, top + cell / grid.columns * pitch.height);
            let (pane_y, label_y) = if output.label_position == LabelPosition::Above {
                (y + label_height, y)
            } else {
                (y, y + pane.height)
            };
            let bounds = Rect { x, y: pane_y, size: pane };
            let side = |at: u32, y: u32, height: u32| match (is_wipe, order) {
                (false, _) => Rect::new(x, y, pane.width, height),
                (true, 0) => Rect::new(x, y, at, height),
                (true, _) => Rect::new(x + at, y, pane.width - at, height),
            };
            layout.add_pane(scene, PaneRect { pane: index, bounds, clip: side(split, pane_y, pane.height) });
            if let Some(label) = grid.labels.get(order) {
                let area = side(pane.width / 2, label_y, label_height);
                layout.add_label(grid.wrapped(label, pane.width), area, grid.em, ink);
            }
        }
        if is_wipe {
            let (bounds, thickness) = (layout.rects[0].bounds, layout.line_width());
            let divider = Rect::new((bounds.x + split).saturating_sub(thickness / 2), bounds.y, thickness, pane.height);
            layout.fill(divider, bounds, WHITE);
        }
        Ok(layout)
    }

    fn add_pane(&mut self, scene: &Scene, place: PaneRect) {
        let PaneRect { bounds, clip, pane } = place;
        let request = self.requests.len();
        self.requests.push(PaneRequest::of_pane(scene, pane));
        self.rects.push(place);
        if clip.size.area() == 0 {
            return;
        }
        let camera = Shape::of(&scene.pane_look(pane)).camera_in_pane(scene.camera, bounds.size);
        self.items.push(Item::Image(PaneImage {
            request,
            bounds,
            clip,
            viewport: Viewport::of_camera(camera, bounds.size),
        }));
        // The weights view gets a border, or its white would merge with a white background.
        if self.background != BLACK && scene.pane_look(pane).view == View::Weights {
            let line = self.line_width().div_ceil(3);
            let [width, height] = [bounds.size.width, bounds.size.height].map(|side| side.saturating_sub(2 * line));
            self.outline(Rect::new(bounds.x + line, bounds.y + line, width, height), line, clip, BLACK);
        }
        insets::add(self, (scene, camera), place, request);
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
}
