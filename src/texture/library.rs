//! The decoded images, kept so that only a changed file is ever decoded twice.

use super::decode::{self, Decoded, Header};
use super::material::{Asset, Map, Material};
use super::memo::{Memo, Tick, lock};
use super::pixels::{Depth, Pixels, Samples};
use super::{builtin, surface};
use crate::scene::look::Wrap;
use crate::scene::setting::{Choice, nearest};
use crate::scene::source::{BuiltinLayer, BuiltinMask, LayerSource, Source, file_name};
use crate::scene::value::Size;
use anyhow::{Context, Result, bail};
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

/// How much of what the current scene does not use stays decoded.
const SPARE_BYTES: usize = 96 << 20;

/// A file's length and time of change.
type Stamp = Option<(u64, SystemTime)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}

/// The three textures of a layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    Color,
    Normal,
    /// Occlusion, roughness and height.
    Surface,
}

impl Slot {
    pub const ALL: [Self; 3] = [Self::Color, Self::Normal, Self::Surface];

    pub fn maps(self) -> &'static [Map] {
        match self {
            Self::Color => &[Map::Color],
            Self::Normal => &[Map::Normal],
            Self::Surface => &Map::SURFACE,
        }
    }
}

/// An image made from others, which are named by their ids.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Derived {
    Flat(Slot),
    InSrgb(u64),
    Normals(u64),
    Surface([Option<(u64, usize, bool)>; 3]),
    Field(BuiltinMask, usize, Size, Wrap),
}

#[derive(Default)]
pub struct Library {
    /// The version of each file in use. Only [`Self::refresh`] moves on to a newer one.
    stamps: Mutex<HashMap<PathBuf, Stamp>>,
    folders: Mutex<HashMap<PathBuf, Material>>,
    headers: Memo<(Asset, Stamp), Header>,
    pub(crate) decoded: Memo<(Asset, Stamp), Decoded>,
    derived: Memo<Derived, Pixels>,
    /// The names of the files being decoded now.
    busy: Mutex<Vec<String>>,
}

impl Library {
    /// A layer's maps. A lone image also serves as `lone_map`.
    pub fn material(&self, source: &LayerSource, lone_map: Option<Map>) -> Result<Material> {
        let path = match source {
            Source::Builtin(layer) => return Ok(Material::builtin(*layer)),
            Source::Path(path) => path,
        };
        if let Some(material) = lock(&self.folders).get(path) {
            return Ok(material.clone());
        }
        self.check_exists::<BuiltinLayer>(path)?;
        if !path.is_dir() {
            return Ok(Material::of_image(path, lone_map));
        }
        let material = Material::of_folder(path)?;
        lock(&self.folders).insert(path.clone(), material.clone());
        Ok(material)
    }

    /// Refuses a missing path, suggesting the built-in or the neighbouring file that was meant.
    pub fn check_exists<Builtin: Choice>(&self, path: &Path) -> Result<()> {
        if lock(&self.stamps).get(path).is_some_and(Option::is_some) || path.exists() {
            return Ok(());
        }
        let name = file_name(path);
        let siblings = path.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten();
        let mut names = siblings.flatten().map(|entry| file_name(&entry.path()));
        if let Some(other) = names.find(|other| other.eq_ignore_ascii_case(&name)) {
            bail!("{}: no such file; did you mean `{other}`? Letter case matters here", path.display());
        }
        if path.extension().is_some() {
            bail!("{}: no such file", path.display());
        }
        let builtin = nearest(&name, &Builtin::names());
        bail!("{}: no such file or folder; did you mean the built-in `{builtin}`?", path.display())
    }

    fn versioned(&self, asset: &Asset) -> (Asset, Stamp) {
        let Asset::File(path) = asset else { return (asset.clone(), None) };
        let mut stamps = lock(&self.stamps);
        let known = stamps.entry(path.clone()).or_default();
        *known = known.or_else(|| stamp(path));
        (asset.clone(), *known)
    }

    /// An image's size and depth, without decoding it.
    pub fn header(&self, asset: &Asset) -> Result<Header> {
        self.header_of_version(self.versioned(asset))
    }

    fn header_of_version(&self, version: (Asset, Stamp)) -> Result<Header> {
        let asset = &version.0.clone();
        let read = || match asset {
            Asset::Noise(_) => Ok(Header { size: builtin::NOISE_SIZE, depth: Depth::Eight }),
            _ => open(asset).map(|opened| opened.header),
        };
        Ok(*self.headers.get(version, read).with_context(|| asset.to_string())?)
    }

    /// An image's stored values.
    pub fn decoded(&self, asset: &Asset) -> Result<Arc<Decoded>> {
        self.decode_version(self.versioned(asset))
    }

