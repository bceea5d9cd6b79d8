//! The command line. Results go to standard output; messages and progress go to standard error.

mod bake;
mod bench;
mod console;
mod lists;
mod measure;
mod options;
mod render;
mod view;

use crate::causes::explain;
use crate::render::Renderer;
use crate::render::gpu::Gpu;
use anyhow::Result;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

const EXAMPLES: &str = "\
Examples:
  lapblend                                        Compare the methods on built-in materials
  lapblend --layer rock.png --layer moss/         ... on an image and a material's folder
  lapblend render --preset hex-tiling -o hex.pdf  Write a figure
  lapblend render --sweep levels=3,4,5 --width-mm 170 -o levels.png
  lapblend bake --layer a.png --layer b.png --mask m.png -o blended.png
  lapblend measure --preset rivals                Print what each method loses
  lapblend bench                                  Time the shaders and count their taps";

/// A mistake in the command line, which exits with 2.
#[derive(Debug)]
struct Usage(String);

impl std::fmt::Display for Usage {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(out)
    }
}

impl std::error::Error for Usage {}

fn usage(cause: impl ToString) -> anyhow::Error {
    Usage(cause.to_string()).into()
}

fn command() -> Command {
    let root = Command::new("lapblend")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Laplacian texture blending (Wronski, JCGT 2025), live and side by side with linear blending.\nWith no command, opens the window.")
        .after_help(EXAMPLES)
        .args_conflicts_with_subcommands(true)
        .args_override_self(true)
        .max_term_width(110);
    let drawing = [render::command(), bake::command(), measure::command(), bench::command()];
    options::add_to(view::add_to(root)).subcommands(drawing.map(options::add_to)).subcommands(lists::commands())
}

pub fn main() -> ExitCode {
    let matches = command().get_matches();
    let outcome = match matches.subcommand() {
        None => view::run(&matches),
        Some(("render", matches)) => render::run(matches),
        Some(("bake", matches)) => bake::run(matches),
        Some(("measure", matches)) => measure::run(matches),
        Some(("bench", matches)) => bench::run(matches),
        Some((name, matches)) => lists::run(name, matches),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    console::say(&format!("error: {}", explain(&error)));
    ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
}

fn flag(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

fn output_option(help: &'static str) -> Arg {
    Arg::new("output").short('o').long("output").value_name("FILE").value_parser(value_parser!(PathBuf)).help(help)
}

fn no_scene_option() -> Arg {
    flag("no-scene", "Leaves the scene out of the PNG")
}

fn adapter_choice(matches: &ArgMatches) -> Option<&str> {
    matches.get_one::<String>("adapter").map(String::as_str)
}

fn renderer(matches: &ArgMatches) -> Result<Renderer> {
    Renderer::new(Gpu::headless(adapter_choice(matches))?, Arc::default())
}
