//! The scene being worked on. [`Document`] joins its undo history, its origins and the roll-back of a failed scene.

pub mod disk;
mod history;
pub mod messages;
mod origin;
pub mod recent;
mod roll_back;
mod row_edit;
pub mod session;
#[cfg(test)]
mod tests;
mod viewpoint;
pub mod watcher;

use crate::scene::Scene;
use crate::scene::paths::file_name;
use history::{History, Snapshot};
use origin::{Origin, Origins, SceneFile};
use recent::{Label, Work, WorkId};
use roll_back::RollBack;
use row_edit::RowEdit;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use viewpoint::{Viewpoint, same_work};

pub struct Document {
    /// The history's current scene, with the edit that is under way.
    pub scene: Scene,
    /// The row that the panel and the pointer edit. It may be past the last; [`Self::row`] is not.
    pub chosen_row: usize,
    /// The key of the scene's origin.
    pub id: WorkId,
    history: History,
    origins: Origins,
    /// The last state of each scene that has been replaced, until the session takes it.
    replaced: Vec<Work>,
}

impl Document {
    pub fn new(scene: Scene, file: Option<SceneFile>) -> Self {
        let mut origins = Origins::default();
        let id = origins.add(Origin::opened(&scene, file));
        let history = History::new(Snapshot { scene: scene.clone(), id: id.clone() });
        Self { scene, chosen_row: 0, id, history, origins, replaced: Vec::new() }
    }

    pub fn row(&self) -> usize {
        self.chosen_row.min(self.scene.row_count() - 1)
    }

    /// The selected row, as a scene with no rows.
    pub fn row_scene(&self) -> Scene {
        self.scene.of_row(self.row())
    }

    /// The selected row as a scene, whose changes are written back when it is dropped.
    pub fn edit(&mut self) -> RowEdit<'_> {
        let row = self.row();
        RowEdit::new(&mut self.scene, row)
    }

    /// Ends the current edit. Everything since the last call is one step.
    pub fn commit(&mut self) {
        self.history.commit(&self.scene);
    }

    pub fn undo(&mut self) {
        self.commit();
        self.history.undo();
        self.show_current();
    }

    pub fn redo(&mut self) {
        self.commit();
        self.history.redo();
        self.show_current();
    }

    pub fn can_undo(&self) -> bool {
        self.history.earlier().next().is_some()
    }

    pub fn can_redo(&self) -> bool {
        self.history.later().next().is_some()
    }

    /// Replaces the scene, as one step that can be undone.
    pub fn open(&mut self, scene: Scene, path: Option<PathBuf>) {
        let file = path.map(|path| SceneFile::new(path, Some(scene.clone())));
        self.begin(Origin::opened(&scene, file), scene);
    }

    /// Like [`Self::open`], for unsaved work.
    pub fn recover(&mut self, scene: Scene, file: Option<SceneFile>) {
        self.begin(Origin::recovered(&scene, file), scene);
    }

    /// Opens what the scene's file now holds, if that has changed. The viewpoint stays, except for what
    /// the file changed of it.
    pub fn reload(&mut self, path: &Path, content: Scene) {
        if !self.origin().needs_reload(path, &content, &self.scene) {
            return;
        }
        let mut scene = content.clone();
        if let Some(before) = self.origin().file_content() {
            let viewpoint = Viewpoint::of(&self.scene).with_change(Viewpoint::of(before), Viewpoint::of(&content));
            viewpoint.apply_to(&mut scene);
        }
        self.origins.mark_read(path, &content);
        let file = SceneFile::new(path.into(), Some(content.clone()));
        self.begin(Origin::opened(&content, Some(file)), scene);
    }

    fn begin(&mut self, origin: Origin, scene: Scene) {
        self.commit();
        let id = self.origins.add(origin);
        self.history.push(Snapshot { scene, id });
        self.show_current();
    }

    /// Takes back the step that could not be drawn. `good` is the last scene that could.
    pub fn roll_back(&mut self, good: &Scene) {
        if same_work(&self.scene, good) {
            return;
        }
        self.commit();
        let RollBack { failed_recovery } = RollBack::run(&mut self.history, &mut self.origins, good);
        self.show_current();
        self.replaced.extend(failed_recovery.map(Work::nothing_unsaved));
    }

    /// Catches up with the history after it has moved.
    fn show_current(&mut self) {
        let current = self.history.current();
        if current.id != self.id {
            self.replaced.push(self.work());
        }
        self.scene = current.scene.clone();
        self.id = current.id.clone();
        self.origins.retain(|id| *id == self.id || self.history.find(id).is_some());
    }

    /// Notes that `scene` has been saved to `path`. Its origin `id` may no longer be the one on show.
    pub fn mark_saved(&mut self, id: &WorkId, scene: Scene, path: PathBuf) {
        self.origins.mark_saved(id, &scene, path);
        if *id != self.id && self.history.find(id).is_some_and(|last| same_work(&last.scene, &scene)) {
            self.replaced.push(Work::nothing_unsaved(id.clone()));
        }
    }

    pub fn origin(&self) -> &Origin {
        self.origins.get(&self.id)
    }

    /// Where saving writes, unless it is told another place.
    pub fn save_path(&self) -> Option<&PathBuf> {
        self.origin().save_path()
    }

    /// The files and folders in which a change matters.
    pub fn paths(&self) -> BTreeSet<PathBuf> {
        let mut paths = self.scene.paths();
        paths.extend(self.origin().watched_paths());
        paths
    }

    pub fn has_unsaved_work(&self) -> bool {
        !self.origin().is_saved(&self.scene)
    }

    /// The scene as it is to be kept for recovery.
    pub fn work(&self) -> Work {
        Work {
            id: self.id.clone(),
            label: Label::new(&self.scene, self.save_path().cloned()),
            scene: self.has_unsaved_work().then(|| self.scene.clone()),
        }
    }

    pub fn title(&self) -> String {
        let name = self.save_path().map(|file| format!(" - {}", file_name(file))).unwrap_or_default();
        format!("lapblend{name}{}", if self.has_unsaved_work() { " *" } else { "" })
    }
}
