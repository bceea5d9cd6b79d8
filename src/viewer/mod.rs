//! The window. The panel edits a scene and nothing else; workers draw, measure and save it, so
//! the UI thread never waits for a write, a decoder or a shader.

mod analysis;
mod app;
mod canvas;
mod commands;
mod disk;
mod document;
mod export_dialog;
mod files;
mod jobs;
mod keys;
mod layer_facts;
mod messages;
mod panel;
mod picture;
mod pointer;
mod pyramid;
mod readout;
mod recent;
mod relink_dialog;
mod screen;
mod session;
mod shell;
mod status;
mod style;
#[cfg(test)]
mod tests;
mod toolbar;
mod watcher;
mod worker;

use crate::scene::Scene;
pub use shell::run;
use std::path::PathBuf;

/// A run that quits by itself, to time the start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimedStart {
    FirstPicture,
    EmptyWindow,
}

pub struct Launch {
    pub scene: Scene,
    /// The scene file that saving writes to.
    pub file: Option<PathBuf>,
    pub adapter: Option<String>,
    pub embed_scene: bool,
    pub timed_start: Option<TimedStart>,
}
