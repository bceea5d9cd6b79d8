//! The export dialog: the format and the file, around the form and the preview of a figure or of a bake.

mod bake_form;
mod figure_form;
mod figure_preview;
mod paper;

use super::controls;
use super::path_dialog::typed_path;
use crate::figure::bake::{Bake, Baked};
use crate::figure::export::{self, Export, FORMATS};
use crate::figure::layout::Layout;
use crate::figure::output::extension;
use crate::render::Renderer;
use crate::scene::paths::file_name;
use crate::scene::{Map, Scene};
use crate::viewer::canvas::framing::Viewing;
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::style;
use crate::viewer::tasks::jobs::{Jobs, Outcome};
use bake_form::BakeForm;
use figure_form::FigureForm;
use figure_preview::{FigurePreview, PREVIEW};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Each format's extension, and what it is for.
const OFFERED: [(&str, &str); 6] = [
    ("png", "A picture, or numbered frames."),
    ("pdf", "A figure for a paper, whose labels stay text."),
    ("tif", "A figure for a publisher who asks for TIFF."),
    ("html", "A page to send: one file, with a wipe, a flip and a shared zoom."),
    ("gif", "A short film that loops, in 255 colours."),
    ("mp4", "A film in full colour. It needs ffmpeg."),
];

pub struct ExportDialog {
    pub open: bool,
    /// Whether the dialog is on a bake, and not on the figure.
    is_bake: bool,
    pub bake: BakeForm,
    pub path: String,
    /// The figure's path, while the dialog is on a bake.
    figure_path: String,
    /// The extension that a figure's name gets if it has none.
    format: String,
    /// Why the format cannot be written on this computer.
    missing_encoder: Option<String>,
    figure: FigureForm,
    preview: FigurePreview,
    renderer: Arc<Renderer>,
}

impl ExportDialog {
    pub fn new(renderer: &Arc<Renderer>, context: &egui::Context) -> Self {
        Self {
            open: false,
            is_bake: false,
            bake: BakeForm::new(renderer, context),
            path: "figure.png".into(),
            figure_path: "figure.png".into(),
            format: "png".into(),
            missing_encoder: None,
            figure: FigureForm::default(),
            preview: FigurePreview::new(renderer, context),
            renderer: Arc::clone(renderer),
        }
    }

    /// Opens the dialog on a bake of this map, or with `None` on the figure.
    pub fn open_on(&mut self, baked: Option<Baked>) {
        if !self.is_bake {
            self.figure_path.clone_from(&self.path);
        }
        if baked != self.is_bake.then(|| self.bake.what()) {
            self.path = match baked {
                None => self.figure_path.clone(),
                Some(Baked::Mask) => "mask.png".into(),
                Some(_) => "blended.png".into(),
            };
        }
        self.open = true;
        self.is_bake = baked.is_some();
        if let Some(what) = baked {
            self.bake.choose(what);
        }
    }

    /// Offers a figure that has been opened as the file to write, and so its format.
    pub fn offer_figure(&mut self, figure: &Path) {
        self.is_bake = false;
        self.path = figure.display().to_string();
    }

    pub fn film_seconds(&self) -> f64 {
        self.figure.film_seconds()
    }

    /// The file to write. A figure's name that does not end in a format gets the chosen one.
    pub fn completed_path(&self) -> PathBuf {
        let mut path = typed_path(&self.path);
        if self.is_bake {
            return PathUse::Export(true).completed(path);
        }
        if !FORMATS.contains(&extension(&path).as_str()) {
            path.add_extension(&self.format);
        }
        path
    }

    /// Takes the format from the file's name, however that was changed.
    fn follow_path(&mut self) {
        let format = extension(&self.completed_path());
        if !self.is_bake && format != self.format && FORMATS.contains(&format.as_str()) {
            self.format = format;
            self.figure.frames = None;
            self.missing_encoder = self.export().check_encoder().err().map(|error| error.to_string());
        }
    }

    fn export(&self) -> Export {
        self.figure.export_to(&self.completed_path())
    }

