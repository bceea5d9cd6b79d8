//! The document, and the saving and recovery of it. It outlives the graphics device.

use super::Document;
use super::disk::{Disk, Report};
use super::messages::Messages;
use super::origin::SceneFile;
use super::recent::{self, Entry, Label, Work};
use super::viewpoint::same_work;
use crate::figure::output;
use crate::figure::scene_file::{self, Container};
use crate::scene::Scene;
use crate::scene::paths::absolute;
use crate::texture::relink::{BrokenLink, broken_links};
use anyhow::Context;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// What the command line gives the window.
pub struct Launch {
    pub scene: Scene,
    /// The scene file or the figure that the scene was read from.
    pub file: Option<PathBuf>,
    pub embed_scene: bool,
}

/// A scene that waits for the user to say where its files are.
pub struct Relinking {
    pub scene: Scene,
    pub file: Option<PathBuf>,
    pub links: Vec<BrokenLink>,
    /// The path being typed in the dialog.
    pub typed: String,
}

/// Recovered work that has not been drawn yet.
struct Restoring {
    scene: Scene,
    /// The copy in the state folder, which is deleted once the scene has been drawn.
    copy: PathBuf,
}

pub struct Session {
    pub document: Document,
    pub messages: Messages,
    pub disk: Disk,
    state_folder: PathBuf,
    /// What File > Recent shows.
    pub recent: Vec<Entry>,
    /// The unsaved work that the last window was closed on.
    pub offer: Option<PathBuf>,
    /// What the disk thread was last told of the scene.
    kept: Option<Work>,
    pub relinking: Option<Relinking>,
    restoring: Option<Restoring>,
    /// The last scene that could be drawn.
    last_good: Scene,
    /// The files of the scene on show. An error message stays until a scene with other files is drawn.
    shown_paths: BTreeSet<PathBuf>,
    pub embed_scene: bool,
    /// A figure that has just been opened, until the export dialog takes its name.
    pub opened_figure: Option<PathBuf>,
    /// Where screenshots and new scene files go.
    pub folder: PathBuf,
}

fn is_figure(path: &Path) -> bool {
    scene_file::container_of(path) == Some(Container::Figure)
}

fn read_file(path: PathBuf) -> SceneFile {
    let content = scene_file::open(&path).ok().map(|(scene, _)| scene);
    SceneFile::new(path, content)
}

impl Session {
    pub fn new(launch: Launch, state_folder: PathBuf) -> Self {
        let state_folder = absolute(&state_folder);
        let disk = Disk::spawn(state_folder.clone());
        let mut file = launch.file.as_deref().map(absolute);
        if let Some(file) = file.clone() {
            disk.run(move |recent| recent.note_file(&file));
        }
        let links = broken_links(&launch.scene);
        let mut opened_figure = None;
        let mut relinking = None;
        let document = if links.is_empty() {
            opened_figure = file.take_if(|file| is_figure(file));
            Document::new(Scene { hashes: Default::default(), ..launch.scene }, file.map(read_file))
        } else {
            relinking = Some(Relinking { scene: launch.scene, file, links, typed: String::new() });
            Document::new(Scene::default(), None)
        };
        let recent = recent::Recent::new(state_folder.clone()).list();
        Self {
            document,
            messages: Messages::default(),
            disk,
            state_folder,
            offer: recent.iter().find(|entry| entry.was_open).map(|entry| entry.path.clone()),
            recent,
            kept: None,
            relinking,
            restoring: None,
            last_good: Scene::default(),
            shown_paths: BTreeSet::new(),
            embed_scene: launch.embed_scene,
            opened_figure,
            folder: ".".into(),
        }
    }

    /// Replaces the scene with one from `file`, which may be a figure, or a scene in the state folder.
    pub fn open(&mut self, scene: Scene, file: Option<PathBuf>, news: &str) {
        let kept = if self.document.has_unsaved_work() { "The unsaved scene is in File > Recent. " } else { "" };
        if !(kept.is_empty() && news.is_empty()) {
            self.messages.tell(format!("{kept}{news}"));
        }
        match file {
            Some(file) if file.starts_with(&self.state_folder) => {
                let own_file = Label::of(&file).and_then(|label| label.file).map(read_file);
                // The copy of a replaced file stays, since the scene has none of its comments.
                self.restoring = (!recent::is_replaced(&file)).then(|| Restoring { scene: scene.clone(), copy: file });
                self.document.recover(scene, own_file);
            }
            Some(file) if is_figure(&file) => {
                self.opened_figure = Some(file);
                self.document.open(scene, None);
            }
            file => self.document.open(scene, file),
        }
    }

