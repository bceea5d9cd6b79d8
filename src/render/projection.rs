//! How a picture's pixels fall on the plane.

use crate::scene::camera::Camera;
use crate::scene::value::Size;
use glam::{DMat3, DVec2, DVec3};

/// Lengths are in repeats, and a pixel's centre is at a half.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Projection {
    /// A plane point near the picture. Precision is best around it.
    pub anchor: DVec2,
    /// From a pixel to its offset from the anchor.
    pub to_offset: DMat3,
    /// The eye's offset from the anchor.
    pub eye: DVec3,
    /// How many times wider than a pixel the textures are filtered.
    pub footprint: f64,
}

impl Projection {
    /// The part of the camera's view around `centre` that is `height` pane heights tall.
    pub fn of_view(camera: Camera, centre: DVec2, height: f64, size: Size) -> Self {
        let scale = height / f64::from(size.height);
        let corner = centre - size.as_dvec2() * scale / 2.0;
        let to_view = DMat3::from_translation(corner) * DMat3::from_scale(DVec2::splat(scale));
        Self {
            anchor: camera.target,
            to_offset: camera.view_to_offset() * to_view,
            eye: camera.eye_offset(),
            footprint: 1.0,
        }
    }

    pub fn of_camera(camera: Camera, size: Size) -> Self {
        Self::of_view(camera, DVec2::ZERO, 1.0, size)
    }

    /// An affine view with its corner at `corner`, where a pixel's sides are `across` and `down`.
    pub fn flat(corner: DVec2, across: DVec2, down: DVec2) -> Self {
        let to_offset = DMat3::from_cols(across.extend(0.0), down.extend(0.0), DVec3::Z);
        Self { anchor: corner, to_offset, eye: DVec3::Z, footprint: 1.0 }
    }

    /// An upright view of the rectangle from `corner` to `corner + extent`.
    pub fn of_rectangle(corner: DVec2, extent: DVec2, size: Size) -> Self {
        let pixel = extent / size.as_dvec2();
        Self::flat(corner, DVec2::X * pixel.x, DVec2::Y * pixel.y)
    }

    /// The same picture with `factor` times as many pixels each way.
    pub fn scaled(self, factor: DVec2) -> Self {
        Self { to_offset: self.to_offset * DMat3::from_scale(factor.recip()), ..self }
    }
}
