use super::save;
use crate::figure::export::to_rgba;
use crate::figure::scene_file;
use crate::testing::{Folder, error_text, no_progress, renderer};
use std::io::Write;
use std::path::Path;

fn make_folders(folder: &Folder, names: &[&str]) {
    names.iter().for_each(|name| std::fs::create_dir_all(folder.path(name)).unwrap());
}

/// Saves a scene, deletes its originals, moves the copy, and asserts that it draws the same. Returns the copy's files.
#[track_caller]
fn survives(originals: Folder, text: &str) -> Vec<String> {
    let scene = originals.scene(&format!("size = '240x120'; label-size = 4; {text}"));
    let wanted = to_rgba(renderer(), &scene, &no_progress).unwrap();
    let elsewhere = Folder::new();
    let written = save(&scene, &elsewhere.path("first"), &no_progress).unwrap();
    drop(originals);
    std::fs::rename(elsewhere.path("first"), elsewhere.path("moved")).unwrap();
    let (copy, _) = scene_file::open(&elsewhere.path("moved/scene.toml")).unwrap();
    assert!(to_rgba(renderer(), &copy, &no_progress).unwrap() == wanted, "{text}");
    let name = |file: &Path| file.strip_prefix(elsewhere.path("first")).unwrap().to_str().unwrap().replace('\\', "/");
    written.files.iter().map(|file| name(file)).collect()
}

#[test]
fn namesakes_in_rows_and_panes_stay_apart() {
    let folder = Folder::with_layers(16, 16);
    make_folders(&folder, &["other"]);
    folder.noise("other/a.png", (16, 16), 7);
    folder.noise("other/Mask.png", (16, 16), 8);
    folder.write("mine.wgsl", include_str!("../../../assets/starter-method.wgsl"));
    folder.write("font.ttf", dejavu::serif::regular());
    let names = survives(
        folder,
        "font = 'font.ttf'; pane = [{ method = 'mine.wgsl' }, { method = 'laplacian', mask = 'other/Mask.png' }]; \
         row = [{}, { layer = ['other/a.png', 'b.png'] }]",
    );
    assert_eq!(names.len(), 8);
    assert!(names.ends_with(&["files-2/Mask.png".into(), "files-2/a.png".into()]), "{names:?}");
}

#[test]
fn of_a_folder_only_the_chosen_material_is_copied_and_a_zip_is_copied_whole() {
    let folder = Folder::with_layers(16, 16);
    make_folders(&folder, &["set"]);
    for (seed, name) in (1..).zip(["moss_color", "moss_normal", "rock_color", "rock_normal", "sand_color"]) {
        folder.noise(&format!("set/{name}.png"), (16, 16), seed);
    }
    let mut zip = zip::ZipWriter::new(std::fs::File::create(folder.path("bark.zip")).unwrap());
    zip.start_file("bark_color.png", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(&std::fs::read(folder.path("a.png")).unwrap()).unwrap();
    zip.finish().unwrap();
    let names = survives(
        folder,
        "layer = ['set', 'bark.zip']; view = 'lit'; \
         layer-map = ['1:color=set/rock_color.png', '2:height=bark.zip/bark_color.png']",
    );
    let wanted = ["bark.zip", "mask.png", "set/rock_color.png", "set/rock_normal.png"];
    assert_eq!(names[1..], wanted.map(|name| format!("files/{name}")));
}

#[test]
fn a_gltf_keeps_a_buffer_that_lies_above_it() {
    let folder = Folder::with_layers(16, 16);
    make_folders(&folder, &["meshes"]);
    let text = std::fs::read_to_string(folder.gltf_squares("wall", &[r#""name": "wall""#])).unwrap();
    folder.write("meshes/wall.gltf", text.replace("wall%20data", "../wall%20data"));
    assert!(survives(folder, "shape = 'meshes/wall.gltf'").contains(&"files/wall-gltf/wall data.bin".into()));
}

#[test]
fn nothing_is_replaced_and_a_failure_leaves_nothing() {
    let folder = Folder::with_layers(16, 16);
    let scene = folder.scene("levels = 3");
    make_folders(&folder, &["mine/files"]);
    assert!(error_text(save(&scene, &folder.path("mine"), &no_progress)).contains("choose a new folder"));
    let before = folder.names();
    let cancel = |share: f64| if share > 0.4 { Err(anyhow::anyhow!("cancelled")) } else { Ok(()) };
    assert!(error_text(save(&scene, &folder.path("new"), &cancel)).contains("cancelled"));
    assert!(
        error_text(save(&folder.scene("mask = 'gone.png'"), &folder.path("new"), &no_progress)).contains("gone.png")
    );
    assert_eq!(folder.names(), before);
}
