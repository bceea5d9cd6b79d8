//! Splits file names into a material's name, a map's word and tags. A name can often be split in several ways, as
//! `Rusty_Metal_Roughness` can. The chosen split is the one whose material name the most other maps share.

use super::conventions::{Meaning, PREVIEWS, RENDERS, TAGS, WORDS, is_ambiguous, whole};
use crate::scene::Map;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

const MAX_WORD_LENGTH: usize = 48;
const UDIM_TILES: std::ops::RangeInclusive<u32> = 1001..=1999;
/// The rank of a colour map that has the material's name alone. Beside a named one, it is a preview.
pub const UNNAMED: usize = usize::MAX;

/// A file, as its name describes it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Named {
    pub path: PathBuf,
    /// The material's name, in lower case and without separators.
    pub material: String,
    pub word: String,
    /// Has no parts if the name is not understood.
    pub meaning: Meaning,
    /// The words after the map's, and any LOD or variant.
    pub variant: String,
    /// The side in pixels, or 0.
    pub size: u32,
    /// The UDIM tile, or 0.
    pub tile: u32,
    pub directx: Option<bool>,
    pub is_preview: bool,
}

/// One way to split a name.
struct Reading {
    named: Named,
    /// The words after the map's that are not tags.
    after: String,
    /// A doubtful split counts only if another map agrees on the material's name.
    is_doubtful: bool,
}

/// Splits at separators, at capitals and around numbers.
fn split_words(stem: &str) -> Vec<String> {
    // Blender's glTF exporter joins the names of the images that it packs, as in `Mat_Metallic-Mat_Roughness`.
    let shared =
        stem.split_once('-').and_then(|(first, _)| first.rsplit_once('_')).map(|(name, _)| format!("-{name}_"));
    let mut text = shared.map_or_else(|| stem.to_owned(), |repeated| stem.replace(&repeated, "_"));
    let phrases = [("opengl", "_gl_"), ("directx", "_dx_"), ("srgb", "_"), ("non-color", "_"), ("rec709", "_")];
    for (phrase, plain) in phrases.into_iter().chain([("normalgl", "normal_gl_"), ("normaldx", "normal_dx_")]) {
        if let Some(at) = text.to_ascii_lowercase().rfind(phrase) {
            // The first letter stays if it is kept, as its case may start a word.
            let kept = usize::from(!plain.starts_with('_'));
            text.replace_range(at + kept..at + phrase.len(), &plain[kept..]);
        }
    }
    let letters: Vec<char> = text.chars().collect();
    let joined =
        |a: &char, b: &char| a.is_ascii_digit() == b.is_ascii_digit() && !(a.is_lowercase() && b.is_uppercase());
    let words = letters.split(|letter| !letter.is_alphanumeric()).flat_map(|part| part.chunk_by(joined));
    words.map(|word| word.iter().collect::<String>().to_lowercase()).collect()
}

/// What a name's tags say, and its other words.
fn read_tags(path: &Path) -> (Named, Vec<String>) {
    let mut named = Named { path: path.into(), ..Named::default() };
    let mut others = Vec::new();
    let mut words = split_words(&path.file_stem().unwrap_or_default().to_string_lossy()).into_iter().peekable();
    while let Some(word) = words.next() {
        match (word.as_str(), word.parse::<u32>()) {
            ("gl" | "ogl" | "dx", _) => named.directx = Some(word == "dx"),
            ("lod" | "var", _) => named.variant.extend(words.next_if(|next| next.parse::<u32>().is_ok())),
            (_, Ok(thousands @ ..=64)) if words.next_if_eq("k").is_some() => named.size = thousands * 1024,
            (_, Ok(side @ 256..)) if side.is_power_of_two() => named.size = side,
            (_, Ok(tile)) if UDIM_TILES.contains(&tile) => named.tile = tile,
            _ if TAGS.split(' ').any(|tag| tag == word) => {}
            _ => others.push(word),
        }
    }
    let is_among = |list: &str, word: &String| list.split(' ').any(|one| one == word);
    let last = others.iter().rfind(|word| word.parse::<u32>().is_err());
    named.is_preview =
        others.iter().any(|word| is_among(PREVIEWS, word)) || last.is_some_and(|word| is_among(RENDERS, word));
    (named, others)
}

fn readings(path: &Path) -> Vec<Reading> {
    let (tagged, words) = read_tags(path);
    let text = words.concat();
    let breaks: Vec<usize> = (0..=words.len()).map(|count| words[..count].concat().len()).collect();
    let meaning = Meaning { parts: vec![whole(Map::Color)], rank: UNNAMED };
    let unnamed = Named { material: text.clone(), meaning, ..tagged.clone() };
    let mut readings = vec![Reading { named: unnamed, after: String::new(), is_doubtful: true }];
    for (start, end) in
        (0..text.len()).flat_map(|start| (1..=MAX_WORD_LENGTH).map(move |length| (start, start + length)))
    {
        let Some((word, meaning)) = text.get(start..end).and_then(|word| WORDS.get_key_value(word)) else { continue };
        let rest = text[end..].strip_prefix("map").unwrap_or(&text[end..]);
        let after = rest.replace(|letter: char| letter.is_ascii_digit(), "");
        let is_doubtful = is_ambiguous(word) || !breaks.contains(&start);
        if breaks.contains(&(text.len() - rest.len())) {
            let (material, variant) = if start == 0 && !after.is_empty() { (rest, "") } else { (&text[..start], rest) };
            let named = Named {
                material: material.into(),
                word: word.clone(),
                meaning: meaning.clone(),
                variant: format!("{}{variant}", tagged.variant),
                ..tagged.clone()
            };
            readings.push(Reading { named, after, is_doubtful });
        }
    }
    readings
}

/// Reads the names of files that lie together.
pub fn read_together(paths: &[PathBuf]) -> Vec<Named> {
    let all: Vec<Vec<Reading>> = paths.iter().map(|path| readings(path)).collect();
    let mut kinds: HashMap<(&str, &str), HashSet<usize>> = HashMap::new();
    for Reading { named, after, .. } in all.iter().flatten() {
        kinds.entry((&named.material, after)).or_default().insert(named.meaning.rank);
    }
    let sharing = |reading: &Reading| kinds[&(reading.named.material.as_str(), reading.after.as_str())].len();
    let best = |readings: &Vec<Reading>| {
        let likely = readings.iter().filter(|one| sharing(one) > 1 || !one.is_doubtful && !one.named.is_preview);
        let best = likely.max_by_key(|one| (sharing(one), one.after.is_empty(), one.named.word.len()));
        let unknown = || Named { meaning: Meaning::default(), ..readings[0].named.clone() };
        best.map_or_else(unknown, |one| Named { is_preview: false, ..one.named.clone() })
    };
    all.iter().map(best).collect()
}

/// Reads the name of a file by itself, which announces a map only if it plainly ends in the map's word.
pub fn read_alone(path: &Path) -> Option<Named> {
    let plain = readings(path).into_iter().filter(|one| !one.is_doubtful && one.after.is_empty());
    plain.map(|one| one.named).max_by_key(|named| named.word.len())
}
