//! Content hashes of a scene's files, and finding those that have moved.

use super::material::{Asset, Listing};
use crate::scene::paths::absolute;
use crate::scene::{Choice, Map, Scene};
use anyhow::{Context, Result};
use std::io::Read;
use std::path::{Path, PathBuf};
use twox_hash::XxHash3_128;

/// How many folders deep, and through how many entries, a search goes.
const SEARCH_DEPTH: u32 = 3;
const SEARCH_ENTRIES: usize = 5000;

/// Releases that knew no metalness left it out of a folder's hash, and their figures still match.
fn has_hash(path: &Path, hash: &str) -> bool {
    let matches = |maps: &[Map]| hash_of_maps(path, maps).is_ok_and(|found| found == hash);
    matches(Map::ALL) || path.is_dir() && matches(&Map::ALL[..Map::Metalness.index()])
}

/// The hash of a file's bytes, or of the bytes of these maps in a folder.
fn hash_of_maps(path: &Path, maps: &[Map]) -> Result<String> {
    let assets: Vec<Asset> = if path.is_dir() {
        let material = Listing::read(path)?.material(None);
        maps.iter().filter_map(|map| material.map(*map)).map(|source| source.asset.clone()).collect()
    } else {
        vec![Asset::File(path.into())]
    };
    let mut hasher = XxHash3_128::new();
    let mut buffer = vec![0; 1 << 16];
    for asset in &assets {
        let Asset::File(path) = asset else { continue };
        let mut file = super::decode::regular_file(path).with_context(|| asset.to_string())?;
        while let count @ 1.. = file.read(&mut buffer).with_context(|| asset.to_string())? {
            hasher.write(&buffer[..count]);
        }
    }
    Ok(format!("xxh3:{:032x}", hasher.finish_128()))
}

/// Leaves the scene with a hash for each of its files: the one that it has, or else a new one.
pub fn record_hashes(scene: &mut Scene) -> Result<()> {
    let mut known = std::mem::take(&mut scene.hashes);
    for path in scene.paths() {
        let hash = known.remove(&path).map_or_else(|| hash_of_maps(&path, Map::ALL), Ok)?;
        scene.hashes.insert(path, hash);
    }
    Ok(())
}

/// A file that is not as the scene recorded it.
#[derive(Clone, Debug, PartialEq)]
pub struct BrokenLink {
    pub path: PathBuf,
    pub missing: bool,
}

impl std::fmt::Display for BrokenLink {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let state = if self.missing { "is missing" } else { "has changed since the figure was made" };
        write!(out, "{} {state}", self.path.display())
    }
}

pub fn broken_links(scene: &Scene) -> Vec<BrokenLink> {
    let check = |path: PathBuf| -> Option<BrokenLink> {
        let missing = !path.exists();
        let differs = |hash: &String| !has_hash(&path, hash);
        (missing || scene.hashes.get(&path).is_some_and(differs)).then_some(BrokenLink { path, missing })
    };
    scene.paths().into_iter().filter_map(check).collect()
}

/// Points each broken link at `place`, or at something inside it, that has the recorded content. If nothing has, a
/// missing file is replaced by one of the same name.
pub fn relink(scene: &mut Scene, place: &Path) {
    let mut candidates = vec![absolute(place)];
    gather(&absolute(place), SEARCH_DEPTH, &mut candidates);
    for link in broken_links(scene) {
        let namesake = |path: &&PathBuf| path.file_name() == link.path.file_name();
        let alike = |path: &&PathBuf| path.extension() == link.path.extension();
        let by_content = scene.hashes.get(&link.path).and_then(|hash| {
            let mut likeliest_first = candidates.iter().filter(namesake).chain(candidates.iter().filter(alike));
            likeliest_first.find(|path| has_hash(path, hash))
        });
        let by_name = if link.missing { candidates.iter().find(namesake) } else { None };
        if let Some(found) = by_content.or(by_name) {
            replace(scene, &link.path, found);
        }
    }
}

/// Uses `new` wherever the scene uses `old`, or a file inside it.
pub fn replace(scene: &mut Scene, old: &Path, new: &Path) {
    scene
        .map_paths(|path| path.strip_prefix(old).map_or_else(|_| path.into(), |rest| new.iter().chain(rest).collect()));
}

fn gather(folder: &Path, depth: u32, found: &mut Vec<PathBuf>) {
    let room = SEARCH_ENTRIES.saturating_sub(found.len());
    let entries = folder.read_dir().into_iter().flatten().flatten().take(room);
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    found.extend(paths.iter().cloned());
    for inner in paths.iter().filter(|path| depth > 1 && path.is_dir()) {
        gather(inner, depth - 1, found);
    }
}
