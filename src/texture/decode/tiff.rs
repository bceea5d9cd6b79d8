//! TIFF: the first image, in grey, palette, RGB, YCbCr or CMYK, chunky or planar.

use super::opened::{Header, Input, MAX_IMAGE_SIDE, Opened, Unsupported};
use super::profile::Profile;
use crate::scene::Size;
use crate::texture::pixels::{Depth, Pixels, Samples};
use anyhow::{Context, Result, bail, ensure};
use image::metadata::Orientation;
use std::io::Cursor;
use tiff::ColorType;
use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::{SampleFormat, Tag};

const PALETTE: u16 = 3;
const GREY: u16 = 1;
const UNSPECIFIED_DATA: u16 = 0;
const PREMULTIPLIED_ALPHA: u16 = 1;
const STRAIGHT_ALPHA: u16 = 2;

pub fn open(mut input: Box<dyn Input>) -> Result<Opened> {
    let mut first_look = Decoder::new(&mut input)?;
    let mut palette: Option<Vec<u16>> = None;
    let alpha_is_data = first_look.get_tag_u16_vec(Tag::ExtraSamples).is_ok_and(|extra| extra == [UNSPECIFIED_DATA]);
    // The `tiff` crate reads a palette's indices only as grey, and a fourth channel only as alpha.
    if first_look.find_tag_unsigned(Tag::PhotometricInterpretation)? == Some(PALETTE) {
        palette = Some(first_look.get_tag_u16_vec(Tag::ColorMap)?);
        input = relabelled(input, Tag::PhotometricInterpretation, PALETTE, GREY)?;
    } else if alpha_is_data {
        input = relabelled(input, Tag::ExtraSamples, UNSPECIFIED_DATA, STRAIGHT_ALPHA)?;
    }
    input.rewind()?;
    let mut limits = Limits::default();
    // The caller checks the image's size before it is read.
    limits.decoding_buffer_size = usize::MAX;
    limits.intermediate_buffer_size = 1 << 31;
    let mut decoder = Decoder::new(input)?;
    let (width, height) = decoder.dimensions()?;
    let color = decoder.colortype()?;
    let size = Size::new(width, height);
    let depth = match (decoder.image_buffer_layout()?.sample_format, color.bit_depth()) {
        (SampleFormat::Uint, ..=8) => Depth::Eight,
        (SampleFormat::Uint, _) => Depth::Sixteen,
        (SampleFormat::IEEEFP, 16) => Depth::Half,
        (SampleFormat::IEEEFP, _) => Depth::Float,
        // These are the heights of an elevation model, and keep their values.
        (SampleFormat::Int, ..=32) if color.num_samples() == 1 => Depth::Float,
        _ => bail!(Unsupported("signed integers in colour or of 64 bits".into())),
    };
    let void = decoder.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|text| text.trim().parse::<f32>().ok());
    let orientation = decoder.find_tag_unsigned(Tag::Orientation).ok().flatten().and_then(Orientation::from_exif);
    let profile = decoder.get_tag_u8_vec(Tag::IccProfile).ok().map(Profile::Icc);
    let channels = if palette.is_some() { 3 } else { usize::from(color.num_samples()) };
    let premultiplied = decoder.get_tag_u16_vec(Tag::ExtraSamples).is_ok_and(|extra| extra == [PREMULTIPLIED_ALPHA]);
    let read = move || {
        let mut buffer = DecodingResult::U8(Vec::new());
        let mut decoder = decoder.with_limits(limits.clone());
        let layout = decoder.image_buffer_layout()?;
        let shape = Shape { size, color, stored: color.num_samples().into(), planes: layout.planes, premultiplied };
        if shape.planes > 1 && decoder.get_chunk_type() == ChunkType::Tile {
            buffer.resize_to(&layout, &limits)?;
            shape.read_tiled_planes(&mut decoder, buffer.as_buffer(0).as_bytes_mut())?;
        } else {
            decoder.read_image_to_buffer(&mut buffer)?;
        }
        Ok(match (buffer, palette) {
            (DecodingResult::U8(packed), Some(palette)) => paletted(&shape.unpack(packed), &palette, shape)?,
            (DecodingResult::U8(packed), None) => {
                let scale = 255 / ((1_u32 << color.bit_depth().min(8)) - 1) as u8;
                let bytes = shape.unpack(packed).into_iter().map(|code| code * scale).collect();
                shape.arrange(bytes, 255.0, |value| value.round() as u8, Samples::U8)?
            }
            (DecodingResult::U16(words), None) => {
                shape.arrange(words, 65535.0, |value| value.round() as u16, Samples::U16)?
            }
            (DecodingResult::U32(longs), None) => {
                // Heights in metres lie in the low word alone.
                let shift = if shape.stored == 1 && longs.iter().all(|long| *long >> 16 == 0) { 0 } else { 16 };
                let words = longs.into_iter().map(|long| (long >> shift) as u16).collect();
                shape.arrange(words, 65535.0, |value| value.round() as u16, Samples::U16)?
            }
            (DecodingResult::I8(bytes), None) => shape.floats(bytes.into_iter().map(f32::from).collect())?,
            (DecodingResult::I16(words), None) => shape.floats(words.into_iter().map(f32::from).collect())?,
            (DecodingResult::I32(longs), None) => shape.floats(longs.into_iter().map(|long| long as f32).collect())?,
            (DecodingResult::F16(halves), None) => shape.floats(halves.into_iter().map(f32::from).collect())?,
            (DecodingResult::F32(floats), None) => shape.floats(floats)?,
            (DecodingResult::F64(doubles), None) => {
                shape.floats(doubles.into_iter().map(|value| value as f32).collect())?
            }
            _ => bail!(Unsupported(format!("{color:?} samples"))),
        })
    };
    let orientation = orientation.unwrap_or(Orientation::NoTransforms);
    Ok(Opened { orientation, profile, alpha_is_data, void, ..Opened::new(Header { size, depth, channels }, read) })
}

