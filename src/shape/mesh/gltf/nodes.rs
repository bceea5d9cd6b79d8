//! Where a glTF file's scene puts its meshes. Nodes are read in 64 bits, as they may be at map coordinates.

use super::buffers::Buffers;
use anyhow::{Context, Result, ensure};
use glam::{DMat4, DQuat, DVec3, DVec4};
use gltf::json::Index;
use serde::Deserialize;
use serde_json::Value;
use std::collections::BTreeMap;

pub const INSTANCING: &str = "EXT_mesh_gpu_instancing";

#[derive(Default, Deserialize)]
#[serde(default)]
struct Hierarchy {
    scene: Option<usize>,
    scenes: Vec<Scene>,
    nodes: Vec<Node>,
    skins: Vec<Skin>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Scene {
    nodes: Vec<usize>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Node {
    children: Vec<usize>,
    mesh: Option<usize>,
    skin: Option<usize>,
    matrix: Option<[f64; 16]>,
    translation: [f64; 3],
    rotation: Option<[f64; 4]>,
    scale: Option<[f64; 3]>,
    extensions: Value,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Skin {
    joints: Vec<usize>,
    inverse_bind_matrices: Option<u32>,
}

fn composed(translation: DVec3, rotation: DVec4, scale: DVec3) -> DMat4 {
    DMat4::from_scale_rotation_translation(scale, DQuat::from_vec4(rotation.normalize_or(DVec4::W)), translation)
}

impl Node {
    fn local(&self) -> DMat4 {
        let rotation = self.rotation.map_or(DVec4::W, DVec4::from);
        let scale = self.scale.map_or(DVec3::ONE, DVec3::from);
        self.matrix.as_ref().map_or_else(|| composed(self.translation.into(), rotation, scale), DMat4::from_cols_array)
    }

    /// The matrix of each copy of its mesh within the node.
    fn copies(&self, buffers: &Buffers<'_>) -> Result<Vec<DMat4>> {
        let attribute = |name: &str| -> Result<Vec<DVec4>> {
            let Some(accessor) = self.extensions[INSTANCING]["attributes"][name].as_u64() else {
                return Ok(Vec::new());
            };
            let accessor = Index::new(accessor as u32);
            buffers
                .vectors(accessor, None, &buffers.all_of(accessor)?)
                .with_context(|| format!("its instances' {name}"))
        };
        let translations = attribute("TRANSLATION")?;
        let rotations = attribute("ROTATION")?;
        let scales = attribute("SCALE")?;
        let copy = |at: usize| {
            let translation = translations.get(at).map_or(DVec3::ZERO, |one| one.truncate());
            let scale = scales.get(at).map_or(DVec3::ONE, |one| one.truncate());
            composed(translation, rotations.get(at).copied().unwrap_or(DVec4::W), scale)
        };
        Ok((0..translations.len().max(rotations.len()).max(scales.len()).max(1)).map(copy).collect())
    }
}

impl Hierarchy {
    /// The world matrix of each node under the roots.
    fn place(&self, roots: &[usize]) -> Result<BTreeMap<usize, DMat4>> {
        let mut placed = BTreeMap::new();
        let mut waiting: Vec<(usize, DMat4)> = roots.iter().map(|root| (*root, DMat4::IDENTITY)).collect();
        while let Some((index, parent)) = waiting.pop() {
            let node = self.nodes.get(index).context("a node's index is out of range")?;
            let matrix = parent * node.local();
            ensure!(placed.insert(index, matrix).is_none(), "node {index} has two parents, or is its own ancestor");
            waiting.extend(node.children.iter().map(|child| (*child, matrix)));
        }
        Ok(placed)
    }

    /// A skinned mesh ignores its node and follows its joints. At rest they all move it alike, so the first will do.
    fn skin_matrix(&self, skin: usize, placed: &BTreeMap<usize, DMat4>, buffers: &Buffers<'_>) -> Result<DMat4> {
        let skin = self.skins.get(skin).context("a skin's index is out of range")?;
        let joint = skin.joints.first().and_then(|joint| placed.get(joint)).copied().unwrap_or_default();
        let inverse_bind = skin.inverse_bind_matrices.map(|accessor| buffers.first_matrix(Index::new(accessor)));
        Ok(joint * inverse_bind.transpose().context("its skin")?.unwrap_or_default())
    }
}

/// The matrices at which each mesh is drawn, by the mesh's index. A file with no scene shows every mesh once.
pub fn placements(json: &Value, meshes: usize, buffers: &Buffers<'_>) -> Result<BTreeMap<usize, Vec<DMat4>>> {
    let hierarchy = Hierarchy::deserialize(json).context("it is not valid glTF")?;
    let named = hierarchy.scene.and_then(|scene| hierarchy.scenes.get(scene));
    let Some(scene) = named.into_iter().chain(&hierarchy.scenes).find(|scene| !scene.nodes.is_empty()) else {
        return Ok((0..meshes).map(|mesh| (mesh, vec![DMat4::IDENTITY])).collect());
    };
    let placed = hierarchy.place(&scene.nodes)?;
    let mut placements: BTreeMap<usize, Vec<DMat4>> = BTreeMap::new();
    for (index, matrix) in &placed {
        let node = &hierarchy.nodes[*index];
        let Some(mesh) = node.mesh else { continue };
        let matrix = node.skin.map_or(Ok(*matrix), |skin| hierarchy.skin_matrix(skin, &placed, buffers))?;
        let copies = node.copies(buffers).with_context(|| format!("node {index}"))?;
        placements.entry(mesh).or_default().extend(copies.into_iter().map(|copy| matrix * copy));
    }
    Ok(placements)
}
