//! The scene being worked on, its history, and its file.

pub mod disk;
pub mod messages;
pub mod recent;
mod row_edit;
pub mod session;
pub mod watcher;

use crate::scene::paths::file_name;
use crate::scene::{Camera, Plot, Scene, ShapeSource};
use recent::{Label, Work, WorkId};
use row_edit::RowEdit;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const MAX_STEPS: usize = 200;

/// Where a scene came from. Each opened scene has one, which its edits share.
#[derive(Clone)]
pub struct Origin {
    pub file: Option<PathBuf>,
    /// What the file held when it was last read or written. Options may set the scene apart from it.
    pub on_disk: Option<Scene>,
    /// The file's scene could not be drawn. It is still watched, but never saved over with another.
    file_failed: bool,
    /// For each row, the camera that the scene was opened with, and the shape that it looked at.
    pub home: Vec<(Camera, ShapeSource)>,
    /// The scene as it was opened or last saved; `None` for recovered work, which never was.
    saved: Option<Scene>,
}

impl Origin {
    fn new(scene: &Scene, file: Option<PathBuf>) -> Self {
        let on_disk = file.as_ref().map(|_| scene.clone());
        Self {
            file,
            on_disk,
            file_failed: false,
            home: (0..scene.row_count()).map(|row| scene.of_row(row)).map(|row| (row.camera, row.look.shape)).collect(),
            saved: Some(scene.clone()),
        }
    }

    /// The origin of a scene that may differ from what its file holds.
    fn apart_from(scene: &Scene, file: Option<(PathBuf, Option<Scene>)>) -> Self {
        let (file, on_disk) = file.unzip();
        Self { on_disk: on_disk.flatten(), ..Self::new(scene, file) }
    }
}

/// A scene to go back to.
struct Step {
    scene: Scene,
    origin: WorkId,
    /// The viewpoint on the other side of the step. What the step itself changed of it, as opening a preset does, is
    /// undone with the step.
    from: Viewpoint,
}

/// The settings that say how a scene is being looked at. A change to them is no undo step, and outlasts an undo.
#[derive(Clone)]
struct Viewpoint {
    camera: Camera,
    row_cameras: Vec<toml::Table>,
    wipe: f64,
    plot: Option<Plot>,
    time: f64,
}

impl Viewpoint {
    fn of(scene: &Scene) -> Self {
        let row_cameras = scene.rows.iter().map(|row| row.camera.clone()).collect();
        Self {
            camera: scene.camera,
            row_cameras,
            wipe: scene.layout.wipe,
            plot: scene.layout.plot,
            time: scene.look.time,
        }
    }

    fn apply_to(&self, scene: &mut Scene) {
        scene.camera = self.camera;
        if scene.rows.len() == self.row_cameras.len() {
            scene.rows.iter_mut().zip(&self.row_cameras).for_each(|(row, camera)| row.camera.clone_from(camera));
        }
        scene.layout.wipe = self.wipe;
        scene.layout.plot = self.plot;
        scene.look.time = self.time;
    }

    /// This viewpoint, with each setting that differs between `from` and `to` taken from `to`.
    fn with_change(self, from: Self, to: Self) -> Self {
        fn changed<T: PartialEq>(current: T, from: T, to: T) -> T {
            if from == to { current } else { to }
        }
        Self {
            camera: changed(self.camera, from.camera, to.camera),
            row_cameras: changed(self.row_cameras, from.row_cameras, to.row_cameras),
            wipe: changed(self.wipe, from.wipe, to.wipe),
            plot: changed(self.plot, from.plot, to.plot),
            time: changed(self.time, from.time, to.time),
        }
    }
}

pub struct Document {
    pub scene: Scene,
    /// The row that the panel and the pointer edit. It may be past the last; [`Self::row`] is not.
    pub chosen_row: usize,
    /// The key of the scene's origin.
    pub id: WorkId,
    origins: BTreeMap<WorkId, Origin>,
    /// The scene at the end of the last edit.
    committed: Scene,
    undo: Vec<Step>,
    redo: Vec<Step>,
    /// The last state of each scene that has been replaced, until the session takes it.
    pub replaced: Vec<Work>,
}

