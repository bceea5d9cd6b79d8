//! The images in a folder or an archive, and the choice of one material from among them.

use super::conventions::{PREVIEWS, is_for_unreal};
use super::names::{self, Named, UNNAMED};
use super::{Asset, FEW, IMAGE_EXTENSIONS, Material, listed};
use crate::scene::paths::{file_name, is_archive, short_name};
use crate::scene::{Choice, Map};
use crate::texture::archive;
use anyhow::{Context, Result, ensure};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, PartialEq)]
pub struct Listing(Vec<Named>);

/// What the files of one material have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SetName<'a> {
    folder: Option<&'a Path>,
    material: &'a str,
    tile: u32,
}

fn set_name(file: &Named) -> SetName<'_> {
    SetName { folder: file.path.parent(), material: &file.material, tile: file.tile }
}

fn holds(file: &Named, map: Map) -> bool {
    file.meaning.parts.iter().any(|part| part.map == map)
}

/// Whether a file has an image's extension and is not hidden, as macOS's `._` companions are.
fn is_image_name(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    !file_name(path).starts_with('.') && IMAGE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// Whether a file is in an archive's folder of previews.
fn is_in_previews(path: &Path) -> bool {
    short_name(path).rsplit('/').skip(1).any(|folder| PREVIEWS.split(' ').any(|word| folder.eq_ignore_ascii_case(word)))
}

fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    Ok(folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<_>>()?)
}

impl Listing {
    /// Whether a layer's path is that of a set of files, and not of one image.
    pub fn is_set(path: &Path) -> bool {
        path.is_dir() || is_archive(path)
    }

    /// Lists an archive, a folder, or else the `textures` folder inside it, where Poly Haven keeps the maps.
    pub fn read(place: &Path) -> Result<Self> {
        let list = |place: &Path| -> Result<Self> {
            let paths = if is_archive(place) { archive::files_in(place) } else { files_in(place) };
            paths.map(Self::of).with_context(|| place.display().to_string())
        };
        let mut listing = list(place)?;
        if listing.sets().is_empty()
            && let Some(inner) = Self::inner_folder(place)
        {
            listing = list(&inner)?;
        }
        ensure!(
            !listing.0.is_empty(),
            "{}: no maps found, as it holds no images; give the folder that does",
            place.display()
        );
        Ok(listing)
    }

    /// The folder called `textures`, in any case, inside `place`.
    pub fn inner_folder(place: &Path) -> Option<PathBuf> {
        files_in(place).ok()?.into_iter().find(|path| file_name(path).eq_ignore_ascii_case("textures") && path.is_dir())
    }

    fn of(mut paths: Vec<PathBuf>) -> Self {
        paths.retain(|path| is_image_name(path) && !is_in_previews(path));
        paths.sort();
        Self(names::read_together(&paths))
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(|file| file.path.as_path())
    }

    /// The files that a copy of this folder needs for the materials of these colour maps, with those among `also`.
    /// Names are read together, so if the fewer files would be read differently, all are needed.
    pub fn needed(&self, colors: &[Option<PathBuf>], also: &BTreeSet<PathBuf>) -> Vec<PathBuf> {
        let reading = |listing: &Self, color: &Option<PathBuf>| {
            let mut material = listing.material(color.as_deref());
            let may_guess = material.is_open(Map::Color) || material.is_open(Map::Normal);
            material.unknown.truncate(if may_guess { FEW } else { 0 });
            Material { maps: material.maps, unknown: material.unknown, ..Material::default() }
        };
        let materials: Vec<Material> = colors.iter().map(|color| reading(self, color)).collect();
        let is_needed = |path: &&Path| {
            let guessed = Asset::File(path.into());
            also.contains(*path) || materials.iter().any(|one| one.uses(path) || one.unknown.contains(&guessed))
        };
        let fewer = Self::of(self.paths().filter(is_needed).map(PathBuf::from).collect());
        let reads_alike = colors.iter().zip(&materials).all(|(color, wanted)| reading(&fewer, color) == *wanted);
        let kept = if reads_alike && !fewer.0.is_empty() { &fewer } else { self };
        kept.paths().map(PathBuf::from).collect()
    }

