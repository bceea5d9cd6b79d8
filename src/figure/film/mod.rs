//! A scene's frames as a GIF or an MP4. One frame is in memory at a time.

mod gif;
pub mod mp4;
mod palette;

use super::compose::Progress;
use super::layout::grid::output_size;
use super::output;
use crate::scene::{Scene, Size};
use anyhow::{Result, ensure};
use std::path::Path;

pub const FORMATS: [&str; 2] = ["gif", "mp4"];
pub const DEFAULT_FRAMES: u32 = 100;
/// A GIF counts time in hundredths of a second, so this rate is even in both formats.
pub const DEFAULT_FPS: u32 = 25;
pub const MAX_FPS: u32 = 120;
/// Browsers play a GIF with shorter frames than this at 10 frames a second.
pub const MAX_GIF_FPS: u32 = 50;
/// A film of a printed figure fits in this.
const SCREEN: Size = Size::new(1280, 1080);

/// The frames to write.
pub(super) struct Film<'a> {
    pub size: Size,
    pub count: u32,
    pub fps: u32,
    /// Draws the frame of this index, as 8-bit RGBA.
    pub draw: &'a mut dyn FnMut(u32, Progress<'_>) -> Result<Vec<u8>>,
}

impl Film<'_> {
    pub fn write(self, path: &Path, progress: Progress<'_>) -> Result<()> {
        let is_gif = output::extension(path) == "gif";
        output::write(
            path,
            |out| if is_gif { gif::write(out, self, progress) } else { mp4::write(out, self, progress) },
        )
    }
}

pub(super) fn check_fps(path: &Path, fps: u32) -> Result<()> {
    ensure!(
        output::extension(path) != "gif" || fps <= MAX_GIF_FPS,
        "fps: a GIF plays at most {MAX_GIF_FPS} frames a second; an MP4 can have {fps}"
    );
    Ok(())
}

/// The width of a scene's film in pixels: its own, unless it is sized for paper, whose DPI is too much for a film.
pub fn default_width(scene: &Scene) -> Result<u32> {
    let size = output_size(&scene.at(0.0))?;
    if scene.output.width_mm.is_none() {
        return Ok(size.width);
    }
    Ok((f64::from(size.width) * (SCREEN.as_dvec2() / size.as_dvec2()).min_element()).round() as u32)
}
