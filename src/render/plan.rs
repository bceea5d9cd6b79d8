//! Decides how a draw is made, from its files' headers and, where a name is in doubt, their previews.

use super::gpu::Capabilities;
use super::mask_plan::MaskPlan;
use super::on_shape;
use super::request::DrawRequest;
use super::variant::{Facts, Variant};
use crate::scene::{ColorSpace, Look, Map, Precomputed, Reweighs, Size, TextureKind, Tiling, View, Wrap};
use crate::shape::{Geometries, Placed, Shape, TexelSpace};
use crate::texture::mips::size_of_level;
use crate::texture::pixels::{Depth, Transfer};
use crate::texture::store::{Format, MipSettings};
use crate::texture::{Asset, Header, Library, Material};
use anyhow::{Result, bail, ensure};

/// One texture of one layer.
#[derive(Clone, Debug)]
pub struct TexturePlan {
    pub kind: TextureKind,
    pub header: Header,
    pub settings: MipSettings,
    /// The files that it is made from, the largest first.
    pub files: Vec<(Asset, Header)>,
}

impl TexturePlan {
    /// The size of the finest level that is kept.
    pub fn size(&self) -> Size {
        size_of_level(self.header.size, self.settings.dropped)
    }
}

#[derive(Clone, Debug)]
pub struct LayerPlan {
    /// The layer's index in the look.
    pub index: usize,
    pub material: Material,
    /// The textures that the draw looks up.
    pub textures: Vec<TexturePlan>,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub draw: DrawRequest,
    pub space: TexelSpace,
    /// A flat draw has a terrain too, for its mask, but never a mesh.
    pub placed: Placed,
    /// The layers that are drawn.
    pub layers: Vec<LayerPlan>,
    /// `None` for a single layer.
    pub mask: Option<MaskPlan>,
    pub(super) variant: Variant,
    /// Warnings about what was guessed, skipped, stretched or dropped.
    pub notes: Vec<String>,
}

impl Plan {
    pub(super) fn new(
        draw: &DrawRequest,
        (library, geometries): (&Library, &Geometries),
        capabilities: Capabilities,
    ) -> Result<Self> {
        let needs_geometry = draw.shape != Shape::Flat || draw.look.shape.is_terrain();
        let geometry = if needs_geometry { geometries.get(&draw.look, library)? } else { None };
        let placed = Placed { geometry, height_scale: draw.look.height_scale, repeats: draw.look.repeats_on_shape() };
        let (mut draw, mut notes) = (draw.clone(), Vec::new());
        let on_shape = on_shape::suit(&mut draw, &placed, &mut notes)?;
        let (draw, look) = (&draw, &draw.look);
        let header = |asset: &Asset| library.header_within(asset, capabilities.max_side);
        if let Some(stray) = look.layers.stray_override() {
            bail!("layer-map: there is no layer {}", stray + 1);
        }
        let materials: Vec<Material> =
            (0..look.layers.len()).map(|layer| material(draw, layer, library)).collect::<Result<_>>()?;
        // Colour comes first among a material's maps, and a material has at least one.
        let mains: Vec<Header> =
            materials.iter().filter_map(|material| material.assets().next()).map(header).collect::<Result<_>>()?;
        let space = TexelSpace::new(look, &mains.iter().map(|main| main.size).collect::<Vec<Size>>());
        // The values stored in float files are linear light.
        let raw = look.color_space == ColorSpace::Raw && !mains.iter().all(|main| main.depth.is_float());
        let has_height = std::array::from_fn(|layer| {
            materials.get(draw.solo.unwrap_or(layer)).is_some_and(|one| one.relief_map() == Map::Height)
        });
        let variant = Variant::new(draw, Facts { raw, has_height, on_shape }, capabilities);

        let mut layers = Vec::new();
        for (index, material) in
            materials.iter().enumerate().filter(|(index, _)| draw.solo.is_none_or(|solo| solo == *index))
        {
            let mut textures = Vec::new();
            let relief = variant.reads_relief.then(|| material.relief_map().traits().texture);
            for kind in TextureKind::ALL.into_iter().filter(|kind| variant.uses.contains(kind) || relief == Some(*kind))
            {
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
                let settings =
                    MipSettings { transfer, format, filter: look.filter, wrap: look.wrap, gaussianised, dropped: 0 };
                textures.push(TexturePlan { kind, header, settings, files });
            }
            layers.push(LayerPlan { index, material: material.clone(), textures });
        }

        let mask = MaskPlan::new(draw, &materials, (space, &placed), library, capabilities.max_side)?;
        let notes_of = |layer: &LayerPlan| {
            let (index, name) = (layer.index, look.layers[layer.index].source.in_full());
            let notes = layer.material.notes(index).into_iter().chain(fit_notes(look, space, index, mains[index].size));
            notes.map(move |note| format!("{name}: {note}"))
        };
        notes.extend(layers.iter().flat_map(notes_of));
        let flat: Vec<usize> =
            (0..materials.len()).filter(|layer| !has_height[*layer]).map(|layer| layer + 1).collect();
        if let Some(first) = flat.first().filter(|_| variant.reads_relief) {
            let numbers: Vec<String> = flat.iter().map(usize::to_string).collect();
            let subject = if flat.len() > 1 {
                format!("Layers {} have", numbers.join(", "))
            } else {
                format!("Layer {first} has")
            };
            notes.push(format!(
                "{subject} no height map, so brightness stands in. To add one, open the layer in the panel or give --layer-map {first}:height=FILE"
            ));
        }
        Ok(Self { draw: draw.clone(), space, placed, layers, mask, variant, notes })
    }

