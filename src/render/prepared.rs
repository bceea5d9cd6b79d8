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
    bindings: [wgpu::BindGroupLayout; 2],
    precision: Precision,
    passes: Vec<Pass>,
    difference: Option<(Amplify, Arc<wgpu::RenderPipeline>)>,
}

impl Prepared {
    /// `passes` are those of the shot's draws.
    pub(super) fn new(renderer: &Renderer, shot: &Shot, passes: Vec<Pass>, precision: Precision) -> Result<Self> {
        let Renderer { gpu, pipelines, .. } = renderer;
        let difference = match &shot.amplify {
            Some(amplify) => Some((amplify.clone(), pipelines.difference(gpu, precision)?)),
            None => None,
        };
        let bindings = [pipelines.blend_bindings.clone(), pipelines.difference_bindings.clone()];
        Ok(Self { gpu: gpu.clone(), bindings, precision, passes, difference })
    }

    /// The plan of the first draw.
    pub fn plan(&self) -> &Plan {
        &self.passes[0].plan
    }

    /// Warnings about the files.
    pub fn notes(&self) -> impl Iterator<Item = &String> {
        self.passes.iter().flat_map(Pass::notes)
    }

    pub fn has_alpha(&self) -> bool {
        self.passes[0].has_alpha
    }

    pub fn mask(&self) -> Option<&BoundMask> {
        self.passes[0].mask.as_ref()
    }

    /// Records the drawing of `part` of the projection's picture, at `corner` in the target.
    pub fn encode(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        (projection, part): (&Projection, Rect),
        (target, corner): (&Target, [u32; 2]),
        timestamps: Option<wgpu::RenderPassTimestampWrites<'_>>,
    ) {
        let area = Rect { x: corner[0], y: corner[1], size: part.size };
        let blend = |pass: &Pass, (target, area): (&Target, Rect), encoder: &mut wgpu::CommandEncoder, timestamps| {
            let first_pixel = [part.x as f32 - area.x as f32, part.y as f32 - area.y as f32];
            let uniforms = Uniforms::new(&pass.plan, &pass.measured, projection, first_pixel);
            let uniforms = self.gpu.uniform_buffer(bytemuck::bytes_of(&uniforms));
            let fixed = [uniforms.as_entire_binding(), BindingResource::Sampler(&pass.sampler)];
            let group = self.bind(0, fixed.into_iter().chain(pass.views.iter().map(BindingResource::TextureView)));
            cover(encoder, (&pass.pipeline, &group), target, area, timestamps);
        };
        let Some((amplify, pipeline)) = &self.difference else {
            return blend(&self.passes[0], (target, area), encoder, timestamps);
        };
        let operands = [0, 1].map(|operand| {
            let drawn = Target::new(&self.gpu, part.size, Precision::Floats);
            blend(&self.passes[operand], (&drawn, part.size.into()), encoder, None);
            drawn.view
        });
        let settings = [amplify.gain as f32, amplify.signed.into(), area.x as f32, area.y as f32];
        let settings = self.gpu.uniform_buffer(bytemuck::bytes_of(&settings));
        let group =
            self.bind(1, operands.iter().map(BindingResource::TextureView).chain([settings.as_entire_binding()]));
        cover(encoder, (pipeline, &group), target, area, timestamps);
    }

    fn bind<'a>(&self, layout: usize, resources: impl Iterator<Item = BindingResource<'a>>) -> wgpu::BindGroup {
        let entries: Vec<wgpu::BindGroupEntry<'a>> =
            (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
        self.gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.bindings[layout],
            entries: &entries,
        })
    }

    /// Draws part of the projection's picture, and shows `take` each row's index and bytes.
    pub fn read_rows(&self, projection: &Projection, part: Rect, take: impl FnMut(usize, &[u8])) -> Result<()> {
        let (target, mut encoder) = (Target::new(&self.gpu, part.size, self.precision), self.gpu.encoder());
        self.encode(&mut encoder, (projection, part), (&target, [0, 0]), None);
        target.read_rows(&self.gpu, encoder, take)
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
        let pixels: u32 = if self.gpu.abilities.software { 1 << 18 } else { 1 << 22 };
        Size::new(width, (pixels / width).clamp(1, self.gpu.abilities.max_side))
    }
}

/// Records a pass that runs a pipeline on every pixel of `area`.
fn cover(
    encoder: &mut wgpu::CommandEncoder,
    (pipeline, bindings): (&wgpu::RenderPipeline, &wgpu::BindGroup),
    target: &Target,
    area: Rect,
    timestamp_writes: Option<wgpu::RenderPassTimestampWrites<'_>>,
) {
    let load =
        if area.size == target.size { wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT) } else { wgpu::LoadOp::Load };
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
