//! The settings that suit a figure to a printed page.

use crate::figure::layout::grid::output_size;
use crate::scene::{Background, MM_PER_INCH, Output, Scene, file, presets};

/// The text width of a two-column paper, the height that leaves room for a caption, and the size of type that suits it.
pub const PAGE_WIDTH_MM: f64 = 170.0;
const PAGE_HEIGHT_MM: f64 = 200.0;
const PRINTED_LABEL_SIZE: f64 = 8.0;

pub fn is_in_mm(output: &Output) -> bool {
    output.width_mm.is_some() && output.size.is_none()
}

/// Gives the settings that are still at their defaults the values that suit a paper.
pub fn suit_paper(scene: &mut Scene, aspect: Option<f64>) {
    // The captions that the window opens with are a lesson, and no part of the user's figure.
    let lessons = file::preset(presets::OPENING).map(|opening| opening.panes).unwrap_or_default();
    let mut captions = scene.panes.iter().map(|pane| &pane.caption).filter(|caption| caption.is_some()).peekable();
    if captions.peek().is_some() && captions.all(|caption| lessons.iter().any(|pane| pane.caption == *caption)) {
        scene.output.captions = false;
    }
    let output = &mut scene.output;
    output.size = None;
    output.dpi = None;
    output.width_mm = Some(PAGE_WIDTH_MM);
    output.pane_aspect = aspect;
    if output.label_size == Output::default().label_size {
        output.label_size = PRINTED_LABEL_SIZE;
    }
    if output.background == Output::default().background {
        output.background = Background::White;
    }
}

/// If a figure is taller than a page, makes its panes square, or as much wider as it needs.
pub fn fit_page(scene: &mut Scene) {
    // A wider figure is for a larger page.
    let max_mm = PAGE_HEIGHT_MM * (scene.output.width_mm.unwrap_or(0.0) / PAGE_WIDTH_MM).max(1.0);
    let max_height = max_mm / MM_PER_INCH * scene.output.resolution();
    let is_too_tall = |scene: &Scene| output_size(scene).is_ok_and(|size| f64::from(size.height) > max_height);
    for aspect in [1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0] {
        if scene.output.pane_aspect.unwrap_or(1.0) < aspect && is_too_tall(scene) {
            scene.output.pane_aspect = Some(aspect);
        }
    }
}
