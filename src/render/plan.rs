//! Decides how a draw is made, from its files' headers and, where a name is in doubt, their previews.

use super::gpu::Capabilities;
use super::mapping::{Mappings, choose_mapping};
use super::mask_plan::{MaskPlan, baked_placement};
use super::method::MethodFiles;
use super::request::{DrawRequest, Purpose};
use super::slide;
use super::variant::{Facts, Variant};
use crate::scene::{ColorSpace, Look, Map, Method, MethodSource, Reweighs, Size, TextureKind, View, Wrap};
use crate::shape::{Geometries, Geometry, Placed, Shape, TexelSpace};
use crate::texture::mips::size_of_level;
use crate::texture::pixels::{Depth, Transfer};
use crate::texture::store::{Format, MipSettings};
use crate::texture::{Asset, Header, Library, Material};
use anyhow::{Result, bail, ensure};
use glam::{DAffine2, DVec2, UVec2};
use std::path::Path;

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
    /// How far the textures are rolled, in texture coordinates. The lookups move as far, so only the mips' grid slides.
    pub slide: DVec2,
}

/// An image that another program blended.
#[derive(Clone, Debug)]
pub struct ResultPlan {
    pub material: Material,
    pub texture: TexturePlan,
    pub uv_from_point: DAffine2,
}

/// What a plan is made from, besides its request.
#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    pub library: &'a Library,
    pub geometries: &'a Geometries,
    pub methods: &'a MethodFiles,
    pub capabilities: Capabilities,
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
    /// Set if the method is an image.
    pub result: Option<ResultPlan>,
    /// The code of the look's method. The variant may draw with other code, as for the weights view.
    pub method: std::sync::Arc<super::MethodCode>,
    pub(super) variant: Variant,
    /// Warnings about what was guessed, skipped, stretched or dropped.
    pub notes: Vec<String>,
}

impl Plan {
    pub(super) fn new(draw: &DrawRequest, inputs: Inputs<'_>) -> Result<Self> {
        let Inputs { library, capabilities, .. } = inputs;
        let needs_geometry = draw.shape != Shape::Flat || draw.look.shape.is_terrain();
        let geometry = if needs_geometry { inputs.geometries.get(&draw.look, library)? } else { None };
        let placed = Placed { geometry, height_scale: draw.look.height_scale, repeats: draw.look.repeats_on_shape() };
        let mut draw = draw.clone();
        let mut notes = Vec::new();
        let mappings = choose_mapping(&mut draw, placed.geometry.as_deref(), &mut notes)?;
        let look = &draw.look;
        if let Some(stray) = look.layers.stray_override() {
            bail!("layer-map: there is no layer {}", stray + 1);
        }
        let materials: Vec<Material> =
            (0..look.layers.len()).map(|layer| material(&draw, layer, library)).collect::<Result<_>>()?;
        // Colour comes first among a material's maps, and a material has at least one.
        let main_assets = materials.iter().filter_map(|material| material.assets().next());
        let mains: Vec<Header> =
            main_assets.map(|asset| library.header_within(asset, capabilities.max_side)).collect::<Result<_>>()?;
        let space = TexelSpace::new(look, &mains.iter().map(|main| main.size).collect::<Vec<Size>>());
        // The values stored in float files are linear light.
        let raw = look.color_space == ColorSpace::Raw && !mains.iter().all(|main| main.depth.is_float());
        let has_height = std::array::from_fn(|layer| {
            materials.get(draw.solo.unwrap_or(layer)).is_some_and(|one| one.relief_map() == Map::Height)
        });
        let method = inputs.methods.code_of(&look.method, look.shader, library)?;
        let variant = Variant::new(&draw, method.clone(), Facts { raw, has_height, mappings }, capabilities);
        let storage = Storage { look, raw, gaussianised: variant.method.needs.histograms, inputs };

        let mut layers = Vec::new();
        for (index, material) in materials.iter().enumerate() {
            if draw.solo.is_some_and(|solo| solo != index) {
                continue;
            }
            let holds_relief =
                |kind: &TextureKind| variant.reads_relief && material.relief_map().traits().texture == *kind;
            let kinds = TextureKind::ALL.into_iter().filter(|kind| variant.uses.contains(kind) || holds_relief(kind));
            let mut textures: Vec<TexturePlan> =
                kinds.map(|kind| storage.plan(material, kind)).collect::<Result<_>>()?;
            let slide = slide::in_uv(draw.mip_slide, space, space.layer_uv(look, index), coarsest_size(&textures));
            for texture in &mut textures {
                texture.settings.roll = slide::in_texels(slide, texture.header.size);
            }
            let own_notes = material.notes(index).into_iter().chain(fit_notes(look, space, index, mains[index].size));
            notes.extend(own_notes.map(|note| format!("{}: {note}", look.layers[index].source.in_full())));
            layers.push(LayerPlan { index, material: material.clone(), textures, slide });
        }
        if variant.reads_relief {
            notes.extend(brightness_note(&has_height[..materials.len()]));
        }
        for parameter in method.parameters.iter().filter(|_| method.path.is_some()) {
            let held = look.parameters.of(parameter);
            if let Some(given) = look.parameters.0.get(&parameter.name).filter(|given| **given != held) {
                notes.push(format!(
                    "{}: {} is {held}, because {given} is outside its range",
                    method.name, parameter.name
                ));
            }
        }
        let mask = MaskPlan::new(&draw, &materials, (space, &placed), library, capabilities.max_side)?;
        let result = match &look.method {
            MethodSource::Image(path) => Some(storage.plan_result(path, baked_placement(&draw, space, &placed))?),
            _ => None,
        };
        notes.extend(result.iter().flat_map(|result| result_notes(&draw, result)));
        Ok(Self { draw, space, placed, layers, mask, result, method, variant, notes })
    }

