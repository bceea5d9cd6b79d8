//! Lends the selected row out as a scene with no rows.

use crate::scene::Scene;
use std::ops::{Deref, DerefMut};

/// Dereferences to one row's scene, and writes it back to the whole when it is dropped.
pub struct RowEdit<'a> {
    whole: &'a mut Scene,
    row: usize,
    edited: Scene,
}

impl<'a> RowEdit<'a> {
    pub fn new(whole: &'a mut Scene, row: usize) -> Self {
        Self { edited: whole.of_row(row), whole, row }
    }
}

impl Deref for RowEdit<'_> {
    type Target = Scene;

    fn deref(&self) -> &Scene {
        &self.edited
    }
}

impl DerefMut for RowEdit<'_> {
    fn deref_mut(&mut self) -> &mut Scene {
        &mut self.edited
    }
}

impl Drop for RowEdit<'_> {
    fn drop(&mut self) {
        self.whole.set_row(self.row, std::mem::take(&mut self.edited));
    }
}
