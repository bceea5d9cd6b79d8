//! Puts the draws of one file together, channel by channel.

use super::files::Pass;
use crate::figure::compose::{BLOCK_PIXELS, Composer, Progress, Sample, TakeBlock};
use crate::render::Rect;
use crate::scene::{Map, Size};
use anyhow::Result;

const GREEN: usize = 1;

/// Replaces each value in one channel of RGBA samples by 1 less that value.
fn invert(rgba: &mut [u8], channel: usize, sample: Sample) {
    for value in rgba.chunks_exact_mut(sample.bytes()).skip(channel).step_by(4) {
        if sample == Sample::Float {
            let inverted = 1.0 - bytemuck::pod_read_unaligned::<f32>(value);
            value.copy_from_slice(&inverted.to_ne_bytes());
        } else {
            value.iter_mut().for_each(|byte| *byte = !*byte);
        }
    }
}

/// Puts the RGBA samples that a pass drew in their place in the file's block.
fn place(pass: Pass, mut drawn: Vec<u8>, sample: Sample, block: &mut Vec<u8>) {
    if pass.inverted {
        invert(&mut drawn, if pass.map == Some(Map::Normal) { GREEN } else { 0 }, sample);
    }
    let Some(channel) = pass.channel else {
        *block = drawn;
        return;
    };
    let greys = drawn.chunks_exact(sample.bytes()).step_by(4);
    let targets = block.chunks_exact_mut(sample.bytes()).skip(channel).step_by(4);
    targets.zip(greys).for_each(|(target, grey)| target.copy_from_slice(grey));
}

/// Gives `take` a file's blocks of RGBA samples, from the top. Each pass has a composer, and all are of one size.
pub fn row_blocks(
    passes: &[Pass],
    composers: &[Composer<'_>],
    progress: Progress<'_>,
    take: TakeBlock<'_>,
) -> Result<()> {
    let size = composers[0].layout.size;
    let sample = composers[0].quality.sample;
    let done = |rows: u32| progress(f64::from(rows) / f64::from(size.height));
    for area in Rect::from(size).tiles(Size::new(size.width, (BLOCK_PIXELS / size.width).max(1))) {
        // A channel that holds no map is white. For HDRP's detail mask, that is the same as having none.
        let mut block = vec![u8::MAX; area.size.area() * 4 * sample.bytes()];
        for (pass, composer) in passes.iter().zip(composers) {
            let mut drawn = Vec::new();
            composer.row_blocks_of(&composer.layout.items, area, &|_| done(area.y), &mut |mut rows| {
                drawn.append(&mut rows);
                Ok(())
            })?;
            place(*pass, drawn, sample, &mut block);
        }
        take(block)?;
        done(area.bottom())?;
    }
    Ok(())
}