/// The file with one tag's value changed.
fn relabelled(mut input: Box<dyn Input>, tag: Tag, old: u16, new: u16) -> Result<Box<dyn Input>> {
    let mut bytes = Vec::new();
    input.rewind()?;
    let directory = Decoder::new(&mut input)?.ifd_pointer().context("it has no directory")?.0 as usize;
    input.rewind()?;
    input.read_to_end(&mut bytes)?;
    let is_big_tiff = bytes[2..4].contains(&43);
    let is_little_endian = bytes[0] == b'I';
    let number = |value: u16, length: usize| -> Vec<u8> {
        let little = u64::from(value).to_le_bytes().into_iter().take(length);
        if is_little_endian { little.collect() } else { little.rev().collect() }
    };
    // An entry has the tag, the type SHORT, a count of 1 and the value.
    let header: usize = if is_big_tiff { 8 } else { 2 };
    let word: usize = if is_big_tiff { 8 } else { 4 };
    let entry = |value: u16| [number(tag.to_u16(), 2), number(3, 2), number(1, word), number(value, 2)].concat();
    let mut entries = bytes.get_mut(directory + header..).unwrap_or_default().chunks_exact_mut(4 + 2 * word);
    let found = entries
        .find(|found| found.starts_with(&entry(old)))
        .ok_or_else(|| Unsupported(format!("a {tag:?} that is no SHORT")))?;
    found[..6 + word].copy_from_slice(&entry(new));
    Ok(Box::new(Cursor::new(bytes)))
}

#[derive(Clone, Copy)]
struct Shape {
    size: Size,
    color: ColorType,
    /// Samples in a pixel.
    stored: usize,
    planes: usize,
    premultiplied: bool,
}

