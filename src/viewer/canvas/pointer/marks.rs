//! What the tools draw over the picture: the wipe's handle, an inset's outline and the brush.

use super::{Action, Drag, Grip, PictureArea, Pointer, Tool, WIPE_GRIP};
use crate::scene::Scene;
use crate::shape::extent_of;
use crate::viewer::style;
use egui::{Color32, CursorIcon, Pos2, Response};
use glam::DVec2;

impl PictureArea<'_> {
    /// Draws a line through texture points in every pane.
    fn trace(&self, ui: &egui::Ui, scene: &Scene, points: &[DVec2]) {
        for (place, shape, camera) in (0..self.panes.len()).filter_map(|order| self.sight(order, scene)) {
            let seen = points
                .iter()
                .map(|point| shape.project(camera, *point).map(|view| self.mapping.point(place.pixel_at(view))));
            if let Some(path) = seen.collect::<Option<Vec<Pos2>>>() {
                let painter = ui.painter().with_clip_rect(self.mapping.rect(place.clip));
                painter.line(path.clone(), (3.5, Color32::from_black_alpha(170)));
                painter.line(path, (1.5, Color32::WHITE));
            }
        }
    }
}

impl Pointer {
    /// Draws the tools' marks over the picture. They are no part of it.
    pub fn decorate(&self, ui: &egui::Ui, response: &Response, picture: PictureArea<'_>, scene: &Scene) {
        let Some(point) = response.hover_pos().or(response.interact_pointer_pos()) else { return };
        let action = self.drag.map(|drag| drag.action);
        if let Some(x) = picture.wipe_x(scene) {
            let centre = egui::pos2(x, response.rect.center().y);
            ui.painter().circle(centre, 11.0, Color32::WHITE, (1.0, Color32::BLACK));
            ui.painter().text(centre, egui::Align2::CENTER_CENTER, "↔", egui::FontId::default(), Color32::BLACK);
            if action == Some(Action::Wipe) || action.is_none() && (x - point.x).abs() < WIPE_GRIP {
                return ui.set_cursor_icon(CursorIcon::ResizeHorizontal);
            }
        }
        if !matches!(self.tool, Tool::Look | Tool::Walk) {
            let grip = Grip::at(picture, point).filter(|_| self.tool == Tool::Inset);
            ui.set_cursor_icon(grip.map_or(CursorIcon::Crosshair, Grip::cursor));
        }
        if let Some(Drag { action: Action::Use(Tool::Inset), start, .. }) = self.drag {
            let outline = egui::Rect::from_two_pos(start, point);
            ui.painter().rect_stroke(outline, 0.0, (2.0, style::WARNING), egui::StrokeKind::Outside);
        }
        if let Some(order) =
            self.drag.map(|drag| drag.order).or(picture.order_at(point)).filter(|_| self.tool == Tool::Paint)
            && let Some((place, shape, camera)) = picture.sight(order, scene)
            && let (Some(mask), Some(centre)) =
                (picture.panes[order].mask, shape.pick(camera, picture.view(place, point)))
        {
            let radius = self.brush.radius_in(mask) * extent_of(mask.uv_from_point).x;
            let around =
                |step: i32| centre + DVec2::from_angle(f64::from(step) * std::f64::consts::TAU / 48.0) * radius;
            picture.trace(ui, scene, &(0..=48).map(around).collect::<Vec<DVec2>>());
        }
    }
}
