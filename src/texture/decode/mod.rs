//! Image files to pixels. The format is told by content, and a file's size is known, and
//! checked, before memory is taken for it.

mod common;
mod dds;
mod exr;
mod opened;
mod orientation;
mod png;
mod profile;
mod raw;
#[cfg(test)]
mod tests;
mod tiff;

use crate::scene::Size;
use crate::scene::paths::{extension, on_disk};
use anyhow::{Result, anyhow, bail, ensure};
use opened::Unsupported;
pub use opened::{Decoded, Header, Input, MAX_IMAGE_SIDE, Opened};
use orientation::swaps_axes;
pub use raw::{CLEARLY_SMOOTHER, roughness};
use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::Path;

/// Headerless height maps, which are recognised by their extension alone.
pub const RAW_EXTENSIONS: [&str; 4] = ["r16", "r32", "raw", "hgt"];

type Open = fn(Box<dyn Input>) -> Result<Opened>;

/// Opens a file, refusing folders and the pipes and devices that could block for ever.
pub fn regular_file(path: &Path) -> Result<File> {
    let metadata = path.metadata()?;
    ensure!(!metadata.is_dir(), "this is a folder, not a file");
    ensure!(metadata.is_file(), "this is not a regular file");
    Ok(File::open(path)?)
}

pub fn open_file(path: &Path) -> Result<Opened> {
    match on_disk(path) {
        archive if archive != path => open(Box::new(Cursor::new(super::archive::read(archive, path)?))),
        _ if RAW_EXTENSIONS.contains(&extension(path).as_str()) => raw::open(regular_file(path)?, &extension(path)),
        _ => open(Box::new(BufReader::with_capacity(1 << 16, regular_file(path)?))),
    }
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
        [0xAB, b'K', b'T', b'X', ..] => {
            bail!(
                "KTX and KTX2 textures cannot be read; give the image that it was made from, or a PNG from `ktx extract`"
            )
        }
        // TGA has no signature: these are its possible colour map and image types.
        [_, 0 | 1, 1..=3 | 9..=11, ..] => ("TGA", common::open_tga),
        _ => bail!("this is not a PNG, JPEG, TGA, BMP, TIFF, WebP, EXR, Radiance HDR or DDS image"),
    };
    let mut opened = guarded(name, || open(input))?;
    let read = opened.read;
    opened.read = Box::new(move || guarded(name, read));
    let Size { width, height } = opened.header.size;
    ensure!(width > 0 && height > 0, "the image has no pixels");
    ensure!(
        width.max(height) <= MAX_IMAGE_SIDE,
        "{width}x{height} is past the limit of {MAX_IMAGE_SIDE} pixels a side"
    );
    if swaps_axes(opened.orientation) {
        opened.header.size = Size::new(height, width);
    }
    Ok(opened)
}

/// Runs a decoder, turns its panic on a hostile file into an error, and says whether the file is at fault.
fn guarded<T>(format: &str, decode: impl FnOnce() -> Result<T>) -> Result<T> {
    let outcome = crate::panics::catch(|| Ok(decode())).unwrap_or_else(|_| Err(anyhow!("its decoder gave up")));
    outcome.map_err(|error| match unsupported_feature(&error) {
        Some(feature) => anyhow!("{feature}; save this {format} file without that, or as a PNG or an EXR"),
        None => error.context(format!("this {format} file is cut off or damaged")),
    })
}

/// If a decoder failed on a valid file, the feature that the decoder does not support.
fn unsupported_feature(error: &anyhow::Error) -> Option<String> {
    let is_unsupported = error.is::<Unsupported>()
        || matches!(error.downcast_ref(), Some(image::ImageError::Unsupported(_) | image::ImageError::Limits(_)))
        || matches!(error.downcast_ref(), Some(::tiff::TiffError::UnsupportedError(_)))
        || matches!(error.downcast_ref(), Some(::exr::error::Error::NotSupported(_)))
        || matches!(error.downcast_ref(), Some(::dds::DecodingError::Format(_)));
    is_unsupported.then(|| crate::causes::explain(error))
}
