//! The user's choice of the file for one map of one layer: `LAYER:MAP=FILE[:CHANNEL][:invert][:raw]`.

use super::map::Map;
use super::setting::{Choice, Kind, Range, Setting, choice};
use super::source::path_text;
use super::value::value_text;
use std::path::PathBuf;
use toml::Value;

/// In place of a file, this removes the map.
const NONE: &str = "none";

choice! { Channel {
    Red = "red", "Red";
    Green = "green", "Green";
    Blue = "blue", "Blue";
    Alpha = "alpha", "Alpha";
} }

#[derive(Clone, Debug, PartialEq)]
pub struct MapOverride {
    pub map: Map,
    pub file: Option<PathBuf>,
    /// If unset, the file's name decides.
    pub channel: Option<Channel>,
    /// Gloss in place of roughness, depth in place of height, or a DirectX normal map.
    pub inverted: bool,
    /// Float heights above 1 are not rescaled, and a normal's z is not rebuilt.
    pub raw: bool,
}

/// An override as it is written, with its layer.
pub struct NumberedOverride {
    /// The layer's index.
    pub layer: usize,
    pub choice: MapOverride,
}

impl MapOverride {
    pub fn new(map: Map, file: Option<PathBuf>) -> Self {
        Self { map, file, channel: None, inverted: false, raw: false }
    }
}

impl Setting for NumberedOverride {
    const KIND: Kind = Kind::MapOverride;

    fn read(value: &Value, layers: Range) -> Result<Self, String> {
        let text = value_text(value);
        let parts = text.split_once('=').and_then(|(target, source)| Some((target.split_once(':')?, source.trim())));
        let parts = if text.contains(char::is_control) { None } else { parts };
        let Some(((layer, map), mut file)) = parts else {
            return Err(format!("{text:?} is not LAYER:MAP=FILE, such as 1:roughness=rock.png:alpha or 2:height=none"));
        };
        let layer = u32::read(&layer.into(), layers).map_err(|cause| format!("the layer: {cause}"))?;
        let by_word =
            Map::ALL.iter().find(|one| one.traits().words.split(' ').any(|word| word.eq_ignore_ascii_case(map.trim())));
        let map = by_word.map_or_else(|| Map::read(&map.into(), layers), |map| Ok(*map))?;
        let mut read = MapOverride::new(map, None);
        // A file's own name may hold colons, so only known words are taken from its end.
        while let Some((rest, word)) = file.rsplit_once(':') {
            let word = word.trim().to_lowercase();
            let channel = Channel::ALL.iter().find(|one| [one.name(), &one.name()[..1]].contains(&word.as_str()));
            match (word.as_str(), channel) {
                (_, Some(channel)) => read.channel = Some(*channel),
                ("invert", _) => read.inverted = true,
                ("raw", _) => read.raw = true,
                _ => break,
            }
            file = rest;
        }
        let is_grey = read.map.traits().texture == super::TextureKind::Surface;
        if file.is_empty() {
            return Err(format!("`{text}` names no file; `{NONE}` removes the map"));
        } else if !is_grey && read.channel.is_some() || read.map == Map::Color && read.inverted {
            return Err(format!("`{text}`: a {} map is a whole image, taken as it is", read.map.name()));
        }
        read.file = (!file.eq_ignore_ascii_case(NONE)).then(|| file.into());
        Ok(Self { layer: layer as usize - 1, choice: read })
    }

    fn write(&self) -> Value {
        let Self { layer, choice } = self;
        let file = choice
            .file
            .as_deref()
            .map(path_text)
            .map(|text| if text.eq_ignore_ascii_case(NONE) { format!("./{text}") } else { text });
        let words =
            [choice.channel.map(Choice::name), choice.inverted.then_some("invert"), choice.raw.then_some("raw")];
        let source: Vec<&str> =
            [file.as_deref().unwrap_or(NONE)].into_iter().chain(words.into_iter().flatten()).collect();
        format!("{}:{}={}", layer + 1, choice.map.name(), source.join(":")).into()
    }
}
