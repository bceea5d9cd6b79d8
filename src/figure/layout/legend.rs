//! The legends of the inspection views, on a plate in a pane's top left corner.

use super::{Item, Layout, Rgba, Text, WHITE, opaque};
use crate::figure::text::{ASCENT, LINE_HEIGHT, Line};
use crate::render::Rect;
use crate::render::palette::{CLAMP_COLORS, DISTINCT, HEAT, LOD_SCALE, Rgb, grey_channel, listing_taps};
use crate::scene::{Look, View};

const PLATE: Rgba = [20, 20, 22, 255];
const GREYS: [Rgb; 2] = [[0; 3], [255; 3]];
/// A scale's bar is drawn as this many flat pieces, and is this many ems wide at least.
const BAR_PIECES: u32 = 48;
const BAR_EMS: f64 = 8.0;

pub enum Legend {
    Scale { title: String, colors: &'static [Rgb], ends: [String; 2] },
    Swatches(Vec<(Rgb, String)>),
}

pub fn legend_of(look: &Look) -> Option<Legend> {
    let scale = |title: String, colors: &'static [Rgb], most: u32| Legend::Scale {
        title,
        colors,
        ends: ["0".into(), most.to_string()],
    };
    let numbered = |name: &str, count: usize| {
        Legend::Swatches((0..count).map(|at| (DISTINCT[at], format!("{name} {}", at + 1))).collect())
    };
    Some(match look.view {
        View::Lod => scale("Mip level λ".into(), &HEAT, LOD_SCALE),
        View::Taps => scale("Taps per pixel".into(), &HEAT, listing_taps(look)),
        View::Overlap => scale("Overlap".into(), &HEAT, 1),
        View::Clamped => {
            Legend::Swatches(vec![(CLAMP_COLORS[0], "Below 0".into()), (CLAMP_COLORS[1], "Above 1".into())])
        }
        View::Weights => match grey_channel(look) {
            _ if look.only_projects() => numbered("Projection", 3),
            Some(layer) => scale(format!("Weight of layer {}", layer + 1), &GREYS, 1),
            None if look.has_hex() && look.layers.len() == 1 => numbered("Cell class", 3),
            None => numbered("Layer", look.layers.len()),
        },
        _ => return None,
    })
}

/// Adds the look's legend, if it has one and the pane has room.
pub fn add(layout: &mut Layout, look: &Look, pane: Rect, label_em: f64) {
    let Some(legend) = legend_of(look) else { return };
    let font = layout.font.clone();
    let em = (0.85 * label_em).min(super::MAX_LABEL_PIXELS);
    let (row, pad) = ((em * LINE_HEIGHT).round(), (0.5 * em).round());
    let (left, top) = (f64::from(pane.x) + 2.0 * pad, f64::from(pane.y) + 2.0 * pad);
    let line = |text: &str, x: f64, row_number: f64| Line {
        text: text.into(),
        x: (left + x).round(),
        baseline: (top + row * row_number + ASCENT * em).round(),
        em,
    };
    let block = |x: f64, width: f64, row_number: f64| {
        Rect::new((left + x) as u32, (top + row * (row_number + 0.15)) as u32, width.ceil() as u32, (0.7 * row) as u32)
    };
    let (lines, blocks, width, rows): (Vec<Line>, Vec<(Rect, Rgb)>, f64, usize) = match &legend {
        Legend::Scale { title, colors, ends: [least, most] } => {
            let width = font.width(title).max(BAR_EMS) * em;
            let piece = |at: u32| {
                (
                    block(width * f64::from(at) / f64::from(BAR_PIECES), width / f64::from(BAR_PIECES), 1.0),
                    along(colors, f64::from(at) / f64::from(BAR_PIECES - 1)),
                )
            };
            let lines =
                vec![line(title, 0.0, 0.0), line(least, 0.0, 2.0), line(most, width - font.width(most) * em, 2.0)];
            (lines, (0..BAR_PIECES).map(piece).collect(), width, 3)
        }
        Legend::Swatches(swatches) => {
            let rows = || swatches.iter().zip((0..).map(f64::from));
            let width = rows().map(|((_, name), _)| font.width(name) * em + row).fold(0.0, f64::max);
            let blocks = rows().map(|((color, _), at)| (block(0.0, 0.7 * row, at), *color));
            (rows().map(|((_, name), at)| line(name, row, at)).collect(), blocks.collect(), width, swatches.len())
        }
    };
    let (width, height) = (width + 2.0 * pad, row * rows as f64 + 2.0 * pad);
    let plate = Rect::new((left - pad) as u32, (top - pad) as u32, width as u32, height as u32);
    if plate.intersect(pane) == Some(plate) {
        layout.fill(plate, pane, PLATE);
        layout.items.push(Item::Text(Text { area: plate, lines, font, ink: WHITE, paper: PLATE, upward: false }));
        blocks.into_iter().for_each(|(area, color)| layout.fill(area, plate, opaque(color)));
    }
}

/// The colour a share of the way along evenly spaced stops.
fn along(stops: &[Rgb], share: f64) -> Rgb {
    let position = share * (stops.len() - 1) as f64;
    let below = (position as usize).min(stops.len() - 2);
    let mix = |low: u8, high: u8| {
        (f64::from(low) + (f64::from(high) - f64::from(low)) * (position - below as f64)).round() as u8
    };
    std::array::from_fn(|channel| mix(stops[below][channel], stops[below + 1][channel]))
}
