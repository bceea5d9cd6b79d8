//! Which file holds which map of a material, going by the names that texture sites use.

use super::builtin;
use crate::scene::{BuiltinLayer, Choice, Map, TextureKind};
use anyhow::{Context, Result, bail};
use std::path::{Path, PathBuf};

/// One image.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Asset {
    File(PathBuf),
    /// An index into [`builtin::files`].
    Embedded(BuiltinLayer, usize),
    Noise(BuiltinLayer),
}

impl std::fmt::Display for Asset {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(out),
            Self::Embedded(layer, _) | Self::Noise(layer) => layer.name().fmt(out),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct MapSource {
    pub asset: Asset,
    /// The channel that holds a one-channel map.
    pub channel: usize,
    /// A DirectX normal map, or gloss in place of roughness.
    pub inverted: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Material {
    maps: [Option<MapSource>; Map::ALL.len()],
}

/// The extensions looked at in a folder, and offered in dialogs.
pub const IMAGE_EXTENSIONS: [&str; 11] =
    ["png", "jpg", "jpeg", "tga", "bmp", "tif", "tiff", "webp", "exr", "hdr", "dds"];

/// A map that a file's name announces.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Role {
    map: Map,
    channel: usize,
    inverted: bool,
    /// Among files for one map, the lowest rank is taken.
    rank: u8,
}

/// Reads the last word of a name that is not a size, a number, a format or a convention.
fn roles(path: &Path) -> Vec<Role> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let role = |map: Map, channel: usize, inverted: bool, rank: u8| Role { map, channel, inverted, rank };
    let mut directx = false;
    for word in stem.rsplit(|c: char| !c.is_alphanumeric()) {
        return match word.trim_end_matches(|c: char| c.is_ascii_digit()) {
            "dx" | "directx" => {
                directx = true;
                continue;
            }
            "" | "gl" | "ogl" | "opengl" | "map" | "png" | "jpg" => continue,
            size if size.trim_start_matches(|c: char| c.is_ascii_digit()) == "k" => continue,
            "normaldx" => vec![role(Map::Normal, 0, true, 1)],
            "gloss" | "glossiness" => vec![role(Map::Roughness, 0, true, 2)],
            "arm" | "orm" => vec![role(Map::Occlusion, 0, false, 1), role(Map::Roughness, 1, false, 1)],
            "bump" => vec![role(Map::Height, 0, false, 1)],
            word => {
                let named = Map::ALL.iter().filter(|map| map.traits().words.contains(&word));
                named
                    .map(|map| (*map, directx && *map == Map::Normal))
                    .map(|(map, flipped)| role(map, 0, flipped, flipped.into()))
                    .collect()
            }
        };
    }
    Vec::new()
}

/// The one map other than colour that a file's name announces.
pub fn named_map(path: &Path) -> Option<Map> {
    match roles(path)[..] {
        [Role { map, .. }] if map != Map::Color => Some(map),
        _ => None,
    }
}

impl Material {
    pub fn map(&self, map: Map) -> Option<&MapSource> {
        self.maps[map.index()].as_ref()
    }

    pub fn assets(&self) -> impl Iterator<Item = &Asset> {
        self.maps.iter().flatten().map(|source| &source.asset)
    }

    fn fill(&mut self, map: Map, asset: Asset, channel: usize, inverted: bool) {
        self.maps[map.index()].get_or_insert(MapSource { asset, channel, inverted });
    }

    pub fn builtin(layer: BuiltinLayer) -> Self {
        let mut material = Self::default();
        if builtin::files(layer).is_none() {
            material.fill(Map::Color, Asset::Noise(layer), 0, false);
            return material;
        }
        material.fill(Map::Color, Asset::Embedded(layer, 0), 0, false);
        material.fill(Map::Normal, Asset::Embedded(layer, 1), 0, false);
        // The surface file is a JPEG, which has three channels.
        for (channel, map) in TextureKind::Surface.maps().into_iter().enumerate().take(3) {
            material.fill(map, Asset::Embedded(layer, 2), channel, false);
        }
        material
    }

    /// A lone image is the colour map, whichever map its name announces, and `also` that one.
    pub fn of_image(path: &Path, also: Option<Map>) -> Self {
        let mut material = Self::default();
        for role in roles(path) {
            material.fill(role.map, Asset::File(path.into()), role.channel, role.inverted);
        }
        for map in also.into_iter().chain([Map::Color]) {
            material.fill(map, Asset::File(path.into()), 0, false);
        }
        material
    }

    /// Finds the maps in a folder, or in the `textures` folder inside it, where Poly Haven's
    /// archives keep them.
    pub fn of_folder(folder: &Path) -> Result<Self> {
        let mut found: Vec<(Role, PathBuf)> = Vec::new();
        for (depth, place) in [folder.to_path_buf(), folder.join("textures")].iter().enumerate() {
            if depth == 0 || found.is_empty() && place.is_dir() {
                for entry in std::fs::read_dir(place).with_context(|| place.display().to_string())? {
                    let path = entry.with_context(|| place.display().to_string())?.path();
                    if is_image_name(&path) {
                        found.extend(roles(&path).into_iter().map(|role| (role, path.clone())));
                    }
                }
            }
        }
        if found.is_empty() {
            bail!(
                "{}: no maps found in this folder; their names should end in color, diff, \
                 normal, nor_gl, roughness, ao, arm or height",
                folder.display()
            );
        }
        found.sort_by(|a, b| (a.0.rank, &a.1).cmp(&(b.0.rank, &b.1)));
        let mut material = Self::default();
        for (role, path) in found {
            material.fill(role.map, Asset::File(path), role.channel, role.inverted);
        }
        Ok(material)
    }
}

/// Whether a file has an image's extension and is not hidden, as macOS's `._` companions are.
fn is_image_name(path: &Path) -> bool {
    let hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let extension = path.extension().unwrap_or_default();
    !hidden && IMAGE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}
