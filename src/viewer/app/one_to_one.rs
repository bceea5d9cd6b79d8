//! Keeps one texel in each pixel, until the user zooms or orbits.

use super::App;
use crate::scene::Camera;
use crate::viewer::canvas::OneToOne;

impl App {
    /// Follows a change in the panes' size or in the layers' density.
    pub(super) fn hold_one_to_one(&mut self, context: &egui::Context) {
        let camera = self.session.document.row_scene().camera;
        self.canvas.one_to_one.take_if(|held| camera.span != held.span || camera.tilt != 0.0 || camera.yaw != 0.0);
        let Some(held) = self.canvas.one_to_one else { return };
        let Some((place, pane)) = self.canvas.main_pane() else { return };
        if place.bounds.size != held.pane_size || pane.space.texels != held.texels_per_repeat {
            self.show_texel_for_texel();
            context.request_repaint();
        }
    }

    /// Looks straight down, with texel centres on pixel centres.
    pub(super) fn show_texel_for_texel(&mut self) {
        let Some((place, pane)) = self.canvas.main_pane() else { return };
        let mut scene = self.session.document.edit();
        let camera = &mut scene.camera;
        let space = pane.space;
        let half = place.bounds.size.as_dvec2() / 2.0;
        if pane.placed.shape().is_solid() {
            let span = 2.0 * half.y / space.texels / pane.placed.repeats;
            // The unit of the span is at the target, so that goes onto the surface.
            let above = Camera { tilt: 0.0, yaw: 0.0, span: 2.0, height: None, eye: None, fit: false, ..*camera };
            *camera = Camera { span, height: pane.placed.hit(above, glam::DVec2::ZERO).map(|point| point.z), ..above }
                .clamped();
        } else {
            let first_texel = ((camera.target - space.corner()) * space.texels - half).round();
            let target = space.corner() + (first_texel + half) / space.texels;
            *camera = Camera { target, span: 2.0 * half.y / space.texels, tilt: 0.0, yaw: 0.0, ..Camera::default() }
                .clamped();
        }
        self.canvas.one_to_one =
            Some(OneToOne { span: camera.span, pane_size: place.bounds.size, texels_per_repeat: space.texels });
    }
}
