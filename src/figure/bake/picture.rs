//! The picture in one file of a bake: its draws, its size and its depth.

use super::files::{BakedFile, Pass};
use super::{Bake, size};
use crate::figure::compose::{Composer, Quality, Sample, Values};
use crate::figure::export::check_fits_in_memory;
use crate::figure::layout::Layout;
use crate::render::{Data, DrawRequest, Renderer};
use crate::scene::{Choice, Map, MaskLevels, Method, Output, Size, View};
use crate::shape::Viewport;
use crate::texture::pixels::Depth;
use anyhow::{Result, ensure};

pub struct Picture {
    pub size: Size,
    pub warning: Option<String>,
    /// A layout for each of the file's passes, with the quality to draw it at.
    layouts: Vec<(Layout, Quality)>,
}

/// The draw of one pass of a bake of `draw`.
fn draw_of(bake: &Bake, draw: &DrawRequest, pass: Pass) -> DrawRequest {
    let mut draw = draw.clone();
    draw.lone_map = if bake.is_of_every_map() { None } else { pass.map };
    draw.look.view = pass.map.map_or(View::COLOR, View::Map);
    draw.unscaled_heights = bake.is_exr();
    match pass.map {
        None => {
            // Soft weights are written as they were painted, which is how the wide blend takes them.
            let is_soft = draw.look.mask_levels == MaskLevels::Soft;
            draw.look.method = if is_soft { Method::LinearWide } else { Method::LinearNarrow }.into();
            draw.look.mask_bias = 0.0;
            draw.data = Some(Data::Mask);
        }
        Some(Map::Color) if bake.is_exr() => draw.data = Some(Data::Light),
        Some(_) => {}
    }
    draw
}

impl Picture {
    pub fn new(
        renderer: &Renderer,
        bake: &Bake,
        draw: &DrawRequest,
        file: &BakedFile,
        output: &Output,
    ) -> Result<Self> {
        let draws: Vec<DrawRequest> = file.passes.iter().map(|pass| draw_of(bake, draw, *pass)).collect();
        let mut deepest = Depth::Eight;
        for (pass, draw) in file.passes.iter().zip(&draws) {
            let Some(map) = pass.map else { continue };
            let plan = renderer.plan(draw)?;
            let notes: String = plan.notes.iter().map(|note| format!(". {note}")).collect();
            ensure!(
                plan.has_map(map) || bake.packing.is_some(),
                "--map: none of the layers has a {} map{notes}",
                map.label().to_lowercase()
            );
            deepest = deepest.max(plan.depth(map.traits().texture));
        }
        let plan = renderer.plan(&draws[0])?;
        let (size, warning) = match output.size {
            Some(size) => (size, None),
            None => size::default(&plan, file.passes[0].map.is_none())?,
        };
        let sample = match output.bit_depth {
            _ if bake.is_exr() => check_fits_in_memory(size, "an EXR file").map(|()| Sample::Float)?,
            Some(depth) => depth.into(),
            None if deepest > Depth::Eight => Sample::Word,
            None => Sample::Byte,
        };
        let natural = size::natural(&plan);
        let needs_every_mip = size.as_dvec2().cmpgt(natural.as_dvec2() / 2.0).any();
        let extent = plan.space.baked(&draw.look);
        let mut viewport = Viewport::of_rectangle(plan.space.corner(), extent, size);
        if output.size.is_none() && size != natural {
            // A mask at its own size may have oblong pixels, whose longer side would choose a blurred mip.
            let pixel = extent / size.as_dvec2();
            viewport.footprint *= pixel.min_element() / pixel.max_element();
        }
        let laid_out = |(pass, draw): (&Pass, DrawRequest)| {
            let values = match pass.map {
                Some(Map::Color) if !bake.is_exr() => Values::Srgb,
                Some(Map::Normal) => Values::Normals,
                _ => Values::Plain,
            };
            let layout = Layout::of_request(DrawRequest { needs_every_mip, ..draw }.into(), viewport, size);
            (layout, Quality { sample, supersample: output.supersample, values })
        };
        Ok(Self { size, warning, layouts: file.passes.iter().zip(draws).map(laid_out).collect() })
    }

    /// Loads the textures, and gives a composer for each of the file's passes.
    pub fn bind(&self, renderer: &Renderer) -> Result<Vec<Composer<'_>>> {
        self.layouts.iter().map(|(layout, quality)| Composer::new(renderer, layout, *quality)).collect()
    }
}
