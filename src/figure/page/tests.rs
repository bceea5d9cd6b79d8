//! The page's data and text. `.ci/check_page.py` tests its behaviour in a browser.

use super::contents::Contents;
use super::sliders::Sweep;
use crate::figure::export::Export;
use crate::figure::scene_file::{self, Container};
use crate::scene::{Method, Pane, Scene, Size, sweep};
use crate::testing::{Folder, error_text, no_progress, renderer};
use std::path::Path;

fn swept(sweeps: &[&str], bases: &[Pane]) -> Scene {
    let sweeps: Vec<sweep::Sweep> = sweeps.iter().map(|text| sweep::Sweep::parse(text).unwrap()).collect();
    let mut scene = Scene::default();
    scene.sweep(&sweeps, bases).unwrap();
    scene
}

#[test]
fn a_grid_of_panes_becomes_sliders_with_a_series_for_each_method() {
    let mut scene = swept(&["levels=2,4,6"], &[Method::LinearWide, Method::Laplacian].map(Pane::of));
    scene.panes.push(Pane::difference_of([0, 3], 5.0));
    let sweep = Sweep::of(&scene).unwrap();
    assert_eq!(sweep.sliders[0].stops, ["2", "4", "6"]);
    assert_eq!(sweep.series, [vec![0, 1, 2], vec![3, 4, 5], vec![6]]);

    let mut grid = swept(&["parameter=a=1,2,3", "parameter=b=5,6"], &[]);
    assert_eq!(Sweep::of(&grid).unwrap().series, [[0, 3, 1, 4, 2, 5]]);
    grid.panes.pop();
    assert_eq!(Sweep::of(&grid), None);
    assert_eq!(Sweep::of(&Scene::default()), None);
}

#[test]
fn a_slider_of_files_shows_no_path() {
    let sweep = Sweep::of(&swept(&["mask=/home/ada/a.png,/home/ada/b.png"], &[])).unwrap();
    assert_eq!(sweep.sliders[0].stops, ["a.png", "b.png"]);
}

#[test]
fn a_moving_wipe_draws_each_pane_once_and_a_huge_page_is_refused() {
    let export = Export { frames: Some(200), ..Export::to(Path::new("page.html")) };
    let folder = Folder::new();
    let wiping = Contents::new(&folder.scene("layout = 'wipe'; animate = ['wipe=0..1']"), &export).unwrap();
    assert_eq!(wiping.pictures.len(), 3);
    assert_eq!(wiping.data["frames"][199]["wipe"], 1.0);
    let message = error_text(Contents::new(&Scene::default(), &export));
    assert!(message.contains("page.html: 600 pictures") && message.contains("past the limit"), "{message}");
}

#[test]
fn a_page_gives_its_scene_back_and_keeps_labels_as_text() {
    let folder = Folder::with_layers(16, 16);
    let mut scene = folder.scene("dpi = 96");
    scene.output.size = Some(Size::new(96, 32));
    scene.output.labels = false;
    scene.panes[0].label = Some("</script><img src=x onerror=a()>\"'<!--\u{2028}{{data}}".into());
    let mut export = Export::to(&folder.path("{{scene}}.html"));
    super::write(renderer(), &scene, &export, &no_progress).unwrap();
    let text = std::fs::read_to_string(&export.path).unwrap();
    assert!(!text.contains("<img src=x") && !text.contains("<!--"));
    assert!(!text.contains(folder.path("").to_str().unwrap()));

    let (opened, container) = scene_file::open(&export.path).unwrap();
    assert_eq!((container, opened.hashes.len()), (Container::Figure, 3));
    assert_eq!(Scene { hashes: Default::default(), ..opened }, scene);

    let cut = folder.write("cut.html", &text.as_bytes()[..text.find("toml;base64,").unwrap() + 40]);
    assert!(error_text(scene_file::open(&cut)).contains("cut off or damaged"));
    export.embed_scene = false;
    super::write(renderer(), &scene, &export, &no_progress).unwrap();
    assert!(error_text(scene_file::open(&export.path)).contains("this page holds no lapblend scene"));
}
