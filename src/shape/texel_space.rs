//! The size of a repeat in texels, and the layers' texture coordinates.

use crate::scene::{Look, MAX_LAYERS, Size};
use glam::{DAffine2, DMat2, DVec2};

/// The size of one repeat, in texels of the densest layer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TexelSpace {
    /// The size of the largest layer: one repeat.
    pub tile: Size,
    /// Texels of the densest layer across one repeat. A level is 2^i of these.
    pub texels: f64,
    /// Each layer's width and height before it is scaled, in repeats.
    extents: [DVec2; MAX_LAYERS],
}

impl TexelSpace {
    pub fn new(look: &Look, sizes: &[Size]) -> Self {
        let tile = sizes.iter().rev().copied().max_by_key(|size| size.area()).unwrap_or(Size::new(1, 1));
        let extent = tile.as_dvec2() / f64::from(tile.width);
        let fitted = |size: &Size| size.as_dvec2() * (extent / size.as_dvec2()).min_element();
        let extents: [DVec2; MAX_LAYERS] = std::array::from_fn(|layer| {
            sizes
                .get(layer)
                .filter(|size| look.keep_proportions == Some(true) && !size.is_like(tile))
                .map_or(extent, fitted)
        });
        let density = |(layer, size): (usize, &Size)| {
            let share = (extents[layer] / extent).element_product();
            (size.area() as f64 / tile.area() as f64 / share).sqrt() / look.layers[layer].scale
        };
        Self {
            tile,
            texels: f64::from(tile.width) * sizes.iter().enumerate().map(density).fold(0.0, f64::max),
            extents,
        }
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

    /// The largest hex cell that a layer can hold whole, across and down.
    pub fn largest_cell(&self, look: &Look, layer: usize) -> DVec2 {
        extent_of(self.layer_uv(look, layer)) * self.texels / 2.0
    }

    /// From a texture point to a layer's texture coordinates. A layer rotates about the origin.
    pub fn layer_uv(&self, look: &Look, layer: usize) -> DAffine2 {
        let placement = &look.layers[layer];
        let unscale = DMat2::from_diagonal((self.extents[layer] * placement.scale).recip());
        let matrix = unscale * DMat2::from_angle(-placement.rotation.to_radians());
        DAffine2::from_mat2_translation(matrix, 0.5 - DVec2::new(placement.offset_x, placement.offset_y))
    }
}

/// The width and height, in repeats, of a texture with these coordinates.
pub fn extent_of(uv_from_point: DAffine2) -> DVec2 {
    let point_from_uv = uv_from_point.matrix2.inverse();
    DVec2::new(point_from_uv.x_axis.length(), point_from_uv.y_axis.length())
}
