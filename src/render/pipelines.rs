//! Compiles a pipeline for each variant, once.

use super::gpu::Gpu;
use super::target::Precision;
use super::variant::Variant;
use crate::texture::memo::{Memo, Tick};
use anyhow::Result;
use std::sync::Arc;
use wgpu::BindingType;

/// The mask, the histogram tables, and three textures for each of four layers.
pub const BLEND_TEXTURES: usize = 14;

pub const DIFFERENCE: &str =
    concat!(include_str!("../../shaders/viewer/difference.wgsl"), include_str!("../../shaders/viewer/targets.wgsl"));

pub struct Pipelines {
    pub blend_bindings: wgpu::BindGroupLayout,
    pub difference_bindings: wgpu::BindGroupLayout,
    /// The difference shader has no variant.
    compiled: Memo<(Option<Variant>, Precision), wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        let uniforms = BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let texture = |sample_type: wgpu::TextureSampleType| BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let layout = |types: &[BindingType]| {
            let entry = |(binding, ty): (u32, &BindingType)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility: wgpu::ShaderStages::FRAGMENT,
                ty: *ty,
                count: None,
            };
            let entries: Vec<wgpu::BindGroupLayoutEntry> = (0..).zip(types).map(entry).collect();
            gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
        };
        let [filtered, bits] =
            [wgpu::TextureSampleType::Float { filterable: true }, wgpu::TextureSampleType::Uint].map(texture);
        let sampler = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        Self {
            blend_bindings: layout(&[&[uniforms, sampler][..], &[filtered; BLEND_TEXTURES]].concat()),
            difference_bindings: layout(&[bits, bits, uniforms]),
            compiled: Memo::default(),
        }
    }

    pub fn blend(&self, gpu: &Gpu, variant: &Variant, precision: Precision) -> Result<Arc<wgpu::RenderPipeline>> {
        let constants: &[(&str, f64)] = if variant.counts_taps() { &[("LAPBLEND_COUNT_TAPS", 1.0)] } else { &[] };
        let make = || gpu.checked(|| compile(gpu, &variant.source(), &self.blend_bindings, constants, precision));
        self.compiled.get((Some(variant.clone()), precision), make)
    }

    pub fn difference(&self, gpu: &Gpu, precision: Precision) -> Result<Arc<wgpu::RenderPipeline>> {
        self.compiled.get((None, precision), || {
            gpu.checked(|| compile(gpu, DIFFERENCE, &self.difference_bindings, &[], precision))
        })
    }

    pub fn trim(&self, since: Tick) {
        self.compiled.trim_by_age(since);
    }
}

fn compile(
    gpu: &Gpu,
    source: &str,
    bindings: &wgpu::BindGroupLayout,
    constants: &[(&str, f64)],
    precision: Precision,
) -> Result<wgpu::RenderPipeline> {
    let source = wgpu::ShaderSource::Naga(std::borrow::Cow::Owned(super::prune::parse(source)?));
    let descriptor = wgpu::ShaderModuleDescriptor { label: None, source };
    // wgpu would add a 64-bit counter to every loop, which an engine's build of the shader lacks.
    let checks = wgpu::ShaderRuntimeChecks { force_loop_bounding: false, ..wgpu::ShaderRuntimeChecks::checked() };
    // SAFETY: the source is ours, and each of its loops ends after a fixed greatest number of
    // turns, whatever the uniforms and textures hold.
    let module = unsafe { gpu.device.create_shader_module_trusted(descriptor, checks) };
    let layout = gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: None,
        bind_group_layouts: &[Some(bindings)],
        immediate_size: 0,
    });
    let compilation_options = wgpu::PipelineCompilationOptions { constants, ..Default::default() };
    let pipeline = gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: Some(&layout),
        vertex: wgpu::VertexState {
            module: &module,
            entry_point: None,
            compilation_options: compilation_options.clone(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module: &module,
            entry_point: Some(precision.entry_point()),
            compilation_options,
            targets: &[Some(precision.format().into())],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });
    Ok(pipeline)
}
