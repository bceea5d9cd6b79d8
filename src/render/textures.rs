//! The layers' mip chains on the GPU, and what some methods precompute from them.

use super::gpu::Gpu;
use super::plan::{Plan, TexturePlan};
use super::target::{create_texture, extent};
use crate::cache::{Cache, Tick};
use crate::scene::{ColorSpace, MAX_LAYERS, Map, Size, Wrap};
use crate::texture::Library;
use crate::texture::histogram::{self, Ranking, TABLE_LEVELS, TABLE_WIDTH};
use crate::texture::library::ImageKey;
use crate::texture::mips::level_count;
use crate::texture::pixels::BlendSpace;
use crate::texture::prepare::{Findings, Image};
use crate::texture::relief::{self, Relief};
use crate::texture::store::{self, Format, MipSettings, Rows, Sink};
use anyhow::Result;
use glam::{UVec2, Vec4};
use std::sync::Arc;

/// How much of what the current scene does not use stays on the GPU.
const SPARE_BYTES: usize = 96 << 20;
/// Uploads are staged in memory until a submission; this is how much goes into one.
const STAGED_BYTES: usize = 4 << 20;

pub struct Texture {
    pub view: wgpu::TextureView,
    pub size: Size,
    format: Format,
    /// For a Gaussianised texture, its inverse tables.
    tables: Vec<Vec4>,
    pub findings: Findings,
}

impl Texture {
    pub fn new(gpu: &Gpu, label: &str, size: Size, levels: u32, format: Format) -> Result<Self> {
        use wgpu::TextureFormat as Wgpu;
        let native = match format {
            Format::Srgb8 => Wgpu::Rgba8UnormSrgb,
            Format::Unorm8 => Wgpu::Rgba8Unorm,
            Format::Unorm16 => Wgpu::Rgba16Unorm,
            Format::Half => Wgpu::Rgba16Float,
            Format::Float => Wgpu::Rgba32Float,
            Format::Uint32 => Wgpu::Rgba32Uint,
            Format::HalfRed => Wgpu::R16Float,
        };
        let view = create_texture(gpu, label, size, levels, native, wgpu::TextureUsages::COPY_DST)?;
        Ok(Self { view, size, format, tables: Vec::new(), findings: Findings::default() })
    }

    /// Uploads the rows that `send` gives its sink.
    pub fn fill(&self, gpu: &Gpu, send: impl FnOnce(Sink<'_>)) -> Result<()> {
        let mut staged = 0;
        let mut in_flight = None;
        let mut outcome = Ok(());
        let mut upload = |rows: Rows<'_>| -> Result<()> {
            let place = wgpu::TexelCopyTextureInfo {
                mip_level: rows.level,
                origin: wgpu::Origin3d { x: 0, y: rows.first, z: 0 },
                ..self.view.texture().as_image_copy()
            };
            let bytes_per_row = Some(rows.size.width * self.format.bytes_per_texel() as u32);
            let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row, rows_per_image: None };
            gpu.queue.write_texture(place, rows.bytes, layout, extent(rows.size));
            staged += rows.bytes.len();
            if staged < STAGED_BYTES {
                return Ok(());
            }
            staged = 0;
            // The adapter copies one batch while the next is packed.
            in_flight.replace(gpu.submit([])).map_or(Ok(()), |batch| gpu.wait(batch))
        };
        // The sink may be called on any thread, and an error scope covers only its own.
        send(&mut |rows: Rows<'_>| {
            if outcome.is_ok() {
                outcome = gpu.checked(|| upload(rows));
            }
        });
        outcome
    }

    pub fn bytes(&self) -> usize {
        self.format.chain_bytes(self.size) + size_of_val(&self.tables[..])
    }
}

/// An image, and how its mips are made.
pub type TextureKey = (ImageKey, MipSettings);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Statistic {
    Mean,
    /// The mean and 1 over the deviation, in x and y, of a height map or of colour's luma. A flat map has 0 in y.
    Relief(Map),
}

pub struct Textures {
    /// Bound wherever a draw has no texture.
    pub placeholder: wgpu::TextureView,
    pub(super) chains: Cache<TextureKey, Texture>,
    pub(super) tables: Cache<Vec<(usize, TextureKey)>, Texture>,
    variances: Cache<(Vec<TextureKey>, ColorSpace), Texture>,
    means: Cache<(ImageKey, BlendSpace, Statistic), Vec4>,
    pub(super) samplers: Cache<(Wrap, bool), wgpu::Sampler>,
}

