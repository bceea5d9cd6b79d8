use super::*;
use glam::Vec3;

#[test]
fn what_the_names_share_is_the_material() {
    assert_reads("rock=C, rock_normal=N", "CN", &[]);
    assert_reads("brick_rough=C, brick_rough_normal=N", "CN", &[]);
    assert_reads("Rusty_Metal_Color=C, Rusty_Metal_Roughness=r", "Cr", &[]);
    assert_reads("ROCKBASECOLOR=C, rocknormaldx=X, RockRoughness=r, rock-a.o=o", "CNro", &[]);
    assert_reads("albedo_rock=C, normal_rock=N", "CN", &[]);
    assert_reads("flat rock color final=C, flat rock normal baked=N, flat rock preview=011", "CN", &[]);
    assert_reads("Rock=011, Textures/r_diff=C, Textures/r_Normal=X, Textures/r_Normal_DirectX=X", "CN", &[]);
    assert_reads("a_Color=C, a_Color (1)=011, a_Color - Copy=011, a_CoatRoughness=0", "C", &["skipped"]);
    assert_reads("rock_diffuse=C, rock_low_normal=N", "CN", &["taken to belong"]);
}

#[test]
fn a_choice_between_sets_or_sizes_is_told() {
    assert_reads(
        "Bark_Color=011, Moss_Color=C, Moss_Normal=N",
        "CN",
        &["Moss_Color.png is taken, and not that of Bark_Color.png"],
    );
    assert_reads("Bark_Color=C, Moss_Normal=N", "C", &["not that of Moss_Normal.png"]);
    assert_reads("Rock_1K_Color=011, Rock_4K_Color=C, Rock_1K_Normal=N", "CN", &["Rock_4K_Color.png is taken"]);
    assert_reads("Rock_2K_Color=011, Rock_16K_Color=C", "C", &["several sizes"]);
    assert_reads("Rock_Color_512=011, Rock_Color_2048=C", "C", &["several sizes"]);
}

#[test]
fn the_pixels_speak_where_a_name_is_silent_or_lies() {
    assert_reads(
        "Rock_Farbe=C, Rock_Beule=N, Rock_Maske=1, Rock_AO=o",
        "CNo",
        &["Farbe.png is taken as the colour", "Beule.png is taken as the normal", "skipped Rock_Maske.png."],
    );
    assert_reads("Rock_Color=C, Rock_Roughness=C", "C", &["Rock_Roughness.png is in colour"]);
    assert_reads(
        "Rock_Normal=N",
        "N",
        &["no colour map is found, so the layer is grey. To choose, give --layer-map 1:"],
    );
    for normals in ["xy0", "xy1", "xyx", "1y1x", "0y0x", "yyyx"] {
        assert_reads(&format!("a_color=C, a_normal={normals}"), "CN", &["z is rebuilt"]);
    }
}

#[test]
fn lone_images_in_colour_are_blended_as_colour() {
    let folder = Folder::with_layers(8, 8);
    write_set(&folder, "plaster_rough=C, brick_rough=C, Rusty_Metal_Roughness=rrr");
    let first = |layers: &str| bake(&folder, &format!("layer = [{layers}]"), None).0[0].as_bytes()[..3].to_vec();
    assert_eq!(first("'set/plaster_rough.png', 'set/brick_rough.png'"), [200, 60, 30]);
    assert_eq!(bake(&folder, "layer = ['set/Rusty_Metal_Roughness.png']", None).0[0].color(), image::ColorType::L8);
}