/// Whether two scenes are equal apart from their viewpoints.
pub fn same_work(a: &Scene, b: &Scene) -> bool {
    let mut moved = a.clone();
    Viewpoint::of(b).apply_to(&mut moved);
    moved.hashes.clone_from(&b.hashes);
    moved == *b
}

impl Document {
    /// `file` is the scene's file, with what that holds.
    pub fn new(scene: Scene, file: Option<(PathBuf, Option<Scene>)>) -> Self {
        let id = WorkId::new();
        let origins = [(id.clone(), Origin::apart_from(&scene, file))].into();
        Self {
            committed: scene.clone(),
            scene,
            chosen_row: 0,
            id,
            origins,
            undo: Vec::new(),
            redo: Vec::new(),
            replaced: Vec::new(),
        }
    }

    pub fn row(&self) -> usize {
        self.chosen_row.min(self.scene.row_count() - 1)
    }

    /// The selected row, as a scene with no rows.
    pub fn row_scene(&self) -> Scene {
        self.scene.of_row(self.row())
    }

    /// The same, to be edited.
    pub fn edit(&mut self) -> RowEdit<'_> {
        let row = self.row();
        RowEdit::new(&mut self.scene, row)
    }

    pub fn origin(&self) -> &Origin {
        &self.origins[&self.id]
    }

    /// Replaces the scene, as one step that can be undone.
    pub fn open(&mut self, scene: Scene, file: Option<PathBuf>) {
        self.begin(Origin::new(&scene, file), scene);
    }

    /// Like [`Self::open`], for unsaved work. `file` is its own file, with what that holds now.
    pub fn recover(&mut self, scene: Scene, file: Option<(PathBuf, Option<Scene>)>) {
        self.begin(Origin { saved: None, ..Origin::apart_from(&scene, file) }, scene);
    }

    fn begin(&mut self, origin: Origin, scene: Scene) {
        self.commit();
        let id = WorkId::new();
        self.origins.insert(id.clone(), origin);
        let before = self.go_to(Step { scene, origin: id, from: Viewpoint::of(&self.scene) });
        self.push_step(before);
    }

    /// Shows a step's scene, and returns the step that leads back.
    fn go_to(&mut self, Step { mut scene, origin, from }: Step) -> Step {
        if origin != self.id {
            self.replaced.push(self.work());
        }
        let mut viewpoint = Viewpoint::of(&self.scene).with_change(from, Viewpoint::of(&scene));
        if origin != self.id {
            // The time cuts a mask, so it stays with the scene that was played.
            viewpoint.time = scene.look.time;
        }
        viewpoint.apply_to(&mut scene);
        self.committed = scene.clone();
        Step {
            scene: std::mem::replace(&mut self.scene, scene),
            origin: std::mem::replace(&mut self.id, origin),
            from: viewpoint,
        }
    }

    fn push_step(&mut self, step: Step) {
        self.undo.drain(..(self.undo.len() + 1).saturating_sub(MAX_STEPS));
        self.undo.push(step);
        self.redo.clear();
        self.origins.retain(|id, _| *id == self.id || self.undo.iter().any(|step| step.origin == *id));
    }

    /// Opens what the scene's file now holds, if that has changed. The viewpoint stays, except for what
    /// the file changed of it.
    pub fn reload(&mut self, file: &Path, mut on_disk: Scene) {
        let Origin { file: own, on_disk: before, file_failed, .. } = self.origin();
        // A scene that failed is tried again, since its missing texture may exist now. That is
        // skipped if the user has edited since.
        let is_wanted = before.as_ref() != Some(&on_disk) || *file_failed && !self.has_unsaved_work();
        if own.as_deref() != Some(file) || !is_wanted {
            return;
        }
        let origin = Origin::new(&on_disk, own.clone());
        if let Some(before) = before {
            Viewpoint::of(&self.scene)
                .with_change(Viewpoint::of(before), Viewpoint::of(&on_disk))
                .apply_to(&mut on_disk);
        }
        // Undoing the reload must not make the file look changed again.
        for earlier in self.origins.values_mut().filter(|earlier| earlier.file == origin.file) {
            earlier.on_disk.clone_from(&origin.on_disk);
        }
        self.begin(origin, on_disk);
    }

    /// Ends the current edit. Everything since the last call is one step.
    pub fn commit(&mut self) {
        if self.scene == self.committed {
            return;
        }
        let before = std::mem::replace(&mut self.committed, self.scene.clone());
        if !same_work(&before, &self.scene) {
            self.push_step(Step { scene: before, origin: self.id.clone(), from: Viewpoint::of(&self.scene) });
        }
    }

    pub fn undo(&mut self) {
        self.commit();
        if let Some(step) = self.undo.pop() {
            let back = self.go_to(step);
            self.redo.push(back);
        }
    }

    pub fn redo(&mut self) {
        self.commit();
        if let Some(step) = self.redo.pop() {
            let back = self.go_to(step);
            self.undo.push(back);
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    /// Takes back the step that could not be drawn, as if it had not been taken. Edits that came
    /// before it stay, even if they were never drawn; `good` is the last scene that was.
    pub fn roll_back(&mut self, good: &Scene) {
        if same_work(&self.scene, good) {
            return;
        }
        self.commit();
        // A step to redo means that this scene was reached by undoing.
        let was_undone = self.can_redo();
        let step = if was_undone { self.redo.pop_if(|step| same_work(&step.scene, good)) } else { self.undo.pop() };
        let (failed, failed_origin) = (self.id.clone(), self.origin().clone());
        let from = Viewpoint::of(&self.scene);
        let step = step.unwrap_or_else(|| {
            // The good scene is not this file's, so it gets an origin of its own.
            let id = WorkId::new();
            self.origins.insert(id.clone(), Origin { saved: Some(good.clone()), ..failed_origin.clone() });
            Step { scene: good.clone(), origin: id, from: from.clone() }
        });
        let scene = if same_work(&step.scene, good) { good.clone() } else { step.scene };
        self.go_to(Step { scene, origin: step.origin, from });
        if self.id != failed {
            if !was_undone && failed_origin.saved.is_none() {
                // Recovered work that failed is still where it was recovered from.
                self.replaced.push(Work { id: failed, label: Label::default(), scene: None });
            }
            let same_file = self
                .origins
                .get_mut(&self.id)
                .filter(|origin| origin.file == failed_origin.file && failed_origin.saved.is_some());
            same_file.into_iter().for_each(|origin| origin.file_failed = true);
        }
    }

    /// Notes that `scene` has been saved to `file`. Its origin `id` may no longer be the one on show.
    pub fn mark_saved(&mut self, id: &WorkId, scene: Scene, file: PathBuf) {
        if let Some(origin) = self.origins.get_mut(id) {
            *origin = Origin { home: origin.home.clone(), ..Origin::new(&scene, Some(file)) };
        }
        let last_left = self.undo.iter().rev().chain(self.redo.iter().rev()).find(|step| step.origin == *id);
        if *id != self.id && last_left.is_some_and(|step| same_work(&step.scene, &scene)) {
            self.replaced.push(Work { id: id.clone(), label: Label::default(), scene: None });
        }
    }

    /// Where saving writes, unless it is told another place.
    pub fn save_path(&self) -> Option<&PathBuf> {
        self.origin().file.as_ref().filter(|_| !self.origin().file_failed)
    }

    /// The files and folders in which a change matters.
    pub fn paths(&self) -> BTreeSet<PathBuf> {
        let Origin { file, on_disk, file_failed, .. } = self.origin();
        on_disk
            .iter()
            .filter(|_| *file_failed)
            .chain([&self.scene])
            .flat_map(Scene::paths)
            .chain(file.clone())
            .collect()
    }

    pub fn has_unsaved_work(&self) -> bool {
        self.origin().saved.as_ref().is_none_or(|saved| !same_work(&self.scene, saved))
    }

    /// The scene as it is to be kept for recovery.
    pub fn work(&self) -> Work {
        let what = self.save_path().map_or_else(|| self.scene.look.describe("layer"), |file| file_name(file));
        let painted = match self.scene.strokes.len() {
            0 => String::new(),
            1 => ", 1 stroke".into(),
            strokes => format!(", {strokes} strokes"),
        };
        let label = Label { title: what + &painted, file: self.save_path().cloned() };
        Work { id: self.id.clone(), label, scene: self.has_unsaved_work().then(|| self.scene.clone()) }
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
        let mut document = Document::new(with_levels(0), None);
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
        document.mark_saved(&document.id.clone(), with_levels(5), "scene.toml".into());
        document.roll_back(&with_levels(5));
        assert!(history(&document) == [5, 6, 5, 0] && document.save_path().is_some());
    }

    #[test]
    fn an_undo_leaves_the_viewpoint_alone_unless_its_step_changed_that() {
        let mut document = edited(&[1]);
        let look_around = |scene: &mut Scene| {
            Viewpoint {
                camera: Camera::FRAMING,
                row_cameras: Vec::new(),
                wipe: 0.2,
                plot: Some(Plot::Bands),
                time: 3.0,
            }
            .apply_to(scene)
        };
        look_around(&mut document.scene);
        let mut wanted = with_levels(0);
        look_around(&mut wanted);
        document.undo();
        assert_eq!(document.scene, wanted);
        document.open(with_levels(5), None);
        document.undo();
        assert_eq!(document.scene, wanted);
        document.redo();
        assert_eq!(document.scene, with_levels(5));
    }

    #[test]
    fn a_failed_undo_is_stepped_over() {
        let mut document = edited(&[5, 4, 6, 5]);
        document.undo();
        document.roll_back(&with_levels(5));
        assert!(history(&document) == [5, 4, 5, 0] && !document.can_redo());
    }

    /// The levels, the file that saving writes to, and whether anything is unsaved.
    fn state(document: &Document) -> (u32, &str, bool) {
        let file = document.save_path().map_or("", |file| file.to_str().unwrap());
        (document.scene.look.levels, file, document.has_unsaved_work())
    }

    #[test]
    fn every_step_keeps_its_own_file() {
        let mut document = edited(&[]);
        document.open(with_levels(1), Some("a.toml".into()));
        document.scene.look.levels = 2;
        // The same scene in another file is still another step.
        document.open(with_levels(2), Some("b.toml".into()));
        document.open(with_levels(3), None);
        let states = [(0, "", false), (1, "a.toml", false), (2, "a.toml", true), (2, "b.toml", false), (3, "", false)];
        for wanted in states.iter().rev() {
            assert_eq!(state(&document), *wanted);
            document.undo();
        }
        for wanted in states {
            assert_eq!(state(&document), wanted);
            document.redo();
        }
    }

    #[test]
    fn a_read_or_a_save_that_ends_late_goes_to_its_own_scene() {
        let mut document = edited(&[1]);
        let first = document.id.clone();
        document.open(with_levels(2), Some("b.toml".into()));
        document.mark_saved(&first, with_levels(1), "a.toml".into());
        document.reload("a.toml".as_ref(), with_levels(7));
        assert_eq!(state(&document), (2, "b.toml", false));
        document.undo();
        assert_eq!(state(&document), (1, "a.toml", false));
    }

    #[test]
    fn a_file_that_fails_gives_the_scene_before_it_back_with_its_file_and_its_edits() {
        let mut document = Document::new(with_levels(0), Some(("a.toml".into(), Some(with_levels(0)))));
        document.scene.look.levels = 1;
        document.open(with_levels(7), Some("b.toml".into()));
        document.roll_back(&with_levels(1));
        assert_eq!(state(&document), (1, "a.toml", true));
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
