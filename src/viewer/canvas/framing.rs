//! How a scene's output is fitted to the window, and the window's to an export.

use crate::figure::layout::Layout;
use crate::scene::{MAX_OUTPUT_SIDE, Method, Scene, Size};
use glam::DVec2;

const SCREEN_DPI: f64 = 96.0;
/// A figure's labels are shown no smaller than this, in points on the screen.
const MIN_LABEL_SIZE: f64 = 6.0;

/// How the window shows a scene.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Viewing {
    pub size: Size,
    pub pixels_per_point: f32,
    /// The Laplacian panes are flipped to linear.
    pub flipped: bool,
}

/// The width over the height of a layout's panes.
pub fn pane_aspect(layout: &Layout) -> Option<f64> {
    let sides = layout.rects.first()?.bounds.size.as_dvec2();
    Some((sides.x / sides.y).clamp(0.1, 10.0))
}

impl Viewing {
    /// The scene that an export draws. With no frame of its own, it has the window's.
    pub fn exported(self, scene: &Scene) -> Scene {
        let mut exported = scene.clone();
        if !scene.output.has_frame() {
            let dpi = scene.output.dpi.unwrap_or(self.dpi());
            let sides = (self.size.as_dvec2() * dpi / self.dpi())
                .round()
                .clamp(DVec2::ONE, DVec2::splat(MAX_OUTPUT_SIDE.into()));
            exported.output.size = Some(Size::new(sides.x as u32, sides.y as u32));
            exported.output.dpi = Some(dpi);
        }
        exported
    }

    fn dpi(self) -> f64 {
        SCREEN_DPI * f64::from(self.pixels_per_point)
    }

    /// The scene that the window draws. Its panes have the proportions of an export's, and it may be smaller than the window.
    pub fn shown(self, scene: &Scene) -> Scene {
        let mut shown = scene.clone();
        let frame = scene.output.has_frame().then(|| Layout::new(scene).ok()).flatten();
        let output = &mut shown.output;
        output.pane_aspect = output.pane_aspect.or(frame.as_ref().and_then(pane_aspect));
        output.size = Some(self.size);
        output.dpi = Some(self.dpi());
        output.width_mm = None;
        output.supersample = 1;
        output.bit_depth = None;
        // A figure that has a size is shown to scale, so that its labels wrap as they will in its file.
        if let Some(frame) = frame.as_ref().filter(|_| scene.output.size.is_some() || scene.output.width_mm.is_some()) {
            let scale = (self.size.as_dvec2() / frame.used.as_dvec2()).min_element();
            let dpi = (frame.dpi * scale).clamp(10.0, 9600.0);
            output.dpi = Some(dpi);
            output.label_size = output.label_size.max(MIN_LABEL_SIZE * self.dpi() / dpi);
        }
        if self.flipped {
            shown.layout.focus = Some(scene.focus() as u32 + 1);
            for index in scene.blend_panes().filter(|pane| scene.pane_look(*pane).method == Method::Laplacian) {
                let pane = &mut shown.panes[index];
                pane.set_method(Method::LinearWide);
                pane.label = Some(pane.look(&scene.look).method_label());
                pane.caption = pane.caption.as_ref().map(|_| "While Space is held".into());
            }
        }
        if let Some(layout) = frame.and_then(|_| Layout::new(&shown).ok()) {
            shown.output.size = Some(layout.used);
        }
        shown
    }
}
