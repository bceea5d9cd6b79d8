//! The part of the plane that a pane is measured over.

use crate::render::{DrawRequest, Precision, Purpose, Rect, Renderer};
use crate::scene::{Scene, Size};
use crate::shape::{TexelSpace, Viewport, flat_camera};
use anyhow::Result;
use glam::{DVec2, Vec4};

/// The largest side measured, in texels. A larger mask is cropped around the camera's target.
pub const MAX_SIDE: f64 = 2048.0;
/// Hex cells do not repeat with the layers, so enough are taken for a fair sample.
const HEX_SIDE: f64 = 1024.0;

#[derive(Clone, Copy)]
pub struct Area {
    space: TexelSpace,
    /// In texels from the corner of the middle repeat.
    first_texel: DVec2,
    pub size: Size,
}

impl Area {
    /// The area that the mask spans, or at most `max_side` texels of it each way.
    pub fn of_mask(renderer: &Renderer, scene: &Scene, draw: &DrawRequest, max_side: f64) -> Result<Self> {
        let space = renderer.plan(draw)?.space;
        let look = &draw.look;
        let (span, middle) = match draw.purpose {
            Purpose::Bake => (look.repeats.unwrap_or(1.0), space.corner() + space.baked(look) / 2.0),
            _ if look.shape.is_terrain() => (look.repeats_on_shape(), DVec2::ZERO),
            _ => (look.mask_scale, DVec2::ZERO),
        };
        let spanned = (space.extent() * span * space.texels).round().max(DVec2::ONE);
        let min_side = if look.has_hex() { HEX_SIDE } else { 1.0 };
        let sides = spanned.clamp(DVec2::splat(min_side), DVec2::splat(max_side));
        let centre = DVec2::select(spanned.cmpgt(sides), flat_camera(scene).target, middle);
        let first_texel = ((centre - space.corner()) * space.texels - sides / 2.0).round();
        Ok(Self { space, first_texel, size: Size::new(sides.x as u32, sides.y as u32) })
    }

    pub fn with_margin(self, margin: u32) -> Self {
        let size = Size::new(self.size.width + 2 * margin, self.size.height + 2 * margin);
        Self { first_texel: self.first_texel - f64::from(margin), size, ..self }
    }

    /// Nearly the same area, made of whole texels of a mip level.
    pub fn aligned_to_level(self, level: u32) -> Self {
        let side = 1_u32 << level;
        let size = Size::new(self.size.width.next_multiple_of(side), self.size.height.next_multiple_of(side));
        Self { first_texel: (self.first_texel / f64::from(side)).round() * f64::from(side), size, ..self }
    }

    /// Draws the area from above, with 2^`lod` texels to the side of a pixel.
    pub fn draw(&self, renderer: &Renderer, draw: &DrawRequest, lod: u32) -> Result<Vec<Vec4>> {
        let corner = self.space.corner() + self.first_texel / self.space.texels;
        let pixels = Size::new(self.size.width >> lod, self.size.height >> lod);
        let viewport = Viewport::of_rectangle(corner, self.size.as_dvec2() / self.space.texels, pixels);
        renderer.bind(&draw.clone().into(), Precision::Floats)?.read_floats(&viewport, Rect::from(pixels))
    }
}
