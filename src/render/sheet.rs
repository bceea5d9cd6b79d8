//! The layers' and the mask's places on the plane.

use super::shot::Ground;
use crate::scene::look::{Look, Placement};
use crate::scene::source::Source;
use crate::scene::value::Size;
use glam::{DAffine2, DMat2, DVec2};

pub const PLANE_REPEATS: f64 = 128.0;

/// The measures that a look's layers give the plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sheet {
    /// The size of the largest layer: one repeat.
    pub tile: Size,
    /// Texels of the densest layer across one repeat. A level is 2^i of these.
    pub texels: f64,
}

impl Sheet {
    pub fn new(look: &Look, sizes: &[Size]) -> Self {
        let tile = sizes.iter().rev().copied().max_by_key(|size| size.area()).unwrap_or(Size::new(1, 1));
        let density = |(layer, size): (usize, &Size)| {
            (size.area() as f64 / tile.area() as f64).sqrt() / look.placement(layer).scale
        };
        Self { tile, texels: f64::from(tile.width) * sizes.iter().enumerate().map(density).fold(0.0, f64::max) }
    }

    /// One repeat's width and height on the plane.
    pub fn extent(&self) -> DVec2 {
        self.tile.as_dvec2() / f64::from(self.tile.width)
    }

    /// The top left of the middle repeat, where a bake starts.
    pub fn corner(&self) -> DVec2 {
        -self.extent() / 2.0
    }

    /// The least and the greatest point of the plane, which starts on a repeat's edge.
    pub fn bounds(&self, look: &Look) -> [DVec2; 2] {
        let repeats = look.repeats.unwrap_or(PLANE_REPEATS);
        let least = self.corner() - self.extent() * (repeats / 2.0).floor();
        [least, least + self.extent() * repeats]
    }

    /// The width and height that a bake covers.
    pub fn baked(&self, look: &Look) -> DVec2 {
        self.extent() * look.repeats.unwrap_or(1.0)
    }

    /// From a plane point to a layer's texture coordinates. A layer turns about the plane's centre.
    pub fn layer_uv(&self, placement: Placement) -> DAffine2 {
        let unscale = DMat2::from_diagonal((self.extent() * placement.scale).recip());
        let matrix = unscale * DMat2::from_angle(-placement.rotation.to_radians());
        DAffine2::from_mat2_translation(matrix, 0.5 - DVec2::from(placement.offset))
    }

    /// From a plane point to the mask's texture coordinates. `image` is the size of a mask file.
    pub fn mask_uv(&self, look: &Look, ground: Ground, image: Option<Size>) -> DAffine2 {
        if let Source::Builtin(mask) = look.mask
            && let Some(layer) = mask.height_of()
        {
            return self.layer_uv(look.placement(layer));
        }
        let (corner, extent) = match (ground, image) {
            (Ground::Bake, _) => (self.corner(), self.baked(look)),
            (Ground::Bench, Some(size)) => (self.corner(), size.as_dvec2() / self.texels),
            _ => (self.corner() * look.mask_scale, self.extent() * look.mask_scale),
        };
        DAffine2::from_scale(extent.recip()) * DAffine2::from_translation(-corner)
    }
}

/// The width and height on the plane of a texture with these coordinates.
pub fn extent_of(to_uv: DAffine2) -> DVec2 {
    let back = to_uv.matrix2.inverse();
    DVec2::new(back.x_axis.length(), back.y_axis.length())
}
