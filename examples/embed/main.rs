//! Runs `shaders/lapblend.wgsl` with none of the viewer's code, as another engine would.
//!
//!     cargo run --release --example embed -- FIRST SECOND MASK OUTPUT.png
//!
//! The three images must be the same square, a power of two from 64 up.

use anyhow::{Context, Result, bail, ensure};
use glam::Vec4;
use image::RgbaImage;
use wgpu::util::DeviceExt;
use wgpu::{BindingResource, TextureFormat, TextureUsages};

const SOURCE: &str = concat!(include_str!("../../shaders/lapblend.wgsl"), include_str!("blend.wgsl"));

/// Every level of a box-filtered mip chain, one after another.
fn mip_chain(mut level: Vec<Vec4>, mut side: usize) -> Vec<Vec4> {
    let mut chain = level.clone();
    while side > 1 {
        let mean = |at: usize| {
            [0, 1, side, side + 1]
                .iter()
                .map(|step| level[at / (side / 2) * 2 * side + at % (side / 2) * 2 + step])
                .sum::<Vec4>()
                / 4.0
        };
        level = (0..side * side / 4).map(mean).collect();
        side /= 2;
        chain.extend(&level);
    }
    chain
}

/// Colour is filtered as linear light.
fn color_bytes(image: &RgbaImage) -> Vec<u8> {
    let decode = |code: f32| if code <= 0.04045 { code / 12.92 } else { ((code + 0.055) / 1.055).powf(2.4) };
    let encode = |light: f32| if light <= 0.003_130_8 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
    let texels = image.pixels().map(|pixel| (Vec4::from(pixel.0.map(f32::from)) / 255.0).map(decode).with_w(1.0));
    let chain = mip_chain(texels.collect(), image.width() as usize);
    chain.iter().flat_map(|texel| texel.to_array().map(|light| (encode(light) * 255.0).round() as u8)).collect()
}

/// A mask texel that is not exactly 0 or 1 must not be rounded to either.
fn mask_bytes(image: &RgbaImage) -> Vec<u8> {
    let texels = image.pixels().map(|pixel| Vec4::splat(f32::from(pixel[0]) / 255.0));
    let kept =
        |weight: f32| if weight == 0.0 || weight == 1.0 { weight } else { weight.clamp(1.0 / 1024.0, 1023.0 / 1024.0) };
    mip_chain(texels.collect(), image.width() as usize)
        .iter()
        .flat_map(|texel| half::f16::from_f32(kept(texel.x)).to_le_bytes())
        .collect()
}

fn blend([first, second, mask]: &[RgbaImage; 3]) -> Result<RgbaImage> {
    let side = first.width();
    let is_usable = side >= 64
        && side.is_power_of_two()
        && [first, second, mask].iter().all(|image| image.dimensions() == (side, side));
    ensure!(is_usable, "the images must be the same square, a power of two from 64 up");
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(
        adapter.request_device(&wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() }),
    )?;

    let size = wgpu::Extent3d { width: side, height: side, depth_or_array_layers: 1 };
    let describe = |format: TextureFormat, mip_level_count: u32, usage: TextureUsages| wgpu::TextureDescriptor {
        label: None,
        size,
        mip_level_count,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    };
    let upload = |format: TextureFormat, bytes: Vec<u8>| {
        let descriptor = describe(format, side.ilog2() + 1, TextureUsages::TEXTURE_BINDING);
        device
            .create_texture_with_data(&queue, &descriptor, Default::default(), &bytes)
            .create_view(&Default::default())
    };
    let srgb = TextureFormat::Rgba8UnormSrgb;
    let views = [
        upload(srgb, color_bytes(first)),
        upload(srgb, color_bytes(second)),
        upload(TextureFormat::R16Float, mask_bytes(mask)),
    ];
    let trilinear = device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u: wgpu::AddressMode::Repeat,
        address_mode_v: wgpu::AddressMode::Repeat,
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        ..Default::default()
    });

    let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(SOURCE.into()),
    });
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module: &module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module: &module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(srgb.into())],
        }),
        multiview_mask: None,
        cache: None,
    });
    let resources = views.iter().map(BindingResource::TextureView).chain([BindingResource::Sampler(&trilinear)]);
    let entries: Vec<wgpu::BindGroupEntry<'_>> =
        (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
    let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &entries,
    });

    let target = device.create_texture(&describe(srgb, 1, TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC));
    let view = target.create_view(&Default::default());
    let mut encoder = device.create_command_encoder(&Default::default());
    let attachments = [Some(wgpu::RenderPassColorAttachment {
        view: &view,
        depth_slice: None,
        resolve_target: None,
        ops: Default::default(),
    })];
    let mut pass = encoder
        .begin_render_pass(&wgpu::RenderPassDescriptor { color_attachments: &attachments, ..Default::default() });
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &bindings, &[]);
    pass.draw(0..3, 0..1);
    drop(pass);

    let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: first.len() as u64,
        usage,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * side), rows_per_image: None };
    encoder.copy_texture_to_buffer(target.as_image_copy(), wgpu::TexelCopyBufferInfo { buffer: &buffer, layout }, size);
    queue.submit([encoder.finish()]);
    buffer.map_async(wgpu::MapMode::Read, .., drop);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    RgbaImage::from_raw(side, side, buffer.get_mapped_range(..)?.to_vec()).context("the picture has the wrong length")
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [first, second, mask, output] = &arguments[..] else { bail!("usage: embed FIRST SECOND MASK OUTPUT.png") };
    let open = |path: &String| image::open(path).map(image::DynamicImage::into_rgba8).with_context(|| path.clone());
    blend(&[open(first)?, open(second)?, open(mask)?])?.save(output).with_context(|| output.clone())
}
