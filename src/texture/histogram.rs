//! The statistics that some methods precompute: a layer's mean, and the tables of
//! histogram-preserving blending (Heitz and Neyret 2018, per channel as in Burley 2019).

use super::mips::for_each_level;
use super::pixels::{BlendSpace, Pixels, Samples, Transfer};
use crate::scene::{Filter, Wrap};
use glam::{DVec4, Vec4};
use half::f16;
use rayon::prelude::*;

/// The Gaussian that every channel is mapped to has mean ½ and this standard deviation.
const SIGMA: f64 = 1.0 / 6.0;
/// The inverse table spans 4.5 standard deviations each way; `histogram.wgsl` has the same span.
const TABLE_MIN: f64 = -0.25;
const TABLE_MAX: f64 = 1.25;
pub const TABLE_WIDTH: usize = 1024;
/// A row for each mip level of the largest image.
pub const TABLE_LEVELS: usize = 16;
const BINS: usize = 1 << 16;

/// The mean of some function of an image's texels, which are in the space of the blend.
pub fn mean(pixels: &Pixels, space: BlendSpace, of: impl Fn(Vec4) -> Vec4 + Sync) -> Vec4 {
    let row_sum = |y: usize| -> DVec4 {
        let mut row = vec![Vec4::ZERO; pixels.size.width as usize];
        pixels.read_row(y, space.transfer, &mut row);
        let working = |texel: &Vec4| if space.square_root { texel.map(f32::sqrt).with_w(texel.w) } else { *texel };
        row.iter().map(|texel| of(working(texel)).as_dvec4()).sum()
    };
    let sums: Vec<DVec4> = (0..pixels.size.height as usize).into_par_iter().map(row_sum).collect();
    (sums.iter().sum::<DVec4>() / pixels.size.area() as f64).as_vec4()
}

/// The inverse of the standard normal distribution, to 4.5e-4 (Abramowitz and Stegun, 26.2.23).
fn probit(share: f64) -> f64 {
    let t = (-2.0 * share.min(1.0 - share).ln()).sqrt();
    let tail =
        t - (2.515_517 + t * (0.802_853 + t * 0.010_328)) / (1.0 + t * (1.432_788 + t * (0.189_269 + t * 0.001_308)));
    tail.copysign(share - 0.5)
}

/// A point on the curve from Gaussianised values back to an image's own.
#[derive(Clone, Copy)]
struct Knot {
    gaussian: f32,
    value: f32,
}

/// Maps each channel of one image to the Gaussian by rank.
pub struct Ranking<'a> {
    pixels: &'a Pixels,
    /// The Gaussianised value of each bin of stored values.
    forward: Vec<Vec4>,
    /// For each channel, the knots of the values that occur, in rising order.
    knots: [Vec<Knot>; 4],
}

impl<'a> Ranking<'a> {
    pub fn new(pixels: &'a Pixels, transfer: Transfer) -> Self {
        let width = pixels.size.width as usize;
        let mut counts = vec![[0_u32; 4]; BINS];
        let mut values = vec![Vec4::ZERO; BINS];
        let mut stored = vec![Vec4::ZERO; width];
        let mut read = vec![Vec4::ZERO; width];
        for y in 0..pixels.size.height as usize {
            pixels.read_row(y, Transfer::Stored, &mut stored);
            pixels.read_row(y, transfer, &mut read);
            for (stored, read) in stored.iter().zip(&read) {
                for (channel, bin) in bins(pixels, *stored).into_iter().enumerate() {
                    counts[bin][channel] += 1;
                    values[bin][channel] = read[channel];
                }
            }
        }
        let mut forward = vec![Vec4::ZERO; BINS];
        let knots = std::array::from_fn(|channel| {
            let mut below = 0.0;
            let mut knots = Vec::new();
            for bin in (0..BINS).filter(|bin| counts[*bin][channel] > 0) {
                let share = f64::from(counts[bin][channel]) / pixels.size.area() as f64;
                let gaussian_at = |rank: f64| (0.5 + SIGMA * probit(below + rank * share)) as f32;
                forward[bin][channel] = gaussian_at(0.5);
                // The table returns each value over the middle 80% of its ranks, and interpolates to its neighbours
                // only outside that.
                knots.extend([0.1, 0.9].map(|rank| Knot { gaussian: gaussian_at(rank), value: values[bin][channel] }));
                below += share;
            }
            knots
        });
        Self { pixels, forward, knots }
    }

