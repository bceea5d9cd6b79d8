//! A scene to figure files: what `render`, the export dialog and screenshots do.

use super::compose::{Composer, Progress, Quality, Sample, Values};
use super::film::{self, Film};
use super::layout::grid::output_size;
use super::layout::{Layout, PaneRect};
use super::output;
use super::scene_file::{self, Container, Embedder};
use super::{pdf, png, tiff};
use crate::cache::Tick;
use crate::render::Renderer;
use crate::scene::paths::real;
use crate::scene::{Arrangement, Background, InsetPosition, MAX_OUTPUT_SIDE, MM_PER_INCH, Plot, Scene, Size};
use crate::shape::Placed;
use anyhow::{Result, ensure};
use std::io::Write;
use std::path::{Path, PathBuf};

pub const FORMATS: [&str; 7] = ["png", "pdf", "tif", "tiff", "html", "gif", "mp4"];
/// The formats that can have more than one frame.
pub const FRAME_FORMATS: [&str; 4] = ["png", "html", "gif", "mp4"];
/// The frames in a page of a scene that moves. A page holds each as a picture for every pane.
const PAGE_FRAMES: u32 = 24;
pub const MAX_FRAMES: u32 = 9999;
/// The max number of pixels in a format that is built in memory; PNG is streamed.
const MAX_HELD_PIXELS: usize = 1 << 27;

