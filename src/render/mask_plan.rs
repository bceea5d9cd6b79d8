//! Decides what a draw's mask is made from, where it lies, and how large it is.

use super::request::{DrawRequest, Purpose};
use crate::scene::{BuiltinMask, Choice, Look, Map, MaskLevels, Size, Source, Wrap};
use crate::shape::{Placed, Shape, TexelSpace, extent_of, weights};
use crate::texture::{Asset, Header, Library, Material};
use anyhow::{Context, Result};
use glam::{DAffine2, DVec2};
use std::path::PathBuf;

/// A mask that we compute has a texel for each of the layers', up to this side or theirs.
const COMPUTED_SIDE: u32 = 4096;

/// Soft weights need only half as many each way, and no more than this, so that a brush keeps up with the pointer.
const SOFT_SIDE: u32 = 1024;
/// The span of a field's values that becomes soft weights, unless a ramp is set.
const SOFT_RAMP: f64 = 0.25;

#[derive(Clone, Debug, PartialEq)]
pub enum MaskImage {
    Builtin(BuiltinMask),
    /// One that is made from the plan's terrain or mesh.
    OfShape(BuiltinMask),
    File(Asset),
    /// The layers' weight files.
    Files(Vec<Option<Asset>>),
    /// The layer of this index: its height map, or its colour if it has none.
    Layer(usize, Box<Material>, Map),
}

/// What becomes of the image's values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Treatment {
    /// They are the weights.
    Weights,
    /// They are cut to weights at this threshold, with this ramp or else a sharp one.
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
    /// Its size once it has strokes.
    pub painted_size: Size,
    pub wrap: Wrap,
    /// It is the user's image, and covers all of a mesh's UVs without repeating.
    pub spans_mesh_once: bool,
    /// From a texture point to the mask's texture coordinates.
    pub uv_from_point: DAffine2,
}

/// The texture coordinates of a texture that starts at `corner` and is `extent` across.
fn spanning(corner: DVec2, extent: DVec2) -> DAffine2 {
    DAffine2::from_scale(extent.recip()) * DAffine2::from_translation(-corner)
}

/// Turns a mask's coordinates upside down if the look flips it. Doing so twice gives them back.
fn flipped(look: &Look, uv_from_point: DAffine2) -> DAffine2 {
    let flip = DAffine2::from_cols(DVec2::X, DVec2::NEG_Y, DVec2::Y);
    if look.mask_flip { flip * uv_from_point } else { uv_from_point }
}

/// The texture coordinates of a bake's output. On a terrain it spans the terrain, as the mask does.
pub fn baked_placement(draw: &DrawRequest, space: TexelSpace, placed: &Placed) -> DAffine2 {
    match placed.terrain() {
        Some(terrain) if draw.purpose != Purpose::Bake => {
            spanning(terrain.extent() * placed.repeats / -2.0, terrain.extent() * placed.repeats)
        }
        _ => spanning(space.corner(), space.baked(&draw.look)),
    }
}

impl MaskPlan {
    /// Where the mask would lie if the look did not flip it.
    pub fn unflipped_uv_from_point(&self, look: &Look) -> DAffine2 {
        flipped(look, self.uv_from_point)
    }

    /// Whether the mask is a layer's height, which repeats as that layer does.
    pub fn repeats_with_layer(&self) -> bool {
        matches!(self.image, MaskImage::Layer(..))
    }

