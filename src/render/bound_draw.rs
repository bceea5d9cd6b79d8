//! Loads and compiles what a plan needs, and records its one run of the blend shader.

use super::geometries::BoundGeometries;
use super::gpu::Gpu;
use super::local_space::LocalSpace;
use super::mask_plan::MaskPlan;
use super::masks::{BoundMask, Masks};
use super::parallel::in_parallel;
use super::pipelines::{BLEND_TEXTURES, Pipeline, Pipelines};
use super::plan::{LayerPlan, Plan, TexturePlan};
use super::shapes;
use super::target::Precision;
use super::textures::{Statistic, Texture, Textures};
use super::uniforms::{Statistics, Uniforms};
use super::variant::Filtering;
use crate::scene::{ColorSpace, Look, Map, Normals, Precomputed, TextureKind, Wrap};
use crate::shape::Viewport;
use crate::texture::Library;
use crate::texture::library::ImageKey;
use anyhow::Result;
use glam::{DVec2, Vec4};
use std::sync::Arc;
use wgpu::BindingResource;

/// What is kept on one device between draws.
pub struct Resources {
    pub gpu: Gpu,
    pub textures: Textures,
    pub masks: Masks,
    pub geometries: BoundGeometries,
    pub pipelines: Pipelines,
}

pub struct BoundDraw {
    pub plan: Plan,
    pipeline: Arc<Pipeline>,
    /// The layers', the mask's and the ground's.
    samplers: [Arc<wgpu::Sampler>; 3],
    /// The mask, the method's own texture, each layer's three textures, the ground and the geometry.
    views: Vec<wgpu::TextureView>,
    pub mask: Option<BoundMask>,
    pub statistics: Statistics,
    pub has_alpha: bool,
    /// Warnings about the files.
    pub notes: Vec<String>,
}

/// Whether a layer's normal map is DirectX's kind: by the user's word, or else its curl, or else its name. A guess that
/// it is adds a warning to `notes`.
fn is_directx(look: &Look, layer: &LayerPlan, by_curl: Option<bool>, notes: &mut Vec<String>) -> bool {
    let Some(source) = layer.material.map(Map::Normal) else { return false };
    let chosen = look.layers[layer.index].normals;
    if chosen != Normals::Auto {
        return chosen == Normals::DirectX;
    }
    let directx = by_curl.unwrap_or(source.inverted);
    if directx && source.is_guess {
        let reason = if by_curl.is_some() { "its relief" } else { "its Unreal name" };
        notes.push(format!(
            "{}: by {reason}, it is taken as a DirectX normal map. To choose, open its layer in the panel or give --layer-normals",
            source.asset
        ));
    }
    directx
}

impl Resources {
    /// A texture with its image's key, and with its mean or its relief's statistics if the method needs either.
    fn load(
        &self,
        library: &Library,
        plan: &Plan,
        layer: &LayerPlan,
        planned: &TexturePlan,
    ) -> Result<(ImageKey, Arc<Texture>, Vec4)> {
        let (key, image) =
            (library.image_key(&layer.material, planned.kind)?, || library.image(&layer.material, planned.kind));
        let texture = self.textures.chain(&self.gpu, (&key, image), planned)?;
        let square_root = planned.kind == TextureKind::Color && plan.draw.look.color_space == ColorSpace::Perceptual;
        let relief = layer.material.relief_map();
        let statistic = match plan.variant.method.traits().precomputed {
            Precomputed::Means => Some(Statistic::Mean),
            _ => (plan.variant.reads_relief && relief.traits().texture == planned.kind)
                .then_some(Statistic::Relief(relief)),
        };
        let space = (planned.settings.transfer, square_root);
        let mean = statistic.map_or(Ok(Vec4::ZERO), |wanted| self.textures.statistic((&key, image), space, wanted))?;
        let is_mask = |mask: &MaskPlan| planned.files.first().is_some_and(|file| mask.files.contains(file));
        if !planned.header.is_large() {
            // Asking for the image keeps it in the cache.
            image()?;
        } else if !plan.mask.as_ref().is_some_and(is_mask) {
            library.release(&key);
        }
        Ok((key, texture, mean))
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
                jobs.push(Box::new(|| self.load(library, plan, layer, texture).map(drop)));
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
                let ((key, texture, mean), place) =
                    (self.load(library, &plan, layer, planned)?, 3 * index + planned.kind as usize);
                statistics.of_textures[index][place % 3] = mean;
                notes.extend(texture.findings.notes.iter().cloned());
                has_alpha |= planned.kind == TextureKind::Color && texture.findings.has_alpha;
                if planned.kind == TextureKind::Normal {
                    statistics.directx[index] = is_directx(look, layer, texture.findings.directx, &mut notes);
                }
                views[2 + place] = texture.view.clone();
                loaded.push((place, (key, planned.settings), texture));
            }
        }
        notes.extend(plan.notes.iter().cloned());
        let drawn = plan.placed.geometry.as_deref().filter(|_| plan.draw.shape.is_ray_cast());
        let geometry = drawn.map(|geometry| self.geometries.bind(gpu, geometry)).transpose()?;
        if let Some(ground) = geometry.as_ref().and_then(|geometry| geometry.ground.as_ref()) {
            views[BLEND_TEXTURES - 1] = ground.view.clone();
        }
        views.push(geometry.map_or(self.textures.no_words.clone(), |geometry| geometry.words.view.clone()));
        if precomputed == Precomputed::Histograms {
            views[1] = self.textures.tables(gpu, &loaded)?.view.clone();
        }
        if precomputed == Precomputed::Moments {
            views[1] = self.textures.variances(gpu, library, &plan)?.view.clone();
        }
        let pipeline = self.pipelines.blend(gpu, &plan.variant, precision)?;
        let sampler = |wrap: Wrap| self.textures.sampler(gpu, wrap, plan.variant.filtering == Filtering::Hardware);
        let samplers =
            [sampler(look.wrap)?, sampler(look.wrap_of_mask())?, self.textures.sampler(gpu, Wrap::Clamp, false)?];
        Ok(BoundDraw { plan, pipeline, samplers, views, mask, statistics, has_alpha, notes })
    }
}

impl BoundDraw {
    /// `first_pixel` is the viewport's pixel at the target's corner.
    pub fn record(&self, gpu: &Gpu, pass: &mut wgpu::RenderPass<'_>, viewport: &Viewport, first_pixel: [f32; 2]) {
        let draw = &self.plan.draw;
        let local = LocalSpace::around(
            self.plan.space,
            if draw.shape.is_ray_cast() { DVec2::ZERO } else { viewport.camera.target },
        );
        let uniforms = Uniforms::new(&self.plan, &self.statistics, &local, viewport, first_pixel);
        let uniforms = gpu.uniform_buffer("blend uniforms", &[uniforms]);
        let of_shape =
            gpu.uniform_buffer("shape uniforms", &shapes::uniforms(draw, &self.plan.placed, &local, viewport));
        let [layers, mask, ground] = self.samplers.each_ref().map(|sampler| BindingResource::Sampler(sampler));
        let fixed = [uniforms.as_entire_binding(), of_shape.as_entire_binding(), layers, mask];
        self.pipeline.set(
            gpu,
            pass,
            fixed.into_iter().chain(self.views.iter().map(BindingResource::TextureView)).chain([ground]),
        );
        pass.draw(0..3, 0..1);
    }
}
