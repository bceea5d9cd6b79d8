//! What the pointer does on the picture: moves the camera, or works the chosen tool.

mod brush;
mod insets;
mod marks;
mod walk;

use super::Mapping;
use super::pane_renderer::PaneFacts;
use crate::figure::layout::{Layout, PaneRect};
use crate::scene::{Arrangement, Camera, Plot, Scene, Settings};
use crate::shape::{Placed, Shape};
use crate::viewer::commands::Tool;
pub use brush::Brush;
use egui::{Event, Modifiers, PointerButton, Pos2, Response};
use glam::DVec2;
use insets::Grip;
pub use walk::STEPS;

const DEGREES_PER_POINT: f64 = 0.25;
const ZOOM_PER_SCROLLED_POINT: f64 = 0.003;
/// How near the wipe a press takes hold of it, in points.
const WIPE_GRIP: f32 = 9.0;

impl Tool {
    pub fn hint(self) -> &'static str {
        match self {
            Self::Look => {
                "Drag to move, scroll to zoom, double-click to go to a spot. Click a pane's title to change its method."
            }
            Self::Walk => {
                "W, A, S and D move, and Shift runs. Drag to look around, scroll for eye height, double-click to go to a spot."
            }
            Self::Paint => "Drag to paint the mask; hold Shift to paint layer 1. [ and ] size the brush.",
            Self::Inset => {
                "Drag a rectangle to enlarge it across its row; drag its middle or edge to change it. A larger export shows it sharper."
            }
            Self::Line => "Drag a line to plot the signal along it.",
            Self::Light => "Drag towards where the light should come from.",
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Orbit,
    Pan,
    Wipe,
    Inset(Grip),
    Use(Tool),
}

/// A drag, which stays with the pane where it began.
#[derive(Clone, Copy)]
struct Drag {
    action: Action,
    order: usize,
    start: Pos2,
    last: Pos2,
}

pub struct Pointer {
    pub tool: Tool,
    pub brush: Brush,
    drag: Option<Drag>,
}

/// The picture that the pointer is over.
#[derive(Clone, Copy)]
pub struct PictureArea<'a> {
    pub layout: &'a Layout,
    pub mapping: Mapping,
    pub panes: &'a [PaneFacts],
    /// The selected row. The tools work on its panes alone.
    pub row: usize,
}

impl PictureArea<'_> {
    /// The index among the layout's rects of the pane under a point.
    pub fn order_at(&self, point: Pos2) -> Option<usize> {
        self.layout
            .rects
            .iter()
            .position(|place| place.row == self.row && self.mapping.rect(place.clip).contains(point))
    }

    fn view(&self, place: &PaneRect, point: Pos2) -> DVec2 {
        place.view_at(self.mapping.pixel(point))
    }

    /// A pane's place, its shape, and the camera that it sees that through.
    fn sight(&self, order: usize, scene: &Scene) -> Option<(&PaneRect, &Placed, Camera)> {
        let place = self.layout.rects.get(order).filter(|place| place.row == self.row)?;
        let placed = &self.panes.get(order)?.placed;
        Some((place, placed, placed.shape().camera_in_pane(scene.camera, place.bounds.size)))
    }

    fn wipe_x(&self, scene: &Scene) -> Option<f32> {
        let left = self.layout.rects.first().filter(|_| scene.layout.arrangement == Arrangement::Wipe)?;
        Some(self.mapping.rect(left.clip).right())
    }
}

impl Default for Pointer {
    fn default() -> Self {
        Self { tool: Tool::Look, brush: Brush::default(), drag: None }
    }
}

