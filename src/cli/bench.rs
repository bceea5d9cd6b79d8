//! `lapblend bench`: shader times and tap counts.

use super::common::{flag, renderer};
use super::{console, options};
use crate::cache::Tick;
use crate::measure::bench::{self, BlankTimestamps, Clock, Row};
use crate::measure::cases::{self, Case};
use crate::measure::report::aligned;
use crate::render::Renderer;
use anyhow::Result;
use clap::{ArgMatches, Command};
use std::time::Duration;

/// The longest that a case is timed for once it is warm, and that all of them are together.
const CASE_TIME: Duration = Duration::from_secs(10);
const TABLE_TIME: Duration = Duration::from_secs(56);

pub fn command() -> Command {
    Command::new("bench")
        .about("Times the shaders and counts their taps: the whole table, or the one scene given")
        .after_help("Examples:\n  lapblend bench\n  lapblend bench --layer leaves --tiling hex --json")
        .arg(flag("json", "Prints JSON"))
        .arg(flag("loading", "Times the loading of the scene's first layer and edits to its mask instead, as JSON"))
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let scene = options::any_given(matches).then(|| options::read_first_row(matches)).transpose()?;
    let renderer = renderer(matches)?;
    if matches.get_flag("loading") {
        let times = crate::measure::loading::time(&renderer.gpu, &scene.map(|(scene, _)| scene).unwrap_or_default())?;
        return console::print(&format!("{:#}\n", serde_json::json!({ "adapter": renderer.gpu.name(), "ms": times })));
    }
    if let Some((scene, _)) = &scene {
        crate::measure::warnings(&renderer, scene)?.iter().for_each(|warning| console::warn(warning));
    }
    let cases = scene
        .map_or_else(|| cases::table(renderer.gpu.capabilities.software), |(scene, _)| vec![Case::of_scene(&scene)]);
    let mut clock = Clock::best(&renderer.gpu);
    let rows = match time_all(&renderer, &cases, clock) {
        Err(error) if error.is::<BlankTimestamps>() => {
            console::warn(&format!("{error}, so frames are timed by the wall clock"));
            clock = Clock::Wall;
            time_all(&renderer, &cases, clock)
        }
        outcome => outcome,
    }?;
    let adapter = renderer.gpu.name();
    let clock = clock.name();
    console::print(&if matches.get_flag("json") {
        format!("{:#}\n", serde_json::json!({ "adapter": adapter, "clock": clock, "rows": rows }))
    } else {
        format!("{adapter}; {clock}\n\n{}", table(&rows))
    })
}

fn time_all(renderer: &Renderer, cases: &[Case], clock: Clock) -> Result<Vec<Row>> {
    let budget = CASE_TIME.min(TABLE_TIME / cases.len() as u32);
    console::with_progress("Timing", |progress| {
        let mut rows: Vec<Row> = Vec::new();
        for (done, case) in cases.iter().enumerate() {
            let start = Tick::now();
            let overall = |share: f64| progress((done as f64 + share) / cases.len() as f64);
            rows.extend(bench::run(renderer, case, clock, budget, &overall)?);
            renderer.trim(start);
        }
        Ok(rows)
    })
}

fn table(rows: &[Row]) -> String {
    let cells = |row: &Row| {
        let linear = rows.iter().find(|other| other.case == row.case).map_or(0.0, |linear| linear.ms);
        [
            row.case.into(),
            row.size.clone(),
            row.name.clone(),
            row.levels.to_string(),
            format!("{:.2}", row.taps),
            format!("{:.3}", row.ms),
            format!("{:.3}", row.spread_ms),
            format!("{:+.3}", row.ms - linear),
            format!("{:.2}", row.vs_linear),
            if row.transition_share > 0.0 { format!("{:.1}%", 100.0 * row.transition_share) } else { String::new() },
            row.taps_in_transition.map(|taps| format!("{taps:.2}")).unwrap_or_default(),
        ]
    };
    aligned(
        [
            "Case",
            "Size",
            "Shader",
            "Levels",
            "Taps",
            "ms",
            "Spread",
            "Overhead",
            "× linear",
            "Transition",
            "Taps in it",
        ],
        rows.iter().map(cells),
        3,
    )
}
