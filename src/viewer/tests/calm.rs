//! What the panel and the export dialog show, and what they leave out.

use super::*;
use crate::figure::export::to_rgba;
use crate::scene::setting::{Key as Setting, Kind};
use crate::scene::{Camera, Look, Output, PaneLayout, Settings};
use crate::viewer::ui::relevance::applies;
use egui::accesskit::Role;
use egui_kittest::kittest::NodeT;
use std::collections::BTreeSet;

const FOUR_LAYERS: &str = "layer = ['a.png', 'b.png', 'c.png', 'd.png']; mask = 'landscape'; shape = 'terrain'";

impl Window {
    /// Shows the panel of another scene, without waiting for its picture.
    fn show(&mut self, scene: Scene) {
        *self.scene() = scene;
        self.harness.run_steps(3);
    }

    /// Whether a setting's row is shown, which is told by its reset button.
    fn has_control(&self, label: &str) -> bool {
        self.harness.query_all_by_label(&format!("Reset {label}")).next().is_some()
    }
}

#[test]
fn the_papers_controls_and_four_layers_need_no_scrolling() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "");
    let insets = "inset = ['0,0,0.1,0.1', '0,0.2,0.1,0.1', '0,-0.2,0.1,0.1']";
    window.show(folder.scene(&format!("{FOUR_LAYERS}; tiling = 'hex'; {insets}; row = ['hex-seed=1', 'hex-seed=2']")));
    let foot = window.harness.get_by_label_contains("Frame ").rect().top();
    for (key, tools_own) in [(Key::V, "Row 1"), (Key::B, "Reset Brush size"), (Key::I, "Remove inset 3")] {
        window.key(key);
        let four = ["Reset Levels", "Reset Skip levels", "Reset Mask bias", "Reset Mip filter"];
        for label in four.into_iter().chain([tools_own, "Remove layer 1", "Settings of layer 4"]) {
            let rect = window.harness.get_by_label(label).rect();
            assert!(rect.top() > 24.0 && rect.bottom() < foot && rect.right() < 316.0, "{key:?}: {label} at {rect}");
        }
    }
}

#[test]
fn a_control_is_hidden_until_it_applies() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::with(session(&folder, folder.scene("")), gpu(), [500.0, 1600.0]);
    window.click("Panes and methods");
    let cut = format!("{FOUR_LAYERS}; threshold = 0.4");
    for (label, without, with) in [
        ("Time", FOUR_LAYERS, cut.as_str()),
        ("Threshold", "mask-levels = 'soft'", "mask-levels = 'dynamic'"),
        ("Mask levels", "layer = ['a.png']", "layer = ['a.png']; pane = ['layer=snow,bark']"),
        ("Cell size", "", "pane = ['levels=2', 'tiling=hex']"),
        ("Depth", "", "method = ['laplacian', 'height']"),
    ] {
        window.show(folder.scene(without));
        assert!(!window.has_control(label), "{label} is shown for {without}");
        window.show(folder.scene(with));
        assert!(window.has_control(label), "{label} is hidden for {with}");
    }
}

/// A value that differs from the setting's own, for the kinds that have an obvious one.
fn another_value(key: &Setting<Look>, look: &Look) -> Option<toml::Value> {
    let now = (key.get)(look);
    let kind = if let Kind::Optional(inner) = key.kind { *inner } else { key.kind };
    match kind {
        Kind::Flag => Some((now.as_bool() != Some(true)).into()),
        Kind::Whole | Kind::Number => Some(key.range.1.into()),
        Kind::Choice(all) => all.iter().rfind(|one| now.as_str() != Some(one.name)).map(|one| one.name.into()),
        _ => None,
    }
}

#[test]
fn a_hidden_setting_changes_no_pixel() {
    let folder = Folder::with_layers(64, 64);
    let renderer = Renderer::new(gpu(), Arc::default()).unwrap();
    let draw = |scene: &Scene| to_rgba(&renderer, scene, &|_| Ok(())).unwrap().1;
    for text in ["", "layer = ['a.png']; tiling = 'hex'; hex-size = 20; mask-levels = 'soft'", "shape = 'terrain'"] {
        let scene = folder.scene(&format!("method = 'laplacian'; size = '48x48'; labels = false; {text}"));
        let before = draw(&scene);
        let mut changed = scene.clone();
        for key in Look::KEYS.iter().filter(|key| !applies(&scene.look, key.name)) {
            let Some(value) = another_value(key, &scene.look) else { continue };
            (key.set)(&mut changed.look, &value).unwrap();
            assert!(draw(&changed) == before, "{} changes the picture of `{text}`", key.name);
        }
        assert_ne!(changed, scene);
    }
}

