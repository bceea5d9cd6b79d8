//! Turns an image as its EXIF orientation asks.

use crate::scene::Size;
use crate::texture::pixels::{Pixels, Samples};
use image::metadata::Orientation;

pub fn turns_sideways(orientation: Orientation) -> bool {
    orientation.to_exif() > 4
}

pub fn upright(pixels: Pixels, orientation: Orientation) -> Pixels {
    fn turned<T: Copy>(samples: &[T], channels: usize, size: Size, source: impl Fn(usize, usize) -> usize) -> Vec<T> {
        let rects = (0..size.height as usize).flat_map(|y| (0..size.width as usize).map(move |x| (x, y)));
        let mut out = Vec::with_capacity(samples.len());
        rects.for_each(|(x, y)| out.extend_from_slice(&samples[source(x, y) * channels..][..channels]));
        out
    }
    let code = orientation.to_exif();
    if code == 1 {
        return pixels;
    }
    let (width, height) = (pixels.size.width as usize, pixels.size.height as usize);
    let sideways = turns_sideways(orientation);
    let size = if sideways { Size::new(height as u32, width as u32) } else { pixels.size };
    let source = |x: usize, y: usize| -> usize {
        let (x, y) = if sideways { (y, x) } else { (x, y) };
        let x = if matches!(code, 2 | 3 | 7 | 8) { width - 1 - x } else { x };
        let y = if matches!(code, 3 | 4 | 6 | 7) { height - 1 - y } else { y };
        y * width + x
    };
    let samples = match &pixels.samples {
        Samples::U8(all) => Samples::U8(turned(all, pixels.channels, size, source)),
        Samples::U16(all) => Samples::U16(turned(all, pixels.channels, size, source)),
        Samples::F32(all) => Samples::F32(turned(all, pixels.channels, size, source)),
    };
    Pixels::new(size, pixels.channels, samples)
}