    /// The materials' files, with the most complete material first.
    fn sets(&self) -> Vec<Vec<&Named>> {
        let mut by_name: BTreeMap<SetName<'_>, Vec<&Named>> = BTreeMap::new();
        for file in self.0.iter().filter(|file| !file.meaning.parts.is_empty()) {
            by_name.entry(set_name(file)).or_default().push(file);
        }
        let mut sets: Vec<Vec<&Named>> = by_name.into_values().collect();
        sets.sort_by_cached_key(|set| {
            let has = |map: Map| set.iter().any(|file| holds(file, map));
            let size = set.iter().map(|file| file.size).max();
            Reverse((has(Map::Color), Map::ALL.iter().filter(|map| has(**map)).count(), size))
        });
        sets
    }

    /// The material that has `color` for its colour map, in that size and variant, or else the most complete one in
    /// its largest size.
    pub fn material(&self, color: Option<&Path>) -> Material {
        let mut others = self.sets();
        let wanted = others.iter().flatten().copied().find(|file| Some(file.path.as_path()) == color);
        let at = others.iter().position(|set| wanted.is_some_and(|file| set.contains(&file))).unwrap_or(0);
        let mut files = if others.is_empty() { Vec::new() } else { others.remove(at) };
        let Some(first) = files.first().copied() else { return self.with_leftovers(Material::default(), &[]) };
        // Maps with no colour of their own belong here if one name starts with the other, as `rock` and `rock_low` do.
        let is_stray = |set: &mut Vec<&Named>| {
            let ours = &first.material;
            let theirs = &set[0].material;
            let is_near = set[0].path.parent() == first.path.parent() && set[0].tile == first.tile;
            is_near
                && (ours.starts_with(theirs) || theirs.starts_with(ours))
                && !set.iter().any(|file| holds(file, Map::Color))
        };
        files.extend(others.extract_if(.., is_stray).flatten());
        files.sort_by_key(|file| {
            let unlike = wanted.map(|wanted| (file.size != wanted.size, file.variant != wanted.variant));
            let is_stray = file.material != first.material;
            (
                is_stray,
                file.meaning.rank == UNNAMED,
                unlike,
                Reverse(file.size),
                file.meaning.rank,
                (file.directx.is_none(), file.directx),
                &file.variant,
            )
        });
        let mut material = Material::default();
        let for_unreal = files.iter().any(|file| is_for_unreal(&file_name(&file.path)));
        files.iter().for_each(|file| material.add(file, for_unreal));
        let (taken, unused): (Vec<&Named>, Vec<&Named>) = files.iter().partition(|file| material.uses(&file.path));
        let is_other_size = |file: &&Named| taken.iter().any(|one| one.word == file.word && one.size != file.size);
        let (other_sizes, unused): (Vec<&Named>, Vec<&Named>) = unused.into_iter().partition(is_other_size);
        let names = |files: &[&Named]| listed(files.iter().map(|file| file.path.as_path()));
        for file in taken.iter().filter(|file| file.material != first.material) {
            let note = format!("{} is taken to belong with {}", names(&[file]), names(&[first]));
            material.notes.push((file.meaning.parts[0].map, note));
        }
        if wanted.is_none() {
            let rivals: Vec<&Named> =
                others.iter().map(|set| *set.iter().find(|file| holds(file, Map::Color)).unwrap_or(&set[0])).collect();
            let ours = names(&[taken.iter().copied().find(|file| holds(file, Map::Color)).unwrap_or(first)]);
            for (what, files) in
                [("materials", rivals), ("sizes", other_sizes)].into_iter().filter(|(_, files)| !files.is_empty())
            {
                let note =
                    format!("it holds several {what}; the set of {ours} is taken, and not that of {}", names(&files));
                material.notes.push((Map::Color, note));
            }
        }
        // The same map in another convention, as DirectX's normals beside OpenGL's, is not missed.
        let may_be_missed = |file: &&Named| {
            let is_twin = |one: &&Named| (&one.meaning, one.directx) == (&file.meaning, file.directx);
            file.word.len() == 1 || taken.iter().any(is_twin)
        };
        self.with_leftovers(material, &unused.into_iter().filter(may_be_missed).collect::<Vec<&Named>>())
    }

    fn with_leftovers(&self, mut material: Material, twins: &[&Named]) -> Material {
        let twins: HashSet<&PathBuf> = twins.iter().map(|file| &file.path).collect();
        for file in self.0.iter().filter(|file| !file.is_preview) {
            if file.meaning.parts.is_empty() && file.word.is_empty() {
                material.unknown.push(Asset::File(file.path.clone()));
            }
            if file.meaning.parts.is_empty() || twins.contains(&file.path) {
                material.skipped.push(file.path.clone());
            }
        }
        material
    }
}
