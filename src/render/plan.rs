//! Decides from the files' headers alone how a draw is made.

use super::gpu::Abilities;
use super::sheet::{Sheet, extent_of};
use super::shot::Draw;
use super::variant::{Blend, Variant};
use crate::scene::look::{ColorSpace, MaskLevels, Normals};
use crate::scene::setting::Choice;
use crate::scene::source::{BuiltinMask, Source};
use crate::scene::value::Size;
use crate::texture::decode::Header;
use crate::texture::library::{Library, Slot};
use crate::texture::material::{Asset, Map, Material};
use crate::texture::pixels::{Depth, Transfer};
use crate::texture::store::{Format, Recipe};
use anyhow::{Result, bail, ensure};
use glam::DAffine2;

/// A mask that we compute has a texel for each of the layers', up to this side or theirs.
const COMPUTED_MASK_SIDE: u32 = 4096;

/// One texture of one layer.
#[derive(Clone, Debug)]
pub struct TexturePlan {
    pub slot: Slot,
    pub header: Header,
    pub recipe: Recipe,
    /// The largest of its files, if it has any.
    pub asset: Option<Asset>,
}

#[derive(Clone, Debug)]
pub struct LayerPlan {
    /// The layer's index in the look.
    pub index: usize,
    pub material: Material,
    /// Those that the draw uses.
    pub textures: Vec<TexturePlan>,
    pub directx: bool,
}

#[derive(Clone, Debug)]
pub struct MaskPlan {
    pub size: Size,
    pub to_uv: DAffine2,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub draw: Draw,
    pub sheet: Sheet,
    /// The layers that are drawn.
    pub layers: Vec<LayerPlan>,
    /// `None` for a single layer.
    pub mask: Option<MaskPlan>,
    pub(super) variant: Variant,
    /// The images that are decoded for it.
    pub(super) images: Vec<(Asset, Header)>,
}

impl Plan {
    pub(super) fn new(draw: &Draw, library: &Library, abilities: Abilities) -> Result<Self> {
        let look = &draw.look;
        let header = |asset: &Asset| -> Result<Header> {
            let (header, limit) = (library.header(asset)?, abilities.max_side);
            ensure!(
                header.size.longest() <= limit,
                "{asset}: {} is past this adapter's limit of {limit} pixels a side",
                header.size
            );
            Ok(header)
        };
        let materials: Vec<Material> =
            look.layers.iter().map(|layer| library.material(layer, draw.lone_map)).collect::<Result<_>>()?;
        // Colour comes first among a material's maps, and a material has at least one.
        let mains: Vec<Header> =
            materials.iter().filter_map(|material| material.assets().next()).map(header).collect::<Result<_>>()?;
        let sheet = Sheet::new(look, &mains.iter().map(|main| main.size).collect::<Vec<Size>>());
        // The values stored in float files are linear light.
        let raw = look.color_space == ColorSpace::Raw && !mains.iter().all(|main| main.depth.is_float());
        let variant = Variant::new(draw, raw, abilities);

        let images_of = |material: &Material, slot: Slot| -> Result<Vec<(Asset, Header)>> {
            let sources = slot.maps().iter().filter_map(|map| material.map(*map));
            sources.map(|source| Ok((source.asset.clone(), header(&source.asset)?))).collect()
        };
        let (mut layers, mut images) = (Vec::new(), Vec::new());
        for (index, material) in
            materials.iter().enumerate().filter(|(index, _)| draw.solo.is_none_or(|solo| solo == *index))
        {
            let mut textures = Vec::new();
            for slot in Slot::ALL.into_iter().filter(|slot| variant.uses[*slot as usize]) {
                let files = images_of(material, slot)?;
                let largest = files.iter().max_by_key(|(_, header)| header.size.area());
                let header = Header {
                    size: largest.map_or(Size::new(1, 1), |(_, header)| header.size),
                    depth: files.iter().map(|(_, header)| header.depth).max().unwrap_or(Depth::Eight),
                    channels: largest.filter(|_| slot != Slot::Surface).map_or(3, |(_, header)| header.channels),
                };
                let (transfer, format) = storage(slot, header.depth, raw, abilities);
                // A missing map is one texel, which can afford to be exact.
                let format = if files.is_empty() || variant.blend == Blend::Histogram { Format::Half } else { format };
                let recipe = Recipe { transfer, format, filter: look.filter, wrap: look.wrap };
                textures.push(TexturePlan { slot, header, recipe, asset: largest.map(|(asset, _)| asset.clone()) });
                images.extend(files);
            }
            let directx = match look.placement(index).normals {
                Normals::Auto => material.map(Map::Normal).is_some_and(|source| source.inverted),
                chosen => chosen == Normals::DirectX,
            };
            layers.push(LayerPlan { index, material: material.clone(), textures, directx });
        }

        let file = match &look.mask {
            Source::Path(path) => {
                library.check_exists::<BuiltinMask>(path)?;
                let asset = Asset::File(path.clone());
                let header = header(&asset)?;
                images.extend((layers.len() > 1).then_some((asset, header)));
                Some(header.size)
            }
            Source::Builtin(mask) => match mask.height_of().filter(|_| layers.len() > 1) {
                None => None,
                Some(layer) => {
                    let Some(material) = materials.get(layer) else {
                        bail!("mask: `{}` needs a layer {}", mask.name(), layer + 1);
                    };
                    let slot = if material.map(Map::Height).is_some() { Slot::Surface } else { Slot::Color };
                    images.extend(images_of(material, slot)?);
                    Some(material.map(Map::Height).map_or(Ok(mains[layer]), |source| header(&source.asset))?.size)
                }
            },
        };
        let mask = (layers.len() > 1).then(|| plan_mask(draw, sheet, file, abilities));
        Ok(Self { draw: draw.clone(), sheet, layers, mask, variant, images })
    }

