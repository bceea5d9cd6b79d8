//! Headerless square height maps: `.r16` has little-endian words, `.r32` floats, and `.raw` words or bytes.

use super::opened::{Header, MAX_IMAGE_SIDE, Opened};
use crate::scene::Size;
use crate::texture::pixels::{Depth, Pixels, Samples};
use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{Read, Seek};

pub fn open(mut file: File, extension: &str) -> Result<Opened> {
    let length = file.metadata()?.len();
    let depths: &[Depth] = match extension {
        "r16" => &[Depth::Sixteen],
        "r32" => &[Depth::Float],
        _ => &[Depth::Sixteen, Depth::Eight],
    };
    let side_of = |depth: Depth| (length / depth.bytes() as u64).isqrt();
    let is_square = |depth: &Depth| length > 0 && side_of(*depth).pow(2) * depth.bytes() as u64 == length;
    let depth = depths.iter().copied().find(is_square).with_context(|| {
        format!(
            "its {length} bytes are no square of {}-bit heights, so it is cut off or not square",
            8 * depths[0].bytes()
        )
    })?;
    ensure!(side_of(depth) <= MAX_IMAGE_SIDE.into(), "it is past the limit of {MAX_IMAGE_SIDE} pixels a side");
    let size = Size::new(side_of(depth) as u32, side_of(depth) as u32);
    let is_big_endian = extension == "raw" && depth == Depth::Sixteen && looks_big_endian(&mut file, length)?;
    let read = move || {
        let mut bytes = vec![0; length as usize];
        file.rewind()?;
        file.read_exact(&mut bytes)?;
        let word = if is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        let samples = match depth {
            Depth::Eight => Samples::U8(bytes),
            Depth::Sixteen => Samples::U16(bytes.as_chunks().0.iter().copied().map(word).collect()),
            _ => Samples::F32(bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect()),
        };
        Ok(Pixels::new(size, 1, samples))
    };
    let warning = "by its smoothness it is read as big-endian; named .r16, it is read as little-endian";
    Ok(Opened { warning: is_big_endian.then_some(warning), ..Opened::new(Header { size, depth, channels: 1 }, read) })
}

/// Between neighbouring heights, the low byte changes far more than the high one. This looks at the middle of the file.
fn looks_big_endian(file: &mut File, length: u64) -> Result<bool> {
    let mut bytes = Vec::new();
    file.seek(std::io::SeekFrom::Start(length / 4 * 2))?;
    file.take(1 << 16).read_to_end(&mut bytes)?;
    let change = |byte: usize| -> u64 {
        bytes.as_chunks::<2>().0.windows(2).map(|pair| u64::from(pair[0][byte].abs_diff(pair[1][byte]))).sum()
    };
    // A first byte that never changes is the low byte of 8-bit heights.
    Ok(change(0) > 0 && change(1) > 4 * change(0))
}
