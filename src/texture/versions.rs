//! Which version of each file, and which listing of each folder, is in use. Only a reload moves
//! on to a newer one, so a file that is being rewritten never shows half-done.

use super::decode::Header;
use super::material::{Asset, Listing};
use crate::scene::paths::on_disk;
use anyhow::{Error, Result};
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

/// A file counts as written once it has been still for this long.
pub const QUIET: Duration = Duration::from_millis(200);
/// The longest wait for a file that is being written.
const MAX_WAIT: Duration = Duration::from_secs(2);

/// What tells one version of a file from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stamp {
    length: u64,
    modified: SystemTime,
    /// When the file's entry changed, which unlike `modified` no copy or archive carries over.
    replaced: (i64, i64),
}

impl Stamp {
    /// `None` for a built-in, and for a file that is gone.
    pub fn of(asset: &Asset) -> Option<Self> {
        let metadata = on_disk(asset.path()?).metadata().ok()?;
        #[cfg(unix)]
        let replaced = {
            use std::os::unix::fs::MetadataExt;
            (metadata.ctime(), metadata.ctime_nsec())
        };
        #[cfg(not(unix))]
        let replaced = (0, 0);
        Some(Self { length: metadata.len(), modified: metadata.modified().ok()?, replaced })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Version {
    pub stamp: Option<Stamp>,
    pub header: Header,
}

/// The error of a read that may well succeed in a moment.
#[derive(Debug, thiserror::Error)]
#[error("the file is still being written")]
pub struct BeingWritten;

/// The error of a failed read that expected `stamp`, with the file's name.
pub fn name_the_file(asset: &Asset, stamp: Option<Stamp>, error: Error) -> Error {
    // A writer empties a file before it dates it, and on a busy disk can stall in between.
    let start = Instant::now();
    while Stamp::of(asset).is_some_and(|now| now.length == 0) && start.elapsed() < 2 * QUIET {
        std::thread::sleep(QUIET / 10);
    }
    let now = Stamp::of(asset);
    let is_fresh = now.is_some_and(|now| now.modified.elapsed().is_ok_and(|age| age < QUIET));
    let cause: Error = if now != stamp || is_fresh { BeingWritten.into() } else { error };
    cause.context(asset.to_string())
}

/// Runs `attempt` again for as long as it fails with [`BeingWritten`], within [`MAX_WAIT`].
pub fn retry_while_being_written<T>(attempt: impl Fn() -> Result<T>) -> Result<T> {
    let mut since: Option<Instant> = None;
    loop {
        match attempt() {
            Err(error) if error.is::<BeingWritten>() && since.get_or_insert_with(Instant::now).elapsed() < MAX_WAIT => {
                std::thread::sleep(QUIET / 4);
            }
            outcome => return outcome,
        }
    }
}

/// A way in which the disk differs from what is in use.
#[derive(Clone, Debug)]
pub enum Change {
    File(Asset),
    Folder(PathBuf),
    /// A mesh or a method's file.
    Stamped(PathBuf),
}

#[derive(Clone, Default)]
pub struct Versions {
    pub images: HashMap<Asset, Version>,
    /// Archives count as folders.
    pub folders: HashMap<PathBuf, Arc<Listing>>,
    /// For each mesh and each method, the files that it is read from.
    pub stamped: HashMap<PathBuf, Vec<(Asset, Option<Stamp>)>>,
}

impl Versions {
    pub fn has_file(&self, path: &Path) -> bool {
        self.images.contains_key(&Asset::File(path.into())) || self.stamped.contains_key(path)
    }

    /// Forgets all but these files and folders.
    pub fn keep_only(&mut self, in_use: &BTreeSet<PathBuf>) {
        self.folders.retain(|folder, _| in_use.contains(folder));
        self.stamped.retain(|path, _| in_use.contains(path));
        let listed: BTreeSet<&Path> = self.folders.values().flat_map(|listing| listing.paths()).collect();
        self.images
            .retain(|asset, _| asset.path().is_none_or(|path| listed.contains(path) || in_use.contains(on_disk(path))));
    }

    /// Folders come first, since a file that has left its folder's listing is no longer missed.
    pub fn changes(&self) -> Vec<Change> {
        let relisted = |(folder, old): &(&PathBuf, &Arc<Listing>)| Listing::read(folder).ok().as_ref() != Some(old);
        let rewritten = |(asset, old): &(&Asset, &Version)| Stamp::of(asset) != old.stamp;
        let folders = self.folders.iter().filter(relisted).map(|(folder, _)| Change::Folder(folder.clone()));
        let stamped = self.stamped.iter().filter(|(_, files)| files.iter().any(|(file, old)| Stamp::of(file) != *old));
        let images = self.images.iter().filter(rewritten).map(|(asset, _)| Change::File(asset.clone()));
        folders.chain(images).chain(stamped.map(|(path, _)| Change::Stamped(path.clone()))).collect()
    }

    /// Forgets what has changed, so that it is read again when it is next needed.
    pub fn forget(&mut self, change: &Change) {
        match change {
            Change::File(asset) => drop(self.images.remove(asset)),
            Change::Stamped(path) => drop(self.stamped.remove(path)),
            Change::Folder(folder) => drop(self.folders.remove(folder)),
        }
    }
}
