//! One mip level of a mask, and the settings that the levels are built with.

use crate::scene::{Filter, Size, Wrap};

/// What a mask's texels hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Content {
    /// The field's values, as weights.
    Weights,
    /// Weights cut from the field.
    Cut { threshold: f32, ramp: f32 },
    /// The field, for the shader to cut. It is stored less ½, where half floats are finest.
    /// Strokes are painted into it as slopes, per texel, that cross the threshold.
    Field { threshold: f32, slope: f32 },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MaskSettings {
    pub size: Size,
    /// The mask's height over its width as it lies on the plane, which keeps the brush round.
    pub aspect: f32,
    pub content: Content,
    pub filter: Filter,
    pub wrap: Wrap,
}

/// One level, with its planes interleaved.
pub struct Level {
    pub size: Size,
    pub values: Vec<f32>,
    /// The rows that have changed since they were last sent.
    pub dirty: Vec<bool>,
}
