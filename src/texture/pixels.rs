//! A decoded image, and the sRGB transfer curve.

use crate::scene::{Size, Wrap};
use glam::{UVec2, Vec3, Vec4};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};

/// Rec. 601 luma weights, as Mikkelsen's hex tiling uses them.
const LUMA: Vec3 = Vec3::new(0.299, 0.587, 0.114);

/// The largest half float, which every texture format here can hold.
pub const MAX_FLOAT: f32 = 65_504.0;

/// Integer colour is sRGB-encoded; float colour is linear light.
#[derive(Clone, Debug, PartialEq)]
pub enum Samples {
    U8(Vec<u8>),
    U16(Vec<u16>),
    F32(Vec<f32>),
}

/// How precise an image's file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Depth {
    Eight,
    Sixteen,
    Half,
    Float,
}

impl Depth {
    pub fn bytes(self) -> usize {
        match self {
            Self::Eight => 1,
            Self::Sixteen | Self::Half => 2,
            Self::Float => 4,
        }
    }

    pub fn is_float(self) -> bool {
        self >= Self::Half
    }
}

/// The transfer curve that is applied to the colour channels as they are read. Alpha is never touched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Transfer {
    Stored,
    ToLinear,
    ToSrgb,
}

/// The space in which a blend works on an image's texels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BlendSpace {
    pub transfer: Transfer,
    /// The square root of each colour channel is taken after the transfer, as in the perceptual colour space.
    pub square_root: bool,
}

#[derive(Debug)]
pub struct Pixels {
    /// Unique in the process: what is derived from an image is cached under it.
    pub id: u64,
    pub size: Size,
    /// 1 grey, 2 grey and alpha, 3 RGB or 4 RGBA.
    pub channels: usize,
    pub samples: Samples,
}

pub fn srgb_to_linear(value: f32) -> f32 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

pub fn linear_to_srgb(value: f32) -> f32 {
    if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
}

static LINEAR_OF_8: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|code| srgb_to_linear(code as f32 / 255.0)));
static LINEAR_OF_16: LazyLock<Vec<f32>> =
    LazyLock::new(|| (0..=u16::MAX).map(|code| srgb_to_linear(f32::from(code) / 65535.0)).collect());

/// Wraps the texel index `at` into a side of `count` texels.
#[inline]
pub fn wrapped(at: i64, count: u32, wrap: Wrap) -> usize {
    let count = i64::from(count);
    if (0..count).contains(&at) {
        return at as usize;
    }
    (match wrap {
        Wrap::Repeat => at.rem_euclid(count),
        Wrap::Clamp => at.clamp(0, count - 1),
        Wrap::Mirror => {
            let folded = at.rem_euclid(2 * count);
            folded.min(2 * count - 1 - folded)
        }
    }) as usize
}

/// Moves an image's interleaved samples to the right and downwards by less than its size, wrapping around.
pub fn roll<T>(samples: &mut [T], size: Size, by: UVec2) {
    let channels = samples.len() / size.area();
    let row_samples = size.width as usize * channels;
    samples.rotate_right(by.y as usize * row_samples);
    for row in samples.chunks_exact_mut(row_samples) {
        row.rotate_right(by.x as usize * channels);
    }
}

