//! Decides how the layers and the mask lie on a draw's shape.

use super::request::DrawRequest;
use crate::scene::{BuiltinMask, Choice, Mapping, MaskLevels, ShapeSource, Source};
use crate::shape::{Placed, Shape};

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
pub fn suit(draw: &mut DrawRequest, placed: &Placed, notes: &mut Vec<String>) -> OnShape {
    let (look, geometry) = (&mut draw.look, placed.geometry.as_deref());
    let (mesh, name) = (geometry.and_then(|geometry| geometry.mesh()), look.shape.in_full());
    notes.extend(geometry.iter().flat_map(|geometry| geometry.notes.clone()));
    if draw.shape == Shape::Flat && look.shape != ShapeSource::PLANE {
        notes.push(format!(
            "{name}: bakes and measures are flat, so the shape is not drawn; `lapblend render` draws it"
        ));
    }
    let lacks = |mask: &BuiltinMask| {
        geometry.is_none() || *mask == BuiltinMask::VertexColors && mesh.is_none_or(|mesh| mesh.colors.is_none())
    };
    if let Some(mask) = look.mask_of_shape().filter(lacks) {
        let needs = if mask == BuiltinMask::VertexColors { "a mesh that has them" } else { "a terrain or a mesh" };
        notes.push(format!(
            "The mask `{}` needs {needs}, so `noise` stands in. To choose, set Shape or Mask",
            mask.name()
        ));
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
    OnShape { triplanar, only_where_steep, mask_is_projected: !has_uvs, mask_on_vertices }
}
