//! The state folder, which File > Recent lists: unsaved work, and the files last opened.
//!
//! Each piece of unsaved work is a scene file. The one that a window is showing has a companion
//! file, which that window locks. A companion whose lock is free marks work left by a quit or a crash.

use crate::figure::output;
use crate::scene::paths::file_name;
use crate::scene::{Scene, file};
use anyhow::Result;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

/// Unsaved work is deleted only when this many pieces are newer, and it is this old.
const KEPT: (usize, Duration) = (50, Duration::from_secs(30 * 24 * 3600));
const MAX_FILES: usize = 10;
const FILE_LIST: &str = "recent.json";

pub fn usual_folder() -> PathBuf {
    dirs::state_dir().or_else(dirs::data_local_dir).unwrap_or_else(std::env::temp_dir).join("lapblend")
}

/// Names one opened scene and all its edits, among those of every window.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct WorkId(String);

impl WorkId {
    pub fn new() -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
        Self(format!("{now}-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed)))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Work {
    pub id: WorkId,
    pub title: String,
    /// `None` if nothing of it is unsaved.
    pub scene: Option<Scene>,
}

/// A line of the menu.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub path: PathBuf,
    pub title: String,
    /// For unsaved work, the time since it last changed.
    pub age: Option<Duration>,
    /// It was in a window when that closed.
    pub was_open: bool,
}

pub struct Recent {
    folder: PathBuf,
    /// What is still to be written or removed.
    backlog: BTreeMap<WorkId, Work>,
    /// The work in this window, and its lock once it has been written.
    shown: Option<WorkId>,
    lock: Option<File>,
}

fn lock_of(scene: &Path) -> PathBuf {
    scene.with_extension("lock")
}

/// Deletes a piece of unsaved work.
pub fn discard(scene: &Path) {
    for path in [scene, &lock_of(scene)] {
        std::fs::remove_file(path).ok();
    }
}

/// `None` for work that is in a window now.
fn entry_of(path: PathBuf) -> Option<Entry> {
    let lock = File::open(lock_of(&path)).ok();
    if lock.as_ref().is_some_and(|lock| matches!(lock.try_lock(), Err(std::fs::TryLockError::WouldBlock))) {
        return None;
    }
    let file = File::open(&path).ok()?;
    let age = file.metadata().ok()?.modified().ok()?.elapsed().unwrap_or_default();
    let first_line = BufReader::new(file.take(1024)).lines().next()?.unwrap_or_default();
    let title = first_line.strip_prefix("# ").unwrap_or("Unsaved work").into();
    Some(Entry { path, title, age: Some(age), was_open: lock.is_some() })
}

impl Recent {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, backlog: BTreeMap::new(), shown: None, lock: None }
    }

    fn path_of(&self, WorkId(id): &WorkId) -> PathBuf {
        self.folder.join(format!("unsaved-{id}.toml"))
    }

    /// Notes the latest state of some work, for [`Self::flush`] to write.
    pub fn keep(&mut self, work: Work, is_shown: bool) {
        if is_shown {
            let before = self.shown.replace(work.id.clone());
            if let Some(before) = before.filter(|before| *before != work.id || work.scene.is_none()) {
                self.lock = None;
                std::fs::remove_file(lock_of(&self.path_of(&before))).ok();
            }
        }
        self.backlog.insert(work.id.clone(), work);
    }

    pub fn is_behind(&self) -> bool {
        !self.backlog.is_empty()
    }

    /// Writes the backlog. What cannot be written stays in it, to be tried again.
    pub fn flush(&mut self) -> Result<()> {
        let mut outcome = Ok(());
        for (id, work) in std::mem::take(&mut self.backlog) {
            if let Err(error) = self.write(&work) {
                outcome = Err(error);
                self.backlog.insert(id, work);
            }
        }
        outcome
    }

    fn write(&mut self, work: &Work) -> Result<()> {
        let (path, is_shown) = (self.path_of(&work.id), self.shown.as_ref() == Some(&work.id));
        let Some(scene) = &work.scene else {
            discard(&path);
            return Ok(());
        };
        std::fs::create_dir_all(&self.folder)?;
        if is_shown && self.lock.is_none() {
            let lock = File::create(lock_of(&path))?;
            // Where the file system has no locks, the work is still worth keeping.
            lock.lock().ok();
            self.lock = Some(lock);
        }
        let title = work.title.replace(char::is_control, " ");
        output::write_or_drop(&path, |out| Ok(write!(out, "# {title}\n{}", file::to_text(scene))?))
    }

    fn files(&self) -> Vec<PathBuf> {
        let listed = std::fs::read(self.folder.join(FILE_LIST)).unwrap_or_default();
        serde_json::from_slice(&listed).unwrap_or_default()
    }

    /// Puts a file at the head of the list. The list is a convenience, so a failure is not reported.
    pub fn note_file(&self, path: &Path) {
        if path.starts_with(&self.folder) {
            return;
        }
        let older = self.files().into_iter().filter(|other| other != path);
        let files: Vec<PathBuf> = [path.into()].into_iter().chain(older).take(MAX_FILES).collect();
        std::fs::create_dir_all(&self.folder).ok();
        output::write_or_drop(&self.folder.join(FILE_LIST), |out| Ok(serde_json::to_writer(out, &files)?)).ok();
    }

    /// The unsaved work and then the files, each from the newest. Deletes work that is past keeping.
    pub fn list(&self) -> Vec<Entry> {
        let paths = self.folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let mut entries: Vec<Entry> =
            paths.filter(|path| output::extension(path) == "toml").filter_map(entry_of).collect();
        entries.sort_by(|a, b| (a.age, &b.path).cmp(&(b.age, &a.path)));
        let kept = entries.partition_point(|entry| entry.age < Some(KEPT.1)).max(KEPT.0).min(entries.len());
        entries.drain(kept..).for_each(|old| discard(&old.path));
        let files = self.files().into_iter().filter(|path| path.is_file());
        entries.extend(files.map(|path| Entry { title: file_name(&path), path, age: None, was_open: false }));
        entries
    }
}
