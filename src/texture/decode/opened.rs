//! What a format's reader returns: a header, and a way to decode the rest.

use super::orientation::upright;
use super::profile::{Conversion, Profile};
use crate::causes::explain;
use crate::scene::Size;
use crate::texture::pixels::{Depth, MAX_FLOAT, Pixels, Samples};
use anyhow::Result;
use image::metadata::Orientation;
use std::io::{BufRead, Seek};
use std::sync::Arc;

pub const MAX_IMAGE_SIDE: u32 = 16_384;

/// The error for a valid file that uses an unsupported feature, which the string names.
#[derive(Debug, thiserror::Error)]
#[error("{0} cannot be read")]
pub struct Unsupported(pub String);

pub trait Input: BufRead + Seek {}
impl<T: BufRead + Seek> Input for T {}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Header {
    pub size: Size,
    pub depth: Depth,
    pub channels: usize,
}

impl Header {
    /// A large image leaves main memory once it is on the GPU, and is decoded again for a change of mip filter.
    pub fn is_large(&self) -> bool {
        self.size.area() > 4096 * 4096
    }

    /// The memory of the decoded image, which holds half floats as whole ones.
    pub fn decoded_bytes(&self) -> usize {
        self.size.area() * self.channels * if self.depth.is_float() { 4 } else { self.depth.bytes() }
    }
}

/// A file whose header has been read.
pub struct Opened {
    pub header: Header,
    pub(super) orientation: Orientation,
    pub(super) profile: Option<Profile>,
    pub(super) lacks_blue: bool,
    pub(super) alpha_is_data: bool,
    pub(super) void: Option<f32>,
    pub(super) warning: Option<String>,
    pub(super) read: Box<dyn FnOnce() -> Result<Pixels>>,
}

pub struct Decoded {
    /// Upright, and otherwise as stored.
    pub pixels: Arc<Pixels>,
    /// The original values of a float image that had negative, huge or NaN values replaced. Heights are read from these.
    pub signed: Option<Arc<Pixels>>,
    /// The conversion to sRGB, for when the pixels are used as colour.
    pub conversion: Option<Conversion>,
    /// The file stores red and green alone.
    pub lacks_blue: bool,
    /// The file says that its last channel is not opacity.
    pub alpha_is_data: bool,
    /// The stored number that stands for a missing height.
    pub void: Option<f32>,
    /// What was guessed in reading the file. It is among the warnings too.
    pub guess: Option<String>,
    pub warnings: Vec<String>,
}

impl Decoded {
    pub fn plain(pixels: Pixels) -> Self {
        Self {
            pixels: Arc::new(pixels),
            signed: None,
            conversion: None,
            lacks_blue: false,
            alpha_is_data: false,
            void: None,
            guess: None,
            warnings: Vec::new(),
        }
    }
}

impl Opened {
    pub(super) fn new(header: Header, read: impl FnOnce() -> Result<Pixels> + 'static) -> Self {
        Self {
            header,
            orientation: Orientation::NoTransforms,
            profile: None,
            lacks_blue: false,
            alpha_is_data: false,
            void: None,
            warning: None,
            read: Box::new(read),
        }
    }

    pub fn decode(self) -> Result<Decoded> {
        let mut pixels = upright((self.read)()?, self.orientation);
        let is_signed =
            matches!(&pixels.samples, Samples::F32(all) if all.iter().any(|value| !(0.0..=MAX_FLOAT).contains(value)));
        let signed = is_signed.then(|| Arc::new(Pixels::new(pixels.size, pixels.channels, pixels.samples.clone())));
        let mut warnings: Vec<String> = make_finite(&mut pixels).into_iter().chain(self.warning.clone()).collect();
        let conversion = self.profile.and_then(|profile| {
            Conversion::new(&profile, &pixels).unwrap_or_else(|error| {
                warnings.push(format!("its colour profile is ignored: {}", explain(&error)));
                None
            })
        });
        Ok(Decoded {
            pixels: Arc::new(pixels),
            signed,
            conversion,
            lacks_blue: self.lacks_blue,
            alpha_is_data: self.alpha_is_data,
            void: self.void,
            guess: self.warning,
            warnings,
        })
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
