//! Turns the pointer's path into a stroke on the mask.

use crate::scene::setting::settings;
use crate::scene::{Scene, Stroke, stroke};
use crate::shape::{Shape, extent_of};
use crate::viewer::canvas::pane_renderer::PaneFacts;
use glam::DVec2;
use std::sync::Arc;

settings! {
    /// The brush is the window's, not the scene's.
    pub struct Brush {
        radius: f64 = 40.0, "brush-radius", "Brush size", [1, 400] "The brush's radius, in texels.";
        layer: u32 = 2, "brush-layer", "Paints layer", [1, crate::scene::MAX_LAYERS] "The layer that the brush reveals.";
    }
}

impl Brush {
    /// Adds view points to the last stroke, or with `begins` to a new one.
    pub(super) fn paint(
        &self,
        ui: &egui::Ui,
        pane: Option<&PaneFacts>,
        scene: &mut Scene,
        views: &[DVec2],
        begins: bool,
    ) -> Result<(), String> {
        let Some(PaneFacts { space, mask_uv: Some(to_uv) }) = pane else {
            return Err("Painting needs a second layer to reveal.".into());
        };
        let mut strokes = scene.strokes.clone();
        if begins {
            let layer = if ui.input(|input| input.modifiers.shift) { 1 } else { self.layer as usize };
            let radius = (self.radius / space.texels / extent_of(*to_uv).x)
                .clamp(Stroke::RADIUS_RANGE.0, Stroke::RADIUS_RANGE.1);
            strokes.push(Arc::new(Stroke {
                layer: layer.min(scene.main_look().layers.len()) - 1,
                radius,
                points: Vec::new(),
            }));
        }
        let Some(last) = strokes.last_mut() else { return Ok(()) };
        for point in views.iter().filter_map(|view| Shape::of(scene).pick(scene.camera, *view)) {
            // Five decimals are a tenth of a texel in the largest mask, and keep the scene short.
            let uv = ((to_uv.transform_point2(point) * 1e5).round() / 1e5)
                .clamp(DVec2::splat(Stroke::POINT_RANGE.0), DVec2::splat(Stroke::POINT_RANGE.1));
            if last.points.last().is_none_or(|before| uv.distance((*before).into()) > last.radius / 5.0) {
                Arc::make_mut(last).points.push(uv.into());
            }
        }
        if last.points.is_empty() {
            return Err("Start the stroke on the plane.".into());
        }
        stroke::check_limits(&strokes)?;
        scene.strokes = strokes;
        Ok(())
    }
}
