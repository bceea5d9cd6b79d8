//! Packs mip levels into the formats that a GPU samples.

use super::mips::{ReadRow, for_each_row_block};
use super::pixels::{Pixels, Samples, Transfer, linear_to_srgb};
use crate::cache::lock;
use crate::scene::{Filter, Size, Wrap};
use glam::{UVec2, Vec4};
use half::f16;
use half::slice::HalfFloatSliceExt;
use rayon::prelude::*;
use std::ops::{Range, RangeInclusive};
use std::sync::{LazyLock, Mutex};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Srgb8,
    Unorm8,
    Unorm16,
    Half,
    Float,
    /// One half-float channel, for a mask between two layers.
    HalfRed,
    /// Four 32-bit integers, for geometry. They are not filtered.
    Uint32,
}

impl Format {
    pub fn bytes_per_texel(self) -> usize {
        match self {
            Self::HalfRed => 2,
            Self::Srgb8 | Self::Unorm8 => 4,
            Self::Unorm16 | Self::Half => 8,
            Self::Float | Self::Uint32 => 16,
        }
    }

    /// The memory of a whole mip chain.
    pub fn chain_bytes(self, size: Size) -> usize {
        size.area() * self.bytes_per_texel() * 4 / 3
    }
}

/// Some whole rows of one level, packed.
pub struct Rows<'a> {
    pub level: u32,
    pub first: u32,
    pub size: Size,
    pub bytes: &'a [u8],
}

