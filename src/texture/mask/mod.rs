//! A mask's mip chain: weights, or for dynamic levels the field itself.

mod brush;
pub mod field;
mod level;
pub mod reading;
pub mod survey;

use super::mips::{Halving, half_of, level_count};
use super::pixels::roll;
use super::store::{Format, Sink, send_rows};
use crate::scene::{Filter, Size, Strokes};
use field::Field;
use glam::{UVec2, Vec2, Vec4};
use half::f16;
use half::slice::HalfFloatSliceExt;
use level::Level;
pub use level::{Content, MaskSettings};
use rayon::prelude::*;

/// A stored weight that is not exactly 0 or 1 stays this far from both, so that neither half
/// floats nor a sampler's rounding hide a lone texel from the sparse walk.
const WEIGHT_MARGIN: f32 = 1.0 / 1024.0;

pub struct Mask {
    pub settings: MaskSettings,
    /// 1 for two layers, and 4 for more.
    pub planes: usize,
    pub layers: usize,
    pub levels: Vec<Level>,
    painted: Strokes,
    covers: brush::Covers,
}

/// One field's weight, as `lapblend_field_weight` in the shader gives it at level 0. Neither half
/// of the ramp reaches past its end of the field's range, so 0 and 1 stay as they are.
fn field_weight(field: f32, threshold: f32, ramp: f32) -> f32 {
    let is_above = field > threshold || field >= 1.0;
    let lead = (field - threshold).abs();
    let to_end = if is_above { 1.0 - field } else { field }.max(0.0);
    let lesser = (0.5 - lead / ramp).min(0.5 * to_end / (lead + to_end).max(1e-20)).max(0.0);
    if is_above { 1.0 - lesser } else { lesser }
}

/// Cuts the fields of `layers` layers to weights. With more than two, each layer's field
/// competes with the largest other, and the threshold holds back all but the first.
pub fn cut(fields: Vec4, layers: usize, threshold: f32, ramp: f32) -> Vec4 {
    if layers <= 2 {
        return Vec4::new(field_weight(fields.x, threshold, ramp), 0.0, 0.0, 0.0);
    }
    let biased_field = |layer: usize| fields[layer] + if layer > 0 { 0.5 - threshold } else { 0.0 };
    let weight = |layer: usize| -> f32 {
        let others = (0..layers).filter(|other| *other != layer).map(biased_field);
        let lead = biased_field(layer) - others.fold(f32::MIN, f32::max);
        if layer < layers { field_weight(fields[layer], fields[layer] - lead / 2.0, ramp) } else { 0.0 }
    };
    normalised(Vec4::from_array(std::array::from_fn(weight)))
}

/// Weights that sum to 1; where all are 0, the first layer shows.
fn normalised(weights: Vec4) -> Vec4 {
    let total = weights.element_sum();
    if total > 0.0 { weights / total } else { Vec4::X }
}

impl Mask {
    pub fn new(field: &Field, settings: MaskSettings, strokes: &Strokes) -> Self {
        let planes = if field.planes() > 1 { 4 } else { 1 };
        let sizes = std::iter::successors(Some(settings.size), |size| Some(half_of(*size)));
        let blank = |size: Size| Level {
            size,
            values: vec![0.0; size.area() * planes],
            dirty: vec![true; size.height as usize],
        };
        let mut levels: Vec<Level> = sizes.take(level_count(settings.size) as usize).map(blank).collect();
        let width = settings.size.width as usize;
        levels[0].values.par_chunks_mut(width * planes).enumerate().with_min_len(16).for_each_init(
            || vec![Vec4::ZERO; width],
            |row, (y, out)| {
                field.pixels.read_stretched_row(y, settings.size, settings.wrap, row);
                for (out, texel) in out.chunks_exact_mut(planes).zip(row.iter()) {
                    let values = field.values(*texel);
                    let values = match settings.content {
                        Content::Cut { threshold, ramp } => cut(values, field.layers, threshold, ramp),
                        Content::Weights if planes > 1 => normalised(values),
                        _ => values,
                    };
                    match out {
                        [only] => *only = values.x,
                        all => values.write_to_slice(all),
                    }
                }
            },
        );
        let mut mask =
            Self { settings, planes, layers: field.layers, levels, painted: Strokes::new(), covers: Vec::new() };
        mask.paint(strokes);
        mask
    }

    /// The format in which a mask for this many layers is stored.
    pub fn format(layers: usize) -> Format {
        if layers <= 2 { Format::HalfRed } else { Format::Half }
    }

    pub fn is_painted_with(&self, strokes: &Strokes) -> bool {
        self.painted == *strokes
    }

    /// Whether `strokes` only add to what is painted, so that [`Self::paint`] can bring them in.
    pub fn can_continue_to(&self, strokes: &Strokes) -> bool {
        let Some((last, earlier)) = self.painted.split_last() else { return true };
        strokes.starts_with(earlier) && strokes.get(earlier.len()).is_some_and(|now| now.continues(last))
    }

