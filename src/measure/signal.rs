//! A pane's values along a line on the plane, and their bands.

use super::statistics::Curve;
use super::survey::measured_draw;
use crate::render::{Precision, Rect, Renderer};
use crate::scene::{Scene, Size};
use crate::shape::{Viewport, line_of};
use crate::texture::pixels::luma;
use anyhow::Result;

/// A longer line is sampled more coarsely than one texel a step.
const MAX_SAMPLES: f64 = 2048.0;
const SIGNAL_BANDS: u32 = 4;

pub fn along_line(renderer: &Renderer, scene: &Scene, pane: usize) -> Result<(Curve, Vec<Curve>)> {
    let bound = renderer.bind(&measured_draw(scene, pane).into(), Precision::Floats)?;
    let [from, to] = line_of(scene);
    let texels = bound.plan().space.texels;
    let length = from.distance(to) * texels;
    let size = Size::new(length.round().clamp(2.0, MAX_SAMPLES) as u32, 1);
    let step = (to - from) / f64::from(size.width);
    let viewport = Viewport::flat(from - step.perp() / 2.0, step, step.perp());
    let values: Vec<f32> = bound.read_floats(&viewport, Rect::from(size))?.into_iter().map(luma).collect();
    let curve = |values: &[f32]| -> Curve {
        values
            .iter()
            .zip(0..)
            .map(|(value, at)| [(f64::from(at) + 0.5) * length / f64::from(size.width), f64::from(*value)])
            .collect()
    };
    Ok((curve(&values), super::bands::split(&values, size, SIGNAL_BANDS).iter().map(|band| curve(band)).collect()))
}
