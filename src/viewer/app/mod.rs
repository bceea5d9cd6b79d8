//! The window's state, and the order of one frame.

mod mask_hints;
pub mod new_shape;
mod notices;
mod one_to_one;
mod opening;
mod run_command;

use super::canvas::pointer::{PictureArea, Pointer};
use super::canvas::readout::Readout;
use super::canvas::{Canvas, Painter};
use super::commands::Command;

use super::document::session::Session;
use super::document::watcher::Watcher;
use super::tasks::jobs::Jobs;
use super::ui::analysis::Analysis;
use super::ui::banners::Banners;
use super::ui::export_dialog::ExportDialog;
use super::ui::panel::{Panel, rows};
use super::ui::path_dialog::{self, PathDialog};
use super::ui::presets::PresetMenu;
use super::ui::pyramid::Pyramid;
use super::ui::sweep_dialog::SweepDialog;
use super::ui::toolbar::Toolbar;
use super::ui::{keys, reach, status, titles};
use crate::cache::lock;
use crate::render::Renderer;
use crate::scene::LabelPosition;
use std::path::PathBuf;
use std::sync::Arc;

const PANEL_WIDTH: f32 = 316.0;
/// In a narrower window the drawers run under the panel too.
const WIDE_WINDOW: f32 = 1240.0;

pub struct App {
    pub session: Session,
    pub canvas: Canvas,
    pub wants_to_quit: bool,
    pub renderer: Arc<Renderer>,
    pub commands: Vec<Command>,
    pub pointer: Pointer,
    pub panel: Panel,
    pub readout: Readout,
    pub pyramid: Pyramid,
    pub analysis: Analysis,
    pub export: ExportDialog,
    sweep: SweepDialog,
    banners: Banners,
    presets: PresetMenu,
    pub jobs: Jobs,
    pub shows_keys: bool,
    pub playing: bool,
    shows_panel: bool,
    adapter: String,
    pub files: PathDialog,
    watcher: Watcher,
    last_drawn: Option<mask_hints::DrawnLook>,
}

impl App {
    pub fn new(session: Session, renderer: Arc<Renderer>, painter: Painter, context: &egui::Context) -> Self {
        *lock(&session.disk.context) = context.clone();
        Self {
            session,
            canvas: Canvas::new(Arc::clone(&renderer), painter, context),
            wants_to_quit: false,
            commands: Vec::new(),
            pointer: Pointer::default(),
            panel: Panel::default(),
            readout: Readout::new(&renderer, context),
            pyramid: Pyramid::new(&renderer, context),
            analysis: Analysis::new(&renderer, context),
            export: ExportDialog::new(&renderer, context),
            sweep: SweepDialog::default(),
            banners: Banners::default(),
            presets: PresetMenu::default(),
            jobs: Jobs::default(),
            shows_keys: false,
            playing: false,
            shows_panel: true,
            adapter: renderer.gpu.name(),
            files: PathDialog::default(),
            watcher: Watcher::new(context),
            last_drawn: None,
            renderer,
        }
    }

    pub fn title(&self) -> String {
        self.session.document.title() + if self.shows_panel { "" } else { " (H shows the panel)" }
    }

    pub fn into_session(mut self) -> Session {
        self.session.messages.tell("The graphics device was lost, and has been opened again.");
        self.session
    }

    fn has_dialog(&self) -> bool {
        self.export.open || self.sweep.open || self.files.is_open() || self.session.relinking.is_some()
    }

