//! The state folder, which File > Recent lists: unsaved work, the files last opened, and what saves have replaced.
//!
//! Each piece of unsaved work is a scene file, with a [`Label`] beside it. The one that a window is showing also has a
//! lock file, which that window holds. A lock file that nobody holds marks work left by a quit or a crash.

use crate::figure::{output, scene_file};
use crate::scene::paths::{file_name, real};
use crate::scene::{Scene, file};
use crate::texture::decode::regular_file;
use anyhow::Result;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

/// The newest scenes of each group in the state folder are kept whatever their age, up to this many.
const KEPT_COUNT: usize = 50;
/// The other scenes there are deleted at this age.
const KEPT_AGE: Duration = Duration::from_secs(30 * 24 * 3600);
const MAX_FILES: usize = 10;
const FILE_LIST: &str = "recent.json";
/// The start of the name of a copy of a file that was saved over.
const REPLACED: &str = "replaced-";

pub fn default_folder() -> PathBuf {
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
    pub label: Label,
    /// `None` if nothing of it is unsaved.
    pub scene: Option<Scene>,
}

impl Work {
    /// Tells the state folder to delete its copy of this work.
    pub fn nothing_unsaved(id: WorkId) -> Self {
        Self { id, label: Label::default(), scene: None }
    }
}

/// What is known of a scene in the state folder, apart from its text.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Label {
    pub title: String,
    /// The scene's own file, which saving writes to.
    pub file: Option<PathBuf>,
}

impl Label {
    pub fn new(scene: &Scene, file: Option<PathBuf>) -> Self {
        let name = file.as_deref().map_or_else(|| scene.look.describe("layer"), file_name);
        let title = match scene.strokes.len() {
            0 => name,
            1 => format!("{name}, 1 stroke"),
            strokes => format!("{name}, {strokes} strokes"),
        };
        Self { title, file }
    }

    fn path_for(scene: &Path) -> PathBuf {
        scene.with_extension("label")
    }

    pub fn of(scene: &Path) -> Option<Self> {
        serde_json::from_slice(&std::fs::read(Self::path_for(scene)).ok()?).ok()
    }

    fn write_for(&self, scene: &Path) -> Result<()> {
        // JSON cannot hold a path that is not Unicode.
        let label = Self { file: self.file.clone().filter(|file| file.to_str().is_some()), ..self.clone() };
        output::write_or_drop(&Self::path_for(scene), |out| Ok(serde_json::to_writer(out, &label)?))
    }
}

/// Whether a scene in the state folder is the copy of a file that was saved over.
pub fn is_replaced(scene: &Path) -> bool {
    file_name(scene).starts_with(REPLACED)
}

/// Opens any scene. The relative paths in the copy of a replaced file start from that file's folder.
pub fn open(path: &Path) -> Result<Scene> {
    let original = if is_replaced(path) { Label::of(path).and_then(|label| label.file) } else { None };
    Ok(scene_file::open_as(path, original.as_deref().unwrap_or(path))?.0)
}

/// A line of the menu.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub path: PathBuf,
    pub title: String,
    /// For a scene in the state folder, the time since it last changed.
    pub age: Option<Duration>,
    /// It was in a window when that closed.
    pub was_open: bool,
}

/// The menu's groups, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    Unsaved,
    Files,
    Replaced,
}

impl Entry {
    pub fn group(&self) -> Group {
        match self.age {
            None => Group::Files,
            Some(_) if is_replaced(&self.path) => Group::Replaced,
            Some(_) => Group::Unsaved,
        }
    }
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
    for path in [scene, &lock_of(scene), &Label::path_for(scene)] {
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
    // Earlier releases wrote no label, and put the title in a comment on the first line.
    let from_comment = || Some(BufReader::new(file.take(1024)).lines().next()?.ok()?.strip_prefix("# ")?.into());
    let title = Label::of(&path).map(|label| label.title).or_else(from_comment).unwrap_or("Unsaved work".into());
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
        let path = self.path_of(&work.id);
        let is_shown = self.shown.as_ref() == Some(&work.id);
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
        work.label.write_for(&path)?;
        output::write_or_drop(&path, |out| Ok(out.write_all(file::to_text(scene).as_bytes())?))
    }

    /// Copies a file that is about to be saved over, byte for byte, and returns the copy's path. If the state folder
    /// cannot be written, the copy goes beside the file.
    pub fn back_up(&self, file: &Path) -> Result<PathBuf> {
        let fill = |out: &mut output::Writer<'_>| Ok(std::io::copy(&mut regular_file(file)?, out).map(drop)?);
        let in_state_folder = || -> Result<PathBuf> {
            let copy = self.folder.join(format!("{REPLACED}{}.toml", WorkId::new().0));
            let title = format!("{}, before it was saved over", file_name(file));
            std::fs::create_dir_all(&self.folder)?;
            Label { title, file: Some(file.into()) }.write_for(&copy)?;
            output::write_or_drop(&copy, fill).map(|()| copy)
        };
        let beside = || output::write_new(&scene_file::real_folder(file), &file_name(&real(file)?), fill);
        in_state_folder().or_else(|_| beside())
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

    /// The menu's entries, with each group from its newest. Deletes the scenes that have expired.
    pub fn list(&self) -> Vec<Entry> {
        let paths = self.folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let mut entries: Vec<Entry> =
            paths.filter(|path| output::extension(path) == "toml").filter_map(entry_of).collect();
        entries.sort_by(|a, b| (a.age, &b.path).cmp(&(b.age, &a.path)));
        for group in [Group::Unsaved, Group::Replaced] {
            let mut count = 0;
            let is_expired = |entry: &mut Entry| {
                if entry.group() != group {
                    return false;
                }
                count += 1;
                count > KEPT_COUNT && entry.age >= Some(KEPT_AGE)
            };
            entries.extract_if(.., is_expired).for_each(|old| discard(&old.path));
        }
        let files = self.files().into_iter().filter(|path| path.is_file());
        entries.extend(files.map(|path| Entry { title: file_name(&path), path, age: None, was_open: false }));
        entries.sort_by_key(Entry::group);
        entries
    }
}
