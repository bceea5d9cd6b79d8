//! Loads and compiles what plans need, through the caches of one device.

use super::bound_draw::{BoundDraw, Views};
use super::geometries::BoundGeometries;
use super::gpu::Gpu;
use super::mask_plan::MaskPlan;
use super::masks::Masks;
use super::parallel::in_parallel;
use super::pipelines::{Pipelines, Program};
use super::plan::{LayerPlan, Plan, TexturePlan};
use super::target::Precision;
use super::textures::{Statistic, Texture, Textures};
use super::uniforms::Statistics;
use super::variant::Filtering;
use super::visibility::Visibility;
use crate::cache::Tick;
use crate::scene::{ColorSpace, Look, Map, Normals, TextureKind, Wrap};
use crate::texture::library::ImageKey;
use crate::texture::pixels::BlendSpace;
use crate::texture::{Library, Material};
use anyhow::Result;
use glam::Vec4;
use std::sync::Arc;

pub struct Resources {
    pub gpu: Gpu,
    pub textures: Textures,
    pub masks: Masks,
    pub geometries: BoundGeometries,
    pub pipelines: Arc<Pipelines>,
    pub visibility: Arc<Visibility>,
}

/// A texture on the GPU, with the statistics of its image that the draw needs.
struct Loaded {
    key: ImageKey,
    texture: Arc<Texture>,
    mean: Vec4,
    /// If the texture holds the layer's relief: its mean, and 1 over its standard deviation.
    relief: Option<(f32, f32)>,
}

/// Whether a layer's normal map is DirectX's kind: by the user's choice, or else its curl, or else its name. A guess
/// that it is adds a warning to `notes`.
pub fn is_directx(look: &Look, layer: &LayerPlan, by_curl: Option<bool>, notes: &mut Vec<String>) -> bool {
    let Some(source) = layer.material.map(Map::Normal) else { return false };
    let chosen = look.layers[layer.index].normals;
    if chosen != Normals::Auto {
        return chosen == Normals::DirectX;
    }
    let directx = by_curl.unwrap_or(source.inverted);
    if directx && source.is_guess {
        let reason = if by_curl.is_some() { "its relief" } else { "its Unreal name" };
        notes.push(format!(
            "{}: by {reason}, it is taken as a DirectX normal map. To choose, give --layer-normals a value for layer {}",
            source.asset,
            layer.index + 1
        ));
    }
    directx
}

