//! The analysis drawer's slower measures.

use super::*;

#[test]
fn the_minification_tab_measures_each_pane() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "plot = 'overlap'; levels = 2");
    window.until(|window| window.says("Overlap at 8"));
    window.click("Minification");
    window
        .until(|window| window.app().analysis.measures.first().is_some_and(|pane| pane.minification.flicker.is_some()));
    let measures = &window.app().analysis.measures;
    // Only the wide blend, in the second pane, reads the mask's mips.
    assert!(measures[0].minification.flicker < Some(0.01) && measures[1].minification.flicker > Some(0.1));
}
