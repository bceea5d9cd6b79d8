//! The export dialog: a figure's size and labels with a preview, or a bake's form.

use super::bake_form::BakeForm;
use super::controls::{self, row};
use super::path_dialog::typed_path;
use crate::figure::bake::{Bake, Baked};
use crate::figure::export::{self, Export, MAX_FRAMES};
use crate::figure::layout::Layout;
use crate::figure::layout::grid::output_size;
use crate::figure::output::extension;
use crate::render::Renderer;
use crate::scene::paths::file_name;
use crate::scene::{MM_PER_INCH, Map, Output, Scene, Settings, Size};
use crate::viewer::canvas::framing::{Viewing, pane_aspect};
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::style;
use crate::viewer::tasks::jobs::{Jobs, Outcome};
use crate::viewer::tasks::worker::Worker;
use anyhow::Result;
use egui::{ColorImage, TextureHandle, vec2};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The preview's room, in points.
const PREVIEW: egui::Vec2 = vec2(480.0, 340.0);
/// The text width of a two-column paper, and the size of type that suits it.
const PAGE_WIDTH_MM: f64 = 170.0;
const PRINTED_LABEL_SIZE: f64 = 8.0;

pub struct ExportDialog {
    pub open: bool,
    /// Whether the dialog is on a bake, and not on the figure.
    is_bake: bool,
    bake: BakeForm,
    pub path: String,
    /// The figure's path, while the dialog is on a bake.
    figure_path: String,
    each_pane: bool,
    frames: u32,
    renderer: Arc<Renderer>,
    worker: Worker<Scene, Option<ColorImage>>,
    preview: Option<TextureHandle>,
}

/// The same figure with fewer pixels.
fn reduced(scene: &Scene, room: egui::Vec2) -> Result<Scene> {
    let (mut small, size) = (scene.clone(), output_size(scene)?);
    let factor = (f64::from(room.x) / f64::from(size.width)).min(f64::from(room.y) / f64::from(size.height)).min(1.0);
    let sides = (size.as_dvec2() * factor).ceil();
    (small.output.size, small.output.dpi) =
        (Some(Size::new(sides.x as u32, sides.y as u32)), Some(scene.output.resolution() * factor));
    small.output.supersample = 1;
    Ok(small)
}

/// The size of the figure, which `layout` has now. A change of units keeps the panes' proportions.
fn show_frame(ui: &mut egui::Ui, output: &mut Output, layout: Option<&Layout>) {
    let (size, aspect) = (layout.map(|layout| layout.size), layout.and_then(pane_aspect));
    let (dpi, usual) = (layout.map_or(output.resolution(), |layout| layout.dpi), Output::default());
    let (is_framed, in_mm) = (output.has_frame(), output.width_mm.is_some() && output.size.is_none());
    let help = "The figure fills the window, or has a size in pixels, or a printed width with a DPI.";
    controls::buttons(ui, "Sized by", help, |ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        if ui.selectable_label(!is_framed, "Window").clicked() {
            (output.size, output.dpi, output.width_mm, output.pane_aspect) = (None, None, None, None);
        }
        if ui.selectable_label(is_framed && !in_mm, "Pixels").clicked() {
            (output.size, output.dpi, output.width_mm) = (size, Some(dpi), None);
        }
        if ui.selectable_label(in_mm, "Millimetres").clicked() && !in_mm {
            (output.size, output.dpi, output.width_mm, output.pane_aspect) = (None, None, Some(PAGE_WIDTH_MM), aspect);
            if output.label_size == usual.label_size {
                output.label_size = PRINTED_LABEL_SIZE;
            }
        }
    });
    match in_mm {
        true => controls::suggested(ui, output, "width-mm", PAGE_WIDTH_MM.into()),
        false => controls::suggested(ui, output, "size", size.unwrap_or_default().to_string().into()),
    }
    controls::suggested(ui, output, "dpi", dpi.round().into());
    controls::suggested(ui, output, "pane-aspect", aspect.unwrap_or(1.0).into());
}

fn show_font(ui: &mut egui::Ui, output: &mut Output) -> Option<Command> {
    let (name, mut is_clicked) = (output.font.as_deref().map_or("DejaVu Sans".into(), file_name), false);
    let is_reset = controls::resettable(ui, Output::key("font")?, output.font.is_some(), |ui| {
        let button = ui.add(egui::Button::new(format!("{name}…")).truncate());
        is_clicked = button.clicked();
        button
    });
    output.font.take_if(|_| is_reset);
    is_clicked.then_some(Command::Choose(PathUse::Font))
}

