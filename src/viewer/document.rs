//! The scene being worked on, its history, and its file.

use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::source::file_name;
use std::collections::BTreeSet;
use std::path::PathBuf;

const MAX_STEPS: usize = 200;

/// A scene to go back to.
struct Step {
    scene: Scene,
    /// The step itself moved the camera, as opening a preset does, so undoing it moves it back.
    moved_camera: bool,
}

pub struct Document {
    pub scene: Scene,
    pub file: Option<PathBuf>,
    /// The file's scene could not be drawn. It is still watched, but never saved over with another.
    file_failed: bool,
    /// The camera that the scene was opened with.
    pub home: Camera,
    /// The scene as it was last opened or saved.
    saved: Scene,
    /// What the file held then. Options may have set the opened scene apart from it.
    pub on_disk: Option<Scene>,
    /// The scene at the end of the last edit.
    committed: Scene,
    undo: Vec<Step>,
    redo: Vec<Step>,
}

/// Whether two scenes differ in no more than where, and when, they are looked at.
pub fn same_work(a: &Scene, b: &Scene) -> bool {
    let mut moved = a.clone();
    let (stage, seen) = (&mut moved.stage, &b.stage);
    (stage.camera_target, stage.camera_span, stage.camera_tilt, stage.camera_yaw) =
        (seen.camera_target, seen.camera_span, seen.camera_tilt, seen.camera_yaw);
    (stage.wipe, stage.plot, moved.look.time) = (seen.wipe, seen.plot, b.look.time);
    moved.hashes.clone_from(&b.hashes);
    moved == *b
}

impl Document {
    pub fn new(scene: Scene) -> Self {
        let (saved, committed) = (scene.clone(), scene.clone());
        Self {
            home: scene.stage.camera(),
            scene,
            file: None,
            file_failed: false,
            on_disk: None,
            saved,
            committed,
            undo: Vec::new(),
            redo: Vec::new(),
        }
    }

    /// Replaces the scene, as one step that can be undone.
    pub fn open(&mut self, scene: Scene, file: Option<PathBuf>) {
        self.commit();
        (self.home, self.saved, self.file) = (scene.stage.camera(), scene.clone(), file);
        (self.on_disk, self.file_failed) = (self.file.as_ref().map(|_| scene.clone()), false);
        self.scene = scene;
        self.commit();
    }

    /// Takes up what the scene's file now holds, if that is news. The camera stays unless the
    /// file moved it.
    pub fn take_up(&mut self, on_disk: Scene) {
        let before = self.on_disk.replace(on_disk.clone());
        // One that failed may have lacked a texture that is there now, unless work has gone on without it.
        if before.as_ref() != Some(&on_disk) || self.file_failed && !self.has_unsaved_work() {
            let (camera, file) = (self.scene.stage.camera(), self.file.take());
            self.open(on_disk, file);
            if before.is_some_and(|before| before.stage.camera() == self.home) {
                self.scene.stage.set_camera(camera);
            }
        }
    }

    /// Ends the current edit. Everything since the last call is one step.
    pub fn commit(&mut self) {
        if self.scene == self.committed {
            return;
        }
        let before = std::mem::replace(&mut self.committed, self.scene.clone());
        if !same_work(&before, &self.scene) {
            let moved_camera = before.stage.camera() != self.scene.stage.camera();
            self.undo.drain(..(self.undo.len() + 1).saturating_sub(MAX_STEPS));
            self.undo.push(Step { scene: before, moved_camera });
            self.redo.clear();
        }
    }

    /// Undoes a step, or with `forward` redoes one.
    pub fn travel(&mut self, forward: bool) {
        self.commit();
        let (from, to) = if forward { (&mut self.redo, &mut self.undo) } else { (&mut self.undo, &mut self.redo) };
        let Some(Step { mut scene, moved_camera }) = from.pop() else { return };
        if !moved_camera {
            scene.stage.set_camera(self.scene.stage.camera());
        }
        self.committed = scene.clone();
        to.push(Step { scene: std::mem::replace(&mut self.scene, scene), moved_camera });
    }

