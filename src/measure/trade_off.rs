//! Each method at each of its widths, to see whether tuning one would give what another does.

use super::{PaneMeasures, measure_within};
use crate::figure::compose::Progress;
use crate::render::Renderer;
use crate::scene::{Choice, Look, MaskLevels, Method, MethodSource, Pane, Scene, WeightLevel};
use anyhow::{Error, Result};
use serde::Serialize;

/// There are many blends to measure, so each is measured over fewer texels than a pane is.
const MAX_SIDE: f64 = 1024.0;
/// A transition that is one flat colour has a seam of 0, which has no reciprocal to plot.
const MIN_SEAM: f64 = 0.1;
const LEVELS: [f64; 6] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];

/// One method at one width.
#[derive(Clone, Debug, Serialize)]
pub struct Blend {
    #[serde(skip)]
    pub pane: Pane,
    #[serde(skip)]
    pub method: MethodSource,
    pub setting: &'static str,
    pub value: f64,
    /// The mean of the overlaps at the four scales.
    pub mean_overlap: Option<f64>,
    /// The worst seam, or its reciprocal if it is under 1, since that is lost detail.
    pub seam_or_blur: Option<f64>,
    #[serde(flatten)]
    pub measures: PaneMeasures,
}

/// The setting that widens a method's transition, and its values. Under a sharp mask the level count widens every method.
fn widths(look: &Look, method: &MethodSource) -> (&'static str, &'static [f64]) {
    let is_soft = look.mask_levels == MaskLevels::Soft && look.layers.len() > 1;
    let has_fixed_weights = is_soft || look.has_hex();
    match method {
        MethodSource::Image(_) => ("mask-bias", &[0.0]),
        MethodSource::Builtin(Method::LinearNarrow) if !has_fixed_weights => ("mask-bias", &[0.0]),
        _ if method.traits().weights == WeightLevel::Every && !is_soft => ("levels", &LEVELS),
        _ if has_fixed_weights => method.traits().widths,
        _ => ("levels", &LEVELS),
    }
}

/// The blends of a scene's shared settings, from narrow to wide, by each built-in method and by the scene's own.
pub fn measure(renderer: &Renderer, scene: &Scene, progress: Progress<'_>) -> Result<Vec<Blend>> {
    let mut all = scene.clone();
    all.replace_panes(Vec::new());
    let mut varied = Vec::new();
    for method in Method::ALL.iter().copied().map(MethodSource::from).chain(scene.own_methods()) {
        let (setting, values) = widths(&scene.look, &method);
        for value in values {
            let mut pane = Pane::of(method.clone());
            if values.len() > 1 {
                pane.set(setting, &(*value).into()).map_err(Error::msg)?;
            }
            all.panes.push(pane);
            varied.push((method.clone(), setting, if values.len() > 1 { *value } else { scene.look.mask_bias }));
        }
    }
    let measured = measure_within(renderer, &all, (MAX_SIDE, false), progress)?.into_iter().zip(all.panes).zip(varied);
    Ok(measured
        .map(|((measures, pane), (method, setting, value))| Blend {
            pane,
            method,
            setting,
            value,
            mean_overlap: mean_overlap(&measures),
            seam_or_blur: measures.worst_seam.map(seam_or_blur),
            measures,
        })
        .collect())
}

fn mean_overlap(measures: &PaneMeasures) -> Option<f64> {
    let sum: Option<f64> = measures.overlap_by_scale.into_iter().sum();
    sum.map(|sum| sum / measures.overlap_by_scale.len() as f64)
}

fn seam_or_blur(worst_seam: f64) -> f64 {
    worst_seam.max(worst_seam.max(MIN_SEAM).recip())
}

impl Blend {
    /// Its place on the plot: log2 of the mean overlap, and the seam or blur.
    pub fn point(&self) -> Option<[f64; 2]> {
        Some([self.mean_overlap?.max(0.25).log2(), self.seam_or_blur?])
    }
}
