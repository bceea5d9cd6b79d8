//! The analysis drawer: a table and plots of what each pane's method loses.

use crate::cache::lock;
use crate::measure::chart::{self, Chart};
use crate::measure::minification::{self, Minification};
use crate::measure::report::Column;
use crate::measure::trade_off::{self, Blend};
use crate::measure::{Curve, PaneMeasures, along_line, measure, report};
use crate::render::Renderer;
use crate::render::palette::DISTINCT;
use crate::scene::{Arrangement, Camera, Choice, MAX_PANES, Pane, PaneLayout, Plot, Scene};
use crate::shape::line_of;
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::style;
use crate::viewer::tasks::worker::Worker;
use egui_plot::{Line, Points};
use std::sync::{Arc, Mutex};

/// How near a point of the trade-off plot the pointer picks it, in points.
const REACH: f32 = 14.0;

/// A pane's signal and its bands.
type Signal = (Curve, Vec<Curve>);

pub struct Analysis {
    /// The survey is slow, so the line has a worker of its own, which lets its plot follow a drag.
    survey: Worker<(Scene, u64), Vec<PaneMeasures>>,
    line: Worker<(Scene, u64), Vec<Signal>>,
    trade_off: Worker<(Scene, u64), Vec<Blend>>,
    /// The share of the trade-off that has been measured.
    tuned: Arc<Mutex<f64>>,
    minification: Worker<(Scene, u64), Vec<Minification>>,
    minified: Vec<Minification>,
    pub blends: Vec<Blend>,
    pub measures: Vec<PaneMeasures>,
    signals: Vec<Signal>,
}

impl Analysis {
    pub fn new(renderer: &Arc<Renderer>, context: &egui::Context) -> Self {
        let [for_survey, for_line, for_trade_off, for_minification] = [(); 4].map(|()| Arc::clone(renderer));
        let (tuned, for_repaint) = (Arc::<Mutex<f64>>::default(), context.clone());
        Self {
            tuned: Arc::clone(&tuned),
            survey: Worker::spawn(context, move |(scene, _): &(Scene, u64), still_wanted| {
                measure(&for_survey, scene, true, &|_| still_wanted())
            }),
            line: Worker::spawn(context, move |(scene, _): &(Scene, u64), _| {
                scene.blend_panes().map(|pane| along_line(&for_line, scene, pane)).collect()
            }),
            trade_off: Worker::spawn(context, move |(scene, _): &(Scene, u64), still_wanted| {
                trade_off::measure(&for_trade_off, scene, &|share| {
                    *lock(&tuned) = share;
                    for_repaint.request_repaint();
                    still_wanted()
                })
            }),
            minification: Worker::spawn(context, move |(scene, _): &(Scene, u64), still_wanted| {
                minification::measure(&for_minification, scene, &|_| still_wanted())
            }),
            minified: Vec::new(),
            blends: Vec::new(),
            measures: Vec::new(),
            signals: Vec::new(),
        }
    }

    pub fn charts(&self, plot: Plot) -> Vec<Chart> {
        chart::charts(plot, &self.measures, &self.blends)
    }

    fn update(&mut self, scene: &Scene, (files_version, at_rest): (u64, bool)) {
        // Only what the measures depend on is passed on, so that a small camera move starts no new survey.
        let with = |camera: Camera, layout: PaneLayout| {
            (Scene { camera, layout, output: Default::default(), insets: Vec::new(), ..scene.clone() }, files_version)
        };
        let is_tuning = scene.layout.plot == Some(Plot::TradeOff);
        let is_minifying = scene.layout.plot == Some(Plot::Minification);
        if at_rest {
            let steps = if scene.look.shape.is_terrain() { 4.0 * scene.look.repeats_on_shape() } else { 4.0 };
            let target = (scene.camera.target * steps).round() / steps;
            let (scene, _) = with(Camera { target, fit: scene.camera.fit, ..Camera::default() }, PaneLayout::default());
            self.survey.ask((scene.clone(), files_version));
            if is_minifying && !self.survey.is_busy() {
                self.minification.ask((scene.clone(), files_version));
            }
            if is_tuning && !self.survey.is_busy() {
                let panes = [Scene::default().panes, scene.own_methods().into_iter().map(Pane::of).collect()].concat();
                self.trade_off.ask((Scene { panes, ..scene }, files_version));
            }
        }
        if scene.layout.plot == Some(Plot::Signal) {
            let [from, to] = line_of(scene);
            let line = Some([from.x, from.y, to.x, to.y]);
            self.line.ask(with(Camera::default(), PaneLayout { line, ..PaneLayout::default() }));
        }
        if let Some(measures) = self.survey.answer() {
            self.measures = measures;
        }
        if let Some(blends) = self.trade_off.answer() {
            self.blends = blends;
        }
        if let Some(minified) = self.minification.answer() {
            self.minified = minified;
        }
        // Values of an earlier scene must not stand beside this scene's labels.
        let is_current = is_minifying && !self.survey.is_busy() && !self.minification.is_busy();
        for (index, pane) in self.measures.iter_mut().enumerate() {
            pane.minification = self.minified.get(index).filter(|_| is_current).cloned().unwrap_or_default();
        }
        if let Some(signals) = self.line.answer() {
            self.signals = signals;
        }
        for (curves, signal) in self.measures.iter_mut().filter_map(|pane| pane.curves.as_mut()).zip(&self.signals) {
            (curves.signal, curves.signal_bands) = signal.clone();
        }
    }

