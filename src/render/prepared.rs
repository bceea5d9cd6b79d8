//! A shot with its textures loaded and its pipelines compiled, and drawing it.

use super::gpu::Gpu;
use super::masks::BoundMask;
use super::pass::Pass;
use super::plan::Plan;
use super::shot::{Amplify, Shot};
use super::target::{Precision, Rect, Target};
use super::uniforms::Uniforms;
use super::{Projection, Renderer};
use crate::scene::value::Size;
use anyhow::Result;
use glam::Vec4;
use std::sync::Arc;
use wgpu::BindingResource;

pub struct Prepared {
    gpu: Gpu,
    bindings: wgpu::BindGroupLayout,
    precision: Precision,
    content: Content,
}

enum Content {
    Blend(Vec<Pass>),
    Difference(Box<[Prepared; 2]>, Amplify, Arc<wgpu::RenderPipeline>),
}

impl Prepared {
    /// Takes a pass from `passes` for each of the shot's draws.
    pub(super) fn new(
        renderer: &Renderer,
        shot: &Shot,
        passes: &mut impl Iterator<Item = Pass>,
        precision: Precision,
    ) -> Result<Self> {
        let Renderer { gpu, pipelines, .. } = renderer;
        let (content, bindings) = match shot {
            Shot::Draws(draws) => (Content::Blend(passes.take(draws.len()).collect()), &pipelines.blend_bindings),
            Shot::Difference(operands, amplify) => {
                let [first, second] =
                    operands.each_ref().map(|one| Self::new(renderer, one, passes, Precision::Floats));
                let pipeline = pipelines.difference(gpu, precision)?;
                (
                    Content::Difference([first?, second?].into(), amplify.clone(), pipeline),
                    &pipelines.difference_bindings,
                )
            }
        };
        Ok(Self { gpu: gpu.clone(), bindings: bindings.clone(), precision, content })
    }

    fn passes(&self) -> Vec<&Pass> {
        match &self.content {
            Content::Blend(passes) => passes.iter().collect(),
            Content::Difference(operands, ..) => operands.iter().flat_map(Self::passes).collect(),
        }
    }

    /// The plan of the first draw.
    pub fn plan(&self) -> &Plan {
        &self.passes()[0].plan
    }

    /// Warnings about the files.
    pub fn notes(&self) -> impl Iterator<Item = &String> {
        self.passes().into_iter().flat_map(Pass::notes)
    }

    pub fn has_alpha(&self) -> bool {
        self.passes()[0].has_alpha
    }

    pub fn mask(&self) -> Option<&BoundMask> {
        self.passes()[0].mask.as_ref()
    }

    /// Records the drawing of `part` of the projection's picture, at `corner` in the target.
    pub fn encode(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        (projection, part): (&Projection, Rect),
        (target, corner): (&Target, [u32; 2]),
        mut timestamps: Option<wgpu::RenderPassTimestampWrites<'_>>,
    ) -> Result<()> {
        let area = Rect { x: corner[0], y: corner[1], size: part.size };
        let mut clears = area.size == target.size;
        match &self.content {
            Content::Blend(passes) => {
                for pass in passes {
                    let first_pixel = [part.x as f32 - area.x as f32, part.y as f32 - area.y as f32];
                    let uniforms = Uniforms::new(&pass.plan, &pass.measured, projection, first_pixel);
                    let uniforms = self.gpu.uniform_buffer(bytemuck::bytes_of(&uniforms));
                    let fixed = [uniforms.as_entire_binding(), BindingResource::Sampler(&pass.sampler)];
                    let group = self.bind(fixed.into_iter().chain(pass.views.iter().map(BindingResource::TextureView)));
                    cover(
                        encoder,
                        (&pass.pipeline, &group),
                        (target, area),
                        std::mem::take(&mut clears),
                        timestamps.take(),
                    );
                }
            }
            Content::Difference(operands, amplify, pipeline) => {
                let mut views = Vec::new();
                for operand in operands.iter() {
                    let drawn = Target::new(&self.gpu, part.size, Precision::Floats)?;
                    operand.encode(encoder, (projection, part), (&drawn, [0, 0]), None)?;
                    views.push(drawn.view);
                }
                let settings = [amplify.gain as f32, amplify.signed.into(), area.x as f32, area.y as f32];
                let settings = self.gpu.uniform_buffer(bytemuck::bytes_of(&settings));
                let group =
                    self.bind(views.iter().map(BindingResource::TextureView).chain([settings.as_entire_binding()]));
                cover(encoder, (pipeline, &group), (target, area), clears, timestamps);
            }
        }
        Ok(())
    }

    fn bind<'a>(&self, resources: impl Iterator<Item = BindingResource<'a>>) -> wgpu::BindGroup {
        let entries: Vec<wgpu::BindGroupEntry<'a>> =
            (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
        self.gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.bindings,
            entries: &entries,
        })
    }

    /// Draws part of the projection's picture, and shows `take` each row's index and bytes.
    pub fn read_rows(&self, projection: &Projection, part: Rect, take: impl FnMut(usize, &[u8])) -> Result<()> {
        let target = Target::new(&self.gpu, part.size, self.precision)?;
        target.read_rows(&self.gpu, |encoder| self.encode(encoder, (projection, part), (&target, [0, 0]), None), take)
    }

    /// Draws part of the projection's picture, a few rows at a time so that others get their turn.
    pub fn read_floats(&self, projection: &Projection, part: Rect) -> Result<Vec<Vec4>> {
        let mut pixels = Vec::with_capacity(part.size.area());
        for strip in part.tiles(self.strip_size(part.size.width)) {
            self.read_rows(projection, strip, |_, row| match self.precision {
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
        Size::new(width, (self.gpu.abilities.pixels_at_once() / width).clamp(1, self.gpu.abilities.max_side))
    }
}

/// Records a pass that runs a pipeline on every pixel of `area`.
fn cover(
    encoder: &mut wgpu::CommandEncoder,
    (pipeline, bindings): (&wgpu::RenderPipeline, &wgpu::BindGroup),
    (target, area): (&Target, Rect),
    clears: bool,
    timestamp_writes: Option<wgpu::RenderPassTimestampWrites<'_>>,
) {
    let load = if clears { wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT) } else { wgpu::LoadOp::Load };
    let attachment = wgpu::RenderPassColorAttachment {
        view: &target.view,
        depth_slice: None,
        resolve_target: None,
        ops: wgpu::Operations { load, store: wgpu::StoreOp::Store },
    };
    let descriptor =
        wgpu::RenderPassDescriptor { color_attachments: &[Some(attachment)], timestamp_writes, ..Default::default() };
    let mut pass = encoder.begin_render_pass(&descriptor);
    pass.set_pipeline(pipeline);
    pass.set_bind_group(0, bindings, &[]);
    pass.set_scissor_rect(area.x, area.y, area.size.width, area.size.height);
    pass.draw(0..3, 0..1);
}
