//! A pane with its textures loaded and its pipelines compiled, and drawing it.

use super::bound_draw::BoundDraw;
use super::gpu::Gpu;
use super::masks::BoundMask;
use super::pipelines::{Pipeline, Program};
use super::plan::Plan;
use super::request::{Gain, PaneRequest};
use super::resources::Resources;
use super::target::{Precision, Rect, Target};
use super::uniforms::Statistics;
use crate::scene::Size;
use crate::shape::Viewport;
use anyhow::Result;
use glam::{DVec2, Vec4};
use std::sync::Arc;
use wgpu::BindingResource;

/// The max side of the samples that a supersampled pane draws at once.
const SAMPLES_SIDE: u32 = 2048;

pub struct BoundPane {
    gpu: Gpu,
    /// The max number of samples in a pixel.
    pub samples: u32,
    precision: Precision,
    content: Content,
}

/// The forms of a [`PaneRequest`].
enum Content {
    Draws(Vec<BoundDraw>),
    Difference(Box<[BoundPane; 2]>, Gain, Arc<Pipeline>),
    Supersampled(Box<BoundPane>, u32, Arc<Pipeline>),
}

impl BoundPane {
    /// Takes one of `draws` for each of the request's.
    pub(super) fn new(
        resources: &Resources,
        request: &PaneRequest,
        draws: &mut impl Iterator<Item = BoundDraw>,
        precision: Precision,
    ) -> Result<Self> {
        let content = match request {
            PaneRequest::Draws(wanted) => Content::Draws(draws.take(wanted.len()).collect()),
            PaneRequest::Difference(operands, gain) => {
                let [first, second] =
                    operands.each_ref().map(|one| Self::new(resources, one, draws, Precision::Floats));
                let pipeline = resources.pipelines.get(&resources.gpu, Program::Difference(precision))?;
                Content::Difference([first?, second?].into(), gain.clone(), pipeline)
            }
            PaneRequest::Supersampled(inner, factor) => {
                let inner = Self::new(resources, inner, draws, Precision::Floats)?;
                let pipeline = resources.pipelines.get(&resources.gpu, Program::Average(precision))?;
                Content::Supersampled(inner.into(), *factor, pipeline)
            }
        };
        Ok(Self { gpu: resources.gpu.clone(), samples: request.samples(), precision, content })
    }

    pub(super) fn draws(&self) -> Vec<&BoundDraw> {
        match &self.content {
            Content::Draws(draws) => draws.iter().collect(),
            Content::Difference(operands, ..) => operands.iter().flat_map(Self::draws).collect(),
            Content::Supersampled(inner, ..) => inner.draws(),
        }
    }

    /// The plan of the first draw.
    pub fn plan(&self) -> &Plan {
        &self.draws()[0].plan
    }

    pub fn statistics(&self) -> &Statistics {
        &self.draws()[0].statistics
    }

    /// Warnings about the files.
    pub fn notes(&self) -> impl Iterator<Item = &String> {
        self.draws().into_iter().flat_map(|draw| &draw.notes)
    }

    pub fn has_alpha(&self) -> bool {
        self.draws()[0].has_alpha
    }

    pub fn mask(&self) -> Option<&BoundMask> {
        self.draws()[0].mask.as_ref()
    }

    /// Records the drawing of `part` of the viewport's picture, at `corner` in the target.
    pub fn encode(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        (viewport, part): (&Viewport, Rect),
        (target, corner): (&Target, [u32; 2]),
        timestamps: Option<wgpu::RenderPassTimestampWrites<'_>>,
    ) -> Result<()> {
        let gpu = &self.gpu;
        let area = Rect { x: corner[0], y: corner[1], size: part.size };
        match &self.content {
            Content::Draws(draws) => {
                let mut pass = target.begin_pass(encoder, area, timestamps);
                draws.iter().try_for_each(|draw| draw.record(gpu, &mut pass, viewport, part, corner))?;
            }
            Content::Difference(operands, Gain { factor, signed }, pipeline) => {
                let mut views = Vec::new();
                for operand in operands.iter() {
                    let drawn = Target::new(gpu, part.size, Precision::Floats)?;
                    operand.encode(encoder, (viewport, part), (&drawn, [0, 0]), None)?;
                    views.push(drawn.view);
                }
                let uniforms = gpu.uniform_buffer(
                    "difference uniforms",
                    &[*factor as f32, f32::from(*signed), area.x as f32, area.y as f32],
                );
                let mut pass = target.begin_pass(encoder, area, timestamps);
                let operands = views.iter().map(BindingResource::TextureView);
                pipeline.set(gpu, &mut pass, operands.chain([uniforms.as_entire_binding()]));
                pass.draw(0..3, 0..1);
            }
            Content::Supersampled(inner, factor, pipeline) => {
                // A picture that is drawn in haste, while something moves, gets one sample.
                let factor = if viewport.antialiased { *factor } else { 1 };
                let viewport = viewport.scaled(DVec2::splat(factor.into()));
                for tile in part.tiles(Size::new(SAMPLES_SIDE / factor, SAMPLES_SIDE / factor)) {
                    let Size { width, height } = tile.size;
                    let samples = Rect::new(tile.x * factor, tile.y * factor, width * factor, height * factor);
                    let drawn = Target::new(gpu, samples.size, Precision::Floats)?;
                    inner.encode(encoder, (&viewport, samples), (&drawn, [0, 0]), None)?;
                    let area = Rect::new(area.x + tile.x - part.x, area.y + tile.y - part.y, width, height);
                    let uniforms = gpu.uniform_buffer("average", &[area.x as f32, area.y as f32, factor as f32, 0.0]);
                    let mut pass = target.begin_pass(encoder, area, None);
                    let resources = [BindingResource::TextureView(&drawn.view), uniforms.as_entire_binding()];
                    pipeline.set(gpu, &mut pass, resources.into_iter());
                    pass.draw(0..3, 0..1);
                }
            }
        }
        Ok(())
    }

    /// Draws part of the viewport's picture, and shows `take` each row's index and bytes.
    pub fn read_rows(&self, viewport: &Viewport, part: Rect, take: impl FnMut(usize, &[u8])) -> Result<()> {
        let target = Target::new(&self.gpu, part.size, self.precision)?;
        target.read_rows(&self.gpu, |encoder| self.encode(encoder, (viewport, part), (&target, [0, 0]), None), take)
    }

    /// Draws part of the viewport's picture, a few rows at a time so that others get their turn.
    pub fn read_floats(&self, viewport: &Viewport, part: Rect) -> Result<Vec<Vec4>> {
        let mut pixels = Vec::with_capacity(part.size.area());
        for strip in part.tiles(self.strip_size(part.size.width)) {
            self.read_rows(viewport, strip, |_, row| match self.precision {
                Precision::Floats => pixels.extend(row.chunks_exact(16).map(bytemuck::pod_read_unaligned::<Vec4>)),
                Precision::Bytes => {
                    pixels.extend(row.as_chunks::<4>().0.iter().map(|rgba| Vec4::from(rgba.map(f32::from)) / 255.0))
                }
            })?;
        }
        Ok(pixels)
    }

    /// The size of a strip this wide that keeps the adapter busy for only a moment.
    pub fn strip_size(&self, width: u32) -> Size {
        Size::new(
            width,
            (self.gpu.capabilities.pixels_at_once / self.samples / width).clamp(1, self.gpu.capabilities.max_side),
        )
    }
}
