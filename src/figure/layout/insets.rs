//! Zoom insets: an outline around a spot, and its enlargement in a corner of the pane or in a strip below it.
//!
//! The functions that add a pane's insets return them as they are outlined.

use super::{Item, Layout, PaneImage, PaneRect, opaque};
use crate::render::Rect;
use crate::render::palette::{DISTINCT, Rgb};
use crate::scene::{Choice, Inset, Scene, Size};
use crate::shape::Viewport;
use glam::DVec2;

/// The colour of the inset that has this index among its pane's.
pub fn color_of(inset: &Inset, index: usize) -> Rgb {
    inset.color.unwrap_or(DISTINCT[index])
}

/// Outlines the spot that an inset enlarges, and returns it.
fn add_outline(layout: &mut Layout, place: PaneRect, inset: &Inset, index: usize) -> Rect {
    let [min, max] = inset.ends().map(|view| place.pixel_at(view).round().as_uvec2());
    let spot = Rect::new(min.x, min.y, max.x - min.x, max.y - min.y);
    layout.outline(spot, layout.line_width(), place.clip, opaque(color_of(inset, index)));
    spot
}

/// Draws an inset's enlargement at `bounds` with a border around it, as far as they lie inside `clip`.
fn add_enlargement(layout: &mut Layout, pane: &PaneImage, (inset, index): (&Inset, usize), bounds: Rect, clip: Rect) {
    let Some(visible) = bounds.intersect(clip) else { return };
    // The inset is filtered as its pane is, so that it shows the pane's own detail and no more.
    let footprint = f64::from(bounds.size.height) / (inset.size[1] * f64::from(pane.bounds.size.height));
    let view = Viewport::of_view(pane.viewport.camera, inset.centre.into(), inset.size[1], bounds.size);
    layout.outline(bounds, layout.line_width(), clip, opaque(color_of(inset, index)));
    let viewport = Viewport { footprint, ..view };
    layout.items.push(Item::Image(PaneImage { request: pane.request, bounds, clip: visible, viewport }));
}

pub fn add_over(layout: &mut Layout, scene: &Scene, place: PaneRect, image: &PaneImage) -> Vec<Inset> {
    let bounds = place.bounds;
    let pane = bounds.size.as_dvec2();
    let line = layout.line_width();
    let insets = scene.insets.iter().enumerate();
    let mut taken: Vec<Rect> = insets.clone().map(|(index, inset)| add_outline(layout, place, inset, index)).collect();
    for (index, inset) in insets {
        let extent = DVec2::from(inset.size);
        let max_zoom = ((pane - f64::from(2 * line)) / extent).min_element() / pane.y;
        if inset.zoom.is_some_and(|zoom| zoom > max_zoom) {
            layout.warnings.push(format!("inset {} fits its pane only up to a zoom of {max_zoom:.1}", index + 1));
        }
        let default_zoom = inset.default_zoom(scene.layout.inset_size, bounds.size);
        let zoom = inset.zoom.map_or(default_zoom, |zoom| zoom.min(max_zoom));
        let sides = (extent * pane.y * zoom).round().as_uvec2();
        let (Some(spare_x), Some(spare_y)) =
            (bounds.size.width.checked_sub(sides.x + 2 * line), bounds.size.height.checked_sub(sides.y + 2 * line))
        else {
            continue;
        };
        let corners = [(spare_x, spare_y), (0, spare_y), (spare_x, 0), (0, 0)].map(|(x, y)| Rect {
            x: bounds.x + line + x,
            y: bounds.y + line + y,
            size: Size::new(sides.x, sides.y),
        });
        let hidden = |corner: &Rect| {
            taken.iter().filter_map(|other| other.intersect(*corner)).map(|part| part.size.area()).sum::<usize>()
        };
        let least_hiding = corners.into_iter().min_by_key(hidden).unwrap_or(corners[0]);
        let corner = inset.corner.map_or(least_hiding, |corner| corners[corner.index()]);
        taken.push(corner);
        layout.enlargements.extend(corner.intersect(place.clip).map(|visible| (index, visible)));
        add_enlargement(layout, image, (inset, index), corner, place.clip);
    }
    scene.insets.clone()
}

/// The inset grown about its centre to the proportions of its enlargement, or sized by its zoom. It moves to stay in its pane.
fn fitted(inset: &Inset, enlargement: Size, pane: Size) -> Inset {
    let room = enlargement.as_dvec2() / f64::from(pane.height);
    let size = room / inset.zoom.unwrap_or((room / DVec2::from(inset.size)).min_element());
    let reach = ((pane.as_dvec2() / f64::from(pane.height) - size) / 2.0).max(DVec2::ZERO);
    Inset { centre: DVec2::from(inset.centre).clamp(-reach, reach).into(), size: size.into(), ..*inset }
}

/// The enlargements share the strip equally, so that every row is tidy whatever rectangles were drawn.
pub fn add_below(
    layout: &mut Layout,
    scene: &Scene,
    place: PaneRect,
    image: &PaneImage,
    (strip, gutter): (Rect, u32),
) -> Vec<Inset> {
    let line = layout.line_width();
    let clip = Rect::new(place.clip.x, strip.y, place.clip.size.width, strip.size.height);
    let start = |index: usize| (strip.size.width + gutter) * index as u32 / scene.insets.len() as u32;
    let mut outlined = Vec::new();
    for (index, inset) in scene.insets.iter().enumerate() {
        let width = (start(index + 1) - start(index)).saturating_sub(gutter + 2 * line);
        let bounds =
            Rect::new(strip.x + start(index) + line, strip.y + line, width, strip.size.height.saturating_sub(2 * line));
        let inset = if bounds.size.area() > 0 { fitted(inset, bounds.size, place.bounds.size) } else { *inset };
        add_outline(layout, place, &inset, index);
        add_enlargement(layout, image, (&inset, index), bounds, clip);
        outlined.push(inset);
    }
    outlined
}