pub type Sink<'a> = &'a mut (dyn FnMut(Rows<'_>) + Send);

/// How an image becomes a mip chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MipSettings {
    pub transfer: Transfer,
    pub format: Format,
    pub filter: Filter,
    pub wrap: Wrap,
    /// Each channel is first mapped to a Gaussian, for the histogram method.
    pub gaussianised: bool,
    /// How many of the finest levels are left out, to save memory.
    pub dropped: u32,
    /// The image is first moved this many texels to the right and downwards, wrapping around.
    pub roll: UVec2,
}

/// Levels go to the sink in pieces of this size, which stay in cache and bound the memory held.
const PIECE_BYTES: usize = 2 << 20;
/// Enough that the darkest sRGB codes are five entries apart.
const ENCODE_STEPS: usize = 1 << 14;
static SRGB8_OF_LINEAR: LazyLock<[u8; ENCODE_STEPS]> = LazyLock::new(|| {
    let code = |step: usize| linear_to_srgb(step as f32 / (ENCODE_STEPS - 1) as f32) * 255.0;
    std::array::from_fn(|step| code(step).round() as u8)
});

/// Sends `rows` of a level to the sink, packed on all cores by `pack`.
pub fn send_rows(
    level: u32,
    width: u32,
    format: Format,
    rows: Range<usize>,
    pack: impl Fn(usize, &mut [u8]) + Sync,
    sink: Sink<'_>,
) {
    let row_bytes = width as usize * format.bytes_per_texel();
    let rows_in_piece = (PIECE_BYTES / row_bytes).clamp(1, rows.len().max(1));
    // The buffer's elements are `u32`, so that each row is aligned for any format.
    let mut buffer = vec![0_u32; (rows_in_piece * row_bytes).div_ceil(4)];
    for first in rows.clone().step_by(rows_in_piece) {
        let count = rows_in_piece.min(rows.end - first);
        let bytes = &mut bytemuck::cast_slice_mut(&mut buffer)[..count * row_bytes];
        let packed = bytes.par_chunks_mut(row_bytes).enumerate().with_min_len(16);
        packed.for_each(|(y, out)| pack(first + y, out));
        sink(Rows { level, first: first as u32, size: Size::new(width, count as u32), bytes });
    }
}

/// Packs texels as they are; the normalised formats clamp them to 0 to 1.
pub fn pack(texels: &[Vec4], format: Format, out: &mut [u8]) {
    // Adding 2^23 leaves the rounded value in the low bits, four lanes at once; a cast goes lane by lane.
    let scaled = |texel: &Vec4, scale: Vec4| {
        (texel.clamp(Vec4::ZERO, Vec4::ONE) * scale + 8_388_608.0).to_array().map(f32::to_bits)
    };
    match format {
        Format::Srgb8 => {
            let table = &*SRGB8_OF_LINEAR;
            let last = (ENCODE_STEPS - 1) as f32;
            for (out, texel) in out.as_chunks_mut::<4>().0.iter_mut().zip(texels) {
                let [r, g, b, a] = scaled(texel, Vec4::new(last, last, last, 255.0));
                let code = |step: u32| table[step as usize % ENCODE_STEPS];
                *out = [code(r), code(g), code(b), a as u8];
            }
        }
        Format::Unorm8 => {
            for (out, texel) in out.as_chunks_mut::<4>().0.iter_mut().zip(texels) {
                *out = scaled(texel, Vec4::splat(255.0)).map(|v| v as u8);
            }
        }
        Format::Unorm16 => {
            for (out, texel) in bytemuck::cast_slice_mut::<u8, [u16; 4]>(out).iter_mut().zip(texels) {
                *out = scaled(texel, Vec4::splat(65535.0)).map(|v| v as u16);
            }
        }
        Format::Half => bytemuck::cast_slice_mut::<u8, f16>(out).convert_from_f32_slice(bytemuck::cast_slice(texels)),
        Format::Float | Format::Uint32 => out.copy_from_slice(bytemuck::cast_slice(texels)),
        Format::HalfRed => {
            for (out, texel) in bytemuck::cast_slice_mut::<u8, f16>(out).iter_mut().zip(texels) {
                *out = f16::from_f32(texel.x);
            }
        }
    }
}

/// Sends every level of an image to the sink. Stored levels are clamped to `range`, as a Lanczos
/// filter overshoots it; the parents that they are filtered from are not. `direct` gives the first
/// level already packed.
pub fn send_chain(
    size: Size,
    read: ReadRow<'_, Vec4>,
    direct: Option<ReadRow<'_, u8>>,
    settings: MipSettings,
    range: RangeInclusive<f32>,
    sink: Sink<'_>,
) {
    let format = settings.format;
    let pack_first = |y: usize, out: &mut [u8]| match direct {
        Some(copy) => copy(y, out),
        None => {
            let mut row = vec![Vec4::ZERO; size.width as usize];
            read(y, &mut row);
            pack(&row, format, out);
        }
    };
    let sink = Mutex::new(sink);
    let shared = |rows: Rows<'_>| lock(&sink)(rows);
    let send_level = |level: u32, first: usize, size: Size, texels: &[Vec4]| {
        let width = size.width as usize;
        let pack_row = |y: usize, out: &mut [u8]| {
            let row = &texels[(y - first) * width..][..width];
            if matches!(format, Format::Half | Format::Float) {
                let min = Vec4::splat(*range.start());
                let max = Vec4::splat(*range.end());
                let clamped: Vec<Vec4> = row.iter().map(|texel| texel.clamp(min, max)).collect();
                pack(&clamped, format, out);
            } else {
                pack(row, format, out);
            }
        };
        send_rows(level, size.width, format, first..first + size.height as usize, pack_row, &mut &shared);
    };
    // Uploading the first level is mostly waiting on memory, so the rest are filtered meanwhile.
    std::thread::scope(|scope| {
        scope.spawn(|| send_rows(0, size.width, format, 0..size.height as usize, pack_first, &mut &shared));
        for_each_row_block(size, read, settings.filter, settings.wrap, send_level);
    });
}

/// Sends an image's mip chain to the sink.
pub fn send_image(pixels: &Pixels, settings: MipSettings, sink: Sink<'_>) {
    let read = |y: usize, out: &mut [Vec4]| pixels.read_row(y, settings.transfer, out);
    let row_samples = pixels.size.width as usize * pixels.channels;
    match (&pixels.samples, settings.format) {
        (Samples::U8(all), Format::Srgb8 | Format::Unorm8) if pixels.channels >= 3 => {
            let copy = |y: usize, out: &mut [u8]| widen(&all[y * row_samples..][..row_samples], out);
            send_chain(pixels.size, &read, Some(&copy), settings, 0.0..=1.0, sink);
        }
        (samples, _) => {
            let max = if matches!(samples, Samples::F32(_)) { f16::MAX.to_f32() } else { 1.0 };
            send_chain(pixels.size, &read, None, settings, 0.0..=max, sink);
        }
    }
}

/// Copies a row of 8-bit RGB or RGBA to RGBA.
fn widen(row: &[u8], out: &mut [u8]) {
    if row.len() == out.len() {
        return out.copy_from_slice(row);
    }
    // Four texels at a time, as three words in and four out.
    let (fours, rest) = row.as_chunks::<12>();
    let (out_fours, out_rest) = out.as_chunks_mut::<16>();
    for (out, four) in out_fours.iter_mut().zip(fours) {
        let [a, b, c] = bytemuck::cast::<[u8; 12], [[u8; 4]; 3]>(*four).map(u32::from_le_bytes);
        *out = bytemuck::cast(
            [a, a >> 24 | b << 8, b >> 16 | c << 16, c >> 8].map(|rgb| (rgb | 0xFF00_0000).to_le_bytes()),
        );
    }
    for (out, [r, g, b]) in out_rest.as_chunks_mut::<4>().0.iter_mut().zip(rest.as_chunks::<3>().0) {
        *out = [*r, *g, *b, u8::MAX];
    }
}
