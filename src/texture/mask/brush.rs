//! Paints strokes into a mask's finest level. A stroke that passes over a texel twice counts once, so
//! it comes out the same whether it is painted whole or as it grows.

use super::level::{Content, Level, MaskSettings};
use crate::scene::{Stroke, Wrap};
use crate::texture::pixels::wrapped;
use glam::DVec2;

/// The width in texels of a stroke's edge in a mask of weights.
const EDGE: f32 = 2.0;
/// In a field, a stroke's slope runs on for this many texels, then falls away over as many again.
const SKIRT: f32 = 32.0;

/// The steps in which a soft stroke's cover is counted.
const COVER_STEPS: u32 = 1 << 12;

/// For each texel, the index of the last soft stroke that reached it times [`COVER_STEPS`], plus that stroke's cover.
/// It is empty until there is such a stroke.
pub type Covers = Vec<u32>;

/// Paints the segments of the stroke of this index that end at point `first` or later.
pub fn paint(
    level: &mut Level,
    covers: &mut Covers,
    settings: MaskSettings,
    planes: usize,
    index: usize,
    stroke: &Stroke,
    first: usize,
) {
    let MaskSettings { size, aspect, content, wrap, .. } = settings;
    let texels = DVec2::new(f64::from(size.width), f64::from(size.height));
    // Distances are in texel widths; a texel need not be square on the plane.
    let squash = DVec2::new(1.0, f64::from(aspect) * texels.x / texels.y);
    let radius = stroke.radius * texels.x;
    let beyond = if matches!(content, Content::Field { .. }) { 2.0 * SKIRT } else { EDGE / 2.0 };
    let is_soft = stroke.is_soft() && !matches!(content, Content::Field { .. });
    if is_soft {
        covers.resize(size.area(), 0);
    }
    let fade = ((stroke.falloff * radius) as f32).max(EDGE);
    let untouched = index as u32 * COVER_STEPS;
    let reach = ((radius + f64::from(beyond)) / squash).min(texels);
    for (from, to) in stroke.segments().skip(first) {
        let from = from * texels;
        let to = to * texels;
        let mut min = (from.min(to) - reach).floor();
        let mut max = (from.max(to) + reach).ceil();
        if wrap == Wrap::Clamp {
            min = min.max(DVec2::ZERO);
            max = max.min(texels);
        }
        let along = (to - from) * squash;
        for y in min.y as i64..max.y as i64 {
            let row = wrapped(y, size.height, wrap);
            level.dirty[row] = true;
            for x in min.x as i64..max.x as i64 {
                let offset = (DVec2::new(x as f64, y as f64) + 0.5 - from) * squash;
                let share = (offset.dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0);
                let depth = (radius - offset.distance(along * share)) as f32;
                if depth <= -beyond {
                    continue;
                }
                let at = row * size.width as usize + wrapped(x, size.width, wrap);
                let texel = &mut level.values[at * planes..][..planes];
                if is_soft {
                    let inward = ((depth + beyond) / fade).min(1.0);
                    let cover = stroke.strength as f32 * inward * inward * (3.0 - 2.0 * inward);
                    let before = covers[at].saturating_sub(untouched);
                    let now = (cover * (COVER_STEPS - 1) as f32) as u32;
                    if now > before {
                        take_weight(texel, stroke.layer, (now - before) as f32 / (COVER_STEPS - 1 - before) as f32);
                        covers[at] = untouched + now;
                    }
                } else {
                    mark(texel, stroke.layer, depth, content);
                }
            }
        }
    }
}

/// Gives a layer this share of the others' weight.
fn take_weight(texel: &mut [f32], layer: usize, share: f32) {
    let first_layer = usize::from(texel.len() == 1);
    for (owner, weight) in (first_layer..).zip(texel) {
        *weight = if owner == layer { 1.0 - (1.0 - *weight) * (1.0 - share) } else { *weight * (1.0 - share) };
    }
}

/// Marks one texel that lies `depth` texels inside the stroke.
fn mark(texel: &mut [f32], layer: usize, depth: f32, content: Content) {
    let Content::Field { threshold, slope } = content else {
        let cover = (depth / EDGE + 0.5).min(1.0);
        match texel {
            [weight] if layer == 1 => *weight = weight.max(cover),
            [weight] => *weight = weight.min(1.0 - cover),
            weights if weights[layer] < cover => {
                let rest = (1.0 - cover) / (1.0 - weights[layer]);
                weights.iter_mut().for_each(|weight| *weight *= rest);
                weights[layer] = cover;
            }
            _ => {}
        }
        return;
    };
    let rise = depth * slope - ((-depth - SKIRT).max(0.0) / SKIRT).powi(2);
    let several = texel.len() > 1;
    for (plane, value) in texel.iter_mut().enumerate() {
        let owner = if several { plane } else { 1 };
        let middle = if owner > 0 { threshold } else { 0.5 };
        let painted = if owner == layer { value.max(middle + rise) } else { value.min(middle - rise) };
        *value = painted.clamp(0.0, 1.0);
    }
}
