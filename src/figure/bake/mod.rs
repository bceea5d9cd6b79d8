//! A scene to texture files: flat, unlit and unlabelled.

mod channels;
mod files;
mod picture;
mod preview;
mod size;
#[cfg(test)]
mod tests;

use super::compose::{Composer, Progress, TakeBlock};
use super::export::Written;
use super::scene_file::{self, Container, Embedder};
use super::{exr, output, png};
use crate::render::{DrawRequest, Purpose, Renderer};
use crate::scene::setting::choice;
use crate::scene::{Choice, Map, Normals, Scene};
use crate::texture::material::ALPHA;
use anyhow::{Result, ensure};
use files::BakedFile;
pub use files::Packing;
use picture::Picture;
pub use preview::Preview;
use std::path::{Path, PathBuf};

choice! {
    /// What a bake writes.
    Baked: Map {
        Mask = "mask", "Mask";
        All = "all", "Every map";
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Bake {
    pub path: PathBuf,
    /// If unset, the map that the scene shows or that all its layers are named as, or else colour.
    pub what: Option<Baked>,
    /// A packed bake is of every map.
    pub packing: Option<Packing>,
    /// `Auto` writes OpenGL's kind, and is the only value for a bake that has no normal map.
    pub normals: Normals,
    pub embed_scene: bool,
}

/// The number of channels in a file, of which `first` draws the first pass.
fn channel_count(file: &BakedFile, first: &Composer<'_>, layers: usize) -> usize {
    if file.passes.len() > 1 {
        return 3 + usize::from(file.passes.iter().any(|pass| pass.channel == Some(ALPHA)));
    }
    match file.passes[0].map {
        Some(Map::Color) => 3 + usize::from(first.bound[0].has_alpha()),
        Some(Map::Normal) => 3,
        None if layers > 2 => layers,
        _ => 1,
    }
}

impl Bake {
    pub fn to(path: &Path) -> Self {
        Self { path: path.into(), what: None, packing: None, normals: Normals::Auto, embed_scene: true }
    }

    fn is_exr(&self) -> bool {
        output::extension(&self.path) == "exr"
    }

    fn is_of_every_map(&self) -> bool {
        self.what == Some(Baked::All) || self.packing.is_some()
    }

    /// Refuses a file name that does not say which format to write, and options that contradict each other.
    pub fn check(&self) -> Result<()> {
        output::check_format(&self.path, "a bake", &["png", "exr"])?;
        if self.packing.is_some() {
            let what = self.what.unwrap_or(Baked::All);
            ensure!(what == Baked::All, "--pack: it writes every map, so it cannot go with --map {}", what.name());
            ensure!(!self.is_exr(), "--pack: packed maps are written as .png, and {} is not one", self.path.display());
        }
        match self.what {
            Some(Baked::Map(map)) => self.check_normals(Some(map)),
            Some(Baked::Mask) => self.check_normals(None),
            Some(Baked::All) | None => Ok(()),
        }
    }

    pub fn run(&self, renderer: &Renderer, scene: &Scene, progress: Progress<'_>) -> Result<Written> {
        self.check()?;
        let draw = DrawRequest::flat(scene.main_look(), &scene.strokes, Purpose::Bake);
        let (files, warnings) = self.files(renderer, &draw)?;
        let path_of = |file: &BakedFile| output::with_suffix(&self.path, &file.suffix);
        files.iter().try_for_each(|file| output::check_not_input(&path_of(file), scene))?;
        let mut written = Written { files: Vec::new(), warnings };
        let mut embedder = Embedder::new(self.embed_scene);
        for (done, file) in files.iter().enumerate() {
            let path = path_of(file);
            let picture = Picture::new(renderer, self, &draw, file, &scene.output)?;
            let composers = picture.bind(renderer)?;
            let first = &composers[0];
            let count = channel_count(file, first, draw.look.layers.len());
            let file_progress = |share: f64| progress((done as f64 + share) / files.len() as f64);
            let blocks = |take: TakeBlock<'_>| channels::row_blocks(&file.passes, &composers, &file_progress, take);
            output::write(&path, |out| {
                if self.is_exr() {
                    return exr::write(out, picture.size, count, blocks);
                }
                let chunk = embedder.chunk(scene, Container::Bake, &scene_file::real_folder(&path))?;
                png::write_blocks(out, first, count, chunk, blocks)
            })?;
            let mut warnings: Vec<String> = composers.iter().flat_map(Composer::warnings).collect();
            warnings.sort();
            warnings.dedup();
            warnings.extend(picture.warning.clone());
            if file.passes.len() > 1 && file.passes[0].map == Some(Map::Color) && first.bound[0].has_alpha() {
                warnings.push(format!("{}: its alpha holds height, so the layers' opacity is lost", path.display()));
            }
            written.add(path, warnings);
        }
        Ok(written)
    }
}
