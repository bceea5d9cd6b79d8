//! Saves a scene with copies of all that it names, as a folder that can be moved.
//!
//! No file is renamed, since names say which map a file holds and appear in labels. Namesakes go into `files`,
//! `files-2` and so on.

use super::compose::Progress;
use super::export::Written;
use super::folder::{self, Content, Entry};
use super::scene_file;
use crate::scene::paths::{check_exists, file_name};
use crate::scene::setting::Setting;
use crate::scene::{Look, Map, Scene};
use crate::shape::mesh_buffers;
use crate::texture::material::Listing;
use anyhow::{Error, Result, ensure};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

const SCENE_NAME: &str = "scene.toml";

/// Files and folders whose contents must stay where they are to one another, each with the name of its copy.
type Roots = BTreeMap<PathBuf, String>;

pub fn save(scene: &Scene, destination: &Path, progress: Progress<'_>) -> Result<Written> {
    let named = scene.paths();
    let mut roots: Roots = named.iter().map(|path| (path.clone(), file_name(path))).collect();
    // Each file's path with no `..`, and the path to read it by.
    let mut files: BTreeMap<PathBuf, PathBuf> = BTreeMap::new();
    let mut warnings: Vec<String> = Vec::new();
    for path in &named {
        check_exists(path, &[]).map_err(Error::msg)?;
        if path.is_dir() {
            let needed = Listing::read(path)?.needed(&chosen_colors(scene, path), &named);
            files.extend(needed.into_iter().map(|file| (file.clone(), file)));
            continue;
        }
        files.insert(path.clone(), path.clone());
        for buffer in mesh_buffers(path) {
            if !buffer.is_file() {
                warnings.push(format!("{}: its buffer {} is missing", path.display(), buffer.display()));
                continue;
            }
            ensure!(
                buffer.starts_with(path.with_file_name("")),
                "{}: it names its buffer by an absolute path, so a copy could not be moved; export it as a .glb",
                path.display()
            );
            let plain = without_parent_steps(&buffer);
            let shared = path.ancestors().find(|folder| plain.starts_with(folder)).unwrap_or(path);
            roots.entry(shared.into()).or_insert_with(|| file_name(path).replace('.', "-"));
            files.insert(plain, buffer);
        }
    }

    let places = place(&roots);
    let copy_of = |path: &Path| -> PathBuf {
        let inside =
            |(root, place): &(&Path, PathBuf)| Some(place.iter().chain(path.strip_prefix(root).ok()?).collect());
        places.iter().find_map(inside).unwrap_or_else(|| path.into())
    };
    let mut moved = Scene { hashes: BTreeMap::new(), ..scene.clone() };
    moved.map_paths(copy_of);
    for (original, copy) in named.iter().map(|path| (path, copy_of(path))) {
        ensure!(
            copy.write().as_str().map(Path::new) == Some(&copy),
            "{original:?}: a scene file cannot hold this name; rename it"
        );
    }
    let text = scene_file::text_of(&moved)?;
    let mut entries = vec![Entry { name: SCENE_NAME.into(), content: Content::Bytes(text.as_bytes()) }];
    entries.extend(files.iter().map(|(path, source)| Entry { name: copy_of(path), content: Content::CopyOf(source) }));
    // An earlier copy is not replaced: its scene may have been edited, and a map left from it would join a material.
    let files = folder::write(destination, &entries, None, progress)?;
    Ok(Written { files, warnings })
}

/// The colour map that each layer made of `folder` has chosen, which selects one of its materials.
fn chosen_colors(scene: &Scene, folder: &Path) -> Vec<Option<PathBuf>> {
    let mut looks: Vec<Look> = vec![scene.look.clone()];
    for flat in scene.each_row() {
        looks.extend((0..flat.panes.len()).map(|pane| flat.pane_look(pane)));
        looks.push(flat.look);
    }
    let mut colors: BTreeSet<Option<PathBuf>> = BTreeSet::new();
    for layer in looks.iter().flat_map(|look| look.layers.iter()) {
        if layer.source.path().is_some_and(|path| path == folder) {
            colors.insert(layer.overrides.iter().rfind(|one| one.map == Map::Color).and_then(|one| one.file.clone()));
        }
    }
    if colors.is_empty() { vec![None] } else { colors.into_iter().collect() }
}

fn without_parent_steps(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(part);
        }
    }
    plain
}

/// Where each outermost root goes. Names that differ only in case are kept apart, as Windows and macOS need.
fn place(roots: &Roots) -> Vec<(&Path, PathBuf)> {
    let mut namesakes: BTreeMap<String, usize> = BTreeMap::new();
    let mut places: Vec<(&Path, PathBuf)> = Vec::new();
    for (root, name) in roots {
        if root.ancestors().skip(1).any(|outer| roots.contains_key(outer)) {
            continue;
        }
        let count = namesakes.entry(name.to_lowercase()).or_default();
        *count += 1;
        let shelf = if *count == 1 { "files".into() } else { format!("files-{count}") };

        places.push((root, Path::new(&shelf).join(if root.parent().is_some() { name } else { "drive" })));
    }
    places
}

#[cfg(test)]
mod tests;
