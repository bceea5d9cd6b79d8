//! The decoded images, kept so that only a changed file is ever decoded twice.

use super::decode::{self, Decoded, Header};
use super::material::{Asset, Map, Material};
use super::memo::{Memo, Tick, lock};
use super::pixels::{Depth, Pixels, Samples};
use super::versions::{BeingWritten, Change, Stamp, Version, Versions, blame};
use super::{builtin, surface};
use crate::causes::explain;
use crate::scene::look::Wrap;
use crate::scene::setting::{Choice, nearest};
use crate::scene::source::{BuiltinLayer, BuiltinMask, LayerSource, Source, file_name};
use crate::scene::value::Size;
use anyhow::{Context, Result, bail, ensure};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// How much of what the current scene does not use stays decoded.
const SPARE_BYTES: usize = 96 << 20;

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
    versions: Mutex<Versions>,
    pub(crate) decoded: Arc<Memo<(Asset, Option<Stamp>), Decoded>>,
    derived: Arc<Memo<Derived, Pixels>>,
    /// The names of the files being decoded now.
    busy: Arc<Mutex<Vec<String>>>,
}

impl Library {
    /// A layer's maps. A lone image also serves as `lone_map`.
    pub fn material(&self, source: &LayerSource, lone_map: Option<Map>) -> Result<Material> {
        let path = match source {
            Source::Builtin(layer) => return Ok(Material::builtin(*layer)),
            Source::Path(path) => path,
        };
        if let Some(material) = lock(&self.versions).folders.get(path) {
            return Ok(material.clone());
        }
        self.check_exists::<BuiltinLayer>(path)?;
        if !path.is_dir() {
            return Ok(Material::of_image(path, lone_map));
        }
        let material = Material::of_folder(path)?;
        lock(&self.versions).folders.insert(path.clone(), material.clone());
        Ok(material)
    }

    /// Refuses a missing path, suggesting the built-in or the neighbouring file that was meant.
    pub fn check_exists<Builtin: Choice>(&self, path: &Path) -> Result<()> {
        if lock(&self.versions).has_file(path) || path.exists() {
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

    fn version(&self, asset: &Asset) -> Result<Version> {
        if let Some(version) = lock(&self.versions).images.get(asset) {
            return Ok(*version);
        }
        let stamp = Stamp::of(asset);
        let header = match asset {
            Asset::Noise(_) => Header { size: builtin::NOISE_SIZE, depth: Depth::Eight, channels: 1 },
            _ => open(asset).map_err(|error| blame(asset, stamp, error))?.header,
        };
        Ok(*lock(&self.versions).images.entry(asset.clone()).or_insert(Version { stamp, header }))
    }

    /// An image's size and depth, without decoding it.
    pub fn header(&self, asset: &Asset) -> Result<Header> {
        Ok(self.version(asset)?.header)
    }

    /// An image's stored values, which always match its [`Self::header`].
    pub fn decoded(&self, asset: &Asset) -> Result<Arc<Decoded>> {
        let Version { stamp, header } = self.version(asset)?;
        let decoded = self.decoded.get((asset.clone(), stamp), || {
            if let Asset::Noise(layer) = asset {
                return Ok(Decoded::plain(builtin::noise_layer(*layer)));
            }
            let opened = open(asset)?;
            // The limits were checked against the header, which may be another version's by now.
            ensure!(opened.header == header, BeingWritten);
            let name = file_name(Path::new(&asset.to_string()));
            lock(&self.busy).push(name.clone());
            let decoded = opened.decode();
            lock(&self.busy).retain(|other| *other != name);
            decoded
        });
        decoded.map_err(|error| {
            lock(&self.versions).images.remove(asset);
            blame(asset, stamp, error)
        })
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

    /// Takes up the changes on disk to the files and folders `in_use`, and forgets all others.
    /// `load` tries each change on a library of its own first. One that it fails with is left out,
    /// so that the old pixels stay, and the reasons are returned.
    pub fn reload(&self, in_use: &BTreeSet<PathBuf>, load: impl Fn(&Self) -> Result<()>) -> Vec<String> {
        let take_up = |changes: &[Change]| -> Result<()> {
            let mut versions = lock(&self.versions).clone();
            changes.iter().for_each(|change| versions.forget(change));
            let (decoded, derived, busy) =
                (Arc::clone(&self.decoded), Arc::clone(&self.derived), Arc::clone(&self.busy));
            let trial = Self { versions: Mutex::new(versions), decoded, derived, busy };
            load(&trial)?;
            lock(&self.versions).clone_from(&lock(&trial.versions));
            Ok(())
        };
        lock(&self.versions).keep_only(in_use);
        let known = lock(&self.versions).clone();
        let changes = known.changes();
        if changes.len() > 1 && take_up(&changes).is_ok() {
            return Vec::new();
        }
        let errors = changes.chunks(1).filter_map(|change| take_up(change).err());
        let faults: BTreeSet<String> =
            errors.map(|error| format!("{}. Showing it as it was.", explain(&error))).collect();
        faults.into_iter().collect()
    }

    /// Drops most of what has not been used since `since`.
    pub fn trim(&self, since: Tick) {
        self.decoded.trim(since, SPARE_BYTES, |file| file.pixels.bytes());
        self.derived.trim(since, SPARE_BYTES / 2, Pixels::bytes);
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
