//! The visibility stage: which point of a terrain or a mesh each pixel shows.
//!
//! It depends on the camera and the shape alone, so panes share it, and it is kept while other settings change. It is
//! worked out in the tiles of a fixed grid, so that a pixel is the same whichever part of the picture is being drawn.

use super::geometries::BoundGeometry;
use super::gpu::Gpu;
use super::pipelines::{DAYLIGHT_FORMAT, DEPTH_FORMAT, HITS_FORMAT, Pipelines, Program, TRIANGLE_NUMBERS_FORMAT};
use super::rays::{Frustum, Rays, sample_grid_size};
use super::target::{Rect, create_texture, extent};
use crate::cache::{Cache, Tick};
use crate::scene::Size;
use crate::shape::{GeometryKey, Placed, Viewport};
use anyhow::Result;
use glam::DVec3;
use std::ops::Range;
use std::sync::Arc;
use wgpu::{BindingResource, TextureFormat, TextureUsages, TextureView};

const TILE: Size = Size::new(512, 256);
/// The tiles of a 4K picture fit in this, and so does one row of tiles of the widest output.
const MAX_BYTES: usize = 330 << 20;
/// How much of what the last picture did not use is kept. The window draws smaller pictures while a slider moves,
/// and then needs its full one again.
const SPARE_BYTES: usize = 96 << 20;

/// What a blend reads of one tile.
pub struct Tile {
    pub area: Rect,
    pub rays: Rays,
    pub hits: TextureView,
    /// A mesh's triangles, or the daylight on a lit terrain.
    pub shape_data: TextureView,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    geometry: GeometryKey,
    program: Program,
    /// The bytes of the pass's [`Rays`].
    rays: Vec<u8>,
    size: Size,
}

pub struct Visibility {
    gpu: Gpu,
    pipelines: Arc<Pipelines>,
    clamped: wgpu::Sampler,
    /// Bound where a pass has no hits, and where it has no other texture of integers.
    pub no_hits: TextureView,
    pub no_integers: TextureView,
    no_ground: TextureView,
    pub(super) textures: Cache<Key, TextureView>,
}

/// A shape on the GPU, and where it stands.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub geometry: &'a BoundGeometry,
    pub placed: &'a Placed,
    /// Set if a terrain's daylight is needed.
    pub to_light: Option<DVec3>,
}

/// One pass of the stage.
struct Pass<'a> {
    program: Program,
    rays: Rays,
    targets: &'a [TextureView],
    hits: &'a TextureView,
    triangle_numbers: &'a TextureView,
}

fn bytes_of(view: &TextureView) -> usize {
    let size = view.texture().size();
    let texel_bytes = view.texture().format().block_copy_size(None).unwrap_or(0);
    (size.width * size.height * size.depth_or_array_layers * texel_bytes) as usize
}

