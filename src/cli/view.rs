//! `lapblend` with no command: the window.

use super::{adapter_choice, flag, no_scene_option, options};
use crate::figure::scene_file::Carrier;
use crate::viewer::{self, Launch, Probe};
use anyhow::Result;
use clap::{ArgMatches, Command};
use std::path::PathBuf;

/// The two hidden options serve `scripts/benchmark`.
pub fn add_to(command: Command) -> Command {
    command
        .arg(no_scene_option().help("Leaves the scene out of screenshots"))
        .arg(flag("quit-when-drawn", "Quits once the first picture is shown").hide(true))
        .arg(flag("empty-window", "Shows one frame with nothing in it, and quits").hide(true))
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (scene, carrier) = options::read(matches)?;
    let probes = [("quit-when-drawn", Probe::FirstPicture), ("empty-window", Probe::EmptyWindow)];
    viewer::run(Launch {
        scene,
        file: matches.get_one::<PathBuf>("scene").filter(|_| carrier == Some(Carrier::Toml)).cloned(),
        adapter: adapter_choice(matches).map(String::from),
        embed_scene: !matches.get_flag("no-scene"),
        probe: probes.into_iter().find(|(name, _)| matches.get_flag(name)).map(|(_, probe)| probe),
    })
}
