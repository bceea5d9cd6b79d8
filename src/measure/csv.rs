//! Measures as CSV.

use super::minification::LODS;
use super::rows::{self, MeasuredRow};
use super::{Curve, Curves, OVERLAP_SCALES, PaneMeasures, SEAM_SCALES};
use crate::scene::{Choice, Method};

/// Quotes a label, and keeps a spreadsheet from running it as a formula.
fn quoted(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

/// The names of the columns of [`numbers`].
fn names() -> Vec<String> {
    let plain = [
        "variance_kept",
        "seam_strength",
        "clamped_share",
        "mean_taps",
        "transition_share",
        "overlap_texels",
        "worst_seam",
    ];
    let mut names: Vec<String> = plain.map(String::from).into();
    names.extend(SEAM_SCALES.map(|side| format!("seam_at_{side}")));
    names.extend(OVERLAP_SCALES.map(|side| format!("overlap_at_{side}")));
    names.extend(LODS.map(|lod| format!("psnr_at_{lod}")));
    names.push("flicker".into());
    names
}

fn numbers(pane: &PaneMeasures) -> Vec<String> {
    let mut numbers = vec![
        pane.variance_kept,
        pane.seam_strength,
        pane.clamped_share,
        Some(pane.mean_taps),
        Some(pane.transition_share),
        pane.overlap_texels,
        pane.worst_seam,
    ];
    numbers.extend(pane.seam_by_scale);
    numbers.extend(pane.overlap_by_scale);
    numbers.extend(pane.minification.psnr_by_lod);
    numbers.push(pane.minification.flicker);
    numbers.iter().map(|number| number.map(|number| format!("{number:.6}")).unwrap_or_default()).collect()
}

fn named_curves(curves: &Curves) -> Vec<(String, &Curve)> {
    let mut named =
        vec![("contrast".into(), &curves.contrast), ("bands".into(), &curves.bands), ("signal".into(), &curves.signal)];
    named.extend(curves.signal_bands.iter().enumerate().map(|(band, curve)| (format!("signal_band_{band}"), curve)));
    named.push(("histogram_inside".into(), &curves.histogram_inside));
    named.push(("histogram_outside".into(), &curves.histogram_outside));
    named
}

fn heading(is_long: bool) -> String {
    format!("label,method,{}", if is_long { "measure,x,value".into() } else { names().join(",") })
}

/// One line for the pane, or in the long form a line for each of its numbers.
fn lines(pane: &PaneMeasures, is_long: bool) -> Vec<String> {
    let is_builtin = Method::names().contains(&pane.method.as_str());
    let method = if is_builtin { pane.method.clone() } else { quoted(&pane.method) };
    let start = format!("{},{method}", quoted(&pane.label));
    if !is_long {
        return vec![format!("{start},{}", numbers(pane).join(","))];
    }
    let mut lines: Vec<String> =
        names().iter().zip(numbers(pane)).map(|(name, number)| format!("{start},{name},,{number}")).collect();
    for (name, curve) in pane.curves.iter().flat_map(named_curves) {
        lines.extend(curve.iter().map(|[x, y]| format!("{start},{name},{x:.6},{y:.6}")));
    }
    lines
}

/// A line for each pane; or, if they have curves, a line for each number.
pub fn of_panes(panes: &[PaneMeasures]) -> String {
    let is_long = panes.iter().any(|pane| pane.curves.is_some());
    let lines = panes.iter().flat_map(|pane| lines(pane, is_long));
    [heading(is_long)].into_iter().chain(lines).map(|line| line + "\n").collect()
}

/// The same with three more columns, which name each line's row. The last lines are of the rows `mean` and `spread`.
pub fn of_rows(rows: &[MeasuredRow]) -> String {
    let is_long = rows.iter().flat_map(|row| &row.panes).any(|pane| pane.curves.is_some());
    let mut text = heading(is_long) + ",row,row_label,layers\n";
    let mut add = |pane: &PaneMeasures, row: &str| {
        text.extend(lines(pane, is_long).iter().map(|line| format!("{line},{row}\n")));
    };
    for (number, row) in (1..).zip(rows) {
        let named = format!("{number},{},{}", quoted(&row.label), quoted(&row.layers.join(" + ")));
        for pane in row.panes.iter().chain(row.blends.iter().map(|blend| &blend.measures)) {
            add(pane, &named);
        }
    }
    rows::over_rows(rows, rows::mean).iter().for_each(|pane| add(pane, "mean,,"));
    rows::over_rows(rows, rows::spread).iter().for_each(|pane| add(pane, "spread,,"));
    text
}
