//! What the layers are drawn on, and where a camera's rays meet it. No GPU and no UI.
//!
//! Masks, hex cells and strokes are laid out in *texture points*, which are in repeats of the layers.

mod geometry;
mod mesh;
mod moves;
mod placed;
pub mod plane;
mod terrain;
#[cfg(test)]
mod tests;
mod texel_space;
mod viewport;
pub mod weights;

use crate::scene::{Camera, FOCAL_LENGTH, Look, Scene, Size};
pub use geometry::{Geometries, Geometry, GeometryKey};
use glam::DVec2;
pub use mesh::{RADIUS as MESH_RADIUS, other_files as mesh_buffers};
pub use placed::Placed;
pub use texel_space::{TexelSpace, extent_of};
pub use viewport::Viewport;

/// The steepest tilt of an orbit over ground, at which the camera is still above it.
const MAX_TILT: f64 = 88.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Shape {
    /// The texture itself, unbounded and seen from straight above, for bakes and measures.
    #[default]
    Flat,
    /// A bounded plane under a sky.
    Plane,
    Terrain,
    Mesh,
}

impl Shape {
    pub fn of(look: &Look) -> Self {
        match &look.shape {
            shape if shape.is_mesh() => Self::Mesh,
            shape if shape.is_terrain() => Self::Terrain,
            _ => Self::Plane,
        }
    }

    /// Whether it has geometry, and so needs the visibility stage.
    pub fn is_solid(self) -> bool {
        matches!(self, Self::Terrain | Self::Mesh)
    }

    pub fn max_tilt(self) -> f64 {
        if self == Self::Mesh { 180.0 } else { MAX_TILT }
    }

    /// The camera that a pane of this size sees the shape through.
    pub fn camera_in_pane(self, camera: Camera, size: Size) -> Camera {
        let is_framing = camera.fit && self.is_solid();
        if camera.eye.is_some() && !is_framing {
            return camera;
        }
        let camera = Camera { tilt: camera.tilt.min(self.max_tilt()), eye: None, ..camera };
        if !is_framing {
            return camera;
        }
        let half_view = 0.5 * (f64::from(size.width) / f64::from(size.height.max(1))).clamp(0.01, 1.0);
        let distance = 1.04 * mesh::RADIUS / (half_view / FOCAL_LENGTH).atan().sin();
        Camera { target: DVec2::ZERO, height: Some(0.0), span: distance / FOCAL_LENGTH, fit: false, ..camera }
    }
}

/// A camera on the plane that looks at the part of the texture that a scene's camera does, for the flat views.
pub fn flat_camera(scene: &Scene) -> Camera {
    let camera = scene.camera;
    let look = scene.main_look();
    match Shape::of(&look) {
        Shape::Flat | Shape::Plane => camera,
        Shape::Terrain if !camera.fit => Camera {
            target: camera.target * look.repeats_on_shape(),
            span: camera.span * look.repeats_on_shape(),
            ..camera
        },
        Shape::Terrain | Shape::Mesh => Camera::default(),
    }
}

/// The scene's line, or else one across the middle of the view.
pub fn line_of(scene: &Scene) -> [DVec2; 2] {
    let camera = flat_camera(scene);
    let half = DVec2::from_angle(camera.yaw.to_radians()) * 0.2 * camera.span;
    scene.layout.line.map_or([camera.target - half, camera.target + half], |[x0, y0, x1, y1]| {
        [DVec2::new(x0, y0), DVec2::new(x1, y1)]
    })
}
