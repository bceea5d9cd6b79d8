//! A scene to figure files: what `render`, the export dialog and screenshots do.

use super::compose::{Composer, Progress, Quality, Sample, Values};
use super::layout::Layout;
use super::layout::grid::output_size;
use super::output;
use super::scene_file::{self, Container, Embedder};
use super::{pdf, png, tiff};
use crate::cache::Tick;
use crate::render::Renderer;
use crate::scene::paths::real;
use crate::scene::{Arrangement, Plot, Scene, Size};
use crate::shape::Placed;
use anyhow::{Result, ensure};
use std::io::Write;
use std::path::{Path, PathBuf};

pub const FORMATS: [&str; 4] = ["png", "pdf", "tif", "tiff"];
pub const MAX_FRAMES: u32 = 9999;
/// The most pixels in a format that is built in memory; PNG is streamed.
const MAX_HELD_PIXELS: usize = 1 << 27;

#[derive(Clone, Debug, PartialEq)]
pub struct Export {
    pub path: PathBuf,
    pub embed_scene: bool,
    /// Writes each pane as a file of its own, with no label.
    pub each_pane: bool,
    /// Writes this many numbered frames over one period of the threshold's sweep.
    pub frames: Option<u32>,
}

/// The files that were written, and what their author should know.
#[derive(Debug, Default)]
pub struct Written {
    pub files: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

impl Written {
    pub(super) fn add(&mut self, file: PathBuf, warnings: Vec<String>) {
        self.files.push(file);
        let new: Vec<String> = warnings.into_iter().filter(|warning| !self.warnings.contains(warning)).collect();
        self.warnings.extend(new);
    }
}

pub(super) fn check_fits_in_memory(size: Size, what: &str) -> Result<()> {
    ensure!(
        size.area() <= MAX_HELD_PIXELS,
        "size: {size} is past the limit of {MAX_HELD_PIXELS} pixels for {what}; a PNG can be that large"
    );
    Ok(())
}

/// The scene with its size and DPI spelled out, so that a copy in a file draws the same pixels.
fn pinned(scene: &Scene) -> Result<Scene> {
    let mut pinned = scene.clone();
    (pinned.output.size, pinned.output.dpi) = (Some(output_size(scene)?), Some(scene.output.resolution()));
    Ok(pinned)
}

/// The scene's layout with the signal's line, which cannot be placed until the shapes are loaded.
fn laid_out(renderer: &Renderer, scene: &Scene) -> Result<Layout> {
    let mut layout = Layout::new(scene)?;
    if scene.layout.plot == Some(Plot::Signal) {
        let shapes = layout.requests.iter().map(|request| Ok(renderer.plan(request.draws()[0])?.placed));
        layout.add_signal_line(scene, &shapes.collect::<Result<Vec<Placed>>>()?);
    }
    Ok(layout)
}

fn quality(scene: &Scene) -> Quality {
    Quality {
        sample: scene.output.bit_depth.map_or(Sample::Byte, Sample::from),
        supersample: scene.output.supersample,
        values: Values::Srgb,
    }
}

impl Export {
    pub fn to(path: &Path) -> Self {
        Self { path: path.into(), embed_scene: true, each_pane: false, frames: None }
    }

    /// Refuses a file name that does not say which format to write.
    pub fn check_format(&self) -> Result<()> {
        output::check_format(&self.path, "a figure", &FORMATS)?;
        self.frames.map_or(Ok(()), |_| output::check_format(&self.path, "a sequence of frames", &["png"]))
    }

    /// Each file to write, with its scene.
    fn files(&self, scene: &Scene) -> Result<Vec<(PathBuf, Scene)>> {
        let whole = pinned(scene)?;
        let mut stills = vec![(self.path.clone(), whole.clone())];
        if self.each_pane {
            let alone = |(order, place): (usize, &super::layout::PaneRect)| {
                let mut scene = whole.clone();
                (scene.layout.arrangement, scene.layout.focus, scene.output.labels) =
                    (Arrangement::Single, Some(place.pane as u32 + 1), false);
                (scene.output.size, scene.output.width_mm, scene.output.pane_aspect) =
                    (Some(place.bounds.size), None, None);
                (output::with_suffix(&self.path, &format!("-{}", order + 1)), scene)
            };
            stills = Layout::new(&whole)?.rects.iter().enumerate().map(alone).collect();
        }
        Ok(stills)
    }

