//! The plane z = 0, whose world coordinates are its texture points. A camera sees it through a homography.

use super::texel_space::TexelSpace;
use crate::scene::{Camera, FOCAL_LENGTH, Look};
use glam::{DMat3, DVec2, DVec3};

/// The plane's min and max corners. It starts on the edge of a repeat.
pub fn bounds(space: TexelSpace, look: &Look) -> [DVec2; 2] {
    let repeats = look.repeats_on_shape();
    let min = space.corner() - space.extent() * (repeats / 2.0).floor();
    [min, min + space.extent() * repeats]
}

/// Takes a view point to its offset from the camera's target. The result's z is positive below the horizon.
pub fn homography(camera: Camera) -> DMat3 {
    let eye = camera.eye_offset();
    let offset_from_direction = DMat3::from_cols(DVec3::X * eye.z, DVec3::Y * eye.z, -eye.with_z(1.0));
    offset_from_direction * camera.direction_from_view() / FOCAL_LENGTH
}

pub(super) fn pick(camera: Camera, view: DVec2) -> Option<DVec2> {
    apply(homography(camera), view).map(|offset| offset + camera.target)
}

pub(super) fn project(camera: Camera, point: DVec2) -> Option<DVec2> {
    apply(homography(camera).inverse(), point - camera.target)
}

fn apply(homography: DMat3, point: DVec2) -> Option<DVec2> {
    let projected = homography * point.extend(1.0);
    (projected.z > 1e-6).then(|| projected.truncate() / projected.z)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shape::Placed;

    const CAMERA: Camera =
        Camera { target: DVec2::new(3.0, -2.0), span: 0.7, tilt: 55.0, yaw: 20.0, height: None, eye: None, fit: false };

    #[test]
    fn zooming_and_panning_keep_the_point_under_the_cursor() {
        let cursor = DVec2::new(0.3, -0.2);
        let moved = DVec2::new(-0.1, 0.25);
        let spot = pick(CAMERA, cursor).unwrap();
        let zoomed = Placed::default().zoomed(CAMERA, 0.2, cursor);
        assert!(pick(zoomed, cursor).unwrap().distance(spot) < 1e-9);
        assert!(project(Placed::default().panned(zoomed, cursor, moved), spot).unwrap().distance(moved) < 1e-9);
    }

    #[test]
    fn the_homography_is_that_of_a_pinhole_at_the_eye() {
        let view = DVec2::new(0.3, -0.4);
        let eye = CAMERA.eye_offset();
        let ray = (pick(CAMERA, view).unwrap() - CAMERA.target).extend(0.0) - eye;
        assert!((ray.angle_between(-eye) - (view.length() / FOCAL_LENGTH).atan()).abs() < 1e-9);
    }
}
