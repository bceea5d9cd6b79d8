//! Notices when the scene's files change on disk.

use crate::cache::lock;
use crate::scene::paths::real;
use crate::texture::material::Listing;
use crate::texture::versions::QUIET;
use notify::{RecommendedWatcher, RecursiveMode};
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

pub struct Watcher<System = RecommendedWatcher> {
    /// `None` where the system has no watches to spare.
    system: Option<System>,
    context: egui::Context,
    shared: Arc<Mutex<Shared>>,
    paths: BTreeSet<PathBuf>,
}

impl<System: notify::Watcher> Watcher<System> {
    pub fn new(context: &egui::Context) -> Self {
        Self { system: None, context: context.clone(), shared: Arc::default(), paths: BTreeSet::new() }
    }

    /// Watches these files and material folders, and no others.
    pub fn watch(&mut self, paths: BTreeSet<PathBuf>) {
        if paths != self.paths {
            self.paths = paths;
            self.set_watches();
        }
    }

    /// Watches every folder afresh, since one may be a new folder under an old name. It takes a new
    /// watcher for that: watching a folder twice leaks handles on Windows and piles up paths on macOS.
    fn set_watches(&mut self) {
        let names: BTreeSet<PathBuf> =
            self.paths.iter().flat_map(|path| [Some(path.clone()), real(path).ok()]).flatten().collect();
        let folders: BTreeSet<PathBuf> = names.iter().flat_map(|name| folders_around(name)).collect();
        lock(&self.shared).names = names;
        let context = self.context.clone();
        let shared = Arc::clone(&self.shared);
        let on_event = move |event: notify::Result<notify::Event>| {
            let mut shared = lock(&shared);
            let is_ours =
                |path: &PathBuf| shared.names.iter().any(|name| path.starts_with(name) || name.starts_with(path));
            if event.is_ok_and(|event| !event.kind.is_access() && event.paths.iter().any(is_ours)) {
                shared.last_change = Some(Instant::now());
                context.request_repaint_after(QUIET);
            }
        };
        if let Ok(mut system) = System::new(on_event, notify::Config::default()) {
            for folder in &folders {
                system.watch(folder, RecursiveMode::NonRecursive).ok();
            }
            // The old watcher goes last, so that no change falls between the two.
            self.system = Some(system);
        }
    }

    /// Whether a watched file has changed, and no write has followed for [`QUIET`].
    pub fn take_change(&mut self) -> bool {
        let settled = lock(&self.shared).last_change.take_if(|time| time.elapsed() >= QUIET).is_some();
        if settled {
            self.set_watches();
        } else if lock(&self.shared).last_change.is_some() {
            self.context.request_repaint_after(QUIET / 2);
        }
        settled
    }
}

/// The folders that see a path change. Editors save by renaming and builds start by deleting, so
/// that includes the nearest one above it that exists.
fn folders_around(path: &Path) -> impl Iterator<Item = PathBuf> {
    let above = path.ancestors().skip(1).find(|folder| folder.is_dir()).map(PathBuf::from);
    [path.is_dir().then(|| path.into()), Listing::inner_folder(path), above].into_iter().flatten()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Piles up its paths, as notify does on macOS.
    struct Piling(Vec<PathBuf>);

    impl notify::Watcher for Piling {
        fn new<F: notify::EventHandler>(_: F, _: notify::Config) -> notify::Result<Self> {
            Ok(Self(Vec::new()))
        }

        fn watch(&mut self, path: &Path, _: RecursiveMode) -> notify::Result<()> {
            self.0.push(path.into());
            Ok(())
        }

        fn unwatch(&mut self, path: &Path) -> notify::Result<()> {
            self.0.retain(|other| other != path);
            Ok(())
        }

        fn kind() -> notify::WatcherKind {
            notify::WatcherKind::NullWatcher
        }
    }

    #[test]
    fn a_folder_is_never_watched_twice() {
        let folder = crate::testing::Folder::new();
        let mut watcher = Watcher::<Piling>::new(&egui::Context::default());
        for name in ["a.png", "b.png"] {
            watcher.watch([folder.path(name)].into());
            lock(&watcher.shared).last_change = Some(Instant::now() - QUIET);
            assert!(watcher.take_change());
        }
        assert_eq!(watcher.system.unwrap().0, [folder.path("")]);
    }
}
