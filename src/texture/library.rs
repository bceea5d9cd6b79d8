//! The decoded images, kept so that only a changed file is ever decoded twice.

use super::builtin;
use super::decode::{self, Decoded, Header};
use super::inspect::Preview;
use super::material::{Asset, Listing, MapSource, Material};
use super::pixels::{Depth, Pixels};
use super::prepare::{self, Image};
use super::versions::{BeingWritten, Change, Stamp, Version, Versions, name_the_file};
use crate::cache::{Cache, Tick, lock};
use crate::scene::paths::{absolute, on_disk};
use crate::scene::{BuiltinLayer, BuiltinMask, Choice, Look, Map, Size, Source, TextureKind, Wrap};
use anyhow::{Context, Result, bail, ensure};
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// The budget for decoded images that the current scene does not use.
const SPARE_BYTES: usize = 96 << 20;

/// No image is decoded just to be looked at if it takes more than this.
const MAX_PREVIEWED_BYTES: usize = 1 << 30;

/// One version of one image.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct FileKey {
    asset: Asset,
    stamp: Option<Stamp>,
}

/// Everything that a built-in mask's field is computed from.
#[derive(Clone, PartialEq, Eq, Hash)]
struct FieldKey {
    mask: BuiltinMask,
    layers: usize,
    size: Size,
    wrap: Wrap,
}

/// All that the image for one of a layer's textures is made from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ImageKey {
    kind: TextureKind,
    sources: Vec<Option<(MapSource, Option<Stamp>)>>,
    alpha_is_map: bool,
}

#[derive(Default)]
pub struct Library {
    versions: Mutex<Versions>,
    pub(crate) shared: Arc<Shared>,
}

/// The caches, which libraries share even if they use different versions of the files.
#[derive(Default)]
pub struct Shared {
    pub(crate) decoded: Cache<FileKey, Decoded>,
    previews: Cache<FileKey, Preview>,
    images: Cache<ImageKey, Image>,
    fields: Cache<FieldKey, Pixels>,
    /// The names of the files being decoded now.
    busy: Mutex<Vec<String>>,
    /// For each mesh, the other files that it referred to when it was last read, even if it then failed to load.
    mesh_buffers: Mutex<HashMap<PathBuf, Vec<PathBuf>>>,
}

impl Library {
    /// A layer's maps, by their names and the look's overrides. A lone image also serves as `lone_map`.
    pub fn material(&self, look: &Look, layer: usize, lone_map: Option<Map>) -> Result<Material> {
        let overrides = || look.layers[layer].overrides.iter();
        let color = overrides().rfind(|one| one.map == Map::Color).and_then(|one| one.file.as_deref());
        let mut material = match &look.layers[layer].source {
            Source::Builtin(builtin) => Material::builtin(*builtin),
            Source::Path(path) => match self.listing(path)? {
                Some(listing) => listing.material(color),
                None => Material::of_image(path, lone_map),
            },
        };
        overrides().for_each(|one| material.apply(one));
        Ok(material)
    }

    /// The files in a material's folder or archive, or `None` if `path` is a lone image.
    pub fn listing(&self, path: &Path) -> Result<Option<Arc<Listing>>> {
        if let Some(listing) = lock(&self.versions).folders.get(path) {
            return Ok(Some(Arc::clone(listing)));
        }
        self.check_exists::<BuiltinLayer>(on_disk(path))?;
        if !Listing::is_set(path) {
            return Ok(None);
        }
        let listing = Arc::new(Listing::read(path)?);
        lock(&self.versions).folders.insert(path.into(), Arc::clone(&listing));
        Ok(Some(listing))
    }

    /// Checks a material's guessed maps against their pixels. Only the images in doubt are decoded.
    pub fn check_pixels(&self, material: &mut Material) {
        let channels = |asset: &Asset| Some(self.version(asset).ok()?.header.channels);
        material.check_pixels(channels, |asset| self.preview(asset).ok());
    }

    pub fn preview(&self, asset: &Asset) -> Result<Arc<Preview>> {
        let Version { stamp, header } = self.version(asset)?;
        ensure!(header.decoded_bytes() <= MAX_PREVIEWED_BYTES, "{asset}: it is too large to preview");
        let key = FileKey { asset: asset.clone(), stamp };
        self.shared.previews.get(key.clone(), || {
            let preview = Preview::of(&self.decoded(asset)?.pixels);
            if header.is_large() {
                self.shared.decoded.remove(&key);
            }
            Ok(preview)
        })
    }

    /// Refuses a missing path, suggesting the built-in or the neighbouring file that was meant.
    pub fn check_exists<Builtin: Choice>(&self, path: &Path) -> Result<()> {
        if lock(&self.versions).has_file(path) {
            return Ok(());
        }
        crate::scene::paths::check_exists(path, &Builtin::names()).map_err(anyhow::Error::msg)
    }

