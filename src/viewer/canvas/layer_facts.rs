//! The layers' thumbnails, sizes, maps and weights, for the panel.

use crate::render::{BoundPane, DrawRequest, Purpose, Renderer};
use crate::scene::{Choice, Look, Map, Size, Strokes, TextureKind, View};
use crate::texture::Material;
use crate::texture::inspect::{Preview, THUMBNAIL_SIDE};
use crate::texture::material::Listing;
use anyhow::Result;
use glam::{Vec4, Vec4Swizzles};
use std::sync::Arc;

/// What the panel shows of a layer.
#[derive(Clone)]
pub struct LayerFacts {
    pub material: Material,
    /// That of its first map.
    pub size: Size,
    /// The first map's, and if the layer is open in the panel the others'.
    pub thumbnails: Vec<(Map, Arc<egui::ColorImage>)>,
    /// The images in its folder or archive.
    pub listing: Option<Arc<Listing>>,
}

impl LayerFacts {
    pub fn of(look: &Look, layer: usize, is_open: bool, renderer: &Renderer) -> Result<Self> {
        let library = &renderer.library;
        let view = if is_open { View::Lit } else { View::COLOR };
        let material = renderer
            .material(&DrawRequest::flat(Look { view, ..look.clone() }, &Strokes::new(), Purpose::Picture), layer)?;
        let mut size = None;
        let mut thumbnails = Vec::new();
        let maps = Map::ALL.iter().filter_map(|map| Some((*map, material.map(*map)?)));
        for (map, source) in maps.take(if is_open { usize::MAX } else { 1 }) {
            size = size.or(Some(library.header_within(&source.asset, renderer.gpu.capabilities.max_side)?.size));
            let channel = (map.traits().texture == TextureKind::Surface).then_some((source.channel, source.inverted));
            thumbnails.extend(
                library.preview(&source.asset).ok().map(|preview| (map, Arc::new(thumbnail(&preview, channel)))),
            );
        }
        let listing = look.layers[layer].source.path().map(|path| library.listing(path)).transpose()?.flatten();
        Ok(Self { material, size: size.unwrap_or_default(), thumbnails, listing })
    }
}

/// For each layer, where a pane has its weight from, and a picture of that weight.
pub fn weight_thumbnails(pane: &BoundPane) -> Vec<(String, Arc<egui::ColorImage>)> {
    let Some(bound) = pane.mask() else { return Vec::new() };
    let image = |layer: usize| {
        let weights = bound.painted.mask.thumbnail(layer, THUMBNAIL_SIDE);
        let mut rows: Vec<&[f32]> = weights.chunks(THUMBNAIL_SIDE).collect();
        if pane.plan().draw.look.mask_flip {
            rows.reverse();
        }
        let codes: Vec<u8> = rows.concat().into_iter().map(|weight| (weight * 255.0) as u8).collect();
        Arc::new(egui::ColorImage::from_gray([THUMBNAIL_SIDE; 2], &codes))
    };
    bound.reading.origins.iter().cloned().zip((0..).map(image)).collect()
}

/// Shows the whole image, or one channel that may be inverted.
fn thumbnail(preview: &Preview, channel: Option<(usize, bool)>) -> egui::ColorImage {
    let mut texels: Vec<Vec4> = preview.thumbnail.clone();
    if let Some((channel, inverted)) = channel {
        // Float heights may run past white.
        let max = texels.iter().map(|texel| texel[channel]).fold(1.0, f32::max);
        texels.iter_mut().for_each(|texel| *texel = Vec4::splat((f32::from(inverted) - texel[channel] / max).abs()));
    }
    let color = |texel: Vec4| {
        let [r, g, b] = (texel.xyz() * 255.0).to_array().map(|value| value as u8);
        egui::Color32::from_rgb(r, g, b)
    };
    egui::ColorImage::new([THUMBNAIL_SIDE; 2], texels.into_iter().map(color).collect())
}
