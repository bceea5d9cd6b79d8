//! The export dialog's settings for a figure, a page or a film: four common ones under the format, and a fold for the rest.

use super::paper::{PAGE_WIDTH_MM, fit_page, is_in_mm, suit_paper};
use crate::figure::export::{self, Export, FRAME_FORMATS, MAX_FRAMES};
use crate::figure::film::{self, DEFAULT_FPS, DEFAULT_FRAMES, MAX_FPS, MAX_GIF_FPS};
use crate::figure::layout::Layout;
use crate::figure::output::extension;
use crate::scene::animation::Motion;
use crate::scene::paths::file_name;
use crate::scene::{Output, Scene, Settings};
use crate::viewer::canvas::framing::{Viewing, pane_aspect};
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::style;
use crate::viewer::ui::controls::{self, row};
use std::path::Path;

const FILM_WIDTHS: std::ops::RangeInclusive<u32> = 64..=7680;

/// The choices that are the dialog's own. The rest are settings of the scene.
pub struct FigureForm {
    each_pane: bool,
    /// The frames of a PNG or a page, once they have been set.
    pub frames: Option<u32>,
    film_frames: u32,
    film_width: Option<u32>,
    fps: u32,
    /// The pane aspect that Millimetres chose. Until the user sets another, the dialog keeps the figure on a page.
    paper_aspect: Option<f64>,
}

impl Default for FigureForm {
    fn default() -> Self {
        Self {
            each_pane: false,
            frames: None,
            film_frames: DEFAULT_FRAMES,
            film_width: None,
            fps: DEFAULT_FPS,
            paper_aspect: None,
        }
    }
}

fn max_fps(path: &Path) -> u32 {
    if extension(path) == "gif" { MAX_GIF_FPS } else { MAX_FPS }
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
    let still_rows = (0..scene.row_count()).filter(|row| !scene.of_row(*row).is_animated());
    for row in still_rows {
        let warning = format!(
            "Row {} stands still. Each row has its own camera, so move it too before you mark the last view.",
            row + 1
        );
        ui.colored_label(style::WARNING, warning);
    }
    for warning in scene.idle_motions() {
        style::show_message(ui, style::WARNING, &warning);
    }
}

fn show_font(ui: &mut egui::Ui, output: &mut Output) -> Option<Command> {
    let name = output.font.as_deref().map_or("DejaVu Sans".into(), file_name);
    let mut is_clicked = false;
    let is_reset = controls::resettable(ui, Output::key("font")?, output.font.is_some(), |ui| {
        let button = ui.add(egui::Button::new(format!("{name}…")).truncate());
        is_clicked = button.clicked();
        button
    });
    output.font.take_if(|_| is_reset);
    is_clicked.then_some(Command::Choose(PathUse::Font))
}

impl FigureForm {
    pub fn film_seconds(&self) -> f64 {
        f64::from(self.film_frames) / f64::from(self.fps)
    }

    /// The export, with those of the dialog's choices that apply to its format.
    pub fn export_to(&self, path: &Path) -> Export {
        let mut export = Export::to(path);
        export.each_pane = self.each_pane && !export.is_page();
        export.frames = if export.is_film() { Some(self.film_frames) } else { self.frames };
        export.fps = self.fps.min(max_fps(path));
        export
    }

    /// The scene that the export draws, at its size.
    pub fn sized(&self, path: &Path, scene: &Scene, viewing: Viewing) -> Scene {
        let figure = viewing.exported(scene);
        if !Export::to(path).is_film() {
            return figure;
        }
        let width = self.film_width.map_or_else(|| film::default_width(&figure), Ok);
        // The preview reports a size that cannot be laid out.
        width.and_then(|width| export::resized(&figure, width)).unwrap_or(figure)
    }

