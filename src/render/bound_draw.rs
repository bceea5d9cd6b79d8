//! Loads and compiles what a plan needs, and records its one run of the blend shader.

use super::gpu::Gpu;
use super::local_space::LocalSpace;
use super::masks::{BoundMask, Masks};
use super::parallel::in_parallel;
use super::pipelines::{BLEND_TEXTURES, Pipeline, Pipelines};
use super::plan::{LayerPlan, Plan, TexturePlan};
use super::shapes;
use super::target::Precision;
use super::textures::{Texture, Textures};
use super::uniforms::{Statistics, Uniforms};
use super::variant::Filtering;
use crate::scene::{ColorSpace, Precomputed, TextureKind};
use crate::shape::Viewport;
use crate::texture::Library;
use crate::texture::pixels::Pixels;
use anyhow::Result;
use std::sync::Arc;
use wgpu::BindingResource;

/// What is kept on one device between draws.
pub struct Resources {
    pub gpu: Gpu,
    pub textures: Textures,
    pub masks: Masks,
    pub pipelines: Pipelines,
}

pub struct BoundDraw {
    pub plan: Plan,
    pipeline: Arc<Pipeline>,
    sampler: Arc<wgpu::Sampler>,
    /// The mask, the histogram tables, and then each layer's three textures.
    views: Vec<wgpu::TextureView>,
    pub mask: Option<BoundMask>,
    statistics: Statistics,
    pub has_alpha: bool,
    /// Warnings about the files.
    pub notes: Vec<String>,
}

impl Resources {
    fn load(
        &self,
        library: &Library,
        layer: &LayerPlan,
        texture: &TexturePlan,
        notes: &mut Vec<String>,
    ) -> Result<(Arc<Pixels>, Arc<Texture>)> {
        let pixels = library.image(&layer.material, texture.kind, notes)?;
        Ok((Arc::clone(&pixels), self.textures.chain(&self.gpu, &pixels, texture)?))
    }

    /// Binds each plan, to draw at the precision beside it. The slow parts are first put in the
    /// caches side by side, starting with the pipelines, which panes seldom share.
    pub fn bind_all(&self, library: &Library, plans: Vec<(Plan, Precision)>) -> Result<Vec<BoundDraw>> {
        let mut jobs: Vec<Box<dyn FnOnce() -> Result<()> + Send + '_>> = Vec::new();
        for (plan, precision) in &plans {
            jobs.push(Box::new(|| self.pipelines.blend(&self.gpu, &plan.variant, *precision).map(drop)));
        }
        for (plan, _) in &plans {
            for (layer, texture) in
                plan.layers.iter().flat_map(|layer| layer.textures.iter().map(move |one| (layer, one)))
            {
                jobs.push(Box::new(|| self.load(library, layer, texture, &mut Vec::new()).map(drop)));
            }
            jobs.push(Box::new(|| self.masks.bind(&self.gpu, library, plan).map(drop)));
        }
        in_parallel(jobs)?;
        plans.into_iter().map(|(plan, precision)| self.bind(library, plan, precision)).collect()
    }

    fn bind(&self, library: &Library, plan: Plan, precision: Precision) -> Result<BoundDraw> {
        let (gpu, look, precomputed) = (&self.gpu, &plan.draw.look, plan.variant.method.traits().precomputed);
        let (mut views, mut statistics) =
            (vec![self.textures.placeholder.clone(); BLEND_TEXTURES], Statistics::default());
        let (mask, mut notes, mut has_alpha, mut loaded) =
            (self.masks.bind(gpu, library, &plan)?, Vec::new(), false, Vec::new());
        if let Some(mask) = &mask {
            (views[0], statistics.ramp, notes) = (mask.painted.texture.view.clone(), mask.ramp, mask.notes.clone());
        }
        for (index, layer) in plan.layers.iter().enumerate() {
            for planned in &layer.textures {
                let (pixels, texture) = self.load(library, layer, planned, &mut notes)?;
                let (place, is_color) = (3 * index + planned.kind as usize, planned.kind == TextureKind::Color);
                if precomputed == Precomputed::Means {
                    let square_root = is_color && look.color_space == ColorSpace::Perceptual;
                    statistics.means[index][place % 3] =
                        self.textures.mean(&pixels, planned.settings.transfer, square_root)?;
                }
                has_alpha |= is_color && pixels.has_alpha();
                views[2 + place] = texture.view.clone();
                loaded.push((place, (pixels.id, planned.settings), texture));
            }
        }
        if precomputed == Precomputed::Histograms {
            views[1] = self.textures.tables(gpu, &loaded)?.view.clone();
        }
        let pipeline = self.pipelines.blend(gpu, &plan.variant, precision)?;
        let sampler = self.textures.sampler(gpu, look.wrap, plan.variant.filtering == Filtering::Hardware)?;
        Ok(BoundDraw { plan, pipeline, sampler, views, mask, statistics, has_alpha, notes })
    }
}

impl BoundDraw {
    /// `first_pixel` is the viewport's pixel at the target's corner.
    pub fn record(&self, gpu: &Gpu, pass: &mut wgpu::RenderPass<'_>, viewport: &Viewport, first_pixel: [f32; 2]) {
        let (draw, local) = (&self.plan.draw, LocalSpace::around(self.plan.space, viewport.camera.target));
        let uniforms = Uniforms::new(&self.plan, &self.statistics, &local, viewport, first_pixel);
        let uniforms = gpu.uniform_buffer("blend uniforms", &[uniforms]);
        let of_shape =
            gpu.uniform_buffer("shape uniforms", &shapes::uniforms(draw.shape, &draw.look, &local, viewport));
        let fixed =
            [uniforms.as_entire_binding(), of_shape.as_entire_binding(), BindingResource::Sampler(&self.sampler)];
        self.pipeline.set(gpu, pass, fixed.into_iter().chain(self.views.iter().map(BindingResource::TextureView)));
        shapes::draw(draw.shape, pass);
    }
}
