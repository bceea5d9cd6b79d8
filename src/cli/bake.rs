//! `lapblend bake`: the blended texture itself.

use super::common::{no_scene_option, output_option, renderer, usage};
use super::{console, options};
use crate::figure::bake::{Bake, Baked};
use crate::figure::scene_file::Container;
use crate::scene::Choice;
use anyhow::Result;
use clap::{Arg, ArgMatches, Command};
use std::path::PathBuf;

pub fn command() -> Command {
    Command::new("bake")
        .about("Writes the blended texture itself: flat, unlit and unlabelled")
        .after_help("Examples:\n  lapblend bake --layer a.png --layer b.png --mask m.png -o blended.png\n  lapblend bake --layer cobbles --layer grass --map all -o path.png\n  lapblend bake --layer leaves --tiling hex --hex-seamless --repeats 2 -o leaves.exr")
        .arg(output_option("A .png or .exr").required(true))
        .arg(Arg::new("map").long("map").value_name("NAME").value_parser(Baked::names()).ignore_case(true).help("What to write; `all` adds each map's name to FILE"))
        .arg(no_scene_option())
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (mut scene, container) = options::read_linked(matches)?;
    if matches.contains_id("method") && scene.panes.len() > 1 {
        return Err(usage("--method: a bake has one method"));
    }
    // A figure's size and depth are those of its page, not of a texture.
    if container == Some(Container::Figure) {
        scene.output.size = scene.output.size.filter(|_| matches.contains_id("size"));
        scene.output.bit_depth = scene.output.bit_depth.filter(|_| matches.contains_id("bit-depth"));
    }
    let bake = Bake {
        path: matches.get_one::<PathBuf>("output").cloned().unwrap_or_default(),
        what: matches.get_one::<String>("map").and_then(|name| Baked::named(name)),
        embed_scene: !matches.get_flag("no-scene"),
    };
    bake.check_format().map_err(usage)?;
    let renderer = renderer(matches)?;
    console::report(&console::with_progress("Baking", |progress| bake.run(&renderer, &scene, progress))?);
    Ok(())
}
