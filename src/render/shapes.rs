//! The GPU's side of each shape: the shader that says where a pixel lies, its uniforms, and its draw call.

use super::local_space::{LocalSpace, narrow};
use crate::scene::Look;
use crate::shape::{Shape, Viewport, plane};
use glam::{DMat3, DVec2};

/// WGSL that defines the vertex stage, its output `Fragment`, and `fn locate(fragment: Fragment) -> Location`.
pub fn source(shape: Shape) -> &'static str {
    macro_rules! files {
        ($($file:literal),*) => { concat!($(include_str!(concat!("../../shaders/viewer/", $file))),*) };
    }
    match shape {
        Shape::Flat => files!("fullscreen.wgsl", "shapes/flat.wgsl"),
        Shape::Plane => files!("fullscreen.wgsl", "shapes/plane.wgsl"),
    }
}

/// The contents of binding 1, as the shape's shader declares it.
pub fn uniforms(shape: Shape, look: &Look, local: &LocalSpace, viewport: &Viewport) -> Vec<[f32; 4]> {
    let (camera, texels) = (viewport.camera, local.space.texels);
    let target = local.position(camera.target);
    let to_offset = plane::homography(camera) * DMat3::from(viewport.to_view);
    let to_position = DMat3::from_translation(target) * DMat3::from_scale(DVec2::splat(texels)) * to_offset;
    let matrix = to_position.to_cols_array_2d().map(|[x, y, z]| narrow([x, y, z, 0.0]));
    match shape {
        Shape::Flat => matrix.into(),
        Shape::Plane => {
            let [least, most] = plane::bounds(local.space, look).map(|corner| local.position(corner));
            let eye = target.extend(0.0) + camera.eye_offset() * texels;
            [&matrix[..], &[narrow([least.x, least.y, most.x, most.y]), narrow(eye.extend(1.0))]].concat()
        }
    }
}

pub fn draw(shape: Shape, pass: &mut wgpu::RenderPass<'_>) {
    match shape {
        Shape::Flat | Shape::Plane => pass.draw(0..3, 0..1),
    }
}