/// A texture with an array layer for each of a pixel's two hits.
fn hits_texture(gpu: &Gpu, size: Size) -> Result<TextureView> {
    let descriptor = wgpu::TextureDescriptor {
        label: Some("hits"),
        size: wgpu::Extent3d { depth_or_array_layers: 2, ..extent(size) },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: HITS_FORMAT,
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    gpu.checked(|| Ok(gpu.device.create_texture(&descriptor).create_view(&Default::default())))
}

impl Visibility {
    pub fn new(gpu: &Gpu, pipelines: Arc<Pipelines>) -> Result<Self> {
        let one_texel = Size::new(1, 1);
        let placeholder = |format| create_texture(gpu, "placeholder", one_texel, 1, format, TextureUsages::COPY_DST);
        let clamped = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            label: Some("clamped"),
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        });
        Ok(Self {
            gpu: gpu.clone(),
            pipelines,
            clamped,
            no_hits: hits_texture(gpu, one_texel)?,
            no_integers: placeholder(TRIANGLE_NUMBERS_FORMAT)?,
            no_ground: placeholder(TextureFormat::Rgba8Unorm)?,
            textures: Cache::default(),
        })
    }

    /// The tiles that cover part of a viewport's picture. Those that are not known yet are worked out now.
    pub fn tiles(&self, subject: Subject<'_>, viewport: &Viewport, part: Rect) -> Result<Vec<Tile>> {
        let picture = Size::new(viewport.size.width.max(part.right()), viewport.size.height.max(part.bottom()));
        let areas = Rect::from(picture).tiles(TILE).filter(|area| area.intersect(part).is_some());
        areas.map(|area| self.tile(subject, viewport, area)).collect()
    }

    fn tile(&self, subject: Subject<'_>, viewport: &Viewport, area: Rect) -> Result<Tile> {
        let frustum = Frustum::new(subject.placed, viewport, area);
        let rays = Rays::new(&frustum, subject.placed, viewport);
        let cached = |program: Program, rays: Rays, make: &dyn Fn() -> Result<TextureView>| -> Result<TextureView> {
            let geometry = subject.geometry.key.clone();
            let key = Key { geometry, program, rays: bytemuck::bytes_of(&rays).into(), size: area.size };
            let make_room_and_make = || {
                self.textures.trim_to(MAX_BYTES, bytes_of);
                make()
            };
            Ok(self.textures.get(key, make_room_and_make)?.as_ref().clone())
        };
        let program = if subject.placed.terrain().is_some() { Program::TerrainHits } else { Program::MeshHits };
        let hits = cached(program.clone(), rays, &|| self.find_hits(subject, program.clone(), &frustum, rays))?;
        let shape_data = match subject.to_light.map(|to_light| rays.with_light(to_light)) {
            Some(lit) => cached(Program::Daylight, lit, &|| self.find_daylight(subject, lit, &hits, area.size))?,
            None => subject.geometry.texels.view.clone(),
        };
        Ok(Tile { area, rays, hits, shape_data })
    }

    fn find_hits(&self, subject: Subject<'_>, program: Program, frustum: &Frustum, rays: Rays) -> Result<TextureView> {
        let mut triangle_numbers = self.no_integers.clone();
        if let Some(mesh) = subject.placed.mesh() {
            let triangles = mesh.triangles_within(frustum.eye, frustum.side_normals());
            triangle_numbers = self.rasterise(subject, rays, sample_grid_size(frustum.tile.size), &triangles)?;
        }
        let hits = hits_texture(&self.gpu, frustum.tile.size)?;
        let targets = &[0, 1].map(|layer| {
            hits.texture().create_view(&wgpu::TextureViewDescriptor {
                dimension: Some(wgpu::TextureViewDimension::D2),
                base_array_layer: layer,
                array_layer_count: Some(1),
                ..Default::default()
            })
        });
        self.cover(
            subject,
            &Pass { program, rays, targets, hits: &self.no_hits, triangle_numbers: &triangle_numbers },
        )?;
        Ok(hits)
    }

    fn find_daylight(&self, subject: Subject<'_>, rays: Rays, hits: &TextureView, size: Size) -> Result<TextureView> {
        let daylight =
            create_texture(&self.gpu, "daylight", size, 1, DAYLIGHT_FORMAT, TextureUsages::RENDER_ATTACHMENT)?;
        let targets = std::slice::from_ref(&daylight);
        self.cover(
            subject,
            &Pass { program: Program::Daylight, rays, targets, hits, triangle_numbers: &self.no_integers },
        )?;
        Ok(daylight)
    }

    /// The number of the nearest of these triangles at each sample of a tile.
    fn rasterise(&self, subject: Subject<'_>, rays: Rays, size: Size, triangles: &[Range<u32>]) -> Result<TextureView> {
        let target =
            |label, format| create_texture(&self.gpu, label, size, 1, format, TextureUsages::RENDER_ATTACHMENT);
        let numbers = target("triangle numbers", TRIANGLE_NUMBERS_FORMAT)?;
        let depth = target("depth", DEPTH_FORMAT)?;
        let pass = Pass {
            program: Program::RasteriseMesh,
            rays,
            targets: std::slice::from_ref(&numbers),
            hits: &self.no_hits,
            triangle_numbers: &self.no_integers,
        };
        self.run(subject, &pass, Some(&depth), |pass| {
            triangles.iter().for_each(|range| pass.draw(3 * range.start..3 * range.end, 0..1));
        })?;
        Ok(numbers)
    }

    /// Runs a pass over every pixel of its targets, in submissions that the adapter can finish in a moment.
    fn cover(&self, subject: Subject<'_>, pass: &Pass<'_>) -> Result<()> {
        let texture = pass.targets[0].texture();
        let size = Size::new(texture.width(), texture.height());
        let strip = Size::new(size.width, (self.gpu.capabilities.pixels_at_once / size.width).max(1));
        Rect::from(size).tiles(strip).try_for_each(|rows| {
            self.run(subject, pass, None, |pass| {
                pass.set_scissor_rect(rows.x, rows.y, rows.size.width, rows.size.height);
                pass.draw(0..3, 0..1);
            })
        })
    }

    fn run(
        &self,
        subject: Subject<'_>,
        pass: &Pass<'_>,
        depth: Option<&TextureView>,
        draw: impl FnOnce(&mut wgpu::RenderPass<'_>),
    ) -> Result<()> {
        let gpu = &self.gpu;
        let pipeline = self.pipelines.get(gpu, pass.program.clone())?;
        gpu.run(|encoder| {
            // A new texture holds zeros, which for triangle numbers and for reversed depth mean that nothing is there.
            let ops = wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };
            let attach =
                |view| Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops });
            let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Discard });
            let mut recording = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                label: Some("visibility"),
                color_attachments: &pass.targets.iter().map(attach).collect::<Vec<_>>(),
                depth_stencil_attachment: depth.map(|view| wgpu::RenderPassDepthStencilAttachment {
                    view,
                    depth_ops,
                    stencil_ops: None,
                }),
                ..Default::default()
            });
            let rays = gpu.uniform_buffer("rays", &[pass.rays]);
            let ground = subject.geometry.ground.as_ref().map_or(&self.no_ground, |ground| &ground.view);
            let textures = [&subject.geometry.texels.view, pass.hits, pass.triangle_numbers, ground];
            let resources = [rays.as_entire_binding()].into_iter().chain(textures.map(BindingResource::TextureView));
            pipeline.set(gpu, &mut recording, resources.chain([BindingResource::Sampler(&self.clamped)]));
            draw(&mut recording);
            Ok(())
        })
    }

    pub fn trim(&self, since: Tick) {
        self.textures.trim(since, SPARE_BYTES, bytes_of);
    }
}
