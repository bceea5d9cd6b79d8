//! Packs a material's grey maps into one image.

use super::pixels::{Pixels, Samples};
use crate::scene::{Size, TextureKind, Wrap};
use glam::Vec4;
use rayon::prelude::*;
use std::sync::Arc;

/// The values of a float map that are rescaled to 0 and 1.
#[derive(Clone, Copy)]
pub struct ValueRange {
    pub min: f32,
    pub max: f32,
}

/// One channel of an image.
pub struct Channel {
    pub pixels: Arc<Pixels>,
    pub channel: usize,
    pub inverted: bool,
    pub rescaled: Option<ValueRange>,
}

impl Channel {
    fn value(&self, texel: &Vec4) -> f32 {
        // Where the quotient is NaN, `max` gives 0.
        let rescale = |ValueRange { min, max }| ((texel[self.channel] - min) / (max - min)).max(0.0);
        let value = self.rescaled.map_or(texel[self.channel], |range| rescale(range).min(1.0));
        if self.inverted { (1.0 - value).max(0.0) } else { value }
    }
}

/// Packs the channels into one image, at the size of the largest source and the bit depth of the deepest.
pub fn pack(channels: &[Option<Channel>]) -> Pixels {
    let images = || channels.iter().flatten().map(|source| &source.pixels);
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
        for (lane, source) in channels.iter().enumerate() {
            let Some(source) = source else { continue };
            source.pixels.read_stretched_row(y, size, Wrap::Clamp, &mut row);
            for (out, texel) in out.chunks_exact_mut(missing.len()).zip(&row) {
                out[lane] = store(source.value(texel));
            }
        }
    });
    texels
}
