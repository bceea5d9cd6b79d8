//! `lapblend shader`: the technique's file, for an engine.

use super::common::{language, language_option, renderer};
use super::{console, options};
use crate::engine;
use anyhow::Result;
use clap::{ArgMatches, Command};

pub fn command() -> Command {
    Command::new("shader")
        .about("Prints the technique's file; given a scene, it adds a function that blends that scene")
        .after_help("Examples:\n  lapblend shader --language glsl > lapblend.glsl\n  lapblend shader --language hlsl --preset terrain > terrain.hlsl")
        .arg(language_option("wgsl"))
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let language = language(matches);
    if !options::any_given(matches) {
        return console::print(&language.technique());
    }
    let (scene, _) = options::read_first_row(matches)?;
    let (text, warnings) = engine::with_scene(&renderer(matches)?, &scene, language)?;
    warnings.iter().for_each(|warning| console::warn(warning));
    console::print(&text)
}
