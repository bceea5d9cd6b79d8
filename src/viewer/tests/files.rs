use super::*;
use crate::figure::scene_file;
use crate::scene::Source;
use crate::viewer::commands::{Command, PathUse};
use crate::viewer::ui::path_dialog::{place_dropped, typed_path};
use egui::accesskit::Role;
use std::sync::mpsc::channel;

impl Window {
    pub(super) fn drop_files(&mut self, folder: &Folder, names: &[&str]) {
        self.app().commands.extend(place_dropped(names.iter().map(|name| folder.path(name)).collect()));
        self.settle();
    }

    pub(super) fn save(&mut self) {
        self.press(Modifiers::COMMAND, Key::S);
        self.settle();
        // The next frame starts to watch the file.
        self.harness.step();
    }

    pub(super) fn open_recent(&mut self, title: &str) {
        self.click("File");
        self.settle();
        self.harness.get_by_label_contains("Recent").click();
        self.harness.run_steps(3);
        self.harness.get_all_by_label_contains(title).last().unwrap().click_accesskit();
        self.settle();
    }

    fn first_width(&mut self) -> u32 {
        self.app().canvas.layer(0).unwrap().size.width
    }

    /// Types in the last text field, and presses Enter.
    fn enter(&mut self, text: &str) {
        let field = self.harness.get_all_by_role(Role::TextInput).last().unwrap();
        field.focus();
        field.type_text(text);
        self.harness.run_steps(2);
        self.key(Key::Enter);
        self.settle();
    }
}

#[test]
fn a_typed_path_loads_and_a_bad_one_keeps_the_old_picture() {
    let folder = Folder::with_layers(64, 64);
    folder.grey("c.png", (64, 64), |x, _| f32::from(x < 20));
    let mut window = Window::open(&folder, "");
    window.enter(&format!("\"{}\"", folder.path("c.png").display()));
    window.click("The mask");
    window.settle();
    let good = window.scene().clone();
    assert_eq!((&good.look.mask, good.look.levels), (&Source::Path(folder.path("c.png")), 4));
    folder.write("broken.png", "not a picture");
    window.drop_files(&folder, &["broken.png", "d.png"]);
    assert!(window.says("broken.png: this is not a PNG") && *window.scene() == good);
    window.drop_files(&folder, &["d.png", "mask.png", "a.png"]);
    assert_eq!(*window.scene(), folder.scene("layer = ['d.png', 'a.png']; keep-proportions = true"));
    assert!(!window.says("broken.png"));
}

#[test]
fn changed_files_reload_by_themselves() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "");
    let whole = std::fs::read(folder.noise("new.png", (96, 96), 5)).unwrap();
    folder.write("a.png", &whole[..999]);
    window.until(|window| window.says("Showing it as it was"));
    assert_eq!(window.first_width(), 64);
    folder.write("a.png", &whole);
    window.until(|window| window.first_width() == 96 && !window.says("Showing it as it was"));

    window.save();
    let text = std::fs::read_to_string(folder.path("lapblend-001.toml")).unwrap();
    folder.write("lapblend-001.toml", text.replace("levels = 4", "levels = 2"));
    window.until(|window| window.scene().look.levels == 2);
}

#[test]
fn a_pasted_url_is_unescaped_and_a_path_is_not() {
    assert_eq!(typed_path("file:///maps/old%20rock%C3%A9.png"), std::path::Path::new("/maps/old rocké.png"));
    for (url, path) in [
        ("file:///C:/x", "C:/x"),
        ("file:///c%3A/x", "c:/x"),
        ("file://localhost/x", "/x"),
        ("file://server/x", "//server/x"),
    ] {
        assert_eq!(typed_path(url).to_str(), Some(path));
    }
    assert_eq!(typed_path(" '/maps/100%20.png' "), std::path::Path::new("/maps/100%20.png"));
}

#[test]
fn a_folder_that_is_deleted_and_made_again_is_still_watched() {
    let folder = Folder::with_layers(64, 64);
    folder.noise("build/set/set_color.png", (64, 64), 1);
    let mut window = Window::open(&folder, "layer = ['build/set', 'b.png']");
    for width in [32, 48] {
        std::fs::remove_dir_all(folder.path("build")).unwrap();
        window.until(|window| window.says("Showing it as it was"));
        folder.noise("build/set/set_color.png", (width, 64), 1);
        window.until(|window| window.first_width() == width && !window.says("Showing it as it was"));
    }
}

