//! Handles the paths that the user gives, and opens scenes.

use super::App;
use crate::figure::export::Written;
use crate::figure::font::Font;
use crate::figure::output::{self, check_not_input};
use crate::figure::{folder, with_files};
use crate::measure::chart_file;
use crate::scene::paths::absolute;
use crate::scene::{MAX_PANES, MapOverride, MethodSource, Pane, Plot, Scene, Source, method_file};
use crate::texture::relink::{self, BrokenLink};
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::document::recent;
use crate::viewer::document::session::Relinking;
use crate::viewer::tasks::jobs::Outcome;
use crate::viewer::ui::path_dialog;
use crate::viewer::ui::relink_dialog::Choice;
use anyhow::{Error, Result, bail, ensure};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Checks a scene's textures against their recorded hashes. That reads them, so it runs in a job.
fn checked(scene: Scene, file: Option<PathBuf>) -> Outcome {
    let links = relink::broken_links(&scene);
    Outcome::Opened(Box::new(scene), file, links)
}

/// Gives a pane a method's file or an image. With no pane, adds one, unless a pane has that method already.
fn use_method(scene: &mut Scene, pane: Option<usize>, path: PathBuf) -> Result<()> {
    let method = MethodSource::of_path(path);
    match pane.filter(|pane| scene.blend_panes().any(|blend| blend == *pane)) {
        Some(pane) => scene.set_method(pane, method),
        None if scene.own_methods().contains(&method) => {}
        None if scene.panes.len() == MAX_PANES => bail!("{}: there are {MAX_PANES} panes already", method.name()),
        None => scene.add_pane(Pane::of(method)),
    }
    Ok(())
}

fn write_starter(path: &Path) -> Result<()> {
    output::check_format(path, "a method", &[method_file::EXTENSION])?;
    ensure!(!path.exists(), "{}: this file exists, and may be someone's method; choose a new name", path.display());
    output::write(path, |out| Ok(out.write_all(include_bytes!("../../../assets/starter-method.wgsl"))?))
}

impl App {
    /// `scene` is the selected row.
    pub(super) fn use_path(
        &mut self,
        context: &egui::Context,
        usage: PathUse,
        given: &Path,
        scene: &mut Scene,
    ) -> Result<()> {
        let path = absolute(given);
        self.session.messages.error = None;
        usage.check(&path).map_err(Error::msg)?;
        if path_dialog::typed_path(&self.panel.layers.path) == given {
            self.panel.layers.path.clear();
        }
        match usage {
            PathUse::Open if path_dialog::is_scene(&path) => {
                let noted = path.clone();
                self.session.disk.run(move |recent| recent.note_file(&noted));
                self.jobs.start(context, "Opening", move |_| Ok(checked(recent::open(&path)?, Some(path))));
            }
            PathUse::Open if path_dialog::is_shape(&path) => self.commands.push(Command::Shape(Source::Path(path))),
            PathUse::Open if path_dialog::is_method(&path) => use_method(scene, None, path)?,
            PathUse::Open => self.files.ask_use(path),
            PathUse::Method(pane) => use_method(scene, pane, path)?,
            PathUse::NewMethod => self.jobs.start(context, "Saving", move |_| {
                write_starter(&path)?;
                Ok(Outcome::WroteMethod(path))
            }),
            PathUse::Layer(index) | PathUse::LayerFolder(index) => scene.look.set_layer(index, Source::Path(path)),
            PathUse::Map(layer, map) if layer < scene.look.layers.len() => {
                scene.look.layers[layer].override_map(MapOverride::new(map, Some(path)))
            }
            PathUse::LayerMask(layer) if layer < scene.look.layers.len() => {
                scene.look.layers.set_weight_file(layer, path)
            }
            PathUse::Map(..) | PathUse::LayerMask(_) => bail!("{}: there is no layer for it", path.display()),
            PathUse::Mask => scene.look.set_mask(Source::Path(path)),
            PathUse::Shape => self.commands.push(Command::Shape(Source::Path(path))),
            PathUse::Font => scene.output.font = Font::open(Some(&path)).map(|_| Some(path))?,
            PathUse::SaveScene => self.session.save(Some(path)),
            PathUse::SaveWithFiles => {
                let scene = self.session.document.scene.clone();
                self.jobs.start(context, "Saving", move |progress| {
                    with_files::save(&scene, &path, progress).map(Outcome::Wrote)
                });
            }
            PathUse::Export(_) => self.export.path = path.display().to_string(),
            PathUse::Material(language) => {
                let renderer = Arc::clone(&self.renderer);
                let scene = scene.clone();
                self.jobs.start(context, "Exporting", move |progress| {
                    folder::write_material(&renderer, &scene, language, &path, progress).map(Outcome::Wrote)
                });
            }
            PathUse::SavePlot => {
                let scene = scene.clone();
                let charts = self.analysis.charts(scene.layout.plot.unwrap_or(Plot::Contrast));
                self.jobs.start(context, "Saving", move |_| {
                    check_not_input(&path, &scene)?;
                    chart_file::write(&path, &charts, &scene.output)?;
                    Ok(Outcome::Wrote(Written { files: vec![path], warnings: Vec::new() }))
                });
            }
            PathUse::Relink => self.relink_with(context, move |scene| relink::relink(scene, &path)),
        }
        Ok(())
    }

    fn relink_with(&mut self, context: &egui::Context, mend: impl FnOnce(&mut Scene) + Send + 'static) {
        if let Some(Relinking { mut scene, file, .. }) = self.session.relinking.take() {
            self.jobs.start(context, "Searching", move |_| {
                mend(&mut scene);
                Ok(checked(scene, file))
            });
        }
    }

    pub(super) fn continue_relinking(&mut self, context: &egui::Context, choice: Choice) {
        match choice {
            Choice::Run(command) => self.commands.push(command),
            Choice::Replace(path) => {
                let first = self.session.relinking.iter().flat_map(|relinking| &relinking.links).next();
                let old = first.map(|link| link.path.clone()).unwrap_or_default();
                self.relink_with(context, move |scene| {
                    scene.hashes.remove(&old);
                    relink::replace(scene, &old, &absolute(&path));
                });
            }
            Choice::OpenAnyway => self.relink_with(context, |scene| scene.hashes.clear()),
            Choice::Cancel => self.session.relinking = None,
        }
    }

    /// Opens a scene, or first asks for its files.
    pub(super) fn open_or_relink(&mut self, mut scene: Scene, file: Option<PathBuf>, links: Vec<BrokenLink>) {
        if links.is_empty() {
            scene.hashes.clear();
            self.session.open(scene, file, "");
            self.playing = false;
        } else {
            self.session.relinking = Some(Relinking { scene, file, links, typed: String::new() });
        }
    }
}
