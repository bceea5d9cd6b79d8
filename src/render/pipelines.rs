//! Compiles a pipeline for each variant, once.

use super::gpu::Gpu;
use super::target::Precision;
use super::variant::Variant;
use crate::cache::{Cache, Tick};
use anyhow::Result;
use std::sync::Arc;
use wgpu::BindingType;

/// The filtered ones: the mask, the method's own, three for each of four layers, and a terrain's ground. With the
/// geometry they are the 16 that every adapter allows.
pub const BLEND_TEXTURES: usize = 15;

pub const DIFFERENCE: &str = concat!(
    include_str!("../../shaders/viewer/fullscreen.wgsl"),
    include_str!("../../shaders/viewer/difference.wgsl"),
    include_str!("../../shaders/viewer/targets.wgsl")
);

pub struct Pipeline {
    label: String,
    bindings: wgpu::BindGroupLayout,
    compiled: wgpu::RenderPipeline,
}

pub struct Pipelines {
    blend_bindings: wgpu::BindGroupLayout,
    difference_bindings: wgpu::BindGroupLayout,
    /// The difference shader has no variant.
    compiled: Cache<(Option<Variant>, Precision), Pipeline>,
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
        let layout = |label: &str, types: &[BindingType]| {
            let entry = |(binding, ty): (u32, &BindingType)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility: wgpu::ShaderStages::FRAGMENT,
                ty: *ty,
                count: None,
            };
            let entries: Vec<wgpu::BindGroupLayoutEntry> = (0..).zip(types).map(entry).collect();
            gpu.device
                .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(label), entries: &entries })
        };
        let [filtered, bits] =
            [wgpu::TextureSampleType::Float { filterable: true }, wgpu::TextureSampleType::Uint].map(texture);
        let sampler = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        Self {
            blend_bindings: layout(
                "blend",
                &[&[uniforms, uniforms, sampler, sampler][..], &[filtered; BLEND_TEXTURES], &[bits, sampler]].concat(),
            ),
            difference_bindings: layout("difference", &[bits, bits, uniforms]),
            compiled: Cache::default(),
        }
    }

    pub fn blend(&self, gpu: &Gpu, variant: &Variant, precision: Precision) -> Result<Arc<Pipeline>> {
        let make = || Pipeline::new(gpu, variant.label(), &variant.source(), &self.blend_bindings, precision);
        self.compiled.get((Some(variant.clone()), precision), || gpu.checked(make))
    }

    pub fn difference(&self, gpu: &Gpu, precision: Precision) -> Result<Arc<Pipeline>> {
        let make = || Pipeline::new(gpu, "difference".into(), DIFFERENCE, &self.difference_bindings, precision);
        self.compiled.get((None, precision), || gpu.checked(make))
    }

    pub fn trim(&self, since: Tick) {
        self.compiled.trim_by_age(since);
    }
}

impl Pipeline {
    fn new(
        gpu: &Gpu,
        name: String,
        source: &str,
        bindings: &wgpu::BindGroupLayout,
        precision: Precision,
    ) -> Result<Self> {
        let (label, source) =
            (Some(name.as_str()), wgpu::ShaderSource::Naga(std::borrow::Cow::Owned(super::prune::parse(source)?)));
        let module = &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
        let layout = wgpu::PipelineLayoutDescriptor { label, bind_group_layouts: &[Some(bindings)], immediate_size: 0 };
        let compiled = gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            layout: Some(&gpu.device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(precision.entry_point()),
                compilation_options: Default::default(),
                targets: &[Some(precision.format().into())],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        Ok(Self { label: name, bindings: bindings.clone(), compiled })
    }

    /// Makes this the pass's pipeline, with these resources in the order of their bindings.
    pub fn set<'a>(
        &self,
        gpu: &Gpu,
        pass: &mut wgpu::RenderPass<'_>,
        resources: impl Iterator<Item = wgpu::BindingResource<'a>>,
    ) {
        let entries: Vec<wgpu::BindGroupEntry<'a>> =
            (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
        let group = wgpu::BindGroupDescriptor { label: Some(&self.label), layout: &self.bindings, entries: &entries };
        pass.set_pipeline(&self.compiled);
        pass.set_bind_group(0, &gpu.device.create_bind_group(&group), &[]);
    }
}
