//! Splits a picture into octave bands with no decimation, so that the measure shares neither the
//! blend's filter nor its aliasing.

use crate::scene::Size;
use rayon::prelude::*;

pub const BAND_COUNT: u32 = 6;
const BINOMIAL: [f32; 5] = [0.0625, 0.25, 0.375, 0.25, 0.0625];

/// `count` bands, finest first, and then what remains. They sum to the picture.
pub fn split(values: &[f32], size: Size, count: u32) -> Vec<Vec<f32>> {
    let mut bands = vec![values.to_vec()];
    for band in 0..count as usize {
        let smooth = blurred(&bands[band], size, 1 << band);
        bands[band].iter_mut().zip(&smooth).for_each(|(value, smooth)| *value -= smooth);
        bands.push(smooth);
    }
    bands
}

/// A binomial blur whose taps are `spacing` apart.
fn blurred(values: &[f32], size: Size, spacing: usize) -> Vec<f32> {
    let width = size.width as usize;
    let height = size.height as usize;
    let tapped = |at: usize, tap: usize, side: usize| (at + tap * spacing).saturating_sub(2 * spacing).min(side - 1);
    let mut smooth = vec![0.0; values.len()];
    smooth.par_chunks_mut(width).enumerate().for_each(|(y, out)| {
        let mut column_sums = vec![0.0; width];
        for (tap, weight) in BINOMIAL.iter().enumerate() {
            let row = &values[tapped(y, tap, height) * width..][..width];
            column_sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += value * weight);
        }
        for (x, out) in out.iter_mut().enumerate() {
            *out = BINOMIAL.iter().enumerate().map(|(tap, weight)| column_sums[tapped(x, tap, width)] * weight).sum();
        }
    });
    smooth
}
