//! Which file and channel hold each map of a material: by file name, then by the user's overrides, then by the pixels.

mod conventions;
mod listing;
mod names;

use super::builtin;
use super::inspect::{Appearance, Preview};
use crate::scene::paths::{file_name, short_name};
use crate::scene::{BuiltinLayer, Choice, Map, MapOverride, TextureKind};
pub use conventions::{Part, parts_named};
pub use listing::Listing;
use names::Named;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The extensions looked at in a folder, and offered in dialogs.
pub const IMAGE_EXTENSIONS: [&str; 11] =
    ["png", "jpg", "jpeg", "tga", "bmp", "tif", "tiff", "webp", "exr", "hdr", "dds"];
pub const ALPHA: usize = 3;
/// The most files that a note names, and the most of unknown name that are looked at.
const FEW: usize = 4;

/// One image.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Asset {
    /// The path may lead through an archive, as `rock.zip/color.png` does.
    File(PathBuf),
    /// An index into [`builtin::files`].
    Embedded(BuiltinLayer, usize),
    Noise(BuiltinLayer),
}

impl Asset {
    pub fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }

    pub fn name(&self) -> String {
        file_name(Path::new(&self.to_string()))
    }
}

impl std::fmt::Display for Asset {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(out),
            Self::Embedded(layer, _) | Self::Noise(layer) => layer.name().fmt(out),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MapSource {
    pub asset: Asset,
    /// The channel that holds a grey map.
    pub channel: usize,
    /// A DirectX normal map, or gloss in place of roughness.
    pub inverted: bool,
    /// The pixels may overrule the name: on whether a grey map is one, and on which way a normal map's green points.
    pub is_guess: bool,
    /// Float heights above 1 are not rescaled, and a normal's z is not rebuilt.
    pub raw: bool,
}

impl MapSource {
    fn new(asset: Asset, channel: usize) -> Self {
        Self { asset, channel, inverted: false, is_guess: false, raw: false }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Material {
    maps: [Option<MapSource>; Map::ALL.len()],
    /// The maps that the user has set or removed.
    overridden: Vec<Map>,
    /// Files whose names have no known word for a map.
    unknown: Vec<Asset>,
    /// Files that may be maps, but were not assigned to any map by their names.
    skipped: Vec<PathBuf>,
    /// The guesses made, each with the map whose override would settle it.
    notes: Vec<(Map, String)>,
}

/// The first few of these files' names.
fn listed<'a>(paths: impl Iterator<Item = &'a Path>) -> String {
    let names: Vec<String> = paths.map(short_name).collect();
    let more = if names.len() > FEW { format!(" and {} more", names.len() - FEW) } else { String::new() };
    names[..names.len().min(FEW)].join(", ") + &more
}

/// The one map other than colour that a file's name announces.
pub fn named_map(path: &Path) -> Option<Map> {
    match names::read_alone(path)?.meaning.parts[..] {
        [part] if part.map != Map::Color => Some(part.map),
        _ => None,
    }
}

impl Material {
    pub fn map(&self, map: Map) -> Option<&MapSource> {
        self.maps[map.index()].as_ref()
    }

    /// The map that the material's relief is taken from: its height, or else the luma of its colour.
    pub fn relief_map(&self) -> Map {
        if self.map(Map::Height).is_some() { Map::Height } else { Map::Color }
    }

    /// The maps' files, colour first.
    pub fn assets(&self) -> impl Iterator<Item = &Asset> {
        self.maps.iter().flatten().map(|source| &source.asset)
    }

    /// The maps' files, and those that the pixels could yet make its colour map.
    pub fn possible_files(&self) -> impl Iterator<Item = &Path> {
        let candidates: &[Asset] = if self.is_open(Map::Color) { &self.unknown } else { &[] };
        self.assets().chain(candidates).filter_map(Asset::path)
    }

    pub fn uses(&self, path: &Path) -> bool {
        self.assets().any(|asset| asset.path() == Some(path))
    }

    /// Whether this image's alpha is a map, and so is neither opacity nor a normal's x.
    pub fn has_map_in_alpha(&self, asset: &Asset) -> bool {
        self.maps.iter().flatten().any(|source| source.asset == *asset && source.channel == ALPHA)
    }

    fn fill(&mut self, map: Map, source: MapSource) {
        self.maps[map.index()].get_or_insert(source);
    }

    /// Takes from a file those of its maps that are still missing.
    fn add(&mut self, file: &Named, is_for_unreal: bool) {
        for part in &file.meaning.parts {
            let (inverted, is_guess) = match part.map {
                Map::Normal => (file.directx.unwrap_or(is_for_unreal), file.directx.is_none()),
                map => (part.inverted, map != Map::Color && part.channel.is_none()),
            };
            let source = MapSource::new(Asset::File(file.path.clone()), part.channel.unwrap_or(0));
            self.fill(part.map, MapSource { inverted, is_guess, ..source });
        }
    }

    pub fn builtin(layer: BuiltinLayer) -> Self {
        let mut material = Self::default();
        if builtin::files(layer).is_none() {
            material.fill(Map::Color, MapSource::new(Asset::Noise(layer), 0));
            return material;
        }
        material.fill(Map::Color, MapSource::new(Asset::Embedded(layer, 0), 0));
        material.fill(Map::Normal, MapSource::new(Asset::Embedded(layer, 1), 0));
        // The surface file is a JPEG, which has three channels.
        for (channel, map) in TextureKind::Surface.maps().into_iter().enumerate().take(3) {
            material.fill(map, MapSource::new(Asset::Embedded(layer, 2), channel));
        }
        material
    }

