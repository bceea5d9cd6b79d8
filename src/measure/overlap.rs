//! Overlap, which is ghosting: how evenly the detail of two sources shows at once, at four scales.
//!
//! `shaders/viewer/views/overlap.wgsl` makes the same fit at the finest scale, for the overlap view.

use super::grid::Grid;
use crate::scene::Size;
use glam::{Vec3, Vec4};
use rayon::prelude::*;
use std::iter::successors;
use std::ops::Range;

/// The sides of the boxes that the pictures are averaged over, in texels. Each is twice the one before.
pub const OVERLAP_SCALES: [usize; 4] = [1, 2, 4, 8];

/// A picture's displayed colours, at each of [`OVERLAP_SCALES`].
pub struct Colors(Vec<Grid<Vec3>>);

impl Colors {
    pub fn new(pixels: &[Vec4], size: Size) -> Self {
        let finest = Grid::new(size, pixels.iter().map(|pixel| pixel.truncate()).collect());
        let halved = |grid: &Grid<Vec3>| Some(grid.halved(|four| four.iter().sum::<Vec3>() / 4.0));
        Self(successors(Some(finest), halved).take(OVERLAP_SCALES.len()).collect())
    }
}

/// One layer, in the hex cells of one class. A layer that is not hex-tiled has only class 0.
#[derive(Clone, Copy)]
pub struct Source {
    pub layer: u8,
    pub class: u8,
}

/// The two heaviest sources at a place.
#[derive(Clone, Copy)]
struct Pair {
    sources: [Source; 2],
    second_weight: f32,
}

fn most_mixed(first: Pair, second: Pair) -> Pair {
    if second.second_weight > first.second_weight { second } else { first }
}

/// The sources that each window is fitted to, at each of [`OVERLAP_SCALES`].
pub struct Pairs(Vec<Grid<Pair>>);

impl Pairs {
    /// `pixels` are those of a draw of `Data::Pair`.
    pub fn new(pixels: &[Vec4], size: Size) -> Self {
        let source = |number: f32| Source { layer: number as u8 / 3, class: number as u8 % 3 };
        let pair = |pixel: &Vec4| Pair { sources: [source(pixel.x), source(pixel.y)], second_weight: pixel.z };
        let finest = Grid::new(size, pixels.iter().map(pair).collect());
        let halved = |grid: &Grid<Pair>| Some(grid.halved(|four| four.into_iter().fold(four[0], most_mixed)));
        let mut grids: Vec<Grid<Pair>> = successors(Some(finest), halved).take(OVERLAP_SCALES.len()).collect();
        for grid in &mut grids[1..] {
            *grid = spread_over_windows(grid);
        }
        Self(grids)
    }
}

/// A window of large boxes can reach a transition that its own box is not in. Such a box takes the window's pair.
fn spread_over_windows(grid: &Grid<Pair>) -> Grid<Pair> {
    let window = |middle: usize, count: usize| middle.saturating_sub(1)..(middle + 3).min(count);
    Grid::from_fn(grid.width, grid.height, |x, y| {
        let own = grid.at(x, y);
        if own.second_weight > 0.0 {
            return own;
        }
        let row = |row: usize| window(x, grid.width).map(move |column| grid.at(column, row));
        window(y, grid.height).flat_map(row).fold(own, most_mixed)
    })
}

/// Fits the steps in the 3×3 window around a box as a·`first` + b·`second`, and gives 2·min(a, b) / (a + b).
fn overlap_at(blend: &Grid<Vec3>, [first, second]: [&Grid<Vec3>; 2], x: usize, y: usize) -> f32 {
    let mut first_squared = 0.0;
    let mut second_squared = 0.0;
    let mut between = 0.0;
    let mut first_with_blend = 0.0;
    let mut second_with_blend = 0.0;
    for row in y - 1..=y + 1 {
        for at in row * blend.width + x - 1..=row * blend.width + x + 1 {
            for next in [at + 1, at + blend.width] {
                let step = |grid: &Grid<Vec3>| grid.values[next] - grid.values[at];
                first_squared += step(first).length_squared();
                second_squared += step(second).length_squared();
                between += step(first).dot(step(second));
                first_with_blend += step(first).dot(step(blend));
                second_with_blend += step(second).dot(step(blend));
            }
        }
    }
    // This is the least-squares fit, without the determinant that a and b share. Flat or alike sources have no fit.
    let a = (first_with_blend * second_squared - second_with_blend * between).max(0.0);
    let b = (second_with_blend * first_squared - first_with_blend * between).max(0.0);
    let is_determined =
        between * between < 0.9999 * first_squared * second_squared && first_squared.min(second_squared) > 1e-7;
    if is_determined && a + b > 0.0 { 2.0 * a.min(b) / (a + b) } else { 0.0 }
}

/// The overlap at each scale, summed over the texels of these columns and rows. They need a margin of three boxes.
pub fn sums<'a>(
    blend: &Colors,
    pairs: &Pairs,
    unblended: impl Fn(Source) -> &'a Colors + Sync,
    [columns, rows]: [Range<usize>; 2],
) -> [f64; OVERLAP_SCALES.len()] {
    std::array::from_fn(|index| {
        let side = OVERLAP_SCALES[index];
        let boxes = |texels: &Range<usize>| texels.start / side..texels.end.div_ceil(side);
        let covered = |texels: &Range<usize>, at: usize| texels.end.min((at + 1) * side) - texels.start.max(at * side);
        let of_box = |x: usize, y: usize| -> f64 {
            let pair = pairs.0[index].at(x, y);
            if pair.second_weight <= 0.0 {
                return 0.0;
            }
            let sources = pair.sources.map(|source| &unblended(source).0[index]);
            f64::from(overlap_at(&blend.0[index], sources, x, y)) * (covered(&columns, x) * covered(&rows, y)) as f64
        };
        // The rows are added in order, so that the sum does not depend on the threads.
        let by_row: Vec<f64> =
            boxes(&rows).into_par_iter().map(|y| boxes(&columns).map(|x| of_box(x, y)).sum()).collect();
        by_row.iter().sum()
    })
}
