//! glTF 2 and GLB: the triangles of the default scene, at rest. Materials and images are never read.

mod buffers;

use super::{Parts, read_file};
use anyhow::{Context, Result, bail, ensure};
use buffers::{Buffers, valid};
use glam::{DAffine2, DMat3, DMat4, DQuat, DVec2, DVec3, DVec4};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked;
use gltf::json::{Index, Node, Root};
use serde_json::Value;
use std::path::{Path, PathBuf};

const DRACO: &str = "KHR_draco_mesh_compression";
/// The starts of the names of the extensions that are read, or that leave the geometry alone.
const HARMLESS: [&str; 7] =
    [DRACO, "KHR_mesh_quantization", "KHR_materials_", "KHR_texture_", "EXT_texture_", "KHR_lights_", "MSFT_texture_"];

/// A file's JSON, and a GLB's binary chunk.
fn chunks(bytes: &[u8]) -> Result<(Value, Option<Vec<u8>>)> {
    let json = |text: &[u8]| -> Result<Value> {
        serde_json::from_slice(text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text))
            .context("its JSON is cut off or damaged")
    };
    if !bytes.starts_with(b"glTF") {
        return Ok((json(bytes)?, None));
    }
    let glb = gltf::Glb::from_slice(bytes).context("this GLB file is cut off or damaged")?;
    Ok((json(&glb.json)?, glb.bin.map(Vec::from)))
}

pub fn buffer_files(path: &Path) -> Option<Vec<PathBuf>> {
    let json: Value = serde_json::from_slice(&read_file(path).ok()?).ok()?;
    let uris = json["buffers"].as_array()?.iter().filter_map(|buffer| buffer["uri"].as_str());
    Some(uris.filter_map(|uri| buffers::local_file(path, uri).ok()).collect())
}

pub fn read(path: &Path, bytes: &[u8], notes: &mut Vec<String>) -> Result<Parts> {
    let (json, binary) = chunks(bytes)?;
    ensure!(json["asset"]["version"].as_str().is_some_and(|version| version.starts_with('2')), "it is not glTF 2");
    let geometry_keys =
        ["accessors", "asset", "buffers", "bufferViews", "extensionsRequired", "meshes", "nodes", "scene", "scenes"];
    let geometry = geometry_keys.into_iter().filter_map(|key| Some((key, json.get(key)?.clone())));
    let root: Root = serde_json::from_value(geometry.collect()).context("it is not valid glTF")?;
    if let Some(name) =
        root.extensions_required.iter().find(|name| !HARMLESS.iter().any(|start| name.starts_with(start)))
    {
        bail!("it needs the extension {name}, which lapblend does not read; export it without that");
    }
    let buffers = Buffers::new(&root, path, binary);
    let mut parts = Parts::default();
    let mut skipped = 0;
    for (index, placement) in instances(&root)? {
        let mesh = root.meshes.get(index).context("a mesh's index is out of range")?;
        for (number, primitive) in mesh.primitives.iter().enumerate() {
            let mode = valid(&primitive.mode)?;
            if !matches!(mode, Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan) {
                skipped += 1;
                continue;
            }
            let own = &json["meshes"][index]["primitives"][number];
            let part =
                read_primitive(&buffers, (primitive, &own["extensions"][DRACO]), placement, uv_transform(&json, own));
            part.and_then(|part| parts.add(part)).with_context(|| format!("mesh {index}"))?;
        }
    }
    notes.extend((skipped > 0).then(|| format!("{skipped} of its parts are points or lines, and are left out")));
    Ok(parts)
}

/// Each mesh in the scene, by its index, with its matrix. A file with no scene shows every mesh.
fn instances(root: &Root) -> Result<Vec<(usize, DMat4)>> {
    let Some(scene) = root.scenes.get(root.scene.map_or(0, |scene| scene.value())) else {
        return Ok((0..root.meshes.len()).map(|mesh| (mesh, DMat4::IDENTITY)).collect());
    };
    let mut waiting: Vec<(Index<Node>, DMat4)> = scene.nodes.iter().map(|node| (*node, DMat4::IDENTITY)).collect();
    let (mut found, mut is_seen) = (Vec::new(), vec![false; root.nodes.len()]);
    while let Some((index, parent)) = waiting.pop() {
        let node = root.get(index).context("a node's index is out of range")?;
        ensure!(
            !std::mem::replace(&mut is_seen[index.value()], true),
            "node {index} has two parents, or is its own ancestor"
        );
        let vector = |given: Option<[f32; 3]>, default: f32| DVec3::from(given.unwrap_or([default; 3]).map(f64::from));
        let rotation =
            node.rotation.map_or(DQuat::IDENTITY, |turn| DQuat::from_array(turn.0.map(f64::from)).normalize());
        let composed =
            DMat4::from_scale_rotation_translation(vector(node.scale, 1.0), rotation, vector(node.translation, 0.0));
        let matrix = parent * node.matrix.map_or(composed, |matrix| DMat4::from_cols_array(&matrix.map(f64::from)));
        found.extend(node.mesh.map(|mesh| (mesh.value(), matrix)));
        waiting.extend(node.children.iter().flatten().map(|child| (*child, matrix)));
    }
    Ok(found)
}

