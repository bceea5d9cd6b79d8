//! Carries out commands, and reports how background jobs ended.

use super::{App, new_shape};
use crate::engine;
use crate::figure::export::{self, Written};
use crate::scene::paths::file_name;
use crate::scene::sweep::Sweep;
use crate::scene::{Camera, Choice, Difference, Filter, Look, MAX_ROWS, Pane, Plot, Scene, Settings, View, presets};
use crate::viewer::advice;
use crate::viewer::commands::{Command, PathUse, Scope, Tool};
use crate::viewer::tasks::jobs::Outcome;
use crate::viewer::tasks::worker::Cancelled;
use crate::viewer::ui::presets::{fill_window, take_layers};
use anyhow::{Error, Result, bail};
use std::sync::Arc;

/// Replaces the panes by level skipping off and on, or by the box filter and another, and their difference.
fn compare(scene: &mut Scene, name: &str) -> Result<(), String> {
    let other = if scene.look.filter == Filter::Box { Filter::Lanczos2 } else { scene.look.filter };
    let values = if name == "filter" { format!("box,{}", other.name()) } else { "off,on".into() };
    scene.sweep(&[Sweep::parse(&format!("{name}={values}"))?], &[])?;
    scene.panes.push(Pane::difference_of([0, 1], 2.0 * Difference::DEFAULT_GAIN));
    scene.layout.columns = None;
    Ok(())
}

/// Gives the panes of `scope` a value of their own, or with all panes in scope sets what its rows share.
fn set(scene: &mut Scene, scope: &Scope, name: &str, value: &toml::Value) -> Result<(), String> {
    for index in scene.blend_panes().collect::<Vec<usize>>() {
        let pane = &mut scene.panes[index];
        if scope.panes.contains(&index) || scope.panes.is_empty() && pane.is_overriding(name) {
            pane.set(name, value)?;
        }
    }
    if scope.panes.is_empty() {
        let key = Look::key(name).ok_or_else(|| format!("there is no setting `{name}`"))?;
        for row in (0..scene.row_count()).filter(|row| scope.rows.is_empty() || scope.rows.contains(row)) {
            scene.edit_row(row, |flat| (key.set)(&mut flat.look, value))?;
        }
    }
    Ok(())
}

impl App {
    pub(super) fn run_command(&mut self, context: &egui::Context, command: Command) -> Result<()> {
        // Each command is a step of its own, even among several in one frame.
        self.session.document.commit();
        let row = self.session.document.row();
        let before = self.session.document.row_scene();
        let mut edited = before.clone();
        self.carry_out(context, command, &mut edited)?;
        if edited != before {
            self.session.document.scene.set_row(row, edited);
        }
        Ok(())
    }

