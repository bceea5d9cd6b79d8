//! Presets, pane titles, insets and the export's framing.

use super::*;
use crate::figure::layout::Layout;
use crate::scene::{Corner, Filter, Method, presets};
use crate::viewer::canvas::framing::pane_aspect;
use crate::viewer::commands::Command;
use egui::accesskit::Role;

impl Window {
    fn layout(&mut self) -> Arc<Layout> {
        self.settle();
        self.app().canvas.layout().unwrap()
    }

    /// Replaces the text of the only field that has this text.
    fn retype(&mut self, old: &str, new: &str) {
        self.harness
            .get_all_by_role(Role::TextInput)
            .find(|field| field.value().as_deref() == Some(old))
            .unwrap()
            .focus();
        self.harness.run_steps(2);
        self.press(Modifiers::COMMAND, Key::A);
        self.harness.event(egui::Event::Text(new.into()));
        self.harness.run_steps(2);
    }
}

#[test]
fn a_title_changes_copies_and_removes_its_pane() {
    let folder = Folder::with_layers(64, 64);
    let mut window =
        Window::open(&folder, "pane = [{ method = 'linear-wide', label = 'Wide', caption = 'Ghosts' }, {}]");
    for (title, entry) in [("1", "MixMax"), ("1", "Copy this pane"), ("2", "Remove this pane")] {
        window.click(&format!("Title of pane {title}"));
        window.click(entry);
        window.key(Key::Escape);
        window.settle();
    }
    let scene = window.scene().clone();
    assert_eq!([0, 1].map(|pane| scene.pane_look(pane).method), [Method::MixMax; 2]);
    assert_eq!((scene.panes.len(), scene.label(0).as_str(), &scene.panes[0].caption), (2, "MixMax", &None));
}

#[test]
fn a_sweep_takes_enter_and_a_control_that_it_overrides_is_hidden() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "");
    let is_live = |window: &Window| window.harness.query_by_role_and_label(Role::Slider, "Levels").is_some();
    assert!(is_live(&window));
    window.click("Title of pane 3");
    window.click("Sweep…");
    window.retype("levels=3..7", "levels=7..9");
    window.key(Key::Enter);
    assert!(window.says("9 is outside the range 0 to 8"));
    window.retype("levels=7..9", "levels=2..6");
    window.key(Key::Enter);
    window.settle();
    assert_eq!((window.scene().panes.len(), window.scene().pane_look(4).levels), (5, 6));
    assert!(!is_live(&window) && window.says("Each pane has its own"));
}

#[test]
fn one_click_compares_filters() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "filter = 'gaussian'");
    window.click("Compare Mip filter");
    let scene = window.scene().clone();
    assert_eq!([0, 1].map(|pane| scene.pane_look(pane).filter), [Filter::Box, Filter::Gaussian]);
    assert_eq!(scene.panes[2].difference.unwrap().of, [0, 1]);
}

#[test]
fn add_layer_takes_the_typed_path_and_keeps_a_mistyped_one() {
    let folder = Folder::with_layers(64, 64);
    folder.noise("gravel/color.png", (64, 64), 3);
    let mut window = Window::open(&folder, "");
    let [wrong, right] = ["gravle", "gravel"].map(|name| folder.path(name).display().to_string());
    window.retype("", &wrong);
    window.click("Add layer");
    assert!(window.says("did you mean `gravel`?") && window.scene().look.layers.len() == 2);
    assert!(window.harness.ctx.text_edit_focused());
    window.retype(&wrong, &right);
    window.click("Add layer");
    window.settle();
    assert_eq!(window.scene().look.layers[2].source.path(), Some(&folder.path("gravel")));
    assert!(window.app().panel.layers.path.is_empty());
}

