//! Which part of a camera's view a picture's pixels cover. It is the same for every shape.

use crate::scene::{Camera, Size};
use glam::{DAffine2, DVec2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    pub camera: Camera,
    /// The picture's size. It matters only on a terrain or a mesh, whose visibility is worked out for the whole picture.
    pub size: Size,
    /// From a pixel, whose centre is at a half, to view coordinates.
    pub view_from_pixel: DAffine2,
    /// How many times wider than a pixel the textures are filtered.
    pub footprint: f64,
    /// The silhouettes of a terrain or a mesh get more than one sample to a pixel.
    pub antialiased: bool,
}

impl Viewport {
    /// The part of the camera's view around `centre` that is `height` pane heights tall.
    pub fn of_view(camera: Camera, centre: DVec2, height: f64, size: Size) -> Self {
        let scale = height / f64::from(size.height);
        let corner = centre - size.as_dvec2() * scale / 2.0;
        Self {
            camera,
            size,
            view_from_pixel: DAffine2::from_scale_angle_translation(DVec2::splat(scale), 0.0, corner),
            footprint: 1.0,
            antialiased: true,
        }
    }

    pub fn of_camera(camera: Camera, size: Size) -> Self {
        Self::of_view(camera, DVec2::ZERO, 1.0, size)
    }

    /// A view from straight above that starts at the texture point `corner`, where a pixel's sides
    /// are `across` and `down`.
    pub fn flat(corner: DVec2, across: DVec2, down: DVec2) -> Self {
        let camera = Camera { target: corner, span: 1.0, tilt: 0.0, yaw: 0.0, ..Camera::default() };
        Self {
            camera,
            size: Size::default(),
            view_from_pixel: DAffine2::from_cols(across, down, DVec2::ZERO),
            footprint: 1.0,
            antialiased: true,
        }
    }

    /// An upright view of the texture points from `corner` to `corner + extent`.
    pub fn of_rectangle(corner: DVec2, extent: DVec2, size: Size) -> Self {
        let pixel = extent / size.as_dvec2();
        Self::flat(corner, DVec2::X * pixel.x, DVec2::Y * pixel.y)
    }

    /// The same picture with `factor` times as many pixels each way.
    pub fn scaled(self, factor: DVec2) -> Self {
        let sides = (self.size.as_dvec2() * factor).round();
        Self {
            size: Size::new(sides.x as u32, sides.y as u32),
            view_from_pixel: self.view_from_pixel * DAffine2::from_scale(factor.recip()),
            ..self
        }
    }
}