    pub fn can_travel(&self, forward: bool) -> bool {
        !if forward { &self.redo } else { &self.undo }.is_empty()
    }

    /// Takes back the step that could not be drawn, as if it had not been taken. Edits that came
    /// before it stay, even if they were never drawn; `good` is the last scene that was.
    pub fn roll_back(&mut self, good: &Scene) {
        if same_work(&self.scene, good) {
            return;
        }
        self.commit();
        // A step to redo means that this scene was reached by undoing.
        let step =
            if self.redo.is_empty() { self.undo.pop() } else { self.redo.pop_if(|step| same_work(&step.scene, good)) };
        let before =
            step.map(|step| step.scene).filter(|scene| !same_work(scene, good)).unwrap_or_else(|| good.clone());
        if !self.has_unsaved_work() {
            (self.file_failed, self.saved) = (true, before.clone());
        }
        (self.scene, self.committed) = (before.clone(), before);
    }

    pub fn mark_saved(&mut self, file: PathBuf) {
        (self.saved, self.on_disk, self.file) = (self.scene.clone(), Some(self.scene.clone()), Some(file));
        self.file_failed = false;
    }

    /// Where saving writes, unless it is told another place.
    pub fn save_path(&self) -> Option<&PathBuf> {
        self.file.as_ref().filter(|_| !self.file_failed)
    }

    /// The files and folders in which a change matters.
    pub fn paths(&self) -> BTreeSet<PathBuf> {
        let failed = self.on_disk.iter().filter(|_| self.file_failed);
        failed.chain([&self.scene]).flat_map(Scene::paths).chain(self.file.clone()).collect()
    }

    pub fn has_unsaved_work(&self) -> bool {
        !same_work(&self.scene, &self.saved)
    }

    pub fn title(&self) -> String {
        let name = self.save_path().map(|file| format!(" - {}", file_name(file))).unwrap_or_default();
        format!("lapblend{name}{}", if self.has_unsaved_work() { " *" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_levels(levels: u32) -> Scene {
        let mut scene = Scene::default();
        scene.look.levels = levels;
        scene
    }

    fn edited(levels: &[u32]) -> Document {
        let mut document = Document::new(with_levels(0));
        for levels in levels {
            document.scene = with_levels(*levels);
            document.commit();
        }
        document
    }

    /// The levels of the scene, and then of each that undoing reaches.
    fn history(document: &Document) -> Vec<u32> {
        let earlier = document.undo.iter().rev().map(|step| &step.scene);
        [&document.scene].into_iter().chain(earlier).map(|scene| scene.look.levels).collect()
    }

    #[test]
    fn a_failed_edit_costs_no_edit_before_it() {
        let mut document = edited(&[1, 2, 3]);
        document.roll_back(&with_levels(1));
        assert_eq!(history(&document), [2, 1, 0]);
    }

    #[test]
    fn a_failure_that_no_edit_caused_costs_neither_the_history_nor_the_file() {
        let mut document = edited(&[5, 6, 5]);
        document.mark_saved("scene.toml".into());
        document.roll_back(&with_levels(5));
        assert!(history(&document) == [5, 6, 5, 0] && document.save_path().is_some());
    }

    #[test]
    fn a_failed_undo_is_stepped_over() {
        let mut document = edited(&[5, 4, 6, 5]);
        document.travel(false);
        document.roll_back(&with_levels(5));
        assert!(history(&document) == [5, 4, 5, 0] && !document.can_travel(true));
    }

    #[test]
    fn a_file_that_was_edited_before_it_failed_is_not_saved_over() {
        let mut document = edited(&[1]);
        document.open(with_levels(7), Some("scene.toml".into()));
        document.scene.look.levels = 8;
        (0..2).for_each(|_| document.roll_back(&with_levels(1)));
        assert!(history(&document) == [1, 0] && document.save_path().is_none());
    }
}