impl Resources {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let pipelines = Arc::<Pipelines>::default();
        Ok(Self {
            gpu: gpu.clone(),
            textures: Textures::new(gpu)?,
            masks: Masks::default(),
            geometries: BoundGeometries::default(),
            visibility: Arc::new(Visibility::new(gpu, Arc::clone(&pipelines))?),
            pipelines,
        })
    }

    fn load(&self, library: &Library, plan: &Plan, material: &Material, planned: &TexturePlan) -> Result<Loaded> {
        let key = library.image_key(material, planned.kind)?;
        let image = || library.image(material, planned.kind);
        let texture = self.textures.chain(&self.gpu, (&key, image), planned)?;
        let square_root = planned.kind == TextureKind::Color && plan.draw.look.color_space == ColorSpace::Perceptual;
        let space = BlendSpace { transfer: planned.settings.transfer, square_root };
        let statistic = |wanted| self.textures.statistic((&key, image), space, wanted);
        let mean = if plan.variant.method.needs.means { statistic(Statistic::Mean)? } else { Vec4::ZERO };
        let mut relief = None;
        if plan.variant.reads_relief && material.relief_map().traits().texture == planned.kind {
            let found = statistic(Statistic::Relief(material.relief_map()))?;
            relief = Some((found.x, found.y));
        }
        let is_mask = |mask: &MaskPlan| planned.files.first().is_some_and(|file| mask.files.contains(file));
        if !planned.header.is_large() {
            // Asking for the image keeps it in the cache.
            image()?;
        } else if !plan.mask.as_ref().is_some_and(is_mask) {
            library.release(&key);
        }
        Ok(Loaded { key, texture, mean, relief })
    }

    /// Binds each plan, to draw at the precision beside it. The slow parts are first put in the
    /// caches side by side, starting with the pipelines, which panes seldom share.
    pub fn bind_all(&self, library: &Library, plans: Vec<(Plan, Precision)>) -> Result<Vec<BoundDraw>> {
        let mut jobs: Vec<Box<dyn FnOnce() -> Result<()> + Send + '_>> = Vec::new();
        for (plan, precision) in &plans {
            let program = Program::Blend(plan.variant.clone(), *precision);
            jobs.push(Box::new(|| self.pipelines.get(&self.gpu, program).map(drop)));
        }
        for (plan, _) in &plans {
            for (material, texture) in plan.textures() {
                jobs.push(Box::new(|| self.load(library, plan, material, texture).map(drop)));
            }
            jobs.push(Box::new(|| self.masks.bind(&self.gpu, library, plan).map(drop)));
        }
        in_parallel(jobs)?;
        let slides_mips = plans.iter().any(|(plan, _)| plan.draw.mip_slide > 0);
        let bound = plans.into_iter().map(|(plan, precision)| self.bind(library, plan, precision)).collect();
        // Each slide of the mips is drawn once, and sixteen copies of every texture would fill the memory.
        if slides_mips {
            self.textures.forget_rolled();
            self.masks.forget_rolled();
        }
        bound
    }

    fn bind(&self, library: &Library, plan: Plan, precision: Precision) -> Result<BoundDraw> {
        let gpu = &self.gpu;
        let look = &plan.draw.look;
        let mut views = Views::all(&self.textures.placeholder);
        let mut statistics = Statistics::default();
        let mut notes: Vec<String> = Vec::new();
        let mask = self.masks.bind(gpu, library, &plan)?;
        if let Some(mask) = &mask {
            views.mask = mask.painted.texture.view.clone();
            statistics.ramp = mask.ramp;
            notes.clone_from(&mask.notes);
        }
        let mut has_alpha = false;
        let mut with_tables = Vec::new();
        for (slot, layer) in plan.layers.iter().enumerate() {
            let statistics = &mut statistics.layers[slot];
            for planned in &layer.textures {
                let Loaded { key, texture, mean, relief } = self.load(library, &plan, &layer.material, planned)?;
                let kind = planned.kind as usize;
                statistics.means[kind] = mean;
                if let Some(relief) = relief {
                    (statistics.relief_mean, statistics.relief_scale) = relief;
                }
                notes.extend(texture.findings.notes.iter().cloned());
                has_alpha |= planned.kind == TextureKind::Color && texture.findings.has_alpha;
                if planned.kind == TextureKind::Normal {
                    statistics.is_directx = is_directx(look, layer, texture.findings.directx, &mut notes);
                }
                views.layers[slot][kind] = texture.view.clone();
                with_tables.push((slot * TextureKind::ALL.len() + kind, (key, planned.settings), texture));
            }
        }
        notes.extend(plan.notes.iter().cloned());
        let needs = plan.variant.method.needs;
        if let Some(result) = &plan.result {
            let texture = self.load(library, &plan, &result.material, &result.texture)?.texture;
            notes.extend(texture.findings.notes.iter().cloned());
            has_alpha = texture.findings.has_alpha;
            views.method = texture.view.clone();
        } else if needs.histograms {
            views.method = self.textures.tables(gpu, &with_tables)?.view.clone();
        } else if needs.relief_variances {
            views.method = self.textures.variances(gpu, library, &plan)?.view.clone();
        }
        let sampler = |wrap: Wrap| self.textures.sampler(gpu, wrap, plan.variant.filtering == Filtering::Hardware);
        Ok(BoundDraw {
            pipeline: self.pipelines.get(gpu, Program::Blend(plan.variant.clone(), precision))?,
            layer_sampler: sampler(look.wrap)?,
            mask_sampler: sampler(look.wrap_of_mask())?,
            geometry: plan.drawn_geometry().map(|geometry| self.geometries.bind(gpu, geometry)).transpose()?,
            visibility: Arc::clone(&self.visibility),
            views,
            mask,
            statistics,
            has_alpha,
            notes,
            plan,
        })
    }

    pub fn trim(&self, since: Tick) {
        self.textures.trim(since);
        self.masks.trim(since);
        self.geometries.trim(since);
        self.visibility.trim(since);
        self.pipelines.trim(since);
    }
}