impl Pointer {
    /// Edits the scene by this frame's input. An error says why a stroke could not be made.
    pub fn interact(
        &mut self,
        ui: &egui::Ui,
        response: &Response,
        picture: PictureArea<'_>,
        scene: &mut Scene,
    ) -> Result<(), String> {
        self.zoom(ui, response, picture, scene);
        self.go_to_double_click(response, picture, scene);

        let is_held = response.is_pointer_button_down_on();
        // On a slow frame a whole drag can arrive at once, which egui does not report as one.
        let events = ui.input(|input| input.events.clone());
        let is_ours =
            |at: Pos2| response.rect.contains(at) && ui.layer_id_at(at).is_none_or(|layer| layer == ui.layer_id());
        let is_free = is_held || !ui.input(|input| input.pointer.any_down());
        let press = events.iter().enumerate().find_map(|(index, event)| match *event {
            Event::PointerButton { pos, button, pressed: true, modifiers } if is_free && is_ours(pos) => {
                Some((index, pos, button, modifiers))
            }
            _ => None,
        });
        let press = press.filter(|_| self.drag.is_none());
        if let Some((_, start, button, modifiers)) = press {
            self.drag = self.begin(picture, scene, start, button, modifiers);
        }
        let since_press = &events[press.map_or(0, |(index, ..)| index)..];
        let until_release = since_press
            .split_inclusive(|event| matches!(event, Event::PointerButton { pressed: false, .. }))
            .next()
            .unwrap_or_default();
        let path: Vec<Pos2> = until_release
            .iter()
            .filter_map(|event| match event {
                Event::PointerMoved(pos) | Event::PointerButton { pos, .. } => Some(*pos),
                _ => None,
            })
            .collect();
        let now = path.last().copied().or(self.drag.map(|drag| drag.last)).unwrap_or_default();
        let Some((drag, (place, shape, seen))) =
            self.drag.and_then(|drag| Some((drag, picture.sight(drag.order, scene)?)))
        else {
            self.drag = None;
            return Ok(());
        };
        self.drag = is_held.then_some(Drag { last: now, ..drag });
        let mut camera = scene.camera;
        let [start, last, view] = [drag.start, drag.last, now].map(|point| picture.view(place, point));
        match drag.action {
            Action::Orbit | Action::Use(Tool::Walk) if now != drag.last => {
                let is_walking = drag.action != Action::Orbit;
                let max_tilt = if is_walking { 180.0 } else { shape.shape().max_tilt() };
                camera = if is_walking { shape.standing(camera) } else { shape.orbiting(camera) };
                camera.yaw += f64::from(now.x - drag.last.x) * DEGREES_PER_POINT;
                camera.tilt =
                    (camera.tilt.min(max_tilt) - f64::from(now.y - drag.last.y) * DEGREES_PER_POINT).min(max_tilt);
            }
            Action::Pan if last != view => camera = shape.panned(shape.orbiting(seen), last, view),
            Action::Wipe => {
                let bounds = picture.mapping.rect(place.bounds);
                scene.layout.wipe = f64::from((now.x - bounds.left()) / bounds.width()).clamp(0.0, 1.0);
            }
            Action::Use(Tool::Paint) => {
                let points: Vec<DVec2> = path.iter().map(|point| picture.view(place, *point)).collect();
                let outcome = self.brush.paint(ui, &picture.panes[drag.order], scene, seen, &points, press.is_some());
                self.drag = self.drag.filter(|_| outcome.is_ok());
                return outcome;
            }
            Action::Use(Tool::Inset) if !is_held && (now - drag.start).abs().min_elem() >= 6.0 => {
                insets::add(scene, [start, view])
            }
            Action::Inset(grip) => grip.drag(scene, place, [start, view]),
            Action::Use(Tool::Line) if shape.shape() == Shape::Mesh => {
                return Err("A line needs the plane or a terrain.".into());
            }
            Action::Use(Tool::Line) => {
                if let (Some(from), Some(to), true) = (shape.pick(seen, start), shape.pick(seen, view), start != view) {
                    scene.layout.set("line", &vec![from.x, from.y, to.x, to.y].into());
                    scene.layout.plot = Some(Plot::Signal);
                }
            }
            Action::Use(Tool::Light) => {
                let towards = DVec2::from_angle(camera.yaw.to_radians()).rotate(view);
                scene.look.light_azimuth = towards.x.atan2(-towards.y).to_degrees().rem_euclid(360.0).round();
                scene.look.light_elevation = (90.0 - 170.0 * view.length()).clamp(5.0, 90.0).round();
            }
            Action::Orbit | Action::Pan | Action::Use(_) => {}
        }
        if camera != scene.camera {
            scene.camera = camera.clamped();
        }
        Ok(())
    }

    fn begin(
        &self,
        picture: PictureArea<'_>,
        scene: &Scene,
        start: Pos2,
        button: PointerButton,
        modifiers: Modifiers,
    ) -> Option<Drag> {
        let action = match self.tool {
            _ if button != PointerButton::Primary => Action::Pan,
            _ if modifiers.command || modifiers.alt => Action::Orbit,
            _ if picture.wipe_x(scene).is_some_and(|x| (x - start.x).abs() < WIPE_GRIP) => Action::Wipe,
            Tool::Look if modifiers.shift || scene.camera.tilt == 0.0 && !scene.look.shape.is_mesh() => Action::Pan,
            Tool::Look => Action::Orbit,
            Tool::Inset => Grip::at(picture, start).map_or(Action::Use(Tool::Inset), Action::Inset),
            tool => Action::Use(tool),
        };
        Some(Drag { action, order: picture.order_at(start)?, start, last: start })
    }

    fn zoom(&self, ui: &egui::Ui, response: &Response, picture: PictureArea<'_>, scene: &mut Scene) {
        let factor = ui.input(|input| {
            (f64::from(input.smooth_scroll_delta.y) * ZOOM_PER_SCROLLED_POINT).exp() * f64::from(input.zoom_delta())
        });
        if let Some(point) = response.hover_pos().filter(|_| factor != 1.0)
            && let Some((place, shape, seen)) = picture.order_at(point).and_then(|order| picture.sight(order, scene))
        {
            let moved = if self.tool == Tool::Walk {
                let standing = shape.standing(seen);
                Camera { eye: standing.eye.map(|eye| eye / factor), ..standing }
            } else {
                let seen = shape.orbiting(seen);
                let span = Camera { span: seen.span / factor, ..seen }.clamped().span;
                shape.zoomed(seen, span, picture.view(place, point))
            };
            scene.camera = moved.clamped();
        }
    }

    fn go_to_double_click(&self, response: &Response, picture: PictureArea<'_>, scene: &mut Scene) {
        if matches!(self.tool, Tool::Look | Tool::Walk)
            && let Some(point) = response.interact_pointer_pos().filter(|_| response.double_clicked())
            && let Some((place, shape, seen)) = picture.order_at(point).and_then(|order| picture.sight(order, scene))
            && let Some(spot) = shape.hit(seen, picture.view(place, point))
        {
            let camera = if self.tool == Tool::Walk { shape.standing(seen) } else { seen };
            scene.camera = shape.gone_to(camera, spot).clamped();
        }
    }
}
