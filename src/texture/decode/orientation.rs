//! Rotates and flips an image as its EXIF orientation asks.

use crate::scene::Size;
use crate::texture::pixels::{Pixels, Samples};
use image::metadata::Orientation;

pub fn swaps_axes(orientation: Orientation) -> bool {
    orientation.to_exif() > 4
}

pub fn upright(pixels: Pixels, orientation: Orientation) -> Pixels {
    fn rearranged<T: Copy>(
        samples: &[T],
        channels: usize,
        size: Size,
        source: impl Fn(usize, usize) -> usize,
    ) -> Vec<T> {
        let mut out = Vec::with_capacity(samples.len());
        for y in 0..size.height as usize {
            for x in 0..size.width as usize {
                out.extend_from_slice(&samples[source(x, y) * channels..][..channels]);
            }
        }
        out
    }
    let code = orientation.to_exif();
    if code == 1 {
        return pixels;
    }
    let width = pixels.size.width as usize;
    let height = pixels.size.height as usize;
    let sideways = swaps_axes(orientation);
    let size = if sideways { Size::new(height as u32, width as u32) } else { pixels.size };
    let source = |x: usize, y: usize| -> usize {
        let (x, y) = if sideways { (y, x) } else { (x, y) };
        let x = if matches!(code, 2 | 3 | 7 | 8) { width - 1 - x } else { x };
        let y = if matches!(code, 3 | 4 | 6 | 7) { height - 1 - y } else { y };
        y * width + x
    };
    let samples = match &pixels.samples {
        Samples::U8(all) => Samples::U8(rearranged(all, pixels.channels, size, source)),
        Samples::U16(all) => Samples::U16(rearranged(all, pixels.channels, size, source)),
        Samples::F32(all) => Samples::F32(rearranged(all, pixels.channels, size, source)),
    };
    Pixels::new(size, pixels.channels, samples)
}
