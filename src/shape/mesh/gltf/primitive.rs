//! One primitive of a glTF mesh: its triangles, and the vertices that they use.

use super::buffers::{Buffers, valid};
use crate::shape::mesh::Parts;
use anyhow::{Context, Result, bail};
use glam::{DAffine2, DMat3, DMat4, DVec2, DVec4};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked;
use gltf::json::{Accessor, Index};
use serde_json::Value;

pub const DRACO: &str = "KHR_draco_mesh_compression";
pub const QUANTIZATION: &str = "KHR_mesh_quantization";

pub struct Reader<'a> {
    pub json: &'a Value,
    pub buffers: &'a Buffers<'a>,
    pub color_set: u32,
}

pub fn accessor_of(primitive: &Primitive, semantic: Semantic) -> Option<Index<Accessor>> {
    primitive.attributes.get(&Checked::Valid(semantic)).copied()
}

/// The first texture that a material or one of its extensions has, from the base colour on.
fn main_texture(material: &Value) -> &Value {
    let base = &material["pbrMetallicRoughness"];
    let standard = [&base["baseColorTexture"], &material["normalTexture"], &base["metallicRoughnessTexture"]];
    let extensions = material["extensions"].as_object().into_iter().flat_map(|all| all.values());
    let entries = extensions.chain([material]).filter_map(Value::as_object).flatten();
    let others = entries.filter(|(name, _)| name.ends_with("Texture")).map(|(_, texture)| texture);
    standard.into_iter().chain(others).find(|texture| texture.is_object()).unwrap_or(&Value::Null)
}

/// The UV set that a texture uses, and its transform.
fn mapping_of(texture: &Value) -> (u32, DAffine2) {
    let given = &texture["extensions"]["KHR_texture_transform"];
    let pair = |name: &str, default: f64| DVec2::from([0, 1].map(|at| given[name][at].as_f64().unwrap_or(default)));
    let angle = -given["rotation"].as_f64().unwrap_or(0.0);
    let transform = DAffine2::from_scale_angle_translation(pair("scale", 1.0), angle, pair("offset", 0.0));
    let set = given["texCoord"].as_u64().or(texture["texCoord"].as_u64()).unwrap_or(0);
    (set as u32, if transform.inverse().is_finite() { transform } else { DAffine2::IDENTITY })
}

/// Renumbers the indices to count only the vertices that they use, and returns those. Many primitives may share one
/// list of vertices.
fn compact(indices: &mut [u32], count: usize) -> Result<Vec<u32>> {
    let mut numbers = vec![0_u32; count];
    for index in indices.iter() {
        let Some(number) = numbers.get_mut(*index as usize) else {
            bail!("the index {index} is out of range, as there are {count} vertices");
        };
        *number = 1;
    }
    let used: Vec<u32> = (0..count as u32).filter(|index| numbers[*index as usize] == 1).collect();
    (0..).zip(&used).for_each(|(number, index)| numbers[*index as usize] = number);
    indices.iter_mut().for_each(|index| *index = numbers[*index as usize]);
    Ok(used)
}

fn triangles_of(indices: &[u32], mode: Mode) -> Vec<[u32; 3]> {
    let runs = indices.windows(3);
    match mode {
        Mode::TriangleStrip => runs.enumerate().map(|(at, run)| [run[0], run[1 + at % 2], run[2 - at % 2]]).collect(),
        Mode::TriangleFan => runs.map(|run| [indices[0], run[1], run[2]]).collect(),
        _ => indices.as_chunks().0.into(),
    }
}

impl Reader<'_> {
    /// Reads one primitive. `json` is its entry in the file, and `positions` is its POSITION accessor.
    pub fn read(&self, primitive: &Primitive, json: &Value, positions: Index<Accessor>) -> Result<Parts> {
        let buffers = self.buffers;
        let draco = &json["extensions"][DRACO];
        let packed = draco["bufferView"].as_u64().map(|view| buffers.draco(Index::new(view as u32))).transpose()?;
        let count = packed.as_ref().map_or_else(|| buffers.count(positions), |mesh| Ok(mesh.num_points()))?;
        let mut indices: Vec<u32> = match (&packed, primitive.indices) {
            (Some(mesh), _) => mesh.faces().iter().flatten().map(|point| point.0).collect(),
            (None, Some(accessor)) => buffers.indices(accessor).context("its indices")?,
            (None, None) => (0..count as u32).collect(),
        };
        let used = compact(&mut indices, count)?;
        let attribute = |semantic: Semantic| -> Result<Vec<DVec4>> {
            let name = semantic.to_string();
            let Some(accessor) = accessor_of(primitive, semantic) else { return Ok(Vec::new()) };
            let in_draco = packed.as_ref().zip(draco["attributes"][&name].as_u64());
            buffers.vectors(accessor, in_draco, &used).with_context(|| format!("its {name}"))
        };

        let material = json["material"].as_u64().map_or(&Value::Null, |index| &self.json["materials"][index as usize]);
        let (set, transform) = mapping_of(main_texture(material));
        let set = if accessor_of(primitive, Semantic::TexCoords(set)).is_some() { set } else { 0 };
        // A quantised file keeps the scale of its UVs in the texture's transform. In any other, the transform tiles.
        let is_listed =
            |list: &str| self.json[list].as_array().is_some_and(|all| all.iter().any(|one| one == QUANTIZATION));
        let are_floats =
            accessor_of(primitive, Semantic::TexCoords(set)).map_or(Ok(true), |uvs| buffers.is_float(uvs))?;
        let is_quantised = !are_floats && (is_listed("extensionsUsed") || is_listed("extensionsRequired"));
        let unpacking = if is_quantised { transform } else { DAffine2::IDENTITY };
        let tiling = if is_quantised { DAffine2::IDENTITY } else { transform };
        let uv = |stored: DVec4| unpacking.transform_point2(DVec2::new(stored.x, stored.y)).as_vec2();
        Ok(Parts {
            positions: attribute(Semantic::Positions)?.into_iter().map(DVec4::truncate).collect(),
            normals: attribute(Semantic::Normals)?.into_iter().map(|one| one.truncate().as_vec3()).collect(),
            uvs: attribute(Semantic::TexCoords(set))?.into_iter().map(uv).collect(),
            colors: attribute(Semantic::Colors(self.color_set))?.into_iter().map(DVec4::as_vec4).collect(),
            triangles: triangles_of(&indices, if packed.is_some() { Mode::Triangles } else { valid(&primitive.mode)? }),
            tiling,
        })
    }
}

pub fn placed(mut part: Parts, matrix: DMat4) -> Parts {
    let linear = DMat3::from_mat4(matrix);
    if linear.determinant() < 0.0 {
        part.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    // A node that is flattened has no inverse, and its normals are then worked out afresh.
    let normal_matrix = Some(linear.inverse().transpose()).filter(DMat3::is_finite).unwrap_or(DMat3::ZERO);
    let normal_matrix = normal_matrix * linear.determinant().abs().cbrt();
    part.normals.iter_mut().for_each(|normal| *normal = (normal_matrix * normal.as_dvec3()).as_vec3());
    part.positions.iter_mut().for_each(|position| *position = matrix.transform_point3(*position));
    part
}