/// The transform on a primitive's base colour texture, in which a quantised file keeps the scale of its UVs.
fn uv_transform(json: &Value, primitive: &Value) -> DAffine2 {
    let material = primitive["material"].as_u64().map_or(&Value::Null, |index| &json["materials"][index as usize]);
    let given = &material["pbrMetallicRoughness"]["baseColorTexture"]["extensions"]["KHR_texture_transform"];
    let pair = |name: &str, default: f64| DVec2::from([0, 1].map(|at| given[name][at].as_f64().unwrap_or(default)));
    DAffine2::from_scale_angle_translation(
        pair("scale", 1.0),
        -given["rotation"].as_f64().unwrap_or(0.0),
        pair("offset", 0.0),
    )
}

fn read_primitive(
    buffers: &Buffers<'_>,
    (primitive, draco): (&Primitive, &Value),
    placement: DMat4,
    to_uv: DAffine2,
) -> Result<Parts> {
    let packed = draco["bufferView"].as_u64().map(|view| buffers.draco(Index::new(view as u32))).transpose()?;
    let attribute = |semantic: Semantic, name: &str| -> Result<Vec<DVec4>> {
        let Some(accessor) = primitive.attributes.get(&Checked::Valid(semantic)) else { return Ok(Vec::new()) };
        buffers
            .vectors(*accessor, packed.as_ref().zip(draco["attributes"][name].as_u64()))
            .with_context(|| format!("its {name}"))
    };
    let positions: Vec<DVec3> = attribute(Semantic::Positions, "POSITION")?
        .iter()
        .map(|one| placement.transform_point3(one.truncate()))
        .collect();
    let of_each_vertex = |semantic: Semantic, name: &str| -> Result<Vec<DVec4>> {
        let values = attribute(semantic, name)?;
        ensure!([0, positions.len()].contains(&values.len()), "its {name} and its POSITION differ in count");
        Ok(values)
    };
    let indices: Vec<u32> = match (&packed, primitive.indices) {
        (Some(mesh), _) => mesh.faces().iter().flatten().map(|point| point.0).collect(),
        (None, Some(accessor)) => {
            buffers.numbers(accessor).context("its indices")?.into_iter().map(|index| index as u32).collect()
        }
        (None, None) => (0..positions.len() as u32).collect(),
    };
    let runs = indices.windows(3);
    let mut triangles: Vec<[u32; 3]> = match valid(&primitive.mode)? {
        Mode::TriangleStrip if packed.is_none() => {
            runs.enumerate().map(|(at, run)| [run[0], run[1 + at % 2], run[2 - at % 2]]).collect()
        }
        Mode::TriangleFan => runs.map(|run| [indices[0], run[1], run[2]]).collect(),
        _ => indices.as_chunks().0.into(),
    };
    let linear = DMat3::from_mat4(placement);
    if linear.determinant() < 0.0 {
        triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    // A node that is flattened has no inverse, and its normals are then worked out afresh.
    let to_normal = Some(linear.inverse().transpose()).filter(DMat3::is_finite).unwrap_or(DMat3::ZERO);
    let to_normal = to_normal * linear.determinant().abs().cbrt();
    Ok(Parts {
        normals: of_each_vertex(Semantic::Normals, "NORMAL")?
            .iter()
            .map(|one| (to_normal * one.truncate()).as_vec3())
            .collect(),
        uvs: of_each_vertex(Semantic::TexCoords(0), "TEXCOORD_0")?
            .iter()
            .map(|one| to_uv.transform_point2(DVec2::new(one.x, one.y)).as_vec2())
            .collect(),
        colors: of_each_vertex(Semantic::Colors(0), "COLOR_0")?.into_iter().map(DVec4::as_vec4).collect(),
        triangles,
        positions,
    })
}
