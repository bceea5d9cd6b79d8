//! The blend taken apart: a column for each level, with each layer's band, the mask that weighs it, and their sum.

use crate::render::{DrawRequest, Precision, Purpose, Renderer};
use crate::scene::{Look, Method, Scene, Size, View};
use crate::shape::{Viewport, flat_camera};
use crate::viewer::tasks::worker::{StillWanted, Worker};
use anyhow::Result;
use egui::{ColorImage, TextureHandle, vec2};
use glam::DVec2;
use std::sync::Arc;

/// Each picture shows this many texels across, and half as many down.
const WIDTH: u32 = 192;
/// The min and the max height of all the rows of pictures, in points.
const HEIGHTS: [f32; 2] = [96.0, 232.0];
/// The room for the rows' names, and for a sign between columns.
const NAME_WIDTH: f32 = 64.0;
const SIGN_WIDTH: f32 = 12.0;

/// What one picture shows, as the settings that would show it on the plane.
#[derive(Clone, Copy, PartialEq)]
pub struct Cell {
    view: View,
    level: u32,
    /// A layer's number, or 0 for the result.
    layer: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Row {
    Layer(u32),
    Mask,
    Blend,
}

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Band(u32),
    /// The Gaussian level that holds all that is coarser than the bands.
    Rest(u32),
    Whole,
}

#[derive(Clone, PartialEq)]
struct Question {
    draw: DrawRequest,
    centre: DVec2,
    cells: Vec<Cell>,
    files_version: u64,
}

pub struct Pyramid {
    pub open: bool,
    /// Shows each level's Gaussian picture in place of its band.
    shows_levels: bool,
    worker: Worker<Question, Vec<(Cell, ColorImage)>>,
    pub pictures: Vec<(Cell, TextureHandle)>,
}

impl Cell {
    fn of(look: &Look) -> Self {
        Self { view: look.view, level: look.view_level, layer: look.view_layer }
    }

    fn apply_to(self, look: &mut Look) {
        look.view = self.view;
        look.view_level = self.level;
        look.view_layer = self.layer;
    }

    fn name(self) -> String {
        let what = match self.view {
            View::Band => "Laplacian band",
            View::Weights => "Mask level",
            _ => "Gaussian level",
        };
        let of_layer = if self.layer > 0 { format!(" of layer {}", self.layer) } else { String::new() };
        format!("{what} {}{of_layer}", self.level)
    }
}

fn rows(look: &Look) -> Vec<Row> {
    (1..=look.layers.len() as u32).map(Row::Layer).chain([Row::Mask, Row::Blend]).collect()
}

fn columns(look: &Look) -> Vec<Column> {
    let column = |step: u32| if step < look.levels { Column::Band(step) } else { Column::Rest(step) };
    look.steps().into_iter().map(column).chain([Column::Whole]).collect()
}

fn draw_all(
    renderer: &Renderer,
    question: &Question,
    still_wanted: StillWanted<'_>,
) -> Result<Vec<(Cell, ColorImage)>> {
    let size = Size::new(WIDTH, WIDTH / 2);
    let extent = size.as_dvec2() / renderer.plan(&question.draw)?.space.texels;
    let viewport = Viewport::of_rectangle(question.centre - extent / 2.0, extent, size);
    let mut pictures = Vec::new();
    for cell in &question.cells {
        still_wanted()?;
        let mut draw = question.draw.clone();
        cell.apply_to(&mut draw.look);
        let mut bytes = Vec::new();
        let pane = renderer.bind(&draw.into(), Precision::Bytes)?;
        pane.read_rows(&viewport, size.into(), |_, row| bytes.extend_from_slice(row))?;
        pictures
            .push((*cell, ColorImage::from_rgba_premultiplied([size.width as usize, size.height as usize], &bytes)));
    }
    Ok(pictures)
}

impl Pyramid {
    pub fn new(renderer: &Arc<Renderer>, context: &egui::Context) -> Self {
        let renderer = Arc::clone(renderer);
        let worker = Worker::spawn(context, move |question, still_wanted| draw_all(&renderer, question, still_wanted));
        Self { open: false, shows_levels: false, worker, pictures: Vec::new() }
    }

    /// `None` where there is no picture: the mask's levels do not add up to anything.
    fn cell(&self, row: Row, column: Column) -> Option<Cell> {
        let layer = if let Row::Layer(number) = row { number } else { 0 };
        let (view, level) = match (row, column) {
            (Row::Mask, Column::Whole) => return None,
            (Row::Mask, Column::Band(level) | Column::Rest(level)) => (View::Weights, level),
            (_, Column::Band(level)) if !self.shows_levels => (View::Band, level),
            (_, Column::Band(level) | Column::Rest(level)) => (View::Gaussian, level),
            (_, Column::Whole) if self.shows_levels => return None,
            (_, Column::Whole) => (View::Gaussian, 0),
        };
        Some(Cell { view, level, layer })
    }

