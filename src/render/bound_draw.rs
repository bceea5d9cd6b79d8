//! A plan with its textures and its pipeline, and the recording of its run of the blend shader.

use super::geometries::BoundGeometry;
use super::gpu::Gpu;
use super::local_space::LocalSpace;
use super::masks::BoundMask;
use super::pipelines::Pipeline;
use super::plan::Plan;
use super::shapes::plane_uniforms;
use super::target::Rect;
use super::uniforms::{Statistics, Uniforms, to_light};
use super::variant::ShaderOutput;
use super::visibility::{Subject, Visibility};
use crate::scene::MAX_LAYERS;
use crate::scene::method_file::MAX_PARAMETERS;
use crate::shape::{Shape, Viewport};
use anyhow::Result;
use glam::DVec2;
use std::sync::Arc;
use wgpu::{BindingResource, TextureView};

/// The textures that a blend filters.
pub struct Views {
    pub mask: TextureView,
    /// The histogram tables, the reliefs' variances, or the image that another program blended.
    pub method: TextureView,
    /// By layer, and then by `TextureKind`.
    pub layers: [[TextureView; 3]; MAX_LAYERS],
}

impl Views {
    pub fn all(view: &TextureView) -> Self {
        let layers = std::array::from_fn(|_| std::array::from_fn(|_| view.clone()));
        Self { mask: view.clone(), method: view.clone(), layers }
    }
}

pub struct BoundDraw {
    pub plan: Plan,
    pub(super) pipeline: Arc<Pipeline>,
    pub(super) layer_sampler: Arc<wgpu::Sampler>,
    pub(super) mask_sampler: Arc<wgpu::Sampler>,
    pub(super) views: Views,
    /// `None` on the plane and in a flat draw.
    pub(super) geometry: Option<Arc<BoundGeometry>>,
    pub(super) visibility: Arc<Visibility>,
    pub mask: Option<BoundMask>,
    pub statistics: Statistics,
    pub has_alpha: bool,
    /// Warnings about the files.
    pub notes: Vec<String>,
}

/// What the surface stage reads, for an area of the picture.
struct SurfaceInputs {
    area: Rect,
    uniforms: wgpu::Buffer,
    shape_data: TextureView,
    hits: TextureView,
}

impl BoundDraw {
    fn surface_inputs(
        &self,
        gpu: &Gpu,
        local: &LocalSpace,
        viewport: &Viewport,
        part: Rect,
    ) -> Result<Vec<SurfaceInputs>> {
        let draw = &self.plan.draw;
        let Some(geometry) = &self.geometry else {
            return Ok(vec![SurfaceInputs {
                area: part,
                uniforms: gpu.uniform_buffer("plane", &plane_uniforms(draw, local, viewport)),
                shape_data: self.visibility.no_integers.clone(),
                hits: self.visibility.no_hits.clone(),
            }]);
        };
        let needs_daylight = draw.shape == Shape::Terrain && self.plan.variant.output == ShaderOutput::Lit;
        let subject =
            Subject { geometry, placed: &self.plan.placed, to_light: needs_daylight.then(|| to_light(&draw.look)) };
        let tiles = self.visibility.tiles(subject, viewport, part)?.into_iter();
        let inputs = tiles.map(|tile| SurfaceInputs {
            area: tile.area,
            uniforms: gpu.uniform_buffer("rays", &[tile.rays]),
            shape_data: tile.shape_data,
            hits: tile.hits,
        });
        Ok(inputs.collect())
    }

    /// Records the drawing of `part` of the viewport's picture, at `corner` in the pass's target.
    pub fn record(
        &self,
        gpu: &Gpu,
        pass: &mut wgpu::RenderPass<'_>,
        viewport: &Viewport,
        part: Rect,
        corner: [u32; 2],
    ) -> Result<()> {
        let plan = &self.plan;
        let centre = if plan.draw.shape.is_solid() { DVec2::ZERO } else { viewport.camera.target };
        let local = LocalSpace::around(plan.space, centre);
        let first_pixel = [part.x as f32 - corner[0] as f32, part.y as f32 - corner[1] as f32];
        let uniforms =
            gpu.uniform_buffer("blend", &[Uniforms::new(plan, &self.statistics, &local, viewport, first_pixel)]);
        let mut values: Vec<f32> =
            plan.variant.method.values_in(&plan.draw.look).iter().map(|one| *one as f32).collect();
        values.resize(MAX_PARAMETERS, 0.0);
        let parameters = gpu.uniform_buffer("parameters", &values);
        for surface in self.surface_inputs(gpu, &local, viewport, part)? {
            let Some(area) = surface.area.intersect(part) else { continue };
            let resources = [
                surface.uniforms.as_entire_binding(),
                BindingResource::TextureView(&surface.shape_data),
                BindingResource::TextureView(&surface.hits),
                parameters.as_entire_binding(),
                uniforms.as_entire_binding(),
                BindingResource::Sampler(&self.layer_sampler),
                BindingResource::Sampler(&self.mask_sampler),
                BindingResource::TextureView(&self.views.mask),
                BindingResource::TextureView(&self.views.method),
            ];
            let layers = self.views.layers.as_flattened().iter().map(BindingResource::TextureView);
            self.pipeline.set(gpu, pass, resources.into_iter().chain(layers));
            let [x, y] = [corner[0] + area.x - part.x, corner[1] + area.y - part.y];
            pass.set_scissor_rect(x, y, area.size.width, area.size.height);
            pass.draw(0..3, 0..1);
        }
        Ok(())
    }
}