    /// Every texture that the draw loads apart from the mask, with its material.
    pub fn textures(&self) -> impl Iterator<Item = (&Material, &TexturePlan)> {
        let of_layers = self.layers.iter().flat_map(|layer| layer.textures.iter().map(|one| (&layer.material, one)));
        of_layers.chain(self.result.iter().map(|result| (&result.material, &result.texture)))
    }

    /// How many of its own texels the mask is rolled by, to slide its mips' grid.
    pub(super) fn mask_roll(&self, mask: &MaskPlan) -> UVec2 {
        slide::in_texels(slide::in_uv(self.draw.mip_slide, self.space, mask.uv_from_point, mask.size), mask.size)
    }

    /// Whether the mips' grid can slide while the picture stays. A layer's maps must all roll by whole texels.
    pub fn can_slide_mips(&self) -> bool {
        self.layers.iter().all(|layer| {
            let coarsest = coarsest_size(&layer.textures);
            let mut sizes = layer.textures.iter().map(|texture| texture.header.size).filter(|size| size.area() > 1);
            sizes.all(|size| size.width.is_multiple_of(coarsest.width) && size.height.is_multiple_of(coarsest.height))
        })
    }

    pub fn mappings(&self) -> Mappings {
        self.variant.mappings
    }

    /// The terrain or the mesh, unless the draw is flat.
    pub fn drawn_geometry(&self) -> Option<&Geometry> {
        if self.draw.shape.is_solid() { self.placed.geometry.as_deref() } else { None }
    }

    /// Leaves out every mip with a side longer than `side`.
    pub(super) fn drop_mips_past(&mut self, side: u32) {
        let excess = |size: Size| size.longest().div_ceil(side).next_power_of_two().ilog2();
        let of_result = self.result.iter_mut().map(|result| &mut result.texture);
        for texture in self.layers.iter_mut().flat_map(|layer| &mut layer.textures).chain(of_result) {
            texture.settings.dropped = excess(texture.header.size);
        }
        // A mask on a mesh's vertices has no smaller form.
        if let (Some(mask), false) = (&mut self.mask, self.variant.mappings.mask_on_vertices) {
            mask.size = size_of_level(mask.size, excess(mask.size));
        }
    }

