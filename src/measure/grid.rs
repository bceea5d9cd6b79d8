//! A picture's values in rows, and the same over boxes of twice the side.

use crate::scene::Size;
use rayon::prelude::*;

pub struct Grid<T> {
    pub width: usize,
    pub height: usize,
    pub values: Vec<T>,
}

impl<T: Copy + Send + Sync> Grid<T> {
    pub fn new(size: Size, values: Vec<T>) -> Self {
        Self { width: size.width as usize, height: size.height as usize, values }
    }

    pub fn from_fn(width: usize, height: usize, value: impl Fn(usize, usize) -> T + Sync) -> Self {
        let places = (0..width * height).into_par_iter().with_min_len(4096);
        Self { width, height, values: places.map(|at| value(at % width, at / width)).collect() }
    }

    pub fn at(&self, x: usize, y: usize) -> T {
        self.values[y * self.width + x]
    }

    /// One value for each box of 2×2. An odd last row or column is left out.
    pub fn halved(&self, combine: impl Fn([T; 4]) -> T + Sync) -> Self {
        Self::from_fn(self.width / 2, self.height / 2, |x, y| {
            combine([(0, 0), (1, 0), (0, 1), (1, 1)].map(|(right, down)| self.at(2 * x + right, 2 * y + down)))
        })
    }
}