    /// `scene` is the selected row. A command edits either that or the document, and never both.
    fn carry_out(&mut self, context: &egui::Context, command: Command, scene: &mut Scene) -> Result<()> {
        let document = &mut self.session.document;
        match command {
            Command::Levels(levels) => {
                scene.look.levels = levels;
                if scene.blend_panes().all(|pane| scene.panes[pane].is_overriding("levels")) {
                    self.session.messages.tell("Every pane has its own level count, under Panes and methods.");
                }
            }
            Command::Screenshot | Command::Copy => self.capture(context, command == Command::Copy),
            Command::CopyShader(language) => {
                let renderer = Arc::clone(&self.renderer);
                let scene = scene.clone();
                self.jobs.start(context, "Copying", move |_| {
                    Ok(Outcome::CopiedShader(language, engine::with_scene(&renderer, &scene, language)?.0))
                });
            }
            Command::Choose(usage) => {
                let name = matches!(usage, PathUse::Export(_)).then(|| file_name(&self.export.completed_path()));
                self.files.choose(context, usage, name)
            }
            Command::UsePath(usage, path) => self.use_path(context, usage, &path, scene)?,
            Command::Save => self.session.save(None),
            Command::Export(baked) => self.export.open_on(baked),
            Command::Preset(name, with_my_layers) => {
                let mut opened = crate::scene::file::preset(name).map_err(Error::msg)?;
                fill_window(&mut opened);
                let mut news =
                    presets::ALL.iter().find(|preset| preset.name == name).map_or("", |preset| preset.look_for());
                if with_my_layers {
                    opened.edit_row(0, |first| take_layers(&mut first.look, &scene.look));
                    if opened.panes.iter().any(|pane| pane.is_overriding("layer")) {
                        news = "Panes that are about particular layers keep their own.";
                    } else if opened.look.layers.len() < scene.look.layers.len() {
                        news = "This preset has fewer layers than you had, and leaves your last out.";
                    }
                }
                self.session.open(opened, None, news);
                self.playing = false;
            }
            Command::Compare(name) => {
                compare(scene, name).map_err(Error::msg)?;
                self.session.messages.tell(
                    "The last pane is the amplified difference of the other two. Edit > Undo brings your panes back.",
                );
            }
            Command::Sweep => self.sweep.open = true,
            Command::AddRow if document.scene.rows.len() == MAX_ROWS => bail!("there are {MAX_ROWS} rows already"),
            Command::AddRow => {
                let row = document.row();
                document.scene.copy_row(row);
                document.chosen_row = row + 1;
                self.session
                    .messages
                    .tell("The panel now edits the new row: choose its layers. Click a row to select it.");
            }
            Command::ScaleBrush(factor) => self.pointer.brush.scale(factor),
            Command::Undo => document.undo(),
            Command::Redo => document.redo(),
            Command::Quit => self.wants_to_quit = true,
            Command::HidePanel => {
                self.shows_panel ^= true;
                if !self.shows_panel {
                    self.session.messages.tell("Press H to bring the panel and the menus back.");
                }
            }
            Command::Keys => self.shows_keys ^= true,
            Command::ResetCamera => {
                let homes = &document.origin().home;
                let (home, shape) = &homes[document.row().min(homes.len() - 1)];
                scene.camera = *home;
                if *shape != scene.look.shape {
                    scene.frame_shape();
                }
            }
            Command::TopDown if scene.camera.tilt == 0.0 => scene.camera.tilt = Scene::default().camera.tilt,
            Command::TopDown => scene.camera = Camera { tilt: 0.0, yaw: 0.0, eye: None, ..scene.camera },
            Command::OneToOne if self.canvas.is_one_to_one() => self.canvas.one_to_one = None,
            Command::OneToOne => self.show_texel_for_texel(),
            Command::Play => self.playing ^= true,
            Command::Use(tool) => {
                self.pointer.tool = tool;
                if tool == Tool::Light {
                    scene.look.view = View::Lit;
                }
                if let (Tool::Walk, Some((_, pane))) = (tool, self.canvas.main_pane()) {
                    scene.camera = pane.placed.standing(scene.camera).clamped();
                }
            }
            Command::Pyramid => self.pyramid.open ^= true,
            Command::Analysis => scene.layout.plot = scene.layout.plot.xor(Some(Plot::Contrast)),
            Command::Set(scope, name, value) => set(&mut document.scene, &scope, name, &value).map_err(Error::msg)?,
            Command::OpenLayer { row, layer } => {
                document.chosen_row = row.unwrap_or(document.chosen_row);
                self.panel.layers.reveal(layer);
            }
            Command::Shape(shape) => {
                new_shape::set_shape(&mut document.edit(), shape);
                document.commit();
                if let Some(mask) = new_shape::better_mask(&document.row_scene()) {
                    let news =
                        format!("The mask is now “{}”, to suit this shape. Undo brings yours back.", mask.label());
                    new_shape::set_mask(&mut document.edit().look, mask);
                    self.session.messages.tell(news);
                }
            }
            Command::ListRecent => self.session.list_recent(),
            Command::DiscardWork => self.session.discard_offer(),
        }
        Ok(())
    }

    /// Draws the window's picture again, for a file or for the clipboard.
    fn capture(&mut self, context: &egui::Context, to_clipboard: bool) {
        let Some(scene) = self.canvas.showing(&self.session.document.scene) else { return };
        let renderer = Arc::clone(&self.renderer);
        let folder = self.session.folder.clone();
        let embed_scene = self.session.embed_scene;
        self.jobs.start(context, if to_clipboard { "Copying" } else { "Saving" }, move |progress| match to_clipboard {
            true => export::to_rgba(&renderer, &scene, progress).map(|(size, rgba)| Outcome::Copied(size, rgba)),
            false => export::screenshot(&renderer, &scene, &folder, embed_scene)
                .map(|file| Outcome::Wrote(Written { files: vec![file], warnings: Vec::new() })),
        });
    }

    pub(super) fn report_outcome(&mut self, context: &egui::Context, outcome: Result<Outcome>) {
        let messages = &mut self.session.messages;
        match outcome {
            Ok(Outcome::Wrote(Written { files, warnings })) => {
                let more = if files.len() > 1 { format!(" and {} more", files.len() - 1) } else { String::new() };
                let first = files.first().map(|file| crate::scene::paths::absolute(file)).unwrap_or_default();
                let news = format!("Saved {}{more}", first.display());
                crate::terminal::say(&news);
                let warnings = warnings.iter().map(|warning| advice::without_options(warning));
                messages.tell([news].into_iter().chain(warnings).collect::<Vec<String>>().join("; "));
            }
            Ok(Outcome::WroteMethod(path)) => {
                messages.tell(format!("Edit {} in any editor. The pane follows it whenever you save.", path.display()));
                self.commands.push(Command::UsePath(PathUse::Method(None), path));
            }
            Ok(Outcome::Copied(size, rgba)) => {
                context.copy_image(egui::ColorImage::from_rgba_unmultiplied(
                    [size.width as usize, size.height as usize],
                    &rgba,
                ));
                messages.tell(format!("Copied the picture, {size}"));
            }
            Ok(Outcome::CopiedShader(language, text)) => {
                context.copy_text(text);
                messages.tell(format!(
                    "Copied the {}. Its last function, lapblend_scene, blends this scene.",
                    language.label()
                ));
            }
            Ok(Outcome::Opened(scene, file, links)) => self.open_or_relink(*scene, file, links),
            Err(error) if error.is::<Cancelled>() => messages.tell("Cancelled"),
            Err(error) => messages.fail(&error),
        }
    }
}
