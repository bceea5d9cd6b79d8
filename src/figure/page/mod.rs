//! A scene as one HTML file that needs no network: its panes' pictures, and a script to compare them.

mod contents;
mod sliders;
#[cfg(test)]
mod tests;

use super::compose::{Composer, Progress, Quality};
use super::export::{Export, Written, laid_out, pinned};
use super::scene_file::{self, Container, Embedder};
use super::{html, output};
use crate::cache::Tick;
use crate::render::Renderer;
use crate::scene::Scene;
use anyhow::Result;
use contents::Contents;
use std::io::Seek;

pub const EXTENSION: &str = "html";
/// The largest attachment that most mail services take.
const MAIL_MEGABYTES: u64 = 25;

pub fn write(renderer: &Renderer, scene: &Scene, export: &Export, progress: Progress<'_>) -> Result<Written> {
    let path = &export.path;
    output::check_not_input(path, scene)?;
    let scene = pinned(scene)?;
    let contents = Contents::new(&scene, export)?;
    let mut warnings: Vec<String> = Vec::new();
    output::write(path, |out| {
        let folder = scene_file::real_folder(path);
        let embedded = Embedder::new(export.embed_scene).chunk(&scene, Container::Figure, &folder)?;
        let title = path.file_stem().unwrap_or_default().to_string_lossy();
        html::write_start(out, &title, embedded.map(|(_, text)| text).as_deref())?;
        let mut frame_start = Tick::now();
        for (index, picture) in contents.pictures.iter().enumerate() {
            let share_done = |share: f64| progress((index as f64 + share) / contents.pictures.len() as f64);
            let png = draw(renderer, &picture.scene, &share_done, &mut warnings)?;
            html::write_picture(out, &png, &picture.description)?;
            if contents.pictures.get(index + 1).is_some_and(|next| next.frame != picture.frame) {
                renderer.trim(std::mem::replace(&mut frame_start, Tick::now()));
            }
        }
        html::write_end(out, &contents.data)?;
        let megabytes = out.stream_position()?.div_ceil(1_000_000);
        if megabytes > MAIL_MEGABYTES {
            warnings.push(format!("the page is {megabytes} MB, too large for most mail; {}", contents::TO_SHRINK));
        }
        Ok(())
    })?;
    warnings.sort();
    warnings.dedup();
    Ok(Written { files: vec![path.clone()], warnings })
}

/// A scene's picture as a PNG, with the 8 bits that a browser shows.
fn draw(renderer: &Renderer, scene: &Scene, progress: Progress<'_>, warnings: &mut Vec<String>) -> Result<Vec<u8>> {
    let layout = laid_out(renderer, scene)?;
    let quality = Quality { supersample: scene.output.supersample, ..Quality::SCREEN };
    let composer = Composer::new(renderer, &layout, quality)?;
    let mut samples = Vec::new();
    quality.sample.keep_channels(&composer.whole(progress)?, layout.channels(), &mut samples);
    warnings.extend(composer.warnings());

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, layout.size.width, layout.size.height);
    encoder.set_color(if layout.channels() == 4 { png::ColorType::Rgba } else { png::ColorType::Rgb });
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    // A page is made to be sent, so its size counts for more than a figure's.
    encoder.set_compression(png::Compression::Balanced);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&samples)?;
    writer.finish()?;
    Ok(bytes)
}
