//! Paints strokes into a mask's finest level. Painting a texel twice changes nothing, so a
//! stroke comes out the same whether it is painted whole or as it grows.

use super::level::{Content, Level, MaskSettings};
use crate::scene::{Stroke, Wrap};
use crate::texture::pixels::wrapped;
use glam::DVec2;

/// The width in texels of a stroke's edge in a mask of weights.
const EDGE: f32 = 2.0;
/// In a field, a stroke's slope runs on for this many texels, then falls away over as many again.
const SKIRT: f32 = 32.0;

/// Paints a stroke's segments that end at point `first` or later.
pub fn paint(level: &mut Level, settings: MaskSettings, planes: usize, stroke: &Stroke, first: usize) {
    let MaskSettings { size, aspect, content, wrap, .. } = settings;
    let texels = DVec2::new(f64::from(size.width), f64::from(size.height));
    // Distances are in texel widths; a texel need not be square on the plane.
    let squash = DVec2::new(1.0, f64::from(aspect) * texels.x / texels.y);
    let radius = stroke.radius * texels.x;
    let beyond = if matches!(content, Content::Field { .. }) { 2.0 * SKIRT } else { EDGE / 2.0 };
    let reach = ((radius + f64::from(beyond)) / squash).min(texels);
    for (from, to) in stroke.segments().skip(first) {
        let (from, to) = (from * texels, to * texels);
        let (mut least, mut most) = ((from.min(to) - reach).floor(), (from.max(to) + reach).ceil());
        if wrap == Wrap::Clamp {
            (least, most) = (least.max(DVec2::ZERO), most.min(texels));
        }
        let along = (to - from) * squash;
        for y in least.y as i64..most.y as i64 {
            let row = wrapped(y, size.height, wrap);
            level.dirty[row] = true;
            for x in least.x as i64..most.x as i64 {
                let offset = (DVec2::new(x as f64, y as f64) + 0.5 - from) * squash;
                let share = (offset.dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0);
                let depth = (radius - offset.distance(along * share)) as f32;
                if depth > -beyond {
                    let at = (row * size.width as usize + wrapped(x, size.width, wrap)) * planes;
                    mark(&mut level.values[at..at + planes], stroke.layer, depth, content);
                }
            }
        }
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
        let (owner, middle) = if several { (plane, if plane > 0 { threshold } else { 0.5 }) } else { (1, threshold) };
        let painted = if owner == layer { value.max(middle + rise) } else { value.min(middle - rise) };
        *value = painted.clamp(0.0, 1.0);
    }
}
