//! Draws charts as a vector figure for a paper.

use super::chart::Chart;
use crate::figure::drawing::{Drawing, Element};
use crate::figure::font::Font;
use crate::figure::layout::POINTS_PER_INCH;
use crate::figure::{output, pdf, svg};
use crate::render::palette::Rgb;
use crate::scene::{MM_PER_INCH, Output};
use anyhow::{Result, ensure};
use glam::DVec2;
use std::io::Write;
use std::path::Path;

/// In points: a column of a two-column paper.
const USUAL_WIDTH: f64 = 252.0;
/// Below this the axes' labels no longer fit.
const LEAST_WIDTH_MM: f64 = 60.0;
const EM: f64 = 7.5;
const INK: Rgb = [0; 3];
const GRID: Rgb = [225; 3];

/// Refuses a file name that does not say which format to write.
pub fn check_format(path: &Path) -> Result<()> {
    output::check_format(path, "a plot", &["pdf", "svg"])
}

/// Writes the charts in the output's font, at its printed width or else as wide as a paper's column.
pub fn write(path: &Path, charts: &[Chart], Output { width_mm, font, .. }: &Output) -> Result<()> {
    check_format(path)?;
    ensure!(width_mm.is_none_or(|mm| mm >= LEAST_WIDTH_MM), "width-mm: a plot needs {LEAST_WIDTH_MM} mm at least");
    let drawing = draw(
        charts,
        &Font::open(font.as_deref())?,
        width_mm.map_or(USUAL_WIDTH, |mm| mm / MM_PER_INCH * POINTS_PER_INCH),
    );
    output::write(path, |out| match output::extension(path).as_str() {
        "svg" => Ok(svg::write(out, &drawing)?),
        _ => Ok(out.write_all(&pdf::of_drawing(&drawing)?)?),
    })
}

/// An axis's ends and its ticks at round numbers, with their labels.
fn axis(values: impl Iterator<Item = f64>, most_ticks: f64) -> ([f64; 2], Vec<(f64, String)>) {
    let (least, most) = values.fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)));
    let (least, most) = if least > most { (0.0, 1.0) } else { (least, most.max(least + 1e-3)) };
    let decade = 10_f64.powf(((most - least) / most_ticks).log10().floor());
    let step = [1.0, 2.0, 5.0]
        .map(|times| times * decade)
        .into_iter()
        .find(|step| (most - least) / step <= most_ticks)
        .unwrap_or(10.0 * decade);
    let decimals = (-step.log10()).ceil().max(0.0) as usize;
    let ticks =
        ((least / step - 1e-9).ceil() as i64..=(most / step + 1e-9).floor() as i64).map(|tick| tick as f64 * step);
    ([least, most], ticks.map(|tick| (tick, format!("{tick:.decimals$}").replace('-', "−"))).collect())
}

/// Text whose start is moved back by `align` of its length: 0.5 centres it.
fn label(font: &Font, text: &str, at: DVec2, align: f64, upward: bool) -> Element {
    let along = if upward { DVec2::NEG_Y } else { DVec2::X };
    let origin = at - along * align * font.width(text) * EM;
    Element::Text { text: text.into(), origin, em: EM, color: INK, upward }
}

