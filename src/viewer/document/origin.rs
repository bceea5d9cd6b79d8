//! Which file each opened scene belongs to, and what of it is saved. It knows nothing of undo.

use super::recent::WorkId;
use super::viewpoint::same_work;
use crate::scene::{Camera, Scene, ShapeSource};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct SceneFile {
    pub path: PathBuf,
    /// What the file held when it was last read or written, if it could be read. Command-line options or recovered
    /// edits may make the opened scene differ from it.
    pub content: Option<Scene>,
    /// The file's scene could not be drawn. The file is still watched, but is not saved over with another scene.
    pub has_failed: bool,
}

impl SceneFile {
    pub fn new(path: PathBuf, content: Option<Scene>) -> Self {
        Self { path, content, has_failed: false }
    }
}

/// Where a scene came from. Each opened scene has one, which its edits share.
#[derive(Clone)]
pub struct Origin {
    pub file: Option<SceneFile>,
    /// For each row, the camera that the scene was opened with, and the shape that it looked at.
    pub home: Vec<(Camera, ShapeSource)>,
    /// The scene as it was opened or last saved; `None` for recovered work, which never was.
    saved: Option<Scene>,
}

impl Origin {
    pub fn opened(scene: &Scene, file: Option<SceneFile>) -> Self {
        Self { saved: Some(scene.clone()), ..Self::recovered(scene, file) }
    }

    pub fn recovered(scene: &Scene, file: Option<SceneFile>) -> Self {
        let rows = scene.each_row();
        Self { file, home: rows.map(|row| (row.camera, row.look.shape)).collect(), saved: None }
    }

    /// This origin's file and cameras, for another scene that has no edits to save.
    pub fn with_saved(&self, scene: &Scene) -> Self {
        Self { saved: Some(scene.clone()), ..self.clone() }
    }

    pub fn is_recovered(&self) -> bool {
        self.saved.is_none()
    }

    pub fn is_saved(&self, scene: &Scene) -> bool {
        self.saved.as_ref().is_some_and(|saved| same_work(scene, saved))
    }

    pub fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|file| file.path.as_path())
    }

    /// Where saving writes, unless it is told another place.
    pub fn save_path(&self) -> Option<&PathBuf> {
        self.file.as_ref().filter(|file| !file.has_failed).map(|file| &file.path)
    }

    /// What the file held when it was last read or written.
    pub fn file_content(&self) -> Option<&Scene> {
        self.file.as_ref()?.content.as_ref()
    }

    /// Whether reading `content` from `path` should replace the scene `shown`.
    pub fn needs_reload(&self, path: &Path, content: &Scene, shown: &Scene) -> bool {
        let Some(file) = self.file.as_ref().filter(|file| file.path == path) else { return false };
        // A scene that failed is tried again, since its missing texture may exist now, unless that would replace edits.
        let is_retried = file.has_failed && self.is_saved(shown);
        is_retried || file.content.as_ref() != Some(content)
    }

    /// The file, and if its scene failed, the files that could mend that.
    pub fn watched_paths(&self) -> Vec<PathBuf> {
        let Some(file) = &self.file else { return Vec::new() };
        let mut paths = vec![file.path.clone()];
        if file.has_failed {
            paths.extend(file.content.iter().flat_map(Scene::paths));
        }
        paths
    }
}

#[derive(Default)]
pub struct Origins(BTreeMap<WorkId, Origin>);

impl Origins {
    pub fn add(&mut self, origin: Origin) -> WorkId {
        let id = WorkId::new();
        self.0.insert(id.clone(), origin);
        id
    }

    pub fn get(&self, id: &WorkId) -> &Origin {
        &self.0[id]
    }

    pub fn retain(&mut self, is_kept: impl Fn(&WorkId) -> bool) {
        self.0.retain(|id, _| is_kept(id));
    }

    /// Tells every origin with this file what it now holds, so that after an undo it does not look changed again.
    pub fn mark_read(&mut self, path: &Path, content: &Scene) {
        let files = self.0.values_mut().filter_map(|origin| origin.file.as_mut());
        for file in files.filter(|file| file.path == path) {
            file.content = Some(content.clone());
        }
    }

    /// Does nothing if the origin has been dropped while the save ran.
    pub fn mark_saved(&mut self, id: &WorkId, scene: &Scene, path: PathBuf) {
        if let Some(origin) = self.0.get_mut(id) {
            origin.file = Some(SceneFile::new(path, Some(scene.clone())));
            origin.saved = Some(scene.clone());
        }
    }

    /// Notes that the scene in `path` could not be drawn, if that is this origin's file.
    pub fn mark_failed(&mut self, id: &WorkId, path: &Path) {
        let file = self.0.get_mut(id).and_then(|origin| origin.file.as_mut());
        if let Some(file) = file.filter(|file| file.path == path) {
            file.has_failed = true;
        }
    }
}