    /// Reads a row of the Gaussianised image.
    pub fn read_row(&self, y: usize, out: &mut [Vec4]) {
        self.pixels.read_row(y, Transfer::Stored, out);
        for texel in out {
            let bins = bins(self.pixels, *texel);
            *texel = Vec4::from_array(std::array::from_fn(|channel| self.forward[bins[channel]][channel]));
        }
    }

    /// The inverse tables, a row for each mip level. A level's row is blurred by the variance
    /// that the Gaussianised image has lost by then, so that minified colour keeps its mean.
    pub fn inverse_tables(&self, filter: Filter, wrap: Wrap) -> Vec<Vec4> {
        let step = (TABLE_MAX - TABLE_MIN) / TABLE_WIDTH as f64;
        let unranked = |entry: usize| -> Vec4 {
            let gaussian = (TABLE_MIN + (entry as f64 + 0.5) * step) as f32;
            Vec4::from_array(self.knots.each_ref().map(|knots| interpolate(knots, gaussian)))
        };
        let sharp: Vec<Vec4> = (0..TABLE_WIDTH).map(unranked).collect();
        let spread = |texels: &[Vec4]| texels.iter().map(|texel| (*texel - 0.5).as_dvec4().powf(2.0)).sum::<DVec4>();
        let mut row = vec![Vec4::ZERO; self.pixels.size.width as usize];
        let mut whole = DVec4::ZERO;
        for y in 0..self.pixels.size.height as usize {
            self.read_row(y, &mut row);
            whole += spread(&row) / self.pixels.size.area() as f64;
        }
        let mut tables = sharp.clone();
        for_each_level(self.pixels.size, &|y, out| self.read_row(y, out), filter, wrap, |_, size, texels| {
            let lost = (whole - spread(texels) / size.area() as f64).max(DVec4::ZERO);
            tables.extend(blurred(&sharp, (lost.map(f64::sqrt) / step).as_vec4()));
        });
        while tables.len() < TABLE_WIDTH * TABLE_LEVELS {
            tables.extend_from_within(tables.len() - TABLE_WIDTH..);
        }
        tables
    }
}

/// Each channel's bin, in the order of the values.
fn bins(pixels: &Pixels, stored: Vec4) -> [usize; 4] {
    let is_float = matches!(pixels.samples, Samples::F32(_));
    stored.to_array().map(|value| {
        usize::from(if is_float { f16::from_f32(value).to_bits() } else { (value * 65535.0 + 0.5) as u16 })
    })
}

fn interpolate(knots: &[Knot], at: f32) -> f32 {
    let above = knots.partition_point(|knot| knot.gaussian < at).min(knots.len() - 1);
    let low = knots[above.saturating_sub(1)];
    let high = knots[above];
    let share = (at - low.gaussian) / (high.gaussian - low.gaussian).max(1e-9);
    low.value + (high.value - low.value) * share.clamp(0.0, 1.0)
}

/// A table convolved with a Gaussian whose deviation, in entries, differs for each channel.
fn blurred(table: &[Vec4], deviation: Vec4) -> Vec<Vec4> {
    let reach = (4.0 * deviation.max_element()).ceil() as i64;
    let bell = |offset: i64| (-0.5 * (offset as f32 / deviation.max(Vec4::splat(1e-3))).powf(2.0)).exp();
    let kernel: Vec<(i64, Vec4)> = (-reach..=reach).map(|offset| (offset, bell(offset))).collect();
    let total: Vec4 = kernel.iter().map(|(_, weight)| weight).sum();
    let last = table.len() as i64 - 1;
    let around = |entry: i64| {
        kernel.iter().map(|(offset, weight)| table[(entry + offset).clamp(0, last) as usize] * *weight).sum::<Vec4>()
    };
    (0..=last).map(|entry| around(entry) / total).collect()
}