    /// `files_version` is `None` while the picture is changing; the pyramid is updated only at rest. `room` is the height
    /// that it shares with the picture.
    pub fn show(&mut self, ui: &mut egui::Ui, scene: &mut Scene, files_version: Option<u64>, room: f32) {
        let main = scene.main_look();
        let rows = rows(&main);
        let columns = columns(&main);
        if let Some(files_version) = files_version {
            let look =
                Look { method: Method::Laplacian.into(), view: View::COLOR, view_level: 0, view_layer: 0, ..main };
            let cells =
                rows.iter().flat_map(|row| columns.iter().filter_map(|column| self.cell(*row, *column))).collect();
            let draw = DrawRequest::flat(look, &scene.strokes, Purpose::Picture);
            self.worker.ask(Question { draw, centre: flat_camera(scene).target, cells, files_version });
        }
        if let Some(pictures) = self.worker.answer() {
            let loaded = |(cell, image)| (cell, ui.load_texture("pyramid", image, egui::TextureOptions::LINEAR));
            self.pictures = pictures.into_iter().map(loaded).collect();
        }
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.shows_levels, false, "Laplacian bands");
            ui.selectable_value(&mut self.shows_levels, true, "Gaussian levels");
            let lesson = if self.shows_levels {
                "A band is one level less the next. Click a picture to show it in the panes."
            } else {
                "Each band is mixed by a mask as soft as the band is coarse. Click a picture to show it in the panes."
            };
            ui.add(egui::Label::new(egui::RichText::new(lesson).weak()).truncate());
        });
        crate::viewer::style::show_failure(ui, &self.worker.failure);
        self.show_grid(ui, &rows, &columns, &mut scene.look, room);
    }

    fn show_grid(&self, ui: &mut egui::Ui, rows: &[Row], columns: &[Column], look: &mut Look, room: f32) {
        let height = (0.36 * room).clamp(HEIGHTS[0], HEIGHTS[1]);
        let max_width = (ui.available_width() - NAME_WIDTH) / columns.len() as f32 - SIGN_WIDTH;
        let width = max_width.min(2.0 * height / rows.len() as f32).max(16.0);
        let size = vec2(width, width / 2.0);
        let pitch = size + vec2(SIGN_WIDTH, 3.0);
        let heading = ui.text_style_height(&egui::TextStyle::Body) + 2.0;
        let (area, _) = ui.allocate_exact_size(
            vec2(ui.available_width(), heading + pitch.y * rows.len() as f32 + 2.0),
            egui::Sense::hover(),
        );
        let place = |row: usize, column: usize| {
            egui::Rect::from_min_size(
                area.min + vec2(NAME_WIDTH, heading) + pitch * vec2(column as f32, row as f32),
                size,
            )
        };
        let write = |ui: &egui::Ui, at: egui::Pos2, anchor: egui::Align2, text: &str| {
            ui.painter().text(at, anchor, text, egui::FontId::proportional(12.0), ui.visuals().text_color());
        };
        for (x, column) in columns.iter().enumerate() {
            let name = match column {
                Column::Band(level) if !self.shows_levels => format!("Band {level}"),
                Column::Band(level) | Column::Rest(level) => format!("Level {level}"),
                Column::Whole if self.shows_levels => String::new(),
                Column::Whole => "Sum".into(),
            };
            write(ui, place(0, x).center_top() - vec2(0.0, 2.0), egui::Align2::CENTER_BOTTOM, &name);
        }
        for (y, row) in rows.iter().enumerate() {
            let name = match row {
                Row::Layer(number) => format!("Layer {number}"),
                Row::Mask => "× Mask".into(),
                Row::Blend => "= Blend".into(),
            };
            write(ui, place(y, 0).left_center() - vec2(8.0, 0.0), egui::Align2::RIGHT_CENTER, &name);
            for (x, column) in columns.iter().enumerate() {
                let Some(cell) = self.cell(*row, *column) else { continue };
                if x > 0 && *row != Row::Mask && !self.shows_levels {
                    let sign = if *column == Column::Whole { "=" } else { "+" };
                    write(
                        ui,
                        place(y, x).left_center() - vec2(SIGN_WIDTH / 2.0, 0.0),
                        egui::Align2::CENTER_CENTER,
                        sign,
                    );
                }
                self.show_cell(ui, cell, place(y, x), look);
            }
        }
    }

    /// A click shows the cell in the panes, and another goes back to colour.
    fn show_cell(&self, ui: &mut egui::Ui, cell: Cell, place: egui::Rect, look: &mut Look) {
        let Some((_, texture)) = self.pictures.iter().find(|(drawn, _)| *drawn == cell) else { return };
        let response = ui.interact(place, ui.scope_id().with(cell.name()), egui::Sense::click());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, cell.name()));
        egui::Image::new((texture.id(), place.size())).paint_at(ui, place);
        let is_shown = Cell::of(look) == cell;
        if is_shown || response.hovered() {
            ui.painter().rect_stroke(place, 0.0, (2.0, crate::viewer::style::HIGHLIGHT), egui::StrokeKind::Outside);
        }
        if response.on_hover_text(cell.name()).clicked() {
            if is_shown { Cell { view: View::COLOR, level: 0, layer: 0 } } else { cell }.apply_to(look);
        }
    }
}
