//! Headerless height maps: `.r16` has little-endian words, `.r32` floats, `.hgt` signed big-endian words, and `.raw`
//! bytes, words or floats. What the name leaves open is settled by which reading of the file is smooth.

use super::opened::{Header, MAX_IMAGE_SIDE, Opened};
use crate::scene::Size;
use crate::texture::pixels::{Depth, Pixels, Samples};
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

/// The value of a void in an SRTM tile.
const HGT_VOID: f32 = -32768.0;
/// A reading is smooth below this [`roughness`]. That of noise is about 2.6.
const MAX_ROUGHNESS: f64 = 0.6;
/// Another reading replaces the default reading only if it is this many times smoother.
pub const CLEARLY_SMOOTHER: f64 = 3.0;
const MAX_ASPECT: u64 = 8;
/// A file is judged by this many blocks of this many bytes.
const BLOCKS: u64 = 4;
const BLOCK_BYTES: u64 = 1 << 18;

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Byte,
    Word,
    BigEndianWord,
    SignedBigEndianWord,
    Float,
}

impl Encoding {
    fn bytes(self) -> usize {
        match self {
            Self::Byte => 1,
            Self::Word | Self::BigEndianWord | Self::SignedBigEndianWord => 2,
            Self::Float => 4,
        }
    }

    fn depth(self) -> Depth {
        match self {
            Self::Byte => Depth::Eight,
            Self::Word | Self::BigEndianWord => Depth::Sixteen,
            Self::SignedBigEndianWord | Self::Float => Depth::Float,
        }
    }

    fn values(self, bytes: &[u8]) -> impl Iterator<Item = f32> {
        bytes.chunks_exact(self.bytes()).map(move |one| match self {
            Self::Byte => one[0].into(),
            Self::Word => u16::from_le_bytes([one[0], one[1]]).into(),
            Self::BigEndianWord => u16::from_be_bytes([one[0], one[1]]).into(),
            Self::SignedBigEndianWord => i16::from_be_bytes([one[0], one[1]]).into(),
            Self::Float => f32::from_le_bytes([one[0], one[1], one[2], one[3]]),
        })
    }
}

#[derive(Clone, Copy)]
struct Reading {
    encoding: Encoding,
    size: Size,
    roughness: f64,
    /// The mean second difference from row to row, which is smallest at the true width.
    curvature: f64,
}

/// The mean of the values that are not voids.
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let mut sum = 0.0;
    let mut count = 0.0;
    for value in values.filter(|value| value.abs() < 1e30) {
        sum += value;
        count += 1.0;
    }
    sum / count
}

fn curvature(blocks: &[Vec<f32>], width: usize) -> f64 {
    let columns = blocks.iter().flat_map(|block| block.windows(2 * width + 1));
    mean(columns.map(|run| f64::from(run[0] - 2.0 * run[width] + run[2 * width]).abs()))
}

/// The mean step to the next height plus that to the next row, over the heights' mean deviation. Each block is a run of
/// heights in row order. The result is infinite for level ground, which fits any reading.
pub fn roughness(blocks: &[Vec<f32>], width: usize) -> f64 {
    let heights = || blocks.iter().flatten().map(|height| f64::from(*height));
    let middle = mean(heights());
    let step = |stride: usize| {
        let pairs = blocks.iter().flat_map(|block| block.iter().zip(block.iter().skip(stride)));
        mean(pairs.map(|(from, to)| f64::from(to - from).abs()))
    };
    let ratio = (step(1) + step(width)) / mean(heights().map(|height| (height - middle).abs()));
    if ratio.is_nan() { f64::INFINITY } else { ratio }
}

fn sample_blocks(file: &mut File, length: u64) -> Result<Vec<Vec<u8>>> {
    let is_short = length <= BLOCKS * BLOCK_BYTES;
    let count = if is_short { 1 } else { BLOCKS };
    let bytes = if is_short { length } else { BLOCK_BYTES };
    let block = |index: u64| -> Result<Vec<u8>> {
        let start = (length - bytes) * (2 * index + 1) / (2 * count);
        let mut block = vec![0; bytes as usize];
        file.seek(SeekFrom::Start(start / 4 * 4))?;
        file.read_exact(&mut block)?;
        Ok(block)
    };
    (0..count).map(block).collect()
}

