//! `lapblend shader`: the technique's file, for an engine.

use super::common::renderer;
use super::{console, options};
use crate::render::standalone::{self, Language};
use crate::scene::Choice;
use anyhow::Result;
use clap::{Arg, ArgMatches, Command};

pub fn command() -> Command {
    let language = Arg::new("language").long("language").value_name("NAME").value_parser(Language::names());
    Command::new("shader")
        .about("Prints the technique's file; given a scene, it adds a function that blends that scene")
        .after_help("Examples:\n  lapblend shader --language glsl > lapblend.glsl\n  lapblend shader --language hlsl --preset terrain > terrain.hlsl")
        .arg(language.ignore_case(true).default_value("wgsl").help("The shading language"))
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let language = matches.get_one::<String>("language").and_then(|name| Language::named(name));
    let language = language.unwrap_or(Language::Wgsl);
    if !options::any_given(matches) {
        return console::print(language.technique());
    }
    let (scene, _) = options::read_linked(matches)?;
    let (text, warnings) = standalone::with_scene(&renderer(matches)?, &scene, language)?;
    warnings.iter().for_each(|warning| console::warn(warning));
    console::print(&text)
}
