//! The words by which exporters name their files, and what such files hold. The tests give each one's source.

use crate::scene::Map::{Color, Height, Metalness, Normal, Occlusion, Roughness};
use crate::scene::{Choice, Map};
use std::collections::HashMap;
use std::sync::LazyLock;

/// A map in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    pub map: Map,
    /// `None` if the map is the whole image.
    pub channel: Option<usize>,
    /// Gloss in place of roughness.
    pub inverted: bool,
}

/// What a word says of its file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Meaning {
    /// Empty for a map that lapblend has no use for.
    pub parts: Vec<Part>,
    /// Among files for one map, the lowest rank is taken.
    pub rank: usize,
}

pub const fn whole(map: Map) -> Part {
    Part { map, channel: None, inverted: false }
}

const fn packed(map: Map, channel: usize) -> Part {
    Part { map, channel: Some(channel), inverted: false }
}

const GLOSS: Part = Part { inverted: true, ..whole(Roughness) };
const GLOSS_IN_ALPHA: Part = Part { channel: Some(3), ..GLOSS };
const GLOSS_WORDS: &str = "gloss glossiness smoothness";
const BUMP_WORDS: &str = "bump ht";

/// The files that a map's own words in `scene/map.rs` do not cover, the most trusted first. A file with several maps is
/// also known by their words in a row, as in `OcclusionRoughnessMetallic` or `alb_ht`.
const CONVENTIONS: &[(&str, &[Part])] = &[
    // Unity's, and Unreal's and Quixel's abbreviations.
    ("basemap albedotransparency maintex bc", &[whole(Color)]),
    ("d c", &[whole(Color)]),
    ("n", &[whole(Normal)]),
    ("r", &[whole(Roughness)]),
    ("o mixedao", &[whole(Occlusion)]),
    ("h dp", &[whole(Height)]),
    ("m mt", &[whole(Metalness)]),
    // Unreal's, Poly Haven's and glTF's.
    ("orm arm aorm", &[packed(Occlusion, 0), packed(Roughness, 1), packed(Metalness, 2)]),
    ("rma rmo rmao", &[packed(Roughness, 0), packed(Metalness, 1), packed(Occlusion, 2)]),
    ("mra mro mrao", &[packed(Metalness, 0), packed(Roughness, 1), packed(Occlusion, 2)]),
    ("ord ordp ard orh", &[packed(Occlusion, 0), packed(Roughness, 1), packed(Height, 2)]),
    ("mr", &[packed(Metalness, 2), packed(Roughness, 1)]),
    ("", &[packed(Roughness, 1), packed(Metalness, 2)]),
    ("", &[packed(Occlusion, 0), packed(Metalness, 2), packed(Roughness, 1)]),
    // Unity's.
    ("", &[packed(Metalness, 0), GLOSS_IN_ALPHA]),
    ("maskmap", &[packed(Metalness, 0), packed(Occlusion, 1), GLOSS_IN_ALPHA]),
    ("specularsmoothness specularglossiness specgloss", &[GLOSS_IN_ALPHA]),
    // Terrain3D's and HTerrain's, and their like.
    ("", &[whole(Color), packed(Height, 3)]),
    ("", &[whole(Color), packed(Roughness, 3)]),
    ("", &[whole(Color), GLOSS_IN_ALPHA]),
    ("", &[whole(Normal), packed(Roughness, 3)]),
    ("", &[whole(Normal), packed(Height, 3)]),
    (GLOSS_WORDS, &[GLOSS]),
    (BUMP_WORDS, &[whole(Height)]),
    // Quixel's base colour is Unreal's bump, and some studios' albedo is Unreal's alpha.
    ("b a", &[whole(Color)]),
    ("specular spec refl reflection s emissive emission e opacity alpha transparency translucency", &[]),
    ("cavity curvature fuzz thickness sss id normalbump bentnormal detailnormal emissivecolor specularcolor", &[]),
    ("coatroughness coatnormal coatcolor clearcoatroughness clearcoatnormal sheencolor sheenroughness", &[]),
];

/// Words that are as likely to be part of a material's name. So are single letters, and words with `metal` or `coat`.
const AMBIGUOUS: [&str; 9] = ["mt", "smoothness", "bc", "dp", "ht", "mr", "ord", "ard", "occ"];

/// Words that say nothing of a map's content: file formats and colour spaces.
pub const TAGS: &str = "png jpg exr tif bit srgb linear lin raw utility aces acescg rec scene texture tex tx data";
pub const PREVIEWS: &str = "preview previews thumb thumbnail thumbs";
/// These mark a preview only at the end of a name.
pub const RENDERS: &str = "sphere cube cylinder flat render swatch icon";

/// Parts of file names that only Unreal's presets write. Its normal maps are DirectX's kind.
pub fn is_for_unreal(file_name: &str) -> bool {
    file_name.starts_with("T_") || file_name.contains("_OcclusionRoughnessMetallic")
}

pub fn is_ambiguous(word: &str) -> bool {
    let has_metal = word.split("metal").skip(1).any(|rest| !rest.starts_with(['l', 'n']));
    word.len() == 1 || has_metal || word.starts_with("coat") || AMBIGUOUS.contains(&word)
}

/// Every way to write these parts' words in a row.
fn spellings(parts: &[Part]) -> Vec<String> {
    parts.iter().fold(vec![String::new()], |starts, part| {
        let words = match (part.map, part.inverted) {
            (_, true) => GLOSS_WORDS.into(),
            (Height, _) => format!("{} {BUMP_WORDS}", Height.traits().words),
            (map, _) => map.traits().words.to_owned(),
        };
        starts.iter().flat_map(|start| words.split(' ').map(move |word| format!("{start}{word}"))).collect()
    })
}

/// Each word, in lower case and without separators.
pub static WORDS: LazyLock<HashMap<String, Meaning>> = LazyLock::new(|| {
    let own = Map::ALL.iter().map(|map| (map.traits().words, vec![whole(*map)]));
    let rows = own.chain(CONVENTIONS.iter().map(|(words, parts)| (*words, parts.to_vec())));
    let mut all = HashMap::new();
    for (row, (words, parts)) in rows.enumerate() {
        let in_a_row = if parts.len() > 1 { spellings(&parts) } else { Vec::new() };
        for word in words.split_whitespace().map(String::from).chain(in_a_row) {
            all.entry(word).or_insert(Meaning { parts: parts.clone(), rank: row });
        }
    }
    all
});

/// The maps in a file that has this word in its name. Underscores in the word are ignored.
pub fn parts_named(word: &str) -> &'static [Part] {
    WORDS.get(&word.replace('_', "")).map_or(&[], |meaning| &meaning.parts)
}
