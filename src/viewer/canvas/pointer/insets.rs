//! Making, moving and resizing insets, and dragging their enlargements to a corner.

use super::PictureArea;
use crate::figure::layout::PaneRect;
use crate::scene::{Corner, Inset, MAX_INSETS, Scene};
use egui::{CursorIcon, Pos2};
use glam::{BVec2, DVec2};

/// How near an inset's edge a press takes hold of it, in points.
const EDGE_GRIP: f32 = 6.0;

/// What a drag holds of the inset at an index.
#[derive(Clone, Copy, PartialEq)]
pub enum Grip {
    /// The inset as the drag found it, and which coordinates of its two ends follow the pointer.
    Rectangle(usize, Inset, [BVec2; 2]),
    Enlargement(usize),
}

impl Grip {
    pub fn at(picture: PictureArea<'_>, point: Pos2) -> Option<Self> {
        let mut enlargements = picture.layout.enlargements.iter().rev();
        if let Some((index, _)) = enlargements.find(|(_, area)| picture.mapping.rect(*area).contains(point)) {
            return Some(Self::Enlargement(*index));
        }
        let place = &picture.layout.rects[picture.order_at(point)?];
        let view = picture.view(place, point);
        let reach = DVec2::splat(picture.view(place, point + egui::Vec2::X * EDGE_GRIP).x - view.x);
        picture.layout.insets.get(picture.row)?.iter().enumerate().rev().find_map(|(index, inset)| {
            // A small rectangle keeps its middle for moving.
            let [min, max] = inset.ends();
            let inner = reach.min(DVec2::from(inset.size) / 4.0);
            let edges = [view.cmplt(min + inner), view.cmpgt(max - inner)];
            let held = if (edges[0] | edges[1]).any() { edges } else { [BVec2::TRUE; 2] };
            (view.cmpgt(min - reach) & view.cmplt(max + reach)).all().then_some(Self::Rectangle(index, *inset, held))
        })
    }

    pub fn cursor(self) -> CursorIcon {
        let Self::Rectangle(.., [min, max]) = self else { return CursorIcon::Grab };
        match (min.x != max.x, min.y != max.y) {
            (false, false) => CursorIcon::Move,
            (true, false) => CursorIcon::ResizeHorizontal,
            (false, true) => CursorIcon::ResizeVertical,
            (true, true) if min.x == min.y => CursorIcon::ResizeNwSe,
            (true, true) => CursorIcon::ResizeNeSw,
        }
    }

    /// Follows a drag between two view points.
    pub fn drag(self, scene: &mut Scene, place: &PaneRect, [start, now]: [DVec2; 2]) {
        let (Self::Rectangle(index, ..) | Self::Enlargement(index)) = self;
        let Some(inset) = scene.insets.get_mut(index).filter(|_| start != now) else { return };
        let half = place.bounds.size.as_dvec2() / f64::from(2 * place.bounds.size.height);
        let moved = now.clamp(-half, half) - start;
        match self {
            Self::Rectangle(_, before, held) => {
                *inset =
                    before.between([0, 1].map(|end| before.ends()[end] + DVec2::select(held[end], moved, DVec2::ZERO)));
            }
            Self::Enlargement(_) => {
                let corners = [[Corner::BottomRight, Corner::BottomLeft], [Corner::TopRight, Corner::TopLeft]];
                inset.corner = Some(corners[usize::from(now.y < 0.0)][usize::from(now.x < 0.0)]);
            }
        }
    }
}

/// Adds an inset between two view points. Past the limit, the oldest goes.
pub fn add(scene: &mut Scene, ends: [DVec2; 2]) {
    scene.insets.drain(..(scene.insets.len() + 1).saturating_sub(MAX_INSETS));
    scene.insets.push(Inset::default().between(ends));
}