/// The rectangle that a file of this length is in an encoding: a square, unless a smooth one fits clearly better.
fn best_reading(encoding: Encoding, length: u64, blocks: &[Vec<u8>]) -> Option<Reading> {
    let bytes = encoding.bytes() as u64;
    let values: Vec<Vec<f32>> = blocks.iter().map(|block| encoding.values(block).collect()).collect();
    let widths = (1..=u64::from(MAX_IMAGE_SIDE)).filter(|width| length.is_multiple_of(width * bytes));
    let mut all: Vec<Reading> = Vec::new();
    for width in widths {
        let height = length / bytes / width;
        if height <= MAX_IMAGE_SIDE.into() && width.max(height) <= MAX_ASPECT * width.min(height) {
            all.push(Reading {
                encoding,
                size: Size::new(width as u32, height as u32),
                roughness: roughness(&values, width as usize),
                curvature: curvature(&values, width as usize),
            });
        }
    }
    let square = all.iter().copied().find(is_square);
    let smoothest =
        all.into_iter().filter(|one| one.roughness < MAX_ROUGHNESS).min_by(|a, b| a.curvature.total_cmp(&b.curvature));
    smoothest.filter(|one| square.is_none_or(|square| 1.3 * one.curvature < square.curvature)).or(square)
}

fn is_square(reading: &Reading) -> bool {
    reading.size.width == reading.size.height
}

/// The reading of a file, and a warning if that is a guess.
fn choose(encodings: &[Encoding], length: u64, blocks: &[Vec<u8>]) -> Result<(Reading, Option<String>)> {
    let all: Vec<Reading> = encodings.iter().filter_map(|encoding| best_reading(*encoding, length, blocks)).collect();
    let by_roughness = |a: &Reading, b: &Reading| a.roughness.total_cmp(&b.roughness);
    let default = all.iter().copied().find(is_square);
    let beats = |rival: Option<Reading>, one: &Reading| {
        one.roughness < MAX_ROUGHNESS && rival.is_none_or(|rival| CLEARLY_SMOOTHER * one.roughness < rival.roughness)
    };
    let square =
        all.iter().copied().filter(is_square).min_by(by_roughness).filter(|one| beats(default, one)).or(default);
    let reading = all.iter().copied().min_by(by_roughness).filter(|one| beats(square, one)).or(square);
    let reading = reading.with_context(|| {
        format!("no reading of its {length} bytes is square or smooth, so it is cut off or not a height map")
    })?;
    let mut guesses: Vec<String> = Vec::new();
    if !is_square(&reading) {
        guesses.push(format!("{} heights of {} bits", reading.size, 8 * reading.encoding.bytes()));
    }
    if reading.encoding == Encoding::BigEndianWord {
        guesses.push("big-endian".into());
    }
    let remedy = "If that is wrong, name it .r16 or .r32, which are little-endian, or save it as a PNG or a TIFF";
    let is_noise = encodings.len() > 1 && reading.roughness.is_finite() && reading.roughness > 2.0 * MAX_ROUGHNESS;
    let warning = if is_noise {
        Some(format!("no reading of it is smooth, so it is taken as {}. {remedy}", reading.size))
    } else {
        (!guesses.is_empty()).then(|| format!("by its smoothness it is read as {}. {remedy}", guesses.join(", ")))
    };
    Ok((reading, warning))
}

pub fn open(mut file: File, extension: &str) -> Result<Opened> {
    let length = file.metadata()?.len();
    ensure!(length > 0, "the file is empty");
    ensure!(length <= 4 * u64::from(MAX_IMAGE_SIDE).pow(2), "it is past the limit of {MAX_IMAGE_SIDE} pixels a side");
    let encodings: &[Encoding] = match extension {
        "r16" => &[Encoding::Word],
        "r32" => &[Encoding::Float],
        "hgt" => &[Encoding::SignedBigEndianWord],
        _ => &[Encoding::Word, Encoding::BigEndianWord, Encoding::Byte, Encoding::Float],
    };
    let (Reading { encoding, size, .. }, warning) = choose(encodings, length, &sample_blocks(&mut file, length)?)?;
    let read = move || {
        let mut bytes = vec![0; length as usize];
        file.rewind()?;
        file.read_exact(&mut bytes)?;
        let samples = match encoding.depth() {
            Depth::Eight => Samples::U8(bytes),
            Depth::Sixteen => Samples::U16(encoding.values(&bytes).map(|value| value as u16).collect()),
            _ => Samples::F32(encoding.values(&bytes).collect()),
        };
        Ok(Pixels::new(size, 1, samples))
    };
    let void = (encoding == Encoding::SignedBigEndianWord).then_some(HGT_VOID);
    Ok(Opened { warning, void, ..Opened::new(Header { size, depth: encoding.depth(), channels: 1 }, read) })
}
