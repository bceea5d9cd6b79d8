//! `lapblend render`: the window's picture, as a figure.

use super::common::{flag, no_scene_option, output_option, renderer, usage};
use super::{console, options};
use crate::figure::export::{self, Export, MAX_FRAMES};
use crate::figure::{output, scene_file};
use crate::scene::Scene;
use crate::scene::paths::real;
use anyhow::{Context, Result};
use clap::{Arg, ArgMatches, Command, value_parser};
use std::path::PathBuf;

pub fn command() -> Command {
    let frames = Arg::new("frames")
        .long("frames")
        .value_name("N")
        .value_parser(value_parser!(u32).range(1..=i64::from(MAX_FRAMES)));
    Command::new("render")
        .about("Writes what the window would show, without the panel")
        .after_help("Examples:\n  lapblend render -o comparison.png\n  lapblend render --preset level-count --width-mm 170 --dpi 600 -o levels.pdf\n  lapblend render figure.png -o again.png\n  lapblend render --preset snowfall --frames 60 -o snow.png")
        .arg(output_option("A .png, .pdf or .tif for the figure, or a .toml for its scene").required_unless_present("clipboard"))
        .arg(flag("each-pane", "Writes each pane as its own file, numbered and with no label").requires("output"))
        .arg(frames.help("Writes this many numbered PNGs over one sweep of the threshold").requires("output"))
        .arg(flag("clipboard", "Copies the figure to the clipboard"))
        .arg(no_scene_option())
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (scene, _) = options::read_linked(matches)?;
    match matches.get_one::<PathBuf>("output") {
        Some(path) if output::extension(path) == "toml" => {
            let is_in_place =
                matches.get_one::<PathBuf>("scene").is_some_and(|source| real(source).ok() == real(path).ok());
            scene_file::save(&scene, path, Some(path.as_path()).filter(|_| is_in_place))?;
            console::say(&format!("Wrote {}", path.display()));
        }
        Some(path) => {
            let (embed_scene, each_pane) = (!matches.get_flag("no-scene"), matches.get_flag("each-pane"));
            let export =
                Export { path: path.clone(), embed_scene, each_pane, frames: matches.get_one("frames").copied() };
            export.check_format().map_err(usage)?;
            let renderer = renderer(matches)?;
            console::report(&console::with_progress("Rendering", |progress| export.run(&renderer, &scene, progress))?);
        }
        None => {}
    }
    if matches.get_flag("clipboard") {
        copy(matches, &scene)?;
    }
    Ok(())
}

fn copy(matches: &ArgMatches, scene: &Scene) -> Result<()> {
    let mut clipboard = arboard::Clipboard::new().context("--clipboard: there is no clipboard without a display")?;
    let renderer = renderer(matches)?;
    let (size, rgba) = console::with_progress("Rendering", |progress| export::to_rgba(&renderer, scene, progress))?;
    let setter = clipboard.set();
    #[cfg(target_os = "linux")]
    let setter = {
        // On Linux the program that copied is the one that serves the paste.
        console::say("Copied. lapblend keeps running until something else is copied.");
        arboard::SetExtLinux::wait(setter)
    };
    let image = arboard::ImageData { width: size.width as usize, height: size.height as usize, bytes: rgba.into() };
    setter.image(image).context("--clipboard")
}