#[test]
fn a_preset_fills_the_window_and_takes_my_layers() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "");
    let mine = window.scene().look.layers.clone();
    window.click("Presets");
    window.click("With my layers");
    window.harness.get_by_role_and_label(Role::Button, "Fig. 3: Narrow, wide and Laplacian").click();
    let layout = window.layout();
    assert!(window.scene().look.layers == mine && window.scene().look.levels == 5);
    assert!(layout.rects[0].bounds.size.height > 550);
    let [min, max] = window.scene().insets[0].ends();
    assert!(min.x.abs().max(max.x.abs()) < pane_aspect(&layout).unwrap() / 2.0);
    let sheet = image::open(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/thumbnails.jpg")).unwrap();
    assert_eq!(sheet.height() as usize, 144 * presets::ALL.len());
}

#[test]
fn an_export_keeps_the_windows_framing_and_the_window_shows_another() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "");
    let on_screen = window.layout();
    window.click("Export…");
    window.click("Millimetres");
    let printed = Layout::new(window.scene()).unwrap();
    assert_eq!(printed.size.width, 2008);
    assert!((pane_aspect(&printed).unwrap() - pane_aspect(&on_screen).unwrap()).abs() < 0.002);
    window.scene().output.pane_aspect = None;
    let squares = window.layout();
    assert!(pane_aspect(&squares) == Some(1.0) && squares.size.height < on_screen.size.height * 2 / 3);
    window.click("Window");
    window.app().export.path = folder.path("figure.png").display().to_string();
    window.harness.run_steps(2);
    window.click("Write the file");
    window.settle();
    assert_eq!(
        image::image_dimensions(folder.path("figure.png")).unwrap(),
        (on_screen.size.width, on_screen.size.height)
    );
}

#[test]
fn an_inset_is_moved_resized_and_sent_to_a_corner() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "layout = 'single'");
    window.key(Key::I);
    window.drag(&[[500.0, 200.0], [600.0, 300.0]]);
    let pixels = f64::from(window.layout().rects[0].bounds.size.height);
    let first = window.scene().insets[0];
    window.drag(&[[550.0, 250.0], [580.0, 270.0]]);
    window.drag(&[[630.0, 270.0], [680.0, 280.0]]);
    window.settle();
    window.drag(&[[1200.0, 600.0], [1200.0, 100.0]]);
    let [inset] = window.scene().insets[..] else { panic!("a drag made another inset") };
    let moved = [0, 1].map(|end| ((inset.ends()[end] - first.ends()[end]) * pixels).round().to_array());
    assert_eq!((moved, inset.corner), ([[30.0, 20.0], [80.0, 20.0]], Some(Corner::TopRight)));
    window.click("Remove inset 1");
    assert!(window.scene().insets.is_empty());
}

#[test]
fn one_to_one_outlasts_a_drawer_but_not_a_zoom() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "");
    window.key(Key::F);
    let tall = window.layout().rects[0].bounds.size.height;
    window.key(Key::Y);
    let short = window.layout().rects[0].bounds.size.height;
    assert!(
        short < tall && window.scene().camera.span * 64.0 == f64::from(short) && window.app().canvas.is_one_to_one()
    );
    window.scene().camera.span *= 2.0;
    window.settle();
    assert!(!window.app().canvas.is_one_to_one());
}

#[test]
fn a_small_window_holds_its_tools_and_drawers() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::with(session(&folder, folder.scene("")), gpu(), [1024.0, 640.0]);
    [Key::B, Key::A, Key::Y, Key::CloseBracket].into_iter().for_each(|key| window.key(key));
    assert_eq!(window.app().pointer.brush.radius, 50.0);
    assert!(window.layout().size.height > 120);
    let rect = |label: &str| window.harness.get_by_role_and_label(Role::Button, label).rect();
    assert!(
        rect("Light").right() < rect("Pyramid").left()
            && rect("Save plot…").right() < rect("Trade-off").left()
            && rect("Minification").right() < 1024.0
    );
    window.app().commands.push(Command::HidePanel);
    window.until(|window| window.says("Press H"));
}