#[derive(Clone, Debug, PartialEq)]
pub struct Export {
    pub path: PathBuf,
    pub embed_scene: bool,
    /// Writes each pane as a file of its own, with no label.
    pub each_pane: bool,
    /// The number of frames over the scene's motions, or if it has none over one period of the threshold's sweep.
    pub frames: Option<u32>,
    /// A film's frames a second.
    pub fps: u32,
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
        self.warn(warnings);
    }

    /// Adds the warnings that have not been given yet.
    fn warn(&mut self, warnings: Vec<String>) {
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
pub(super) fn pinned(scene: &Scene) -> Result<Scene> {
    let mut pinned = scene.clone();
    pinned.output.size = Some(output_size(scene)?);
    pinned.output.dpi = Some(scene.output.resolution());
    Ok(pinned)
}

/// The scene's layout with the signal's line, which cannot be placed until the shapes are loaded.
pub(super) fn laid_out(renderer: &Renderer, scene: &Scene) -> Result<Layout> {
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

/// The same figure with another width in pixels.
pub fn resized(scene: &Scene, width: u32) -> Result<Scene> {
    let size = output_size(&scene.at(0.0))?;
    let factor = f64::from(width) / f64::from(size.width);
    let height = (f64::from(size.height) * factor).ceil().min(MAX_OUTPUT_SIDE.into());
    let mut resized = scene.clone();
    let output = &mut resized.output;
    if let (None, Some(mm)) = (output.size, output.width_mm) {
        // The height then follows from the panes, and leaves no margin.
        output.dpi = Some(f64::from(width) * MM_PER_INCH / mm);
    } else {
        output.dpi = Some(output.resolution() * factor);
        output.size = Some(Size::new(width, height as u32));
    }
    Ok(resized)
}

/// One file, or one run of numbered files: the whole picture, or one of its panes.
struct Part {
    path: PathBuf,
    pane: Option<PaneRect>,
    /// The size of the first frame, which the others keep.
    size: Size,
}

/// One pane of a scene, with no label and at the size that it has there.
fn alone(scene: &Scene, place: PaneRect) -> Scene {
    let mut alone = scene.of_row(place.row);
    alone.layout.arrangement = Arrangement::Single;
    alone.layout.focus = Some(place.pane as u32 + 1);
    alone.output.labels = false;
    alone.output.size = Some(place.bounds.size);
    alone.output.width_mm = None;
    alone.output.pane_aspect = None;
    alone
}

/// The size of a pane's own file, which has room for any insets below the pane.
fn size_alone(scene: &Scene, place: PaneRect) -> Result<Size> {
    let mut alone = alone(scene, place);
    if alone.layout.inset_position == InsetPosition::Below && !alone.insets.is_empty() {
        let sides = place.bounds.size.as_dvec2();
        alone.output.size = None;
        alone.output.width_mm = Some(sides.x / alone.output.resolution() * MM_PER_INCH);
        alone.output.pane_aspect = Some(sides.x / sides.y);
    }
    output_size(&alone)
}

impl Export {
    pub fn to(path: &Path) -> Self {
        Self { path: path.into(), embed_scene: true, each_pane: false, frames: None, fps: film::DEFAULT_FPS }
    }

    pub fn is_film(&self) -> bool {
        film::FORMATS.contains(&output::extension(&self.path).as_str())
    }

    pub fn is_page(&self) -> bool {
        output::extension(&self.path) == "html"
    }

    /// Refuses a file name that does not say which format to write, or whose format cannot hold what is asked for.
    pub fn check_format(&self) -> Result<()> {
        output::check_format(&self.path, "a figure", &FORMATS)?;
        if self.frames.is_some() {
            output::check_format(&self.path, "a sequence of frames", &FRAME_FORMATS)?;
        }
        ensure!(!(self.each_pane && self.is_page()), "each-pane: a page holds all of its panes in one file");
        film::check_fps(&self.path, self.fps)
    }

    /// Fails if the format needs a program that is missing.
    pub fn check_encoder(&self) -> Result<()> {
        if output::extension(&self.path) == "mp4" { film::mp4::check_ffmpeg() } else { Ok(()) }
    }

    /// The number of frames, or `None` for a still.
    pub fn moving_frames(&self, scene: &Scene) -> Option<u32> {
        match self.frames {
            None if self.is_film() => Some(film::DEFAULT_FRAMES),
            None if self.is_page() && scene.is_animated() => Some(PAGE_FRAMES),
            asked => asked,
        }
    }

    pub fn frame_count(&self, scene: &Scene) -> u32 {
        self.moving_frames(scene).unwrap_or(1)
    }

    /// The scene of one frame, for an index below [`Self::frame_count`].
    pub fn frame(&self, scene: &Scene, index: u32) -> Scene {
        let mut frame = match self.moving_frames(scene) {
            None => scene.clone(),
            Some(count) if scene.is_animated() => scene.at(f64::from(index) / f64::from((count - 1).max(1))),
            Some(count) => scene.swept(index, count),
        };
        // A film is opaque, and the labels on a transparent background are black.
        if self.is_film() && frame.output.background == Background::Transparent {
            frame.output.background = Background::White;
        }
        frame
    }

    /// The size that is written for a picture of this size. H.264 keeps colour for blocks of 2×2 pixels.
    pub fn written_size(&self, size: Size) -> Size {
        let multiple = if output::extension(&self.path) == "mp4" { 2 } else { 1 };
        Size::new(size.width.next_multiple_of(multiple), size.height.next_multiple_of(multiple))
    }

    fn parts(&self, scene: &Scene) -> Result<Vec<Part>> {
        let first = pinned(&self.frame(scene, 0))?;
        if !self.each_pane {
            return Ok(vec![Part { path: self.path.clone(), pane: None, size: output_size(&first)? }]);
        }
        let part = |(order, place): (usize, PaneRect)| -> Result<Part> {
            let path = output::with_suffix(&self.path, &format!("-{}", order + 1));
            Ok(Part { path, pane: Some(place), size: size_alone(&first, place)? })
        };
        Layout::new(&first)?.rects.into_iter().enumerate().map(part).collect()
    }

    /// The scene of one frame of a part, with its size and DPI spelled out.
    fn frame_of(&self, part: &Part, scene: &Scene, index: u32) -> Scene {
        let mut frame = self.frame(scene, index);
        frame.output.dpi = Some(scene.output.resolution());
        if let Some(place) = part.pane {
            frame = alone(&frame, place);
        }
        frame.output.size = Some(self.written_size(part.size));
        frame
    }

    pub fn run(&self, renderer: &Renderer, scene: &Scene, progress: Progress<'_>) -> Result<Written> {
        self.check_format()?;
        self.check_encoder()?;
        let mut written = if self.is_page() {
            super::page::write(renderer, scene, self, progress)?
        } else if self.is_film() {
            self.write_films(renderer, scene, progress)?
        } else {
            self.write_stills(renderer, scene, progress)?
        };
        if self.moving_frames(scene).is_some() {
            written.warn(scene.idle_motions());
        }
        Ok(written)
    }

    fn write_stills(&self, renderer: &Renderer, scene: &Scene, progress: Progress<'_>) -> Result<Written> {
        let parts = self.parts(scene)?;
        let frames = self.frame_count(scene);
        let path_of = |part: &Part, frame: u32| {
            if self.frames.is_some() {
                output::with_suffix(&part.path, &format!("-{:04}", frame + 1))
            } else {
                part.path.clone()
            }
        };
        let jobs = || (0..frames).flat_map(|frame| parts.iter().map(move |part| (frame, part)));
        jobs().try_for_each(|(frame, part)| output::check_not_input(&path_of(part, frame), scene))?;
        let count = f64::from(frames) * parts.len() as f64;
        let mut written = Written::default();
        let mut embedder = Embedder::new(self.embed_scene);
        for (done, (frame, part)) in jobs().enumerate() {
            let start = Tick::now();
            let path = path_of(part, frame);
            let still = self.frame_of(part, scene, frame);
            let warnings =
                write(renderer, &still, &mut embedder, &path, &|share| progress((done as f64 + share) / count))?;
            written.add(path, warnings);
            if self.frames.is_some() {
                renderer.trim(start);
            }
        }
        Ok(written)
    }

    fn write_films(&self, renderer: &Renderer, scene: &Scene, progress: Progress<'_>) -> Result<Written> {
        let parts = self.parts(scene)?;
        let count = self.frame_count(scene);
        let mut written = Written::default();
        let mut has_moved = false;
        for (done, part) in parts.iter().enumerate() {
            output::check_not_input(&part.path, scene)?;
            let size = self.written_size(part.size);
            check_fits_in_memory(size, "a film")?;
            let mut first_hash: Option<u128> = None;
            let mut draw = |index: u32, progress: Progress<'_>| -> Result<Vec<u8>> {
                let start = Tick::now();
                let frame = self.frame_of(part, scene, index);
                let layout = laid_out(renderer, &frame)?;
                let composer = Composer::new(renderer, &layout, Quality { sample: Sample::Byte, ..quality(&frame) })?;
                let rgba = composer.whole(progress)?;
                written.warn(composer.warnings());
                renderer.trim(start);
                let hash = twox_hash::XxHash3_128::oneshot(&rgba);
                has_moved |= *first_hash.get_or_insert(hash) != hash;
                Ok(rgba)
            };
            let film = Film { size, count, fps: self.fps, draw: &mut draw };
            film.write(&part.path, &|share| progress((done as f64 + share) / parts.len() as f64))?;
            written.files.push(part.path.clone());
        }
        if count > 1 && !has_moved && scene.idle_motions().is_empty() {
            written
                .warn(vec!["every frame of the film is the same; animate a setting that shows in the picture".into()]);
        }
        Ok(written)
    }
}

/// Writes one file, and returns its warnings.
fn write(
    renderer: &Renderer,
    scene: &Scene,
    embedder: &mut Embedder,
    path: &Path,
    progress: Progress<'_>,
) -> Result<Vec<String>> {
    let layout = laid_out(renderer, scene)?;
    let format = output::extension(path);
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
    let scene = pinned(scene)?;
    let folder = real(folder)?;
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
