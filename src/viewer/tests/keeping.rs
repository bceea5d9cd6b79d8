//! No action loses or changes work that it is not about, and no failure is hidden.

use super::*;
use crate::figure::bake::Baked;
use crate::figure::export::Export;
use crate::scene::{MaskLevels, Plot};
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::document::recent::Group;
use egui::accesskit::Role;
use std::path::PathBuf;

impl Window {
    /// The copies of the files that were saved over, from the newest.
    pub(super) fn copies(&mut self) -> Vec<PathBuf> {
        self.app().commands.push(Command::ListRecent);
        self.settle();
        let copies = self.app().session.recent.iter().filter(|entry| entry.group() == Group::Replaced);
        copies.map(|entry| entry.path.clone()).collect()
    }
}

#[test]
fn every_byte_that_a_save_replaces_is_kept() {
    let folder = Folder::with_layers(64, 64);
    folder.write("scene.toml", "layer = ['a.png']");
    let mut window = Window::open(&folder, "");
    window.drop_files(&folder, &["scene.toml"]);
    let typed: [&[u8]; 3] = [b"layer = ['a.png']\nlevles = 2 # hours of work", b"\xff\xfe\xfd", b""];
    for bytes in typed {
        folder.write("scene.toml", bytes);
        window.scene().look.levels += 1;
        window.save();
        let copy = window.copies().remove(0);
        assert_eq!(std::fs::read(&copy).unwrap(), bytes);
        assert!(window.says(&format!("kept as {}", copy.display())));
    }

    // A second window saves, and the first saves over that before it has reloaded.
    let mut second = Window::open(&folder, "");
    second.drop_files(&folder, &["scene.toml"]);
    second.key(Key::Num1);
    second.save();
    let theirs = std::fs::read(folder.path("scene.toml")).unwrap();
    window.app().session.save(None);
    let copy = window.copies().remove(0);
    assert_eq!(std::fs::read(&copy).unwrap(), theirs);
    window.app().commands.push(Command::UsePath(PathUse::Open, copy.clone()));
    window.settle();
    assert_eq!(window.scene().look.layers[0].source.path(), Some(&folder.path("a.png")));
    assert!(window.scene().look.levels == 1 && copy.exists());
}

#[test]
fn without_a_state_folder_the_replaced_bytes_stay_beside_the_file() {
    let folder = Folder::with_layers(64, 64);
    folder.write("state", "in the way");
    let mut window = Window::open(&folder, "");
    window.app().commands.push(Command::UsePath(PathUse::SaveScene, folder.write("old.toml", "not a scene")));
    window.settle();
    assert_eq!(std::fs::read(folder.path("old-001.toml")).unwrap(), b"not a scene");
    assert!(crate::figure::scene_file::open(&folder.path("old.toml")).is_ok());
}

#[test]
fn restored_work_is_saved_to_its_own_file() {
    let folder = Folder::with_layers(64, 64);
    folder.write("mine.toml", "# Mine\nlayer = ['a.png']\nlevels = 1\nversion = 1\n");
    let mut first = Window::open(&folder, "");
    first.drop_files(&folder, &["mine.toml"]);
    first.key(Key::Num7);
    drop(first);
    let mut second = Window::open(&folder, "");
    second.click("Restore");
    second.settle();
    // A change to another file must not bring the scene's file back over the restored work.
    second.app().session.reread();
    second.settle();
    assert_eq!(second.app().title(), "lapblend - mine.toml *");
    second.save();
    let saved = std::fs::read_to_string(folder.path("mine.toml")).unwrap();
    assert_eq!(saved, "# Mine\nlayer = ['a.png']\nlevels = 7\nversion = 1\n");
}

#[test]
fn removing_a_layer_removes_its_strokes_and_no_others() {
    let folder = Folder::with_layers(64, 64);
    let stroke = |layer: u32| format!("[[stroke]]; 'layer' = {layer}; radius = 0.{layer}; points = [[0.5, 0.5]]");
    let text = format!("layer = ['a.png', 'b.png', 'c.png']; mask = 'blank'; {}; {}", stroke(2), stroke(3));
    let mut window = Window::open(&folder, &text);
    window.click("Remove layer 2");
    let strokes: Vec<(usize, f64)> = window.scene().strokes.iter().map(|one| (one.layer, one.radius)).collect();
    assert_eq!(strokes, [(1, 0.3)]);
}