    pub fn run(&self, renderer: &Renderer, scene: &Scene, progress: Progress<'_>) -> Result<Written> {
        self.check_format()?;
        let (stills, frames) = (self.files(scene)?, self.frames.unwrap_or(1));
        let path_of = |still: &Path, frame: u32| {
            self.frames.map_or(still.into(), |_| output::with_suffix(still, &format!("-{:04}", frame + 1)))
        };
        let jobs = || (0..frames).flat_map(|frame| stills.iter().map(move |still| (frame, still)));
        jobs().try_for_each(|(frame, (path, _))| output::check_not_input(&path_of(path, frame), scene))?;
        let (mut written, count) = (Written::default(), f64::from(frames) * stills.len() as f64);
        let mut embedder = Embedder::new(self.embed_scene);
        for (done, (frame, (path, still))) in jobs().enumerate() {
            let (path, mut scene, start) = (path_of(path, frame), still.clone(), Tick::now());
            let look = &mut scene.look;
            if self.frames.is_some() {
                look.time = (look.time + look.period * f64::from(frame) / f64::from(frames)) % look.period;
                // Time 0 would otherwise leave a mask image uncut, unlike the other frames.
                look.threshold.get_or_insert(0.5);
            }
            let warnings =
                write(renderer, (&scene, &mut embedder), &path, &|share| progress((done as f64 + share) / count))?;
            written.add(path, warnings);
            if self.frames.is_some() {
                renderer.trim(start);
            }
        }
        Ok(written)
    }
}

/// Writes one file, and returns its warnings.
fn write(
    renderer: &Renderer,
    (scene, embedder): (&Scene, &mut Embedder),
    path: &Path,
    progress: Progress<'_>,
) -> Result<Vec<String>> {
    let (layout, format) = (laid_out(renderer, scene)?, output::extension(path));
    if format != "png" {
        check_fits_in_memory(layout.size, if format == "pdf" { "a PDF" } else { "a TIFF" })?;
    }
    let composer = Composer::new(renderer, &layout, quality(scene))?;
    output::write(path, |out| {
        let chunk = embedder.chunk(scene, Container::Figure, &scene_file::real_folder(path))?;
        match format.as_str() {
            "png" => png::write(out, &composer, layout.channels(), chunk, progress),
            "pdf" => Ok(out.write_all(&pdf::of_figure(&composer, chunk.map(|(_, text)| text), progress)?)?),
            _ => tiff::write(out, &composer, chunk.map(|(_, text)| text), progress),
        }
    })?;
    Ok(composer.warnings())
}

/// Writes a PNG under a new name in `folder`.
pub fn screenshot(renderer: &Renderer, scene: &Scene, folder: &Path, embed_scene: bool) -> Result<PathBuf> {
    let (scene, folder) = (pinned(scene)?, real(folder)?);
    let layout = laid_out(renderer, &scene)?;
    let composer = Composer::new(renderer, &layout, quality(&scene))?;
    output::write_new(&folder, "lapblend.png", |out| {
        let chunk = Embedder::new(embed_scene).chunk(&scene, Container::Figure, &folder)?;
        png::write(out, &composer, layout.channels(), chunk, &|_| Ok(()))
    })
}

/// The figure as 8-bit RGBA, for the clipboard and for previews.
pub fn to_rgba(renderer: &Renderer, scene: &Scene, progress: Progress<'_>) -> Result<(Size, Vec<u8>)> {
    let layout = laid_out(renderer, scene)?;
    check_fits_in_memory(layout.size, "the clipboard")?;
    let composer =
        Composer::new(renderer, &layout, Quality { supersample: scene.output.supersample, ..Quality::SCREEN })?;
    Ok((layout.size, composer.whole(progress)?))
}
