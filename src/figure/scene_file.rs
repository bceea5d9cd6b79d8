//! Scenes on disk: as TOML files, and inside the figures that lapblend writes.

use super::layout::grid::output_size;
use super::{html, output};
use crate::scene::paths::{Identity, folder_of, real};
use crate::scene::rewrite::rewrite;
use crate::scene::{Scene, file};
use crate::texture::decode::{self, regular_file};
use crate::texture::relink::record_hashes;
use anyhow::{Context, Error, Result, bail};
use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};

/// The kind of file that a scene was read from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Container {
    Toml,
    Figure,
    Bake,
}

impl Container {
    /// The keyword of the PNG's iTXt chunk.
    fn keyword(self) -> &'static str {
        if self == Self::Bake { "lapblend-bake" } else { "lapblend-scene" }
    }
}

/// The formats that can hold a scene, by how their files start.
const SIGNATURES: [(&[u8], &str); 5] =
    [(html::SIGNATURE, "page"), (b"\x89PNG", "PNG"), (b"%PDF-", "PDF"), (b"II*\0", "TIFF"), (b"MM\0*", "TIFF")];

/// Opens a scene file or a figure with a scene, and makes its paths absolute.
pub fn open(path: &Path) -> Result<(Scene, Container)> {
    open_as(path, path)
}

/// Like [`open`], for a copy of `original`, from whose folder its relative paths start.
pub fn open_as(path: &Path, original: &Path) -> Result<(Scene, Container)> {
    let attempt = || -> Result<(Scene, Container)> {
        let (mut scene, container) = read(BufReader::new(regular_file(path)?))?;
        scene.resolve_paths(&real_folder(original), &Identity::of_this_user());
        if container == Container::Figure {
            unpin_size(&mut scene);
        }
        Ok((scene, container))
    };
    let is_image = || decode::open_file(path).is_ok();
    match attempt() {
        Err(_) if is_image() && container_of(path).is_none() => {
            bail!("{}: this image holds no lapblend scene; to blend it, give it as --layer or --mask", path.display())
        }
        outcome => outcome.with_context(|| path.display().to_string()),
    }
}

/// A figure records its size in pixels. If that only repeats what its width in millimetres gives, it is unset, so
/// that the figure is still sized in millimetres.
fn unpin_size(scene: &mut Scene) {
    let pinned = scene.output.size.take();
    if scene.output.width_mm.is_none() || output_size(scene).ok() != pinned {
        scene.output.size = pinned;
    }
}

/// What kind of picture with a scene the file is, if it is one.
pub fn container_of(path: &Path) -> Option<Container> {
    embedded(&mut BufReader::new(regular_file(path).ok()?)).ok()?.map(|(_, container)| container)
}

pub fn read(mut input: impl BufRead + Seek) -> Result<(Scene, Container)> {
    let (bytes, container) = match embedded(&mut input)? {
        Some(found) => found,
        None => (read_limited(input)?, Container::Toml),
    };
    Ok((file::parse(&bytes).map_err(Error::msg)?, container))
}

