//! `lapblend material`: the main pane as a material for an engine.

use super::common::{language, language_option, output_option, renderer};
use super::{console, options};
use crate::figure::folder;
use anyhow::Result;
use clap::{ArgMatches, Command};
use std::path::PathBuf;

pub fn command() -> Command {
    Command::new("material")
        .about("Writes the main pane as a material with its textures; for Godot, as a project that opens and runs")
        .after_help("Examples:\n  lapblend material --preset terrain --language godot -o terrain\n  lapblend material scene.toml --language hlsl -o ground")
        .arg(output_option("The folder to write, which is made if it is missing").value_name("FOLDER").required(true))
        .arg(language_option("godot"))
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (scene, _) = options::read_first_row(matches)?;
    let path = matches.get_one::<PathBuf>("output").cloned().unwrap_or_default();
    let renderer = renderer(matches)?;
    console::report(&console::with_progress("Exporting", |progress| {
        folder::write_material(&renderer, &scene, language(matches), &path, progress)
    })?);
    Ok(())
}
