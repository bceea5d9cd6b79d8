//! What the layers are drawn on, and where a camera's rays meet it. No GPU and no UI.
//!
//! Every shape answers in one currency: a *texture point*, in repeats of the layers. Masks, hex
//! cells and strokes are laid out in those, and so work on any shape.

pub mod plane;
mod texel_space;
mod viewport;

use crate::scene::{Camera, Scene};
use glam::DVec2;
pub use texel_space::{TexelSpace, extent_of};
pub use viewport::Viewport;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Shape {
    /// The texture itself, unbounded and seen from straight above, for bakes and measures.
    #[default]
    Flat,
    /// A bounded plane under a sky.
    Plane,
}

impl Shape {
    /// The shape that a scene's panes show.
    pub fn of(_: &Scene) -> Self {
        Self::Plane
    }

    /// The texture point under a view point, or `None` where the camera sees the background.
    pub fn pick(self, camera: Camera, view: DVec2) -> Option<DVec2> {
        match self {
            Self::Flat | Self::Plane => plane::pick(camera, view),
        }
    }

    /// The view point at which a texture point appears, or `None` if it is out of sight.
    pub fn project(self, camera: Camera, point: DVec2) -> Option<DVec2> {
        match self {
            Self::Flat | Self::Plane => plane::project(camera, point),
        }
    }

    /// The camera moved so that the point under `from` comes under `to`.
    pub fn panned(self, mut camera: Camera, from: DVec2, to: DVec2) -> Camera {
        if let (Some(from), Some(to)) = (self.pick(camera, from), self.pick(camera, to)) {
            // Near the horizon one pixel spans many repeats.
            camera.target += (from - to).clamp_length_max(8.0 * camera.span);
        }
        camera
    }

    /// The camera with another span, and with the point under `view` where it was.
    pub fn zoomed(self, camera: Camera, span: f64, view: DVec2) -> Camera {
        let reach = self.pick(camera, view).map_or(DVec2::ZERO, |point| point - camera.target);
        let target = camera.target + reach.clamp_length_max(50.0 * camera.span) * (1.0 - span / camera.span);
        Camera { target, span, ..camera }
    }
}
