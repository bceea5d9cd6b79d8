//! Writes a picture as a PNG, encoding each block while the next is drawn.

use super::compose::{Composer, Progress, Sample, TakeBlock, Values};
use super::output::Writer;
use crate::scene::Size;
use anyhow::{Result, anyhow};
use png::{BitDepth, ColorType, DeflateCompression, Filter};
use std::io::Write;
use std::sync::mpsc::sync_channel;

const METRES_PER_INCH: f64 = 0.0254;

/// An encoder with fdeflate and the Paeth filter. In a 4096² bake, deflate level 6 took 40% more time for 10% fewer
/// bytes, and level 1 was no faster and 29% larger. The Up filter saved a fifth of the time for 9% more bytes, and the
/// adaptive filter was the same as Paeth within the noise.
pub fn encoder<W: Write>(out: W, size: Size) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(out, size.width, size.height);
    encoder.set_deflate_compression(DeflateCompression::FdeflateUltraFast);
    encoder.set_filter(Filter::Paeth);
    encoder
}

/// Writes the first `channels` channels. `chunk` is the keyword and the text of an iTXt chunk.
pub fn write(
    out: &mut Writer<'_>,
    composer: &Composer<'_>,
    channels: usize,
    chunk: Option<(&str, String)>,
    progress: Progress<'_>,
) -> Result<()> {
    write_blocks(out, composer, channels, chunk, |take| composer.row_blocks(progress, take))
}

/// Like [`write`], for the blocks that `draw` gives, which have the size and the quality of the composer's.
pub fn write_blocks(
    out: &mut Writer<'_>,
    composer: &Composer<'_>,
    channels: usize,
    chunk: Option<(&str, String)>,
    draw: impl FnOnce(TakeBlock<'_>) -> Result<()> + Send,
) -> Result<()> {
    let layout = composer.layout;
    let sample = composer.quality.sample;
    let mut encoder = encoder(out, layout.size);
    encoder.set_color(match channels {
        1 => ColorType::Grayscale,
        3 => ColorType::Rgb,
        _ => ColorType::Rgba,
    });
    encoder.set_depth(if sample == Sample::Byte { BitDepth::Eight } else { BitDepth::Sixteen });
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
    let (send, row_blocks) = sync_channel::<Vec<u8>>(2);
    std::thread::scope(|scope| {
        let drawing = scope.spawn(move || draw(&mut |block| Ok(send.send(block)?)));
        let mut stream = writer.stream_writer_with_size(1 << 18)?;
        let mut kept = Vec::new();
        // Leaving early drops the receiver, which stops the drawing.
        for block in row_blocks {
            kept.clear();
            sample.keep_channels(&block, channels, &mut kept);
            stream.write_all(&kept)?;
        }
        drawing.join().map_err(|_| anyhow!("drawing failed"))??;
        anyhow::Ok(stream.finish()?)
    })?;
    Ok(writer.finish()?)
}
