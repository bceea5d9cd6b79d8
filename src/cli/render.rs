//! `lapblend render`: the window's picture, as a figure.

use super::common::{flag, no_scene_option, output_option, renderer, usage};
use super::{console, options};
use crate::figure::export::{self, Export, MAX_FRAMES};
use crate::figure::film::{self, DEFAULT_FPS, DEFAULT_FRAMES, MAX_FPS};
use crate::figure::{output, scene_file, with_files};
use crate::scene::Scene;
use crate::scene::paths::real;
use anyhow::{Context, Result};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, value_parser};
use std::path::{Path, PathBuf};

pub fn command() -> Command {
    let frames = Arg::new("frames")
        .long("frames")
        .value_name("N")
        .value_parser(value_parser!(u32).range(1..=i64::from(MAX_FRAMES)));
    let fps =
        Arg::new("fps").long("fps").value_name("N").value_parser(value_parser!(u32).range(1..=i64::from(MAX_FPS)));
    Command::new("render")
        .about("Writes what the window would show, without the panel")
        .after_help("Examples:\n  lapblend render -o comparison.png\n  lapblend render --preset level-count --width-mm 170 --dpi 600 -o levels.pdf\n  lapblend render figure.png -o again.png\n  lapblend render --preset snowfall --frames 60 -o snow.png\n  lapblend render --animate wipe=0..1 -o wipe.gif\n  lapblend render figure.pdf -o supplement.html")
        .arg(output_option("A .png, .pdf or .tif for the figure, a .html for a page, a .gif or .mp4 for a film, or a .toml for its scene").required_unless_present("clipboard"))
        .arg(flag("each-pane", "Writes each pane as its own file, numbered and with no label").requires("output"))
        .arg(frames.help(format!("The number of frames over the motions of --animate, or else over one sweep of the threshold: numbered PNGs, or in a page or a film; a film has {DEFAULT_FRAMES} unless told")).requires("output"))
        .arg(fps.help(format!("A film's frames a second; {DEFAULT_FPS} unless told")).requires("output"))
        .arg(flag("clipboard", "Copies the figure to the clipboard"))
        .arg(no_scene_option())
        .arg(
            flag("with-files", "Makes the output a folder, with the scene and copies of all the files that it names")
                .requires("output")
                .conflicts_with_all(["each-pane", "frames", "fps", "no-scene"]),
        )
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (scene, _) = options::read_linked(matches)?;
    match matches.get_one::<PathBuf>("output") {
        Some(folder) if matches.get_flag("with-files") => {
            console::report(&console::with_progress("Copying", |progress| with_files::save(&scene, folder, progress))?);
        }
        Some(path) if output::extension(path) == "toml" => {
            let is_in_place =
                matches.get_one::<PathBuf>("scene").is_some_and(|source| real(source).ok() == real(path).ok());
            scene_file::save(&scene, path, is_in_place.then_some(path.as_path()))?;
            console::say(&format!("Wrote {}", path.display()));
        }
        Some(path) => write(matches, &scene, path)?,
        None => {}
    }
    if matches.get_flag("clipboard") {
        copy(matches, &scene)?;
    }
    Ok(())
}

fn write(matches: &ArgMatches, scene: &Scene, path: &Path) -> Result<()> {
    let is_given = |option: &str| matches.value_source(option) == Some(ValueSource::CommandLine);
    let export = Export {
        path: path.into(),
        embed_scene: !matches.get_flag("no-scene"),
        each_pane: matches.get_flag("each-pane"),
        frames: matches.get_one("frames").copied(),
        fps: matches.get_one("fps").copied().unwrap_or(DEFAULT_FPS),
    };
    export.check_format().map_err(usage)?;
    if is_given("fps") && !export.is_film() {
        return Err(usage("--fps: only a .gif or an .mp4 has a frame rate"));
    }
    if export.moving_frames(scene).is_some() {
        scene.check_moving_parameters().map_err(|fault| usage(format!("--animate: {fault}")))?;
    } else if is_given("animate") {
        console::warn("--animate moves nothing in a still; write a .gif, an .mp4 or a .html, or give a .png --frames");
    }
    export.check_encoder()?;
    let scene = if export.is_film() && scene.output.width_mm.is_some() && !is_given("size") && !is_given("dpi") {
        export::resized(scene, film::default_width(scene)?)?
    } else {
        scene.clone()
    };
    let renderer = renderer(matches)?;
    console::report(&console::with_progress("Rendering", |progress| export.run(&renderer, &scene, progress))?);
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
