//! Keeps unsaved work on disk, and offers it back after a crash or a quit.
//!
//! Each window has a scene file here, and holds a lock on a companion file while it runs. A scene
//! whose lock is free was left behind.

use crate::figure::output;
use crate::scene::{Scene, file};
use anyhow::Result;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

/// Work is written at most this often.
pub const INTERVAL: Duration = Duration::from_secs(1);
/// How many scenes that were never asked for again are kept.
const KEPT: usize = 10;

pub fn usual_folder() -> Option<PathBuf> {
    dirs::state_dir().or_else(dirs::data_local_dir).map(|folder| folder.join("lapblend"))
}

pub struct Recovery {
    path: Option<PathBuf>,
    lock: Option<File>,
    written: Option<(Scene, Instant)>,
    /// The newest scene that was left behind.
    pub offer: Option<PathBuf>,
}

fn lock_of(scene: &Path) -> PathBuf {
    scene.with_extension("lock")
}

fn remove(scene: &Path) {
    for path in [scene, &lock_of(scene)] {
        std::fs::remove_file(path).ok();
    }
}

impl Recovery {
    pub fn new(folder: Option<PathBuf>) -> Self {
        let entries = folder.iter().filter_map(|folder| folder.read_dir().ok()).flatten().flatten();
        let is_free = |scene: &Path| File::open(lock_of(scene)).map_or(true, |lock| lock.try_lock().is_ok());
        let mut left: Vec<PathBuf> = entries
            .map(|entry| entry.path())
            .filter(|path| output::extension(path) == "toml" && is_free(path))
            .collect();
        left.sort_by_key(|path| std::cmp::Reverse(path.metadata().and_then(|metadata| metadata.modified()).ok()));
        left.iter().skip(KEPT).for_each(|old| remove(old));
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
        let path = folder.map(|folder| folder.join(format!("unsaved-{now}-{}.toml", std::process::id())));
        Self { path, lock: None, written: None, offer: left.into_iter().next() }
    }

    /// Whether [`Self::keep`] would write now (`Some(true)`), later (`Some(false)`) or not at all.
    pub fn is_due(&self, scene: &Scene) -> Option<bool> {
        match &self.written {
            _ if self.path.is_none() => None,
            Some((written, _)) if written == scene => None,
            written => Some(written.as_ref().is_none_or(|(_, time)| time.elapsed() >= INTERVAL)),
        }
    }

    /// Writes the scene. After a failure it gives up, so that the failure is reported once.
    pub fn keep(&mut self, scene: &Scene) -> Result<()> {
        let Some(path) = self.path.take() else { return Ok(()) };
        if self.lock.is_none() {
            path.parent().map(std::fs::create_dir_all).transpose()?;
            self.lock.insert(File::create(lock_of(&path))?).lock()?;
        }
        output::write(&path, |out| Ok(out.write_all(file::to_text(scene).as_bytes())?))?;
        (self.path, self.written) = (Some(path), Some((scene.clone(), Instant::now())));
        Ok(())
    }

    /// Forgets this window's work, which is now saved.
    pub fn clear(&mut self) {
        (self.lock, self.written) = (None, None);
        self.path.iter().for_each(|path| remove(path));
    }

    pub fn discard_offer(&mut self) {
        self.offer.take().iter().for_each(|path| remove(path));
    }
}
