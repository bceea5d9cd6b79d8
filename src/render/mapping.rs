//! Decides how the layers and the mask lie on a draw's shape.

use super::request::{DrawRequest, Purpose};
use crate::scene::{BuiltinMask, Choice, Mapping, MaskLevels, ShapeSource, Source};
use crate::shape::{Geometry, Shape};
use anyhow::{Result, bail};

/// How the layers and the mask lie on a shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Mappings {
    pub triplanar: bool,
    /// Gentle ground is mapped from above alone.
    pub only_where_steep: bool,
    /// The mesh has no UVs, so the mask is projected as the layers are.
    pub mask_is_projected: bool,
    /// The mask has a texel for each vertex.
    pub mask_on_vertices: bool,
}

/// If the shape lacks the UVs or the vertex colours that the draw asks for, falls back and adds a warning to `notes`.
pub fn choose_mapping(
    draw: &mut DrawRequest,
    geometry: Option<&Geometry>,
    notes: &mut Vec<String>,
) -> Result<Mappings> {
    notes.extend(geometry.iter().flat_map(|geometry| geometry.notes.clone()));
    notes.extend(flatness_notes(draw));
    replace_missing_mask(draw, geometry, notes)?;
    let look = &mut draw.look;
    let mesh = geometry.and_then(Geometry::mesh);
    let mask_on_vertices = mesh.is_some() && look.mask_of_shape().is_some();
    if mask_on_vertices {
        look.mask_levels = MaskLevels::Soft;
        draw.strokes.clear();
    }
    // The built-in meshes use their UVs only if the scene asks for them.
    let has_uvs = mesh.is_none_or(|mesh| mesh.has_uvs && (look.shape.path().is_some() || look.mapping == Mapping::Uv));
    if !has_uvs && look.mapping == Mapping::Uv {
        notes.push(format!("{}: it has no UVs, so the mapping is triplanar", look.shape.in_full()));
    }
    let only_where_steep = draw.shape == Shape::Terrain && look.mapping == Mapping::Auto;
    let triplanar = draw.shape.is_solid() && (look.mapping == Mapping::Triplanar || only_where_steep || !has_uvs);
    Ok(Mappings { triplanar, only_where_steep, mask_is_projected: !has_uvs, mask_on_vertices })
}

/// Warnings about how a flat draw differs from its scene's shape.
fn flatness_notes(draw: &DrawRequest) -> Vec<String> {
    let look = &draw.look;
    let name = look.shape.in_full();
    let mut notes = Vec::new();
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
    notes
}

/// Puts `noise` in the place of a mask that the shape cannot give. A bake is refused instead.
fn replace_missing_mask(draw: &mut DrawRequest, geometry: Option<&Geometry>, notes: &mut Vec<String>) -> Result<()> {
    let look = &mut draw.look;
    let has_colors = geometry.and_then(Geometry::mesh).is_some_and(|mesh| mesh.colors.is_some());
    let Some(mask) = look.mask_of_shape() else { return Ok(()) };
    let cause = match geometry {
        None if look.shape.is_mesh() => "lies on the mesh's vertices, and has no flat form",
        _ if mask == BuiltinMask::VertexColors && !has_colors => "needs a mesh that has them",
        None => "needs a terrain or a mesh",
        Some(_) => return Ok(()),
    };
    let mask = mask.name();
    if draw.purpose == Purpose::Bake && look.layers.len() > 1 {
        bail!("--mask: `{mask}` {cause}, so it cannot be baked; give a mask image or another built-in mask");
    }
    notes.push(format!("The mask `{mask}` {cause}, so `noise` stands in. To choose, give --shape or --mask"));
    look.mask = Source::Builtin(BuiltinMask::Noise);
    Ok(())
}
