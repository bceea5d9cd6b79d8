//! The separable 2:1 filters that build mip chains.

use super::pixels::wrapped;
use crate::scene::{Filter, Size, Wrap};
use glam::Vec4;
use rayon::prelude::*;
use std::f64::consts::PI;
use std::ops::{Add, Mul};

/// Anything that a filter can weigh and sum.
pub trait Texel: Copy + Default + Send + Sync + Add<Output = Self> + Mul<f32, Output = Self> {}
impl<T: Copy + Default + Send + Sync + Add<Output = T> + Mul<f32, Output = T>> Texel for T {}

/// Fills a buffer with the row of the given index.
pub type ReadRow<'a, T> = &'a (dyn Fn(usize, &mut [T]) + Sync);

pub fn half_of(size: Size) -> Size {
    Size::new((size.width / 2).max(1), (size.height / 2).max(1))
}

pub fn size_of_level(size: Size, level: u32) -> Size {
    (0..level).fold(size, |size, _| half_of(size))
}

pub fn level_count(size: Size) -> u32 {
    size.longest().ilog2() + 1
}

/// For each texel of a halved side, the parent texels that it is made of and their weights.
struct Taps {
    per_texel: usize,
    /// Shorter lists are padded with weights of 0.
    all: Vec<(u32, f32)>,
}

impl Taps {
    fn new(count: u32, filter: Filter, wrap: Wrap) -> Self {
        let halved = (count / 2).max(1);
        // Above 2 for odd sides, so that the level still spans the whole texture.
        let ratio = f64::from(count) / f64::from(halved);
        let lists: Vec<Vec<(i64, f64)>> =
            (0..halved).map(|at| kernel(filter, (f64::from(at) + 0.5) * ratio, ratio)).collect();
        let per_texel = lists.iter().map(Vec::len).max().unwrap_or(1);
        let mut all = Vec::with_capacity(lists.len() * per_texel);
        for mut list in lists {
            let total: f64 = list.iter().map(|(_, weight)| weight).sum();
            list.resize(per_texel, (list[0].0, 0.0));
            all.extend(list.iter().map(|(at, weight)| (wrapped(*at, count, wrap) as u32, (weight / total) as f32)));
        }
        Self { per_texel, all }
    }

    fn of(&self, texel: usize) -> &[(u32, f32)] {
        &self.all[texel * self.per_texel..][..self.per_texel]
    }
}

/// The unnormalised weights of the parent texels around `centre`, for a child `ratio` texels wide.
fn kernel(filter: Filter, centre: f64, ratio: f64) -> Vec<(i64, f64)> {
    let overlap = |at: f64| -> f64 { ((at + 1.0).min(centre + ratio / 2.0) - at.max(centre - ratio / 2.0)).max(0.0) };
    let lanczos = |at: f64, lobes: f64| -> f64 {
        let sinc = |x: f64| if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
        let x = (at + 0.5 - centre) / ratio;
        if x.abs() < lobes { sinc(x) * sinc(x / lobes) } else { 0.0 }
    };
    let weight = |at: f64| -> f64 {
        match filter {
            Filter::Box => overlap(at),
            // A box convolved with 1 4 6 4 1, which for even sides is 1 5 10 10 5 1.
            Filter::Gaussian => [(-2.0, 1.0), (-1.0, 4.0), (0.0, 6.0), (1.0, 4.0), (2.0, 1.0)]
                .iter()
                .map(|(offset, share)| share * overlap(at + offset))
                .sum(),
            Filter::Lanczos2 => lanczos(at, 2.0),
            Filter::Lanczos4 => lanczos(at, 4.0),
        }
    };
    let reach = (4.0 * ratio).ceil() as i64 + 1;
    let around = centre as i64 - reach..=centre as i64 + reach;
    around.map(|at| (at, weight(at as f64))).filter(|(_, weight)| weight.abs() > 1e-9).collect()
}

/// The filter from one level to the next.
pub struct Halving {
    from: Size,
    pub to: Size,
    across: Taps,
    down: Taps,
    /// The common case, a box filter over even sides, needs no table.
    is_plain_box: bool,
}

/// Buffers for [`Halving::row`], one set for each thread.
pub struct Scratch<T> {
    parent: Vec<T>,
    column_sums: Vec<T>,
}

impl Halving {
    pub fn new(from: Size, filter: Filter, wrap: Wrap) -> Self {
        let across = Taps::new(from.width, filter, wrap);
        let down = Taps::new(from.height, filter, wrap);
        let is_plain_box = filter == Filter::Box && from.width.is_multiple_of(2) && from.height.is_multiple_of(2);
        Self { from, to: half_of(from), across, down, is_plain_box }
    }

