//! Packs a material's grey maps into one image.

use super::pixels::{Pixels, Samples};
use crate::scene::{Size, TextureKind, Wrap};
use glam::Vec4;
use rayon::prelude::*;
use std::sync::Arc;

/// One channel of an image, and whether to invert it.
pub type Channel = (Arc<Pixels>, usize, bool);

/// Packs the channels at the size and the depth of the largest and the deepest.
pub fn pack(channels: &[Option<Channel>]) -> Pixels {
    let images = || channels.iter().flatten().map(|(pixels, ..)| pixels);
    let size = images().map(|pixels| pixels.size).max_by_key(|size| size.area()).unwrap_or(Size::new(1, 1));
    let samples = if images().any(|pixels| matches!(pixels.samples, Samples::F32(_))) {
        Samples::F32(interleave(channels, size, |value| value))
    } else if images().any(|pixels| matches!(pixels.samples, Samples::U16(_))) {
        Samples::U16(interleave(channels, size, |value| (value * 65535.0 + 0.5) as u16))
    } else {
        Samples::U8(interleave(channels, size, |value| (value * 255.0 + 0.5) as u8))
    };
    Pixels::new(size, channels.len(), samples)
}

fn interleave<T: Copy + Send + Sync>(
    channels: &[Option<Channel>],
    size: Size,
    store: impl Fn(f32) -> T + Sync,
) -> Vec<T> {
    let missing: Vec<T> = TextureKind::Surface.maps().iter().map(|map| store(map.traits().missing)).collect();
    let mut texels = missing.repeat(size.area());
    texels.par_chunks_mut(size.width as usize * missing.len()).enumerate().for_each(|(y, out)| {
        let mut row = vec![Vec4::ZERO; size.width as usize];
        for (place, source) in channels.iter().enumerate() {
            let Some((pixels, channel, inverted)) = source else { continue };
            pixels.read_stretched_row(y, size, Wrap::Clamp, &mut row);
            for (out, texel) in out.chunks_exact_mut(missing.len()).zip(&row) {
                out[place] = store(if *inverted { (1.0 - texel[*channel]).max(0.0) } else { texel[*channel] });
            }
        }
    });
    texels
}

/// Gives a two-channel normal map, as BC5 stores one, its third channel.
pub fn complete_normals(pixels: &Pixels) -> Pixels {
    let width = pixels.size.width as usize;
    let normals = (0..pixels.size.area()).into_par_iter().flat_map_iter(|at| {
        let stored = pixels.texel(at % width, at / width);
        let tangent = glam::Vec2::new(stored.x, stored.y) * 2.0 - 1.0;
        let up = (1.0 - tangent.length_squared()).max(0.0).sqrt();
        [stored.x, stored.y, up * 0.5 + 0.5].map(|value| (value * 255.0 + 0.5) as u8)
    });
    Pixels::new(pixels.size, 3, Samples::U8(normals.collect()))
}
