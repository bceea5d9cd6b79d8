//! What a page shows: the pictures to draw, and the data that its script reads. `assets/page/data.js` has that data's
//! types.

use super::sliders::Sweep;
use crate::figure::export::Export;
use crate::figure::layout::Layout;
use crate::figure::layout::grid::titles;
use crate::figure::layout::insets::color_of;
use crate::figure::layout::legend::{Legend, legend_of};
use crate::render::palette::Rgb;
use crate::scene::{Arrangement, Choice, InsetPosition, PaneLayout, Scene, Size};
use anyhow::{Result, ensure};
use serde_json::{Value, json};

/// A pixel of a texture takes about 3 bytes of a page.
const MAX_MEGAPIXELS: usize = 100;
const MAX_PANES_IN_ALL_FRAMES: usize = 10_000;
pub const TO_SHRINK: &str = "choose a smaller size, or fewer frames or panes";

pub struct Picture {
    /// A scene that shows one pane and nothing else.
    pub scene: Scene,
    /// The first frame that shows it.
    pub frame: u32,
    pub description: String,
}

pub struct Contents {
    pub pictures: Vec<Picture>,
    pub data: Value,
}

impl Contents {
    /// Lists every pane of every row and frame, at the size that it has in the figure. Draws nothing.
    pub fn new(scene: &Scene, export: &Export) -> Result<Self> {
        let first = export.frame(scene, 0);
        let layout = Layout::new(&first)?;
        let size = layout.rects[0].bounds.size;
        let frame_count = export.frame_count(scene);
        let cell_count = scene.row_count() * scene.panes.len();
        let total = frame_count as usize * cell_count;
        ensure!(
            total <= MAX_PANES_IN_ALL_FRAMES,
            "{}: {frame_count} frames of {cell_count} panes are past the limit of {MAX_PANES_IN_ALL_FRAMES} pictures \
             in a page; choose fewer frames or panes",
            export.path.display()
        );

        let mut pictures: Vec<Picture> = Vec::new();
        // The index of each cell's picture in the frame before, which serves again if nothing in it has moved.
        let mut latest: Vec<Option<usize>> = vec![None; cell_count];
        let mut frames: Vec<Value> = Vec::new();
        for frame in 0..frame_count {
            let moment = export.frame(scene, frame);
            let mut rows: Vec<Vec<Value>> = Vec::new();
            for (row, latest) in latest.chunks_mut(scene.panes.len()).enumerate() {
                let mut flat = moment.of_row(row);
                flat.layout.arrangement = Arrangement::Side;
                let titles = titles(&flat);
                let mut cells: Vec<Value> = Vec::new();
                for (pane, latest) in latest.iter_mut().enumerate() {
                    let alone = pane_alone(&flat, pane, size);
                    if latest.is_none_or(|index| pictures[index].scene != alone) {
                        *latest = Some(pictures.len());
                        let description = describe(&moment, row, pane, (frame_count > 1).then_some(frame));
                        pictures.push(Picture { scene: alone, frame, description });
                    }
                    let [label, caption] = &titles[pane];
                    cells.push(json!({
                        "picture": latest,
                        "label": label,
                        "caption": caption,
                        "legend": legend(&flat, pane),
                    }));
                }
                rows.push(cells);
            }
            frames.push(json!({ "wipe": moment.of_row(0).layout.wipe, "cells": rows }));
        }
        let megapixels = (pictures.len() * size.area()).div_ceil(1_000_000);
        ensure!(
            megapixels <= MAX_MEGAPIXELS,
            "{}: {} pictures of {size} are {megapixels} megapixels, past the limit of {MAX_MEGAPIXELS} for a page; \
             {TO_SHRINK}",
            export.path.display(),
            pictures.len()
        );

        let mut wiped = first.of_row(0);
        wiped.layout.arrangement = Arrangement::Wipe;
        let pane_count = scene.panes.len() as u32;
        let data = json!({
            "width": size.width,
            "height": size.height,
            "layout": first.layout.arrangement.name(),
            "columns": if scene.rows.is_empty() { scene.layout.columns_for(pane_count) } else { pane_count },
            "pair": wiped.shown_panes(),
            "below": first.layout.inset_position == InsetPosition::Below,
            "rows": (0..scene.row_count()).map(|index| row(&first, index, &layout)).collect::<Vec<Value>>(),
            "sweep": Sweep::of(scene),
            "frames": frames,
        });
        Ok(Self { pictures, data })
    }
}

/// One pane of a scene that has no rows. The page draws labels, legends and insets itself, so that they do not zoom.
fn pane_alone(flat: &Scene, pane: usize, size: Size) -> Scene {
    let mut alone = flat.clone();
    alone.layout = PaneLayout {
        arrangement: Arrangement::Single,
        focus: Some(pane as u32 + 1),
        line: flat.layout.line,
        plot: flat.layout.plot,
        ..PaneLayout::default()
    };
    alone.insets.clear();
    alone.output.labels = false;
    alone.output.legends = false;
    alone.output.size = Some(size);
    alone.output.width_mm = None;
    alone.output.pane_aspect = None;
    alone
}

/// What stands under a picture where scripts do not run, as in the preview of a mail program.
fn describe(scene: &Scene, row: usize, pane: usize, frame: Option<u32>) -> String {
    let mut parts = vec![scene.of_row(row).label(pane)];
    if !scene.rows.is_empty() {
        parts.push(scene.row_label(row));
    }
    parts.extend(frame.map(|frame| format!("frame {}", frame + 1)));
    parts.join(", ")
}

fn css_color([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn legend(flat: &Scene, pane: usize) -> Option<Value> {
    if !flat.output.legends || flat.panes[pane].difference.is_some() {
        return None;
    }
    Some(match legend_of(&flat.pane_look(pane))? {
        Legend::Scale { title, colors, ends } => {
            let colors: Vec<String> = colors.iter().copied().map(css_color).collect();
            json!({ "title": title, "colors": colors, "ends": ends })
        }
        Legend::Swatches(swatches) => {
            let swatch = |(color, name): (Rgb, String)| json!({ "color": css_color(color), "name": name });
            json!({ "swatches": swatches.into_iter().map(swatch).collect::<Vec<Value>>() })
        }
    })
}

/// A row's label, and its insets in the pixels of its pictures.
fn row(scene: &Scene, index: usize, layout: &Layout) -> Value {
    let size = layout.rects[0].bounds.size;
    let mut insets: Vec<Value> = Vec::new();
    for (number, inset) in layout.insets.get(index).into_iter().flatten().enumerate() {
        let [min, max] = inset.ends().map(|view| (view * f64::from(size.height) + size.as_dvec2() / 2.0).round());
        let extent = (max - min).max(glam::DVec2::ONE);
        let color = css_color(color_of(inset, number));
        insets.push(json!({ "x": min.x, "y": min.y, "width": extent.x, "height": extent.y, "color": color }));
    }
    json!({ "label": (!scene.rows.is_empty()).then(|| scene.row_label(index)), "insets": insets })
}
