//! DDS: the first surface's finest level. Its own mips are not used, as the filter is a setting.

use super::opened::{Header, Input, Opened};
use crate::scene::Size;
use crate::texture::pixels::{Depth, Pixels, Samples};
use anyhow::{Context, Result};
use dds::header::ParseOptions;
use dds::{Channels, ColorFormat, Decoder, Format, ImageViewMut, Precision};

pub fn open(mut input: Box<dyn Input>) -> Result<Opened> {
    // Many writers leave a count at 0 that should be 1, which the file's length shows.
    let length = input.seek(std::io::SeekFrom::End(0))?;
    input.rewind()?;
    let mut decoder = Decoder::new_with_options(input, &ParseOptions::new_permissive(Some(length)))?;
    let extent = decoder.main_size();
    let native = decoder.native_color();
    let format = decoder.format();
    let size = Size::new(extent.width, extent.height);
    let (layout, channels) = match native.channels {
        Channels::Grayscale => (Channels::Grayscale, 1),
        Channels::Rgb => (Channels::Rgb, 3),
        Channels::Alpha | Channels::Rgba => (Channels::Rgba, 4),
    };
    let depth = match (native.precision, format) {
        (Precision::U8, _) => Depth::Eight,
        (Precision::U16, _) => Depth::Sixteen,
        (Precision::F32, Format::BC6H_UF16 | Format::BC6H_SF16 | Format::R16G16B16A16_FLOAT) => Depth::Half,
        (Precision::F32, _) => Depth::Float,
    };
    let read = move || {
        let count = size.area() * channels;
        let mut samples = match native.precision {
            Precision::U8 => Samples::U8(vec![0; count]),
            Precision::U16 => Samples::U16(vec![0; count]),
            Precision::F32 => Samples::F32(vec![0.0; count]),
        };
        let bytes: &mut [u8] = match &mut samples {
            Samples::U8(all) => all,
            Samples::U16(all) => bytemuck::cast_slice_mut(all),
            Samples::F32(all) => bytemuck::cast_slice_mut(all),
        };
        let view = ImageViewMut::new(bytes, extent, ColorFormat::new(layout, native.precision));
        decoder.read_surface(view.context("its size is impossible")?)?;
        Ok(Pixels::new(size, channels, samples))
    };
    let lacks_blue = matches!(format, Format::BC5_UNORM | Format::BC5_SNORM | Format::R8G8_UNORM);
    Ok(Opened { lacks_blue, ..Opened::new(Header { size, depth, channels }, read) })
}