impl Pixels {
    pub fn new(size: Size, channels: usize, samples: Samples) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), size, channels, samples }
    }

    /// The image moved to the right and downwards, wrapping around.
    pub fn rolled(&self, by: UVec2) -> Self {
        let mut samples = self.samples.clone();
        match &mut samples {
            Samples::U8(all) => roll(all, self.size, by),
            Samples::U16(all) => roll(all, self.size, by),
            Samples::F32(all) => roll(all, self.size, by),
        }
        Self::new(self.size, self.channels, samples)
    }

    pub fn has_alpha(&self) -> bool {
        self.channels.is_multiple_of(2)
    }

    /// The image without its last channel, which must be alpha.
    pub fn without_alpha(&self) -> Self {
        fn colors<T: Copy>(samples: &[T], channels: usize) -> Vec<T> {
            samples.chunks_exact(channels).flat_map(|texel| &texel[..channels - 1]).copied().collect()
        }
        let samples = match &self.samples {
            Samples::U8(all) => Samples::U8(colors(all, self.channels)),
            Samples::U16(all) => Samples::U16(colors(all, self.channels)),
            Samples::F32(all) => Samples::F32(colors(all, self.channels)),
        };
        Self::new(self.size, self.channels - 1, samples)
    }

    pub fn bytes(&self) -> usize {
        match &self.samples {
            Samples::U8(samples) => samples.len(),
            Samples::U16(samples) => samples.len() * 2,
            Samples::F32(samples) => samples.len() * 4,
        }
    }

    /// Reads row `y` as RGBA.
    pub fn read_row(&self, y: usize, transfer: Transfer, out: &mut [Vec4]) {
        self.read_span(y * self.size.width as usize, transfer, out);
    }

    /// The stored RGBA of one texel.
    pub fn texel(&self, x: usize, y: usize) -> Vec4 {
        let mut out = [Vec4::ZERO];
        self.read_span(y * self.size.width as usize + x, Transfer::Stored, &mut out);
        out[0]
    }

    fn read_span(&self, first: usize, transfer: Transfer, out: &mut [Vec4]) {
        let span = first * self.channels..(first + out.len()) * self.channels;
        let unit8 = |code: u8| f32::from(code) / 255.0;
        let unit16 = |code: u16| f32::from(code) / 65535.0;
        let same = std::convert::identity;
        match (&self.samples, transfer) {
            (Samples::U8(all), Transfer::ToLinear) => {
                let table = &*LINEAR_OF_8;
                expand(&all[span], self.channels, |code| table[usize::from(code)], unit8, out);
            }
            (Samples::U16(all), Transfer::ToLinear) => {
                let table = &*LINEAR_OF_16;
                expand(&all[span], self.channels, |code| table[usize::from(code)], unit16, out);
            }
            (Samples::U8(all), _) => expand(&all[span], self.channels, unit8, unit8, out),
            (Samples::U16(all), _) => expand(&all[span], self.channels, unit16, unit16, out),
            (Samples::F32(all), Transfer::ToSrgb) => expand(&all[span], self.channels, linear_to_srgb, same, out),
            (Samples::F32(all), _) => expand(&all[span], self.channels, same, same, out),
        }
    }

    /// Reads row `y` of the image as stretched bilinearly to `size`.
    pub fn read_stretched_row(&self, y: usize, size: Size, wrap: Wrap, out: &mut [Vec4]) {
        if size == self.size {
            return self.read_row(y, Transfer::Stored, out);
        }
        let ratio = self.size.as_dvec2() / size.as_dvec2();
        let between = |at: usize, from: u32, ratio: f64| -> (usize, usize, f32) {
            let centre = (at as f64 + 0.5) * ratio - 0.5;
            // The centre is above -1, so this is its floor without a call to the maths library.
            let below = (centre + 1.0) as i64 - 1;
            (wrapped(below, from, wrap), wrapped(below + 1, from, wrap), (centre - below as f64) as f32)
        };
        // In this form equal neighbours give their value exactly, which masks rely on.
        let mix = |a: Vec4, b: Vec4, share: f32| a + (b - a) * share;
        let (above, below, share) = between(y, self.size.height, ratio.y);
        let mut rows = [above, below].map(|y| {
            let mut row = vec![Vec4::ZERO; self.size.width as usize];
            self.read_row(y, Transfer::Stored, &mut row);
            row
        });
        let [row, other] = &mut rows;
        for (texel, other) in row.iter_mut().zip(other) {
            *texel = mix(*texel, *other, share);
        }
        for (x, texel) in out.iter_mut().enumerate() {
            let (left, right, share) = between(x, self.size.width, ratio.x);
            *texel = mix(row[left], row[right], share);
        }
    }
}

fn expand<T: Copy>(
    samples: &[T],
    channels: usize,
    color: impl Fn(T) -> f32,
    alpha: impl Fn(T) -> f32,
    out: &mut [Vec4],
) {
    fn each<T: Copy, const N: usize>(samples: &[T], out: &mut [Vec4], read: impl Fn([T; N]) -> Vec4) {
        for (texel, stored) in out.iter_mut().zip(samples.as_chunks::<N>().0) {
            *texel = read(*stored);
        }
    }
    match channels {
        1 => each(samples, out, |[v]| Vec3::splat(color(v)).extend(1.0)),
        2 => each(samples, out, |[v, a]| Vec3::splat(color(v)).extend(alpha(a))),
        3 => each(samples, out, |[r, g, b]| Vec4::new(color(r), color(g), color(b), 1.0)),
        _ => each(samples, out, |[r, g, b, a]| Vec4::new(color(r), color(g), color(b), alpha(a))),
    }
}

/// Luma that returns a grey's value exactly.
pub fn luma(texel: Vec4) -> f32 {
    texel.y + LUMA.x * (texel.x - texel.y) + LUMA.z * (texel.z - texel.y)
}