impl ExportDialog {
    pub fn new(renderer: &Arc<Renderer>, context: &egui::Context) -> Self {
        let for_preview = Arc::clone(renderer);
        let worker = Worker::spawn(context, move |scene: &Scene, still_wanted| {
            let (size, rgba) = export::to_rgba(&for_preview, scene, &|_| still_wanted())?;
            Ok(Some(ColorImage::from_rgba_unmultiplied([size.width as usize, size.height as usize], &rgba)))
        });
        Self {
            open: false,
            is_bake: false,
            bake: BakeForm::new(renderer, context),
            path: "figure.png".into(),
            figure_path: "figure.png".into(),
            each_pane: false,
            frames: 1,
            renderer: Arc::clone(renderer),
            worker,
            preview: None,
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

    fn completed_path(&self) -> PathBuf {
        PathUse::Export(self.is_bake).completed(typed_path(&self.path))
    }

    pub fn show(
        &mut self,
        context: &egui::Context,
        (scene, viewing): (&mut Scene, Viewing),
        embed_scene: &mut bool,
        jobs: &mut Jobs,
    ) -> Option<Command> {
        let (mut open, mut command) = (self.open, None);
        let window = egui::Window::new("Export").open(&mut open).collapsible(false).resizable(false);
        window.pivot(egui::Align2::CENTER_CENTER).default_pos(context.content_rect().center()).show(context, |ui| {
            let figure = viewing.exported(scene);
            let layout = Layout::new(&figure);
            ui.horizontal_top(|ui| {
                ui.vertical(|ui| {
                    ui.set_width(340.0);
                    ui.spacing_mut().item_spacing.y = 2.0;
                    command = self.show_settings(ui, scene, layout.as_ref().ok());
                    let help =
                        "Lets a PNG, PDF or TIFF be opened and drawn again; it holds no absolute path or user name.";
                    let can_embed = extension(&typed_path(&self.path)) != "exr";
                    ui.add_enabled_ui(can_embed, |ui| row(ui, "Embed scene", help, |ui| ui.checkbox(embed_scene, "")));
                });
                ui.add_space(8.0);
                ui.vertical(|ui| {
                    ui.set_width(PREVIEW.x);
                    if self.is_bake {
                        let path = self.completed_path();
                        self.bake.show_preview(ui, scene, &path, PREVIEW);
                    } else {
                        self.show_preview(ui, &figure, &layout);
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

    fn show_settings(&mut self, ui: &mut egui::Ui, scene: &mut Scene, layout: Option<&Layout>) -> Option<Command> {
        ui.horizontal(|ui| {
            for (label, baked) in [("Figure", None), ("Baked texture", Some(Baked::Map(Map::Color)))] {
                if ui.selectable_label(self.is_bake == baked.is_some(), label).clicked() {
                    self.open_on(baked);
                }
            }
        });
        ui.separator();
        if self.is_bake {
            self.bake.show_settings(ui, scene);
            return None;
        }
        let output = &mut scene.output;
        show_frame(ui, output, layout);
        controls::settings(ui, output, &["supersample", "bit-depth", "background", "gutter"]);
        controls::settings(ui, output, &["labels", "letters", "captions", "widths", "label-size", "label-position"]);
        let command = show_font(ui, output);
        controls::settings(ui, output, &["legends"]);
        row(ui, "Each pane", "Writes each pane as its own file, numbered and with no label.", |ui| {
            ui.checkbox(&mut self.each_pane, "")
        });
        let help = "Above 1, writes numbered PNGs over one sweep of the threshold.";
        row(ui, "Frames", help, |ui| ui.add(egui::DragValue::new(&mut self.frames).range(1..=MAX_FRAMES)));
        command
    }

    fn show_preview(&mut self, ui: &mut egui::Ui, scene: &Scene, layout: &Result<Layout>) {
        if let Ok(small) = reduced(scene, PREVIEW * ui.pixels_per_point()) {
            self.worker.ask(small);
        }
        if let Some(image) = self.worker.answer() {
            self.preview = image.map(|image| ui.load_texture("preview", image, egui::TextureOptions::LINEAR));
        }
        let (area, _) = ui.allocate_exact_size(PREVIEW + vec2(0.0, 16.0), egui::Sense::hover());
        ui.painter().rect_filled(area, 4.0, egui::Color32::from_gray(110));
        if let Some(preview) = &self.preview {
            let fitted = preview.size_vec2() * ((PREVIEW - vec2(16.0, 0.0)) / preview.size_vec2()).min_elem();
            egui::Image::new(preview).paint_at(ui, egui::Rect::from_center_size(area.center(), fitted));
        }
        match layout {
            Ok(layout) => {
                let mm = layout.size.as_dvec2() / layout.dpi * MM_PER_INCH;
                ui.label(format!(
                    "{} × {} pixels; {:.0} × {:.0} mm at {:.0} DPI",
                    layout.size.width, layout.size.height, mm.x, mm.y, layout.dpi
                ));
                style::show_failure(ui, &self.worker.failure);
                layout.warnings.iter().for_each(|warning| drop(ui.colored_label(style::WARNING, warning)));
            }
            Err(error) => drop(ui.colored_label(style::ERROR, error.to_string())),
        }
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
            for format in if self.is_bake { &["png", "exr"][..] } else { &["png", "pdf", "tif"] } {
                if ui.selectable_label(extension(&path).starts_with(format), format.to_uppercase()).clicked() {
                    self.path = path.with_extension(format).display().to_string();
                }
            }
        });
        ui.horizontal(|ui| {
            let (renderer, scene) = (Arc::clone(&self.renderer), scene.clone());
            let files = if self.is_bake { self.bake.files(&path) } else { vec![path.clone()] };
            let replaces = files.iter().any(|file| file.is_file());
            let write =
                egui::Button::new(if replaces { "Replace the file" } else { "Write the file" }).fill(style::ACCENT);
            if ui.add_enabled(jobs.is_idle(), write).clicked() {
                let export = Export {
                    embed_scene,
                    each_pane: self.each_pane,
                    frames: Some(self.frames).filter(|frames| *frames > 1),
                    ..Export::to(&path)
                };
                let bake = self.is_bake.then(|| Bake { embed_scene, ..self.bake.bake_to(&path) });
                jobs.start(ui, "Exporting", move |progress| match bake {
                    Some(bake) => bake.run(&renderer, &scene, progress).map(Outcome::Wrote),
                    None => export.run(&renderer, &scene, progress).map(Outcome::Wrote),
                });
            } else if !self.is_bake && ui.button("Copy to the clipboard").clicked() {
                jobs.start(ui, "Copying", move |progress| {
                    export::to_rgba(&renderer, &scene, progress).map(|(size, rgba)| Outcome::Copied(size, rgba))
                });
            }
            jobs.show(ui);
        });
        command
    }
}
