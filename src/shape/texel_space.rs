//! The size of a repeat in texels, and the layers' texture coordinates.

use crate::scene::{Look, Placement, Size};
use glam::{DAffine2, DMat2, DVec2};

/// The size of one repeat, in texels of the densest layer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TexelSpace {
    /// The size of the largest layer: one repeat.
    pub tile: Size,
    /// Texels of the densest layer across one repeat. A level is 2^i of these.
    pub texels: f64,
}

impl TexelSpace {
    pub fn new(look: &Look, sizes: &[Size]) -> Self {
        let tile = sizes.iter().rev().copied().max_by_key(|size| size.area()).unwrap_or(Size::new(1, 1));
        let density = |(layer, size): (usize, &Size)| {
            (size.area() as f64 / tile.area() as f64).sqrt() / look.placement(layer).scale
        };
        Self { tile, texels: f64::from(tile.width) * sizes.iter().enumerate().map(density).fold(0.0, f64::max) }
    }

    /// One repeat's width and height, in repeats: its width is 1.
    pub fn extent(&self) -> DVec2 {
        self.tile.as_dvec2() / f64::from(self.tile.width)
    }

    /// The top left of the middle repeat, where a bake starts.
    pub fn corner(&self) -> DVec2 {
        -self.extent() / 2.0
    }

    /// The width and height that a bake covers.
    pub fn baked(&self, look: &Look) -> DVec2 {
        self.extent() * look.repeats.unwrap_or(1.0)
    }

    /// From a texture point to a layer's texture coordinates. A layer turns about the origin.
    pub fn layer_uv(&self, placement: Placement) -> DAffine2 {
        let unscale = DMat2::from_diagonal((self.extent() * placement.scale).recip());
        let matrix = unscale * DMat2::from_angle(-placement.rotation.to_radians());
        DAffine2::from_mat2_translation(matrix, 0.5 - DVec2::from(placement.offset))
    }
}

/// The width and height, in repeats, of a texture with these coordinates.
pub fn extent_of(to_uv: DAffine2) -> DVec2 {
    let back = to_uv.matrix2.inverse();
    DVec2::new(back.x_axis.length(), back.y_axis.length())
}