fn draw(charts: &[Chart], font: &Font, page_width: f64) -> Drawing {
    let (left, right) = (5.2 * EM, page_width - EM);
    let mut elements = Vec::new();
    // The legend flows in rows above the first chart.
    let mut pen = DVec2::new(left, 1.4 * EM);
    for series in charts.iter().take(1).flat_map(|chart| &chart.series) {
        let lines = font.wrap(&series.name, (right - left) / EM - 2.0);
        let width = (font.widest(&lines) + 2.0) * EM;
        if pen.x > left && pen.x + width > right {
            pen = DVec2::new(left, pen.y + 1.4 * EM);
        }
        let points = [0.0, 1.5].map(|x| pen + DVec2::new(x, -0.33) * EM).into();
        elements.push(Element::Polyline { points, width: 1.5, color: series.color });
        for (row, line) in lines.iter().enumerate() {
            pen.y += if row > 0 { 1.2 * EM } else { 0.0 };
            elements.push(label(font, line, pen + DVec2::X * 2.0 * EM, 0.0, false));
        }
        pen.x += width + EM;
    }
    let mut top = pen.y + EM;
    for (index, chart) in charts.iter().enumerate() {
        let usual_height = match (charts.len(), index) {
            (1, _) => 130.0,
            (_, 0) => 70.0,
            _ => 36.0,
        };
        // The type keeps its size, so a wider plot need not be taller in proportion.
        let height = usual_height * (page_width / USUAL_WIDTH).sqrt();
        let corners = [DVec2::new(left, top), DVec2::new(right, top + height)];
        draw_chart(&mut elements, font, chart, corners, index + 1 == charts.len());
        top += height + 0.8 * EM;
    }
    let size = DVec2::new(page_width, top + 2.6 * EM);
    elements.insert(0, Element::Fill { corner: DVec2::ZERO, size, color: [255; 3] });
    Drawing { size, font: font.clone(), elements }
}

fn draw_chart(elements: &mut Vec<Element>, font: &Font, chart: &Chart, [least, most]: [DVec2; 2], with_x_axis: bool) {
    let along = |axis: usize| chart.series.iter().flat_map(|series| &series.points).map(move |point| point[axis]);
    let ([x0, x1], mut x_ticks) =
        axis(along(0).flat_map(|x| if chart.has_log_x { [x - 0.15, x + 0.15] } else { [0.0, x] }), 7.0);
    if chart.has_log_x {
        x_ticks =
            (x0.ceil() as i32..=x1.floor() as i32).map(f64::from).map(|tick| (tick, tick.exp2().to_string())).collect();
    }
    let ([y0, y1], y_ticks) =
        axis(along(1).chain(chart.includes.iter().copied()), ((most.y - least.y) / 17.0).max(3.5));
    let pad = 0.04 * (y1 - y0);
    let place = |[x, y]: [f64; 2]| {
        least + (most - least) * DVec2::new((x - x0) / (x1 - x0), (y1 + pad - y) / (y1 - y0 + 2.0 * pad))
    };
    let rule = |from: DVec2, to: DVec2| Element::Polyline { points: vec![from, to], width: 0.4, color: GRID };
    for (tick, text) in &x_ticks {
        let x = place([*tick, 0.0]).x;
        elements.push(rule(least.with_x(x), most.with_x(x)));
        elements.extend(with_x_axis.then(|| label(font, text, DVec2::new(x, most.y + 1.3 * EM), 0.5, false)));
    }
    for (tick, text) in &y_ticks {
        let y = place([0.0, *tick]).y;
        elements.extend([
            rule(least.with_y(y), most.with_y(y)),
            label(font, text, DVec2::new(least.x - 0.4 * EM, y + 0.35 * EM), 1.0, false),
        ]);
    }
    for series in &chart.series {
        let width = if series.points.len() > 100 { 0.7 } else { 1.2 };
        let points: Vec<DVec2> = series.points.iter().copied().map(place).collect();
        let mark = |point: &DVec2| Element::Fill { corner: *point - 1.5, size: DVec2::splat(3.0), color: series.color };
        elements.extend(points.iter().filter(|_| chart.has_log_x).map(mark));
        elements.push(Element::Polyline { points, width, color: series.color });
    }
    elements.push(Element::Polyline { points: vec![least, least.with_y(most.y), most], width: 0.6, color: INK });
    elements.push(label(font, &chart.y_label, DVec2::new(1.2 * EM, (least.y + most.y) / 2.0), 0.5, true));
    elements.extend(
        with_x_axis
            .then(|| label(font, chart.x_label, DVec2::new((least.x + most.x) / 2.0, most.y + 2.8 * EM), 0.5, false)),
    );
}
