//! A shot with its textures loaded and its pipelines compiled, and drawing it.

use super::gpu::Gpu;
use super::masks::BoundMask;
use super::pipelines::BLEND_TEXTURES;
use super::plan::{LayerPlan, Plan, TexturePlan};
use super::shot::{Amplify, Shot};
use super::target::{Precision, Rect, Target};
use super::textures::{Texture, TextureKey};
use super::uniforms::{Measured, Uniforms};
use super::variant::{Blend, Filtering};
use super::{Projection, Renderer, in_parallel, joined};
use crate::scene::look::ColorSpace;
use crate::texture::library::Slot;
use anyhow::Result;
use glam::Vec4;
use std::sync::Arc;
use wgpu::BindingResource;

/// One of a layer's textures, loaded.
struct Loaded {
    /// Three times the layer's place, plus the slot.
    place: usize,
    key: TextureKey,
    texture: Arc<Texture>,
    mean: Vec4,
    has_alpha: bool,
    notes: Vec<String>,
}

/// One draw, ready to run.
struct Pass {
    plan: Plan,
    pipeline: Arc<wgpu::RenderPipeline>,
    sampler: Arc<wgpu::Sampler>,
    views: Vec<wgpu::TextureView>,
    mask: Option<BoundMask>,
    measured: Measured,
    has_alpha: bool,
    notes: Vec<String>,
}

pub struct Prepared {
    gpu: Gpu,
    bindings: [wgpu::BindGroupLayout; 2],
    precision: Precision,
    passes: Vec<Pass>,
    difference: Option<(Amplify, Arc<wgpu::RenderPipeline>)>,
}

fn load(
    renderer: &Renderer,
    plan: &Plan,
    (place, layer, texture): (usize, &LayerPlan, &TexturePlan),
) -> Result<Loaded> {
    let mut notes = Vec::new();
    let pixels = renderer.library.image(&layer.material, texture.slot, &mut notes)?;
    let (is_color, gaussianised) = (texture.slot == Slot::Color, plan.variant.blend == Blend::Histogram);
    let square_root = is_color && plan.draw.look.color_space == ColorSpace::Perceptual;
    Ok(Loaded {
        place: place * 3 + texture.slot as usize,
        key: (pixels.id, texture.recipe, gaussianised),
        texture: renderer.textures.chain(&renderer.gpu, &pixels, texture.recipe, gaussianised)?,
        mean: match plan.variant.blend {
            Blend::Variance => renderer.textures.mean(&pixels, texture.recipe.transfer, square_root)?,
            _ => Vec4::ZERO,
        },
        has_alpha: is_color && pixels.has_alpha(),
        notes,
    })
}

impl Pass {
    fn new(renderer: &Renderer, plan: Plan, precision: Precision) -> Result<Self> {
        let Renderer { gpu, library, textures, masks, pipelines } = renderer;
        let (loaded, mask, pipeline) = std::thread::scope(|scope| {
            let pipeline = scope.spawn(|| pipelines.blend(gpu, &plan.variant, precision));
            let mask = scope.spawn(|| plan.mask.as_ref().map(|mask| masks.bind(gpu, library, &plan, mask)).transpose());
            let layers = plan.layers.iter().enumerate();
            let jobs =
                layers.flat_map(|(place, layer)| layer.textures.iter().map(move |texture| (place, layer, texture)));
            (in_parallel(jobs, |job| load(renderer, &plan, job)), joined(mask), joined(pipeline))
        });
        let (loaded, mask, pipeline) = (loaded?, mask?, pipeline?);
        let mut views = vec![textures.placeholder.clone(); BLEND_TEXTURES];
        let mut measured = Measured::default();
        let mut notes = Vec::new();
        if let Some(mask) = &mask {
            (views[0], measured.ramp) = (mask.painted.texture.view.clone(), mask.ramp);
            notes.clone_from(&mask.notes);
        }
        if plan.variant.blend == Blend::Histogram {
            let bound: Vec<(usize, TextureKey, &Texture)> =
                loaded.iter().map(|one| (one.place, one.key, &*one.texture)).collect();
            views[1] = textures.tables(gpu, &bound)?.view.clone();
        }
        for one in &loaded {
            views[2 + one.place] = one.texture.view.clone();
            measured.means[one.place / 3][one.place % 3] = one.mean;
            notes.extend_from_slice(&one.notes);
        }
        let sampler = textures.sampler(gpu, plan.draw.look.wrap, plan.variant.filtering == Filtering::Hardware)?;
        let has_alpha = loaded.iter().any(|one| one.has_alpha);
        Ok(Self { plan, pipeline, sampler, views, mask, measured, has_alpha, notes })
    }
}

impl Prepared {
    pub(super) fn new(renderer: &Renderer, shot: &Shot, plans: Vec<Plan>, precision: Precision) -> Result<Self> {
        let Renderer { gpu, pipelines, .. } = renderer;
        // The operands of a difference are kept as floats, or the gain would amplify their rounding.
        let pass_precision = if shot.amplify.is_some() { Precision::Floats } else { precision };
        let passes = in_parallel(plans, |plan| Pass::new(renderer, plan, pass_precision))?;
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
        self.passes.iter().flat_map(|pass| &pass.notes)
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
        let blend = |pass: &Pass, target: &Target, encoder: &mut wgpu::CommandEncoder, timestamps| {
            let first_pixel = [part.x as f32 - corner[0] as f32, part.y as f32 - corner[1] as f32];
            let uniforms = self.gpu.uniform_buffer(bytemuck::bytes_of(&Uniforms::new(
                &pass.plan,
                &pass.measured,
                projection,
                first_pixel,
            )));
            let fixed = [uniforms.as_entire_binding(), BindingResource::Sampler(&pass.sampler)];
            let group = self.bind(0, fixed.into_iter().chain(pass.views.iter().map(BindingResource::TextureView)));
            cover(
                encoder,
                (&pass.pipeline, &group),
                target,
                Rect { x: corner[0], y: corner[1], size: part.size },
                timestamps,
            );
        };
        let Some((amplify, pipeline)) = &self.difference else {
            return blend(&self.passes[0], target, encoder, timestamps);
        };
        let operands = [0, 1].map(|operand| {
            let drawn = Target::new(&self.gpu, target.size, Precision::Floats);
            blend(&self.passes[operand], &drawn, encoder, None);
            drawn.view
        });
        let settings =
            self.gpu.uniform_buffer(bytemuck::bytes_of(&[amplify.gain as f32, amplify.signed.into(), 0.0, 0.0]));
        let group =
            self.bind(1, operands.iter().map(BindingResource::TextureView).chain([settings.as_entire_binding()]));
        cover(encoder, (pipeline, &group), target, Rect { x: corner[0], y: corner[1], size: part.size }, timestamps);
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
    pub fn strip_size(&self, width: u32) -> crate::scene::value::Size {
        let pixels: u32 = if self.gpu.abilities.software { 1 << 18 } else { 1 << 22 };
        crate::scene::value::Size::new(width, (pixels / width).clamp(1, self.gpu.abilities.max_side))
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
