//! A look's mask on the GPU: made once, and painted on in place.

use super::gpu::Gpu;
use super::mask_plan::{MaskImage, MaskPlan, Treatment};
use super::plan::Plan;
use super::textures::Texture;
use crate::cache::{Cache, Tick};
use crate::scene::{BuiltinMask, Filter, Map, MaskChannel, MaskLevels, Size, Wrap};
use crate::shape::{GeometryKey, extent_of, weights};
use crate::texture::mask::field::{CHANNELS, Steepness};
use crate::texture::mask::reading::{Reader, Reading};
use crate::texture::mask::{Content, Mask, MaskSettings};
use crate::texture::pixels::Pixels;
use crate::texture::{Asset, Library};
use anyhow::{Context, Result};
use glam::UVec2;
use std::sync::Arc;

const SPARE_BYTES: usize = 32 << 20;
/// The width in texels of a field's level 0, unless a ramp is set.
const RAMP_TEXELS: f32 = 2.0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct FieldKey {
    image: u64,
    layers: usize,
    channel: MaskChannel,
    inverted: bool,
    wrap: Wrap,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct MaskKey {
    field: FieldKey,
    size: Size,
    is_gaussian: bool,
    content: std::mem::Discriminant<Content>,
    /// The bits of the aspect, of the threshold, and of the ramp or the slope.
    numbers: [u32; 3],
    roll: UVec2,
}

impl MaskKey {
    fn new(field: FieldKey, settings: MaskSettings, roll: UVec2) -> Self {
        let [threshold, width] = match settings.content {
            Content::Field { threshold, slope } => [threshold, slope],
            Content::Cut { threshold, ramp } => [threshold, ramp],
            Content::Weights => [0.0; 2],
        };
        Self {
            field,
            size: settings.size,
            is_gaussian: settings.filter == Filter::Gaussian,
            content: std::mem::discriminant(&settings.content),
            numbers: [settings.aspect, threshold, width].map(f32::to_bits),
            roll,
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct ShapeMaskKey {
    geometry: GeometryKey,
    mask: BuiltinMask,
    layers: usize,
    height_scale_bits: u64,
}

pub struct PaintedMask {
    pub mask: Mask,
    pub texture: Texture,
}

/// A way in which a mask does not suit its levels or its wrap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MaskHint {
    Soft,
    Coarse,
    Sharp,
    Rim,
}

impl MaskHint {
    pub fn text(self) -> &'static str {
        match self {
            Self::Soft => {
                "This mask is so soft that the methods look alike. Give --mask-levels soft, which is made for such masks, or cut it with --threshold 0.5"
            }
            Self::Coarse => {
                "The mask spans too many texels to be cut sharply, so the methods look alike. Try --mask-levels soft, or --mask-levels dynamic for a clean line"
            }
            Self::Sharp => {
                "This mask is sharp, which leaves soft levels no room and shows a seam. Its own mips suit it: --mask-levels mips"
            }
            Self::Rim => {
                "This mask does not tile, so its opposite edge shows along the mesh's rim. Clamping ends that: --mask-wrap clamp"
            }
        }
    }
}

/// A mask ready to bind.
pub struct BoundMask {
    pub painted: Arc<PaintedMask>,
    /// The ramp of level 0 for dynamic levels, in field values.
    pub ramp: f32,
    pub reading: Arc<Reading>,
    /// Their texts are among the notes.
    pub hints: Vec<MaskHint>,
    pub notes: Vec<String>,
}

#[derive(Default)]
pub struct Masks {
    /// By the ids of their images.
    readings: Cache<(Vec<Option<u64>>, Reader), Reading>,
    of_shapes: Cache<ShapeMaskKey, Pixels>,
    steepness: Cache<FieldKey, Steepness>,
    masks: Cache<MaskKey, PaintedMask>,
}

impl Masks {
    /// `None` for a draw of one layer.
    pub fn bind(&self, gpu: &Gpu, library: &Library, plan: &Plan) -> Result<Option<BoundMask>> {
        let Some(mask) = &plan.mask else { return Ok(None) };
        let look = &plan.draw.look;
        let strokes = &plan.draw.strokes;
        let size = &mask.size;
        let mut notes = Vec::new();
        let reading = self.read(library, plan, mask, &mut notes)?;
        let field = &reading.field;
        let key = FieldKey {
            image: field.pixels.id,
            layers: field.layers,
            channel: field.channel,
            inverted: field.inverted,
            wrap: mask.wrap,
        };
        let steepness = *self.steepness.get(key, || Ok(field.steepness(mask.wrap)))?;
        let extent = extent_of(mask.uv_from_point);
        // How many of the field's texels fit in one of the mask's, and in one of the layers'.
        let own_width = field.pixels.size.width as f32;
        let per_mask_texel = own_width / size.width as f32;
        let per_texel = own_width / (extent.x * plan.space.texels) as f32;
        let ramp = |set: Option<f64>, own_per_texel: f32| {
            set.map_or((RAMP_TEXELS * steepness.slope * own_per_texel).min(1.0), |ramp| ramp as f32)
        };
        let content = match mask.treatment {
            Treatment::Field => {
                // The stored field depends on the threshold only through its strokes.
                let threshold = if strokes.is_empty() { 0.5 } else { look.threshold.unwrap_or(0.5) as f32 };
                Content::Field { threshold, slope: steepness.slope * per_mask_texel }
            }
            Treatment::Cut(threshold, set) => {
                Content::Cut { threshold: threshold as f32, ramp: ramp(set, per_mask_texel) }
            }
            Treatment::Weights => Content::Weights,
        };
        let aspect = (extent.y / extent.x) as f32;
        let settings = MaskSettings { size: *size, aspect, content, filter: look.filter, wrap: mask.wrap };
        let roll = plan.mask_roll(mask);
        let painted = self.masks.update(MaskKey::new(key, settings, roll), |held| {
            let continued = match held {
                Some(held) if held.mask.is_painted_with(strokes) => return Ok(held),
                // A mask that an export still draws with is left alone.
                held => held
                    .filter(|held| roll == UVec2::ZERO && held.mask.can_continue_to(strokes))
                    .and_then(Arc::into_inner),
            };
            let PaintedMask { mut mask, texture } = match continued {
                Some(mut painted) => {
                    painted.mask.paint(strokes);
                    painted
                }
                None => {
                    let mut mask = Mask::new(field, settings, strokes);
                    if roll != UVec2::ZERO {
                        mask.roll(roll);
                    }
                    PaintedMask {
                        texture: Texture::new(gpu, "mask", *size, mask.levels.len() as u32, Mask::format(mask.layers))?,
                        mask,
                    }
                }
            };
            texture.fill(gpu, |sink| mask.send_changes(sink))?;
            Ok(Arc::new(PaintedMask { mask, texture }))
        })?;
        let widest = f32::from(1_u16 << look.levels.max(3));
        let transition = steepness.transition_width / per_texel;
        let hint = match (look.mask_levels, content) {
            _ if plan.variant.mappings.mask_on_vertices => None,
            (MaskLevels::Soft, Content::Weights) if transition > 0.0 && transition < 4.0 => Some(MaskHint::Sharp),
            (MaskLevels::Soft | MaskLevels::Dynamic, _) => None,
            (_, Content::Weights) if transition > 0.75 * widest => Some(MaskHint::Soft),
            _ if strokes.iter().any(|stroke| stroke.is_soft()) => Some(MaskHint::Soft),
            (_, Content::Cut { .. })
                if per_mask_texel > 3.0 * per_texel && (transition > 0.0 || !strokes.is_empty()) =>
            {
                Some(MaskHint::Coarse)
            }
            _ => None,
        };
        let has_rim = mask.spans_mesh_once && look.mask_wrap.is_none() && mask.wrap == Wrap::Repeat && !field.tiles();
        let hints: Vec<MaskHint> = hint.into_iter().chain(has_rim.then_some(MaskHint::Rim)).collect();
        notes.extend(reading.notes.iter().cloned().chain(hints.iter().map(|hint| hint.text().into())));
        Ok(Some(BoundMask { painted, ramp: ramp(look.ramp, per_texel), reading, hints, notes }))
    }

    fn read(&self, library: &Library, plan: &Plan, mask: &MaskPlan, notes: &mut Vec<String>) -> Result<Arc<Reading>> {
        let look = &plan.draw.look;
        let reader = Reader { layers: mask.layers, channel: look.mask_channel, inverted: look.mask_invert };
        let plain =
            |pixels: Arc<Pixels>, channel: MaskChannel| Ok(Arc::new(Reader { channel, ..reader }.plain(pixels)));
        let mut decoded = |asset: &Asset| -> Result<Arc<Pixels>> {
            let file = library.decoded(asset)?;
            notes.extend(file.warnings.iter().map(|warning| format!("{asset}: {warning}")));
            Ok(Arc::clone(&file.pixels))
        };
        match &mask.image {
            MaskImage::Builtin(builtin) => {
                plain(library.builtin_field(*builtin, mask.layers, mask.size, mask.wrap)?, MaskChannel::Auto)
            }
            MaskImage::OfShape(builtin) => {
                let geometry = plan.placed.geometry.as_deref().context("this mask needs a shape")?;
                if let Some(colors) = geometry
                    .mesh()
                    .and_then(|mesh| mesh.colors.as_ref())
                    .filter(|_| *builtin == BuiltinMask::VertexColors)
                {
                    let name = Asset::File(look.shape.in_full().into());
                    return self.readings.get((vec![Some(colors.id)], reader), || reader.read(&name, colors));
                }
                let key = ShapeMaskKey {
                    geometry: geometry.key.clone(),
                    mask: *builtin,
                    layers: mask.layers,
                    height_scale_bits: look.height_scale.to_bits(),
                };
                plain(
                    self.of_shapes
                        .get(key, || Ok(weights::field(geometry, *builtin, mask.layers, look.height_scale)))?,
                    MaskChannel::Auto,
                )
            }
            MaskImage::Layer(layer, material, map) => {
                let image = library.image(material, map.traits().texture)?;
                notes.extend(image.findings.notes.iter().cloned());
                if *map == Map::Color {
                    notes.push(format!("Layer {} has no height map, so its brightness is the mask.", layer + 1));
                }
                plain(
                    Arc::clone(&image.pixels),
                    if *map == Map::Color { MaskChannel::Luma } else { CHANNELS[map.traits().channel] },
                )
            }
            MaskImage::File(asset) => {
                let pixels = decoded(asset)?;
                self.readings.get((vec![Some(pixels.id)], reader), || reader.read(asset, &pixels))
            }
            MaskImage::Files(assets) => {
                let mut files: Vec<Option<(&Asset, Arc<Pixels>)>> = Vec::new();
                for asset in assets {
                    files.push(asset.as_ref().map(|asset| decoded(asset).map(|pixels| (asset, pixels))).transpose()?);
                }
                // The leading `None` sets one weight file apart from the same file as the mask.
                let ids = files.iter().map(|file| file.as_ref().map(|(_, pixels)| pixels.id));
                self.readings.get(([None].into_iter().chain(ids).collect(), reader), || reader.read_each(&files))
            }
        }
    }

    pub fn forget_rolled(&self) {
        self.masks.retain(|key| key.roll == UVec2::ZERO);
    }

    pub fn trim(&self, since: Tick) {
        self.readings.trim(since, SPARE_BYTES, |reading| reading.field.pixels.bytes());
        self.of_shapes.trim(since, SPARE_BYTES, Pixels::bytes);
        self.steepness.trim_by_age(since);
        self.masks.trim(since, SPARE_BYTES, |painted| painted.mask.bytes() + painted.texture.bytes());
    }
}
