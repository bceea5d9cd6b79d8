//! The layers' thumbnails, sizes and maps, for the panel.

use crate::render::{DrawRequest, Purpose, Renderer};
use crate::scene::{Choice, LayerSource, Look, Map, Size, Strokes, TextureKind};
use crate::texture::pixels::{Pixels, Transfer};
use anyhow::Result;
use glam::Vec4;
use std::sync::Arc;

const THUMBNAIL_SIDE: usize = 80;

/// What the panel shows of a layer.
#[derive(Clone)]
pub struct LayerFacts {
    pub thumbnail: Arc<egui::ColorImage>,
    image: u64,
    pub size: Size,
    pub maps: Vec<Map>,
    /// By its name, the normal map is DirectX's kind.
    pub directx: bool,
}

impl LayerFacts {
    /// Reuses a thumbnail from `known` if the image is the same.
    pub fn of(layer: &LayerSource, renderer: &Renderer, known: &[Option<Self>]) -> Result<Self> {
        // The panes may not draw this layer's colour, and then nothing else has checked its size.
        let alone = Look { layers: vec![layer.clone()], ..Look::default() };
        renderer.check_limits(&DrawRequest::flat(alone, &Strokes::new(), Purpose::Picture))?;
        let material = renderer.library.material(layer, None)?;
        let pixels = renderer.library.image(&material, TextureKind::Color, &mut Vec::new())?;
        let known = known.iter().flatten().find(|known| known.image == pixels.id);
        Ok(Self {
            thumbnail: known.map_or_else(|| Arc::new(thumbnail(&pixels)), |known| Arc::clone(&known.thumbnail)),
            image: pixels.id,
            size: pixels.size,
            maps: Map::ALL.iter().copied().filter(|map| material.map(*map).is_some()).collect(),
            directx: material.map(Map::Normal).is_some_and(|source| source.inverted),
        })
    }
}

/// The middle half of an image, from two rows for each of the thumbnail's.
fn thumbnail(pixels: &Pixels) -> egui::ColorImage {
    let (width, height) = (pixels.size.width as usize, pixels.size.height as usize);
    let within = |at: usize, side: usize| side / 4 + at * side / (4 * THUMBNAIL_SIDE);
    let (mut row, mut sums) = (vec![Vec4::ZERO; width], vec![Vec4::ZERO; THUMBNAIL_SIDE * THUMBNAIL_SIDE]);
    for y in 0..2 * THUMBNAIL_SIDE {
        pixels.read_row(within(y, height), Transfer::ToSrgb, &mut row);
        (0..2 * THUMBNAIL_SIDE).for_each(|x| sums[y / 2 * THUMBNAIL_SIDE + x / 2] += row[within(x, width)] / 4.0);
    }
    let color =
        |mean: Vec4| egui::Color32::from_rgb((mean.x * 255.0) as u8, (mean.y * 255.0) as u8, (mean.z * 255.0) as u8);
    egui::ColorImage::new([THUMBNAIL_SIDE; 2], sums.into_iter().map(color).collect())
}
