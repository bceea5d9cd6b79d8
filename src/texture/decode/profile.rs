//! Converts colour with an embedded profile, gamma or primaries to sRGB.

use crate::texture::pixels::{MAX_FLOAT, Pixels, Samples, Transfer, linear_to_srgb, srgb_to_linear};
use anyhow::{Result, ensure};
use glam::{Mat3, Vec3, Vec4};
use moxcms::{ColorProfile, DataColorSpace, Layout, Transform16BitExecutor, TransformOptions};
use rayon::prelude::*;
use std::sync::Arc;

/// The x and y of white, red, green and blue.
type Primaries = [[f32; 2]; 4];

const SRGB_PRIMARIES: Primaries = [[0.3127, 0.329], [0.64, 0.33], [0.3, 0.6], [0.15, 0.06]];
/// The Bradford cone responses, row by row, in which one white is adapted to another.
const BRADFORD: [[f32; 3]; 3] = [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]];

pub enum Profile {
    Icc(Vec<u8>),
    /// What is not given is as in sRGB. Light is the stored value raised to `exponent`.
    Described {
        exponent: Option<f32>,
        primaries: Option<Primaries>,
    },
}

pub enum Conversion {
    Icc { transform: Arc<Transform16BitExecutor>, grey: bool },
    Described { exponent: Option<f32>, matrix: Mat3, is_float: bool },
}

impl Conversion {
    /// The conversion, or `None` if it would change nothing that can be seen.
    pub fn new(profile: &Profile, pixels: &Pixels) -> Result<Option<Self>> {
        let is_float = matches!(pixels.samples, Samples::F32(_));
        let conversion = match profile {
            // Float files are linear light whatever curve their profile has.
            Profile::Icc(_) if is_float => return Ok(None),
            Profile::Icc(bytes) => {
                let source = ColorProfile::new_from_slice(bytes)?;
                ensure!(source.color_space != DataColorSpace::Cmyk, "CMYK is converted by the plain formula");
                let grey = source.color_space == DataColorSpace::Gray;
                ensure!(!grey || pixels.channels < 3, "it is a grey profile in a colour image");
                let layout = if grey { Layout::Gray } else { Layout::Rgb };
                let options = TransformOptions::default();
                Self::Icc {
                    transform: source.create_transform_16bit(
                        layout,
                        &ColorProfile::new_srgb(),
                        Layout::Rgb,
                        options,
                    )?,
                    grey,
                }
            }
            Profile::Described { exponent, primaries } => {
                let matrix = primaries
                    .map_or(Mat3::IDENTITY, |own| cones_from_rgb(SRGB_PRIMARIES).inverse() * cones_from_rgb(own));
                ensure!(matrix.is_finite(), "its primaries are impossible");
                Self::Described { exponent: *exponent, matrix, is_float }
            }
        };
        let probes: Vec<Vec4> = match pixels.channels {
            1 | 2 => [0.03, 0.2, 0.5, 0.9].map(Vec4::splat).into(),
            _ => [[0.03, 0.04, 0.05], [0.8, 0.3, 0.3], [0.3, 0.8, 0.4], [0.4, 0.3, 0.8]]
                .map(|rgb| Vec3::from(rgb).extend(1.0))
                .into(),
        };
        let mut converted = probes.clone();
        conversion.convert(&mut converted)?;
        let same = probes.iter().zip(&converted).all(|(before, after)| before.abs_diff_eq(*after, 1.0 / 255.0));
        Ok((!same).then_some(conversion))
    }

    fn convert(&self, row: &mut [Vec4]) -> Result<()> {
        match self {
            Self::Icc { transform, grey } => {
                let channels = if *grey { 1 } else { 3 };
                let codes = row.iter().flat_map(|texel| (*texel * 65535.0 + 0.5).to_array().into_iter().take(channels));
                let stored: Vec<u16> = codes.map(|code| code as u16).collect();
                let mut converted = vec![0; row.len() * 3];
                transform.transform(&stored, &mut converted)?;
                for (texel, rgb) in row.iter_mut().zip(converted.as_chunks::<3>().0) {
                    *texel = (Vec3::from(rgb.map(f32::from)) / 65535.0).extend(texel.w);
                }
            }
            Self::Described { matrix, is_float: true, .. } => {
                row.iter_mut().for_each(|texel| *texel = (*matrix * texel.truncate()).max(Vec3::ZERO).extend(texel.w));
            }
            Self::Described { exponent, matrix, .. } => {
                let light = |value: f32| exponent.map_or_else(|| srgb_to_linear(value), |power| value.powf(power));
                for texel in row {
                    *texel = (*matrix * texel.truncate().map(light)).map(linear_to_srgb).extend(texel.w);
                }
            }
        }
        Ok(())
    }

    /// The image in sRGB, at its own depth.
    pub fn apply(&self, pixels: &Pixels) -> Pixels {
        let channels = if pixels.has_alpha() { 4 } else { 3 };
        let samples = match pixels.samples {
            Samples::U8(_) => Samples::U8(self.converted(pixels, channels, |value| (value * 255.0 + 0.5) as u8)),
            Samples::U16(_) => Samples::U16(self.converted(pixels, channels, |value| (value * 65535.0 + 0.5) as u16)),
            Samples::F32(_) => Samples::F32(self.converted(pixels, channels, |value| value.min(MAX_FLOAT))),
        };
        Pixels::new(pixels.size, channels, samples)
    }

    fn converted<T: Default + Clone + Send>(&self, pixels: &Pixels, channels: usize, store: fn(f32) -> T) -> Vec<T> {
        let width = pixels.size.width as usize;
        let mut samples = vec![T::default(); pixels.size.area() * channels];
        samples.par_chunks_mut(width * channels).enumerate().for_each(|(y, out)| {
            let mut row = vec![Vec4::ZERO; width];
            pixels.read_row(y, Transfer::Stored, &mut row);
            // A transform fails only on buffers of the wrong shape, and `new` has tried this shape.
            self.convert(&mut row).ok();
            for (out, texel) in out.chunks_exact_mut(channels).zip(row) {
                out.iter_mut().zip(texel.to_array()).for_each(|(out, value)| *out = store(value));
            }
        });
        samples
    }
}

/// Takes linear RGB to cone responses relative to its white.
fn cones_from_rgb(primaries: Primaries) -> Mat3 {
    let [white, red, green, blue] = primaries.map(|[x, y]| Vec3::new(x, y, 1.0 - x - y));
    let raw = Mat3::from_cols(red, green, blue);
    let white = white / white.y;
    let cones = Mat3::from_cols_array_2d(&BRADFORD).transpose();
    Mat3::from_diagonal((cones * white).recip()) * cones * raw * Mat3::from_diagonal(raw.inverse() * white)
}
