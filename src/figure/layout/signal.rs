//! The line along which the signal is plotted, drawn over the panes.

use super::{Item, Layout, PaneRect, Rgba};
use crate::render::Rect;
use crate::scene::Scene;
use crate::shape::{Placed, line_of};
use glam::DVec2;

/// In this many pieces, the line follows a terrain's ground.
const PIECES: u32 = 64;
const EDGE: Rgba = [20, 20, 22, 255];
const CORE: Rgba = [240, 190, 90, 255];

impl Layout {
    /// Draws the scene's line. `shapes` has the shape of each of the layout's rects.
    pub fn add_signal_line(&mut self, scene: &Scene, shapes: &[Placed]) {
        let width = f64::from(self.line_width());
        for (order, placed) in shapes.iter().enumerate() {
            let (place, is_pane) =
                (self.rects[order], |item: &Item| matches!(item, Item::Image(image) if image.request == order));
            let scene = scene.of_row(place.row);
            let ends = line_of(&scene);
            let camera = placed.shape().camera_in_pane(scene.camera, place.bounds.size);
            let pixel = |step: u32| {
                let point = ends[0].lerp(ends[1], f64::from(step) / f64::from(PIECES));
                placed.project(camera, point).map(|view| place.pixel_at(view))
            };
            let pieces = || (0..PIECES).filter_map(|step| Some([pixel(step)?, pixel(step + 1)?]));
            let fills = [(width + 0.5, EDGE), (0.5 * width + 0.2, CORE)].into_iter().flat_map(|(radius, color)| {
                pieces().flat_map(move |piece| rows(piece, radius, place)).map(move |row| Item::Fill(row, color))
            });
            // The line lies on the pane itself, under its insets and its legend.
            if let Some(at) = self.items.iter().position(is_pane) {
                self.items.splice(at + 1..at + 1, fills);
            }
        }
    }
}

/// The rows of pixels in a pane that a square pen covers on its way between two points.
fn rows([from, to]: [DVec2; 2], radius: f64, PaneRect { clip, .. }: PaneRect) -> impl Iterator<Item = Rect> {
    let [top, bottom] = [from.y.min(to.y) - radius, from.y.max(to.y) + radius].map(|y| y.round() as u32);
    (top.max(clip.y)..bottom.min(clip.bottom())).filter_map(move |y| {
        let x_at = |side: f64| {
            let share = (f64::from(y) + 0.5 + side * radius - from.y) / (to.y - from.y);
            from.x + (to.x - from.x) * if share.is_nan() { side.max(0.0) } else { share.clamp(0.0, 1.0) }
        };
        let (one, other) = (x_at(-1.0), x_at(1.0));
        let [left, right] =
            [one.min(other) - radius, one.max(other) + radius].map(|x| (x.round() as u32).min(clip.right()));
        Rect::new(left, y, right - left, 1).intersect(clip)
    })
}
