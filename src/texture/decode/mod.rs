//! Image files to pixels. The format is told by content, and a file's size is known, and
//! checked, before memory is taken for it.

mod common;
mod dds;
mod exr;
mod orientation;
mod png;
mod profile;
#[cfg(test)]
mod tests;
mod tiff;

use super::pixels::{Depth, Pixels, Samples};
use crate::causes::explain;
use crate::scene::value::Size;
use anyhow::{Context, Result, anyhow, bail, ensure};
use image::metadata::Orientation;
use orientation::{turns_sideways, upright};
use profile::{Conversion, Profile};
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};
use std::path::Path;
use std::sync::Arc;

pub const MAX_IMAGE_SIDE: u32 = 16_384;
/// The largest half float, which every texture format here can hold.
const MAX_FLOAT: f32 = 65_504.0;

pub trait Input: BufRead + Seek {}
impl<T: BufRead + Seek> Input for T {}

type Open = fn(Box<dyn Input>) -> Result<Opened>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Header {
    pub size: Size,
    pub depth: Depth,
    pub channels: usize,
}

impl Header {
    /// The memory of the decoded image, which holds half floats as whole ones.
    pub fn decoded_bytes(&self) -> usize {
        self.size.area() * self.channels * if self.depth.is_float() { 4 } else { self.depth.bytes() }
    }
}

/// A file whose header has been read.
pub struct Opened {
    pub header: Header,
    orientation: Orientation,
    profile: Option<Profile>,
    lacks_blue: bool,
    read: Box<dyn FnOnce() -> Result<Pixels>>,
}

pub struct Decoded {
    /// Upright, and otherwise as stored.
    pub pixels: Arc<Pixels>,
    /// What takes the pixels to sRGB when they are used as colour.
    pub conversion: Option<Conversion>,
    /// The file stores red and green alone.
    pub lacks_blue: bool,
    pub warnings: Vec<String>,
}

impl Decoded {
    pub fn plain(pixels: Pixels) -> Self {
        Self { pixels: Arc::new(pixels), conversion: None, lacks_blue: false, warnings: Vec::new() }
    }
}

/// Opens a file, refusing folders and the pipes and devices that could block for ever.
pub fn regular_file(path: &Path) -> Result<File> {
    let metadata = path.metadata()?;
    ensure!(!metadata.is_dir(), "this is a folder, not a file");
    ensure!(metadata.is_file(), "this is not a regular file");
    Ok(File::open(path)?)
}

pub fn open_file(path: &Path) -> Result<Opened> {
    open(Box::new(BufReader::with_capacity(1 << 16, regular_file(path)?)))
}

pub fn open(mut input: Box<dyn Input>) -> Result<Opened> {
    let mut start = Vec::new();
    input.by_ref().take(32).read_to_end(&mut start)?;
    input.rewind()?;
    let (name, open): (&str, Open) = match &start[..] {
        [] => bail!("the file is empty"),
        text if text.starts_with(b"version https://git-lfs") => {
            bail!("this is a Git LFS pointer, not the image itself; run `git lfs pull`")
        }
        [0x89, b'P', b'N', b'G', ..] => ("PNG", png::open),
        [0xFF, 0xD8, 0xFF, ..] => ("JPEG", common::open_jpeg),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => ("TIFF", tiff::open),
        [0x76, 0x2F, 0x31, 0x01, ..] => ("EXR", exr::open),
        [b'D', b'D', b'S', b' ', ..] => ("DDS", dds::open),
        [b'B', b'M', ..] => ("BMP", common::open_bmp),
        [b'#', b'?', ..] => ("Radiance HDR", common::open_hdr),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => ("WebP", common::open_webp),
        // TGA has no signature: these are its possible colour map and image types.
        [_, 0 | 1, 1..=3 | 9..=11, ..] => ("TGA", common::open_tga),
        _ => bail!("this is not a PNG, JPEG, TGA, BMP, TIFF, WebP, EXR, Radiance HDR or DDS image"),
    };
    let context = move || format!("this {name} file is cut off, damaged or of a kind that cannot be read");
    let mut opened = guarded(|| open(input)).with_context(context)?;
    let read = opened.read;
    opened.read = Box::new(move || guarded(read).with_context(context));
    let Size { width, height } = opened.header.size;
    ensure!(width > 0 && height > 0, "the image has no pixels");
    ensure!(
        width.max(height) <= MAX_IMAGE_SIDE,
        "{width}x{height} is past the limit of {MAX_IMAGE_SIDE} pixels a side"
    );
    if turns_sideways(opened.orientation) {
        opened.header.size = Size::new(height, width);
    }
    Ok(opened)
}

/// Turns a decoder's panic on a hostile file into an error.
fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    crate::panics::catch(|| Ok(decode())).unwrap_or_else(|_| Err(anyhow!("its decoder gave up")))
}

impl Opened {
    fn new(header: Header, read: impl FnOnce() -> Result<Pixels> + 'static) -> Self {
        Self { header, orientation: Orientation::NoTransforms, profile: None, lacks_blue: false, read: Box::new(read) }
    }

    pub fn decode(self) -> Result<Decoded> {
        let mut pixels = upright((self.read)()?, self.orientation);
        let mut warnings: Vec<String> = make_finite(&mut pixels).into_iter().collect();
        let conversion = self.profile.and_then(|profile| {
            Conversion::new(&profile, &pixels).unwrap_or_else(|error| {
                warnings.push(format!("its colour profile is ignored: {}", explain(&error)));
                None
            })
        });
        Ok(Decoded { pixels: Arc::new(pixels), conversion, lacks_blue: self.lacks_blue, warnings })
    }
}

/// Replaces the floats that would spread through the mips, and says how many there were.
fn make_finite(pixels: &mut Pixels) -> Option<String> {
    let Samples::F32(samples) = &mut pixels.samples else { return None };
    let mut replaced = 0_usize;
    for value in samples {
        if !(0.0..=MAX_FLOAT).contains(value) {
            replaced += 1;
            *value = match *value {
                f32::INFINITY => 1.0,
                large if large > MAX_FLOAT => MAX_FLOAT,
                _ => 0.0,
            };
        }
        // Makes -0 into 0.
        *value = value.abs();
    }
    (replaced > 0).then(|| {
        format!(
            "{replaced} values were replaced: NaN and negative ones by 0, infinity by 1, and larger ones by {MAX_FLOAT}"
        )
    })
}
