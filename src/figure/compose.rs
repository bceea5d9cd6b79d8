//! Draws a layout a block of rows at a time, so that no picture is too large for the adapter or for memory.

use super::layout::{Item, Layout, PaneImage, Rgba};
use crate::render::{BoundPane, Precision, Rect, Renderer};
use crate::scene::{BitDepth, Size};
use crate::texture::pixels::{linear_to_srgb, srgb_to_linear};
use anyhow::Result;
use glam::{DVec2, Vec4};
use rayon::prelude::*;

/// About how many pixels a block holds.
pub(super) const BLOCK_PIXELS: u32 = 1 << 20;

/// A callback that is given the share of the work that is done. Its error stops the work.
pub type Progress<'a> = &'a (dyn Fn(f64) -> Result<()> + Sync);

/// A callback that is given each block of RGBA samples, from the top.
pub type TakeBlock<'a> = &'a mut dyn FnMut(Vec<u8>) -> Result<()>;

/// How a block stores each of its pixels' four channels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sample {
    Byte,
    /// Big-endian, as PNG and PDF have it.
    Word,
    /// Native, and unclamped.
    Float,
}

impl From<BitDepth> for Sample {
    fn from(depth: BitDepth) -> Self {
        if depth == BitDepth::Eight { Self::Byte } else { Self::Word }
    }
}

impl Sample {
    pub fn bytes(self) -> usize {
        match self {
            Self::Byte => 1,
            Self::Word => 2,
            Self::Float => 4,
        }
    }

    fn store(self, pixel: Vec4, out: &mut [u8]) {
        let scaled = |max: f32| (pixel.clamp(Vec4::ZERO, Vec4::ONE) * max + 0.5).to_array();
        match self {
            Self::Byte => out.copy_from_slice(&scaled(255.0).map(|value| value as u8)),
            Self::Word => out.copy_from_slice(scaled(65535.0).map(|value| (value as u16).to_be_bytes()).as_flattened()),
            Self::Float => out.copy_from_slice(bytemuck::bytes_of(&pixel)),
        }
    }

    /// Appends the first `channels` channels of each RGBA pixel to `out`.
    pub fn keep_channels(self, rgba: &[u8], channels: usize, out: &mut Vec<u8>) {
        fn keep<const FROM: usize, const TO: usize>(rgba: &[u8], out: &mut Vec<u8>) {
            let start = out.len();
            out.resize(start + rgba.len() / FROM * TO, 0);
            for (out, pixel) in out[start..].as_chunks_mut::<TO>().0.iter_mut().zip(rgba.as_chunks::<FROM>().0) {
                out.copy_from_slice(&pixel[..TO]);
            }
        }
        match (self, channels) {
            (_, 4) => out.extend_from_slice(rgba),
            (Self::Byte, 3) => keep::<4, 3>(rgba, out),
            _ => out.extend(rgba.chunks_exact(4 * self.bytes()).flat_map(|pixel| &pixel[..channels * self.bytes()])),
        }
    }
}

/// The meaning of a picture's values, which decides how supersamples are averaged.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Values {
    /// Averaged as linear light.
    Srgb,
    Plain,
    /// Brought back to unit length.
    Normals,
}

#[derive(Clone, Copy, Debug)]
pub struct Quality {
    pub sample: Sample,
    pub supersample: u32,
    pub values: Values,
}

/// A layout with its panes bound, ready to be drawn.
pub struct Composer<'a> {
    pub layout: &'a Layout,
    pub bound: Vec<BoundPane>,
    pub quality: Quality,
    /// The largest tile drawn at once, in samples each way.
    pub tile_side: u32,
}

/// Rows of RGBA samples.
struct RowBlock {
    area: Rect,
    pixel_bytes: usize,
    bytes: Vec<u8>,
}

impl RowBlock {
    /// The bytes of one row of `part`, counted from its top.
    fn row(&mut self, part: Rect, row: usize) -> &mut [u8] {
        let first =
            ((part.y - self.area.y) as usize + row) * self.area.size.width as usize + (part.x - self.area.x) as usize;
        &mut self.bytes[first * self.pixel_bytes..][..part.size.width as usize * self.pixel_bytes]
    }

    fn paint(&mut self, part: Rect, sample: Sample, color_at: impl Fn(u32, u32) -> Rgba) {
        for (row, y) in (part.y..part.bottom()).enumerate() {
            for (x, out) in (part.x..).zip(self.row(part, row).chunks_exact_mut(4 * sample.bytes())) {
                sample.store(Vec4::from(color_at(x, y).map(f32::from)) / 255.0, out);
            }
        }
    }
}

impl<'a> Composer<'a> {
    pub fn new(renderer: &Renderer, layout: &'a Layout, quality: Quality) -> Result<Self> {
        let bound = renderer.bind_all(&layout.requests, quality.precision())?;
        Ok(Self { layout, bound, quality, tile_side: renderer.gpu.capabilities.max_side.min(4096) })
    }

    /// The layout's warnings and those about its files, each once.
    pub fn warnings(&self) -> Vec<String> {
        all_warnings(self.layout, &self.bound)
    }

    /// Gives `take` the whole picture's blocks, from the top.
    pub fn row_blocks(&self, progress: Progress<'_>, take: TakeBlock<'_>) -> Result<()> {
        self.row_blocks_of(&self.layout.items, self.layout.size.into(), progress, take)
    }