#[test]
fn a_scene_file_with_a_mistake_loads_once_it_is_mended() {
    let folder = Folder::with_layers(64, 64);
    let path = folder.write("scene.toml", "layer = ['a.png', 'b.png']");
    let mut window = Window::open(&folder, "");
    window.drop_files(&folder, &["scene.toml"]);

    folder.write("scene.toml", "layer = ['a.png', 'b.p");
    window.until(|window| window.says("line 1"));
    folder.write("scene.toml", "layer = ['a.png', 'b.png']\nlevels = 2");
    window.until(|window| window.scene().look.levels == 2 && !window.says("line 1"));

    folder.write("scene.toml", "layer = ['late.png', 'b.png']\nlevels = 3");
    window.until(|window| window.says("late.png: no such file"));
    assert_eq!((window.scene().look.levels, window.app().session.document.save_path()), (2, None));
    folder.noise("late.png", (32, 32), 1);
    window.until(|window| window.first_width() == 32 && !window.says("no such file"));
    assert_eq!((window.scene().look.levels, window.app().session.document.save_path()), (3, Some(&path)));
}

#[test]
fn a_layer_that_no_pane_draws_is_not_decoded_past_the_limit() {
    let folder = Folder::with_layers(64, 64);
    folder.write("vast.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 16000 +X 16000\n");
    let mut window = Window::open(&folder, "layer = ['vast.hdr', 'b.png']; [[pane]]; layer = ['b.png']");
    assert_eq!(window.app().renderer.library.shared.decoded.made(), 1);
    assert!(window.app().canvas.thumbnail(0, None).is_none() && window.app().canvas.thumbnail(1, None).is_some());
}

#[test]
fn a_dropped_figure_restores_its_scene_and_asks_for_moved_files() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "levels = 7");
    window.click("Export…");
    window.app().export.path = folder.path("figure.png").display().to_string();
    window.harness.run_steps(2);
    window.click("Write the file");
    window.settle();
    window.key(Key::Escape);
    window.key(Key::Num1);
    let elsewhere = Folder::new();
    std::fs::rename(folder.path("b.png"), elsewhere.path("renamed.png")).unwrap();
    window.drop_files(&folder, &["figure.png"]);
    assert!(window.says("b.png is missing") && window.scene().look.levels == 1);
    window.enter(&elsewhere.path("").display().to_string());
    assert_eq!((window.scene().look.levels, window.scene().look.layers[1].source.title()), (7, "renamed.png".into()));
}

#[test]
fn unsaved_work_is_offered_back_until_it_is_saved() {
    let folder = Folder::with_layers(64, 64);
    let mut first = Window::open(&folder, "");
    first.key(Key::Num7);
    first.until(|_| folder.path("state").read_dir().is_ok_and(|files| files.count() == 3));
    assert!(!Window::open(&folder, "").says("unsaved work"), "it belongs to a window that is still open");
    first.scene().look.layers[0].source = Source::Path(folder.path("c.png"));
    first.key(Key::Num8);
    drop(first);
    let mut second = Window::open(&folder, "");
    let whole = std::fs::read(folder.path("c.png")).unwrap();
    folder.write("c.png", &whole[..999]);
    second.click("Restore");
    second.until(|window| window.says("cut off"));
    folder.write("c.png", whole);
    second.click("Dismiss");
    second.click("Restore");
    second.settle();
    assert_eq!(second.scene().look.levels, 8);
    second.press(Modifiers::COMMAND, Key::S);
    drop(second);
    assert_eq!(scene_file::open(&folder.path("lapblend-001.toml")).unwrap().0.look.levels, 8);
    assert!(!Window::open(&folder, "").says("unsaved work"));
}

fn levels_in(folder: &Folder, name: &str) -> u32 {
    scene_file::open(&folder.path(name)).unwrap().0.look.levels
}

