//! The layers and the mask fields inside the binary.

use super::noise::Fractal;
use super::pixels::{Pixels, Samples};
use crate::scene::{BuiltinLayer, BuiltinMask, Size, Wrap};
use glam::Vec2;
use rayon::prelude::*;

pub const NOISE_SIZE: Size = Size::new(1024, 1024);
/// The fields with noise in them are smooth, so they are computed at this size at most and then stretched.
const NOISE_FIELD_SIDE: u32 = 512;

macro_rules! material {
    ($name:literal) => {
        Some([
            include_bytes!(concat!("../../assets/materials/", $name, "-color.jpg")),
            include_bytes!(concat!("../../assets/materials/", $name, "-normal.jpg")),
            include_bytes!(concat!("../../assets/materials/", $name, "-surface.jpg")),
        ])
    };
}

/// A material's colour, OpenGL normal and surface files; the noises have none.
pub fn files(layer: BuiltinLayer) -> Option<[&'static [u8]; 3]> {
    match layer {
        BuiltinLayer::Cobbles => material!("cobbles"),
        BuiltinLayer::Pebbles => material!("pebbles"),
        BuiltinLayer::Grass => material!("grass"),
        BuiltinLayer::Leaves => material!("leaves"),
        BuiltinLayer::Bark => material!("bark"),
        BuiltinLayer::CrackedEarth => material!("cracked-earth"),
        BuiltinLayer::Snow => material!("snow"),
        BuiltinLayer::NoiseLow | BuiltinLayer::NoiseMid | BuiltinLayer::NoiseHigh => None,
    }
}

/// Evaluates `value` at every texel's centre and for every channel.
pub fn tabulate<T: Send + Default + Clone>(
    size: Size,
    channels: usize,
    value: impl Fn(Vec2, usize) -> T + Sync,
) -> Vec<T> {
    let mut samples = vec![T::default(); size.area() * channels];
    let texel = Vec2::new(size.width as f32, size.height as f32).recip();
    samples.par_chunks_mut(size.width as usize * channels).enumerate().for_each(|(y, row)| {
        for (x, out) in row.chunks_mut(channels).enumerate() {
            let uv = (Vec2::new(x as f32, y as f32) + 0.5) * texel;
            out.iter_mut().enumerate().for_each(|(channel, out)| *out = value(uv, channel));
        }
    });
    samples
}

/// Grey noise in a narrow band of frequencies.
pub fn noise_layer(layer: BuiltinLayer) -> Pixels {
    let cells = match layer {
        BuiltinLayer::NoiseLow => 13,
        BuiltinLayer::NoiseMid => 67,
        _ => 331,
    };
    let noises = [1, 2].map(|seed| Fractal::new([cells + 2 * seed as usize; 2], 1, 0.0, seed));
    let grey = |uv: Vec2, _| ((0.5 + 0.42 * (noises[0].at(uv) + noises[1].at(uv))) * 255.0).round() as u8;
    Pixels::new(NOISE_SIZE, 1, Samples::U8(tabulate(NOISE_SIZE, 1, grey)))
}

/// A channel's field when the layers follow one another in equal bands as `along` rises from 0 to 1.
pub fn in_order(along: f32, channel: usize, layers: usize) -> f32 {
    if layers > 2 { 1.0 - (along - (channel as f32 + 0.5) / layers as f32).abs() } else { along }
}

/// A built-in field: one channel for two layers, and one for each of three or four.
pub fn field(mask: BuiltinMask, layers: usize, size: Size, wrap: Wrap) -> Pixels {
    let channels = if layers > 2 { layers } else { 1 };
    let aspect = size.height as f32 / size.width as f32;
    let count = layers as f32;
    // A channel's field when each unit of `along` holds one stripe of every layer: 1 in the middle of the stripe.
    let in_stripes = move |along: f32, channel: usize| -> f32 {
        let slot = if layers > 2 { channel as f32 } else { 1.0 };
        let off = along - (slot + 0.5) / count;
        1.0 - 2.0 * (off - off.round()).abs()
    };
    let in_order = move |along: f32, channel: usize| in_order(along, channel, layers);
    let shrink = (NOISE_FIELD_SIDE as f32 / size.longest() as f32).min(1.0);
    let side = |side: u32| ((side as f32 * shrink) as u32).max(1);
    let smooth_size = Size::new(side(size.width), side(size.height));
    let (size, samples) = match mask {
        BuiltinMask::Noise | BuiltinMask::Patches => {
            let across: f32 = if mask == BuiltinMask::Noise { 3.0 } else { 19.0 };
            let octaves: u32 = if mask == BuiltinMask::Noise { 4 } else { 2 };
            let cells = [across, across * aspect].map(|cells| (cells.round() as usize).clamp(1, 256));
            let noises: Vec<Fractal> =
                (0..channels as u32).map(|seed| Fractal::new(cells, octaves, 0.42, 11 + seed)).collect();
            (smooth_size, tabulate(smooth_size, channels, |uv, channel| 0.5 + 0.62 * noises[channel].at(uv)))
        }
        BuiltinMask::WornPath => {
            let patches = Fractal::new([6, 6], 3, 0.5, 5);
            let wear = |uv: Vec2| -> f32 {
                let off_centre = (uv.x - 0.5 - 0.09 * (std::f32::consts::TAU * uv.y).sin()).abs();
                ((0.24 - off_centre + 0.09 * patches.at(uv)) / 0.22).clamp(0.0, 1.0)
            };
            // The layers follow one another from the verge to the middle of the path.
            let weight = |uv: Vec2, channel: usize| -> f32 {
                let layer = if layers > 2 { channel as f32 } else { 1.0 };
                (1.0 - (wear(uv) * (count - 1.0) - layer).abs()).max(0.0)
            };
            (smooth_size, tabulate(smooth_size, channels, weight))
        }
        BuiltinMask::Edge if wrap == Wrap::Repeat => {
            (size, tabulate(size, channels, |uv, channel| in_stripes(uv.x, channel)))
        }
        BuiltinMask::Edge => (size, tabulate(size, channels, |uv, channel| in_order(uv.x, channel))),
        BuiltinMask::Stripes => {
            (size, tabulate(size, channels, |uv, channel| in_stripes(8.0 * uv.x + 4.0 * uv.y, channel)))
        }
        BuiltinMask::Disc => {
            let stretch = Vec2::new(1.0, aspect) / aspect.min(1.0);
            let inward = |uv: Vec2| (1.0 - ((uv - 0.5) * stretch).length() / 0.6).max(0.0);
            (size, tabulate(size, channels, |uv, channel| in_order(inward(uv), channel)))
        }
        _ => (size, tabulate(size, channels, |_, channel| f32::from(layers > 2 && channel == 0))),
    };
    Pixels::new(size, channels, Samples::F32(samples))
}