impl Textures {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        Ok(Self {
            placeholder: Texture::new(gpu, "placeholder", Size::new(1, 1), 1, Format::Unorm8)?.view,
            chains: Cache::default(),
            tables: Cache::default(),
            variances: Cache::default(),
            means: Cache::default(),
            samplers: Cache::default(),
        })
    }

    /// `image` is called only if the chain has to be made.
    pub fn chain(
        &self,
        gpu: &Gpu,
        (key, image): (&ImageKey, impl FnOnce() -> Result<Arc<Image>>),
        plan: &TexturePlan,
    ) -> Result<Arc<Texture>> {
        let TexturePlan { kind, ref files, settings, .. } = *plan;
        self.chains.get((key.clone(), settings), || {
            let Image { pixels, findings } = &*image()?;
            let rolled = (settings.roll != UVec2::ZERO).then(|| pixels.rolled(settings.roll));
            let pixels = rolled.as_ref().unwrap_or(pixels);
            let label = files.first().map_or(format!("missing {kind:?}"), |(asset, _)| format!("{asset}: {kind:?}"));
            let mut texture = Texture::new(gpu, &label, plan.size(), level_count(plan.size()), settings.format)?;
            let ranking = settings.gaussianised.then(|| Ranking::new(pixels, settings.transfer));
            texture.fill(gpu, |sink| {
                let kept = &mut |rows: Rows<'_>| {
                    if let Some(level) = rows.level.checked_sub(settings.dropped) {
                        sink(Rows { level, ..rows });
                    }
                };
                match &ranking {
                    Some(ranking) => store::send_chain(
                        pixels.size,
                        &|y, out| ranking.read_row(y, out),
                        None,
                        settings,
                        -1.0..=2.0,
                        kept,
                    ),
                    None => store::send_image(pixels, settings, kept),
                }
            })?;
            if let Some(ranking) = ranking {
                // The tables move up with their levels, and the last ones are all alike.
                texture.tables = ranking.inverse_tables(settings.filter, settings.wrap);
                (0..settings.dropped).for_each(|_| texture.tables.copy_within(TABLE_WIDTH.., 0));
            }
            Ok(Texture { findings: findings.clone(), ..texture })
        })
    }

    /// One texture with the inverse tables of Gaussianised textures, each at its binding's place.
    pub fn tables(&self, gpu: &Gpu, bound: &[(usize, TextureKey, Arc<Texture>)]) -> Result<Arc<Texture>> {
        self.tables.get(bound.iter().map(|(place, key, _)| (*place, key.clone())).collect(), || {
            let size = Size::new(TABLE_WIDTH as u32, (TABLE_LEVELS * 3 * MAX_LAYERS) as u32);
            let texture = Texture::new(gpu, "histogram tables", size, 1, Format::Half)?;
            for (place, _, source) in bound {
                let first = place * TABLE_LEVELS;
                let pack = |y: usize, out: &mut [u8]| {
                    store::pack(&source.tables[(y - first) * TABLE_WIDTH..][..TABLE_WIDTH], Format::Half, out)
                };
                texture.fill(gpu, |sink| {
                    store::send_rows(0, size.width, Format::Half, first..first + TABLE_LEVELS, pack, sink)
                })?;
            }
            Ok(texture)
        })
    }

    /// For MixMax: in each layer's channel, the variance that each mip of its relief has lost.
    pub fn variances(&self, gpu: &Gpu, library: &Library, plan: &Plan) -> Result<Arc<Texture>> {
        let look = &plan.draw.look;
        let keys = plan
            .reliefs()
            .map(|(layer, texture)| Ok((library.image_key(&layer.material, texture.kind)?, texture.settings)));
        self.variances.get((keys.collect::<Result<_>>()?, look.color_space), || {
            let size = plan.variance_size();
            let mut reliefs = Vec::new();
            for (layer, TexturePlan { kind, settings, .. }) in plan.reliefs() {
                let pixels = Arc::clone(&library.image(&layer.material, *kind)?.pixels);
                let map = layer.material.relief_map();
                reliefs.push(Relief {
                    pixels,
                    map,
                    space: BlendSpace {
                        transfer: settings.transfer,
                        square_root: map == Map::Color && look.color_space == ColorSpace::Perceptual,
                    },
                });
            }
            let texture = Texture::new(gpu, "variances", size, level_count(size), Format::Half)?;
            texture.fill(gpu, |sink| relief::send_variances(&reliefs, size, look.wrap, sink))?;
            Ok(texture)
        })
    }

    /// A statistic of an image's finest level.
    pub fn statistic(
        &self,
        (key, image): (&ImageKey, impl FnOnce() -> Result<Arc<Image>>),
        space: BlendSpace,
        statistic: Statistic,
    ) -> Result<Vec4> {
        let make = || {
            let pixels = &image()?.pixels;
            Ok(match statistic {
                Statistic::Mean => histogram::mean(pixels, space, std::convert::identity),
                Statistic::Relief(map) => {
                    Relief { pixels: Arc::clone(pixels), map, space }.mean_and_scale().extend(0.0).extend(0.0)
                }
            })
        };
        Ok(*self.means.get((key.clone(), space, statistic), make)?)
    }

    pub fn sampler(&self, gpu: &Gpu, wrap: Wrap, anisotropic: bool) -> Result<Arc<wgpu::Sampler>> {
        let address = match wrap {
            Wrap::Repeat => wgpu::AddressMode::Repeat,
            Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
            Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
        };
        self.samplers.get((wrap, anisotropic), || {
            Ok(gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                label: Some(if anisotropic { "anisotropic" } else { "trilinear" }),
                address_mode_u: address,
                address_mode_v: address,
                mag_filter: wgpu::FilterMode::Linear,
                min_filter: wgpu::FilterMode::Linear,
                mipmap_filter: wgpu::MipmapFilterMode::Linear,
                // The shader shapes the footprint to the scene's own limit.
                anisotropy_clamp: if anisotropic { 16 } else { 1 },
                ..Default::default()
            }))
        })
    }

    pub fn forget_rolled(&self) {
        let is_in_place = |(_, settings): &TextureKey| settings.roll == UVec2::ZERO;
        self.chains.retain(is_in_place);
        self.tables.retain(|keys| keys.iter().all(|(_, key)| is_in_place(key)));
        self.variances.retain(|(keys, _)| keys.iter().all(is_in_place));
    }

    pub fn trim(&self, since: Tick) {
        self.chains.trim(since, SPARE_BYTES, Texture::bytes);
        self.tables.trim(since, 2, |_| 1);
        self.variances.trim(since, SPARE_BYTES, Texture::bytes);
        self.means.trim_by_age(since);
    }
}