#[test]
fn saving_after_an_undo_writes_the_scenes_own_file_and_keeps_its_comments() {
    let folder = Folder::with_layers(64, 64);
    folder.write("a.toml", "# A\nlevels = 1 # few\nlayer = ['a.png']\nversion = 1\n");
    folder.write("b.toml", "layer = ['b.png']\nlevels = 2");
    let mut window = Window::open(&folder, "");
    window.drop_files(&folder, &["a.toml"]);
    window.key(Key::Num7);
    window.drop_files(&folder, &["b.toml"]);
    window.press(Modifiers::COMMAND, Key::Z);
    window.save();
    assert_eq!(
        std::fs::read_to_string(folder.path("a.toml")).unwrap(),
        "# A\nlevels = 7 # few\nlayer = ['a.png']\nversion = 1\n"
    );
    assert_eq!(levels_in(&folder, "b.toml"), 2);

    // A change that was made to the file while another was open can be had back.
    window.press(Modifiers::COMMAND, Key::Y);
    window.settle();
    folder.write("a.toml", "layer = ['a.png']\nlevels = 5");
    // In one frame, or the watcher could load the change between the two.
    window.app().commands.extend([Command::Undo, Command::Save]);
    window.settle();
    let newest = window.copies().remove(0);
    window.app().commands.push(Command::UsePath(PathUse::Open, newest));
    window.settle();
    assert_eq!((levels_in(&folder, "a.toml"), window.scene().look.levels), (7, 5));
    window.open_recent("b.toml");
    assert_eq!(window.app().session.document.save_path(), Some(&folder.path("b.toml")));
}

#[test]
fn replaced_work_is_under_recent_after_a_restart() {
    let folder = Folder::with_layers(64, 64);
    folder.write("other.toml", "layer = ['b.png']");
    let mut first = Window::open(&folder, "");
    first.key(Key::B);
    first.drag(&[[1000.0, 300.0], [1100.0, 400.0]]);
    let painted = first.scene().clone();
    first.app().commands.push(Command::Preset("signal-1d", false));
    first.settle();
    assert!(first.says("File > Recent"));
    first.key(Key::Num7);
    first.drop_files(&folder, &["other.toml"]);
    first.key(Key::Num2);
    folder.write("other.toml", "layer = ['c.png']");
    first.until(|window| window.scene().look.levels == 4);
    first.key(Key::Num1);
    drop(first);

    let mut second = Window::open(&folder, "");
    let unsaved = second.app().session.recent.iter().filter(|entry| entry.age.is_some());
    let mut levels: Vec<u32> = unsaved.map(|entry| scene_file::open(&entry.path).unwrap().0.look.levels).collect();
    levels.sort();
    assert_eq!(levels, [1, 2, 4, 7]);
    second.click("Discard");
    second.open_recent("1 stroke");
    assert!(*second.scene() == painted && second.app().session.document.has_unsaved_work());
    second.save();
    drop(second);
    let mut third = Window::open(&folder, "");
    assert!(!third.says("unsaved work"), "only the work that a window closed on is offered");
    assert_eq!(third.app().session.recent.iter().filter(|entry| entry.age.is_some()).count(), 2);
}

#[test]
fn a_stalled_disk_holds_up_no_edit_and_quitting_finishes_the_save() {
    let folder = Folder::with_layers(64, 64);
    let mut window = Window::open(&folder, "");
    let (release, stall) = channel::<()>();
    window.app().session.disk.run(move |_| stall.recv().unwrap());
    window.key(Key::Num6);
    window.press(Modifiers::COMMAND, Key::S);
    window.key(Key::Num7);
    assert!(
        window.scene().look.levels == 7 && !folder.path("lapblend-001.toml").exists() && !folder.path("state").exists()
    );
    release.send(()).unwrap();
    drop(window);
    let offer = Window::open(&folder, "").app().session.offer.clone().unwrap();
    assert_eq!((levels_in(&folder, "lapblend-001.toml"), scene_file::open(&offer).unwrap().0.look.levels), (6, 7));
}

#[test]
fn recovery_goes_on_after_a_failure() {
    let folder = Folder::with_layers(64, 64);
    folder.write("state", "in the way");
    let mut window = Window::open(&folder, "");
    window.key(Key::Num7);
    window.until(|window| window.says("cannot be kept"));
    std::fs::remove_file(folder.path("state")).unwrap();
    window.until(|_| folder.path("state").read_dir().is_ok_and(|files| files.count() == 3));
}

#[test]
fn a_dialogs_name_gets_its_extension_and_then_replaces_nothing_unasked() {
    let folder = Folder::with_layers(64, 64);
    folder.write("old.toml", "levels = 1");
    let mut window = Window::open(&folder, "");
    for name in ["new", "old"] {
        let (pick, picked) = channel();
        pick.send(Some(folder.path(name))).unwrap();
        window.app().files.dialog = Some((PathUse::SaveScene, Instant::now(), picked));
        window.settle();
    }
    assert_eq!((levels_in(&folder, "new.toml"), levels_in(&folder, "old.toml")), (4, 1));
    window.click("Replace the file");
    window.settle();
    assert_eq!(levels_in(&folder, "old.toml"), 4);
}