    pub fn scratch<T: Texel>(&self) -> Scratch<T> {
        let row = vec![T::default(); self.from.width as usize];
        Scratch { parent: row.clone(), column_sums: row }
    }

    /// The parent rows that row `y` is made of.
    pub fn parent_rows(&self, y: usize) -> impl Iterator<Item = usize> {
        self.down.of(y).iter().map(|(row, _)| *row as usize)
    }

    /// Fills `out` with row `y` of the halved level.
    pub fn row<T: Texel>(&self, y: usize, read: ReadRow<'_, T>, scratch: &mut Scratch<T>, out: &mut [T]) {
        let Scratch { parent, column_sums: sums } = scratch;
        if self.is_plain_box {
            read(2 * y, sums);
            read(2 * y + 1, parent);
            for ((out, [a, b]), [c, d]) in out.iter_mut().zip(sums.as_chunks().0).zip(parent.as_chunks().0) {
                *out = (*a + *b + *c + *d) * 0.25;
            }
            return;
        }
        sums.fill(T::default());
        for (row, weight) in self.down.of(y) {
            read(*row as usize, parent);
            sums.iter_mut().zip(parent.iter()).for_each(|(sum, texel)| *sum = *sum + *texel * *weight);
        }
        for (out, taps) in out.iter_mut().zip(self.across.all.chunks_exact(self.across.per_texel)) {
            *out = taps.iter().fold(T::default(), |sum, (x, weight)| sum + sums[*x as usize] * *weight);
        }
    }
}

/// Filters an image down to 1×1, each level from its unclamped, unrounded parent, and shows
/// `visit` every level after the first with its index.
pub fn for_each_level(
    size: Size,
    read: ReadRow<'_, Vec4>,
    filter: Filter,
    wrap: Wrap,
    mut visit: impl FnMut(u32, Size, &[Vec4]),
) {
    let mut size = size;
    let mut parent: Vec<Vec4> = Vec::new();
    for level in 1..level_count(size) {
        let halving = Halving::new(size, filter, wrap);
        let width = size.width as usize;
        let read_parent = |y: usize, out: &mut [Vec4]| out.copy_from_slice(&parent[y * width..][..width]);
        let read: ReadRow<'_, Vec4> = if level == 1 { read } else { &read_parent };
        let mut texels: Vec<Vec4> = bytemuck::zeroed_vec(halving.to.area());
        texels
            .par_chunks_mut(halving.to.width as usize)
            .enumerate()
            .with_min_len(16)
            .for_each_init(|| halving.scratch(), |scratch, (y, out)| halving.row(y, read, scratch, out));
        visit(level, halving.to, &texels);
        size = halving.to;
        parent = texels;
    }
}

/// Like [`for_each_level`], but may split a level into blocks of rows. `visit` is given the level's index and the index
/// of the block's first row. A box filter over even sides reads no row outside a block, so the large levels never need
/// to be whole in memory.
pub fn for_each_row_block(
    size: Size,
    read: ReadRow<'_, Vec4>,
    filter: Filter,
    wrap: Wrap,
    mut visit: impl FnMut(u32, usize, Size, &[Vec4]),
) {
    const BLOCK_ROWS: u32 = 128;
    const BLOCKED_LEVELS: u32 = 3;
    if filter != Filter::Box
        || !size.width.is_multiple_of(1 << BLOCKED_LEVELS)
        || !size.height.is_multiple_of(BLOCK_ROWS)
    {
        return for_each_level(size, read, filter, wrap, |level, size, texels| visit(level, 0, size, texels));
    }
    let mut rest: Vec<Vec4> = Vec::new();
    for first in (0..size.height as usize).step_by(BLOCK_ROWS as usize) {
        for_each_level(
            Size::new(size.width, BLOCK_ROWS),
            &|y, out| read(first + y, out),
            filter,
            wrap,
            |level, size, texels| {
                if level <= BLOCKED_LEVELS {
                    visit(level, first >> level, size, texels);
                }
                if level == BLOCKED_LEVELS {
                    rest.extend_from_slice(texels);
                }
            },
        );
    }
    let size = Size::new(size.width >> BLOCKED_LEVELS, size.height >> BLOCKED_LEVELS);
    let read_rest = |y: usize, out: &mut [Vec4]| out.copy_from_slice(&rest[y * out.len()..][..out.len()]);
    for_each_level(size, &read_rest, filter, wrap, |level, size, texels| {
        visit(BLOCKED_LEVELS + level, 0, size, texels)
    });
}
