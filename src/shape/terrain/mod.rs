//! A height field. Its longer side is 1 across, it is centred on the origin, and its heights run from 0 to 1.

mod generate;
mod load;

use crate::scene::Size;
pub use generate::generate;
use glam::{DVec2, DVec3, IVec2, Vec2, Vec4};
pub use load::load;
use rayon::prelude::*;

pub const MAX_SIDE: u32 = 8193;

/// Heights on a grid. Lookups outside the grid are clamped to its edges.
pub struct Grid<'a> {
    pub size: Size,
    pub heights: &'a [f32],
}

impl Grid<'_> {
    pub fn at(&self, point: IVec2) -> f32 {
        let point = point.clamp(IVec2::ZERO, self.size.as_dvec2().as_ivec2() - 1);
        self.heights[point.y as usize * self.size.width as usize + point.x as usize]
    }

    /// The rise for each cell, between the points this many cells to either side.
    pub fn gradient(&self, point: IVec2, reach: i32) -> Vec2 {
        let rise = |step: IVec2| self.at(point + step * reach) - self.at(point - step * reach);
        Vec2::new(rise(IVec2::X), rise(IVec2::Y)) / (2 * reach) as f32
    }
}

/// Evaluates `height` at every point of a grid, row by row.
fn tabulate(size: Size, height: impl Fn(IVec2) -> f32 + Sync) -> Vec<f32> {
    let width = size.width as usize;
    (0..size.area()).into_par_iter().map(|at| height(IVec2::new((at % width) as i32, (at / width) as i32))).collect()
}

pub struct Terrain {
    /// In grid points.
    pub size: Size,
    /// A header, the heights and a quadtree of max heights, laid out as `visibility/ground.wgsl` describes.
    pub texels: Vec<[u32; 4]>,
}

impl Terrain {
    /// Takes heights of any range.
    pub fn new(size: Size, mut heights: Vec<f32>) -> Self {
        let (min, max) =
            heights.iter().fold((f32::MAX, f32::MIN), |(min, max), height| (min.min(*height), max.max(*height)));
        heights.par_iter_mut().for_each(|height| *height = (*height - min) / (max - min).max(f32::MIN_POSITIVE));
        let grid = Grid { size, heights: &heights };
        let depth = (size.longest() - 1).next_power_of_two().ilog2().max(1);
        // A block of 2×2 cells has 3×3 points, and a larger block has four blocks.
        let mut levels: Vec<Vec<f32>> = Vec::new();
        for side in (0..depth).rev().map(|level| Size::new(1 << level, 1 << level)) {
            let finer = levels.last().map(|heights| Grid { size: Size::new(2 * side.width, 2 * side.height), heights });
            let within = finer.as_ref().unwrap_or(&grid);
            let count = if finer.is_some() { 2 } else { 3 };
            let top = |block: IVec2| {
                (0..count * count)
                    .map(|at| within.at(2 * block + IVec2::new(at % count, at / count)))
                    .fold(0.0, f32::max)
            };
            levels.push(tabulate(side, top));
        }
        let header = [size.width, size.height, depth, 4 + size.area() as u32];
        let parts: Vec<&[f32]> = [&heights[..]].into_iter().chain(levels.iter().rev().map(Vec::as_slice)).collect();
        let mut texels = vec![header; 1 + parts.iter().map(|part| part.len()).sum::<usize>().div_ceil(4)];
        texels[1..]
            .as_flattened_mut()
            .iter_mut()
            .zip(parts.into_iter().flatten())
            .for_each(|(word, value)| *word = value.to_bits());
        Self { size, texels }
    }

    pub fn grid(&self) -> Grid<'_> {
        Grid { size: self.size, heights: &bytemuck::cast_slice(&self.texels[1..])[..self.size.area()] }
    }

    fn cells(&self) -> DVec2 {
        self.size.as_dvec2() - 1.0
    }

    pub fn extent(&self) -> DVec2 {
        self.cells() / self.cells().max_element()
    }

    /// A grid point's height, and in y and z its gradient.
    pub fn ground(&self, point: IVec2) -> Vec4 {
        let gradient = self.grid().gradient(point, 1) * self.cells().max_element() as f32;
        Vec4::new(self.grid().at(point), gradient.x, gradient.y, 0.0)
    }

    /// [`Self::ground`], interpolated bilinearly. `uv` runs from 0 to 1 across the terrain.
    pub fn ground_at(&self, uv: Vec2) -> Vec4 {
        let at = uv.as_dvec2() * self.cells();
        let whole = at.floor().as_ivec2();
        let part = at.fract_gl().as_vec2();
        let row = |first: IVec2| self.ground(first).lerp(self.ground(first + IVec2::X), part.x);
        row(whole).lerp(row(whole + IVec2::Y), part.y)
    }

    /// The height at a world point, or `None` beside the terrain.
    pub fn height_at(&self, point: DVec2) -> Option<f64> {
        let uv = point / self.extent() + 0.5;
        (uv.min_element() >= 0.0 && uv.max_element() <= 1.0).then(|| self.ground_at(uv.as_vec2()).x.into())
    }

    /// The distance along a ray to the ground, found in steps of half a cell at most and then by halving.
    pub fn cast(&self, origin: DVec3, direction: DVec3, height_scale: f64) -> Option<f64> {
        let is_under = |distance: &f64| {
            let point = origin + direction * *distance;
            self.height_at(point.truncate()).is_some_and(|height| point.z <= height * height_scale && point.z > -0.1)
        };
        // All of the terrain is within 1.3 of the origin.
        let step = 0.5 / self.cells().max_element().max(2048.0);
        let first = (origin.length() - 1.3).max(0.0);
        let under = (0..(2.6 / step) as u32).map(|steps| first + f64::from(steps) * step).find(is_under)?;
        let halved =
            |under: f64, times: i32| Some(under - step * 0.5_f64.powi(times)).filter(is_under).unwrap_or(under);
        Some((1..24).fold(under, halved))
    }
}
