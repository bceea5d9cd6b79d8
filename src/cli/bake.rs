//! `lapblend bake`: the blended texture itself.

use super::common::{no_scene_option, output_option, renderer, usage};
use super::{console, options};
use crate::figure::bake::{Bake, Baked, Packing};
use crate::figure::scene_file::Container;
use crate::scene::{Choice, Normals};
use anyhow::Result;
use clap::{Arg, ArgMatches, Command};
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  lapblend bake --layer a.png --layer b.png --mask m.png -o blended.png
  lapblend bake --layer cobbles --layer grass --map all -o path.png
  lapblend bake --layer cobbles --layer grass --pack orm --normals directx -o path.png
  lapblend bake --layer leaves --tiling hex --hex-seamless --repeats 2 -o leaves.exr";

fn choice_option(name: &'static str, choices: Vec<&'static str>, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name("NAME").value_parser(choices).ignore_case(true).help(help)
}

fn chosen<T: Choice>(matches: &ArgMatches, option: &str) -> Option<T> {
    matches.get_one::<String>(option).and_then(|name| T::named(name))
}

pub fn command() -> Command {
    let conventions = vec![Normals::OpenGl.name(), Normals::DirectX.name()];
    Command::new("bake")
        .about("Writes the blended texture itself: flat, unlit and unlabelled")
        .after_help(EXAMPLES)
        .arg(output_option("A .png or .exr").required(true))
        .arg(choice_option("map", Baked::names(), "What to write; `all` adds each map's name to FILE"))
        .arg(choice_option("pack", Packing::names(), "Writes every map, packed into channels as an engine takes them"))
        .arg(choice_option("normals", conventions, "The convention of the normal map that is written; unset, opengl"))
        .arg(no_scene_option())
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (mut scene, container) = options::read_first_row(matches)?;
    if matches.contains_id("method") && scene.panes.len() > 1 {
        return Err(usage("--method: a bake has one method"));
    }
    // A figure's size and depth are those of its page, not of a texture.
    if container == Some(Container::Figure) {
        if !matches.contains_id("size") {
            scene.output.size = None;
        }
        if !matches.contains_id("bit-depth") {
            scene.output.bit_depth = None;
        }
    }
    let bake = Bake {
        path: matches.get_one::<PathBuf>("output").cloned().unwrap_or_default(),
        what: chosen(matches, "map"),
        packing: chosen(matches, "pack"),
        normals: chosen(matches, "normals").unwrap_or(Normals::Auto),
        embed_scene: !matches.get_flag("no-scene"),
    };
    bake.check().map_err(usage)?;
    let renderer = renderer(matches)?;
    console::report(&console::with_progress("Baking", |progress| bake.run(&renderer, &scene, progress))?);
    Ok(())
}
