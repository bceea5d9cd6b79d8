//! Notices when the scene's files change on disk.

use crate::texture::memo::lock;
use crate::texture::versions::QUIET;
use notify::{RecursiveMode, Watcher as _};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Instant;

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
            let is_ours =
                |path: &PathBuf| shared.names.iter().any(|name| path.starts_with(name) || name.starts_with(path));
            if event.is_ok_and(|event| !event.kind.is_access() && event.paths.iter().any(is_ours)) {
                shared.last_change = Some(Instant::now());
                context.request_repaint_after(QUIET);
            }
        });
        Self { watcher: watcher.ok(), shared, paths: BTreeSet::new(), folders: BTreeSet::new() }
    }

    /// Watches these files and material folders, and no others.
    pub fn watch(&mut self, paths: BTreeSet<PathBuf>) {
        if paths != self.paths {
            self.paths = paths;
            self.set_watches();
        }
    }

    fn set_watches(&mut self) {
        let Some(watcher) = &mut self.watcher else { return };
        let names: BTreeSet<PathBuf> =
            self.paths.iter().flat_map(|path| [Some(path.clone()), path.canonicalize().ok()]).flatten().collect();
        let folders: BTreeSet<PathBuf> = names.iter().flat_map(|name| folders_around(name)).collect();
        lock(&self.shared).names = names;
        self.folders.difference(&folders).for_each(|old| drop(watcher.unwatch(old)));
        // Also those that were watched before, which may be new folders under their old names.
        folders.iter().for_each(|folder| drop(watcher.watch(folder, RecursiveMode::NonRecursive)));
        self.folders = folders;
    }

    /// Whether something has changed and then been still.
    pub fn take_change(&mut self, context: &egui::Context) -> bool {
        let settled = lock(&self.shared).last_change.take_if(|time| time.elapsed() >= QUIET).is_some();
        if settled {
            self.set_watches();
        } else if lock(&self.shared).last_change.is_some() {
            context.request_repaint_after(QUIET / 2);
        }
        settled
    }
}

/// The folders that see a path change. Editors save by renaming and builds start by deleting, so
/// that includes the nearest one above it that exists.
fn folders_around(path: &Path) -> impl Iterator<Item = PathBuf> {
    let above = path.ancestors().skip(1).find(|folder| folder.is_dir()).map(PathBuf::from);
    [path.into(), path.join("textures")].into_iter().filter(|folder: &PathBuf| folder.is_dir()).chain(above)
}