    /// Paints what `strokes` add, and filters again only the rows that this touches.
    pub fn paint(&mut self, strokes: &Strokes) {
        for (index, stroke) in strokes.iter().enumerate().filter(|(_, stroke)| stroke.layer < self.layers) {
            let done = self.painted.get(index).map_or(0, |painted| painted.points.len());
            brush::paint(&mut self.levels[0], &mut self.covers, self.settings, self.planes, index, stroke, done);
        }
        self.painted = strokes.clone();
        for level in 1..self.levels.len() {
            self.filter_level(level);
        }
    }

    /// Moves the mask to the right and downwards, wrapping around, and filters its mips again.
    pub fn roll(&mut self, by: UVec2) {
        let finest = &mut self.levels[0];
        roll(&mut finest.values, finest.size, by);
        finest.dirty.fill(true);
        for level in 1..self.levels.len() {
            self.filter_level(level);
        }
    }

    fn filter_level(&mut self, index: usize) {
        let (finer, coarser) = self.levels.split_at_mut(index);
        let parent = &finer[index - 1];
        let level = &mut coarser[0];
        let planes = self.planes;
        // Only a filter with no negative taps has a footprint that contains every finer one.
        let filter = if self.settings.filter == Filter::Gaussian { Filter::Gaussian } else { Filter::Box };
        let halving = Halving::new(parent.size, filter, self.settings.wrap);
        for (y, dirty) in level.dirty.iter_mut().enumerate() {
            *dirty |= halving.parent_rows(y).any(|row| parent.dirty[row]);
        }
        let dirty = &level.dirty;
        let parent_row = parent.size.width as usize * planes;
        let rows = level.values.par_chunks_mut(level.size.width as usize * planes).enumerate();
        rows.with_min_len(16).filter(|(y, _)| dirty[*y]).for_each_init(
            || (halving.scratch(), vec![Vec2::ZERO; halving.to.width as usize]),
            |(scratch, halved), (y, out)| {
                for plane in 0..planes {
                    // A value is filtered beside its complement. Sums of non-negative terms are 0
                    // only if every term is, so a texel is exactly 0 or 1 only if all its parents are.
                    let read = |row: usize, pairs: &mut [Vec2]| {
                        let texels = parent.values[row * parent_row..][..parent_row].chunks_exact(planes);
                        pairs
                            .iter_mut()
                            .zip(texels)
                            .for_each(|(pair, texel)| *pair = Vec2::new(texel[plane], 1.0 - texel[plane]));
                    };
                    halving.row(y, &read, scratch, halved);
                    for (out, pair) in out.chunks_exact_mut(planes).zip(halved.iter()) {
                        out[plane] = if pair.y == 0.0 { 1.0 } else { pair.x.min(1.0 - f32::EPSILON) };
                    }
                }
            },
        );
    }

    /// Sends the rows that have changed to the sink.
    pub fn send_changes(&mut self, sink: Sink<'_>) {
        let format = Self::format(self.layers);
        let is_field = matches!(self.settings.content, Content::Field { .. });
        let stored = |value: &f32| match *value {
            value if is_field => value - 0.5,
            exact @ (0.0 | 1.0) => exact,
            value => value.clamp(WEIGHT_MARGIN, 1.0 - WEIGHT_MARGIN),
        };
        for (index, level) in self.levels.iter_mut().enumerate() {
            let row_values = level.size.width as usize * self.planes;
            let pack = |y: usize, out: &mut [u8]| {
                let row: Vec<f32> = level.values[y * row_values..][..row_values].iter().map(stored).collect();
                bytemuck::cast_slice_mut::<u8, f16>(out).convert_from_f32_slice(&row);
            };
            let mut first = 0;
            for run in level.dirty.chunk_by(|a, b| a == b) {
                if run[0] {
                    send_rows(index as u32, level.size.width, format, first..first + run.len(), pack, sink);
                }
                first += run.len();
            }
            level.dirty.fill(false);
        }
    }

    /// One layer's values over the whole mask, as a square of this side.
    pub fn thumbnail(&self, layer: usize, side: usize) -> Vec<f32> {
        let is_enough = |level: &&Level| level.size.longest() as usize >= side;
        let Level { size, values, .. } = self.levels.iter().rfind(is_enough).unwrap_or(&self.levels[0]);
        let width = size.width as usize;
        let height = size.height as usize;
        let value = |at: usize| {
            let x = at % side * width / side;
            let y = at / side * height / side;
            let texel = y * width + x;
            match self.planes {
                1 if layer == 0 => 1.0 - values[texel],
                1 => values[texel],
                planes => values[texel * planes + layer],
            }
        };
        (0..side * side).map(value).collect()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.covers[..]) + self.levels.iter().map(|level| size_of_val(&level.values[..])).sum::<usize>()
    }
}
