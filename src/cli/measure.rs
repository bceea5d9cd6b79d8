//! `lapblend measure`: what each pane's method loses.

use super::common::{flag, output_option, renderer, usage};
use super::{console, options};
use crate::figure::font::Font;
use crate::figure::output::check_not_input;
use crate::measure::{chart, chart_file, measure, report, trade_off};
use crate::scene::Plot;
use anyhow::Result;
use clap::{ArgGroup, ArgMatches, Command};
use std::path::PathBuf;

/// The options for a figure's size and labels, which a plot ignores.
const NOT_FOR_PLOTS: [&str; 5] = ["size", "dpi", "pane-aspect", "label-size", "background"];

pub fn command() -> Command {
    Command::new("measure")
        .about("Prints the overlap, seams, variance kept, clamping and taps of each pane")
        .after_help("Examples:\n  lapblend measure --preset rivals\n  lapblend measure --layer a.png --layer b.png --json --curves\n  lapblend measure --plot trade-off -o trade-off.pdf")
        .args([flag("json", "Prints JSON"), flag("csv", "Prints CSV")])
        .group(ArgGroup::new("format").args(["json", "csv"]))
        .arg(flag("curves", "Adds the plots' curves to the JSON or CSV").requires("format"))
        .arg(output_option("A .pdf or .svg for the plot that --plot names (default: contrast)"))
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (scene, _) = options::read_linked(matches)?;
    let (plot_file, prints_curves) = (matches.get_one::<PathBuf>("output"), matches.get_flag("curves"));
    if let Some(path) = plot_file {
        chart_file::check_format(path).map_err(usage)?;
        check_not_input(path, &scene)?;
        for option in NOT_FOR_PLOTS.into_iter().filter(|option| matches.contains_id(option)) {
            console::warn(&format!("--{option} does not apply to a plot; --width-mm sets its size"));
        }
    }
    let renderer = renderer(matches)?;
    crate::measure::warnings(&renderer, &scene)?.iter().for_each(|warning| console::warn(warning));
    let mut panes = console::with_progress("Measuring", |progress| {
        measure(&renderer, &scene, prints_curves || plot_file.is_some(), progress)
    })?;
    let mut blends = Vec::new();
    if scene.layout.plot == Some(Plot::TradeOff) && (plot_file.is_some() || matches.contains_id("plot")) {
        blends =
            console::with_progress("Tuning each method", |progress| trade_off::measure(&renderer, &scene, progress))?;
    }
    if let Some(path) = plot_file {
        let font = Font::open(scene.output.font.as_deref())?;
        let warnings = panes.iter().filter_map(|pane| font.missing_characters(&pane.label));
        warnings.for_each(|warning| console::warn(&warning));
        let charts = chart::charts(scene.layout.plot.unwrap_or(Plot::Contrast), &panes, &blends);
        chart_file::write(path, &charts, &scene.output)?;
        console::say(&format!("Wrote {}", path.display()));
    }
    if !prints_curves {
        panes.iter_mut().for_each(|pane| pane.curves = None);
    }
    if matches.get_flag("json") {
        let mut json = serde_json::json!({ "adapter": renderer.gpu.name(), "panes": panes });
        if !blends.is_empty() {
            json["trade_off"] = serde_json::json!(blends);
        }
        return console::print(&format!("{json:#}\n"));
    }
    panes.extend(blends.into_iter().map(|blend| blend.measures));
    console::print(&if matches.get_flag("csv") { report::csv(&panes) } else { report::table(&panes) })
}