#[test]
fn the_curl_tells_the_convention_unless_the_name_or_the_user_does() {
    let folder = Folder::with_layers(8, 8);
    let normals = |name: &str, green: f32, text: &str| {
        let height = |x: u32, y: u32| {
            (0..9).map(|at| random(3, (x + at % 3) % 64 / 2, (y + at / 3) % 64 / 2)).sum::<f32>() / 9.0
        };
        folder.color(name, (64, 64), |x, y| {
            let slope = (height(x + 63, y) - height(x + 1, y), height(x, y + 1) - height(x, y + 63));
            (Vec3::new(slope.0, green * slope.1, 0.5).normalize() * 0.5 + 0.5).to_array()
        });
        let (images, warnings) = bake(&folder, &format!("layer = ['{name}']; {text}"), None);
        (images[0].as_bytes().to_vec(), warnings.len())
    };
    let (opengl, silent) = normals("a_normal.png", 1.0, "");
    let agrees =
        |(codes, warnings): (Vec<u8>, usize)| (codes.iter().zip(&opengl).all(|(a, b)| a.abs_diff(*b) <= 2), warnings);
    assert_eq!((silent, agrees(normals("b_normal.png", -1.0, ""))), (0, (true, 1)));
    assert_eq!(agrees(normals("c_normal_gl.png", -1.0, "")), (false, 0));
    assert_eq!(agrees(normals("d_normal.png", -1.0, "layer-normals = ['opengl']")), (false, 0));
}

#[test]
fn float_heights_keep_their_relief() {
    for (min, max) in [(50.0, 144.5), (-0.5, 0.5), (-0.002, 0.001)] {
        let folder = Folder::with_layers(8, 8);
        write_set(&folder, "a_color=C");
        let ramp = |x: usize, _| (min + (max - min) * x as f32 / 7.0, 0.0_f32, 0.0_f32);
        exr::prelude::write_rgb_file(folder.path("set/a_height.exr"), 8, 8, ramp).unwrap();
        let (images, warnings) = bake(&folder, "layer = ['set']", Some(Baked::Map(Map::Height)));
        assert_eq!(images[0].to_luma8().as_raw()[..8], [0, 36, 73, 109, 146, 182, 219, 255]);
        assert!(warnings.len() == 1 && warnings[0].contains("rescaled"), "{warnings:?}");
        // An EXR can hold metres as they are.
        let exr = Bake { what: Some(Baked::Map(Map::Height)), embed_scene: false, ..Bake::to(&folder.path("out.exr")) };
        exr.run(renderer(), &folder.scene("layer = ['set']"), &no_progress).unwrap();
        let last = crate::texture::decode::open_file(&exr.path).unwrap().decode().unwrap().pixels.texel(7, 0).x;
        assert!((last - max.max(1.0)).abs() < 0.1, "{last}");
    }
}

#[test]
fn layers_of_other_proportions_can_keep_them() {
    let folder = Folder::with_layers(64, 64);
    let dots = |x: u32, y: u32| f32::from((x as f32 % 16.0 - 7.5).hypot(y as f32 % 16.0 - 7.5) < 5.0);
    let square = image::open(folder.grey("square.png", (64, 64), dots)).unwrap().to_rgb8();
    folder.grey("mask.png", (64, 64), |x, _| f32::from(x >= 32));
    for (name, size) in [("wide.png", (64, 32)), ("tall.png", (32, 64))] {
        folder.grey(name, size, dots);
        let baked = |text: &str| bake(&folder, &format!("layer = ['square.png', '{name}']; {text}"), None);
        let (kept, warnings) = baked("keep-proportions = true");
        assert!(
            warnings.is_empty() && kept[0].as_bytes().iter().zip(square.as_raw()).all(|(a, b)| a.abs_diff(*b) <= 2)
        );
        assert!(baked("").1[0].contains("--keep-proportions") && baked("keep-proportions = false").1.is_empty());
    }
}

#[test]
fn hex_cells_too_large_for_a_clamped_picture_give_the_size_that_fits() {
    let folder = Folder::with_layers(64, 48);
    let warnings = |text: &str| {
        bake(&folder, &format!("layer = ['a.png']; tiling = 'hex'; wrap = 'clamp'; repeats = 2; {text}"), None).1
    };
    assert!(warnings("")[0].contains(" 24 or less") && warnings("hex-size = 24").is_empty());
}
