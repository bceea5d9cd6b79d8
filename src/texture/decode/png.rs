//! PNG, with its colour chunks.

use super::opened::{Header, Input, Opened};
use super::profile::Profile;
use crate::scene::Size;
use crate::texture::pixels::{Depth, Pixels, Samples};
use anyhow::Result;
use image::metadata::Orientation;

pub fn open(input: Box<dyn Input>) -> Result<Opened> {
    let mut decoder = png::Decoder::new(input);
    decoder.set_transformations(png::Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    let mut reader = decoder.read_info()?;
    let info = reader.info();
    let size = Size::new(info.width, info.height);
    let exif = info.exif_metadata.as_deref().and_then(Orientation::from_exif_chunk);
    let profile = profile(info);
    let (color, bits) = reader.output_color_type();
    let depth = if bits == png::BitDepth::Sixteen { Depth::Sixteen } else { Depth::Eight };
    let read = move || {
        let count = size.area() * color.samples();
        let samples = if depth == Depth::Sixteen {
            let mut codes = vec![0_u16; count];
            reader.next_frame(bytemuck::cast_slice_mut(&mut codes))?;
            codes.iter_mut().for_each(|code| *code = u16::from_be(*code));
            Samples::U16(codes)
        } else {
            let mut bytes = vec![0; count];
            reader.next_frame(&mut bytes)?;
            Samples::U8(bytes)
        };
        Ok(Pixels::new(size, color.samples(), samples))
    };
    let orientation = exif.unwrap_or(Orientation::NoTransforms);
    Ok(Opened { orientation, profile, ..Opened::new(Header { size, depth, channels: color.samples() }, read) })
}

/// The colour chunks in the PNG standard's order of precedence.
fn profile(info: &png::Info<'_>) -> Option<Profile> {
    if let Some(icc) = &info.icc_profile {
        return Some(Profile::Icc(icc.to_vec()));
    }
    if info.srgb.is_some() {
        return None;
    }
    // Programs write a gamma of 1/2.2 to mean sRGB.
    let gamma = info.gama_chunk.map(|gamma| gamma.into_value());
    let exponent = gamma.filter(|gamma| *gamma > 0.01 && (gamma - 1.0 / 2.2).abs() > 0.006).map(f32::recip);
    let primaries = info
        .chrm_chunk
        .map(|chunk| [chunk.white, chunk.red, chunk.green, chunk.blue].map(|(x, y)| [x.into_value(), y.into_value()]));
    (exponent.is_some() || primaries.is_some()).then_some(Profile::Described { exponent, primaries })
}
