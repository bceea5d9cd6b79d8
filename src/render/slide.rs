//! Slides the grid of a texture's mips under the picture. The texture is rolled before its mips are built, and is looked
//! up as far along.

use crate::scene::Size;
use crate::shape::{TexelSpace, extent_of};
use glam::{DAffine2, DVec2, UVec2};

/// A slide of `texels` of the densest layer, in a texture's coordinates, rounded to whole texels of that texture.
pub fn in_uv(texels: u32, space: TexelSpace, uv_from_point: DAffine2, size: Size) -> DVec2 {
    let exact = f64::from(texels) / (extent_of(uv_from_point) * space.texels);
    ((exact * size.as_dvec2()).round() / size.as_dvec2()).fract()
}

pub fn in_texels(slide: DVec2, size: Size) -> UVec2 {
    (slide * size.as_dvec2()).round().as_uvec2() % UVec2::new(size.width, size.height)
}