    /// `picture` holds the version of the files on disk, and whether the picture is at rest.
    pub fn show(&mut self, ui: &mut egui::Ui, scene: &mut Scene, picture: (u64, bool)) -> Option<Command> {
        self.update(scene, picture);
        let (plot, mut command) = (scene.layout.plot.get_or_insert(Plot::Contrast), None);
        egui::Panel::left("measures").exact_size(500.0).resizable(false).show(ui, |ui| {
            ui.add_space(4.0);
            ui.horizontal(|ui| {
                ui.strong("Analysis");
                ui.weak(if self.survey.is_busy() { "Measuring…" } else { "Flat, at one texel to a pixel" });
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                    let button = ui.add_enabled(!self.measures.is_empty(), egui::Button::new("Save plot…"));
                    if button.on_hover_text("Writes the plot as PDF or SVG.").clicked() {
                        command = Some(Command::Choose(PathUse::SavePlot));
                    }
                });
            });
            style::show_failure(ui, &self.survey.failure);
            egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.show_tables(ui, *plot));
        });
        ui.add_space(4.0);
        ui.horizontal_wrapped(|ui| {
            // Set this close, the tabs fit on one line in a window of 1280 points.
            ui.spacing_mut().item_spacing.x = 0.0;
            ui.spacing_mut().button_padding.x = 2.5;
            for one in Plot::ALL {
                ui.selectable_value(plot, *one, one.label()).on_hover_text(match one {
                    Plot::TradeOff => "Seam or blur against overlap, for each method as its transition widens.",
                    Plot::Contrast => "Variance against distance from the seam, relative to the unblended layers.",
                    Plot::Bands => "The variance that the transition keeps in each frequency band.",
                    Plot::Signal => "The picture along a line, which the Line tool draws, and its bands.",
                    Plot::Histograms => "The values inside the transition, against those outside it.",
                    Plot::Overlap => "Ghosting, from the finest detail to features of 8 texels.",
                    Plot::Minification => "The error at a distance, and flicker in motion. These are slow to measure.",
                });
            }
        });
        let plot = *plot;
        if plot == Plot::Signal {
            style::show_failure(ui, &self.line.failure);
        }
        if plot == Plot::Minification {
            style::show_failure(ui, &self.minification.failure);
            if self.survey.is_busy() || self.minification.is_busy() {
                ui.weak("Drawing each pane at five distances and in motion…");
            }
        }
        if plot == Plot::TradeOff {
            style::show_failure(ui, &self.trade_off.failure);
            let is_busy = self.survey.is_busy() || self.trade_off.is_busy();
            ui.weak(if is_busy {
                format!("Measuring each method at each width… {:.0}%", 100.0 * *lock(&self.tuned))
            } else {
                "Lower left is better. Click a point to see it.".into()
            });
        }
        if let Some(blend) = show_charts(ui, plot, &self.charts(plot), &self.blends) {
            self.add_pane(scene, &blend.pane);
        }
        command
    }

    /// Shows a blend of the trade-off plot, in place of the one that was clicked before.
    fn add_pane(&self, scene: &mut Scene, pane: &Pane) {
        let last = scene.panes.len() - 1;
        let is_clicked = |blend: &Blend| blend.pane == scene.panes[last] && blend.pane.overrides().count() > 1;
        if !scene.panes.contains(pane) {
            if self.blends.iter().any(is_clicked) || scene.panes.len() == MAX_PANES {
                scene.remove_pane(last);
            }
            scene.panes.push(pane.clone());
        }
        if scene.layout.arrangement != Arrangement::Side {
            scene.layout.focus = scene.panes.iter().position(|shown| shown == pane).map(|index| index as u32 + 1);
        }
    }

    fn show_tables(&self, ui: &mut egui::Ui, plot: Plot) {
        let tables: &[&[Column]] = match plot {
            Plot::Minification => &[report::MINIFICATION],
            Plot::Overlap => &[report::OVERLAP],
            _ => &[report::MAIN, report::OVERLAP],
        };
        if plot != Plot::Minification {
            ui.weak("Overlap is ghosting, in texels: lower is better. A seam of 1 is best.");
        }
        for columns in tables {
            self.show_table(ui, columns);
            ui.add_space(6.0);
        }
        for note in self.measures.iter().flat_map(report::absences) {
            ui.weak(format!("{note}."));
        }
    }

    fn show_table(&self, ui: &mut egui::Ui, columns: &[Column]) {
        egui::Grid::new(columns[0].heading).striped(true).spacing([8.0, 4.0]).show(ui, |ui| {
            ui.label("Pane");
            for column in columns {
                // The overlap's four headings fit on one line.
                let heading =
                    if columns.len() > 4 { column.heading.replacen(' ', "\n", 1) } else { column.heading.into() };
                ui.label(heading).on_hover_text(column.help);
            }
            ui.end_row();
            for (pane, color) in self.measures.iter().zip(DISTINCT.iter().cycle()) {
                let label = report::one_line(&pane.label);
                ui.scope(|ui| {
                    ui.set_width(124.0);
                    ui.add(
                        egui::Label::new(egui::RichText::new(format!("■ {label}")).color(style::color(*color)))
                            .truncate(),
                    );
                });
                for column in columns {
                    ui.label(column.cell(pane));
                }
                ui.end_row();
            }
        });
    }
}

