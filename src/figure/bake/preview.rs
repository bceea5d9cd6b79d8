//! Small pictures of the files that a bake would write.

use super::picture::Picture;
use super::{Bake, channels};
use crate::figure::compose::Progress;
use crate::render::{DrawRequest, Purpose, Renderer};
use crate::scene::{BitDepth, Output, Scene, Size};
use anyhow::Result;

pub struct Thumbnail {
    /// What is added to the stem of the bake's path.
    pub suffix: String,
    pub file_size: Size,
    pub size: Size,
    /// Eight bits a channel. A file's alpha may hold a map, so it is not opacity.
    pub rgba: Vec<u8>,
}

#[derive(Default)]
pub struct Preview {
    pub thumbnails: Vec<Thumbnail>,
    pub warnings: Vec<String>,
}

impl Bake {
    /// Draws each file as it would be in a PNG, at most `max_side` pixels across.
    pub fn preview(
        &self,
        renderer: &Renderer,
        scene: &Scene,
        max_side: u32,
        progress: Progress<'_>,
    ) -> Result<Preview> {
        let bake = Self { path: self.path.with_extension("png"), ..self.clone() };
        let draw = DrawRequest::flat(scene.main_look(), &scene.strokes, Purpose::Bake);
        let (files, mut warnings) = bake.files(renderer, &draw)?;
        let mut thumbnails = Vec::new();
        for file in files {
            let whole = Picture::new(renderer, &bake, &draw, &file, &scene.output)?;
            warnings.extend(whole.warning);
            let factor = (f64::from(max_side) / f64::from(whole.size.longest())).min(1.0);
            let sides = (whole.size.as_dvec2() * factor).ceil().as_uvec2();
            let size = Size::new(sides.x, sides.y);
            let output = Output { size: Some(size), bit_depth: Some(BitDepth::Eight), ..Output::default() };
            let small = Picture::new(renderer, &bake, &draw, &file, &output)?;
            let mut rgba = Vec::new();
            channels::row_blocks(&file.passes, &small.bind(renderer)?, progress, &mut |mut block| {
                rgba.append(&mut block);
                Ok(())
            })?;
            thumbnails.push(Thumbnail { suffix: file.suffix, file_size: whole.size, size, rgba });
        }
        Ok(Preview { thumbnails, warnings })
    }
}
