//! Remembers the window's size from one run to the next.

use crate::figure::output;
use crate::viewer::document::recent::default_folder;
use std::io::Write;
use winit::dpi::LogicalSize;
use winit::event_loop::ActiveEventLoop;

const FILE: &str = "window-size.json";
const USUAL: [u32; 2] = [1280, 720];
const LEAST: [u32; 2] = [480, 320];

/// The last size, as far as it fits on the largest screen that there is now.
pub fn read(event_loop: &ActiveEventLoop) -> LogicalSize<u32> {
    let saved = std::fs::read(default_folder().join(FILE)).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
    let screens = event_loop.available_monitors().map(|screen| screen.size().to_logical::<u32>(screen.scale_factor()));
    let most: [u32; 2] = screens.max_by_key(|size| size.width).map_or([8192; 2], Into::into);
    saved.map_or(USUAL, |saved: [u32; 2]| [0, 1].map(|side| saved[side].min(most[side]).max(LEAST[side]))).into()
}

/// A size that cannot be written is no loss worth reporting.
pub fn write(LogicalSize { width, height }: LogicalSize<u32>) {
    std::fs::create_dir_all(default_folder()).ok();
    output::write(&default_folder().join(FILE), |out| Ok(write!(out, "[{width}, {height}]")?)).ok();
}
