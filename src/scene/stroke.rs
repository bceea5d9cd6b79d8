//! The strokes of the mask brush.

use glam::DVec2;
use std::sync::Arc;

/// The max number of points in all strokes, which keeps a scene under the limit on its file's size.
const MAX_POINTS: usize = 100_000;
/// The max area that all strokes may sweep, as a multiple of the mask's area, which bounds the time to paint them.
const MAX_SWEPT: f64 = 2000.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Stroke {
    /// The index of the layer that it reveals.
    pub layer: usize,
    /// In widths of the mask.
    pub radius: f64,
    /// The share of the other layers' weight that it takes, from 0 to 1.
    pub strength: f64,
    /// The share of the radius over which it fades out.
    pub falloff: f64,
    /// In the mask's texture coordinates.
    pub points: Vec<[f64; 2]>,
}

/// Shared, so that copies of a scene for undo and for drawing stay cheap.
pub type Strokes = Vec<Arc<Stroke>>;

impl Stroke {
    pub const RADIUS_RANGE: (f64, f64) = (0.000_01, 1.0);
    pub const POINT_RANGE: (f64, f64) = (-1e6, 1e6);

    /// A stroke at full strength, with a hard edge and no points yet.
    pub fn hard(layer: usize, radius: f64) -> Self {
        Self { layer, radius, strength: 1.0, falloff: 0.0, points: Vec::new() }
    }

    pub fn is_soft(&self) -> bool {
        self.strength < 1.0 || self.falloff > 0.0
    }

    /// Whether this is `earlier` with more points, or with the same.
    pub fn continues(&self, earlier: &Self) -> bool {
        let brush = |stroke: &Self| (stroke.layer, stroke.radius, stroke.strength, stroke.falloff);
        brush(self) == brush(earlier) && self.points.starts_with(&earlier.points)
    }

    /// The segment that ends at each point. The first has no length. Nor has one that would be longer than the mask
    /// is wide, as happens in a drag near the horizon.
    pub fn segments(&self) -> impl Iterator<Item = (DVec2, DVec2)> {
        (0..self.points.len()).map(|at| {
            let from = DVec2::from(self.points[at.saturating_sub(1)]);
            let to = DVec2::from(self.points[at]);
            (if from.distance(to) > 1.0 { to } else { from }, to)
        })
    }
}

pub fn check_limits(strokes: &[Arc<Stroke>]) -> Result<(), String> {
    if strokes.iter().map(|stroke| stroke.points.len()).sum::<usize>() > MAX_POINTS {
        return Err(format!("the strokes are past the limit of {MAX_POINTS} points"));
    }
    let swept = |stroke: &Arc<Stroke>| -> f64 {
        stroke.segments().map(|(from, to)| ((to - from).abs() + 2.0 * stroke.radius).element_product()).sum()
    };
    if strokes.iter().map(swept).sum::<f64>() > MAX_SWEPT {
        return Err(format!("the strokes are past the limit of {MAX_SWEPT} times the mask's area"));
    }
    Ok(())
}
