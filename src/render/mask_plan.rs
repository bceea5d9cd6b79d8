//! Decides what a draw's mask is made from, where it lies, and how large it is.

use super::request::{DrawRequest, Purpose};
use crate::scene::{BuiltinMask, Choice, Map, MaskLevels, Size, Source};
use crate::shape::{TexelSpace, extent_of};
use crate::texture::{Asset, Header, Library, Material};
use anyhow::{Context, Result};
use glam::{DAffine2, DVec2};

/// A mask that we compute has a texel for each of the layers', up to this side or theirs.
const COMPUTED_SIDE: u32 = 4096;

#[derive(Clone, Debug, PartialEq)]
pub enum MaskImage {
    Builtin(BuiltinMask),
    File(Asset),
    /// The layer of this index: its height map, or for want of one its colour.
    Layer(usize, Box<Material>, Map),
}

/// What becomes of the image's values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Treatment {
    /// They are the weights.
    Weights,
    /// They are cut to weights at this threshold, with the look's ramp.
    Cut(f64, Option<f64>),
    /// They stay a field, which the shader cuts.
    Field,
}

#[derive(Clone, Debug, PartialEq)]
pub struct MaskPlan {
    pub image: MaskImage,
    /// The files that are decoded for it.
    pub files: Vec<(Asset, Header)>,
    pub treatment: Treatment,
    pub layers: usize,
    pub size: Size,
    /// From a texture point to the mask's texture coordinates.
    pub to_uv: DAffine2,
}

impl MaskPlan {
    /// `None` for a draw of one layer.
    pub fn new(
        draw: &DrawRequest,
        materials: &[Material],
        space: TexelSpace,
        library: &Library,
        max_side: u32,
    ) -> Result<Option<Self>> {
        let look = &draw.look;
        let is_needed = materials.len() > 1 && draw.solo.is_none();
        let (image, files, own_size) = match &look.mask {
            // A missing file is an error even where it is not needed.
            Source::Path(path) => {
                library.check_exists::<BuiltinMask>(path)?;
                let asset = Asset::File(path.clone());
                let header = library.header_within(&asset, max_side)?;
                (MaskImage::File(asset.clone()), vec![(asset, header)], Some(header.size))
            }
            Source::Builtin(mask) => match mask.height_of().filter(|_| is_needed) {
                None => (MaskImage::Builtin(*mask), Vec::new(), None),
                Some(layer) => {
                    let material = materials
                        .get(layer)
                        .with_context(|| format!("mask: `{}` needs a layer {}", mask.name(), layer + 1))?;
                    let map = if material.map(Map::Height).is_some() { Map::Height } else { Map::Color };
                    let sized_by = material.map(map).map(|source| &source.asset).or(material.assets().next());
                    let size = sized_by
                        .map(|asset| library.header_within(asset, max_side))
                        .transpose()?
                        .map(|header| header.size);
                    let files = library.files_of(material, map.traits().texture, max_side)?;
                    (MaskImage::Layer(layer, material.clone().into(), map), files, size)
                }
            },
        };
        let spanning =
            |corner: DVec2, extent: DVec2| DAffine2::from_scale(extent.recip()) * DAffine2::from_translation(-corner);
        let to_uv = match (&image, draw.purpose, own_size) {
            (MaskImage::Layer(layer, ..), ..) => space.layer_uv(look, *layer),
            (_, Purpose::Bake, _) => spanning(space.corner(), space.baked(look)),
            (_, Purpose::Bench, Some(size)) => spanning(space.corner(), size.as_dvec2() / space.texels),
            (_, Purpose::Bench | Purpose::Picture, _) => {
                spanning(space.corner() * look.mask_scale, space.extent() * look.mask_scale)
            }
        };
        let treatment = match look.mask_levels {
            MaskLevels::Dynamic => Treatment::Field,
            MaskLevels::Mips if look.cuts_mask() => Treatment::Cut(look.threshold_now(), look.ramp),
            MaskLevels::Mips => Treatment::Weights,
        };
        let ideal = extent_of(to_uv) * f64::from(space.tile.width);
        // At 8192² a mask for more than two layers takes 2 GiB, which only a bake is worth.
        let follows_layers = materials.len() <= 2 || draw.purpose == Purpose::Bake;
        let limit = COMPUTED_SIDE.max(if follows_layers { space.tile.longest() } else { 0 }).min(max_side);
        let fitted = (ideal * (f64::from(limit) / ideal.max_element()).min(1.0)).round();
        let computed = Size::new((fitted.x as u32).max(1), (fitted.y as u32).max(1));
        // A small file is enlarged before it is cut or painted on, or its edges could not be sharp.
        let gains_edges = !draw.strokes.is_empty() || matches!(treatment, Treatment::Cut(..));
        let size = own_size.filter(|own| !gains_edges || own.area() >= computed.area()).unwrap_or(computed);
        Ok(is_needed.then_some(Self { image, files, treatment, layers: materials.len(), size, to_uv }))
    }
}
