//! Decides from the files' headers alone how a draw is made.

use super::gpu::Capabilities;
use super::mask_plan::MaskPlan;
use super::request::DrawRequest;
use super::variant::Variant;
use crate::scene::{ColorSpace, Map, Normals, Precomputed, Size, TextureKind};
use crate::shape::TexelSpace;
use crate::texture::pixels::{Depth, Transfer};
use crate::texture::store::{Format, MipSettings};
use crate::texture::{Asset, Header, Library, Material};
use anyhow::Result;

/// One texture of one layer.
#[derive(Clone, Debug)]
pub struct TexturePlan {
    pub kind: TextureKind,
    pub header: Header,
    pub settings: MipSettings,
    /// The files that it is made from, the largest first.
    pub files: Vec<(Asset, Header)>,
}

#[derive(Clone, Debug)]
pub struct LayerPlan {
    /// The layer's index in the look.
    pub index: usize,
    pub material: Material,
    /// The textures that the draw looks up.
    pub textures: Vec<TexturePlan>,
    pub directx: bool,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub draw: DrawRequest,
    pub space: TexelSpace,
    /// The layers that are drawn.
    pub layers: Vec<LayerPlan>,
    /// `None` for a single layer.
    pub mask: Option<MaskPlan>,
    pub(super) variant: Variant,
}

impl Plan {
    pub(super) fn new(draw: &DrawRequest, library: &Library, capabilities: Capabilities) -> Result<Self> {
        let look = &draw.look;
        let header = |asset: &Asset| library.header_within(asset, capabilities.max_side);
        let materials: Vec<Material> =
            look.layers.iter().map(|layer| library.material(layer, draw.lone_map)).collect::<Result<_>>()?;
        // Colour comes first among a material's maps, and a material has at least one.
        let mains: Vec<Header> =
            materials.iter().filter_map(|material| material.assets().next()).map(header).collect::<Result<_>>()?;
        let space = TexelSpace::new(look, &mains.iter().map(|main| main.size).collect::<Vec<Size>>());
        // The values stored in float files are linear light.
        let raw = look.color_space == ColorSpace::Raw && !mains.iter().all(|main| main.depth.is_float());
        let variant = Variant::new(draw, raw, capabilities);

        let mut layers = Vec::new();
        for (index, material) in
            materials.iter().enumerate().filter(|(index, _)| draw.solo.is_none_or(|solo| solo == *index))
        {
            let mut textures = Vec::new();
            for kind in variant.uses.iter().copied() {
                let files = library.files_of(material, kind, capabilities.max_side)?;
                let largest = files.first().map(|(_, header)| header);
                let header = Header {
                    size: largest.map_or(Size::new(1, 1), |header| header.size),
                    depth: files.iter().map(|(_, header)| header.depth).max().unwrap_or(Depth::Eight),
                    channels: largest
                        .filter(|_| kind != TextureKind::Surface)
                        .map_or(kind.maps().len(), |header| header.channels),
                };
                let (transfer, format) = storage(kind, header.depth, raw, capabilities);
                let gaussianised = variant.method.traits().precomputed == Precomputed::Histograms;
                // A missing map is one texel, so half floats cost nothing there. Gaussianised values need their
                // range.
                let format = if files.is_empty() || gaussianised { Format::Half } else { format };
                let settings = MipSettings { transfer, format, filter: look.filter, wrap: look.wrap, gaussianised };
                textures.push(TexturePlan { kind, header, settings, files });
            }
            let directx = match look.placement(index).normals {
                Normals::Auto => material.map(Map::Normal).is_some_and(|source| source.inverted),
                chosen => chosen == Normals::DirectX,
            };
            layers.push(LayerPlan { index, material: material.clone(), textures, directx });
        }

        let mask = MaskPlan::new(draw, &materials, space, library, capabilities.max_side)?;
        Ok(Self { draw: draw.clone(), space, layers, mask, variant })
    }

    /// The greatest depth among the files of this kind of texture.
    pub fn depth(&self, kind: TextureKind) -> Depth {
        let textures = self.layers.iter().flat_map(|layer| &layer.textures).filter(|texture| texture.kind == kind);
        textures.map(|texture| texture.header.depth).max().unwrap_or(Depth::Eight)
    }

    pub fn has_map(&self, map: Map) -> bool {
        self.layers.iter().any(|layer| layer.material.map(map).is_some())
    }
}

/// How a texture's texels are read and stored: as compactly as keeps the file's precision.
fn storage(kind: TextureKind, depth: Depth, raw: bool, capabilities: Capabilities) -> (Transfer, Format) {
    let transfer = match (kind, raw) {
        (TextureKind::Color, false) => Transfer::ToLinear,
        (TextureKind::Color, true) => Transfer::ToSrgb,
        _ => Transfer::Stored,
    };
    let format = match depth {
        Depth::Eight if transfer == Transfer::ToLinear => Format::Srgb8,
        Depth::Eight => Format::Unorm8,
        Depth::Sixteen if capabilities.unorm16 => Format::Unorm16,
        Depth::Sixteen | Depth::Float if capabilities.float32 => Format::Float,
        _ => Format::Half,
    };
    (transfer, format)
}
