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
  lapblend material --preset terrain -o terrain   Write the blend as a Godot project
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
        options::add_to(render::command(), &["sweep", "size", "width-mm"]),
        options::add_to(bake::command(), &["repeats", "size"]),
        options::add_to(measure::command(), &["row", "plot"]),
        options::add_to(bench::command(), &["adapter"]),
        options::add_to(material::command(), &[]),
        options::add_to(shader::command(), &[]),
    ];
    options::add_to(view::add_to(root), &[]).subcommands(drawing).subcommands(lists::commands())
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

#[cfg(test)]
mod tests {
    use super::command;
    use crate::scene::apply::LIST_KEYS;
    use crate::scene::{Camera, Look, Output, PaneLayout, Settings};

    /// What the program prints for a help flag after a command's name, on a terminal of 100 columns.
    fn help(name: &str, flag: &str) -> String {
        let words = ["lapblend", name, flag].into_iter().filter(|word| !word.is_empty());
        command().term_width(100).try_get_matches_from(words).unwrap_err().to_string()
    }

    #[test]
    fn the_short_help_fits_on_two_screens() {
        for name in command().get_subcommands().map(clap::Command::get_name).chain([""]) {
            let text = help(name, "-h");
            assert!(text.contains("Usage:") && text.lines().count() <= 80, "{} lines:\n{text}", text.lines().count());
        }
    }

    #[test]
    fn the_long_help_has_every_option_with_its_range_and_default() {
        let lists = LIST_KEYS.map(|(name, _)| name).into();
        let options = [Look::names(), Camera::names(), PaneLayout::names(), Output::names(), lists].concat();
        for name in ["", "render", "bake", "measure", "bench", "material", "shader"] {
            let text = help(name, "--help");
            let listed: Vec<&str> = text.lines().filter_map(|line| line.trim().split([' ', '[']).next()).collect();
            for option in options.iter().chain(&["relink", "adapter", "no-labels"]) {
                assert!(listed.contains(&format!("--{option}").as_str()), "{name} --help lacks --{option}");
            }
            let flowed = text.split_whitespace().collect::<Vec<&str>>().join(" ");
            assert!(
                ["[0 to 8] [default: 4]", "[built in: cobbles", "Examples:"].iter().all(|part| flowed.contains(part))
            );
        }
    }
}
