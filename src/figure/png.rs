//! Writes a picture as a PNG, encoding each band while the next is drawn.

use super::compose::{Composer, Progress, Sample, Values};
use super::output::Writer;
use anyhow::{Result, anyhow};
use png::{BitDepth, ColorType, DeflateCompression, Filter};
use std::io::Write;
use std::sync::mpsc::sync_channel;

const METRES_PER_INCH: f64 = 0.0254;

/// Writes the first `channels` channels, and a keyword with its text.
pub fn write(
    out: &mut Writer<'_>,
    composer: &Composer<'_>,
    channels: usize,
    chunk: Option<(&str, String)>,
    progress: Progress<'_>,
) -> Result<()> {
    let (layout, sample) = (composer.layout, composer.quality.sample);
    let mut encoder = png::Encoder::new(out, layout.size.width, layout.size.height);
    encoder.set_color(match channels {
        1 => ColorType::Grayscale,
        3 => ColorType::Rgb,
        _ => ColorType::Rgba,
    });
    encoder.set_depth(if sample == Sample::Byte { BitDepth::Eight } else { BitDepth::Sixteen });
    // docs/performance.md has the measurements behind these two.
    encoder.set_deflate_compression(DeflateCompression::FdeflateUltraFast);
    encoder.set_filter(Filter::Paeth);
    if composer.quality.values == Values::Srgb {
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    }
    if layout.dpi > 0.0 {
        let per_metre = (layout.dpi / METRES_PER_INCH).round() as u32;
        encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    }
    if let Some((keyword, text)) = chunk {
        encoder.add_itxt_chunk(keyword.into(), text)?;
    }
    let mut writer = encoder.write_header()?;
    let (send, bands) = sync_channel::<Vec<u8>>(2);
    std::thread::scope(|scope| {
        let drawing = scope.spawn(move || composer.bands(progress, &mut |band| Ok(send.send(band)?)));
        let mut stream = writer.stream_writer_with_size(1 << 18)?;
        let mut kept = Vec::new();
        // Leaving early drops the receiver, which stops the drawing.
        for band in bands {
            kept.clear();
            sample.keep_channels(&band, channels, &mut kept);
            stream.write_all(&kept)?;
        }
        drawing.join().map_err(|_| anyhow!("drawing failed"))??;
        anyhow::Ok(stream.finish()?)
    })?;
    Ok(writer.finish()?)
}
