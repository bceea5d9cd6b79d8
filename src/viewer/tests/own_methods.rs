use super::*;
use crate::scene::MethodSource;
use crate::viewer::commands::{Command, PathUse};

#[test]
fn a_new_method_gets_a_slider_follows_its_file_and_outlives_a_mistake() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "");
    let path = folder.path("mine.wgsl");
    window.app().commands.push(Command::UsePath(PathUse::NewMethod, path.clone()));
    window.settle();
    window.settle();
    assert_eq!(window.scene().pane_look(3).method, MethodSource::File(path.clone()));
    assert!(window.says("gain"));

    let starter = std::fs::read_to_string(&path).unwrap();
    folder.write("mine.wgsl", starter.replace("gain", "boost"));
    window.until(|window| window.says("boost"));
    folder.write("mine.wgsl", starter.replace("var sum: Material;", "var sum: Materiel;"));
    window.until(|window| window.says("mine.wgsl: line 18"));
    window.settle();
    assert!(window.says("boost"));

    window.app().commands.push(Command::UsePath(PathUse::NewMethod, path.clone()));
    window.until(|window| window.says("this file exists"));
    assert!(std::fs::read_to_string(&path).unwrap().contains("Materiel"));
}

#[test]
fn a_dropped_method_adds_a_pane_and_a_wrong_one_changes_nothing() {
    let folder = Folder::with_layers(64, 64);
    folder.write("good.wgsl", "fn blend(pixel: Pixel) -> Material { return look_up(pixel, 0u, 0.0); }");
    folder.write("bad.wgsl", "\nfn blend(pixel: Pixel) -> Material { return 1; }");
    let mut window = Window::open(&folder, "");
    window.drop_files(&folder, &["good.wgsl"]);
    let good = window.scene().clone();
    assert_eq!((good.panes.len(), good.own_methods()), (4, vec![MethodSource::File(folder.path("good.wgsl"))]));
    window.drop_files(&folder, &["bad.wgsl"]);
    assert!(window.says("bad.wgsl: line 2") && *window.scene() == good);
}
