//! The command line. Results go to standard output; messages and progress go to standard error.

mod bake;
mod bench;
mod common;
mod console;
mod lists;
mod material;
mod measure;
mod options;
mod render;
mod shader;
mod view;

use crate::causes::explain;
use crate::terminal;
use clap::Command;
use common::Usage;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  lapblend                                        Compare the methods on built-in materials
  lapblend --layer rock.png --layer moss/         ... on an image and a material's folder
  lapblend --method laplacian --method mine.wgsl  ... and put your own method beside it
  lapblend render --preset hex-tiling -o hex.pdf  Write a figure
  lapblend render --sweep levels=3,4,5 --width-mm 170 -o levels.png
  lapblend bake --layer a.png --layer b.png --mask m.png -o blended.png
  lapblend measure --preset rivals                Print what each method loses
  lapblend material --preset terrain -o terrain   Write a Godot project with the blend as a material
  lapblend shader --language glsl                 Print the technique, for an engine
  lapblend bench                                  Time the shaders and count their taps";

fn command() -> Command {
    let root = Command::new("lapblend")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Laplacian texture blending (Wronski, JCGT 2025), live and side by side with linear blending.\nWith no command, opens the window.")
        .after_help(EXAMPLES)
        .args_conflicts_with_subcommands(true)
        .args_override_self(true)
        .max_term_width(110);
    let drawing = [
        render::command(),
        bake::command(),
        measure::command(),
        bench::command(),
        material::command(),
        shader::command(),
    ];
    options::add_to(view::add_to(root)).subcommands(drawing.map(options::add_to)).subcommands(lists::commands())
}

pub fn main() -> ExitCode {
    let root = command();
    // A command may run unattended, so it never waits on a message box.
    let opens_window = std::env::args_os().nth(1).is_none_or(|first| root.find_subcommand(first).is_none());
    let matches = root.try_get_matches().unwrap_or_else(|error| {
        if opens_window && error.use_stderr() {
            terminal::alert(&error.to_string());
        }
        error.exit()
    });
    let outcome = match matches.subcommand() {
        None => view::run(&matches),
        Some(("render", matches)) => render::run(matches),
        Some(("bake", matches)) => bake::run(matches),
        Some(("measure", matches)) => measure::run(matches),
        Some(("bench", matches)) => bench::run(matches),
        Some(("material", matches)) => material::run(matches),
        Some(("shader", matches)) => shader::run(matches),
        Some((name, matches)) => lists::run(name, matches, command()),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    console::say(&format!("error: {}", explain(&error)));
    if opens_window {
        terminal::alert(&explain(&error));
    }
    ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
}