    /// `layout` is that of the figure as it is now.
    pub fn show(
        &mut self,
        ui: &mut egui::Ui,
        path: &Path,
        scene: &mut Scene,
        layout: Option<&Layout>,
        embed_scene: &mut bool,
    ) -> Option<Command> {
        let export = self.export_to(path);
        if export.is_film() {
            self.show_film(ui, path, layout);
        } else {
            self.show_size(ui, scene, layout);
        }
        controls::suggested(ui, &mut scene.output, "pane-aspect", layout.and_then(pane_aspect).unwrap_or(1.0).into());
        controls::settings(ui, &mut scene.output, &["background"]);
        if is_in_mm(&scene.output) && self.paper_aspect.is_some() && self.paper_aspect == scene.output.pane_aspect {
            fit_page(scene);
            self.paper_aspect = scene.output.pane_aspect;
        }
        let mut command = None;
        controls::fold(ui, "Labels, resolution, files", |ui| {
            egui::ScrollArea::vertical().min_scrolled_height(220.0).max_height(220.0).show(ui, |ui| {
                if (0..scene.row_count()).any(|row| !scene.of_row(row).insets.is_empty()) {
                    controls::settings(ui, &mut scene.layout, &["inset-position"]);
                }
                command = self.show_details(ui, &export, &mut scene.output, layout);
                if !export.is_film() {
                    if FRAME_FORMATS.contains(&extension(path).as_str()) {
                        self.show_frames(ui, &export, scene);
                    }
                    controls::embed_scene(ui, embed_scene);
                }
            });
        });
        if export.moving_frames(scene).is_some() {
            show_motions(ui, scene);
        }
        command
    }

    /// Sizes the figure for a paper. Its panes keep the proportions that they have in `layout`.
    pub fn choose_paper(&mut self, scene: &mut Scene, layout: Option<&Layout>) {
        self.paper_aspect = layout.and_then(pane_aspect);
        suit_paper(scene, self.paper_aspect);
    }

    /// The size of the figure, which `layout` has now. A change of units keeps the panes' proportions.
    fn show_size(&mut self, ui: &mut egui::Ui, scene: &mut Scene, layout: Option<&Layout>) {
        let output = &mut scene.output;
        let mut wants_paper = false;
        let size = layout.map(|layout| layout.size);
        let is_framed = output.has_frame();
        let in_mm = is_in_mm(output);
        let help = "The figure fills the window, or has a size in pixels, or a printed width with a DPI.";
        controls::buttons(ui, "Sized by", help, |ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            if ui.selectable_label(!is_framed, "Window").clicked() {
                output.size = None;
                output.dpi = None;
                output.width_mm = None;
                output.pane_aspect = None;
            }
            if ui.selectable_label(is_framed && !in_mm, "Pixels").clicked() {
                output.dpi = Some(layout.map_or(output.resolution(), |layout| layout.dpi));
                output.size = size;
                output.width_mm = None;
            }
            let paper = ui.selectable_label(in_mm, "Millimetres");
            wants_paper =
                paper.on_hover_text("For a paper: 170 mm wide, on white, and no taller than a page.").clicked();
        });
        match in_mm {
            true => controls::suggested(ui, output, "width-mm", PAGE_WIDTH_MM.into()),
            false => controls::suggested(ui, output, "size", size.unwrap_or_default().to_string().into()),
        }
        if wants_paper && !in_mm {
            self.choose_paper(scene, layout);
        }
    }

    fn show_film(&mut self, ui: &mut egui::Ui, path: &Path, layout: Option<&Layout>) {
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
        let rates = 1..=max_fps(path);
        row(ui, "Frames", "The number of frames, and how many are shown in a second.", |ui| {
            let response = ui.add(egui::DragValue::new(&mut self.film_frames).range(2..=MAX_FRAMES));
            let label = ui.label("at");
            ui.add(egui::DragValue::new(&mut self.fps).range(rates).suffix(" a second")).labelled_by(label.id);
            ui.weak(format!("{:.1} s", self.film_seconds()));
            response
        });
    }

    /// The frames of a PNG or a page.
    fn show_frames(&mut self, ui: &mut egui::Ui, export: &Export, scene: &Scene) {
        let default = Export { frames: None, ..export.clone() }.frame_count(scene);
        let mut frames = export.frame_count(scene);
        let help = "Above 1, writes numbered PNGs, or gives a page a slider.";
        row(ui, "Frames", help, |ui| ui.add(egui::DragValue::new(&mut frames).range(1..=MAX_FRAMES)));
        self.frames = Some(frames).filter(|frames| *frames != default);
    }

    /// The settings that are seldom changed.
    fn show_details(
        &mut self,
        ui: &mut egui::Ui,
        export: &Export,
        output: &mut Output,
        layout: Option<&Layout>,
    ) -> Option<Command> {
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
}
