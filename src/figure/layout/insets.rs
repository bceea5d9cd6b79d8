//! Zoom insets: an outline around a spot, and its enlargement in a corner of the pane.

use super::{Item, Layout, PaneImage, PaneRect, opaque};
use crate::render::Rect;
use crate::render::palette::DISTINCT;
use crate::scene::{Camera, Scene, Size};
use crate::shape::Viewport;
use glam::DVec2;

pub fn add(layout: &mut Layout, (scene, camera): (&Scene, Camera), place: PaneRect, request: usize) {
    let (bounds, line) = (place.bounds, layout.line_width());
    let spots: Vec<Rect> = scene
        .insets
        .iter()
        .map(|inset| {
            let (centre, half) = (DVec2::from(inset.centre), DVec2::from(inset.size) / 2.0);
            let [least, most] = [centre - half, centre + half].map(|view| place.pixel_at(view).round().as_uvec2());
            Rect::new(least.x, least.y, most.x - least.x, most.y - least.y)
        })
        .collect();
    for (spot, color) in spots.iter().zip(DISTINCT) {
        layout.outline(*spot, line, place.clip, opaque(color));
    }
    let mut taken = spots.clone();
    for (inset, color) in scene.insets.iter().zip(DISTINCT) {
        let extent = DVec2::from(inset.size);
        let longest = scene.layout.inset_size * f64::from(bounds.size.width.min(bounds.size.height));
        let sides = (extent * longest / extent.max_element()).round().as_uvec2();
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
        let corner = corners.into_iter().min_by_key(hidden).unwrap_or(corners[0]);
        taken.push(corner);
        let Some(clip) = corner.intersect(place.clip) else { continue };
        // The inset is filtered as its pane is, so that it shows the pane's own detail and no more.
        let footprint = f64::from(size.height) / (extent.y * f64::from(bounds.size.height));
        let viewport = Viewport { footprint, ..Viewport::of_view(camera, inset.centre.into(), extent.y, size) };
        layout.outline(corner, line, place.clip, opaque(color));
        layout.items.push(Item::Image(PaneImage { request, bounds: corner, clip, viewport }));
    }
}