    /// Like [`Self::row_blocks`], for some of the items and an area.
    pub fn row_blocks_of(&self, items: &[Item], area: Rect, progress: Progress<'_>, take: TakeBlock<'_>) -> Result<()> {
        let sample = self.quality.sample;
        let pixel_bytes = 4 * self.quality.sample.bytes();
        let mut rasterised: Vec<Option<Vec<Rgba>>> = vec![None; items.len()];
        for rows in area.tiles(Size::new(area.size.width, (BLOCK_PIXELS / area.size.width).max(1))) {
            let done = |bottom: u32| progress(f64::from(bottom - area.y) / f64::from(area.size.height));
            let mut block = RowBlock { area: rows, pixel_bytes, bytes: vec![0; rows.size.area() * pixel_bytes] };
            if items.iter().all(|item| item.area().intersect(rows) != Some(rows)) {
                block.paint(rows, sample, |_, _| self.layout.background);
            }
            for (item, rasterised) in items.iter().zip(&mut rasterised) {
                let Some(part) = item.area().intersect(rows) else {
                    *rasterised = None;
                    continue;
                };
                match item {
                    Item::Image(image) => self.draw(image, part, &mut block, &|| done(rows.y))?,
                    Item::Fill(_, color) => block.paint(part, sample, |_, _| *color),
                    Item::Text(text) => {
                        let pixels = rasterised.get_or_insert_with(|| text.rasterise());
                        let at = text.area;
                        block.paint(part, sample, |x, y| {
                            pixels[(y - at.y) as usize * at.size.width as usize + (x - at.x) as usize]
                        });
                    }
                }
            }
            take(block.bytes)?;
            done(rows.bottom())?;
        }
        Ok(())
    }

    /// The whole picture's RGBA samples.
    pub fn whole(&self, progress: Progress<'_>) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(self.layout.size.area() * 4 * self.quality.sample.bytes());
        self.row_blocks(progress, &mut |block| {
            bytes.extend_from_slice(&block);
            Ok(())
        })?;
        Ok(bytes)
    }

    fn draw(
        &self,
        image: &PaneImage,
        part: Rect,
        block: &mut RowBlock,
        check_cancelled: &dyn Fn() -> Result<()>,
    ) -> Result<()> {
        let bound = &self.bound[image.request];
        let sample = self.quality.sample;
        let factor = if self.layout.requests[image.request].is_supersampled() { 1 } else { self.quality.supersample };
        let viewport = image.viewport.scaled(DVec2::splat(factor.into()));
        let max_strip = bound.strip_size((part.size.width * factor).min(self.tile_side));
        for tile in part
            .tiles(Size::new((max_strip.width / factor).max(1), (max_strip.height.min(self.tile_side) / factor).max(1)))
        {
            check_cancelled()?;
            let x = tile.x - image.bounds.x;
            let y = tile.y - image.bounds.y;
            let samples = Rect::new(x * factor, y * factor, tile.size.width * factor, tile.size.height * factor);
            if self.quality.precision() == Precision::Bytes {
                bound.read_rows(&viewport, samples, |row, bytes| block.row(tile, row).copy_from_slice(bytes))?;
                continue;
            }
            let pixels = Quality { supersample: factor, ..self.quality }
                .average(bound.read_floats(&viewport, samples)?, tile.size);
            for (row, pixels) in pixels.chunks_exact(tile.size.width as usize).enumerate() {
                let outs = block.row(tile, row).chunks_exact_mut(4 * sample.bytes());
                outs.zip(pixels).for_each(|(out, pixel)| sample.store(*pixel, out));
            }
        }
        Ok(())
    }
}

pub fn all_warnings(layout: &Layout, bound: &[BoundPane]) -> Vec<String> {
    let mut warnings: Vec<String> =
        layout.warnings.iter().chain(bound.iter().flat_map(BoundPane::notes)).cloned().collect();
    warnings.sort();
    warnings.dedup();
    warnings
}

impl Quality {
    /// The quality at which the window draws.
    pub const SCREEN: Self = Self { sample: Sample::Byte, supersample: 1, values: Values::Srgb };

    fn precision(self) -> Precision {
        if self.sample == Sample::Byte && self.supersample == 1 { Precision::Bytes } else { Precision::Floats }
    }

    /// Averages supersamples down to `size`.
    fn average(self, samples: Vec<Vec4>, size: Size) -> Vec<Vec4> {
        let factor = self.supersample as usize;
        let width = size.width as usize;
        if factor == 1 {
            return samples;
        }
        let on_color = |pixel: Vec4, curve: fn(f32) -> f32| pixel.truncate().map(curve).extend(pixel.w);
        let pixel = |at: usize| -> Vec4 {
            let first = (at / width * width * factor + at % width) * factor;
            let block = (0..factor).flat_map(|row| &samples[first + row * width * factor..][..factor]);
            let linear = block.map(|one| {
                if self.values == Values::Srgb { on_color(one.min(Vec4::ONE), srgb_to_linear) } else { *one }
            });
            let mean = linear.sum::<Vec4>() / (factor * factor) as f32;
            match self.values {
                Values::Srgb => on_color(mean, linear_to_srgb),
                Values::Plain => mean,
                Values::Normals => ((mean.truncate() - 0.5).normalize_or_zero() * 0.5 + 0.5).extend(mean.w),
            }
        };
        (0..size.area()).into_par_iter().map(pixel).collect()
    }
}
