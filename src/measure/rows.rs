//! The mean and the spread of each measure over a scene's rows.

use super::minification::Minification;
use super::trade_off::Blend;
use super::{Curve, Curves, PaneMeasures};
use anyhow::{Result, ensure};
use std::array::from_fn;

/// One row of a scene, measured.
pub struct MeasuredRow {
    pub label: String,
    pub layers: Vec<String>,
    pub panes: Vec<PaneMeasures>,
    /// The points of the trade-off plot, if that was asked for.
    pub blends: Vec<Blend>,
}

/// Reduces one measure's values, of the rows that have it.
pub type Statistic = fn(&[f64]) -> Option<f64>;

pub fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

/// The sample standard deviation. One value has a spread of 0.
pub fn spread(values: &[f64]) -> Option<f64> {
    let mean = mean(values)?;
    let scatter: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    Some((scatter / (values.len() - 1).max(1) as f64).sqrt())
}

/// A statistic of each measure of one pane, which has the label of the first row's and no curves.
fn combined(panes: &[&PaneMeasures], statistic: Statistic) -> PaneMeasures {
    let of = |measure: &dyn Fn(&PaneMeasures) -> Option<f64>| {
        statistic(&panes.iter().filter_map(|pane| measure(pane)).collect::<Vec<f64>>())
    };
    PaneMeasures {
        label: panes[0].label.clone(),
        method: panes[0].method.clone(),
        variance_kept: of(&|pane| pane.variance_kept),
        seam_strength: of(&|pane| pane.seam_strength),
        clamped_share: of(&|pane| pane.clamped_share),
        mean_taps: of(&|pane| Some(pane.mean_taps)).unwrap_or_default(),
        transition_share: of(&|pane| Some(pane.transition_share)).unwrap_or_default(),
        overlap_texels: of(&|pane| pane.overlap_texels),
        seam_by_scale: from_fn(|index| of(&|pane| pane.seam_by_scale[index])),
        worst_seam: of(&|pane| pane.worst_seam),
        overlap_by_scale: from_fn(|index| of(&|pane| pane.overlap_by_scale[index])),
        minification: Minification {
            psnr_by_lod: from_fn(|index| of(&|pane| pane.minification.psnr_by_lod[index])),
            flicker: of(&|pane| pane.minification.flicker),
            no_flicker_because: None,
        },
        curves: None,
    }
}

/// One pane in every row. All rows have the same panes.
fn column(rows: &[MeasuredRow], pane: usize) -> Vec<&PaneMeasures> {
    rows.iter().map(|row| &row.panes[pane]).collect()
}

/// A statistic over the rows, for each pane. There must be a row.
pub fn over_rows(rows: &[MeasuredRow], statistic: Statistic) -> Vec<PaneMeasures> {
    (0..rows[0].panes.len()).map(|pane| combined(&column(rows, pane), statistic)).collect()
}

/// The mean of the curves that have a point at each x.
fn mean_curve<'a>(curves: impl Iterator<Item = &'a Curve>) -> Curve {
    let mut points: Curve = curves.flatten().copied().collect();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mean_point = |run: &[[f64; 2]]| [run[0][0], run.iter().map(|[_, y]| y).sum::<f64>() / run.len() as f64];
    points.chunk_by(|a, b| a[0] == b[0]).map(mean_point).collect()
}

/// What a plot shows of each pane: its means over the rows, and the first row's signal.
pub fn plotted_panes(rows: &[MeasuredRow]) -> Vec<PaneMeasures> {
    let mut means = over_rows(rows, mean);
    for (index, pane) in means.iter_mut().enumerate() {
        let all: Vec<&Curves> = column(rows, index).into_iter().filter_map(|pane| pane.curves.as_ref()).collect();
        pane.curves = all.first().map(|first| Curves {
            contrast: mean_curve(all.iter().map(|curves| &curves.contrast)),
            bands: mean_curve(all.iter().map(|curves| &curves.bands)),
            histogram_inside: mean_curve(all.iter().map(|curves| &curves.histogram_inside)),
            histogram_outside: mean_curve(all.iter().map(|curves| &curves.histogram_outside)),
            signal: first.signal.clone(),
            signal_bands: first.signal_bands.clone(),
        });
    }
    means
}

/// The mean over the rows of each point of the trade-off plot.
pub fn mean_blends(rows: &[MeasuredRow]) -> Result<Vec<Blend>> {
    let first = &rows[0].blends;
    for row in rows {
        ensure!(
            row.blends.iter().map(|blend| &blend.pane).eq(first.iter().map(|blend| &blend.pane)),
            "plot: the rows `{}` and `{}` widen the methods by different settings, so their trade-offs have no mean. Plot sharp masks, soft weights and hex tiling apart",
            rows[0].label,
            row.label
        );
    }
    let mean_blend = |(index, blend): (usize, &Blend)| {
        let all = || rows.iter().map(|row| &row.blends[index]);
        Blend {
            mean_overlap: mean(&all().filter_map(|one| one.mean_overlap).collect::<Vec<f64>>()),
            seam_or_blur: mean(&all().filter_map(|one| one.seam_or_blur).collect::<Vec<f64>>()),
            measures: combined(&all().map(|one| &one.measures).collect::<Vec<&PaneMeasures>>(), mean),
            ..blend.clone()
        }
    };
    Ok(first.iter().enumerate().map(mean_blend).collect())
}
