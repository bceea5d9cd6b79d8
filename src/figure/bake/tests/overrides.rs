use super::*;
use crate::scene::file;
use std::io::Write;

/// Packs `set/` into `set.zip`, under `inside`, and removes it.
fn zip_up(folder: &Folder, inside: &str) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file("Thumbs/1k/rock_diff.png", zip::write::SimpleFileOptions::default()).unwrap();
    for file in folder.path("set").read_dir().unwrap().flatten() {
        zip.start_file(format!("{inside}{}", file.file_name().display()), zip::write::SimpleFileOptions::default())
            .unwrap();
        zip.write_all(&std::fs::read(file.path()).unwrap()).unwrap();
    }
    std::fs::remove_dir_all(folder.path("set")).unwrap();
    std::fs::read(folder.write("set.zip", zip.finish().unwrap().into_inner())).unwrap()
}

#[test]
fn each_map_can_be_set_or_removed() {
    let folder = Folder::with_layers(8, 8);
    write_set(&folder, "a_color=C, a_ao=0, a_packed,2=h0ms, elsewhere/n=X");
    let maps = "'1:roughness=set/a_packed,2.png:alpha:invert', '1:height=set/a_packed,2.png', '1:metalness=set/a_packed,2.png:b', \
                '1:AO=None', '1:normal=set/elsewhere/n.png:invert'";
    let text = format!("layer = ['set']; layer-map = [{maps}]");
    assert_bakes(&folder, &text, "CNrhm", &[]);
    let scene = folder.scene(&text);
    assert_eq!(file::parse(file::to_text(&scene).as_bytes()).unwrap(), scene);
    for (bad, cause) in [
        ("color=a", "LAYER:MAP=FILE"),
        ("5:color=a", "range"),
        ("1:roughnes=a", "`roughness`"),
        ("1:color=a:red", "whole"),
        ("1:color=", "no file"),
    ] {
        assert!(file::parse(format!("layer-map = '{bad}'").as_bytes()).unwrap_err().contains(cause), "{bad}");
    }
}

#[test]
fn a_colour_map_brings_its_own_set_and_size() {
    let folder = Folder::with_layers(8, 8);
    write_set(
        &folder,
        "Bark_1K_Color=C, Bark_1K_AO=o, Bark_4K_Color=011, Bark_4K_AO=0, Moss_Color=011, Moss_AO=0, Moss_Normal=N",
    );
    assert_bakes(&folder, "layer = ['set']; layer-map = '1:color=set/Bark_1K_Color.png'", "Co", &[]);
}

#[test]
fn an_override_with_no_channel_reads_a_file_as_its_name_says() {
    let folder = Folder::with_layers(8, 8);
    write_set(&folder, "T_Rock_D=C, T_Rock_N=X, other/a_gloss=s, other/T_Moss_N=X");
    for normal in ["T_Rock_N", "other/T_Moss_N"] {
        let text =
            format!("layer = ['set']; layer-map = ['1:normal=set/{normal}.png', '1:roughness=set/other/a_gloss.png']");
        assert_bakes(&folder, &text, "CNr", &["Unreal"]);
    }
}

#[test]
fn overrides_stay_with_their_layers() {
    let mut scene =
        file::parse(b"layer = ['a', 'b', 'c']\nlayer-map = ['1:height=none', '3:normal=none']\npane = ['layer=d']")
            .unwrap();
    assert!(scene.pane_look(0).layers[0].overrides.is_empty() && scene.pane_look(0).layers.stray_override().is_none());
    scene.remove_layer(0);
    assert_eq!(scene.look.layers[1].overrides, [crate::scene::MapOverride::new(Map::Normal, None)]);
    scene.look.set_layer(1, crate::scene::Source::Path("e".into()));
    assert!(scene.look.layers.iter().all(|layer| layer.overrides.is_empty()));
}

#[test]
fn a_zip_is_a_layer_and_is_not_unpacked() {
    for inside in ["", "Rock/textures/", "../..\\"] {
        let folder = Folder::with_layers(8, 8);
        write_set(&folder, "rock_diff=C, rock_nor_gl=N, rock_arm=orm, ._rock_disp=0");
        zip_up(&folder, inside);
        assert_bakes(&folder, "layer = ['set.zip']", "CNrom", &[]);
        assert!(folder.names().iter().all(|name| !name.to_lowercase().contains("rock") && name != "set"));
    }
}

#[test]
fn a_map_can_be_taken_from_a_zip_and_a_bad_zip_is_named() {
    let folder = Folder::with_layers(8, 8);
    write_set(&folder, "rock_diff=C, other=h");
    let mut bytes = zip_up(&folder, "");
    let text = "layer = ['set.zip']; layer-map = '1:height=set.zip/other.png'";
    assert_bakes(&folder, text, "Ch", &[]);
    assert!(folder.scene(text).paths().iter().all(|path| path.exists()));
    let error = |name: &str, bytes: &[u8]| {
        std::fs::File::options()
            .write(true)
            .open(folder.write(name, bytes))
            .unwrap()
            .set_modified(std::time::UNIX_EPOCH)
            .unwrap();
        let bake = Bake { embed_scene: false, ..Bake::to(&folder.path("out.png")) };
        error_text(bake.run(renderer(), &folder.scene(&format!("layer = ['{name}']")), &no_progress))
    };
    assert!(error("cut.zip", &bytes[..99]).contains("cut.zip: this zip file is cut off"));
    let entries: Vec<usize> = (0..bytes.len()).filter(|at| bytes[*at..].starts_with(b"PK\x01\x02")).collect();
    entries.iter().for_each(|at| bytes[at + 27] = 0xF0);
    assert!(error("bomb.zip", &bytes).contains("past the limit of 2048 MiB"));
}

#[test]
fn a_large_image_leaves_memory_once_it_is_on_the_gpu_and_only_its_bake_gets_a_large_mask() {
    let folder = Folder::with_layers(8, 8);
    let renderer = own_renderer();
    folder.png("large.png", image::GrayImage::from_pixel(4104, 4096, [99].into()));
    let request = view_of(&folder.scene("layer = ['large.png']")).0.into();
    (0..2).for_each(|_| drop(renderer.bind(&request, crate::render::Precision::Bytes).unwrap()));
    let asset = crate::texture::Asset::File(folder.path("large.png"));
    assert!(renderer.library.preview(&asset).is_ok() && renderer.library.shared.decoded.made() == 1);
    renderer.library.decoded(&asset).unwrap();
    assert_eq!(renderer.library.shared.decoded.made(), 2);
    let mask_side = |text: &str| {
        let scene = folder.scene(&format!("layer = ['large.png', 'a.png', 'b.png']; mask = 'edge'; {text}"));
        renderer.plan(&view_of(&scene).0).unwrap().mask.unwrap().size.width
    };
    assert_eq!((mask_side(""), mask_side("camera-span = 2")), (4104, 4096));
}
