//! A look's mask on the GPU: made once, and painted on in place.

use super::gpu::Gpu;
use super::mask_plan::{MaskImage, MaskPlan, Treatment};
use super::plan::Plan;
use super::textures::Texture;
use crate::cache::{Cache, Tick};
use crate::scene::{Filter, Look, Map, MaskChannel, Size, Wrap};
use crate::shape::extent_of;
use crate::texture::Library;
use crate::texture::mask::field::{Field, Steepness, drawn_channel};
use crate::texture::mask::{Content, Mask, MaskSettings};
use anyhow::Result;
use std::sync::Arc;

const SPARE_BYTES: usize = 32 << 20;
/// The width in texels of a field's level 0, unless a ramp is set.
const RAMP_TEXELS: f32 = 2.0;

/// A field's image, its number of layers, its channel, whether it is inverted, and its wrap.
type FieldKey = (u64, usize, MaskChannel, bool, Wrap);
/// A field, the size, whether the filter is Gaussian, and the bits of the other settings.
type MaskKey = (FieldKey, Size, bool, [u32; 4]);

pub struct PaintedMask {
    mask: Mask,
    pub texture: Texture,
}

/// A mask ready to bind.
pub struct BoundMask {
    pub painted: Arc<PaintedMask>,
    /// The ramp of level 0 for dynamic levels, in field values.
    pub ramp: f32,
    /// The mask is so soft that every method gives much the same picture.
    pub too_soft: bool,
    pub notes: Vec<String>,
}

#[derive(Default)]
pub struct Masks {
    channels: Cache<u64, MaskChannel>,
    steepness: Cache<FieldKey, Steepness>,
    masks: Cache<MaskKey, PaintedMask>,
}

impl Masks {
    /// `None` for a draw of one layer.
    pub fn bind(&self, gpu: &Gpu, library: &Library, plan: &Plan) -> Result<Option<BoundMask>> {
        let Some(mask) = &plan.mask else { return Ok(None) };
        let (look, strokes) = (&plan.draw.look, &plan.draw.strokes);
        let (size, mut notes) = (&mask.size, Vec::new());
        let field = self.field(library, look, mask, &mut notes)?;
        let key: FieldKey = (field.pixels.id, field.layers, field.channel, field.inverted, look.wrap);
        let steepness = *self.steepness.get(key, || Ok(field.steepness(look.wrap)))?;
        let extent = extent_of(mask.to_uv);
        // How many of the field's texels fit in one of the mask's, and in one of the layers'.
        let own_width = field.pixels.size.width as f32;
        let (per_mask_texel, per_texel) =
            (own_width / size.width as f32, own_width / (extent.x * plan.space.texels) as f32);
        let ramp = |own_per_texel: f32| {
            look.ramp.map_or((RAMP_TEXELS * steepness.slope * own_per_texel).min(1.0), |ramp| ramp as f32)
        };
        let (content, numbers) = match mask.treatment {
            Treatment::Field => {
                // The stored field depends on the threshold only through its strokes.
                let threshold = look.threshold.filter(|_| !strokes.is_empty()).unwrap_or(0.5) as f32;
                let slope = steepness.slope * per_mask_texel;
                (Content::Field { threshold, slope }, [1.0, threshold, slope])
            }
            Treatment::Cut(threshold, _) => {
                let (threshold, ramp) = (threshold as f32, ramp(per_mask_texel));
                (Content::Cut { threshold, ramp }, [2.0, threshold, ramp])
            }
            Treatment::Weights => (Content::Weights, [0.0; 3]),
        };
        let aspect = (extent.y / extent.x) as f32;
        let settings = MaskSettings { size: *size, aspect, content, filter: look.filter, wrap: look.wrap };
        let bits = [settings.aspect, numbers[0], numbers[1], numbers[2]].map(f32::to_bits);
        let painted = self.masks.update((key, *size, look.filter == Filter::Gaussian, bits), |held| {
            let continued = match held {
                Some(held) if held.mask.is_painted_with(strokes) => return Ok(held),
                // A mask that an export still draws with is left alone.
                held => held.filter(|held| held.mask.can_continue_to(strokes)).and_then(Arc::into_inner),
            };
            let PaintedMask { mut mask, texture } = match continued {
                Some(mut painted) => {
                    painted.mask.paint(strokes);
                    painted
                }
                None => {
                    let mask = Mask::new(&field, settings, strokes);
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
        let too_soft = content == Content::Weights && steepness.transition_width / per_texel > 0.75 * widest;
        Ok(Some(BoundMask { painted, ramp: ramp(per_texel), too_soft, notes }))
    }

    fn field(&self, library: &Library, look: &Look, mask: &MaskPlan, notes: &mut Vec<String>) -> Result<Field> {
        let layers = mask.layers;
        let (pixels, channel) = match &mask.image {
            MaskImage::Builtin(builtin) => {
                (library.builtin_field(*builtin, layers, mask.size, look.wrap)?, MaskChannel::Auto)
            }
            MaskImage::Layer(layer, material, map) => {
                let image = library.image(material, map.traits().texture)?;
                let pixels = Arc::clone(&image.pixels);
                notes.extend(image.findings.notes.iter().cloned());
                if *map == Map::Color {
                    notes.push(format!("Layer {} has no height map, so its brightness is the mask.", layer + 1));
                }
                let channels = [MaskChannel::Red, MaskChannel::Green, MaskChannel::Blue, MaskChannel::Alpha];
                (pixels, if *map == Map::Color { MaskChannel::Luma } else { channels[map.traits().channel] })
            }
            MaskImage::File(asset) => {
                let file = library.decoded(asset)?;
                let mut note = |text: &str| notes.push(format!("{asset}: {text}"));
                file.warnings.iter().for_each(|warning| note(warning));
                let channel = match look.mask_channel {
                    MaskChannel::Auto if layers == 2 => {
                        *self.channels.get(file.pixels.id, || Ok(drawn_channel(&file.pixels)))?
                    }
                    chosen => chosen,
                };
                if layers > 2 && channel == MaskChannel::Auto && file.pixels.channels < layers {
                    note(&format!(
                        "{layers} layers take their weights from {}, which this mask does not all have",
                        &"RGBA"[..layers]
                    ));
                }
                (Arc::clone(&file.pixels), channel)
            }
        };
        Ok(Field { pixels, layers, channel, inverted: look.mask_invert })
    }

    pub fn trim(&self, since: Tick) {
        self.channels.trim_by_age(since);
        self.steepness.trim_by_age(since);
        self.masks.trim(since, SPARE_BYTES, |painted| painted.mask.bytes() + painted.texture.bytes());
    }
}
