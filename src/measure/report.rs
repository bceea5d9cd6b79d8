//! Measures as tables, for the terminal and for the drawer.

use super::PaneMeasures;

pub struct Column {
    pub heading: &'static str,
    pub help: &'static str,
    value: fn(&PaneMeasures) -> Option<f64>,
    format: fn(f64) -> String,
}

impl Column {
    pub fn cell(&self, pane: &PaneMeasures) -> String {
        (self.value)(pane).map_or("-".into(), self.format)
    }
}

fn tenths(value: f64) -> String {
    format!("{value:.1}")
}

fn hundredths(value: f64) -> String {
    format!("{value:.2}")
}

pub const MAIN: &[Column] = &[
    Column {
        heading: "Overlap",
        help: "Ghosting: the width in texels over which the finest detail of two sources shows at once.",
        value: |pane| pane.overlap_texels,
        format: tenths,
    },
    Column {
        heading: "Worst seam",
        help: "The step across the seam over the layers' own, at the worst of five scales. 1 is best, and under 1 is blur.",
        value: |pane| pane.worst_seam,
        format: hundredths,
    },
    Column {
        heading: "Variance kept",
        help: "The variance in the transition, over that of the unblended layers there.",
        value: |pane| pane.variance_kept,
        format: |share| format!("{:.1}%", 100.0 * share),
    },
    Column {
        heading: "Seam strength",
        help: "The step across the seam between neighbouring texels, over the layers' own.",
        value: |pane| pane.seam_strength,
        format: hundredths,
    },
    Column {
        heading: "Clamped",
        help: "The share of the transition's pixels that left the range 0 to 1.",
        value: |pane| pane.clamped_share,
        format: |share| format!("{:.2}%", 100.0 * share),
    },
    Column {
        heading: "Mean taps",
        help: "Texture lookups per pixel, the mask included.",
        value: |pane| Some(pane.mean_taps),
        format: hundredths,
    },
];

const fn overlap_column<const INDEX: usize>(heading: &'static str) -> Column {
    let help = "The width in texels over which two sources show at once, in pictures averaged over boxes of this side. A hard cut scores about the side.";
    Column { heading, help, value: |pane| pane.overlap_by_scale[INDEX], format: tenths }
}

pub const OVERLAP: &[Column] = &[
    overlap_column::<0>("Overlap at 1"),
    overlap_column::<1>("Overlap at 2"),
    overlap_column::<2>("Overlap at 4"),
    overlap_column::<3>("Overlap at 8"),
];

const fn psnr_column<const INDEX: usize>(heading: &'static str) -> Column {
    let help =
        "In dB: the picture at this mip level, against the same blend at full size and then shrunk. Higher is better.";
    Column { heading, help, value: |pane| pane.minification.psnr_by_lod[INDEX], format: tenths }
}

pub const MINIFICATION: &[Column] = &[
    psnr_column::<0>("PSNR at λ=1"),
    psnr_column::<1>("PSNR at λ=2"),
    psnr_column::<2>("PSNR at λ=3"),
    psnr_column::<3>("PSNR at λ=4"),
    psnr_column::<4>("PSNR at λ=5"),
    Column {
        heading: "Flicker",
        help: "In 255ths: how much the transition changes as the layers and the mask move over the mips' grid.",
        value: |pane| pane.minification.flicker,
        format: hundredths,
    },
];

pub fn one_line(label: &str) -> String {
    label.replace(char::is_control, " ")
}

/// Why some of a pane's values are absent.
pub fn absences(pane: &PaneMeasures) -> Vec<String> {
    let label = one_line(&pane.label);
    let mut notes = Vec::new();
    if pane.overlap_texels.is_none() {
        notes.push(format!(
            "{label} has no overlap and no seam, because no two layers or hex cells meet in the measured area"
        ));
    } else if pane.worst_seam.is_none() {
        notes.push(format!("{label} has no seam measure, because the layers are flat beside the seam"));
    }
    notes
        .extend(pane.minification.no_flicker_because.map(|reason| format!("{label} has no flicker, because {reason}")));
    notes
}

/// Rows in columns: the first `text_columns` flush left, and the rest flush right.
pub fn aligned<const N: usize>(
    headings: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
    text_columns: usize,
) -> String {
    let rows = [headings.map(String::from)].into_iter().chain(rows);
    align(&rows.map(Vec::from).collect::<Vec<Vec<String>>>(), text_columns)
}

/// The first row holds the headings.
fn align(rows: &[Vec<String>], text_columns: usize) -> String {
    let width_of = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(width_of).collect();
    let line = |row: &Vec<String>| -> String {
        let padded = row.iter().zip(widths.iter().copied()).enumerate().map(|(column, (cell, width))| {
            match column < text_columns {
                true => format!("{cell:<width$}"),
                false => format!("{cell:>width$}"),
            }
        });
        format!("{}\n", padded.collect::<Vec<String>>().join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}

/// A line for each pane. `spreads` is empty, or has the spread to write after each pane's values.
pub fn table(columns: &[Column], panes: &[PaneMeasures], spreads: &[PaneMeasures]) -> String {
    let headings = ["Pane"].into_iter().chain(columns.iter().map(|column| column.heading));
    let mut rows: Vec<Vec<String>> = vec![headings.map(String::from).collect()];
    for (index, pane) in panes.iter().enumerate() {
        let cell = |column: &Column| match spreads.get(index).filter(|spread| (column.value)(spread).is_some()) {
            Some(spread) => format!("{} ± {}", column.cell(pane), column.cell(spread)),
            None => column.cell(pane),
        };
        rows.push([one_line(&pane.label)].into_iter().chain(columns.iter().map(cell)).collect());
    }
    align(&rows, 1)
}