    /// The stamps of the version of a mesh or a method that is in use. `others` lists the files that it refers to.
    pub fn stamps_in_use(&self, path: &Path, others: impl FnOnce() -> Vec<PathBuf>) -> Vec<Option<Stamp>> {
        let known = lock(&self.versions).stamped.get(path).cloned();
        let files = known.unwrap_or_else(|| {
            let stamped = |file: Asset| (file.clone(), Stamp::of(&file));
            let others = others();
            lock(&self.shared.mesh_buffers).insert(path.into(), others.clone());
            let found = [path.into()].into_iter().chain(others).map(Asset::File).map(stamped).collect();
            lock(&self.versions).stamped.entry(path.into()).or_insert(found).clone()
        });
        files.into_iter().map(|(_, stamp)| stamp).collect()
    }

    /// The paths, and the files that the meshes among them refer to.
    pub fn with_mesh_buffers(&self, mut paths: BTreeSet<PathBuf>) -> BTreeSet<PathBuf> {
        let known = lock(&self.shared.mesh_buffers);
        let buffers: Vec<&PathBuf> = paths.iter().filter_map(|path| known.get(path)).flatten().collect();
        paths.extend(buffers.into_iter().map(|buffer| absolute(buffer)));
        paths
    }

    /// Forgets the version of a mesh or a method that failed to load, so that the next attempt reads whatever is there then.
    pub fn forget_stamps(&self, path: &Path) {
        lock(&self.versions).stamped.remove(path);
    }

    /// Runs slow work, and lists `name` in [`Self::busy_with`] meanwhile.
    pub fn while_busy<T>(&self, name: String, work: impl FnOnce() -> T) -> T {
        lock(&self.shared.busy).push(name.clone());
        let outcome = work();
        lock(&self.shared.busy).retain(|other| *other != name);
        outcome
    }

    pub fn version(&self, asset: &Asset) -> Result<Version> {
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
        let decoded = self.shared.decoded.get(FileKey { asset: asset.clone(), stamp }, || {
            if let Asset::Noise(layer) = asset {
                return Ok(Decoded::plain(builtin::noise_layer(*layer)));
            }
            let opened = open(asset)?;
            // The limits were checked against the header, which may be another version's by now.
            ensure!(opened.header == header, BeingWritten);
            self.while_busy(asset.name(), || opened.decode())
        });
        decoded.map_err(|error| {
            lock(&self.versions).images.remove(asset);
            name_the_file(asset, stamp, error)
        })
    }

    pub fn image_key(&self, material: &Material, kind: TextureKind) -> Result<ImageKey> {
        let stamped = |source: &MapSource| Ok((source.clone(), self.version(&source.asset)?.stamp));
        let sources: Vec<Option<(MapSource, Option<Stamp>)>> =
            kind.maps().into_iter().map(|map| material.map(map).map(stamped).transpose()).collect::<Result<_>>()?;
        let alpha_is_map = sources[0].as_ref().is_some_and(|(source, _)| material.has_map_in_alpha(&source.asset));
        Ok(ImageKey { kind, sources, alpha_is_map })
    }

    /// The image for one of a layer's textures.
    pub fn image(&self, material: &Material, kind: TextureKind) -> Result<Arc<Image>> {
        let key = self.image_key(material, kind)?;
        self.shared.images.get(key.clone(), || {
            let mut files: Vec<Option<(&MapSource, Arc<Decoded>)>> = Vec::new();
            for source in &key.sources {
                files.push(match source {
                    Some((source, _)) => Some((source, self.decoded(&source.asset)?)),
                    None => None,
                });
            }
            Ok(prepare::image(kind, &files, key.alpha_is_map))
        })
    }

    /// Drops an image and its decoded files, of which only the previews stay.
    pub fn release(&self, key: &ImageKey) {
        self.shared.images.remove(key);
        for (MapSource { asset, .. }, stamp) in key.sources.iter().flatten() {
            let key = FileKey { asset: asset.clone(), stamp: *stamp };
            if let Some(file) = self.shared.decoded.remove(&key) {
                self.shared.previews.get(key, || Ok(Preview::of(&file.pixels))).ok();
            }
        }
    }

    pub fn builtin_field(&self, mask: BuiltinMask, layers: usize, size: Size, wrap: Wrap) -> Result<Arc<Pixels>> {
        self.shared.fields.get(FieldKey { mask, layers, size, wrap }, || Ok(builtin::field(mask, layers, size, wrap)))
    }

    /// The names of the files being decoded now.
    pub fn busy_with(&self) -> Vec<String> {
        lock(&self.shared.busy).clone()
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
        Self { versions: Mutex::new(versions), shared: Arc::clone(&self.shared) }
    }

    /// Switches to the versions of the files that `other` has read.
    pub fn adopt(&self, other: &Self) {
        lock(&self.versions).clone_from(&lock(&other.versions));
    }

    /// Evicts the images that have not been used since `since`, down to each cache's spare budget.
    pub fn trim(&self, since: Tick) {
        self.shared.decoded.trim(since, SPARE_BYTES, |file| file.pixels.bytes());
        self.shared.images.trim(since, SPARE_BYTES / 2, |image| image.pixels.bytes());
        self.shared.fields.trim(since, SPARE_BYTES / 2, Pixels::bytes);
        self.shared.previews.trim_by_age(since);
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
