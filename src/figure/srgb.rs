//! The ICC profile that marks a TIFF's or a PDF's colours as sRGB.

use anyhow::Result;

/// The header's bytes that hold the profile's version, and its date as six big-endian words.
const VERSION: std::ops::Range<usize> = 8..12;
const DATE: std::ops::Range<usize> = 24..36;

pub fn profile() -> Result<Vec<u8>> {
    let mut srgb = moxcms::ColorProfile::new_srgb();
    // PDF 1.5 takes profiles up to version 4.0, which has no CICP tag.
    srgb.cicp = None;
    let mut bytes = srgb.encode()?;
    bytes[VERSION].copy_from_slice(&[4, 0, 0, 0]);
    // With today's date, no figure would reproduce to the byte.
    bytes[DATE].copy_from_slice([2025, 1, 1, 0, 0, 0].map(u16::to_be_bytes).as_flattened());
    Ok(bytes)
}