#[test]
fn every_setting_has_a_control_in_some_scene_and_showing_it_changes_nothing() {
    fn labels<T: Settings>() -> Vec<(&'static str, &'static str)> {
        T::KEYS.iter().map(|key| (key.name, key.label)).collect()
    }
    let folder = Folder::with_layers(64, 64);
    folder.gltf_squares("wall", &[r#""scale": [1, 1, 1]"#]);
    let scene = folder.scene(
        "tiling = 'hex'; layout = 'wipe'; view = 'band'; mask-levels = 'soft'; shape = 'terrain'; threshold = 0.4; \
         inset = ['0,0,0.1,0.1']; mask-bias = 0.123456; camera-target = [0.123456, 0]; layer-scale = [1.23456]",
    );
    let mut window = Window::with(session(&folder, scene.clone()), gpu(), [500.0, 3000.0]);
    for fold in [
        "Repeats, mapping, height",
        "Colour space, shader, wrap",
        "Settings of layer 1",
        "Rotation, offset, normals",
        "Invert, wrap, export",
        "Filtering, camera, insets",
        "Panes and methods",
        "Export…",
        "Labels, resolution, files",
    ] {
        window.click(fold);
    }
    assert_eq!(*window.scene(), scene);
    let all = [labels::<Look>(), labels::<Camera>(), labels::<PaneLayout>(), labels::<Output>()];
    let mut missing: BTreeSet<(&str, &str)> = all.concat().into_iter().collect();
    for step in ["Millimetres", "Baked texture", "Repeats, samples, bit depth", "Light"] {
        missing.retain(|(_, label)| !window.has_control(label));
        window.click(step);
    }
    missing.retain(|(_, label)| !window.has_control(label));
    let rivals = "method = ['height', 'mikkelsen', 'histogram', 'mixmax']";
    window.show(folder.scene(&format!("shape = 'wall.gltf'; plot = 'signal'; {rivals}")));
    window.click("Repeats, mapping");
    missing.retain(|(_, label)| !window.has_control(label));
    // These have controls of other kinds: an open layer's maps, a weight's thumbnail, a file's sliders and the drawer's tabs.
    let names: Vec<&str> = missing.iter().map(|(name, _)| *name).collect();
    assert_eq!(names, ["layer-map", "layer-mask", "parameter", "plot"]);
}

#[test]
fn the_export_dialog_opens_with_five_choices() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "inset = ['0,0,0.1,0.1']");
    window.click("Export…");
    for step in ["PDF", "HTML", "GIF", "Baked texture"] {
        window.click(step);
        let mut labels = window.harness.get_all_by_role(Role::Label);
        let first = labels.find(|label| label.value().as_deref() == Some("Format")).unwrap().rect();
        let fold =
            window.harness.get_by_label_contains(if step == "Baked texture" { "bit depth" } else { "resolution" });
        let is_a_choice = |rect: &egui::Rect| {
            (rect.left() - first.left()).abs() < 1.0 && (first.top()..fold.rect().top()).contains(&rect.top())
        };
        let labels = window.harness.get_all_by_role(Role::Label).filter(|label| label.accesskit_node().has_bounds());
        let choices = labels.map(|label| label.rect()).filter(is_a_choice).count();
        // A bake has its fifth when it writes a normal map.
        assert_eq!(choices, if step == "Baked texture" { 4 } else { 5 }, "{step}");
    }
}

#[test]
fn a_panes_own_setting_is_found_by_typing() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::with(session(&folder, folder.scene("method = 'laplacian'")), gpu(), [500.0, 1600.0]);
    window.click("Panes and methods");
    window.click("Give it its own…");
    let offers = |window: &Window, label: &str| window.harness.query_by_role_and_label(Role::Button, label).is_some();
    assert!(window.harness.query_by_label("Blend").is_some() && offers(&window, "Mask bias"));
    assert!(!offers(&window, "Cell size"));
    window.harness.event(egui::Event::Text("colour sp".into()));
    window.harness.run_steps(2);
    assert!(offers(&window, "Colour space") && !offers(&window, "Mask bias"));
    window.key(Key::Enter);
    assert!(window.scene().panes[0].is_overriding("color-space") && !offers(&window, "Colour space"));
}
