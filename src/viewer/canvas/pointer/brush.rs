//! Turns the pointer's path into a stroke on the mask.

use crate::scene::setting::settings;
use crate::scene::{Camera, Look, MaskLevels, Scene, Settings, Stroke, stroke};
use crate::shape::Shape;
use crate::viewer::canvas::pane_renderer::{MaskPlace, PaneFacts};
use glam::DVec2;
use std::sync::Arc;

settings! {
    /// The brush is the window's, not the scene's.
    pub struct Brush {
        radius: f64 = 40.0, "brush-radius", "Brush size", [1, 400] "The brush's radius, in texels of the mask.";
        strength: f64 = 1.0, "brush-strength", "Strength", [0.05, 1] "The share of the other layers' weight that a stroke takes.";
        falloff: Option<f64> = None, "brush-falloff", "Falloff", [0, 1]
            "The share of the radius over which a stroke fades out; unset, all of it with soft levels and otherwise none.";
        layer: u32 = 2, "brush-layer", "Paints layer", [1, crate::scene::MAX_LAYERS] "The layer that the brush reveals.";
    }
}

impl Brush {
    pub fn scale(&mut self, factor: f64) {
        let (min, max) = Self::key("brush-radius").map_or((1.0, 1.0), |key| key.range);
        self.radius = (self.radius * factor).clamp(min, max);
    }

    pub fn default_falloff(look: &Look) -> f64 {
        f64::from(look.mask_levels == MaskLevels::Soft)
    }

    /// The radius in widths of a mask. Counted in the mask's texels, a stroke costs the same whatever the mask spans.
    pub(super) fn radius_in(&self, mask: MaskPlace) -> f64 {
        (self.radius / f64::from(mask.width)).clamp(Stroke::RADIUS_RANGE.0, Stroke::RADIUS_RANGE.1)
    }

    /// Adds view points to the last stroke, or with `begins` to a new one.
    pub(super) fn paint(
        &self,
        ui: &egui::Ui,
        pane: &PaneFacts,
        scene: &mut Scene,
        camera: Camera,
        views: &[DVec2],
        begins: bool,
    ) -> Result<(), String> {
        if pane.placed.shape() == Shape::Mesh {
            return Err("Painting needs the plane or a terrain.".into());
        }
        let Some(mask) = pane.mask else {
            return Err("Painting needs a second layer to reveal.".into());
        };
        let mut strokes = scene.strokes.clone();
        if begins {
            let layer = if ui.input(|input| input.modifiers.shift) { 1 } else { self.layer as usize };
            let look = scene.main_look();
            let hard = Stroke::hard(layer.min(look.layers.len()) - 1, self.radius_in(mask));
            let soft = Stroke {
                strength: self.strength,
                falloff: self.falloff.unwrap_or(Self::default_falloff(&look)),
                ..hard.clone()
            };
            strokes.push(Arc::new(if look.mask_levels == MaskLevels::Dynamic { hard } else { soft }));
        }
        let Some(last) = strokes.last_mut() else { return Ok(()) };
        for point in views.iter().filter_map(|view| pane.placed.pick(camera, *view)) {
            // Five decimals are a tenth of a texel in the largest mask, and keep the scene short.
            let uv = ((mask.uv_from_point.transform_point2(point) * 1e5).round() / 1e5)
                .clamp(DVec2::splat(Stroke::POINT_RANGE.0), DVec2::splat(Stroke::POINT_RANGE.1));
            if last.points.last().is_none_or(|before| uv.distance((*before).into()) > last.radius / 5.0) {
                Arc::make_mut(last).points.push(uv.into());
            }
        }
        if last.points.is_empty() {
            return Err("Start the stroke on the ground.".into());
        }
        stroke::check_limits(&strokes)?;
        scene.strokes = strokes;
        Ok(())
    }
}