    fn decode_version(&self, version: (Asset, Stamp)) -> Result<Arc<Decoded>> {
        let asset = version.0.clone();
        let decoded = self.decoded.get(version, || {
            if let Asset::Noise(layer) = asset {
                return Ok(Decoded::plain(builtin::noise_layer(layer)));
            }
            let name = file_name(Path::new(&asset.to_string()));
            lock(&self.busy).push(name.clone());
            let decoded = open(&asset).and_then(decode::Opened::decode);
            lock(&self.busy).retain(|other| *other != name);
            decoded
        });
        decoded.with_context(|| asset.to_string())
    }

    /// The image for one of a layer's textures. Warnings about its files are added to `notes`.
    pub fn image(&self, material: &Material, slot: Slot, notes: &mut Vec<String>) -> Result<Arc<Pixels>> {
        let mut files: Vec<Option<(Arc<Decoded>, usize, bool)>> = Vec::new();
        for map in slot.maps() {
            files.push(match material.map(*map) {
                None => None,
                Some(source) => {
                    let file = self.decoded(&source.asset)?;
                    notes.extend(file.warnings.iter().map(|warning| format!("{}: {warning}", source.asset)));
                    Some((file, source.channel, source.inverted))
                }
            });
        }
        let derive = |key: Derived, make: &dyn Fn() -> Pixels| self.derived.get(key, || Ok(make()));
        let flat = |rgb: [u16; 3]| Pixels::new(Size::new(1, 1), 3, Samples::U16(rgb.into()));
        match (slot, &files[0]) {
            (Slot::Color, None) => derive(Derived::Flat(slot), &|| flat([0xB000; 3])),
            (Slot::Normal, None) => derive(Derived::Flat(slot), &|| flat([0x8000, 0x8000, 0xFFFF])),
            (Slot::Color, Some((file, ..))) => match &file.conversion {
                Some(conversion) => derive(Derived::InSrgb(file.pixels.id), &|| conversion.apply(&file.pixels)),
                None => Ok(Arc::clone(&file.pixels)),
            },
            (Slot::Normal, Some((file, ..))) if file.lacks_blue => {
                derive(Derived::Normals(file.pixels.id), &|| surface::complete_normals(&file.pixels))
            }
            (Slot::Normal, Some((file, ..))) => Ok(Arc::clone(&file.pixels)),
            (Slot::Surface, _) => {
                let channels: [Option<surface::Channel>; 3] = std::array::from_fn(|at| {
                    files[at].as_ref().map(|(file, channel, inverted)| (Arc::clone(&file.pixels), *channel, *inverted))
                });
                let ids = channels
                    .each_ref()
                    .map(|one| one.as_ref().map(|(pixels, channel, inverted)| (pixels.id, *channel, *inverted)));
                derive(Derived::Surface(ids), &|| surface::pack(&channels))
            }
        }
    }

    pub fn builtin_field(&self, mask: BuiltinMask, layers: usize, size: Size, wrap: Wrap) -> Result<Arc<Pixels>> {
        self.derived.get(Derived::Field(mask, layers, size, wrap), || Ok(builtin::field(mask, layers, size, wrap)))
    }

    /// The names of the files being decoded now.
    pub fn busy_with(&self) -> Vec<String> {
        lock(&self.busy).clone()
    }

    /// Takes up the changes on disk to the files under `in_use`, and forgets the rest. A changed
    /// file that does not decode keeps its old pixels; the reasons are returned.
    pub fn refresh(&self, in_use: &BTreeSet<PathBuf>) -> Vec<String> {
        lock(&self.folders).retain(|folder, material| {
            if let Ok(current) = Material::of_folder(folder) {
                *material = current;
            }
            in_use.contains(folder)
        });
        lock(&self.stamps).retain(|path, _| in_use.iter().any(|used| path.starts_with(used)));
        let known: HashMap<PathBuf, Stamp> = lock(&self.stamps).clone();
        let mut faults = Vec::new();
        for (path, old) in known {
            let new = stamp(&path);
            if new != old {
                let version = (Asset::File(path.clone()), new);
                match self.header_of_version(version.clone()).and_then(|_| self.decode_version(version)) {
                    Ok(_) => drop(lock(&self.stamps).insert(path, new)),
                    Err(error) => faults.push(format!("{error:#}. Showing it as it was.")),
                }
            }
        }
        faults
    }

    /// Drops most of what has not been used since `since`.
    pub fn trim(&self, since: Tick) {
        self.headers.trim(since, 64, |_| 1);
        self.decoded.trim(since, SPARE_BYTES, |file| file.pixels.bytes());
        self.derived.trim(since, SPARE_BYTES / 2, |pixels| pixels.bytes().max(1 << 16));
    }
}

fn open(asset: &Asset) -> Result<decode::Opened> {
    match asset {
        Asset::File(path) => decode::open_file(path),
        Asset::Embedded(layer, index) => {
            let files = builtin::files(*layer).context("this built-in has no files")?;
            decode::open(Box::new(std::io::Cursor::new(files[*index])))
        }
        Asset::Noise(_) => bail!("noise is computed, not decoded"),
    }
}
