//! The uniforms of the shapes that need no visibility stage, as `shapes/flat.wgsl` and `shapes/plane.wgsl` have them.

use super::local_space::{LocalSpace, narrow, padded_columns};
use super::request::DrawRequest;
use crate::shape::{Shape, Viewport, plane};
use glam::{DMat3, DVec2};

pub fn plane_uniforms(draw: &DrawRequest, local: &LocalSpace, viewport: &Viewport) -> Vec<[f32; 4]> {
    let camera = viewport.camera;
    let texels = local.space.texels;
    let target = local.position(camera.target);
    let position_from_offset = DMat3::from_translation(target) * DMat3::from_scale(DVec2::splat(texels));
    let position_from_pixel = position_from_offset * plane::homography(camera) * DMat3::from(viewport.view_from_pixel);
    let mut uniforms: Vec<[f32; 4]> = padded_columns(position_from_pixel).into();
    if draw.shape == Shape::Plane {
        let [min, max] = plane::bounds(local.space, &draw.look).map(|corner| local.position(corner));
        let eye = target.extend(0.0) + camera.eye_offset() * texels;
        uniforms.extend([narrow([min.x, min.y, max.x, max.y]), narrow(eye.extend(1.0))]);
    }
    uniforms
}
