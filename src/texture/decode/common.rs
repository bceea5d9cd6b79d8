//! JPEG, TGA, BMP, WebP and Radiance HDR, through the `image` crate.

use super::opened::{Header, Input, Opened};
use super::profile::Profile;
use crate::scene::Size;
use crate::texture::pixels::{Depth, Pixels, Samples};
use anyhow::{Result, ensure};
use image::codecs::{bmp::BmpDecoder, hdr::HdrDecoder, jpeg::JpegDecoder, tga::TgaDecoder, webp::WebPDecoder};
use image::{ImageDecoder, metadata::Orientation};
use std::io::Cursor;

pub fn open_jpeg(mut input: Box<dyn Input>) -> Result<Opened> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    // The decoder would fill a cut-off file's missing rows with grey.
    ensure!(jpeg_is_whole(&bytes), "it stops before its end marker");
    open(JpegDecoder::new(Cursor::new(bytes))?)
}

/// Whether an end marker follows the first scan. The segments before it are stepped over, since
/// a thumbnail among them has an end marker of its own.
fn jpeg_is_whole(mut bytes: &[u8]) -> bool {
    loop {
        bytes = match bytes {
            [0xFF, 0xDA, scans @ ..] => return scans.windows(2).rev().any(|pair| pair == [0xFF, 0xD9]),
            [0xFF, 0xC0..=0xCF | 0xDB..=0xFE, high, low, ..] => {
                bytes.get(2 + usize::from(u16::from_be_bytes([*high, *low]))..).unwrap_or(&[])
            }
            [_, rest @ ..] => rest,
            [] => return false,
        };
    }
}

pub fn open_tga(mut input: Box<dyn Input>) -> Result<Opened> {
    let mut header = [0; 18];
    input.read_exact(&mut header)?;
    input.rewind()?;
    let mut opened = open(TgaDecoder::new(input)?)?;
    // With no alpha bits in the descriptor, a fourth byte is padding. Some writers forget the bits and fill the byte.
    if header[17] & 0x0F == 0 && opened.header.channels == 4 {
        let read = opened.read;
        opened.read = Box::new(|| {
            let mut pixels = read()?;
            if let Samples::U8(all) = &mut pixels.samples
                && all.iter().skip(3).step_by(4).all(|alpha| *alpha == 0)
            {
                all.iter_mut().skip(3).step_by(4).for_each(|alpha| *alpha = u8::MAX);
            }
            Ok(pixels)
        });
    }
    Ok(opened)
}

pub fn open_bmp(input: Box<dyn Input>) -> Result<Opened> {
    open(BmpDecoder::new(input)?)
}

pub fn open_webp(input: Box<dyn Input>) -> Result<Opened> {
    open(WebPDecoder::new(input)?)
}

pub fn open_hdr(input: Box<dyn Input>) -> Result<Opened> {
    open(HdrDecoder::new_nonstrict(input)?)
}

fn open(mut decoder: impl ImageDecoder + 'static) -> Result<Opened> {
    let (width, height) = decoder.dimensions();
    let size = Size::new(width, height);
    let color = decoder.color_type();
    let channels = usize::from(color.channel_count());
    let is_float = color.bytes_per_pixel() == 4 * color.channel_count();
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let profile = decoder.icc_profile().ok().flatten().map(Profile::Icc);
    let read = move || {
        let count = size.area() * channels;
        let samples = if is_float {
            let mut floats = vec![0.0_f32; count];
            decoder.read_image(bytemuck::cast_slice_mut(&mut floats))?;
            Samples::F32(floats)
        } else {
            let mut bytes = vec![0; count];
            decoder.read_image(&mut bytes)?;
            Samples::U8(bytes)
        };
        Ok(Pixels::new(size, channels, samples))
    };
    // Radiance's 8-bit mantissas fit in half floats.
    let depth = if is_float { Depth::Half } else { Depth::Eight };
    Ok(Opened { orientation, profile, ..Opened::new(Header { size, depth, channels }, read) })
}
