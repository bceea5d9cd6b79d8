//! glTF 2 and GLB: the triangles of the default scene, at rest. Images are never read, and of a material only how its
//! textures are mapped.

mod buffers;
mod nodes;
mod primitive;

use super::{Parts, read_file};
use anyhow::{Context, Result, bail, ensure};
use buffers::{Buffers, valid};
use glam::{DAffine2, DMat4};
use gltf::json::Root;
use gltf::json::mesh::{Mode, Semantic};
use primitive::{Reader, accessor_of};
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const READ_EXTENSIONS: [&str; 3] = [primitive::DRACO, primitive::QUANTIZATION, nodes::INSTANCING];
/// Parts of the names of the extensions that leave the geometry alone.
const HARMLESS: [&str; 6] = ["_materials_", "_texture_", "_lights_", "_animation_", "_xmp", "_audio"];

/// A GLB's JSON chunk and its binary one. Chunks of other types are ignored.
fn glb_chunks(bytes: &[u8]) -> Option<(&[u8], Option<&[u8]>)> {
    let word = |bytes: &[u8], at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    let mut rest = bytes.get(12..word(bytes, 8)?)?;
    let mut chunks: BTreeMap<&[u8], &[u8]> = BTreeMap::new();
    while rest.len() >= 8 {
        let (content, after) = rest[8..].split_at_checked(word(rest, 0)?)?;
        chunks.entry(&rest[4..8]).or_insert(content);
        rest = after;
    }
    Some((chunks.get(&b"JSON"[..])?, chunks.get(&b"BIN\0"[..]).copied()))
}

/// glTF allows an integer to be written as `2.0` or `1e2`.
fn make_integers(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(make_integers),
        Value::Object(entries) => entries.values_mut().for_each(make_integers),
        _ => {
            if let Some(whole) = value.as_f64().filter(|number| number.fract() == 0.0 && (0.0..1e15).contains(number)) {
                *value = (whole as u64).into();
            }
        }
    }
}

/// A file's JSON, and a GLB's binary chunk.
fn parse(bytes: &[u8]) -> Result<(Value, Option<&[u8]>)> {
    ensure!(!bytes.starts_with(b"glTF\x01"), "it is glTF 1, and not glTF 2; export it again");
    let is_glb = bytes.starts_with(b"glTF");
    let (text, binary) =
        if is_glb { glb_chunks(bytes).context("this GLB file is cut off or damaged")? } else { (bytes, None) };
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    let mut json: Value = serde_json::from_slice(text).context("its JSON is cut off or damaged")?;
    make_integers(&mut json);
    Ok((json, binary))
}

pub fn buffer_files(path: &Path) -> Option<Vec<PathBuf>> {
    let (json, _) = parse(&read_file(path).ok()?).ok()?;
    let uris = json["buffers"].as_array()?.iter().filter_map(|buffer| buffer["uri"].as_str());
    Some(uris.filter_map(|uri| buffers::local_file(path, uri).ok()).collect())
}

fn check_readable(json: &Value) -> Result<()> {
    let asset = &json["asset"];
    ensure!(asset["version"].as_str().is_some_and(|version| version.starts_with('2')), "it is not glTF 2");
    if let Some(version) = asset["minVersion"].as_str().filter(|version| *version != "2.0") {
        bail!("it needs a reader of glTF {version}; export it as glTF 2.0");
    }
    for name in json["extensionsRequired"].as_array().into_iter().flatten().filter_map(Value::as_str) {
        ensure!(
            !name.ends_with("_meshopt_compression"),
            "it needs {name}, and lapblend does not read meshopt; run gltfpack without -c, or export it with Draco or uncompressed"
        );
        ensure!(
            READ_EXTENSIONS.contains(&name) || HARMLESS.iter().any(|part| name.contains(part)),
            "it needs the extension {name}, which lapblend does not read; export it without that"
        );
    }
    Ok(())
}

pub fn read(path: &Path, bytes: &[u8], notes: &mut Vec<String>) -> Result<Parts> {
    let (json, binary) = parse(bytes)?;
    check_readable(&json)?;
    let keys = ["accessors", "asset", "buffers", "bufferViews", "meshes"];
    let geometry = keys.into_iter().filter_map(|key| Some((key, json.get(key)?.clone())));
    let root: Root = serde_json::from_value(geometry.collect()).context("it is not valid glTF")?;
    let buffers = Buffers::new(&root, path, binary.map(Vec::from));
    let placements = nodes::placements(&json, root.meshes.len(), &buffers)?;
    let read_with = |color_set: u32, notes: &mut Vec<String>| {
        read_meshes(&root, &Reader { json: &json, buffers: &buffers, color_set }, &placements, notes)
    };
    let parts = read_with(0, notes)?;

    // Blender writes a white COLOR_0 for a material that uses no colours, and the painted ones after it.
    let has_paint = |parts: &Parts| parts.colors.windows(2).any(|pair| pair[0] != pair[1]);
    let primitives = || root.meshes.iter().flat_map(|mesh| &mesh.primitives);
    let has_set = |set: &u32| primitives().any(|one| accessor_of(one, Semantic::Colors(*set)).is_some());
    for set in (1..).take_while(|set| has_set(set) && !has_paint(&parts)) {
        let other = read_with(set, &mut Vec::new())?;
        if has_paint(&other) {
            notes.push(format!("its COLOR_0 is blank, so its vertex colours are those of COLOR_{set}"));
            return Ok(other);
        }
    }
    Ok(parts)
}

fn read_meshes(
    root: &Root,
    reader: &Reader<'_>,
    placements: &BTreeMap<usize, Vec<DMat4>>,
    notes: &mut Vec<String>,
) -> Result<Parts> {
    let mut parts = Parts::default();
    let mut skipped = 0;
    let mut has_morph_targets = false;
    // The tiling of each primitive that has UVs, with its triangle count.
    let mut tilings: Vec<(DAffine2, usize)> = Vec::new();
    for (index, matrices) in placements {
        let mesh = root.meshes.get(*index).context("a mesh's index is out of range")?;
        for (number, primitive) in mesh.primitives.iter().enumerate() {
            let Some(positions) = accessor_of(primitive, Semantic::Positions) else { continue };
            if !matches!(valid(&primitive.mode)?, Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan) {
                skipped += matrices.len();
                continue;
            }
            has_morph_targets |= primitive.targets.is_some();
            let own = &reader.json["meshes"][index]["primitives"][number];
            let part = reader.read(primitive, own, positions).with_context(|| format!("mesh {index}"))?;
            if !part.uvs.is_empty() {
                tilings.push((part.tiling, part.triangles.len()));
            }
            for (copy, matrix) in std::iter::repeat_n(part, matrices.len()).zip(matrices) {
                parts.add(primitive::placed(copy, *matrix)).with_context(|| format!("mesh {index}"))?;
            }
        }
    }
    parts.tiling = tilings.iter().max_by_key(|(_, triangles)| *triangles).map_or(DAffine2::IDENTITY, |(one, _)| *one);
    if tilings.iter().any(|(tiling, _)| *tiling != parts.tiling) {
        notes.push(
            "its materials tile differently, and the layers follow the largest part's. Set Repeats to scale them"
                .into(),
        );
    }
    if has_morph_targets {
        notes.push("its morph targets are left out. To see one, apply it before exporting".into());
    }
    if skipped > 0 {
        notes.push(format!("{skipped} of its parts are points or lines, and are left out"));
    }
    Ok(parts)
}
