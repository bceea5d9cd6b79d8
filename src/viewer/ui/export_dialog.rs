//! The export dialog: a figure, a page or a film with its preview, or a bake's form.

use super::bake_form::BakeForm;
use super::controls::{self, row};
use super::path_dialog::typed_path;
use crate::figure::bake::{Bake, Baked};
use crate::figure::export::{self, Export, FORMATS, FRAME_FORMATS, MAX_FRAMES};
use crate::figure::film::{self, DEFAULT_FPS, DEFAULT_FRAMES, MAX_FPS, MAX_GIF_FPS};
use crate::figure::layout::Layout;
use crate::figure::layout::grid::output_size;
use crate::figure::output::extension;
use crate::render::Renderer;
use crate::scene::animation::Motion;
use crate::scene::paths::file_name;
use crate::scene::{Background, MM_PER_INCH, Map, Output, Scene, Settings};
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
/// The text width of a two-column paper, the height that leaves room for a caption, and the size of type that suits it.
const PAGE_WIDTH_MM: f64 = 170.0;
const PAGE_HEIGHT_MM: f64 = 200.0;
const PRINTED_LABEL_SIZE: f64 = 8.0;
const FILM_WIDTHS: std::ops::RangeInclusive<u32> = 64..=7680;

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
    each_pane: bool,
    /// The frames of a PNG or a page, once they have been set.
    frames: Option<u32>,
    film_frames: u32,
    film_width: Option<u32>,
    fps: u32,
    /// The pane aspect that Millimetres chose. Until the user sets another, the dialog keeps the figure on a page.
    paper_aspect: Option<f64>,
    renderer: Arc<Renderer>,
    worker: Worker<Scene, Option<ColorImage>>,
    preview: Option<TextureHandle>,
}

/// The same figure with fewer pixels.
fn reduced(scene: &Scene, room: egui::Vec2) -> Result<Scene> {
    let size = output_size(scene)?;
    let factor = (f64::from(room.x) / f64::from(size.width)).min(f64::from(room.y) / f64::from(size.height)).min(1.0);
    let mut small = export::resized(scene, (f64::from(size.width) * factor).ceil() as u32)?;
    small.output.supersample = 1;
    Ok(small)
}

fn is_in_mm(output: &Output) -> bool {
    output.width_mm.is_some() && output.size.is_none()
}

/// Gives the settings that are still at their defaults the values that suit a paper.
fn suit_paper(output: &mut Output, aspect: Option<f64>) {
    output.size = None;
    output.dpi = None;
    output.width_mm = Some(PAGE_WIDTH_MM);
    output.pane_aspect = aspect;
    if output.label_size == Output::default().label_size {
        output.label_size = PRINTED_LABEL_SIZE;
    }
    if output.background == Output::default().background {
        output.background = Background::White;
    }
}

/// If a figure is taller than a page, makes its panes square, or as much wider as it needs.
fn fit_page(scene: &mut Scene) {
    // A wider figure is for a larger page.
    let max_mm = PAGE_HEIGHT_MM * (scene.output.width_mm.unwrap_or(0.0) / PAGE_WIDTH_MM).max(1.0);
    let max_height = max_mm / MM_PER_INCH * scene.output.resolution();
    let is_too_tall = |scene: &Scene| output_size(scene).is_ok_and(|size| f64::from(size.height) > max_height);
    for aspect in [1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0] {
        if scene.output.pane_aspect.unwrap_or(1.0) < aspect && is_too_tall(scene) {
            scene.output.pane_aspect = Some(aspect);
        }
    }
}