/// Reads at most one byte more than a scene may have.
fn read_limited(input: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(file::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The scene inside a picture, or `None` if the file is of no format that holds one.
fn embedded(input: &mut (impl BufRead + Seek)) -> Result<Option<(Vec<u8>, Container)>> {
    let start = input.fill_buf()?;
    // A browser that saves a page again writes its doctype in capitals.
    let starts_with = |signature: &[u8]| match signature {
        html::SIGNATURE => start.get(..signature.len()).is_some_and(|start| start.eq_ignore_ascii_case(signature)),
        _ => start.starts_with(signature),
    };
    let Some((_, format)) = SIGNATURES.into_iter().find(|(signature, _)| starts_with(signature)) else {
        return Ok(None);
    };
    let found = match format {
        "PNG" => in_png(input)?,
        "page" => html::scene_in(input, file::MAX_BYTES)?.map(|bytes| (bytes, Container::Figure)),
        "PDF" => in_pdf(input)?.map(|bytes| (bytes, Container::Figure)),
        _ => super::tiff::scene_in(input).map(|bytes| (bytes, Container::Figure)),
    };
    found.map(Some).with_context(|| format!("this {format} holds no lapblend scene"))
}

/// A figure's first object is the attachment with its scene.
fn in_pdf(input: impl Read) -> Result<Option<Vec<u8>>> {
    let bytes = read_limited(input)?;
    let after = |from: usize, mark: &[u8]| {
        bytes[from..].windows(mark.len()).position(|window| window == mark).map(|at| from + at + mark.len())
    };
    let start =
        after(0, super::pdf::SCENE_KEY.as_bytes()).and_then(|at| after(at, b"stream")).and_then(|at| after(at, b"\n"));
    let inflated = start.map(|start| read_limited(flate2::bufread::ZlibDecoder::new(&bytes[start..])));
    inflated.transpose().context("its scene is cut off or damaged")
}

fn in_png(input: impl BufRead + Seek) -> Result<Option<(Vec<u8>, Container)>> {
    let reader = png::Decoder::new(input).read_info().context("this PNG file is cut off or damaged")?;
    for chunk in &reader.info().utf8_text {
        if let Some(container) =
            [Container::Figure, Container::Bake].into_iter().find(|one| one.keyword() == chunk.keyword)
        {
            let mut chunk = chunk.clone();
            let past_limit = || format!("its scene is damaged, or past the limit of {} MiB", file::MAX_BYTES >> 20);
            chunk.decompress_text_with_limit(file::MAX_BYTES).with_context(past_limit)?;
            return Ok(Some((chunk.get_text()?.into_bytes(), container)));
        }
    }
    Ok(None)
}

/// Refuses a scene's text if a later run could not read it.
fn readable(text: String) -> Result<String> {
    file::check_size(text.len() as u64).map_err(Error::msg)?;
    Ok(text)
}

/// The text of a scene file, with the paths as they are.
pub(super) fn text_of(scene: &Scene) -> Result<String> {
    readable(file::to_text(scene))
}

/// Saves a scene file, with its paths relative to it. It keeps the comments and the form of
/// `source`, the file that the scene was read from.
pub fn save(scene: &Scene, path: &Path, source: Option<&Path>) -> Result<()> {
    output::check_not_input(path, scene)?;
    let typed = source.and_then(|source| read_limited(regular_file(source).ok()?).ok());
    output::write(path, |out| write_in(&real_folder(path), scene, typed, out))
}

/// Saves a scene file under a new name in `folder`.
pub fn save_new(scene: &Scene, folder: &Path) -> Result<PathBuf> {
    let folder = real(folder)?;
    output::write_new(&folder, "lapblend.toml", |out| write_in(&folder, scene, None, out))
}

fn write_in(folder: &Path, scene: &Scene, typed: Option<Vec<u8>>, out: &mut impl Write) -> Result<()> {
    let mut saved = scene.relative_to(folder);
    // A scene file records no hashes, since its textures are expected to change.
    saved.hashes.clear();
    let text = typed.map_or_else(|| file::to_text(&saved), |typed| rewrite(&typed, &saved));
    Ok(out.write_all(readable(text)?.as_bytes())?)
}

/// The folder that a file is written in, once links are followed.
pub fn real_folder(path: &Path) -> PathBuf {
    folder_of(&real(path).unwrap_or_else(|_| path.into()))
}

/// Puts scenes into the pictures of one run. Each of their files is hashed once, when first needed.
pub struct Embedder {
    wanted: bool,
    hashes: BTreeMap<PathBuf, String>,
}

impl Embedder {
    pub fn new(wanted: bool) -> Self {
        Self { wanted, hashes: BTreeMap::new() }
    }

    /// The keyword and the text that embed a scene in a picture in `folder`, if that is wanted.
    pub fn chunk(
        &mut self,
        scene: &Scene,
        container: Container,
        folder: &Path,
    ) -> Result<Option<(&'static str, String)>> {
        if !self.wanted {
            return Ok(None);
        }
        let mut hashed = Scene { hashes: std::mem::take(&mut self.hashes), ..scene.clone() };
        record_hashes(&mut hashed)?;
        let text = text_of(&hashed.anonymous_in(folder, &Identity::of_this_user()))?;
        self.hashes = hashed.hashes;
        Ok(Some((container.keyword(), text)))
    }
}
