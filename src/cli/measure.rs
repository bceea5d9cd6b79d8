//! `lapblend measure`: what each pane's method loses.

use super::common::{flag, output_option, renderer, usage};
use super::{console, options};
use crate::cache::Tick;
use crate::figure::font::Font;
use crate::figure::output::check_not_input;
use crate::measure::rows::{self, MeasuredRow};
use crate::measure::{PaneMeasures, chart, chart_file, csv, measure, minification, report, trade_off};
use crate::render::Renderer;
use crate::scene::{Plot, Scene};
use anyhow::Result;
use clap::{ArgGroup, ArgMatches, Command};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// The options for a figure's size and labels, which a plot ignores.
const NOT_FOR_PLOTS: [&str; 5] = ["size", "dpi", "pane-aspect", "label-size", "background"];

/// What is measured besides the main table.
#[derive(Clone, Copy)]
struct Extras {
    curves: bool,
    minification: bool,
    trade_off: bool,
}

pub fn command() -> Command {
    Command::new("measure")
        .about("Prints the overlap, seams, variance kept, clamping and taps of each pane")
        .after_help("Examples:\n  lapblend measure --preset rivals\n  lapblend measure --layer a.png --layer b.png --json --curves\n  lapblend measure --plot trade-off -o trade-off.pdf\n  lapblend measure --row layer=cobbles,layer=leaves --row layer=snow,layer=bark --minification --csv")
        .args([flag("json", "Prints JSON"), flag("csv", "Prints CSV")])
        .group(ArgGroup::new("format").args(["json", "csv"]))
        .arg(flag("curves", "Adds the plots' curves to the JSON or CSV").requires("format"))
        .arg(flag("minification", "Adds the error under minification and the flicker, which are slow to measure"))
        .arg(output_option("A .pdf or .svg for the plot that --plot names (default: contrast)"))
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (scene, _) = options::read_linked(matches)?;
    let plot_file = matches.get_one::<PathBuf>("output");
    let prints_curves = matches.get_flag("curves");
    if let Some(path) = plot_file {
        chart_file::check_format(path).map_err(usage)?;
        check_not_input(path, &scene)?;
        for option in NOT_FOR_PLOTS.into_iter().filter(|option| matches.contains_id(option)) {
            console::warn(&format!("--{option} does not apply to a plot; --width-mm sets its size"));
        }
    }
    let asks_for = |plot: Plot| scene.layout.plot == Some(plot) && (plot_file.is_some() || matches.contains_id("plot"));
    let plots_curves =
        plot_file.is_some() && ![Plot::TradeOff, Plot::Overlap, Plot::Minification].into_iter().any(asks_for);
    let extras = Extras {
        curves: prints_curves || plots_curves,
        minification: matches.get_flag("minification") || asks_for(Plot::Minification),
        trade_off: asks_for(Plot::TradeOff),
    };
    let renderer = renderer(matches)?;
    let mut rows = measure_rows(&renderer, &scene, extras)?;
    if let Some(path) = plot_file {
        write_plot(path, &scene, &rows)?;
    }
    if !prints_curves {
        rows.iter_mut().flat_map(|row| &mut row.panes).for_each(|pane| pane.curves = None);
    }
    let has_rows = !scene.rows.is_empty();
    if matches.get_flag("json") {
        let mut json = if has_rows { json_of_rows(&rows) } else { json_of_row(&rows[0]) };
        json["adapter"] = renderer.gpu.name().into();
        return console::print(&format!("{json:#}\n"));
    }
    console::print(&match (matches.get_flag("csv"), has_rows) {
        (true, true) => csv::of_rows(&rows),
        (true, false) => csv::of_panes(&panes_and_blends(&rows[0])),
        (false, true) => text_of_rows(&rows, extras),
        (false, false) => tables(&panes_and_blends(&rows[0]), &[], extras),
    })
}

