//! Writes a model as a binary glTF file with one node, called `Mesh`.

use super::model::Model;
use anyhow::{Context, Result};
use glam::Vec3;
use serde_json::{Map, Value, json};

// glTF's codes for the types of components.
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;

#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Buffer {
    /// Returns the index of the values' accessor.
    fn add<T: bytemuck::Pod>(&mut self, values: &[T], kind: &str, component: u32) -> usize {
        let index = self.accessors.len();
        self.views.push(json!({ "buffer": 0, "byteOffset": self.bytes.len(), "byteLength": size_of_val(values) }));
        self.accessors
            .push(json!({ "bufferView": index, "componentType": component, "count": values.len(), "type": kind }));
        self.bytes.extend_from_slice(bytemuck::cast_slice(values));
        index
    }
}

fn length_field(length: usize) -> Result<[u8; 4]> {
    Ok(u32::try_from(length).context("the shape is too large for a GLB file")?.to_le_bytes())
}

pub fn encode(model: &Model) -> Result<Vec<u8>> {
    let mut buffer = Buffer::default();
    let mut attributes = Map::new();
    let positions = buffer.add(&model.positions, "VEC3", FLOAT);
    buffer.accessors[positions]["min"] = json!(model.positions.iter().copied().fold(Vec3::MAX, Vec3::min).to_array());
    buffer.accessors[positions]["max"] = json!(model.positions.iter().copied().fold(Vec3::MIN, Vec3::max).to_array());
    attributes.insert("POSITION".into(), positions.into());
    attributes.insert("NORMAL".into(), buffer.add(&model.normals, "VEC3", FLOAT).into());
    attributes.insert("TEXCOORD_0".into(), buffer.add(&model.uvs, "VEC2", FLOAT).into());
    if !model.colors.is_empty() {
        attributes.insert("COLOR_0".into(), buffer.add(&model.colors, "VEC4", FLOAT).into());
    }
    let indices = buffer.add(model.triangles.as_flattened(), "SCALAR", UNSIGNED_INT);
    let mut text = serde_json::to_vec(&json!({
        "asset": { "version": "2.0", "generator": "lapblend" },
        "scene": 0,
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "name": "Mesh", "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": attributes, "indices": indices }] }],
        "accessors": buffer.accessors,
        "bufferViews": buffer.views,
        "buffers": [{ "byteLength": buffer.bytes.len() }],
    }))?;
    text.resize(text.len().next_multiple_of(4), b' ');
    // The file's header has three words, and each chunk's has two.
    let total = 4 * (3 + 2 + 2) + text.len() + buffer.bytes.len();
    let header: [&[u8]; 3] = [b"glTF", &2_u32.to_le_bytes(), &length_field(total)?];
    let json_chunk: [&[u8]; 3] = [&length_field(text.len())?, b"JSON", &text];
    let binary_chunk: [&[u8]; 3] = [&length_field(buffer.bytes.len())?, b"BIN\0", &buffer.bytes];
    Ok([header, json_chunk, binary_chunk].concat().concat())
}
