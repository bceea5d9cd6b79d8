//! Compiles each pipeline once.

use super::gpu::Gpu;
use super::module::{self, shader_files};
use super::prune;
use super::target::Precision;
use super::variant::Variant;
use crate::cache::{Cache, Tick};
use crate::scene::{MAX_LAYERS, TextureKind};
use anyhow::Result;
use std::sync::Arc;
use wgpu::{BindingType, TextureFormat, TextureSampleType, TextureViewDimension};

pub const HITS_FORMAT: TextureFormat = TextureFormat::Rgba32Uint;
pub const DAYLIGHT_FORMAT: TextureFormat = TextureFormat::Rg32Uint;
pub const TRIANGLE_NUMBERS_FORMAT: TextureFormat = TextureFormat::R32Uint;
pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// What a pipeline draws.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Program {
    Blend(Variant, Precision),
    Difference(Precision),
    Average(Precision),
    RasteriseMesh,
    MeshHits,
    TerrainHits,
    Daylight,
}

impl Program {
    pub fn module(&self) -> Result<naga::Module> {
        prune::parse(match self {
            Self::Blend(variant, _) => return module::blend(variant),
            Self::Difference(_) => shader_files!["fullscreen", "difference", "targets"],
            Self::Average(_) => shader_files!["fullscreen", "srgb", "average", "targets"],
            Self::RasteriseMesh => {
                shader_files!["visibility/hit", "visibility/geometry", "visibility/triangles", "visibility/raster"]
            }
            Self::MeshHits => shader_files![
                "fullscreen",
                "visibility/hit",
                "visibility/geometry",
                "visibility/triangles",
                "visibility/mesh",
                "visibility/resolve",
            ],
            Self::TerrainHits => shader_files![
                "fullscreen",
                "visibility/hit",
                "visibility/geometry",
                "visibility/ground",
                "visibility/terrain",
                "visibility/resolve",
            ],
            Self::Daylight => shader_files!["fullscreen", "visibility/hit", "visibility/ground", "visibility/daylight"],
        })
    }

    pub fn label(&self) -> String {
        match self {
            Self::Blend(variant, _) => variant.label(),
            other => format!("{other:?}"),
        }
    }

    /// The fragment entry point, where the module has several.
    pub fn fragment_entry(&self) -> Option<&'static str> {
        match self {
            Self::Blend(_, precision) | Self::Difference(precision) | Self::Average(precision) => {
                Some(precision.entry_point())
            }
            _ => None,
        }
    }

    fn target_formats(&self) -> Vec<TextureFormat> {
        match self {
            Self::Blend(_, precision) | Self::Difference(precision) | Self::Average(precision) => {
                vec![precision.format()]
            }
            Self::RasteriseMesh => vec![TRIANGLE_NUMBERS_FORMAT],
            Self::MeshHits | Self::TerrainHits => vec![HITS_FORMAT; 2],
            Self::Daylight => vec![DAYLIGHT_FORMAT],
        }
    }

    /// The types of its bindings, in order.
    fn binding_types(&self) -> Vec<BindingType> {
        let uniforms = BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let texture =
            |sample_type, view_dimension| BindingType::Texture { sample_type, view_dimension, multisampled: false };
        let filtered = texture(TextureSampleType::Float { filterable: true }, TextureViewDimension::D2);
        let integers = texture(TextureSampleType::Uint, TextureViewDimension::D2);
        let hits = texture(TextureSampleType::Uint, TextureViewDimension::D2Array);
        let sampler = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        match self {
            // These have the 16 textures that every adapter allows.
            Self::Blend(..) => [
                &[uniforms, integers, hits, uniforms, uniforms, sampler, sampler, filtered, filtered][..],
                &[filtered; MAX_LAYERS * TextureKind::ALL.len()],
            ]
            .concat(),
            Self::Difference(_) => vec![integers, integers, uniforms],
            Self::Average(_) => vec![integers, uniforms],
            _ => vec![uniforms, integers, hits, integers, filtered, sampler],
        }
    }
}

pub struct Pipeline {
    label: String,
    bindings: wgpu::BindGroupLayout,
    compiled: wgpu::RenderPipeline,
}

#[derive(Default)]
pub struct Pipelines(pub(super) Cache<Program, Pipeline>);

impl Pipelines {
    pub fn get(&self, gpu: &Gpu, program: Program) -> Result<Arc<Pipeline>> {
        self.0.get(program.clone(), || gpu.checked(|| Pipeline::new(gpu, &program)))
    }

    pub fn trim(&self, since: Tick) {
        self.0.trim_by_age(since);
    }
}

impl Pipeline {
    fn new(gpu: &Gpu, program: &Program) -> Result<Self> {
        let name = program.label();
        let label = Some(name.as_str());
        let is_raster = *program == Program::RasteriseMesh;
        let visibility = if is_raster { wgpu::ShaderStages::VERTEX } else { wgpu::ShaderStages::FRAGMENT };
        let entry =
            |(binding, ty): (u32, BindingType)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
        let entries: Vec<wgpu::BindGroupLayoutEntry> = (0..).zip(program.binding_types()).map(entry).collect();
        let bindings =
            gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries: &entries });
        let source = wgpu::ShaderSource::Naga(std::borrow::Cow::Owned(program.module()?));
        let module = &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
        let layout =
            wgpu::PipelineLayoutDescriptor { label, bind_group_layouts: &[Some(&bindings)], immediate_size: 0 };
        let targets: Vec<Option<wgpu::ColorTargetState>> =
            program.target_formats().into_iter().map(|format| Some(format.into())).collect();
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
                entry_point: program.fragment_entry(),
                compilation_options: Default::default(),
                targets: &targets,
            }),
            primitive: Default::default(),
            depth_stencil: is_raster.then(|| wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::Greater),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        Ok(Self { label: name, bindings, compiled })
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
