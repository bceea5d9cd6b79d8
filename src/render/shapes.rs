//! The GPU's side of each shape: the shader that says where a pixel lies, and its uniforms.

use super::local_space::{LocalSpace, narrow};
use super::request::DrawRequest;
use crate::scene::FOCAL_LENGTH;
use crate::shape::{Placed, Shape, Viewport, plane};
use glam::{DMat3, DVec2};

/// WGSL that defines the vertex stage, its output `Fragment`, and `fn color_at(fragment: Fragment) -> vec4f`.
pub fn source(shape: Shape) -> &'static str {
    macro_rules! files {
        ($($file:literal),*) => { concat!($(include_str!(concat!("../../shaders/viewer/", $file))),*) };
    }
    match shape {
        Shape::Flat => files!("fullscreen.wgsl", "shapes/flat.wgsl"),
        Shape::Plane => files!("fullscreen.wgsl", "shapes/plane.wgsl"),
        Shape::Terrain => files!("fullscreen.wgsl", "shapes/rays.wgsl", "shapes/terrain.wgsl"),
        Shape::Mesh => files!("fullscreen.wgsl", "shapes/rays.wgsl", "shapes/mesh.wgsl"),
    }
}

/// The contents of binding 1, as the shape's shader declares it.
pub fn uniforms(draw: &DrawRequest, placed: &Placed, local: &LocalSpace, viewport: &Viewport) -> Vec<[f32; 4]> {
    let (camera, texels) = (viewport.camera, local.space.texels);
    let of_pixel = |of_view: DMat3| {
        (of_view * DMat3::from(viewport.to_view)).to_cols_array_2d().map(|[x, y, z]| narrow([x, y, z, 0.0]))
    };
    if draw.shape.is_ray_cast() {
        let ((eye, to_direction), scale) = (placed.rays(camera), placed.repeats * texels);
        let (uv_scale, uv_origin) = (local.space.extent() * scale, local.position(local.space.corner()));
        let rest: [[f32; 4]; 3] = [
            narrow(eye.extend(if viewport.antialiased { 5.0 } else { 1.0 })),
            narrow([uv_scale.x, uv_scale.y, uv_origin.x, uv_origin.y]),
            narrow([scale, placed.height_scale, camera.span * FOCAL_LENGTH, 0.0]),
        ];
        return [&of_pixel(to_direction / FOCAL_LENGTH)[..], &rest].concat();
    }
    let target = local.position(camera.target);
    let matrix =
        of_pixel(DMat3::from_translation(target) * DMat3::from_scale(DVec2::splat(texels)) * plane::homography(camera));
    if draw.shape == Shape::Flat {
        return matrix.into();
    }
    let [least, most] = plane::bounds(local.space, &draw.look).map(|corner| local.position(corner));
    let eye = target.extend(0.0) + camera.eye_offset() * texels;
    [&matrix[..], &[narrow([least.x, least.y, most.x, most.y]), narrow(eye.extend(1.0))]].concat()
}