    /// The greatest depth among the files of this kind of texture.
    pub fn depth(&self, kind: TextureKind) -> Depth {
        let textures = self.textures().map(|(_, texture)| texture).filter(|texture| texture.kind == kind);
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

/// The size of the smallest of a layer's textures, leaving out those that are one flat texel.
fn coarsest_size(textures: &[TexturePlan]) -> Size {
    let sizes = textures.iter().map(|texture| texture.header.size).filter(|size| size.area() > 1);
    sizes.min_by_key(|size| size.area()).unwrap_or(Size::new(1, 1))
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
    let tile = space.tile;
    let cell = space.largest_cell(look, layer).min_element().floor();
    let is_stretched = look.keep_proportions.is_none() && !size.is_like(tile) && size.area() > 1;
    let is_smeared = look.is_hex(layer) && look.wrap == Wrap::Clamp && look.hex_size > cell;
    let stretched =
        format!("at {size} it is stretched to the proportions of {tile}. To keep its own, give --keep-proportions");
    let smeared = format!(
        "it is too small for these hex cells, which smear past its edges. They fit with --hex-size {cell} or less"
    );
    [is_stretched.then_some(stretched), is_smeared.then_some(smeared)].into_iter().flatten()
}

/// The warning that the layers with no height map have their brightness for relief.
fn brightness_note(has_height: &[bool]) -> Option<String> {
    let numbers: Vec<String> =
        (1..).zip(has_height).filter(|(_, has)| !**has).map(|(number, _)| number.to_string()).collect();
    let first = numbers.first()?;
    let subject =
        if numbers.len() > 1 { format!("Layers {} have", numbers.join(", ")) } else { format!("Layer {first} has") };
    Some(format!("{subject} no height map, so brightness stands in. To add one, give --layer-map {first}:height=FILE"))
}

/// Warnings about an image that another program blended.
fn result_notes(draw: &DrawRequest, result: &ResultPlan) -> Vec<String> {
    let look = &draw.look;
    let name = look.method.name();
    let size = result.texture.header.size;
    let stretch = size.as_dvec2() / crate::shape::extent_of(result.uv_from_point);
    let repeats = look.repeats.unwrap_or(1.0);
    let mut notes = Vec::new();
    if stretch.max_element() > 1.01 * stretch.min_element() {
        notes.push(format!("{name}: at {size} it is stretched to the proportions of a bake of these layers"));
    }
    if matches!(look.view, View::Lit | View::Map(_)) && look.view != View::COLOR {
        notes.push(format!("{name}: it is taken as colour, so the other maps are those of the wide linear blend"));
    }
    let is_on_plane = draw.purpose != Purpose::Bake && look.shape == crate::scene::ShapeSource::PLANE;
    if is_on_plane && look.layers.len() > 1 && (repeats != 1.0 || look.mask_scale != 1.0) {
        notes.push(format!(
            "{name}: its mask lies as in a bake, and so not as in the other panes. They agree if repeats and mask-scale are 1"
        ));
    }
    notes
}

/// Decides how a draw's textures are read and stored: as compactly as keeps their files' precision.
struct Storage<'a> {
    look: &'a Look,
    raw: bool,
    gaussianised: bool,
    inputs: Inputs<'a>,
}

impl Storage<'_> {
    fn plan(&self, material: &Material, kind: TextureKind) -> Result<TexturePlan> {
        let Self { look, raw, gaussianised, inputs: Inputs { library, capabilities, .. } } = *self;
        let files = library.files_of(material, kind, capabilities.max_side)?;
        let largest = files.first().map(|(_, header)| header);
        let header = Header {
            size: largest.map_or(Size::new(1, 1), |header| header.size),
            depth: files.iter().map(|(_, header)| header.depth).max().unwrap_or(Depth::Eight),
            channels: match largest {
                Some(header) if kind != TextureKind::Surface => header.channels,
                _ => kind.maps().len(),
            },
        };
        let transfer = match (kind, raw) {
            (TextureKind::Color, false) => Transfer::ToLinear,
            (TextureKind::Color, true) => Transfer::ToSrgb,
            _ => Transfer::Stored,
        };
        let format = match header.depth {
            // A missing map is one texel, so half floats cost nothing there. Gaussianised values need their range.
            _ if files.is_empty() || gaussianised => Format::Half,
            Depth::Eight if transfer == Transfer::ToLinear => Format::Srgb8,
            Depth::Eight => Format::Unorm8,
            Depth::Sixteen if capabilities.unorm16 => Format::Unorm16,
            Depth::Sixteen | Depth::Float if capabilities.float32 => Format::Float,
            _ => Format::Half,
        };
        let settings = MipSettings {
            transfer,
            format,
            filter: look.filter,
            wrap: look.wrap,
            gaussianised,
            dropped: 0,
            roll: UVec2::ZERO,
        };
        Ok(TexturePlan { kind, header, settings, files })
    }

    fn plan_result(&self, path: &Path, uv_from_point: DAffine2) -> Result<ResultPlan> {
        self.inputs.library.check_exists::<Method>(path)?;
        let material = Material::of_image(path, Some(Map::Color));
        let mut texture = self.plan(&material, TextureKind::Color)?;
        texture.settings.wrap = self.look.wrap_of_mask();
        Ok(ResultPlan { material, texture, uv_from_point })
    }
}
