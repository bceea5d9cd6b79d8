//! Makes the image for one of a layer's textures from its decoded files.

use super::decode::Decoded;
use super::inspect::{self, TwoChannels};
use super::material::MapSource;
use super::pixels::{Pixels, Samples};
use super::surface::{self, Channel, ValueRange};
use crate::scene::{Map, Size, TextureKind};
use glam::{Vec2, Vec4};
use rayon::prelude::*;
use std::sync::Arc;

const RAW_HINT: &str = ". With `:raw` after its name, --layer-map takes it as it is";

/// What is found out about an image as it is made.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub has_alpha: bool,
    /// For a normal map, whether its curl shows it to be DirectX's kind.
    pub directx: Option<bool>,
    pub notes: Vec<String>,
}

pub struct Image {
    pub pixels: Arc<Pixels>,
    pub findings: Findings,
}

/// `files` has an entry for each of the texture's maps. `alpha_is_map` says that the first one's alpha is another map.
pub fn image(kind: TextureKind, files: &[Option<(&MapSource, Arc<Decoded>)>], alpha_is_map: bool) -> Image {
    let mut notes = Vec::new();
    let mut directx = None;
    let flat = |rgb: [u16; 3]| Arc::new(Pixels::new(Size::new(1, 1), 3, Samples::U16(rgb.into())));
    let pixels = match (kind, &files[0]) {
        (TextureKind::Color, None) => flat([0xB000; 3]),
        (TextureKind::Normal, None) => flat([0x8000, 0x8000, 0xFFFF]),
        (TextureKind::Color, Some((source, file))) => {
            notes.extend(warnings(source, file));
            let converted = file.conversion.as_ref().map(|conversion| Arc::new(conversion.apply(&file.pixels)));
            let pixels = converted.unwrap_or_else(|| Arc::clone(&file.pixels));
            if (alpha_is_map || file.alpha_is_data) && pixels.has_alpha() {
                Arc::new(pixels.without_alpha())
            } else {
                pixels
            }
        }
        (TextureKind::Normal, Some((source, file))) => {
            notes.extend(warnings(source, file));
            let guessed =
                if file.lacks_blue || source.raw { None } else { inspect::two_channels(&file.pixels, !alpha_is_map) };
            if let Some(channels) = guessed {
                let names = if channels == TwoChannels::RedGreen { "red and green" } else { "alpha and green" };
                notes.push(format!("{}: it holds x and y alone, in {names}, so z is rebuilt{RAW_HINT}", source.asset));
            }
            let two_channels = if file.lacks_blue { Some(TwoChannels::RedGreen) } else { guessed };
            let pixels = match two_channels {
                Some(channels) => Arc::new(complete_normals(&file.pixels, channels)),
                None => Arc::clone(&file.pixels),
            };
            if source.is_guess {
                directx = inspect::is_directx_by_curl(&pixels);
            }
            pixels
        }
        (TextureKind::Surface, _) => {
            let channel = |(map, file): (Map, &Option<(&MapSource, Arc<Decoded>)>)| {
                file.as_ref().map(|(source, file)| grey_channel(map, source, file, &mut notes))
            };
            Arc::new(surface::pack(&kind.maps().into_iter().zip(files).map(channel).collect::<Vec<Option<Channel>>>()))
        }
    };
    Image { findings: Findings { has_alpha: pixels.has_alpha(), directx, notes }, pixels }
}

fn warnings(source: &MapSource, file: &Decoded) -> Vec<String> {
    file.warnings.iter().map(|warning| format!("{}: {warning}", source.asset)).collect()
}

fn grey_channel(map: Map, source: &MapSource, file: &Decoded, notes: &mut Vec<String>) -> Channel {
    let signed = file.signed.as_ref().unwrap_or(&file.pixels);
    let outside = |&ValueRange { min, max }: &ValueRange| {
        // A filter's overshoot is no reason to move every height.
        let margin = 0.02 * (max - min);
        min < -margin || max > 1.0 + margin && !source.raw
    };
    let rescaled = if map == Map::Height { float_range(signed, source.channel).filter(outside) } else { None };
    notes.extend(match rescaled {
        Some(ValueRange { min, max }) => {
            vec![format!(
                "{}: its heights, from {min} to {max}, are rescaled to run from 0 to 1{}",
                source.asset,
                if min < 0.0 { "" } else { RAW_HINT }
            )]
        }
        None => warnings(source, file),
    });
    let pixels = Arc::clone(if rescaled.is_some() { signed } else { &file.pixels });
    Channel { pixels, channel: source.channel, inverted: source.inverted, rescaled }
}

/// The min and the max finite value in a channel of a float image.
fn float_range(pixels: &Pixels, channel: usize) -> Option<ValueRange> {
    let Samples::F32(samples) = &pixels.samples else { return None };
    let stored = if pixels.channels < 3 { channel / 3 } else { channel };
    let values =
        samples.chunks_exact(pixels.channels).filter_map(|texel| texel.get(stored)).filter(|value| value.is_finite());
    let ranges = values.map(|value| ValueRange { min: *value, max: *value });
    ranges.reduce(|a, b| ValueRange { min: a.min.min(b.min), max: a.max.max(b.max) })
}

/// Gives a two-channel normal map its third channel.
fn complete_normals(pixels: &Pixels, channels: TwoChannels) -> Pixels {
    let width = pixels.size.width as usize;
    let normals = (0..pixels.size.area()).into_par_iter().flat_map_iter(|at| {
        let texel: Vec4 = pixels.texel(at % width, at / width);
        let stored = Vec2::new(if channels == TwoChannels::RedGreen { texel.x } else { texel.w }, texel.y);
        let up = (1.0 - (stored * 2.0 - 1.0).length_squared()).max(0.0).sqrt();
        [stored.x, stored.y, up * 0.5 + 0.5]
    });
    let samples = match pixels.samples {
        Samples::U8(_) => Samples::U8(normals.map(|value| (value * 255.0 + 0.5) as u8).collect()),
        _ => Samples::U16(normals.map(|value| (value * 65535.0 + 0.5) as u16).collect()),
    };
    Pixels::new(pixels.size, 3, samples)
}
