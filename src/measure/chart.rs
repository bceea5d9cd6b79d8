//! The plots' data, for the drawer and for files.

use super::minification::LODS;
use super::trade_off::Blend;
use super::{Curve, Curves, OVERLAP_SCALES, PaneMeasures};
use crate::render::palette::{DISTINCT, Rgb};
use crate::scene::Plot;

const REFERENCE: Rgb = [110; 3];

pub struct Series {
    pub name: String,
    pub color: Rgb,
    pub points: Curve,
}

pub struct Chart {
    pub x_label: &'static str,
    pub y_label: String,
    pub series: Vec<Series>,
    /// The y axis takes these values in, whatever the data.
    pub includes: &'static [f64],
    /// Each point gets a mark, and its x is a logarithm to base 2.
    pub has_log_x: bool,
}

/// A series for each pane, of a measure that has a value at each of these places.
fn by_scale<const N: usize>(
    panes: &[PaneMeasures],
    places: [f64; N],
    values: fn(&PaneMeasures) -> [Option<f64>; N],
) -> Vec<Series> {
    let series = |(pane, color): (&PaneMeasures, &Rgb)| Series {
        name: pane.label.replace('\n', " "),
        color: *color,
        points: places.into_iter().zip(values(pane)).filter_map(|(x, y)| Some([x, y?])).collect(),
    };
    panes.iter().zip(DISTINCT.iter().cycle()).map(series).collect()
}

/// A plot's charts, which share their x axis. Only the signal has more than one.
pub fn charts(plot: Plot, panes: &[PaneMeasures], blends: &[Blend]) -> Vec<Chart> {
    let with_curves = || panes.iter().filter_map(|pane| Some((pane, pane.curves.as_ref()?)));
    let chart = |x_label: &'static str, y_label: &str, includes: &'static [f64], pick: &dyn Fn(&Curves) -> &Curve| {
        let series = with_curves().zip(DISTINCT.iter().cycle());
        let series = series.map(|((pane, curves), color)| Series {
            name: pane.label.replace('\n', " "),
            color: *color,
            points: pick(curves).clone(),
        });
        Chart { x_label, y_label: y_label.into(), series: series.collect(), includes, has_log_x: false }
    };
    let first = with_curves().next().map(|(_, curves)| curves);
    match plot {
        Plot::TradeOff => {
            // A method has the colour of its first pane, as in the table, and the others take the colours that are left.
            let of_pane = |method: &str| {
                panes.iter().zip(DISTINCT).find(|(pane, _)| pane.method == method).map(|(_, color)| color)
            };
            let is_taken = |color: &Rgb| panes.iter().any(|pane| of_pane(&pane.method) == Some(*color));
            let mut left = DISTINCT.into_iter().filter(|color| !is_taken(color));
            let curve = |blends: &[Blend]| Series {
                name: blends[0].method.label(),
                color: of_pane(&blends[0].measures.method).or_else(|| left.next()).unwrap_or(REFERENCE),
                points: blends.iter().filter_map(Blend::point).collect(),
            };
            let x_label = "Overlap, mean of four scales (texels)";
            let series = blends.chunk_by(|a, b| a.method == b.method).map(curve).collect();
            vec![Chart {
                x_label,
                y_label: "Seam or blur (1 is best)".into(),
                series,
                includes: &[1.0],
                has_log_x: true,
            }]
        }
        Plot::Overlap => {
            let series = by_scale(panes, OVERLAP_SCALES.map(|side| (side as f64).log2()), |pane| pane.overlap_by_scale);
            vec![Chart {
                x_label: "Scale (texels)",
                y_label: "Overlap (texels)".into(),
                series,
                includes: &[0.0],
                has_log_x: true,
            }]
        }
        Plot::Minification => {
            let series = by_scale(panes, LODS.map(|lod| lod as f64), |pane| pane.minification.psnr_by_lod);
            vec![Chart {
                x_label: "Texels to a pixel (2^λ)",
                y_label: "PSNR (dB)".into(),
                series,
                includes: &[],
                has_log_x: true,
            }]
        }
        Plot::Contrast => {
            vec![chart("Distance from the seam (texels)", "Variance kept", &[0.4, 1.1], &|curves| &curves.contrast)]
        }
        Plot::Bands => {
            vec![chart("Band (features of about 2^(band+1) texels)", "Variance kept", &[0.4, 1.1], &|curves| {
                &curves.bands
            })]
        }
        Plot::Histograms => {
            let mut inside =
                chart("Luma, inside the transition", "Density", &[0.0], &|curves| &curves.histogram_inside);
            inside.series.extend(first.map(|curves| Series {
                name: "Outside the transition".into(),
                color: REFERENCE,
                points: curves.histogram_outside.clone(),
            }));
            vec![inside]
        }
        Plot::Signal => {
            let (along, count) = ("Texels along the line", first.map_or(0, |curves| curves.signal_bands.len()));
            let name = |band: usize| if band + 1 == count { "Rest".into() } else { format!("Band {band}") };
            let bands = (0..count).map(|band| chart(along, &name(band), &[], &|curves| &curves.signal_bands[band]));
            [chart(along, "Luma", &[], &|curves| &curves.signal)].into_iter().chain(bands).collect()
        }
    }
}