    pub fn show(
        &mut self,
        context: &egui::Context,
        scene: &mut Scene,
        viewing: Viewing,
        embed_scene: &mut bool,
        jobs: &mut Jobs,
    ) -> Option<Command> {
        let mut open = self.open;
        let mut command = None;
        let window = egui::Window::new("Export").open(&mut open).collapsible(false).resizable(false);
        window.pivot(egui::Align2::CENTER_CENTER).default_pos(context.content_rect().center()).show(context, |ui| {
            self.follow_path();
            let figure = self.figure.sized(&self.completed_path(), scene, viewing);
            let first_frame = self.export().frame(&figure, 0);
            let layout = Layout::new(&first_frame);
            ui.horizontal_top(|ui| {
                ui.vertical(|ui| {
                    ui.set_width(380.0);
                    ui.spacing_mut().item_spacing.y = 4.0;
                    command = self.show_settings(ui, scene, layout.as_ref().ok(), embed_scene);
                });
                ui.add_space(8.0);
                ui.vertical(|ui| {
                    ui.set_width(PREVIEW.x);
                    if self.is_bake {
                        let path = self.completed_path();
                        self.bake.show_preview(ui, scene, &path, PREVIEW);
                    } else {
                        let export = self.export();
                        self.preview.show(ui, &export, &figure, &layout);
                    }
                });
            });
            ui.separator();
            let exported = if self.is_bake { self.bake.baked_scene(scene) } else { figure };
            command = self.show_destination(ui, &exported, *embed_scene, jobs).or(command.take());
        });
        self.open = open && !context.input(|input| input.key_pressed(egui::Key::Escape));
        command
    }

    fn show_settings(
        &mut self,
        ui: &mut egui::Ui,
        scene: &mut Scene,
        layout: Option<&Layout>,
        embed_scene: &mut bool,
    ) -> Option<Command> {
        ui.horizontal(|ui| {
            for (label, baked) in [("Figure, page or film", None), ("Baked texture", Some(Baked::Map(Map::Color)))] {
                if ui.selectable_label(self.is_bake == baked.is_some(), label).clicked() {
                    self.open_on(baked);
                }
            }
        });
        ui.separator();
        if matches!(self.show_formats(ui), Some("pdf" | "tif")) && !scene.output.has_frame() {
            self.figure.choose_paper(scene, layout);
        }
        let path = self.completed_path();
        if self.is_bake {
            self.bake.show_settings(ui, &path, scene, embed_scene);
            return None;
        }
        self.figure.show(ui, &path, scene, layout, embed_scene)
    }

    /// Returns the format that was clicked.
    fn show_formats(&mut self, ui: &mut egui::Ui) -> Option<&'static str> {
        let mut clicked = None;
        let path = self.completed_path();
        let of_bakes = [("png", "8 or 16 bits a channel."), ("exr", "Floats, in linear light.")];
        controls::buttons(ui, "Format", "The kind of file to write. Its name follows.", |ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            for (format, purpose) in if self.is_bake { &of_bakes[..] } else { &OFFERED } {
                let button = ui.selectable_label(extension(&path).starts_with(format), format.to_uppercase());
                if button.on_hover_text(*purpose).clicked() {
                    self.path = path.with_extension(format).display().to_string();
                    clicked = Some(*format);
                }
            }
        });
        self.follow_path();
        clicked
    }

    fn show_destination(
        &mut self,
        ui: &mut egui::Ui,
        scene: &Scene,
        embed_scene: bool,
        jobs: &mut Jobs,
    ) -> Option<Command> {
        let path = self.completed_path();
        let mut command = None;
        ui.horizontal(|ui| {
            let label = ui.label("File");
            ui.add(egui::TextEdit::singleline(&mut self.path).desired_width(400.0)).labelled_by(label.id);
            if ui.button("Browse…").clicked() {
                command = Some(Command::Choose(PathUse::Export(self.is_bake)));
            }
            if path != typed_path(&self.path) {
                ui.weak(format!("is written as {}", file_name(&path)));
            }
        });
        if !self.is_bake {
            style::show_failure(ui, &self.missing_encoder);
        }
        ui.horizontal(|ui| {
            let renderer = Arc::clone(&self.renderer);
            let scene = scene.clone();
            let files = if self.is_bake { self.bake.files(&path) } else { vec![path.clone()] };
            let replaces = files.iter().any(|file| file.is_file());
            let write =
                egui::Button::new(if replaces { "Replace the file" } else { "Write the file" }).fill(style::ACCENT);
            if ui.add_enabled(jobs.is_idle(), write).clicked() {
                let export = Export { embed_scene, ..self.export() };
                let bake = self.is_bake.then(|| Bake { embed_scene, ..self.bake.bake_to(&path) });
                jobs.start(ui, "Exporting", move |progress| match bake {
                    Some(bake) => bake.run(&renderer, &scene, progress).map(Outcome::Wrote),
                    None => export.run(&renderer, &scene, progress).map(Outcome::Wrote),
                });
            } else if !self.is_bake && !self.export().is_film() && ui.button("Copy to the clipboard").clicked() {
                jobs.start(ui, "Copying", move |progress| {
                    export::to_rgba(&renderer, &scene, progress).map(|(size, rgba)| Outcome::Copied(size, rgba))
                });
            }
            jobs.show(ui);
        });
        command
    }
}
