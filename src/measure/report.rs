//! Measures as text: an aligned table, and CSV.

use super::{Curve, PaneMeasures, SEAM_SCALES};
use crate::scene::{Choice, Method};

/// The table's headings, each with what its column means.
pub const COLUMNS: [(&str, &str); 7] = [
    ("Pane", "The pane's label."),
    ("Overlap", "Ghosting: the width in texels over which the detail of two sources shows at once."),
    (
        "Worst seam",
        "The step across the seam over the layers' own, at the worst of five scales; 1 is as rough as the layers.",
    ),
    ("Variance kept", "The variance in the transition, over that of the unblended layers there."),
    ("Seam strength", "The step across the seam between neighbouring texels, over the layers' own."),
    ("Clamped", "The share of the transition's pixels that left the range 0 to 1."),
    ("Mean taps", "Texture lookups per pixel, the mask included."),
];

pub fn cells(pane: &PaneMeasures) -> [String; 7] {
    let shown = |value: Option<f64>, format: fn(f64) -> String| value.map_or("-".into(), format);
    [
        pane.label.replace(char::is_control, " "),
        shown(pane.overlap_texels, |texels| format!("{texels:.1}")),
        shown(pane.worst_seam, |ratio| format!("{ratio:.2}")),
        shown(pane.variance_kept, |share| format!("{:.1}%", 100.0 * share)),
        shown(pane.seam_strength, |ratio| format!("{ratio:.2}")),
        shown(pane.clamped_share, |share| format!("{:.2}%", 100.0 * share)),
        format!("{:.2}", pane.mean_taps),
    ]
}

/// Rows in columns: the first `text_columns` flush left, and the rest flush right.
pub fn aligned<const N: usize>(
    headings: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
    text_columns: usize,
) -> String {
    let rows: Vec<[String; N]> = [headings.map(String::from)].into_iter().chain(rows).collect();
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let line = |row: &[String; N]| -> String {
        let padded = row.iter().zip(widths).enumerate().map(|(column, (cell, width))| match column < text_columns {
            true => format!("{cell:<width$}"),
            false => format!("{cell:>width$}"),
        });
        format!("{}\n", padded.collect::<Vec<String>>().join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}

pub fn table(panes: &[PaneMeasures]) -> String {
    aligned(COLUMNS.map(|(heading, _)| heading), panes.iter().map(cells), 1)
}

/// Quotes a label, and keeps a spreadsheet from running it as a formula.
fn csv_text(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

/// A row for each pane; or, if they have curves, a row for each number.
pub fn csv(panes: &[PaneMeasures]) -> String {
    let names = [
        "variance_kept",
        "seam_strength",
        "clamped_share",
        "mean_taps",
        "transition_share",
        "overlap_texels",
        "worst_seam",
    ];
    let names: Vec<String> =
        names.map(String::from).into_iter().chain(SEAM_SCALES.map(|side| format!("seam_at_{side}"))).collect();
    let long = panes.iter().any(|pane| pane.curves.is_some());
    let mut lines = vec![format!("label,method,{}", if long { "measure,x,value".into() } else { names.join(",") })];
    for pane in panes {
        let is_builtin = Method::names().contains(&pane.method.as_str());
        let method = if is_builtin { pane.method.clone() } else { csv_text(&pane.method) };
        let start = format!("{},{method}", csv_text(&pane.label));
        let PaneMeasures { variance_kept, seam_strength, clamped_share, mean_taps, transition_share, .. } = *pane;
        let numbers = [
            variance_kept,
            seam_strength,
            clamped_share,
            Some(mean_taps),
            Some(transition_share),
            pane.overlap_texels,
            pane.worst_seam,
        ];
        let text = |number: &Option<f64>| number.map(|number| format!("{number:.6}")).unwrap_or_default();
        let numbers: Vec<String> = numbers.iter().chain(&pane.seam_by_scale).map(text).collect();
        let Some(curves) = &pane.curves else {
            lines.push(format!("{start},{}", numbers.join(",")));
            continue;
        };
        lines.extend(names.iter().zip(numbers).map(|(name, number)| format!("{start},{name},,{number}")));
        let mut add = |name: &str, curve: &Curve| {
            lines.extend(curve.iter().map(|[x, y]| format!("{start},{name},{x:.6},{y:.6}")))
        };
        add("contrast", &curves.contrast);
        add("bands", &curves.bands);
        add("signal", &curves.signal);
        curves.signal_bands.iter().enumerate().for_each(|(band, curve)| add(&format!("signal_band_{band}"), curve));
        add("histogram_inside", &curves.histogram_inside);
        add("histogram_outside", &curves.histogram_outside);
    }
    lines.join("\n") + "\n"
}
