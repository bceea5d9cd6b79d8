//! What the window keeps when its graphics device goes.

use super::Launch;
use super::document::Document;
use super::messages::Messages;
use super::recovery::{self, Recovery};
use super::relink_dialog::Relinking;
use crate::figure::scene_file;
use crate::scene::Scene;
use crate::scene::paths::absolute;
use crate::texture::relink::broken_links;
use std::path::PathBuf;

pub struct Session {
    pub document: Document,
    pub messages: Messages,
    pub(super) recovery: Recovery,
    pub(super) relinking: Option<Relinking>,
    /// The last scene that could be drawn.
    pub(super) last_good: Scene,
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
            last_good: Scene::default(),
            embed_scene: launch.embed_scene,
            folder: ".".into(),
        }
    }

    /// Writes unsaved work to the recovery folder: now, or when it is next due.
    pub(super) fn protect_work(&mut self, context: Option<&egui::Context>) {
        let scene = &self.document.scene;
        match (self.recovery.is_due(scene).filter(|_| self.document.has_unsaved_work()), context) {
            (Some(false), Some(context)) => context.request_repaint_after(recovery::INTERVAL),
            (Some(_), _) => {
                if let Err(error) = self.recovery.keep(scene) {
                    self.messages.fail(&error.context("unsaved work cannot be kept for the next start"));
                }
            }
            (None, _) => {}
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.protect_work(None);
    }
}