    /// A lone image is the colour map, whichever map its name announces, and `also` that one.
    pub fn of_image(path: &Path, also: Option<Map>) -> Self {
        let mut material = Self::default();
        let source = MapSource::new(Asset::File(path.into()), 0);
        let is_for_unreal = conventions::is_for_unreal(&file_name(path));
        if let Some(file) = names::read_alone(path) {
            material.add(&file, is_for_unreal);
        }
        material.fill(Map::Color, source.clone());
        if let Some(map) = also {
            let inverted = is_for_unreal && map == Map::Normal;
            let source = material.maps[map.index()].get_or_insert(MapSource { is_guess: true, inverted, ..source });
            source.is_guess &= map == Map::Normal;
        }
        material
    }

    pub fn apply(&mut self, MapOverride { map, file, channel, inverted, raw, .. }: &MapOverride) {
        self.maps[map.index()] = file.as_ref().map(|path| {
            // Without a channel, the file's name says how to read it.
            let named = if channel.is_some() {
                None
            } else {
                let found = self.map(*map).filter(|source| source.asset.path() == Some(path)).cloned();
                found.or_else(|| Self::of_image(path, Some(*map)).map(*map).cloned())
            };
            let source =
                named.unwrap_or_else(|| MapSource::new(Asset::File(path.clone()), channel.map_or(0, Choice::index)));
            MapSource {
                inverted: source.inverted || *inverted,
                is_guess: source.is_guess && *map == Map::Normal && !inverted,
                raw: *raw,
                ..source
            }
        });
        self.overridden.push(*map);
        self.notes.retain(|(about, _)| about != map);
    }

    pub fn keep_heights_unscaled(&mut self) {
        if let Some(source) = &mut self.maps[Map::Height.index()] {
            source.raw = true;
        }
    }

    /// Whether `map` is missing and the user has not removed it, so that a guess may still fill it.
    fn is_open(&self, map: Map) -> bool {
        self.map(map).is_none() && !self.overridden.contains(&map)
    }

    /// Corrects what the names said by what the images look like. An image that cannot be read changes nothing here.
    pub fn check_pixels(
        &mut self,
        channels: impl Fn(&Asset) -> Option<usize>,
        preview: impl Fn(&Asset) -> Option<Arc<Preview>>,
    ) {
        let appearance = |asset: &Asset| match channels(asset)? {
            1 | 2 => Some(Appearance::Grey),
            _ => preview(asset).map(|preview| preview.appearance),
        };
        let has_alpha = |asset: &Asset| channels(asset).is_none_or(|count| count % 2 == 0);
        let mut spare: Vec<Asset> = self.unknown.iter().take(FEW).cloned().collect();
        for map in TextureKind::Surface.maps() {
            let Some(MapSource { asset, channel, is_guess, .. }) = self.map(map).cloned() else { continue };
            let fault = match channel {
                ALPHA if !has_alpha(&asset) => "has no alpha",
                _ if is_guess && appearance(&asset).is_some_and(|seen| seen != Appearance::Grey) => "is in colour",
                _ => continue,
            };
            self.maps[map.index()] = None;
            self.notes.push((map, format!("{} {fault}, so it gives no {} map", asset.name(), map.name())));
            if is_guess {
                spare.push(asset);
            }
        }
        for (map, wanted) in [(Map::Color, Appearance::Color), (Map::Normal, Appearance::Normals)] {
            if self.is_open(map)
                && let Some(asset) = spare.iter().find(|asset| appearance(asset) == Some(wanted))
            {
                self.notes.push((
                    map,
                    format!("{} is taken as the {} map, by its look", asset.name(), map.label().to_lowercase()),
                ));
                self.fill(map, MapSource { is_guess: map == Map::Normal, ..MapSource::new(asset.clone(), 0) });
            }
        }
        // Unity's Standard shader keeps smoothness there, under a name that does not say so.
        if let Some(metal) =
            self.map(Map::Metalness).filter(|metal| metal.is_guess && self.is_open(Map::Roughness)).cloned()
            && has_alpha(&metal.asset)
            && preview(&metal.asset).is_some_and(|preview| !preview.is_opaque)
        {
            self.notes.push((Map::Roughness, format!("the alpha of {} is taken as smoothness", metal.asset.name())));
            self.fill(Map::Roughness, MapSource { inverted: true, ..MapSource::new(metal.asset, ALPHA) });
        }
    }

    /// A line for each guess and omission, with the option that overrides it for the layer of this index.
    pub fn notes(&self, layer: usize) -> Vec<String> {
        let option = |map: &str| format!("give --layer-map {}:{map}=FILE", layer + 1);
        let no_color =
            self.is_open(Map::Color).then(|| (Map::Color, "no colour map is found, so the layer is grey".into()));
        let guesses =
            self.notes.iter().chain(&no_color).map(|(map, note)| format!("{note}. To choose, {}", option(map.name())));
        let skipped = listed(self.skipped.iter().map(PathBuf::as_path).filter(|path| !self.uses(path)));
        guesses
            .chain((!skipped.is_empty()).then(|| format!("skipped {skipped}. To use one, {}", option("MAP"))))
            .collect()
    }
}
