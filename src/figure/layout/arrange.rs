//! Arranges a scene's panes and labels into a layout.

use super::grid::{Grid, LABEL_PADDING, output_size};
use super::{
    BLACK, Item, Layout, MAX_LABEL_PIXELS, POINTS_PER_INCH, PaneImage, PaneRect, Rgba, Text, WHITE, insets, legend,
};
use crate::figure::text::{ASCENT, LINE_HEIGHT, Line};
use crate::render::{PaneRequest, Rect};
use crate::scene::{Arrangement, Background, LabelPosition, Scene, Size, View};
use crate::shape::{Shape, Viewport};
use anyhow::{Result, ensure};

impl Layout {
    pub fn new(scene: &Scene) -> Result<Self> {
        let (output, size, mut grid) = (&scene.output, output_size(scene)?, Grid::new(scene)?);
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
        let (mut pane, mut label_height) = grid.fit(size, output.pane_aspect);
        if label_height > 2 * pane.height {
            layout.warnings.push(format!("the labels do not fit in {size} pixels, and are left out"));
            grid.titles.clear();
            (pane, label_height) = grid.fit(size, output.pane_aspect);
        }
        ensure!(
            pane.area() > 0,
            "size: {size} pixels leave no room for {} by {} panes and their gutters",
            grid.columns,
            grid.rows
        );
        layout.warnings.extend(grid.titles.iter().flatten().filter_map(|text| grid.font.missing_characters(text)));
        if let Some(word) =
            grid.titles.iter().find_map(|[label, _]| grid.font.too_wide(label, grid.label_room(pane.width)))
        {
            layout
                .warnings
                .push(format!("{word:?} is wider than its pane and breaks; a smaller label-size avoids that"));
        }

        let pitch = Size::new(pane.width + grid.gutter, pane.height + label_height + grid.gutter);
        layout.used = Size::new(pitch.width * grid.columns - grid.gutter, pitch.height * grid.rows - grid.gutter);
        let (left, top) = ((size.width - layout.used.width) / 2, (size.height - layout.used.height) / 2);
        let is_wipe = scene.layout.arrangement == Arrangement::Wipe;
        let split = (f64::from(pane.width) * scene.layout.wipe).round() as u32;
        // A wipe's two titles stand on either side of the divider, as near to it as leaves room for both.
        let title_width = |order: usize| -> u32 {
            let parts = grid.titles.get(order).into_iter().flat_map(|title| grid.wrapped(title, pane.width));
            let widths = parts.map(|(lines, em)| em * grid.font.widest(&lines));
            ((widths.fold(0.0, f64::max) + 1.5 * grid.em) as u32).min(pane.width / 2)
        };
        let [left_title, right_title] = if is_wipe { [0, 1].map(title_width) } else { [0; 2] };
        let between_titles = split.clamp(left_title, pane.width - right_title);
        for (order, index) in scene.shown_panes().into_iter().enumerate() {
            let cell = if is_wipe { 0 } else { order as u32 };
            let (x, y) = (left + cell % grid.columns * pitch.width, top + cell / grid.columns * pitch.height);
            let (pane_y, label_y) = if output.label_position == LabelPosition::Above {
                (y + label_height, y)
            } else {
                (y, y + pane.height)
            };
            let bounds = Rect { x, y: pane_y, size: pane };
            let (clip, title_x, title_width) = match (is_wipe, order) {
                (false, _) => (bounds, 0, pane.width),
                (true, 0) => (Rect::new(x, pane_y, split, pane.height), between_titles - left_title, left_title),
                (true, _) => {
                    (Rect::new(x + split, pane_y, pane.width - split, pane.height), between_titles, right_title)
                }
            };
            layout.add_pane(scene, PaneRect { pane: index, bounds, clip });
            let area = Rect::new(x + title_x, label_y, title_width, label_height);
            if let Some(title) = grid.titles.get(order).filter(|_| area.size.area() > 0) {
                layout.titles.push((index, area));
                layout.add_title(grid.wrapped(title, pane.width), area, ink);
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

    fn add_title(&mut self, parts: [(Vec<String>, f64); 2], area: Rect, ink: Rgba) {
        let (mut top, mut lines) = (f64::from(area.y) + LABEL_PADDING * parts[0].1, Vec::new());
        for (texts, em) in parts {
            for text in texts {
                let x = (f64::from(area.x) + (f64::from(area.size.width) - self.font.width(&text) * em) / 2.0).round();
                lines.push(Line { text, x, baseline: (top + em * ASCENT).round(), em });
                top += em * LINE_HEIGHT;
            }
        }
        self.items.push(Item::Text(Text { area, lines, font: self.font.clone(), ink, paper: self.background }));
    }
}
