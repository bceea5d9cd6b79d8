//! Packs a layer's maps and the mask into the material's textures.

use super::File;
use crate::render::plan::LayerPlan;
use crate::render::{Plan, is_directx};
use crate::scene::{ColorSpace, Map, MaskLevels, Size, TextureKind, Wrap};
use crate::shape::extent_of;
use crate::texture::Library;
use crate::texture::mask::Mask;
use crate::texture::pixels::{Pixels, Samples, linear_to_srgb, luma, srgb_to_linear};
use anyhow::Result;
use exr::prelude::{Image, SpecificChannels, Vec2, WritableImage};
use glam::{DVec2, Vec4};
use rayon::prelude::*;

/// The standard deviations of height that the alpha channel spans.
const HEIGHT_RANGE: f32 = 6.0;

pub struct Texture {
    pub uniform: String,
    pub file: File,
    pub is_srgb: bool,
    pub is_clamped: bool,
}

/// An image's stored values at another size.
fn texels_at(pixels: &Pixels, size: Size) -> Vec<Vec4> {
    let mut texels = vec![Vec4::ZERO; size.area()];
    let rows = texels.par_chunks_mut(size.width as usize).enumerate();
    rows.for_each(|(y, row)| pixels.read_stretched_row(y, size, Wrap::Repeat, row));
    texels
}

fn png(texels: &[Vec4], size: Size, channels: usize) -> Result<Vec<u8>> {
    let to_bytes = |texel: &Vec4| texel.to_array().map(|value| (value * 255.0 + 0.5) as u8).into_iter().take(channels);
    let samples: Vec<u8> = texels.par_iter().flat_map_iter(to_bytes).collect();
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size.width, size.height);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_color(match channels {
        1 => png::ColorType::Grayscale,
        3 => png::ColorType::Rgb,
        _ => png::ColorType::Rgba,
    });
    encoder.write_header()?.write_image_data(&samples)?;
    Ok(bytes)
}

/// The size that has the layer's texel count and the proportions that it is drawn in, which the material takes from it.
fn color_size(plan: &Plan, layer: &LayerPlan) -> Size {
    let largest = |kind: Option<TextureKind>| {
        let textures = layer.textures.iter().filter(|texture| kind.is_none_or(|kind| texture.kind == kind));
        textures.map(|texture| texture.header.size).max_by_key(|size| size.area())
    };
    let own = largest(layer.material.map(Map::Color).map(|_| TextureKind::Color)).unwrap_or(plan.space.tile);
    let extent = extent_of(plan.space.layer_uv(&plan.draw.look, layer.index));
    let sides = (extent * (own.area() as f64 / extent.element_product()).sqrt()).round().max(DVec2::ONE);
    Size::new(sides.x as u32, sides.y as u32)
}

/// Puts heights in the alpha channel, with their mean in its middle, so that the shader needs no statistics.
fn set_heights(colors: &mut [Vec4], heights: &[f32]) {
    let mean_of = |value: &dyn Fn(f32) -> f32| {
        (heights.iter().map(|height| f64::from(value(*height))).sum::<f64>() / heights.len() as f64) as f32
    };
    let mean = mean_of(&|height| height);
    let deviation = mean_of(&|height| (height - mean).powi(2)).sqrt();
    let scale = if deviation > 1e-5 { 1.0 / (deviation * HEIGHT_RANGE) } else { 0.0 };
    colors.iter_mut().zip(heights).for_each(|(color, height)| color.w = 0.5 + (height - mean) * scale);
}

