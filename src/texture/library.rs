//! The decoded images, kept so that only a changed file is ever decoded twice.

use super::decode::{self, Decoded, Header};
use super::material::{Asset, Material};
use super::pixels::{Depth, Pixels, Samples};
use super::versions::{BeingWritten, Change, Stamp, Version, Versions, name_the_file};
use super::{builtin, surface};
use crate::cache::{Cache, Tick, lock};
use crate::scene::paths::file_name;
use crate::scene::setting::nearest;
use crate::scene::{BuiltinLayer, BuiltinMask, Choice, LayerSource, Map, Size, Source, TextureKind, Wrap};
use anyhow::{Context, Result, bail, ensure};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// How much of what the current scene does not use stays decoded.
const SPARE_BYTES: usize = 96 << 20;

/// An image made from others, which are named by their ids.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Derived {
    Flat(TextureKind),
    InSrgb(u64),
    Normals(u64),
    Surface(Vec<Option<(u64, usize, bool)>>),
    Field(BuiltinMask, usize, Size, Wrap),
}

#[derive(Default)]
pub struct Library {
    versions: Mutex<Versions>,
    pub(crate) decoded: Arc<Cache<(Asset, Option<Stamp>), Decoded>>,
    derived: Arc<Cache<Derived, Pixels>>,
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
            _ => open(asset).map_err(|error| name_the_file(asset, stamp, error))?.header,
        };
        Ok(*lock(&self.versions).images.entry(asset.clone()).or_insert(Version { stamp, header }))
    }

    /// An image's size and depth, without decoding it. `max_side` is the adapter's limit.
    pub fn header_within(&self, asset: &Asset, max_side: u32) -> Result<Header> {
        let header = self.version(asset)?.header;
        ensure!(
            header.size.longest() <= max_side,
            "{asset}: {} is past this adapter's limit of {max_side} pixels a side",
            header.size
        );
        Ok(header)
    }

    /// The files that one of a material's textures is made from, the largest first.
    pub fn files_of(&self, material: &Material, kind: TextureKind, max_side: u32) -> Result<Vec<(Asset, Header)>> {
        let with_header = |map: Map| {
            material.map(map).map(|source| Ok((source.asset.clone(), self.header_within(&source.asset, max_side)?)))
        };
        let mut files: Vec<(Asset, Header)> = kind.maps().into_iter().filter_map(with_header).collect::<Result<_>>()?;
        files.sort_by_key(|(_, header)| header.size.area());
        files.reverse();
        Ok(files)
    }

    /// An image's stored values, which always match its [`Self::header_within`].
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
            name_the_file(asset, stamp, error)
        })
    }

    /// The image for one of a layer's textures. Warnings about its files are added to `notes`.
    pub fn image(&self, material: &Material, kind: TextureKind, notes: &mut Vec<String>) -> Result<Arc<Pixels>> {
        let mut files: Vec<Option<(Arc<Decoded>, usize, bool)>> = Vec::new();
        for map in kind.maps() {
            files.push(match material.map(map) {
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
        match (kind, &files[0]) {
            (TextureKind::Color, None) => derive(Derived::Flat(kind), &|| flat([0xB000; 3])),
            (TextureKind::Normal, None) => derive(Derived::Flat(kind), &|| flat([0x8000, 0x8000, 0xFFFF])),
            (TextureKind::Color, Some((file, ..))) => match &file.conversion {
                Some(conversion) => derive(Derived::InSrgb(file.pixels.id), &|| conversion.apply(&file.pixels)),
                None => Ok(Arc::clone(&file.pixels)),
            },
            (TextureKind::Normal, Some((file, ..))) if file.lacks_blue => {
                derive(Derived::Normals(file.pixels.id), &|| surface::complete_normals(&file.pixels))
            }
            (TextureKind::Normal, Some((file, ..))) => Ok(Arc::clone(&file.pixels)),
            (TextureKind::Surface, _) => {
                let channel = |(file, channel, inverted): &(Arc<Decoded>, usize, bool)| {
                    (Arc::clone(&file.pixels), *channel, *inverted)
                };
                let channels: Vec<Option<surface::Channel>> =
                    files.iter().map(|file| file.as_ref().map(channel)).collect();
                let id = |(pixels, channel, inverted): &surface::Channel| (pixels.id, *channel, *inverted);
                let ids = channels.iter().map(|one| one.as_ref().map(id)).collect();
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

    /// Forgets all files and folders but those `in_use`, and lists how these have changed on disk.
    pub fn changes(&self, in_use: &BTreeSet<PathBuf>) -> Vec<Change> {
        lock(&self.versions).keep_only(in_use);
        let known = lock(&self.versions).clone();
        known.changes()
    }

    /// A library that sees these changes, and shares this one's decoded images.
    pub fn with_changes(&self, changes: &[Change]) -> Self {
        let mut versions = lock(&self.versions).clone();
        changes.iter().for_each(|change| versions.forget(change));
        Self {
            versions: Mutex::new(versions),
            decoded: Arc::clone(&self.decoded),
            derived: Arc::clone(&self.derived),
            busy: Arc::clone(&self.busy),
        }
    }

    /// Goes over to the versions of the files that `other` has read.
    pub fn adopt(&self, other: &Self) {
        lock(&self.versions).clone_from(&lock(&other.versions));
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