    pub fn show(&mut self, ui: &mut egui::Ui) {
        let context = ui.ctx().clone();
        self.receive(&context);
        self.commands.extend(keys::pressed(&context, self.has_dialog(), self.pointer.tool));
        let dropped: Vec<PathBuf> =
            context.input(|input| input.raw.dropped_files.iter().map(|file| file.path().into()).collect());
        self.commands.extend(path_dialog::place_dropped(dropped));
        for command in std::mem::take(&mut self.commands) {
            if let Err(error) = self.run_command(&context, command) {
                self.session.messages.fail(&error);
            }
        }
        if self.playing {
            let look = &mut self.session.document.scene.look;
            look.time = (look.time + f64::from(context.input(|input| input.unstable_dt).min(0.25))) % look.period;
            context.request_repaint();
        }
        if self.shows_panel {
            self.show_surroundings(ui);
        }
        self.panel.film.follow(&context, &mut self.session.document, &mut self.canvas, self.export.film_seconds());
        let area = egui::CentralPanel::no_frame().show(ui, |ui| self.show_picture(ui)).response.rect;
        self.show_dialogs(&context, area);

        if !context.input(|input| input.pointer.any_down()) && !context.text_edit_focused() {
            self.session.document.commit();
            self.session.protect_work();
        }
        let document = &self.session.document;
        self.watcher.watch(self.renderer.library.with_mesh_buffers(document.paths()));
        let is_behind = self.canvas.picture.as_ref().is_some_and(|picture| picture.request.scene != document.scene)
            && self.canvas.is_at_rest();
        if !self.commands.is_empty()
            || is_behind && self.canvas.layout().is_some() && self.session.messages.error.is_none()
        {
            context.request_repaint();
        }
    }

    /// Takes in the picture, or goes back to a scene that can be drawn.
    fn receive_picture(&mut self, context: &egui::Context) {
        // The scene is not rolled back for a lost device, which it did not cause.
        if let Some(error) = self.canvas.receive(context).filter(|_| !self.renderer.gpu.is_lost()) {
            self.session.roll_back(&error);
            self.playing = false;
            context.request_repaint();
        }
        if let Some(picture) = &self.canvas.picture {
            self.session.mark_good(&picture.request.scene);
        }
        self.suit_levels_to_new_mask();
    }

    /// Takes in what the workers, the jobs and the disk have to report.
    fn receive(&mut self, context: &egui::Context) {
        self.session.receive();
        self.readout.receive();
        for outcome in self.jobs.finished() {
            self.report_outcome(context, outcome);
        }
        if let Some(figure) = self.session.opened_figure.take() {
            self.export.offer_figure(&figure);
        }
        if self.watcher.take_change() {
            self.canvas.note_changed_files();
            self.session.messages.forget_fault_of_files();
            self.session.reread();
        }
    }

    fn show_surroundings(&mut self, ui: &mut egui::Ui) {
        let session = &mut self.session;
        let commands = &mut self.commands;
        let presets = &mut self.presets;
        let open = [self.shows_keys, self.export.open, session.document.scene.layout.plot.is_some(), self.pyramid.open];
        egui::Panel::top("toolbar")
            .show(ui, |ui| Toolbar { session, tool: self.pointer.tool, presets, commands }.show(ui, open));
        if ui.available_width() < WIDE_WINDOW {
            self.show_foot(ui);
            self.show_panel(ui);
        } else {
            self.show_panel(ui);
            self.show_foot(ui);
        }
    }

    fn show_panel(&mut self, ui: &mut egui::Ui) {
        egui::Panel::left("panel").exact_size(PANEL_WIDTH).resizable(false).show(ui, |ui| {
            let foot = egui::Panel::bottom("cost").frame(egui::Frame::NONE.inner_margin(egui::Margin::symmetric(0, 2)));
            foot.show(ui, |ui| status::show_cost(ui, &self.canvas, self.readout.mean_taps, &self.adapter));
            rows::show(ui, &mut self.session.document, &mut self.commands);
            let scene = &mut *self.session.document.edit();
            self.panel.show(ui, scene, &mut self.commands, &self.canvas, &mut self.pointer, self.playing);
        });
    }

