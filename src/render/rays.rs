//! A camera's rays through one tile of a picture of a terrain or a mesh. `visibility/hit.wgsl` says what each field means.

use super::local_space::{narrow, padded_columns};
use super::target::Rect;
use super::uniforms::gpu_struct;
use crate::scene::{FOCAL_LENGTH, Size};
use crate::shape::{MESH_RADIUS, Placed, Viewport};
use bytemuck::{Pod, Zeroable};
use glam::{DAffine2, DMat2, DMat3, DVec2, DVec3};

/// From a step between pixels to one on the grid of their samples, which has five points for each pixel.
const GRID_FROM_PIXEL: DMat2 = DMat2::from_cols(DVec2::new(2.0, -1.0), DVec2::new(1.0, 2.0));

gpu_struct!(Rays {
    ray_from_pixel: [[f32; 4]; 3],
    clip_from_offset: [[f32; 4]; 3],
    eye: [f32; 3],
    near: f32,
    to_light: [f32; 3],
    samples: u32,
    tile_corner: [f32; 2],
    tile_width: f32,
    height_scale: f32,
    focus: f32,
    footprint_scale: f32,
    padding: [f32; 2],
});

/// The size of the target that has a pixel for each sample of a tile.
pub fn sample_grid_size(tile: Size) -> Size {
    Size::new(2 * tile.width + tile.height, tile.width + 2 * tile.height)
}

/// The part of a camera's view that a tile covers.
pub struct Frustum {
    pub eye: DVec3,
    ray_from_pixel: DMat3,
    pub tile: Rect,
}

impl Frustum {
    pub fn new(placed: &Placed, viewport: &Viewport, tile: Rect) -> Self {
        let eye = placed.eye(viewport.camera);
        let direction_from_view = viewport.camera.direction_from_view();
        Self { eye, ray_from_pixel: direction_from_view / FOCAL_LENGTH * DMat3::from(viewport.view_from_pixel), tile }
    }

    fn corner(&self) -> DVec2 {
        DVec2::new(self.tile.x.into(), self.tile.y.into())
    }

    /// The inward normals of its four sides, which all pass through the eye. They leave a pixel to spare.
    pub fn side_normals(&self) -> [DVec3; 4] {
        let pixel_from_offset = self.ray_from_pixel.inverse();
        let [x, y, depth] = [0, 1, 2].map(|row| pixel_from_offset.row(row));
        let min = self.corner() - 1.0;
        let max = self.corner() + self.tile.size.as_dvec2() + 1.0;
        [x - min.x * depth, max.x * depth - x, y - min.y * depth, max.y * depth - y]
    }

    /// From an offset from the eye to the x, y and w of clip space, over the grid of samples.
    fn clip_from_offset(&self) -> DMat3 {
        let first_sample = DVec2::new(1.5, f64::from(self.tile.size.width) + 0.5);
        let grid_from_pixel = DAffine2::from_mat2_translation(GRID_FROM_PIXEL, first_sample)
            * DAffine2::from_translation(-self.corner() - 0.5);
        let scale = DVec2::new(2.0, -2.0) / sample_grid_size(self.tile.size).as_dvec2();
        let clip_from_grid = DAffine2::from_scale_angle_translation(scale, 0.0, DVec2::new(-1.0, 1.0));
        DMat3::from(clip_from_grid * grid_from_pixel) * self.ray_from_pixel.inverse()
    }
}

impl Rays {
    pub fn new(frustum: &Frustum, placed: &Placed, viewport: &Viewport) -> Self {
        let focus = viewport.camera.span * FOCAL_LENGTH;
        let centre_depth = -frustum.ray_from_pixel.inverse().row(2).dot(frustum.eye);
        Self {
            ray_from_pixel: padded_columns(frustum.ray_from_pixel),
            clip_from_offset: padded_columns(frustum.clip_from_offset()),
            eye: narrow(frustum.eye),
            // OpenGL loses the precision of reversed depth, so the near plane is as far away as it can be.
            near: (centre_depth - 1.01 * MESH_RADIUS).max(1e-3 * focus) as f32,
            to_light: [0.0; 3],
            samples: if viewport.antialiased { 5 } else { 1 },
            tile_corner: narrow(frustum.corner()),
            tile_width: frustum.tile.size.width as f32,
            height_scale: placed.height_scale as f32,
            focus: focus as f32,
            footprint_scale: viewport.footprint as f32,
            padding: [0.0; 2],
        }
    }

    pub fn with_light(self, to_light: DVec3) -> Self {
        Self { to_light: narrow(to_light), ..self }
    }
}
