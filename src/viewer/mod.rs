//! The window. The panel edits a scene and nothing else; other threads draw, measure and save it, so
//! the UI thread never waits for a write, a decoder or a shader.
//!
//! Each folder imports only those before it: `tasks`, `document`, `canvas`, `ui`, `app`, `window`.

mod advice;
mod app;
mod canvas;
mod commands;
mod document;
mod style;
mod tasks;
#[cfg(test)]
mod tests;
mod ui;
mod window;

pub use app::new_shape::with_terrain_presented;
pub use document::session::Launch;
pub use ui::presets::fill_window;
pub use window::{TimedStart, run};
