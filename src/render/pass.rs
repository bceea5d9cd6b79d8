//! Loads and compiles what a plan needs, and gathers it into one run of the blend shader.

use super::Renderer;
use super::masks::BoundMask;
use super::parallel::in_parallel;
use super::pipelines::BLEND_TEXTURES;
use super::plan::{Plan, TexturePlan};
use super::target::Precision;
use super::textures::{Texture, TextureKey};
use super::uniforms::Measured;
use super::variant::{Blend, Filtering};
use crate::scene::look::ColorSpace;
use crate::texture::library::{Library, Slot};
use anyhow::{Context, Result};
use glam::Vec4;
use std::sync::Arc;

/// One draw, ready to run.
pub struct Pass {
    pub plan: Plan,
    pub pipeline: Arc<wgpu::RenderPipeline>,
    pub sampler: Arc<wgpu::Sampler>,
    pub views: Vec<wgpu::TextureView>,
    pub mask: Option<BoundMask>,
    pub measured: Measured,
    pub has_alpha: bool,
    /// Warnings about the layers' files.
    notes: Vec<String>,
}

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

/// Something slow that a pass is made of.
enum Part {
    Pipeline(Arc<wgpu::RenderPipeline>),
    Mask(BoundMask),
    Texture(Loaded),
}

type Job<'a> = Box<dyn FnOnce() -> Result<Part> + Send + 'a>;

fn image_jobs<'a>(renderer: &'a Renderer, library: &'a Library, plan: &'a Plan) -> Vec<Job<'a>> {
    let mut jobs: Vec<Job<'a>> = Vec::new();
    for (place, layer) in plan.layers.iter().enumerate() {
        for texture in &layer.textures {
            jobs.push(Box::new(move || load(renderer, library, plan, (place, texture)).map(Part::Texture)));
        }
    }
    if let Some(mask) = &plan.mask {
        jobs.push(Box::new(move || renderer.masks.bind(&renderer.gpu, library, plan, mask).map(Part::Mask)));
    }
    jobs
}

fn load(
    renderer: &Renderer,
    library: &Library,
    plan: &Plan,
    (place, texture): (usize, &TexturePlan),
) -> Result<Loaded> {
    let mut notes = Vec::new();
    let pixels = library.image(&plan.layers[place].material, texture.slot, &mut notes)?;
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
    /// A pass for each plan, drawing at the precision beside it.
    pub fn of_plans(renderer: &Renderer, library: &Library, plans: Vec<(Plan, Precision)>) -> Result<Vec<Self>> {
        let mut queue: Vec<(usize, Job<'_>)> = Vec::new();
        // Panes tend to share their images and not their pipelines, so these must not wait behind those.
        for (index, (plan, precision)) in plans.iter().enumerate() {
            let compile = || renderer.pipelines.blend(&renderer.gpu, &plan.variant, *precision).map(Part::Pipeline);
            queue.push((index, Box::new(compile)));
        }
        for (index, (plan, _)) in plans.iter().enumerate() {
            queue.extend(image_jobs(renderer, library, plan).into_iter().map(|job| (index, job)));
        }
        let mut parts: Vec<Vec<Part>> = plans.iter().map(|_| Vec::new()).collect();
        for (index, part) in in_parallel(queue, |(index, job)| Ok((index, job()?)))? {
            parts[index].push(part);
        }
        plans.into_iter().zip(parts).map(|((plan, _), parts)| Self::gather(renderer, plan, parts)).collect()
    }

    fn gather(Renderer { gpu, textures, .. }: &Renderer, plan: Plan, parts: Vec<Part>) -> Result<Self> {
        let (mut pipeline, mut mask, mut loaded) = (None, None, Vec::<Loaded>::new());
        let (mut views, mut measured) = (vec![textures.placeholder.clone(); BLEND_TEXTURES], Measured::default());
        for part in parts {
            match part {
                Part::Pipeline(compiled) => pipeline = Some(compiled),
                Part::Mask(bound) => {
                    (views[0], measured.ramp) = (bound.painted.texture.view.clone(), bound.ramp);
                    mask = Some(bound);
                }
                Part::Texture(one) => {
                    views[2 + one.place] = one.texture.view.clone();
                    measured.means[one.place / 3][one.place % 3] = one.mean;
                    loaded.push(one);
                }
            }
        }
        if plan.variant.blend == Blend::Histogram {
            let bound: Vec<(usize, TextureKey, &Texture)> =
                loaded.iter().map(|one| (one.place, one.key, &*one.texture)).collect();
            views[1] = textures.tables(gpu, &bound)?.view.clone();
        }
        Ok(Self {
            pipeline: pipeline.context("a pass has no pipeline")?,
            sampler: textures.sampler(gpu, plan.draw.look.wrap, plan.variant.filtering == Filtering::Hardware)?,
            has_alpha: loaded.iter().any(|one| one.has_alpha),
            notes: loaded.into_iter().flat_map(|one| one.notes).collect(),
            plan,
            views,
            mask,
            measured,
        })
    }

    /// Warnings about the files.
    pub fn notes(&self) -> impl Iterator<Item = &String> {
        self.mask.iter().flat_map(|mask| &mask.notes).chain(&self.notes)
    }
}