#[test]
fn playing_leaves_the_mask_levels_alone() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "mask-levels = 'soft'");
    window.key(Key::P);
    window.until(|window| window.scene().look.time > 0.0);
    window.key(Key::P);
    assert_eq!(window.scene().look.mask_levels, MaskLevels::Soft);
    assert!(!window.app().session.document.has_unsaved_work());
}

#[test]
fn plain_keys_do_nothing_while_a_dialog_is_open() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "");
    let before = window.scene().clone();
    for dialog in [Command::Export(None), Command::Sweep, Command::UsePath(PathUse::Open, folder.path("c.png"))] {
        window.app().commands.push(dialog.clone());
        window.settle();
        [Key::Num2, Key::T, Key::A, Key::L].into_iter().for_each(|key| window.key(key));
        assert_eq!(*window.scene(), before, "{dialog:?}");
        window.key(Key::Escape);
    }
    window.key(Key::Num2);
    assert_eq!(window.scene().look.levels, 2);
}

#[test]
fn a_bakes_repeats_are_its_own() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "");
    let before = window.scene().clone();
    window.app().commands.push(Command::Export(Some(Baked::Mask)));
    window.settle();
    window.app().export.path = folder.path("baked.png").display().to_string();
    window.click("Repeats, samples, bit depth");
    window.harness.get_by_role_and_label(Role::Slider, "Repeats").focus();
    window.harness.run_steps(2);
    (0..3).for_each(|_| window.key(Key::ArrowRight));
    window.click("Write the file");
    window.settle();
    assert!(image::open(folder.path("baked.png")).unwrap().width() > 64);
    assert_eq!(*window.scene(), before);
}

#[test]
fn a_figure_reopens_in_millimetres_and_in_its_own_format() {
    let folder = Folder::with_layers(64, 64);
    let figure = folder.path("teaser.pdf");
    let scene = folder.scene("width-mm = 60; dpi = 100");
    Export::to(&figure).run(crate::testing::renderer(), &scene, &crate::testing::no_progress).unwrap();
    let mut dropped = Window::open(&folder, "");
    dropped.drop_files(&folder, &["teaser.pdf"]);
    let launch = Launch { scene: dropped.scene().clone(), file: Some(figure.clone()), embed_scene: true };
    let launched = Window::with(Session::new(launch, folder.path("state")), gpu(), [1280.0, 720.0]);
    for mut window in [dropped, launched] {
        window.click("Export…");
        assert!(window.says("Reset Width in mm") && window.says("Replace the file"));
        assert_eq!(window.app().export.path, figure.display().to_string());
        assert_eq!(window.app().session.document.save_path(), None);
    }
}

#[test]
fn a_plot_that_fails_says_why() {
    let folder = Folder::with_layers(64, 64);
    folder.write("broken.png", "not a picture");
    // The one pane draws, but the trade-off is of the shared layers.
    let mut window = Window::open(&folder, "layer = ['broken.png', 'b.png']; pane = ['layer=a.png,b.png']");
    window.scene().layout.plot = Some(Plot::TradeOff);
    window.until(|window| window.says("broken.png: this is not a PNG"));
}

#[test]
fn the_openings_captions_describe_the_methods_and_go_with_them() {
    let mut scene = crate::scene::file::preset(crate::scene::presets::OPENING).unwrap();
    let captions = |scene: &Scene| scene.panes.iter().filter_map(|pane| pane.caption.clone()).collect::<Vec<String>>();
    assert!(captions(&scene).iter().all(|caption| caption.contains("mask") && !caption.contains("No ")));
    scene.set_method(2, crate::scene::Method::Height.into());
    assert_eq!(captions(&scene).len(), 2);
}