    /// `None` for a draw of one layer.
    pub fn new(
        draw: &DrawRequest,
        materials: &[Material],
        (space, placed): (TexelSpace, &Placed),
        library: &Library,
        max_side: u32,
    ) -> Result<Option<Self>> {
        let look = &draw.look;
        let is_needed = materials.len() > 1 && draw.solo.is_none();
        // A missing file is an error even where it is not needed.
        let opened = |path: &PathBuf| -> Result<(Asset, Header)> {
            library.check_exists::<BuiltinMask>(path)?;
            let asset = Asset::File(path.clone());
            library.header_within(&asset, max_side).map(|header| (asset, header))
        };
        let (image, files, own_size) = match &look.mask {
            _ if look.has_layer_masks() => {
                let paths = look.layers.weight_files();
                let files: Vec<(Asset, Header)> = paths.iter().flatten().map(opened).collect::<Result<_>>()?;
                let size = files.iter().map(|(_, header)| header.size).max_by_key(|size| size.area());
                (MaskImage::Files(paths.into_iter().map(|path| path.map(Asset::File)).collect()), files, size)
            }
            Source::Path(path) => {
                let (asset, header) = opened(path)?;
                (MaskImage::File(asset.clone()), vec![(asset, header)], Some(header.size))
            }
            Source::Builtin(mask) if mask.is_of_shape() => {
                (MaskImage::OfShape(*mask), Vec::new(), placed.geometry.as_deref().map(weights::size))
            }
            Source::Builtin(mask) => match mask.height_of().filter(|_| is_needed) {
                None => (MaskImage::Builtin(*mask), Vec::new(), None),
                Some(layer) => {
                    let material = materials
                        .get(layer)
                        .with_context(|| format!("mask: `{}` needs a layer {}", mask.name(), layer + 1))?;
                    let map = material.relief_map();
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
        let mesh = placed.mesh().filter(|_| draw.shape == Shape::Mesh);
        let uv_from_point = match (&image, draw.purpose, own_size) {
            (MaskImage::Layer(layer, ..), ..) => space.layer_uv(look, *layer),
            (_, Purpose::Bench, Some(size)) => spanning(space.corner(), size.as_dvec2() / space.texels),
            _ if draw.purpose == Purpose::Bake || look.method.is_image() || placed.terrain().is_some() => {
                baked_placement(draw, space, placed)
            }
            // On a mesh the mask spans the UVs' unit square, however often the layers repeat in that.
            _ if let Some(mesh) = mesh => {
                let uv_from_point = mesh.tiling.inverse() * spanning(space.corner(), space.extent() * placed.repeats);
                DAffine2::from_scale(DVec2::splat(look.mask_scale.recip())) * uv_from_point
            }
            _ => spanning(space.corner() * look.mask_scale, space.extent() * look.mask_scale),
        };
        let uv_from_point = flipped(look, uv_from_point);
        let is_soft = look.mask_levels == MaskLevels::Soft;
        let treatment = match look.mask_levels {
            MaskLevels::Dynamic => Treatment::Field,
            _ if look.cuts_mask() => Treatment::Cut(look.threshold_now(), look.ramp.or(is_soft.then_some(SOFT_RAMP))),
            _ => Treatment::Weights,
        };
        let ideal = extent_of(uv_from_point) * f64::from(space.tile.width) / if is_soft { 2.0 } else { 1.0 };
        // At 8192² a mask for more than two layers takes 2 GiB, which only a bake is worth.
        let follows_layers = materials.len() <= 2 || draw.purpose == Purpose::Bake;
        let limit = COMPUTED_SIDE.max(if follows_layers { space.tile.longest() } else { 0 }).min(max_side);
        let limit = if is_soft { SOFT_SIDE } else { limit };
        let fitted = (ideal * (f64::from(limit) / ideal.max_element()).min(1.0)).round();
        let computed = Size::new((fitted.x as u32).max(1), (fitted.y as u32).max(1));
        // A small file is enlarged before it is cut or painted on, or its edges could not be sharp.
        let is_on_vertices = draw.shape == Shape::Mesh && matches!(image, MaskImage::OfShape(_));
        let painted_size = own_size.filter(|own| is_on_vertices || own.area() >= computed.area()).unwrap_or(computed);
        let gains_edges = !draw.strokes.is_empty() || matches!(treatment, Treatment::Cut(..));
        let size = if gains_edges { painted_size } else { own_size.unwrap_or(painted_size) };
        let wrap = look.wrap_of_mask();
        let is_file = matches!(image, MaskImage::File(_) | MaskImage::Files(_));
        let spans_mesh_once = is_file && look.mask_scale >= 1.0 && mesh.is_some_and(|mesh| mesh.has_unit_uvs);
        Ok(is_needed.then_some(Self {
            spans_mesh_once,
            image,
            files,
            treatment,
            layers: materials.len(),
            size,
            painted_size,
            wrap,
            uv_from_point,
        }))
    }
}
