//! What the window keeps when its graphics device goes.

use super::Launch;
use super::document::{Document, same_work};
use super::messages::Messages;
use super::recovery::{self, Recovery};
use super::relink_dialog::Relinking;
use crate::figure::scene_file;
use crate::scene::Scene;
use crate::scene::paths::absolute;
use crate::texture::relink::broken_links;
use anyhow::Context;
use std::collections::BTreeSet;
use std::path::PathBuf;

pub struct Session {
    pub document: Document,
    pub messages: Messages,
    pub(super) recovery: Recovery,
    pub(super) relinking: Option<Relinking>,
    /// Work from an earlier run that is not yet drawn. Its offer stands, in case it cannot be.
    pub(super) restoring: Option<Scene>,
    /// The last scene that could be drawn.
    last_good: Scene,
    /// The files on show, or about to be again. An error stays until others are drawn.
    shown_paths: BTreeSet<PathBuf>,
    pub(super) embed_scene: bool,
    /// Where screenshots and new scene files go.
    pub(super) folder: PathBuf,
}

impl Session {
    pub fn new(launch: Launch, recovery_folder: Option<PathBuf>) -> Self {
        let links = broken_links(&launch.scene);
        let file = launch.file.as_deref().map(absolute);
        let (document, relinking) = if links.is_empty() {
            let mut document = Document::new(launch.scene);
            document.on_disk = file.as_deref().and_then(|file| scene_file::open(file).ok()).map(|(scene, _)| scene);
            (document.file, document.scene.hashes) = (file, Default::default());
            (document, None)
        } else {
            (Document::new(Scene::default()), Some(Relinking::new(launch.scene, file, links)))
        };
        let (messages, recovery) = (Messages::default(), Recovery::new(recovery_folder));
        Self {
            document,
            messages,
            recovery,
            relinking,
            restoring: None,
            last_good: Scene::default(),
            shown_paths: BTreeSet::new(),
            embed_scene: launch.embed_scene,
            folder: ".".into(),
        }
    }

    /// Notes that a scene could be drawn.
    pub(super) fn mark_good(&mut self, scene: &Scene) {
        if *scene != self.last_good {
            self.last_good = scene.clone();
            if std::mem::replace(&mut self.shown_paths, scene.paths()) != self.shown_paths {
                self.messages.error = None;
            }
        }
        if self.restoring.take_if(|restoring| same_work(restoring, scene)).is_some() && self.keep_work() {
            self.recovery.discard_offer();
        }
    }

    /// Says why the scene could not be drawn, and goes back to the one before it.
    pub(super) fn roll_back(&mut self, error: &anyhow::Error) {
        self.messages.fail_for_files(error);
        self.document.roll_back(&self.last_good);
        self.shown_paths = self.document.scene.paths();
    }

    /// Returns whether it was written.
    fn keep_work(&mut self) -> bool {
        let outcome =
            self.recovery.keep(&self.document.scene).context("unsaved work cannot be kept for the next start");
        outcome.inspect_err(|error| self.messages.fail(error)).is_ok()
    }

    /// Writes unsaved work to the recovery folder: now, or when it is next due.
    pub(super) fn protect_work(&mut self, context: Option<&egui::Context>) {
        let scene = &self.document.scene;
        match (self.recovery.is_due(scene).filter(|_| self.document.has_unsaved_work()), context) {
            (Some(false), Some(context)) => context.request_repaint_after(recovery::INTERVAL),
            (Some(_), _) => drop(self.keep_work()),
            (None, _) => {}
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.protect_work(None);
    }
}
