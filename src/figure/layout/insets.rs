//! Zoom insets: an outline around a spot, and its enlargement in a corner of the pane.

use super::{Item, Layout, PaneImage, PaneRect, opaque};
use crate::render::Rect;
use crate::render::palette::DISTINCT;
use crate::scene::{Camera, Choice, Scene, Size};
use crate::shape::Viewport;
use glam::DVec2;

pub fn add(layout: &mut Layout, (scene, camera): (&Scene, Camera), place: PaneRect, request: usize) {
    let (bounds, line) = (place.bounds, layout.line_width());
    let spots: Vec<Rect> = scene
        .insets
        .iter()
        .map(|inset| {
            let [least, most] = inset.ends().map(|view| place.pixel_at(view).round().as_uvec2());
            Rect::new(least.x, least.y, most.x - least.x, most.y - least.y)
        })
        .collect();
    for (spot, color) in spots.iter().zip(DISTINCT) {
        layout.outline(*spot, line, place.clip, opaque(color));
    }
    let mut taken = spots.clone();
    for (index, (inset, color)) in scene.insets.iter().zip(DISTINCT).enumerate() {
        let (extent, pane) = (DVec2::from(inset.size), bounds.size.as_dvec2());
        let most = ((pane - f64::from(2 * line)) / extent).min_element() / pane.y;
        if inset.zoom.is_some_and(|zoom| zoom > most) {
            layout.warnings.push(format!("inset {} fits its pane only up to a zoom of {most:.1}", index + 1));
        }
        let zoom = inset.zoom.map_or(inset.usual_zoom(scene.layout.inset_size, bounds.size), |zoom| zoom.min(most));
        let sides = (extent * pane.y * zoom).round().as_uvec2();
        let (Some(spare_x), Some(spare_y)) =
            (bounds.size.width.checked_sub(sides.x + 2 * line), bounds.size.height.checked_sub(sides.y + 2 * line))
        else {
            continue;
        };
        let size = Size::new(sides.x, sides.y);
        let corners = [(spare_x, spare_y), (0, spare_y), (spare_x, 0), (0, 0)].map(|(x, y)| Rect {
            x: bounds.x + line + x,
            y: bounds.y + line + y,
            size,
        });
        let hidden = |corner: &Rect| {
            taken.iter().filter_map(|other| other.intersect(*corner)).map(|part| part.size.area()).sum::<usize>()
        };
        let least_hiding = corners.into_iter().min_by_key(hidden).unwrap_or(corners[0]);
        let corner = inset.corner.map_or(least_hiding, |corner| corners[corner.index()]);
        taken.push(corner);
        let Some(clip) = corner.intersect(place.clip) else { continue };
        layout.enlargements.push((index, clip));
        // The inset is filtered as its pane is, so that it shows the pane's own detail and no more.
        let footprint = f64::from(size.height) / (extent.y * f64::from(bounds.size.height));
        let viewport = Viewport { footprint, ..Viewport::of_view(camera, inset.centre.into(), extent.y, size) };
        layout.outline(corner, line, place.clip, opaque(color));
        layout.items.push(Item::Image(PaneImage { request, bounds: corner, clip, viewport }));
    }
}
