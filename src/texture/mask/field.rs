//! The values of a mask before any cut, and how steep they are.

use crate::scene::{MaskChannel, Size, Wrap};
use crate::texture::pixels::{Pixels, luma, wrapped};
use glam::{Vec2, Vec4};
use std::sync::Arc;

/// Statistics look at about this many texels each way.
const SURVEY_SIDE: usize = 256;

/// One plane for two layers, and one for each of more.
#[derive(Clone)]
pub struct Field {
    pub pixels: Arc<Pixels>,
    pub layers: usize,
    /// The channel that chooses between two layers. With more, `Auto` makes each channel a
    /// layer's own, and any other value chooses between the first two alone.
    pub channel: MaskChannel,
    pub inverted: bool,
}

/// How a field varies, per texel of its own.
#[derive(Clone, Copy, Debug, Default)]
pub struct Steepness {
    /// The gradient's mean length along the field's contours.
    pub slope: f32,
    /// The mean width of its transitions, were it used as weights: 0 if it has none, and otherwise at least a texel.
    pub transition_width: f32,
}

impl Field {
    pub fn planes(&self) -> usize {
        if self.layers > 2 { self.layers } else { 1 }
    }

    /// A stored texel's values, in the first [`Self::planes`] lanes.
    pub fn values(&self, texel: Vec4) -> Vec4 {
        let flipped = |values: Vec4| if self.inverted { 1.0 - values } else { values };
        if self.channel == MaskChannel::Auto && self.layers > 2 {
            let fourth = self.layers > 3 && self.pixels.has_alpha();
            let weights = flipped(texel.min(Vec4::ONE));
            let weights = weights.with_w(if fourth { weights.w } else { 0.0 });
            // Where no layer has any weight, the first shows.
            return if weights.max_element() > 0.0 { weights } else { Vec4::X };
        }
        let value = flipped(Vec4::splat(channel_of(texel, self.channel).min(1.0))).x;
        if self.layers > 2 { Vec4::new(1.0 - value, value, 0.0, 0.0) } else { Vec4::new(value, 0.0, 0.0, 0.0) }
    }

    /// Whether the step from each edge to the opposite one is about as small as the steps beside it.
    pub fn tiles(&self) -> bool {
        let width = self.pixels.size.width as usize;
        let height = self.pixels.size.height as usize;
        let at = |x: usize, y: usize| self.values(self.pixels.texel(x, y));
        let joins = |length: usize, last: usize, texel: &dyn Fn(usize, usize) -> Vec4| {
            let step = |from: usize, to: usize| -> f32 {
                (0..length).map(|along| (texel(along, from) - texel(along, to)).abs().max_element()).sum()
            };
            step(0, last) <= 2.0 * (step(0, last.min(1)) + step(last, last.saturating_sub(1))) + 0.01 * length as f32
        };
        joins(width, height - 1, &at) && joins(height, width - 1, &|y, x| at(x, y))
    }

    pub fn steepness(&self, wrap: Wrap) -> Steepness {
        let Size { width, height } = self.pixels.size;
        let at = |x: i64, y: i64| -> f32 {
            let x = wrapped(x, width, wrap);
            let y = wrapped(y, height, wrap);
            self.values(self.pixels.texel(x, y)).x
        };
        // Odd strides, so that a survey does not fall in step with a pattern.
        let survey = |side: u32| (0..i64::from(side)).step_by((side as usize / SURVEY_SIDE) | 1);
        let mut length = 0.0_f64;
        let mut squared = 0.0_f64;
        let mut mixed = 0.0_f64;
        let mut min = 1.0_f64;
        let mut max = 0.0_f64;
        for y in survey(height) {
            for x in survey(width) {
                // Across four texels, which evens out the steps of an 8-bit image.
                let rise = Vec2::new(at(x + 2, y) - at(x - 2, y), at(x, y + 2) - at(x, y - 2));
                let gradient = f64::from(rise.length()) / 4.0;
                let value = f64::from(at(x, y));
                min = min.min(value);
                max = max.max(value);
                length += gradient;
                squared += gradient * gradient;
                // Integrates to the width of a straight ramp.
                mixed += 6.0 * value * (1.0 - value);
            }
        }
        if length == 0.0 {
            // A flat field has no slope of its own, but a brush needs one to paint with.
            return Steepness { slope: 1.0 / 256.0, transition_width: if mixed > 0.0 { f32::INFINITY } else { 0.0 } };
        }
        let shows_one_layer = max < 0.02 || min > 0.98;
        Steepness {
            slope: (squared / length) as f32,
            transition_width: if shows_one_layer { 0.0 } else { ((mixed / length) as f32).max(1.0) },
        }
    }
}

/// The channels that can be named alone, in a texel's order.
pub const CHANNELS: [MaskChannel; 4] = [MaskChannel::Red, MaskChannel::Green, MaskChannel::Blue, MaskChannel::Alpha];

/// A texel's value in `channel` if that is one of [`CHANNELS`], and otherwise the texel's luma.
pub fn channel_of(texel: Vec4, channel: MaskChannel) -> f32 {
    CHANNELS.iter().position(|one| *one == channel).map_or_else(|| luma(texel), |lane| texel[lane])
}
