//! An orbit camera. It knows nothing of what it looks at; `shape` answers where its rays land.
//!
//! *View* coordinates are in pane heights from the pane's centre, y down. *World* coordinates have x
//! right, y down the texture and z up. On the plane they are in repeats of the layers, from the centre of the
//! middle one. On another shape they are in its widths, from its centre.

use super::setting::{Settings, settings};
use super::source::ShapeSource;
use glam::{DMat3, DVec2, DVec3};

/// The focal length in pane heights: a vertical field of view of 40°.
pub const FOCAL_LENGTH: f64 = 1.374;

settings! {
    /// The camera that all panes share.
    #[derive(Copy)]
    pub struct Camera {
        target: DVec2 = DVec2::ZERO, "camera-target", "Target", [-100000, 100000]
            "The point that the camera looks at: x right and y down from the centre, in repeats on the plane and in widths of another shape.";
        height: Option<f64> = None, "camera-height", "Target height", [-100, 100]
            "The target's height, on a terrain or a mesh; unset, on the ground or at the mesh's centre.";
        eye: Option<f64> = None, "camera-eye", "Eye height", [0.00001, 100]
            "Stands the camera at the target, with its eye this high over the ground; unset, the camera orbits the target.";
        fit: bool = false, "camera-fit", "Frame whole",
            "Frames the whole of a terrain or a mesh, in place of the target and the span.";
        span: f64 = 0.36, "camera-span", "Span", [0.002, 2000]
            "How many repeats, or widths of the shape, fit in a pane's height at the target.";
        tilt: f64 = 38.0, "camera-tilt", "Tilt", [0, 180]
            "The camera's angle from straight down, in degrees; an orbit over the plane or a terrain stops at 88.";
        yaw: f64 = 0.0, "camera-yaw", "Yaw", [-180, 180]
            "How far the camera is turned about the target, in degrees.";
    }
}

impl Camera {
    /// A camera that frames a whole terrain or mesh.
    pub const FRAMING: Self =
        Self { target: DVec2::ZERO, height: None, eye: None, fit: true, span: 1.6, tilt: 60.0, yaw: 25.0 };

    /// The settings that `fit` takes the place of.
    pub const PLACING: [&str; 4] = ["camera-target", "camera-height", "camera-eye", "camera-span"];

    /// The camera that a shape starts with.
    pub fn framing(shape: &ShapeSource) -> Self {
        if *shape == ShapeSource::PLANE { Self::default() } else { Self::FRAMING }
    }

    /// The unit vector against the line of sight.
    fn backwards(&self) -> DVec3 {
        let (sin, cos) = self.tilt.to_radians().sin_cos();
        (DVec2::from_angle(self.yaw.to_radians()).rotate(DVec2::Y) * sin).extend(cos)
    }

    /// The eye's offset from the target, in world coordinates.
    pub fn eye_offset(&self) -> DVec3 {
        self.eye.map_or(self.backwards() * self.span * FOCAL_LENGTH, |eye| DVec3::Z * eye)
    }

    /// Takes a view point with a z of 1 to the direction of its ray.
    pub fn direction_from_view(&self) -> DMat3 {
        let right = DVec2::from_angle(self.yaw.to_radians());
        let (sin, cos) = self.tilt.to_radians().sin_cos();
        DMat3::from_cols(right.extend(0.0), (right.perp() * cos).extend(-sin), -self.backwards() * FOCAL_LENGTH)
    }

    /// The camera held inside the ranges that a scene file allows.
    pub fn clamped(self) -> Self {
        let clamp = |name: &str, value: f64| Self::key(name).map_or(value, |key| value.clamp(key.range.0, key.range.1));
        Self {
            target: self.target.map(|along| clamp("camera-target", along)),
            height: self.height.map(|height| clamp("camera-height", height)),
            eye: self.eye.map(|eye| clamp("camera-eye", eye)),
            fit: self.fit,
            span: clamp("camera-span", self.span),
            tilt: clamp("camera-tilt", self.tilt),
            yaw: (self.yaw + 180.0).rem_euclid(360.0) - 180.0,
        }
    }
}
