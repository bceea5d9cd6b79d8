//! The banner's words, buttons and count.

use super::*;
use crate::scene::MaskLevels;
use crate::viewer::advice::{self, Remedy};
use crate::viewer::commands::Scope;

fn folder_with_a_soft_mask() -> Folder {
    let folder = Folder::with_layers(128, 128);
    folder.grey("soft.png", (128, 128), |x, _| 1.0 - (x as f32 / 64.0 - 1.0).abs());
    folder
}

#[test]
fn a_warning_that_names_an_option_gets_a_remedy_in_its_place() {
    let folder = folder_with_a_soft_mask();
    folder.noise("wide.png", (128, 32), 1);
    folder.noise("rock/rock_color.png", (128, 128), 1);
    folder.noise("rock/rock_stuff.png", (128, 128), 2);
    folder.color("splat.png", (128, 128), |x, _| [f32::from(x < 64), f32::from(x >= 64), 0.0]);
    let mut window = Window::with(session(&folder, folder.scene("method = 'laplacian'")), gpu(), [640.0, 400.0]);
    for (text, cause, remedy) in [
        ("mask = 'soft.png'", "so soft", "Set Mask levels to Soft"),
        ("layer = ['a.png', 'wide.png']", "is stretched", "Turn on Keep shapes"),
        ("layer = ['a.png', 'rock']", "skipped rock_stuff.png", "Open layer 2"),
        ("mask = 'splat.png'", "splat.png", "Read as…"),
        ("mask = 'slope'", "needs a terrain", "Choose a shape…"),
        ("mask-levels = 'soft'", "no height map", "Open layer 1"),
        ("layer = ['a.png', 'b.png', 'c.png']; mask = 'soft.png'", "it is grey", "Choose a weight file…"),
        ("tiling = 'hex'; wrap = 'clamp'", "smear", "Set Cell size to"),
    ] {
        window.app().session.document.open(folder.scene(&format!("method = 'laplacian'; {text}")), None);
        window.settle();
        assert!(!window.says("--"), "{text}");
        let warnings = &window.app().canvas.picture.as_ref().unwrap().warnings;
        let warning = &warnings.iter().find(|warning| warning.text.contains(cause)).expect(cause).text;
        let shown = advice::without_options(warning);
        assert!(warning.contains("--") && shown.contains(cause) && !shown.contains("--"), "{warning} became {shown}");
        let is_offered = |(Remedy::Button(label, _) | Remedy::Menu(label, _)): &Remedy| label.starts_with(remedy);
        assert!(advice::remedies(warning, &Scope::default()).iter().any(is_offered), "{warning}");
    }
}

#[test]
fn a_banner_names_its_pane_or_its_row_and_its_button_mends_only_that() {
    let folder = folder_with_a_soft_mask();
    let mut window = Window::open(&folder, "mask = 'edge'; pane = [{}, { mask = 'soft.png' }]");
    assert!(window.says("Pane 2: This mask is so soft"));
    window.click("Set Mask levels to Soft");
    assert_eq!([0, 1].map(|pane| window.scene().pane_look(pane).mask_levels), [MaskLevels::Mips, MaskLevels::Soft]);

    *window.scene() = folder.scene("mask = 'edge'; pane = [{}]; row = [{ label = 'A' }, { mask = 'soft.png' }]");
    window.until(|window| window.says("Row 2: This mask is so soft"));
    window.click("Set Threshold to 0.5");
    assert_eq!([0, 1].map(|row| window.scene().of_row(row).look.threshold), [None, Some(0.5)]);
}

#[test]
fn one_banner_shows_at_a_time_and_counts_the_rest_once_each() {
    let folder = folder_with_a_soft_mask();
    folder.noise("wide.png", (128, 32), 1);
    let text = "layer = ['a.png', 'wide.png']; mask = 'soft.png'; row = ['levels=3', 'levels=4']";
    let mut window = Window::open(&folder, text);
    assert!(window.says("so soft") && !window.says("is stretched"));
    window.click("1 more");
    window.harness.get_by_label_contains("is stretched").click();
    window.harness.run_steps(3);
    assert!(window.says("Turn on Keep shapes") && !window.says("so soft"));
    window.click("1 more");
    window.click("Dismiss all");
    assert!(!window.says("Dismiss"));
}