fn measure_rows(renderer: &Renderer, scene: &Scene, extras: Extras) -> Result<Vec<MeasuredRow>> {
    let mut warned = BTreeSet::new();
    let mut rows = Vec::new();
    for index in 0..scene.row_count() {
        let since = Tick::now();
        let row = scene.of_row(index);
        let label = scene.row_label(index);
        let place = if scene.rows.is_empty() { String::new() } else { format!("Row {}: ", index + 1) };
        for warning in crate::measure::warnings(renderer, &row)? {
            if warned.insert(warning.clone()) {
                console::warn(&warning);
            }
        }
        let mut panes = console::with_progress(&format!("{place}Measuring"), |progress| {
            measure(renderer, &row, extras.curves, progress)
        })?;
        if extras.minification {
            let measured = console::with_progress(&format!("{place}Minifying"), |progress| {
                minification::measure(renderer, &row, progress)
            })?;
            for (pane, minification) in panes.iter_mut().zip(measured) {
                pane.minification = minification;
            }
        }
        let mut blends = Vec::new();
        if extras.trade_off {
            blends = console::with_progress(&format!("{place}Tuning each method"), |progress| {
                trade_off::measure(renderer, &row, progress)
            })?;
        }
        panes.iter().flat_map(report::absences).for_each(|note| console::warn(&format!("{place}{note}")));
        let layers = row.look.layers.iter().map(|layer| layer.source.in_full()).collect();
        rows.push(MeasuredRow { label, layers, panes, blends });
        renderer.trim(since);
    }
    Ok(rows)
}

fn write_plot(path: &Path, scene: &Scene, rows: &[MeasuredRow]) -> Result<()> {
    let plot = scene.layout.plot.unwrap_or(Plot::Contrast);
    if plot == Plot::Signal && rows.len() > 1 {
        console::warn("The signal plot shows the first row only");
    }
    let panes = rows::plotted_panes(rows);
    let font = Font::open(scene.output.font.as_deref())?;
    let warnings = panes.iter().filter_map(|pane| font.missing_characters(&pane.label));
    warnings.for_each(|warning| console::warn(&warning));
    chart_file::write(path, &chart::charts(plot, &panes, &rows::mean_blends(rows)?), &scene.output)?;
    console::say(&format!("Wrote {}", path.display()));
    Ok(())
}

fn json_of_row(row: &MeasuredRow) -> Value {
    let mut json = json!({ "panes": row.panes });
    if !row.blends.is_empty() {
        json["trade_off"] = json!(row.blends);
    }
    json
}

fn json_of_rows(rows: &[MeasuredRow]) -> Value {
    let named = |row: &MeasuredRow| {
        let mut json = json_of_row(row);
        json["label"] = json!(row.label);
        json["layers"] = json!(row.layers);
        json
    };
    json!({
        "rows": rows.iter().map(named).collect::<Vec<Value>>(),
        "mean": rows::over_rows(rows, rows::mean),
        "spread": rows::over_rows(rows, rows::spread),
    })
}

fn panes_and_blends(row: &MeasuredRow) -> Vec<PaneMeasures> {
    row.panes.iter().chain(row.blends.iter().map(|blend| &blend.measures)).cloned().collect()
}

fn tables(panes: &[PaneMeasures], spreads: &[PaneMeasures], extras: Extras) -> String {
    let mut all = vec![report::MAIN, report::OVERLAP];
    if extras.minification {
        all.push(report::MINIFICATION);
    }
    all.iter().map(|columns| report::table(columns, panes, spreads)).collect::<Vec<String>>().join("\n")
}

fn text_of_rows(rows: &[MeasuredRow], extras: Extras) -> String {
    let mut text = String::new();
    for (number, row) in (1..).zip(rows) {
        let label = report::one_line(&row.label);
        text += &format!("Row {number}: {label}\n{}\n", tables(&panes_and_blends(row), &[], extras));
    }
    let summary = tables(&rows::over_rows(rows, rows::mean), &rows::over_rows(rows, rows::spread), extras);
    text + &format!("Mean ± standard deviation over the rows\n{summary}")
}
