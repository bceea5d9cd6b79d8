//! The shader's positions: texels from a whole texel near the camera's target. The origin stays in
//! 64 bits here, so that 32 are enough on the GPU however far the camera goes.

use crate::shape::TexelSpace;
use glam::DVec2;

pub struct LocalSpace {
    pub space: TexelSpace,
    /// The origin, in texels from the corner of the middle repeat.
    pub whole_texels: DVec2,
}

impl LocalSpace {
    pub fn around(space: TexelSpace, target: DVec2) -> Self {
        Self { space, whole_texels: ((target - space.corner()) * space.texels).round() }
    }

    /// The origin as a texture point.
    pub fn origin(&self) -> DVec2 {
        self.space.corner() + self.whole_texels / self.space.texels
    }

    pub fn position(&self, point: DVec2) -> DVec2 {
        (point - self.origin()) * self.space.texels
    }
}

pub fn narrow<const N: usize>(values: impl Into<[f64; N]>) -> [f32; N] {
    values.into().map(|value| value as f32)
}

/// A matrix as a uniform buffer holds a `mat3x3f`.
pub fn padded_columns(matrix: glam::DMat3) -> [[f32; 4]; 3] {
    matrix.to_cols_array_2d().map(|[x, y, z]| narrow([x, y, z, 0.0]))
}