impl Shape {
    /// The `tiff` crate crops the bottom tiles of the first plane alone, and lets the others run into the next plane.
    fn read_tiled_planes(self, decoder: &mut Decoder<Box<dyn Input>>, planes: &mut [u8]) -> Result<()> {
        let (width, height) = decoder.chunk_dimensions();
        let Size { width: columns, height: rows } = self.size;
        ensure!(
            width.max(height) <= MAX_IMAGE_SIDE,
            Unsupported(format!("tiles past the limit of {MAX_IMAGE_SIDE} pixels a side"))
        );
        let bytes = |samples: u32| (samples as usize * usize::from(self.color.bit_depth())).div_ceil(8);
        let mut index = 0;
        for plane in planes.chunks_exact_mut(bytes(columns) * rows as usize) {
            for band in plane.chunks_mut(bytes(columns) * height as usize) {
                for left in (0..columns).step_by(width as usize) {
                    let (stored_width, stored_height) = decoder.chunk_data_dimensions(index);
                    let mut tile = vec![0; bytes(stored_width) * stored_height as usize];
                    decoder.read_chunk_bytes(index, &mut tile)?;
                    for (out, row) in band.chunks_exact_mut(bytes(columns)).zip(tile.chunks_exact(bytes(stored_width)))
                    {
                        out[bytes(left)..][..row.len()].copy_from_slice(row);
                    }
                    index += 1;
                }
            }
        }
        Ok(())
    }

    /// Spreads samples of under 8 bits, whose rows end on whole bytes, to a byte each.
    fn unpack(self, packed: Vec<u8>) -> Vec<u8> {
        let bits = usize::from(self.color.bit_depth());
        if bits >= 8 {
            return packed;
        }
        let in_row = self.size.width as usize * self.stored / self.planes;
        let code = move |row: &[u8], at: usize| row[at * bits / 8] << (at * bits % 8) >> (8 - bits);
        packed
            .chunks_exact((in_row * bits).div_ceil(8))
            .flat_map(|row| (0..in_row).map(move |at| code(row, at)))
            .collect()
    }

    fn floats(self, samples: Vec<f32>) -> Result<Pixels> {
        self.arrange(samples, 1.0, |value| value, Samples::F32)
    }

    /// Interleaves planes, and converts other colour models to RGB. `full` is the value of white.
    fn arrange<T: Copy + Into<f32>>(
        self,
        samples: Vec<T>,
        full: f32,
        store: fn(f32) -> T,
        wrap: fn(Vec<T>) -> Samples,
    ) -> Result<Pixels> {
        let area = self.size.area();
        let samples = samples.get(..area * self.stored).context("it has too few samples")?;
        let sample = |pixel: usize, channel: usize| -> T {
            samples[if self.planes > 1 { channel * area + pixel } else { pixel * self.stored + channel }]
        };
        let channels = match self.color {
            ColorType::CMYK(_) | ColorType::YCbCr(_) => 3,
            ColorType::Lab(_) => bail!(Unsupported("Lab colour".into())),
            _ => self.stored.min(4),
        };
        let converted = |pixel: usize, channel: usize| -> T {
            let value = |channel: usize| -> f32 { sample(pixel, channel).into() };
            match (self.color, channel) {
                (ColorType::CMYKA(_), 3) => sample(pixel, 4),
                (ColorType::CMYK(_) | ColorType::CMYKA(_), _) => {
                    store((full - value(channel)) * (full - value(3)) / full)
                }
                (ColorType::YCbCr(_), _) => {
                    let [from_blue, from_red] = [[0.0, 1.402], [-0.344_136, -0.714_136], [1.772, 0.0]][channel];
                    let centre = (full + 1.0) / 2.0;
                    store(value(0) + from_blue * (value(1) - centre) + from_red * (value(2) - centre))
                }
                _ if self.premultiplied && channel + 1 < channels && value(channels - 1) > 0.0 => {
                    store(value(channel) * full / value(channels - 1))
                }
                _ => sample(pixel, channel),
            }
        };
        let mut out = Vec::with_capacity(area * channels);
        for pixel in 0..area {
            out.extend((0..channels).map(|channel| converted(pixel, channel)));
        }
        Ok(Pixels::new(self.size, channels, wrap(out)))
    }
}

/// Looks indices up in a palette of all the reds, then all the greens, then all the blues.
fn paletted(indices: &[u8], palette: &[u16], shape: Shape) -> Result<Pixels> {
    let entries = palette.len() / 3;
    let mut rgb = Vec::with_capacity(shape.size.area() * 3);
    for index in indices.iter().step_by(shape.stored).take(shape.size.area()) {
        for channel in 0..3 {
            let entry = palette.get(channel * entries + usize::from(*index)).context("its palette is too short")?;
            rgb.push((entry >> 8) as u8);
        }
    }
    Ok(Pixels::new(shape.size, 3, Samples::U8(rgb)))
}
