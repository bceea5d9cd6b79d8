//! A layer's relief, which is its height map or else its luma, and the statistics of that.

use super::histogram::mean;
use super::mips::for_each_level;
use super::pixels::{BlendSpace, Pixels, luma};
use super::store::{Format, Sink, pack, send_rows};
use crate::scene::{Filter, Map, Size, Wrap};
use glam::{Vec2, Vec4};
use std::sync::Arc;

pub struct Relief {
    pub pixels: Arc<Pixels>,
    /// Height, or colour.
    pub map: Map,
    pub space: BlendSpace,
}

impl Relief {
    fn height(&self, texel: Vec4) -> f32 {
        if self.map == Map::Color { luma(texel) } else { texel[self.map.traits().channel] }
    }

    /// The relief's mean in x. In y, the reciprocal of its standard deviation, or 0 for a flat map.
    pub fn mean_and_scale(&self) -> Vec2 {
        let middle = mean(&self.pixels, self.space, |texel| Vec4::splat(self.height(texel))).x;
        let deviation =
            mean(&self.pixels, self.space, |texel| Vec4::splat((self.height(texel) - middle).powi(2))).x.sqrt();
        Vec2::new(middle, if deviation > 1e-5 { deviation.recip() } else { 0.0 })
    }
}

/// Sends a mip chain that has, in each relief's channel, the mip of its square less the square of its mip. A relief of
/// another size gives its nearest texel.
pub fn send_variances(reliefs: &[Relief], size: Size, wrap: Wrap, sink: Sink<'_>) {
    let read = |y: usize, out: &mut [Vec4]| {
        for (lane, relief) in reliefs.iter().enumerate() {
            let own = relief.pixels.size;
            let BlendSpace { transfer, square_root } = relief.space;
            let mut row = vec![Vec4::ZERO; own.width as usize];
            relief.pixels.read_row(y * own.height as usize / size.height as usize, transfer, &mut row);
            for (x, out) in out.iter_mut().enumerate() {
                let texel = row[x * row.len() / size.width as usize];
                out[lane] = relief.height(if square_root { texel.map(f32::sqrt) } else { texel });
            }
        }
    };
    let read_squares = |y: usize, out: &mut [Vec4]| {
        read(y, out);
        out.iter_mut().for_each(|heights| *heights *= *heights);
    };
    let mut means: Vec<Vec<Vec4>> = Vec::new();
    for_each_level(size, &read, Filter::Box, wrap, |_, _, texels| means.push(texels.into()));
    send_rows(0, size.width, Format::Half, 0..size.height as usize, |_, out| out.fill(0), sink);
    for_each_level(size, &read_squares, Filter::Box, wrap, |level, size, squares| {
        let means = &means[level as usize - 1];
        let width = size.width as usize;
        let pack_row = |y: usize, out: &mut [u8]| {
            let lost = |at: usize| (squares[at] - means[at] * means[at]).clamp(Vec4::ZERO, Vec4::splat(1e4));
            pack(&(y * width..(y + 1) * width).map(lost).collect::<Vec<Vec4>>(), Format::Half, out);
        };
        send_rows(level, size.width, Format::Half, 0..size.height as usize, pack_row, sink);
    });
}
