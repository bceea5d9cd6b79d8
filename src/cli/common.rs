//! The options and the errors that the commands share.

use crate::engine::Language;
use crate::render::{Gpu, Renderer};
use crate::scene::Choice;
use anyhow::Result;
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use std::path::PathBuf;
use std::sync::Arc;

/// A mistake in the command line, which exits with 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(String);

pub fn usage(cause: impl ToString) -> anyhow::Error {
    Usage(cause.to_string()).into()
}

pub fn flag(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

pub fn output_option(help: &'static str) -> Arg {
    Arg::new("output").short('o').long("output").value_name("FILE").value_parser(value_parser!(PathBuf)).help(help)
}

pub fn no_scene_option() -> Arg {
    flag("no-scene", "Leaves the scene out of the file")
}

pub fn language_option(default: &'static str) -> Arg {
    let option = Arg::new("language").long("language").value_name("NAME").help("The shading language");
    option.value_parser(Language::names()).ignore_case(true).default_value(default)
}

pub fn language(matches: &ArgMatches) -> Language {
    matches.get_one::<String>("language").and_then(|name| Language::named(name)).unwrap_or(Language::Wgsl)
}

pub fn adapter_choice(matches: &ArgMatches) -> Option<&str> {
    matches.get_one::<String>("adapter").map(String::as_str)
}

pub fn renderer(matches: &ArgMatches) -> Result<Renderer> {
    Renderer::new(Gpu::headless(adapter_choice(matches))?, Arc::default())
}
