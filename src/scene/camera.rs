//! An orbit camera over a plane, as a homography.
//!
//! *View* coordinates are in pane heights from the pane's centre, y down. *Plane* coordinates are
//! in repeats of the layers from the centre of the middle repeat, y down the texture.

use glam::{DMat3, DVec2, DVec3};

/// The focal length in pane heights: a vertical field of view of 40°.
pub const FOCAL_LENGTH: f64 = 1.374;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub target: DVec2,
    /// Repeats in one pane height at the target.
    pub span: f64,
    /// Degrees from straight down.
    pub tilt: f64,
    pub yaw: f64,
}

impl Camera {
    /// Takes a view point to its plane point less the target. The result's z is positive below
    /// the horizon.
    pub fn view_to_offset(&self) -> DMat3 {
        let (sin, cos) = self.tilt.to_radians().sin_cos();
        let tilted = DMat3::from_cols(
            DVec3::new(self.span * cos, 0.0, 0.0),
            DVec3::new(0.0, self.span, sin / FOCAL_LENGTH),
            DVec3::new(0.0, 0.0, cos),
        );
        DMat3::from_angle(self.yaw.to_radians()) * tilted
    }

    /// The eye's offset from the target, in repeats, with z above the plane.
    pub fn eye_offset(&self) -> DVec3 {
        let (sin, cos) = self.tilt.to_radians().sin_cos();
        let behind = DVec2::from_angle(self.yaw.to_radians()).rotate(DVec2::Y) * sin;
        behind.extend(cos) * self.span * FOCAL_LENGTH
    }

    /// The plane point under a view point, or `None` in the sky.
    pub fn plane_at(&self, view: DVec2) -> Option<DVec2> {
        project(self.view_to_offset(), view).map(|offset| offset + self.target)
    }

    /// Where a plane point appears, or `None` behind the eye.
    pub fn view_of(&self, plane: DVec2) -> Option<DVec2> {
        project(self.view_to_offset().inverse(), plane - self.target)
    }

    /// Slides the plane so that the point under `from` comes under `to`.
    pub fn pan(&mut self, from: DVec2, to: DVec2) {
        if let (Some(from), Some(to)) = (self.plane_at(from), self.plane_at(to)) {
            // Near the horizon one pixel spans many repeats.
            self.target += (from - to).clamp_length_max(8.0 * self.span);
        }
    }

    /// Sets the span, keeping the point under `view` where it is.
    pub fn zoom_to(&mut self, span: f64, view: DVec2) {
        if let Some(anchor) = self.plane_at(view) {
            let reach = (anchor - self.target).clamp_length_max(50.0 * self.span);
            self.target += reach * (1.0 - span / self.span);
        }
        self.span = span;
    }
}

fn project(homography: DMat3, point: DVec2) -> Option<DVec2> {
    let projected = homography * point.extend(1.0);
    (projected.z > 1e-6).then(|| projected.truncate() / projected.z)
}

#[cfg(test)]
mod tests {
    use super::*;

    const CAMERA: Camera = Camera { target: DVec2::new(3.0, -2.0), span: 0.7, tilt: 55.0, yaw: 20.0 };

    #[test]
    fn zooming_and_panning_keep_the_point_under_the_cursor() {
        let (cursor, moved) = (DVec2::new(0.3, -0.2), DVec2::new(-0.1, 0.25));
        let spot = CAMERA.plane_at(cursor).unwrap();
        let mut camera = CAMERA;
        camera.zoom_to(0.2, cursor);
        assert!(camera.plane_at(cursor).unwrap().distance(spot) < 1e-9);
        camera.pan(cursor, moved);
        assert!(camera.view_of(spot).unwrap().distance(moved) < 1e-9);
    }

    #[test]
    fn the_homography_is_that_of_a_pinhole_at_the_eye() {
        let view = DVec2::new(0.3, -0.4);
        let eye = CAMERA.eye_offset();
        let ray = (CAMERA.plane_at(view).unwrap() - CAMERA.target).extend(0.0) - eye;
        let expected = (view.length() / FOCAL_LENGTH).atan();
        assert!((ray.angle_between(-eye) - expected).abs() < 1e-9);
    }
}