    /// Leaves out every mip with a side longer than `side`.
    pub(super) fn drop_mips_past(&mut self, side: u32) {
        let excess = |size: Size| size.longest().div_ceil(side).next_power_of_two().ilog2();
        for texture in self.layers.iter_mut().flat_map(|layer| &mut layer.textures) {
            texture.settings.dropped = excess(texture.header.size);
        }
        // A mask on a mesh's vertices has no smaller form.
        self.mask
            .iter_mut()
            .filter(|_| !self.variant.on_shape.mask_on_vertices)
            .for_each(|mask| mask.size = size_of_level(mask.size, excess(mask.size)));
    }

    /// The greatest depth among the files of this kind of texture.
    pub fn depth(&self, kind: TextureKind) -> Depth {
        let textures = self.layers.iter().flat_map(|layer| &layer.textures).filter(|texture| texture.kind == kind);
        textures.map(|texture| texture.header.depth).max().unwrap_or(Depth::Eight)
    }

    /// Each layer's texture that holds its relief, if the draw looks that up.
    pub fn reliefs(&self) -> impl Iterator<Item = (&LayerPlan, &TexturePlan)> {
        self.layers.iter().filter_map(|layer| {
            let kind = layer.material.relief_map().traits().texture;
            Some((layer, layer.textures.iter().find(|texture| texture.kind == kind)?))
        })
    }

    /// The size of the texture of the reliefs' variances: that of the largest relief.
    pub fn variance_size(&self) -> Size {
        self.reliefs().map(|(_, texture)| texture.size()).max_by_key(|size| size.area()).unwrap_or(Size::new(1, 1))
    }

    pub fn has_map(&self, map: Map) -> bool {
        self.layers.iter().any(|layer| layer.material.map(map).is_some())
    }
}

pub(super) fn material(draw: &DrawRequest, layer: usize, library: &Library) -> Result<Material> {
    let look = &draw.look;
    let mut material = library.material(look, layer, draw.lone_map)?;
    let weighs_by_surface = look.roughens_weights() || look.method.traits().reweighs == Reweighs::ByRelief;
    // A view of a colour map that has its name need not decode the other maps to check them.
    if material.map(Map::Color).is_none()
        || weighs_by_surface
        || matches!(look.view, View::Lit | View::Map(_)) && look.view != View::COLOR
    {
        library.check_pixels(&mut material);
    }
    if draw.unscaled_heights && !weighs_by_surface {
        material.keep_heights_unscaled();
    }
    ensure!(
        material.assets().next().is_some(),
        "{}: no maps found. Their names should end in color, normal, roughness or the like, or be given as in --layer-map {}:color=FILE",
        look.layers[layer].source.in_full(),
        layer + 1
    );
    Ok(material)
}

/// Warnings about how a layer of this size is laid out.
fn fit_notes(look: &Look, space: TexelSpace, layer: usize, size: Size) -> impl Iterator<Item = String> + use<> {
    let (tile, cell) = (space.tile, space.largest_cell(look, layer).min_element().floor());
    let is_stretched = look.keep_proportions.is_none() && !size.is_like(tile) && size.area() > 1;
    let is_smeared = look.tiling == Tiling::Hex && look.wrap == Wrap::Clamp && look.hex_size > cell;
    let stretched = format!(
        "at {size} it is stretched to the proportions of {tile}. To keep its own, tick Keep shapes or give --keep-proportions"
    );
    let smeared = format!(
        "it is too small for these hex cells, which smear past its edges. A cell size (--hex-size) of {cell} or less fits"
    );
    [is_stretched.then_some(stretched), is_smeared.then_some(smeared)].into_iter().flatten()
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
