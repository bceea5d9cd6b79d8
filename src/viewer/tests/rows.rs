use super::*;
use crate::scene::Source;
use crate::viewer::commands::{Command, PathUse};
use egui::accesskit::Role;

#[test]
fn a_clicked_row_is_the_one_that_the_panel_and_the_pointer_edit() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "");
    let first = window.scene().clone();
    window.click("Title of pane 1");
    window.click("Add a row");
    window.key(Key::Escape);
    window.app().commands.push(Command::UsePath(PathUse::Layer(0), folder.path("c.png")));
    window.settle();
    assert_eq!(window.scene().of_row(1).look.layers[0].source, Source::Path(folder.path("c.png")));
    assert_eq!(window.scene().of_row(0), first);

    window.drag(&[[700.0, 200.0], [760.0, 200.0]]);
    window.harness.get_by_role_and_label(Role::Slider, "Levels").increment_accesskit();
    window.settle();
    let [upper, lower] = [0, 1].map(|row| window.scene().of_row(row));
    assert!(upper.camera.yaw > 10.0 && lower.camera.yaw == 0.0);
    assert_eq!([upper.look.levels, lower.look.levels], [5, 5]);

    // The orbit is no step, and outlasts an undo.
    window.press(Modifiers::COMMAND, Key::Z);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.scene().of_row(1) == first && window.scene().of_row(0).camera == upper.camera);
    window.click("Remove row 1");
    assert_eq!(*window.scene(), first);
}

#[test]
fn the_window_wraps_a_figures_labels_as_its_file_does() {
    use crate::figure::layout::{Item, Layout};
    let folder = Folder::with_layers(64, 64);
    let labels =
        "label = ['A label that is long enough to need more than one line', 'Short', 'Another one of middling length']";
    let mut window =
        Window::open(&folder, &format!("width-mm = 170; label-size = 8; {labels}; row = ['levels=3', 'levels=4']"));
    let lines = |layout: &Layout| -> Vec<String> {
        let texts = layout.items.iter().filter_map(|item| if let Item::Text(text) = item { Some(text) } else { None });
        texts.flat_map(|text| &text.lines).map(|line| line.text.clone()).collect()
    };
    let printed = lines(&Layout::new(window.scene()).unwrap());
    assert!(printed.len() > 5);
    assert_eq!(lines(&window.app().canvas.layout().unwrap()), printed);
}