    /// The deepest of the files that are drawn in a slot.
    pub fn depth(&self, slot: Slot) -> Depth {
        let textures = self.layers.iter().flat_map(|layer| &layer.textures).filter(|texture| texture.slot == slot);
        textures.map(|texture| texture.header.depth).max().unwrap_or(Depth::Eight)
    }

    pub fn has_map(&self, map: Map) -> bool {
        self.layers.iter().any(|layer| layer.material.map(map).is_some())
    }
}

/// How a slot's texels are read and stored: as compactly as keeps the file's precision.
fn storage(slot: Slot, depth: Depth, raw: bool, abilities: Abilities) -> (Transfer, Format) {
    let transfer = match (slot, raw) {
        (Slot::Color, false) => Transfer::ToLinear,
        (Slot::Color, true) => Transfer::ToSrgb,
        _ => Transfer::Stored,
    };
    let format = match depth {
        Depth::Eight if transfer == Transfer::ToLinear => Format::Srgb8,
        Depth::Eight => Format::Unorm8,
        Depth::Sixteen if abilities.unorm16 => Format::Unorm16,
        Depth::Sixteen | Depth::Float if abilities.float32 => Format::Float,
        _ => Format::Half,
    };
    (transfer, format)
}

fn plan_mask(draw: &Draw, sheet: Sheet, file: Option<Size>, abilities: Abilities) -> MaskPlan {
    let look = &draw.look;
    let to_uv = sheet.mask_uv(look, draw.ground, file);
    let ideal = extent_of(to_uv) * f64::from(sheet.tile.width);
    let limit = COMPUTED_MASK_SIDE.max(sheet.tile.longest()).min(abilities.max_side);
    let fitted = (ideal * (f64::from(limit) / ideal.max_element()).min(1.0)).round();
    let computed = Size::new((fitted.x as u32).max(1), (fitted.y as u32).max(1));
    // A small file is enlarged before it is cut or painted on, or its edges could not be sharp.
    let gains_edges = !draw.strokes.is_empty() || look.cuts_mask() && look.mask_levels == MaskLevels::Mips;
    let size = file.filter(|file| !gains_edges || file.area() >= computed.area()).unwrap_or(computed);
    MaskPlan { size, to_uv }
}