/// Says what the frames will show.
fn show_motions(ui: &mut egui::Ui, scene: &Scene) {
    ui.add_space(6.0);
    if !scene.is_animated() {
        ui.label(
            "No views are marked, so the mask's threshold sweeps once. To move the camera, the wipe or any number, \
             close this and mark a first and a last view under Film, at the foot of the panel.",
        );
        return;
    }
    let mut labels: Vec<String> = scene.motions().iter().map(Motion::label).collect();
    labels.sort();
    labels.dedup();
    ui.label(format!("What moves: {}.", labels.join(", ")));
    for warning in scene.idle_motions() {
        ui.colored_label(style::WARNING, warning);
    }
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
            format: "png".into(),
            missing_encoder: None,
            each_pane: false,
            frames: None,
            film_frames: DEFAULT_FRAMES,
            film_width: None,
            fps: DEFAULT_FPS,
            paper_aspect: None,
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

    pub fn film_seconds(&self) -> f64 {
        f64::from(self.film_frames) / f64::from(self.fps)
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
            self.frames = None;
            self.missing_encoder = self.export().check_encoder().err().map(|error| error.to_string());
        }
    }

    /// The export, with those of the dialog's choices that apply to its format.
    fn export(&self) -> Export {
        let mut export = Export::to(&self.completed_path());
        export.each_pane = self.each_pane && !export.is_page();
        export.frames = if export.is_film() { Some(self.film_frames) } else { self.frames };
        export.fps = self.fps.min(self.max_fps());
        export
    }

    fn max_fps(&self) -> u32 {
        if self.format == "gif" { MAX_GIF_FPS } else { MAX_FPS }
    }

    /// The scene that the export draws, at its size.
    fn sized(&self, scene: &Scene, viewing: Viewing) -> Scene {
        let figure = viewing.exported(scene);
        if !self.export().is_film() {
            return figure;
        }
        let width = self.film_width.map_or_else(|| film::default_width(&figure), Ok);
        // The preview reports a size that cannot be laid out.
        width.and_then(|width| export::resized(&figure, width)).unwrap_or(figure)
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
            self.follow_path();
            let figure = self.sized(scene, viewing);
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
        self.show_formats(ui);
        if self.is_bake {
            self.bake.show_settings(ui, scene);
            self.show_embedding(ui, embed_scene);
            return None;
        }
        let export = self.export();
        if export.is_film() {
            self.show_film(ui, layout);
        } else {
            self.show_size(ui, &mut scene.output, layout);
        }
        controls::suggested(ui, &mut scene.output, "pane-aspect", layout.and_then(pane_aspect).unwrap_or(1.0).into());
        controls::settings(ui, &mut scene.output, &["background"]);
        if (0..scene.row_count()).any(|row| !scene.of_row(row).insets.is_empty()) {
            controls::settings(ui, &mut scene.layout, &["inset-position"]);
        }
        if is_in_mm(&scene.output) && self.paper_aspect.is_some() && self.paper_aspect == scene.output.pane_aspect {
            fit_page(scene);
            self.paper_aspect = scene.output.pane_aspect;
        }
        let is_moving_page = export.is_page() && scene.is_animated();
        if is_moving_page {
            self.show_frames(ui, scene);
        }
        let mut command = None;
        controls::fold(ui, "Labels, resolution, files", |ui| {
            egui::ScrollArea::vertical().min_scrolled_height(220.0).max_height(220.0).show(ui, |ui| {
                command = self.show_details(ui, &mut scene.output, layout);
                if FRAME_FORMATS.contains(&self.format.as_str()) && !export.is_film() && !is_moving_page {
                    self.show_frames(ui, scene);
                }
                self.show_embedding(ui, embed_scene);
            });
        });
        if export.moving_frames(scene).is_some() {
            show_motions(ui, scene);
        }
        command
    }

    fn show_formats(&mut self, ui: &mut egui::Ui) {
        let path = self.completed_path();
        let of_bakes = [("png", "8 or 16 bits a channel."), ("exr", "Floats, in linear light.")];
        controls::buttons(ui, "Format", "The kind of file to write. Its name follows.", |ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            for (format, purpose) in if self.is_bake { &of_bakes[..] } else { &OFFERED } {
                let button = ui.selectable_label(extension(&path).starts_with(format), format.to_uppercase());
                if button.on_hover_text(*purpose).clicked() {
                    self.path = path.with_extension(format).display().to_string();
                }
            }
        });
        self.follow_path();
    }

    /// The size of the figure, which `layout` has now. A change of units keeps the panes' proportions.
    fn show_size(&mut self, ui: &mut egui::Ui, output: &mut Output, layout: Option<&Layout>) {
        let size = layout.map(|layout| layout.size);
        let is_framed = output.has_frame();
        let in_mm = is_in_mm(output);
        let help = "The figure fills the window, or has a size in pixels, or a printed width with a DPI.";
        controls::buttons(ui, "Sized by", help, |ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            if ui.selectable_label(!is_framed, "Window").clicked() {
                (output.size, output.dpi, output.width_mm, output.pane_aspect) = (None, None, None, None);
            }
            if ui.selectable_label(is_framed && !in_mm, "Pixels").clicked() {
                output.dpi = Some(layout.map_or(output.resolution(), |layout| layout.dpi));
                output.size = size;
                output.width_mm = None;
            }
            let paper = ui.selectable_label(in_mm, "Millimetres");
            if paper.on_hover_text("For a paper: 170 mm wide, on white, and no taller than a page.").clicked() && !in_mm
            {
                self.paper_aspect = layout.and_then(pane_aspect);
                suit_paper(output, self.paper_aspect);
            }
        });
        match in_mm {
            true => controls::suggested(ui, output, "width-mm", PAGE_WIDTH_MM.into()),
            false => controls::suggested(ui, output, "size", size.unwrap_or_default().to_string().into()),
        }
    }

    fn show_film(&mut self, ui: &mut egui::Ui, layout: Option<&Layout>) {
        let mut width = self.film_width.or(layout.map(|layout| layout.size.width)).unwrap_or(*FILM_WIDTHS.start());
        let help = "The film's width in pixels. It has the figure's proportions, and leaves the figure's size alone.";
        let is_reset = controls::resettable_row(ui, "Film width", help, self.film_width.is_some(), |ui| {
            let field = egui::DragValue::new(&mut width).range(FILM_WIDTHS).clamp_existing_to_range(false);
            let response = ui.add(field.speed(4.0).suffix(" pixels"));
            if response.changed() {
                self.film_width = Some(width);
            }
            response
        });
        self.film_width.take_if(|_| is_reset);
        let rates = 1..=self.max_fps();
        row(ui, "Frames", "The number of frames, and how many are shown in a second.", |ui| {
            let response = ui.add(egui::DragValue::new(&mut self.film_frames).range(2..=MAX_FRAMES));
            let label = ui.label("at");
            ui.add(egui::DragValue::new(&mut self.fps).range(rates).suffix(" a second")).labelled_by(label.id);
            ui.weak(format!("{:.1} s", self.film_seconds()));
            response
        });
    }

    /// The frames of a PNG or a page.
    fn show_frames(&mut self, ui: &mut egui::Ui, scene: &Scene) {
        let export = self.export();
        let default = Export { frames: None, ..export.clone() }.frame_count(scene);
        let mut frames = export.frame_count(scene);
        let help = "Above 1, writes numbered PNGs, or gives a page a slider.";
        row(ui, "Frames", help, |ui| ui.add(egui::DragValue::new(&mut frames).range(1..=MAX_FRAMES)));
        self.frames = Some(frames).filter(|frames| *frames != default);
    }

    /// The settings that are seldom changed.
    fn show_details(&mut self, ui: &mut egui::Ui, output: &mut Output, layout: Option<&Layout>) -> Option<Command> {
        let export = self.export();
        controls::settings(ui, output, &["labels", "letters", "captions", "widths", "label-size", "label-position"]);
        let command = show_font(ui, output);
        controls::settings(ui, output, &["legends", "gutter", "supersample"]);
        if !export.is_film() {
            let dpi = layout.map_or(output.resolution(), |layout| layout.dpi);
            controls::suggested(ui, output, "dpi", dpi.round().into());
            controls::settings(ui, output, &["bit-depth"]);
        }
        if !export.is_page() {
            let help = "Writes each pane as its own file, numbered and with no label.";
            row(ui, "Each pane", help, |ui| ui.checkbox(&mut self.each_pane, ""));
        }
        command
    }

    fn show_embedding(&self, ui: &mut egui::Ui, embed_scene: &mut bool) {
        let help = "Lets a PNG, PDF, TIFF or page be opened and drawn again; it holds no absolute path or user name.";
        let can_embed = extension(&self.completed_path()) != "exr" && !self.export().is_film();
        ui.add_enabled_ui(can_embed, |ui| row(ui, "Embed scene", help, |ui| ui.checkbox(embed_scene, "")));
    }

    fn show_preview(&mut self, ui: &mut egui::Ui, scene: &Scene, layout: &Result<Layout>) {
        let export = self.export();
        let frames = export.frame_count(scene);
        // Half-way, a wipe shows both of its panes.
        let shown = export.frame(scene, if scene.is_animated() { frames / 2 } else { 0 });
        if let Ok(small) = reduced(&shown, PREVIEW * ui.pixels_per_point()) {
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
                let size = export.written_size(layout.size);
                let mm = size.as_dvec2() / layout.dpi * MM_PER_INCH;
                let more = if export.is_film() {
                    format!("{frames} frames")
                } else {
                    format!("{:.0} × {:.0} mm at {:.0} DPI", mm.x, mm.y, layout.dpi)
                };
                ui.label(format!("{} × {} pixels; {more}", size.width, size.height));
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
            if path != typed_path(&self.path) {
                ui.weak(format!("is written as {}", file_name(&path)));
            }
        });
        if let Some(cause) = self.missing_encoder.as_ref().filter(|_| !self.is_bake) {
            ui.colored_label(style::ERROR, cause);
        }
        ui.horizontal(|ui| {
            let (renderer, scene) = (Arc::clone(&self.renderer), scene.clone());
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
