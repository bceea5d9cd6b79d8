//! `lapblend` with no command: the window.

use super::common::{adapter_choice, flag, no_scene_option};
use super::options;
use crate::figure::scene_file::Container;
use crate::scene::{BuiltinMask, BuiltinShape, Camera, Look, Scene, Settings, file, presets};
use crate::texture::Library;
use crate::viewer::{self, Launch, TimedStart};
use anyhow::{Error, Result};
use clap::{ArgMatches, Command};
use std::path::PathBuf;

/// With any of these, a preset keeps the frame that it has for print.
const FRAMING_OPTIONS: [&str; 6] = ["size", "width-mm", "pane-aspect", "label-size", "camera-span", "inset"];

/// The two hidden options serve `scripts/benchmark`.
pub fn add_to(command: Command) -> Command {
    command
        .arg(no_scene_option().help("Leaves the scene out of screenshots"))
        .arg(flag("quit-when-drawn", "Quits once the first picture is shown").hide(true))
        .arg(flag("empty-window", "Shows one frame with nothing in it, and quits").hide(true))
}

/// Shows a terrain as the window does one that is chosen in it, apart from what the options set.
fn present_terrain(scene: &mut Scene, matches: &ArgMatches) {
    let presented = viewer::with_terrain_presented(scene);
    let is_free = |name: &str| !options::is_given(matches, name);
    if Camera::names().into_iter().all(is_free) {
        scene.camera = presented.camera;
    }
    let keeps_mask = |name: &str| name.starts_with("mask") && !is_free("mask");
    for key in Look::KEYS.iter().filter(|key| is_free(key.name) && !keeps_mask(key.name)) {
        (key.copy)(&mut scene.look, &presented.look);
    }
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let (mut scene, container) = options::read(matches)?;
    if !options::any_given(matches) {
        scene = file::preset(presets::OPENING).map_err(Error::msg)?;
    } else if matches.contains_id("preset") {
        if !FRAMING_OPTIONS.iter().any(|name| matches.contains_id(name)) {
            viewer::fill_window(&mut scene);
        }
    } else if container.is_none() {
        scene.output.widths |= !options::is_given(matches, "widths");
        if scene.look.shape.is_terrain() {
            present_terrain(&mut scene, matches);
        }
    }
    // Only a scene's own files can be relinked in the window; a mistyped option is refused here.
    if container.is_none() {
        let library = Library::default();
        (0..scene.look.layers.len()).try_for_each(|layer| library.material(&scene.look, layer, None).map(drop))?;
        scene.look.shape.path().map_or(Ok(()), |path| library.check_exists::<BuiltinShape>(path))?;
        crate::figure::font::Font::open(scene.output.font.as_deref())?;
        if !scene.paths().is_empty() {
            scene.look.keep_proportions.get_or_insert(true);
        }
        scene.paths().iter().try_for_each(|path| library.check_exists::<BuiltinMask>(path))?;
        scene.own_methods().iter().try_for_each(|method| crate::render::check_method(method, &library))?;
    }
    let timed_starts = [("quit-when-drawn", TimedStart::FirstPicture), ("empty-window", TimedStart::EmptyWindow)];
    let timed_start = timed_starts.into_iter().find(|(name, _)| matches.get_flag(name)).map(|(_, kind)| kind);
    let file = matches.get_one::<PathBuf>("scene").filter(|_| container != Some(Container::Bake)).cloned();
    let launch = Launch { scene, file, embed_scene: !matches.get_flag("no-scene") };
    viewer::run(launch, adapter_choice(matches).map(String::from), timed_start)
}