/// A layer's colour with its height, its normals, and its occlusion, roughness and metalness.
pub fn of_layer(library: &Library, plan: &Plan, layer: &LayerPlan, warnings: &mut Vec<String>) -> Result<[Texture; 3]> {
    let look = &plan.draw.look;
    let number = layer.index + 1;
    let [color, normal, surface] = TextureKind::ALL.map(|kind| library.image(&layer.material, kind));
    let [color, normal, surface] = [color?, normal?, surface?];
    warnings.extend([&color, &normal, &surface].into_iter().flat_map(|image| image.findings.notes.clone()));
    if color.findings.has_alpha {
        warnings.push(format!("Layer {number} loses its alpha, as the material keeps height there"));
    }

    let size = color_size(plan, layer);
    let mut colors = texels_at(&color.pixels, size);
    if matches!(color.pixels.samples, Samples::F32(_)) {
        warnings.push(format!("Layer {number} has float colour, which the material holds in 8 bits from 0 to 1"));
        colors.par_iter_mut().for_each(|texel| *texel = texel.map(linear_to_srgb));
    }
    let brightness = |srgb: &Vec4| {
        let light = srgb.map(srgb_to_linear);
        luma(if look.color_space == ColorSpace::Linear { light } else { light.map(f32::sqrt) })
    };
    let heights: Vec<f32> = match layer.material.relief_map() {
        Map::Height => {
            texels_at(&surface.pixels, size).iter().map(|texel| texel[Map::Height.traits().channel]).collect()
        }
        _ => colors.par_iter().map(brightness).collect(),
    };
    set_heights(&mut colors, &heights);

    let mut normals = texels_at(&normal.pixels, normal.pixels.size);
    if is_directx(look, layer, normal.findings.directx, warnings) {
        normals.iter_mut().for_each(|texel| texel.y = 1.0 - texel.y);
    }

    let mut greys = texels_at(&surface.pixels, surface.pixels.size);
    let [occlusion, roughness, metalness] =
        [Map::Occlusion, Map::Roughness, Map::Metalness].map(|map| map.traits().channel);
    greys.iter_mut().for_each(|texel| *texel = Vec4::new(texel[occlusion], texel[roughness], texel[metalness], 1.0));

    let texture = |map: &str, bytes: Vec<u8>| {
        let uniform = format!("layer_{number}_{map}");
        Texture {
            file: File::new(format!("{uniform}.png"), bytes),
            uniform,
            is_srgb: map == "color",
            is_clamped: false,
        }
    };
    Ok([
        texture("color", png(&colors, size, 4)?),
        texture("normal", png(&normals, normal.pixels.size, 3)?),
        texture("orm", png(&greys, surface.pixels.size, 3)?),
    ])
}

/// The mask's finest level, with its strokes. Two layers have the second's weight in red.
pub fn mask_texels(mask: &Mask) -> Vec<Vec4> {
    let values = &mask.levels[0].values;
    let texel = |planes: &[f32]| if mask.planes == 1 { Vec4::splat(planes[0]) } else { Vec4::from_slice(planes) };
    values.chunks_exact(mask.planes).map(texel).collect()
}

pub fn of_mask(plan: &Plan, mask: &Mask) -> Result<Texture> {
    let look = &plan.draw.look;
    let size = mask.levels[0].size;
    let width = size.width as usize;
    let mut texels = mask_texels(mask);
    if look.mask_flip {
        texels = texels.rchunks_exact(width).flatten().copied().collect();
    }
    let file = if look.mask_levels == MaskLevels::Dynamic {
        // A field's ramp is finer than 8 bits.
        let field = |at: Vec2<usize>| <(f32, f32, f32, f32)>::from(texels[at.y() * width + at.x()]);
        let mut bytes = std::io::Cursor::new(Vec::new());
        Image::from_channels((width, size.height as usize), SpecificChannels::rgba(field))
            .write()
            .to_buffered(&mut bytes)?;
        File::new("mask.exr", bytes.into_inner())
    } else {
        File::new("mask.png", png(&texels, size, if mask.layers > 2 { mask.layers } else { 1 })?)
    };
    Ok(Texture { uniform: "mask_texture".into(), file, is_srgb: false, is_clamped: mask.settings.wrap == Wrap::Clamp })
}
