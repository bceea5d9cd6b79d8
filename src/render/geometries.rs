//! Terrains and meshes on the GPU.

use super::gpu::Gpu;
use super::textures::Texture;
use crate::cache::{Cache, Tick};
use crate::scene::{Filter, Size, Wrap};
use crate::shape::{Geometry, GeometryKey};
use crate::texture::mips::level_count;
use crate::texture::pixels::{MAX_FLOAT, Transfer};
use crate::texture::store::{self, Format, MipSettings};
use anyhow::{Result, ensure};
use glam::{IVec2, Vec4};
use std::sync::Arc;

const SPARE_BYTES: usize = 64 << 20;
/// The texels in a row of the geometry's texture, as `visibility/geometry.wgsl` has it.
const ROW: usize = 8192;

pub struct BoundGeometry {
    pub key: GeometryKey,
    pub texels: Texture,
    /// A terrain's height and gradient, with mips.
    pub ground: Option<Texture>,
}

/// The memory that a shape takes on the GPU.
pub fn gpu_bytes(geometry: &Geometry) -> usize {
    size_of_val(geometry.texels()) + geometry.terrain().map_or(0, |terrain| Format::Half.chain_bytes(terrain.size))
}

#[derive(Default)]
pub struct BoundGeometries(Cache<GeometryKey, BoundGeometry>);

impl BoundGeometries {
    pub fn bind(&self, gpu: &Gpu, geometry: &Geometry) -> Result<Arc<BoundGeometry>> {
        self.0.get(geometry.key.clone(), || {
            let key = geometry.key.clone();
            let all = geometry.texels();
            let limit = gpu.capabilities.max_side;
            let size = Size::new(all.len().min(ROW) as u32, all.len().div_ceil(ROW) as u32);
            let longest = geometry.terrain().map_or(0, |terrain| terrain.size.longest()).max(size.longest());
            ensure!(
                longest <= limit,
                "{}: it needs a texture of {longest} texels a side, past this adapter's limit of {limit}",
                key.shape.in_full()
            );
            let texels = Texture::new(gpu, "geometry", size, 1, Format::Uint32)?;
            let pack = |y: usize, out: &mut [u8]| {
                let row: &[u8] = bytemuck::cast_slice(&all[y * ROW..all.len().min((y + 1) * ROW)]);
                out[..row.len()].copy_from_slice(row);
            };
            texels.fill(gpu, |sink| {
                store::send_rows(0, size.width, Format::Uint32, 0..size.height as usize, pack, sink)
            })?;
            let Some(terrain) = geometry.terrain() else { return Ok(BoundGeometry { key, texels, ground: None }) };
            let settings = MipSettings {
                roll: glam::UVec2::ZERO,
                transfer: Transfer::Stored,
                format: Format::Half,
                filter: Filter::Box,
                wrap: Wrap::Clamp,
                gaussianised: false,
                dropped: 0,
            };
            let ground = Texture::new(gpu, "ground", terrain.size, level_count(terrain.size), settings.format)?;
            let read = |y: usize, out: &mut [Vec4]| {
                out.iter_mut().zip(0..).for_each(|(out, x)| *out = terrain.ground(IVec2::new(x, y as i32)))
            };
            ground.fill(gpu, |sink| {
                store::send_chain(terrain.size, &read, None, settings, -MAX_FLOAT..=MAX_FLOAT, sink)
            })?;
            Ok(BoundGeometry { key, texels, ground: Some(ground) })
        })
    }

    pub fn trim(&self, since: Tick) {
        self.0.trim(since, SPARE_BYTES, |bound| bound.texels.bytes() + bound.ground.as_ref().map_or(0, Texture::bytes));
    }
}
