//! What a blend loses and what it costs, from rendered pixels. `docs/measures.md` defines each measure.

mod area;
mod bands;
pub mod bench;
pub mod cases;
pub mod chart;
pub mod chart_file;
pub mod csv;
mod grid;
pub mod loading;
pub mod minification;
mod overlap;
pub mod report;
pub mod rows;
mod signal;
mod statistics;
mod survey;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_of_scales;
pub mod trade_off;

use crate::figure::compose::Progress;
use crate::render::{BoundPane, PaneRequest, Precision, Renderer};
use crate::scene::Scene;
use anyhow::Result;
use minification::Minification;
use overlap::OVERLAP_SCALES;
use serde::{Serialize, Serializer};
pub use signal::along_line;
pub use statistics::Curve;
use std::collections::{BTreeMap, BTreeSet};

/// The sides of the boxes by which a seam is judged, in texels.
pub const SEAM_SCALES: [usize; 5] = [1, 2, 4, 8, 16];

/// One pane's measures. Those of a transition are `None` where there is no transition or no contrast.
#[derive(Clone, Debug, Serialize)]
pub struct PaneMeasures {
    pub label: String,
    /// A built-in method's name, or a file's.
    pub method: String,
    pub variance_kept: Option<f64>,
    pub seam_strength: Option<f64>,
    pub clamped_share: Option<f64>,
    pub mean_taps: f64,
    /// The share of the surveyed pixels that are in the transition.
    pub transition_share: f64,
    pub overlap_texels: Option<f64>,
    /// At each of [`SEAM_SCALES`].
    pub seam_by_scale: [Option<f64>; SEAM_SCALES.len()],
    pub worst_seam: Option<f64>,
    /// At each of [`OVERLAP_SCALES`]. The first is `overlap_texels`.
    #[serde(serialize_with = "by_scale")]
    pub overlap_by_scale: [Option<f64>; OVERLAP_SCALES.len()],
    #[serde(flatten)]
    pub minification: Minification,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub curves: Option<Curves>,
}

fn by_scale<S: Serializer>(values: &[Option<f64>; OVERLAP_SCALES.len()], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(OVERLAP_SCALES.iter().zip(values))
}

#[derive(Clone, Debug, Serialize)]
pub struct Curves {
    /// Variance kept against texels from the seam.
    pub contrast: Curve,
    /// Variance kept against band, finest first.
    pub bands: Curve,
    /// The picture's value against texels along the line.
    pub signal: Curve,
    /// The signal's bands, finest first, and then what remains. They sum to the signal.
    pub signal_bands: Vec<Curve>,
    /// Density against value.
    pub histogram_inside: Curve,
    pub histogram_outside: Curve,
}

/// Loads what the measures will draw, and gives the warnings about it.
pub fn warnings(renderer: &Renderer, scene: &Scene) -> Result<BTreeSet<String>> {
    let requests: Vec<PaneRequest> =
        scene.blend_panes().map(|pane| survey::measured_draw(scene, pane).into()).collect();
    Ok(renderer.bind_all(&requests, Precision::Floats)?.iter().flat_map(BoundPane::notes).cloned().collect())
}

/// Measures every pane that shows a blend.
pub fn measure(
    renderer: &Renderer,
    scene: &Scene,
    with_curves: bool,
    progress: Progress<'_>,
) -> Result<Vec<PaneMeasures>> {
    measure_within(renderer, scene, (area::MAX_SIDE, with_curves), progress)
}

/// The same, over at most this many texels each way.
fn measure_within(
    renderer: &Renderer,
    scene: &Scene,
    (max_side, with_curves): (f64, bool),
    progress: Progress<'_>,
) -> Result<Vec<PaneMeasures>> {
    let mut panes: Vec<usize> = scene.blend_panes().collect();
    // Panes of one level count share their seams, of which the surveyor keeps only the last.
    panes.sort_by_key(|pane| scene.pane_look(*pane).levels);
    let mut surveyor = survey::Surveyor::new(renderer, scene, max_side)?;
    let mut measures = BTreeMap::new();
    for (done, pane) in panes.iter().enumerate() {
        progress(done as f64 / panes.len() as f64)?;
        let survey = surveyor.survey(*pane)?;
        let mut curves = None;
        if with_curves {
            let (signal, signal_bands) = signal::along_line(renderer, scene, *pane)?;
            let [histogram_inside, histogram_outside] = statistics::histograms(&survey);
            let (contrast, bands) = (statistics::contrast(&survey), statistics::band_variance(&survey));
            curves = Some(Curves { contrast, bands, signal, signal_bands, histogram_inside, histogram_outside });
        }
        let owners = survey.moved_owners.as_ref().unwrap_or(&survey.seams.owners);
        let seam_by_scale = SEAM_SCALES.map(|side| statistics::seam_strength(&survey, owners, side));
        let overlap_by_scale = statistics::overlap_by_scale(&survey);
        let measured = PaneMeasures {
            overlap_texels: overlap_by_scale[0],
            overlap_by_scale,
            minification: Minification::default(),
            seam_by_scale,
            worst_seam: seam_by_scale.into_iter().flatten().reduce(f64::max),
            label: scene.label(*pane),
            method: scene.pane_look(*pane).method.name(),
            variance_kept: statistics::variance_kept(&survey),
            seam_strength: statistics::seam_strength(&survey, &survey.seams.owners, 1),
            clamped_share: statistics::mean(survey.in_transition().map(|at| survey.cost[at].z)),
            mean_taps: statistics::mean(survey.inside().map(|at| survey.cost[at].y)).unwrap_or(0.0),
            transition_share: survey.in_transition().count() as f64 / survey.inside().count() as f64,
            curves,
        };
        measures.insert(*pane, measured);
    }
    Ok(measures.into_values().collect())
}