/// The first chart at full size, and any others stacked beside it. Returns the blend whose point was clicked.
fn show_charts<'a>(ui: &mut egui::Ui, plot: Plot, charts: &[Chart], blends: &'a [Blend]) -> Option<&'a Blend> {
    let mut clicked = None;
    let mut show = |ui: &mut egui::Ui, chart: &Chart, height: f32, is_main: bool| {
        let mut area = egui_plot::Plot::new((plot.name(), &chart.y_label))
            .height(height)
            .allow_scroll(false)
            .show_axes(is_main)
            .show_grid(is_main);
        area = chart.includes.iter().fold(area, |area, value| area.include_y(*value));
        if is_main {
            area = area.x_axis_label(chart.x_label).y_axis_label(chart.y_label.as_str()).y_axis_min_width(28.0);
        }
        if matches!(plot, Plot::Histograms | Plot::TradeOff) {
            area = area.legend(egui_plot::Legend::default().text_style(egui::TextStyle::Small));
        }
        if chart.has_log_x {
            area = area.show_x(false).show_y(false).x_axis_formatter(|mark, _| {
                format!("{:.3}", mark.value.exp2()).trim_end_matches('0').trim_end_matches('.').into()
            });
        }
        let response = area.show(ui, |plot| {
            chart.series.iter().for_each(|series| {
                plot.line(
                    Line::new(series.name.as_str(), series.points.clone()).color(style::color(series.color)).width(1.5),
                );
                if chart.has_log_x {
                    plot.points(
                        Points::new(series.name.as_str(), series.points.clone())
                            .color(style::color(series.color))
                            .radius(3.5),
                    );
                }
            });
        });
        if let Some(pointer) = response
            .response
            .hover_pos()
            .or(response.response.interact_pointer_pos())
            .filter(|_| plot == Plot::TradeOff)
        {
            let away = |blend: &'a Blend| {
                Some((response.transform.position_from_point(&blend.point()?.into()).distance(pointer), blend))
            };
            if let Some((_, blend)) =
                blends.iter().filter_map(away).filter(|(away, _)| *away < REACH).min_by(|a, b| a.0.total_cmp(&b.0))
            {
                let label = report::one_line(&blend.measures.label);
                let overlap = blend.mean_overlap.unwrap_or_default();
                let seam = blend.measures.worst_seam.unwrap_or_default();
                clicked = Some(blend).filter(|_| response.response.clicked());
                response
                    .response
                    .clone()
                    .on_hover_text_at_pointer(format!("{label}\nMean overlap {overlap:.1}, worst seam {seam:.2}"));
            }
        }
        if !is_main {
            let (corner, font) =
                (response.response.rect.left_top() + egui::vec2(4.0, 1.0), egui::FontId::proportional(11.0));
            ui.painter().text(corner, egui::Align2::LEFT_TOP, &chart.y_label, font, ui.visuals().text_color());
        }
    };
    let height = (ui.available_height() - 4.0).max(60.0);
    match charts {
        [] => {}
        [only] => show(ui, only, height, true),
        [main, bands @ ..] => ui.columns(2, |columns| {
            show(&mut columns[0], main, height, true);
            columns[1].spacing_mut().item_spacing.y = 0.0;
            bands.iter().for_each(|band| show(&mut columns[1], band, height / bands.len() as f32, false));
        }),
    }
    clicked
}
