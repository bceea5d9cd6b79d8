//! Writes a picture as an OpenEXR file of 32-bit floats.

use super::compose::TakeBlock;
use super::output::Writer;
use crate::scene::Size;
use anyhow::Result;
use exr::prelude::{AnyChannel, AnyChannels, Encoding, FlatSamples, Image, Layer, LayerAttributes, WritableImage};

/// Writes the first `channels` channels of the blocks of float samples that `draw` gives.
pub fn write(
    out: &mut Writer<'_>,
    size: Size,
    channels: usize,
    draw: impl FnOnce(TakeBlock<'_>) -> Result<()>,
) -> Result<()> {
    let mut planes: Vec<Vec<f32>> = (0..channels).map(|_| Vec::with_capacity(size.area())).collect();
    draw(&mut |block| {
        for (channel, plane) in planes.iter_mut().enumerate() {
            plane.extend(
                block.as_chunks::<4>().0.iter().skip(channel).step_by(4).map(|bytes| f32::from_ne_bytes(*bytes)),
            );
        }
        Ok(())
    })?;
    let names: &[&str] = if channels == 1 { &["Y"] } else { &["R", "G", "B", "A"] };
    let named = names.iter().zip(planes).map(|(name, plane)| AnyChannel::new(*name, FlatSamples::F32(plane)));
    let sides = (size.width as usize, size.height as usize);
    let planes = AnyChannels::sort(named.collect());
    let layer = Layer::new(sides, LayerAttributes::default(), Encoding::SMALL_LOSSLESS, planes);
    Ok(Image::from_layer(layer).write().to_buffered(out)?)
}