    /// The status line and the drawers.
    fn show_foot(&mut self, ui: &mut egui::Ui) {
        egui::Panel::bottom("status").show(ui, |ui| {
            ui.horizontal(|ui| {
                if !self.export.open {
                    self.jobs.show(ui);
                }
                status::show_line(ui, self.session.messages.news(ui), self.readout.text(), self.pointer.tool);
            })
        });
        if self.session.document.scene.layout.plot.is_none() && !self.pyramid.open {
            return;
        }
        let scene = &mut *self.session.document.edit();
        let files_version = self.canvas.files_version;
        let at_rest = self.canvas.is_at_rest();
        if scene.layout.plot.is_some() {
            let max_height = (ui.available_height() - if self.pyramid.open { 460.0 } else { 160.0 }).max(170.0);
            let drawer =
                egui::Panel::bottom("analysis").resizable(true).default_size(260.0).size_range(170.0..=max_height);
            self.commands.extend(drawer.show(ui, |ui| self.analysis.show(ui, scene, (files_version, at_rest))).inner);
        }
        if self.pyramid.open {
            let room = ui.available_height();
            egui::Panel::bottom("pyramid")
                .resizable(false)
                .show(ui, |ui| self.pyramid.show(ui, scene, at_rest.then_some(files_version), room));
        }
    }

    fn show_picture(&mut self, ui: &mut egui::Ui) {
        let has_keys = !ui.text_edit_focused() && !self.has_dialog();
        let is_flipped = has_keys && ui.input(|input| input.key_down(egui::Key::Space));
        let (area, mapping) = self.canvas.place(ui);
        let response = ui.allocate_rect(area, egui::Sense::CLICK | egui::Sense::DRAG);
        let document = &mut self.session.document;
        if let (Some(layout), Some(picture)) = (self.canvas.layout(), &self.canvas.picture) {
            let mut under = PictureArea { layout: &layout, mapping, panes: &picture.panes, row: document.row() };
            document.chosen_row = rows::pointed_at(ui, &response, under).unwrap_or(under.row);
            under.row = document.row();
            let scene = &mut *document.edit();
            if let Err(cause) = self.pointer.interact(ui, &response, under, scene) {
                self.session.messages.tell(cause);
            }
            if has_keys {
                self.pointer.walk(ui, under, scene);
            }
        }
        self.canvas.request(ui, &document.scene, document.row(), is_flipped, self.panel.layers.open);
        self.receive_picture(ui);
        self.canvas.paint(ui);
        if let (Some(layout), Some(picture)) = (self.canvas.layout(), &self.canvas.picture) {
            let document = &mut self.session.document;
            let under = PictureArea { layout: &layout, mapping, panes: &picture.panes, row: document.row() };
            self.pointer.decorate(ui, &response, under, &document.row_scene());
            if self.shows_panel {
                rows::outline(ui, under);
            }
            reach::outline(ui, under);
            titles::show(ui, under, &mut document.edit(), &mut self.commands);
        }
        self.hold_one_to_one(ui);
        if let Some(picture) = self.canvas.picture.as_ref().filter(|_| self.canvas.is_at_rest() && self.shows_panel) {
            // Counting taps compiles a shader, so it waits until the picture is on the screen.
            if self.canvas.has_been_still(ui) {
                self.readout.count_taps(picture);
            }
            self.readout.point_at(picture, response.hover_pos().map(|point| mapping.pixel(point)));
        }
    }

    fn show_dialogs(&mut self, context: &egui::Context, area: egui::Rect) {
        let notices = self.notices(context);
        // The banner stays clear of labels at the foot of the picture.
        let is_below = self.session.document.scene.output.label_position == LabelPosition::Below;
        let area = area.with_max_y(area.bottom() - if is_below { 22.0 } else { 0.0 });
        let session = &mut self.session;
        self.commands.extend(self.banners.show(&mut session.messages, context, area, notices));
        self.export.bake.row = session.document.row();
        let scene = &mut session.document.scene;
        self.commands.extend(self.export.show(
            context,
            scene,
            self.canvas.viewing,
            &mut session.embed_scene,
            &mut self.jobs,
        ));
        self.sweep.show(context, scene);
        self.commands.extend(self.files.show(context, session.document.row_scene().look.layers.len()));
        if let Some(choice) = session.relinking.as_mut().and_then(|relinking| relinking.show(context)) {
            self.continue_relinking(context, choice);
        }
        keys::show_list(context, &mut self.shows_keys);
        self.shows_keys &= !context.input(|input| input.key_pressed(egui::Key::Escape));
    }
}
