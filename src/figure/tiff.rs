//! Writes a figure as a TIFF with LZW compression, as journals ask, and reads its scene back.

use super::compose::{Composer, Progress, Sample};
use super::output::Writer;
use anyhow::Result;
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use std::io::{Read, Seek};
use tiff::encoder::colortype::{ColorType, RGB8, RGB16, RGBA8, RGBA16};
use tiff::encoder::{Compression, Predictor, Rational, TiffEncoder, TiffValue};
use tiff::tags::{ResolutionUnit, Tag};

/// The image description starts so if it holds a scene. That tag is ASCII, so the scene is percent-encoded.
const SCENE_MARK: &str = "lapblend-scene\n";
const ESCAPED: &AsciiSet = &CONTROLS.remove(b'\n').add(b'%');
const UNASSOCIATED_ALPHA: u16 = 2;

pub fn write(
    out: &mut Writer<'_>,
    composer: &Composer<'_>,
    scene: Option<String>,
    progress: Progress<'_>,
) -> Result<()> {
    let (sample, channels, mut bytes) = (composer.quality.sample, composer.layout.channels(), Vec::new());
    composer.row_blocks(progress, &mut |block| {
        sample.keep_channels(&block, channels, &mut bytes);
        Ok(())
    })?;
    let words = || -> Vec<u16> { bytes.as_chunks().0.iter().copied().map(u16::from_be_bytes).collect() };
    match (sample, channels) {
        (Sample::Byte, 3) => encode::<RGB8>(out, composer, &bytes, scene),
        (Sample::Byte, _) => encode::<RGBA8>(out, composer, &bytes, scene),
        (_, 3) => encode::<RGB16>(out, composer, &words(), scene),
        _ => encode::<RGBA16>(out, composer, &words(), scene),
    }
}

fn encode<Color: ColorType>(
    out: &mut Writer<'_>,
    Composer { layout, .. }: &Composer<'_>,
    samples: &[Color::Inner],
    scene: Option<String>,
) -> Result<()>
where
    [Color::Inner]: TiffValue,
{
    let mut file = TiffEncoder::new(out)?.with_compression(Compression::Lzw).with_predictor(Predictor::Horizontal);
    let mut image = file.new_image::<Color>(layout.size.width, layout.size.height)?;
    image.resolution(ResolutionUnit::Inch, Rational { n: (layout.dpi * 1000.0).round() as u32, d: 1000 });
    if layout.channels() == 4 {
        image.encoder().write_tag(Tag::ExtraSamples, UNASSOCIATED_ALPHA)?;
    }
    if let Some(scene) = scene {
        let description = format!("{SCENE_MARK}{}", utf8_percent_encode(&scene, ESCAPED));
        image.encoder().write_tag(Tag::ImageDescription, description.as_str())?;
    }
    Ok(image.write_data(samples)?)
}

pub fn scene_in(input: impl Read + Seek) -> Option<Vec<u8>> {
    let description = tiff::decoder::Decoder::new(input).ok()?.get_tag_ascii_string(Tag::ImageDescription).ok()?;
    Some(percent_decode_str(description.strip_prefix(SCENE_MARK)?).collect())
}