    /// Notes that a scene could be drawn.
    pub fn mark_good(&mut self, scene: &Scene) {
        if *scene != self.last_good {
            self.last_good = scene.clone();
            let paths = scene.paths();
            if paths != self.shown_paths {
                self.shown_paths = paths;
                self.messages.error = None;
            }
        }
        if let Some(Restoring { copy, .. }) = self.restoring.take_if(|restoring| same_work(&restoring.scene, scene)) {
            self.offer.take_if(|offer| *offer == copy);
            self.protect_work();
            self.disk.ask(move |recent| {
                recent.flush()?;
                recent::discard(&copy);
                Ok(None)
            });
        }
    }

    /// Says why the scene could not be drawn, and goes back to the one before it.
    pub fn roll_back(&mut self, error: &anyhow::Error) {
        self.messages.fail_for_files(error);
        self.document.roll_back(&self.last_good);
        self.shown_paths = self.document.scene.paths();
        self.restoring = None;
    }

    /// Hands the scene, and any that it has replaced, to the disk thread to keep if they are unsaved.
    pub fn protect_work(&mut self) {
        let replaced = std::mem::take(&mut self.document.replaced);
        let shown = self.document.work();
        if self.kept.as_ref() != Some(&shown) || !replaced.is_empty() {
            self.kept = Some(shown.clone());
            self.disk.run(move |recent| {
                for work in replaced {
                    recent.keep(work, false);
                }
                recent.keep(shown, true);
            });
        }
    }

    pub fn list_recent(&mut self) {
        self.protect_work();
        self.disk.ask(|recent| {
            // A failure here is reported when the disk thread tries again.
            recent.flush().ok();
            Ok(Some(Report::Listed(recent.list())))
        });
    }

    pub fn discard_offer(&mut self) {
        if let Some(offer) = self.offer.take() {
            self.disk.run(move |_| recent::discard(&offer));
        }
    }

    /// Saves to `path`, or else to the scene's own file, or else under a new name.
    pub fn save(&self, path: Option<PathBuf>) {
        let folder = self.folder.clone();
        let id = self.document.id.clone();
        let scene = self.document.scene.clone();
        let origin = self.document.origin().clone();
        let path = path.or(origin.save_path().cloned());
        self.disk.ask(move |recent| {
            let mut backup = None;
            let path = match path {
                None => scene_file::save_new(&scene, &folder)?,
                Some(path) => {
                    output::check_format(&path, "a scene", &["toml"])?;
                    let refusal = || format!("{} is not saved over, as no copy of it can be kept", path.display());
                    let copy = path.is_file().then(|| recent.back_up(&path).with_context(refusal)).transpose()?;
                    let found = read_file(path.clone()).content;
                    scene_file::save(&scene, &path, origin.path())?;
                    if found.is_none() || found.as_ref() != origin.file_content() {
                        backup = copy;
                    }
                    path
                }
            };
            recent.note_file(&path);
            Ok(Some(Report::Saved { id, scene: scene.into(), path, backup }))
        });
    }

    /// Reads the scene's own file again, in case it has changed.
    pub fn reread(&self) {
        if let Some(path) = self.document.origin().path().map(PathBuf::from) {
            self.disk.ask(move |_| {
                let scene = scene_file::open(&path).map(|(scene, _)| scene.into());
                Ok(Some(Report::Reread(path, scene)))
            });
        }
    }

    /// Takes in what the disk thread has to report.
    pub fn receive(&mut self) {
        for report in self.disk.reports() {
            match report {
                Ok(Report::Saved { id, scene, path, backup }) => {
                    let kept = backup.map(|copy| format!(". What it held before is kept as {}", copy.display()));
                    self.messages.tell(format!("Saved {}{}", path.display(), kept.unwrap_or_default()));
                    self.document.mark_saved(&id, *scene, path);
                }
                Ok(Report::Reread(path, Ok(scene))) => self.document.reload(&path, *scene),
                Ok(Report::Reread(_, Err(error))) => self.messages.fail_for_files(&error),
                Ok(Report::Listed(entries)) => self.recent = entries,
                Err(error) => self.messages.fail(&error),
            }
        }
    }
}

impl Drop for Session {
    /// Finishes any save, and keeps whatever is unsaved after that.
    fn drop(&mut self) {
        self.disk.wait();
        self.receive();
        self.protect_work();
        self.disk.close();
        self.receive();
    }
}
