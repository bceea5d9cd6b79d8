//! Writes a figure as a TIFF with LZW compression, as journals ask, and reads its scene back.
//!
//! The `tiff` crate's encoder puts directories and values at odd offsets, which TIFF 6.0 forbids, so the file is laid
//! out here.

use super::compose::{Composer, Progress};
use super::output::Writer;
use super::srgb;
use anyhow::Result;
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use std::io::{Read, Seek, SeekFrom, Write};
use tiff::encoder::compression::{CompressionAlgorithm, Lzw};
use tiff::tags::{Tag, Type};

/// The image description starts so if it holds a scene. That tag is ASCII, so the scene is percent-encoded.
const SCENE_MARK: &str = "lapblend-scene\n";
const ESCAPED: &AsciiSet = &CONTROLS.remove(b'\n').add(b'%');
/// The file is big-endian, as the composer's samples are. The directory's offset follows these bytes.
const SIGNATURE: &[u8; 4] = b"MM\0*";
const ROWS_PER_STRIP: usize = 16;

const LZW: u16 = 5;
const RGB: u16 = 2;
const INTERLEAVED: u16 = 1;
const INCH: u16 = 2;
const HORIZONTAL_DIFFERENCES: u16 = 2;
const UNASSOCIATED_ALPHA: u16 = 2;

/// An entry of the directory.
struct Field {
    tag: Tag,
    kind: Type,
    count: usize,
    bytes: Vec<u8>,
}

impl Field {
    fn shorts(tag: Tag, values: &[u16]) -> Self {
        Self {
            tag,
            kind: Type::SHORT,
            count: values.len(),
            bytes: values.iter().flat_map(|one| one.to_be_bytes()).collect(),
        }
    }

    fn longs(tag: Tag, values: &[u32]) -> Self {
        Self {
            tag,
            kind: Type::LONG,
            count: values.len(),
            bytes: values.iter().flat_map(|one| one.to_be_bytes()).collect(),
        }
    }

    fn rational(tag: Tag, value: f64) -> Self {
        Self { kind: Type::RATIONAL, count: 1, ..Self::longs(tag, &[(value * 1000.0).round() as u32, 1000]) }
    }

    fn bytes(tag: Tag, kind: Type, bytes: Vec<u8>) -> Self {
        Self { tag, kind, count: bytes.len(), bytes }
    }
}

/// Writes `bytes` at the next even offset, and returns that offset.
fn append(out: &mut Writer<'_>, bytes: &[u8]) -> Result<u32> {
    let end = out.stream_position()?;
    if end % 2 == 1 {
        out.write_all(&[0])?;
    }
    out.write_all(bytes)?;
    Ok(end.next_multiple_of(2).try_into()?)
}

/// Replaces each sample of a row by its difference from the same channel of the pixel before it.
fn take_differences(row: &mut [u8], channels: usize, sample_bytes: usize) {
    if sample_bytes == 1 {
        for at in (channels..row.len()).rev() {
            row[at] = row[at].wrapping_sub(row[at - channels]);
        }
        return;
    }
    let samples = row.as_chunks_mut::<2>().0;
    for at in (channels..samples.len()).rev() {
        samples[at] =
            u16::from_be_bytes(samples[at]).wrapping_sub(u16::from_be_bytes(samples[at - channels])).to_be_bytes();
    }
}

pub fn write(
    out: &mut Writer<'_>,
    composer: &Composer<'_>,
    scene: Option<String>,
    progress: Progress<'_>,
) -> Result<()> {
    let layout = composer.layout;
    let sample = composer.quality.sample;
    let channels = layout.channels();
    let mut samples = Vec::new();
    composer.row_blocks(progress, &mut |block| {
        sample.keep_channels(&block, channels, &mut samples);
        Ok(())
    })?;
    out.write_all(&[*SIGNATURE, [0; 4]].concat())?;
    let row_bytes = layout.size.width as usize * channels * sample.bytes();
    let mut offsets: Vec<u32> = Vec::new();
    let mut lengths: Vec<u32> = Vec::new();
    for strip in samples.chunks_mut(ROWS_PER_STRIP * row_bytes) {
        strip.chunks_mut(row_bytes).for_each(|row| take_differences(row, channels, sample.bytes()));
        let mut compressed = Vec::new();
        Lzw.write_to(&mut compressed, strip)?;
        offsets.push(append(out, &compressed)?);
        lengths.push(compressed.len() as u32);
    }
    let mut fields = vec![
        Field::longs(Tag::ImageWidth, &[layout.size.width]),
        Field::longs(Tag::ImageLength, &[layout.size.height]),
        Field::shorts(Tag::BitsPerSample, &vec![8 * sample.bytes() as u16; channels]),
        Field::shorts(Tag::Compression, &[LZW]),
        Field::shorts(Tag::PhotometricInterpretation, &[RGB]),
        Field::longs(Tag::StripOffsets, &offsets),
        Field::shorts(Tag::SamplesPerPixel, &[channels as u16]),
        Field::longs(Tag::RowsPerStrip, &[ROWS_PER_STRIP as u32]),
        Field::longs(Tag::StripByteCounts, &lengths),
        Field::rational(Tag::XResolution, layout.dpi),
        Field::rational(Tag::YResolution, layout.dpi),
        Field::shorts(Tag::PlanarConfiguration, &[INTERLEAVED]),
        Field::shorts(Tag::ResolutionUnit, &[INCH]),
        Field::shorts(Tag::Predictor, &[HORIZONTAL_DIFFERENCES]),
        Field::bytes(Tag::IccProfile, Type::UNDEFINED, srgb::profile()?),
    ];
    if channels == 4 {
        fields.push(Field::shorts(Tag::ExtraSamples, &[UNASSOCIATED_ALPHA]));
    }
    if let Some(scene) = scene {
        let description = format!("{SCENE_MARK}{}\0", utf8_percent_encode(&scene, ESCAPED));
        fields.push(Field::bytes(Tag::ImageDescription, Type::ASCII, description.into()));
    }
    write_directory(out, fields)
}

/// Writes the one directory with its values, and points the header at it.
fn write_directory(out: &mut Writer<'_>, mut fields: Vec<Field>) -> Result<()> {
    fields.sort_by_key(|field| field.tag.to_u16());
    let mut directory = (fields.len() as u16).to_be_bytes().to_vec();
    for Field { tag, kind, count, mut bytes } in fields {
        // An entry holds a value of up to four bytes, and otherwise the value's offset.
        if bytes.len() > 4 {
            bytes = append(out, &bytes)?.to_be_bytes().into();
        }
        bytes.resize(4, 0);
        directory.extend(tag.to_u16().to_be_bytes());
        directory.extend(kind.to_u16().to_be_bytes());
        directory.extend((count as u32).to_be_bytes());
        directory.extend(bytes);
    }
    // No other directory follows.
    directory.extend([0; 4]);
    let offset = append(out, &directory)?;
    out.seek(SeekFrom::Start(SIGNATURE.len() as u64))?;
    Ok(out.write_all(&offset.to_be_bytes())?)
}

pub fn scene_in(input: impl Read + Seek) -> Option<Vec<u8>> {
    let description = tiff::decoder::Decoder::new(input).ok()?.get_tag_ascii_string(Tag::ImageDescription).ok()?;
    Some(percent_decode_str(description.strip_prefix(SCENE_MARK)?).collect())
}
