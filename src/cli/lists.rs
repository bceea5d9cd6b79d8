//! The commands that print a list and draw nothing: `presets`, `adapters` and `completions`.

use super::console;
use crate::render::adapters;
use crate::scene::presets;
use anyhow::Result;
use clap::{Arg, ArgMatches, Command, value_parser};
use clap_complete::Shell;

pub fn commands() -> [Command; 3] {
    let shell = Arg::new("shell").value_name("SHELL").required(true).value_parser(value_parser!(Shell));
    [
        Command::new("presets").about("Lists the presets, with what to look for in each"),
        Command::new("adapters").about("Lists the graphics adapters, for --adapter"),
        Command::new("completions").about("Prints a shell's completion script").arg(shell),
    ]
}

pub fn run(name: &str, matches: &ArgMatches, mut root: Command) -> Result<()> {
    let text: String = match name {
        "presets" => {
            let width = presets::ALL.iter().map(|preset| preset.name.len()).max().unwrap_or(0);
            presets::ALL.iter().map(|preset| format!("{:width$}  {}\n", preset.name, preset.look_for())).collect()
        }
        "adapters" => adapters::list()?.iter().zip(1..).map(|(name, number)| format!("{number}  {name}\n")).collect(),
        _ => {
            let shell = matches.get_one::<Shell>("shell").copied().unwrap_or(Shell::Bash);
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut root, "lapblend", &mut script);
            String::from_utf8(script)?
        }
    };
    console::print(&text)
}
