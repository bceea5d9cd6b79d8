use super::against_twin::check;
use crate::scene::{Choice, Map, TextureKind};
use crate::testing::*;
use glam::{Vec3, Vec4};
use std::f32::consts::TAU;

/// Writes a material of round bumps, whose normal map agrees with its height map.
pub fn bumps(folder: &Folder, name: &str, normals: &str, seed: u32) {
    let (size, angle) = ((64, 64), |at: u32| (at as f32 + 0.5) * TAU / 32.0);
    let green = if normals.ends_with("DX") { -1.0 } else { 1.0 };
    folder.noise(&format!("{name}/{name}_Color.png"), size, seed);
    folder.grey(&format!("{name}/{name}_Displacement.png"), size, |x, y| 0.5 + 0.2 * (angle(x).cos() + angle(y).cos()));
    folder.color(&format!("{name}/{name}_{normals}.png"), size, |x, y| {
        (Vec3::new(angle(x).sin(), -green * angle(y).sin(), 2.0).normalize() * 0.5 + 0.5).to_array()
    });
    for map in TextureKind::Surface.maps().into_iter().filter(|map| *map != Map::Height) {
        let texel = |x: u32, y: u32| 0.5 + 0.4 * random(9 * seed + map.index() as u32, x / 4, y / 4);
        folder.grey(&format!("{name}/{name}_{}.png", map.name()), (32, 32), texel);
    }
}

#[test]
fn every_map_and_the_lit_result_match_the_twin() {
    let folder = Folder::with_layers(64, 64);
    bumps(&folder, "one", "NormalGL", 1);
    bumps(&folder, "two", "NormalDX", 2);
    let layers = "layer = ['one', 'two']; layer-rotation = [0, 70]; levels = 3";
    for view in Map::names().into_iter().chain(["lit"]) {
        check(&folder, &format!("{layers}; view = '{view}'"));
    }
    check(&folder, "layer = ['one']; levels = 2; view = 'lit'; tiling = 'hex'; hex-size = 30");
    check(&folder, &format!("{layers}; method = 'height'"));
}

#[test]
fn every_method_turns_the_normals_of_ridges_with_their_layer() {
    let folder = Folder::with_layers(64, 64);
    // Unlike round bumps, these spread far in x and little in y, and lean one way.
    folder.color("ridges/normal.png", (64, 64), |x, y| {
        (Vec3::new(random(1, x, y / 2).powi(2) * 1.5 - 0.5, 0.1 * random(2, x, y), 1.0).normalize() * 0.5 + 0.5)
            .to_array()
    });
    let normals = "view = 'normal'; layer = ['ridges', 'ridges']; layer-rotation = [90, 35]";
    for method in ["variance", "histogram"] {
        for tiling in ["", "tiling = 'hex'; hex-size = 40"] {
            let scene = folder.scene(&format!("{normals}; method = '{method}'; {tiling}"));
            assert_close(&shaded(&scene), &super::twin::expected(&scene), &format!("{method} {tiling}"));
        }
    }
    // With the second layer all but absent, the tables must give the first one back.
    folder.png("faint.png", image::ImageBuffer::from_pixel(64, 64, image::Luma([70_u16])));
    for text in ["", "wrap = 'mirror'; repeats = 2; size = '128x128'", "layer-normals = ['directx']"] {
        let by = |method: &str| {
            shaded(&folder.scene(&format!("{normals}; mask = 'faint.png'; method = '{method}'; {text}")))
        };
        assert_close(&by("histogram"), &by("linear-wide"), text);
    }
}

#[test]
fn opengl_and_directx_normals_light_alike_unless_overridden() {
    let folder = Folder::with_layers(64, 64);
    bumps(&folder, "gl", "NormalGL", 1);
    bumps(&folder, "dx", "NormalDX", 1);
    let lit = |text: &str| shaded(&folder.scene(&format!("view = 'lit'; {text}")));
    assert_close(&lit("layer = ['gl']"), &lit("layer = ['dx']"), "the two conventions");
    assert!(!is_close(&lit("layer = ['gl']"), &lit("layer = ['dx']; layer-normals = ['opengl']")));
}

#[test]
fn turned_and_mirrored_normals_face_downhill() {
    let folder = Folder::with_layers(64, 64);
    bumps(&folder, "bumps", "NormalGL", 1);
    let hex = "tiling = 'hex'; hex-size = 90";
    for text in [
        "layer-rotation = [110]".into(),
        "wrap = 'mirror'".into(),
        hex.into(),
        format!("{hex}; method = 'histogram'"),
        format!("{hex}; method = 'variance'"),
    ] {
        let map = |view: &str| {
            shaded(&folder.scene(&format!("layer = ['bumps']; repeats = 3; size = '192x192'; view = '{view}'; {text}")))
        };
        let (height, normal) = (map("height"), map("normal"));
        let agreement = |at: usize| {
            let downhill =
                glam::Vec2::new(height[at - 1].x - height[at + 1].x, height[at + 192].x - height[at - 192].x);
            (downhill.length() > 0.03)
                .then(|| downhill.normalize().dot((normal[at].truncate().truncate() - 0.5).normalize_or_zero()))
        };
        let agreements: Vec<f32> = (192..192 * 191).filter_map(agreement).collect();
        let mean = agreements.iter().sum::<f32>() / agreements.len() as f32;
        assert!(mean > 0.85, "{text}: {mean}");
    }
}

#[test]
fn the_light_comes_from_its_azimuth() {
    let folder = Folder::new();
    folder.color("slope/normal.png", (4, 4), |_, _| [0.5, 0.8, 0.9]);
    let brightness = |azimuth: u32| {
        shaded(&folder.scene(&format!("layer = ['slope']; mask = 'edge'; view = 'lit'; light-azimuth = {azimuth}")))[0]
            .y
    };
    assert!(brightness(0) > brightness(90) + 0.05 && brightness(90) > brightness(180) + 0.05);
}

#[test]
fn alpha_is_a_channel_of_its_own() {
    let folder = Folder::with_layers(64, 64);
    folder.color("a.png", (64, 64), |x, y| [0.8, 0.4, 0.2, f32::from(x > 20) * random(1, x, y)]);
    folder.color("b.png", (64, 64), |_, _| [0.8, 0.4, 0.2, 0.0]);
    check(&folder, "");
    let opaque: Vec<Vec4> = shaded(&folder.scene("size = '24x24'")).iter().map(|pixel| pixel.with_w(1.0)).collect();
    assert_close(&opaque, &vec![Vec4::new(0.8, 0.4, 0.2, 1.0); 24 * 24], "colour under zero alpha");
}

#[test]
fn minified_bars_are_half_the_light() {
    let folder = Folder::with_layers(64, 64);
    folder.grey("bars.png", (64, 64), |x, _| (x % 2) as f32);
    let code = |space: &str| {
        shaded(&folder.scene(&format!("layer = ['bars.png']; size = '8x8'; color-space = '{space}'")))[9].x * 255.0
    };
    assert!((code("perceptual") - 188.0).abs() < 1.0 && (code("linear") - 188.0).abs() < 1.0);
    assert!((code("raw") - 128.0).abs() < 1.0);
}
