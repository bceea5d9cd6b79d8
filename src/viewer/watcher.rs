//! Notices when the scene's files change on disk.

use crate::texture::memo::lock;
use notify::{RecursiveMode, Watcher as _};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// A file is left alone until it has been still for this long.
const QUIET: Duration = Duration::from_millis(200);

#[derive(Default)]
struct Shared {
    /// The watched paths, and what links among them point to.
    names: BTreeSet<PathBuf>,
    last_change: Option<Instant>,
}

pub struct Watcher {
    /// `None` where the system has no watches to spare.
    watcher: Option<notify::RecommendedWatcher>,
    shared: Arc<Mutex<Shared>>,
    paths: BTreeSet<PathBuf>,
    folders: BTreeSet<PathBuf>,
}

impl Watcher {
    pub fn new(context: &egui::Context) -> Self {
        let (context, shared) = (context.clone(), Arc::<Mutex<Shared>>::default());
        let seen = Arc::clone(&shared);
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let mut shared = lock(&seen);
            let is_ours = |path: &PathBuf| shared.names.iter().any(|name| path.starts_with(name));
            if event.is_ok_and(|event| !event.kind.is_access() && event.paths.iter().any(is_ours)) {
                shared.last_change = Some(Instant::now());
                context.request_repaint_after(QUIET);
            }
        });
        Self { watcher: watcher.ok(), shared, paths: BTreeSet::new(), folders: BTreeSet::new() }
    }

    /// Watches these files and material folders, and no others.
    pub fn watch(&mut self, paths: BTreeSet<PathBuf>) {
        let Some(watcher) = self.watcher.as_mut().filter(|_| paths != self.paths) else { return };
        let names: BTreeSet<PathBuf> =
            paths.iter().flat_map(|path| [Some(path.clone()), path.canonicalize().ok()]).flatten().collect();
        // Editors save by renaming, which only the folder sees.
        let around = |name: &PathBuf| {
            if name.is_dir() {
                vec![name.clone(), name.join("textures")]
            } else {
                name.parent().map(PathBuf::from).into_iter().collect()
            }
        };
        let folders: BTreeSet<PathBuf> = names.iter().flat_map(around).collect();
        self.folders.difference(&folders).for_each(|old| drop(watcher.unwatch(old)));
        folders.difference(&self.folders).for_each(|new| drop(watcher.watch(new, RecursiveMode::NonRecursive)));
        lock(&self.shared).names = names;
        (self.paths, self.folders) = (paths, folders);
    }

    /// Whether something has changed and then been still.
    pub fn take_change(&self, context: &egui::Context) -> bool {
        let mut shared = lock(&self.shared);
        let settled = shared.last_change.take_if(|time| time.elapsed() >= QUIET).is_some();
        if shared.last_change.is_some() {
            context.request_repaint_after(QUIET / 2);
        }
        settled
    }
}
