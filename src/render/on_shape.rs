//! Decides how the layers and the mask lie on a draw's shape.

use super::request::{DrawRequest, Purpose};
use crate::scene::{BuiltinMask, Choice, Mapping, MaskLevels, ShapeSource, Source};
use crate::shape::{Placed, Shape};
use anyhow::{Result, bail};

/// How the layers and the mask lie on a shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct OnShape {
    pub triplanar: bool,
    /// Gentle ground is mapped from above alone.
    pub only_where_steep: bool,
    /// The mask is projected as the layers are, for want of UVs.
    pub mask_is_projected: bool,
    /// The mask has a texel for each vertex.
    pub mask_on_vertices: bool,
}

/// Decides how a draw lies on its shape. What it asks of the shape in vain is replaced, with a warning.
pub fn suit(draw: &mut DrawRequest, placed: &Placed, notes: &mut Vec<String>) -> Result<OnShape> {
    let (look, geometry) = (&mut draw.look, placed.geometry.as_deref());
    let (mesh, name) = (geometry.and_then(|geometry| geometry.mesh()), look.shape.in_full());
    notes.extend(geometry.iter().flat_map(|geometry| geometry.notes.clone()));
    if draw.shape == Shape::Flat && look.shape != ShapeSource::PLANE {
        notes.push(format!(
            "{name}: bakes and measures are flat, so the shape is not drawn; `lapblend render` draws it"
        ));
    }
    if draw.purpose == Purpose::Bake && look.shape.is_terrain() && look.repeats.is_none() {
        let shown = look.repeats_on_shape();
        notes.push(format!(
            "{name}: the bake has one repeat of the layers, where the terrain shows {shown}; --repeats {shown} bakes them all"
        ));
    }
    let lacks = |mask: &BuiltinMask| {
        geometry.is_none() || *mask == BuiltinMask::VertexColors && mesh.is_none_or(|mesh| mesh.colors.is_none())
    };
    if let Some(mask) = look.mask_of_shape().filter(lacks) {
        let cause = match mask {
            _ if look.shape.is_mesh() && geometry.is_none() => "lies on the mesh's vertices, and has no flat form",
            BuiltinMask::VertexColors => "needs a mesh that has them",
            _ => "needs a terrain or a mesh",
        };
        let mask = mask.name();
        if draw.purpose == Purpose::Bake && look.layers.len() > 1 {
            bail!("--mask: `{mask}` {cause}, so it cannot be baked; give a mask image or another built-in mask");
        }
        notes.push(format!("The mask `{mask}` {cause}, so `noise` stands in. To choose, set Shape or Mask"));
        look.mask = Source::Builtin(BuiltinMask::Noise);
    }
    let mask_on_vertices = mesh.is_some() && look.mask_of_shape().is_some();
    if mask_on_vertices {
        (look.mask_levels, draw.strokes) = (MaskLevels::Soft, Vec::new());
    }
    // The built-in meshes have UVs only for those who ask for them.
    let has_uvs = mesh.is_none_or(|mesh| mesh.has_uvs && (look.shape.path().is_some() || look.mapping == Mapping::Uv));
    if !has_uvs && look.mapping == Mapping::Uv {
        notes.push(format!("{name}: it has no UVs, so the mapping is triplanar"));
    }
    let only_where_steep = draw.shape == Shape::Terrain && look.mapping == Mapping::Auto;
    let triplanar = draw.shape.is_ray_cast() && (look.mapping == Mapping::Triplanar || only_where_steep || !has_uvs);
    Ok(OnShape { triplanar, only_where_steep, mask_is_projected: !has_uvs, mask_on_vertices })
}
