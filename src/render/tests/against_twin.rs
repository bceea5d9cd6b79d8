use super::twin::expected;
use crate::scene::{Choice, Method, Size};
use crate::shape::Viewport;
use crate::testing::*;

pub const TILTED: &str = "size = '96x72'; camera-span = 1.7; camera-tilt = 62; camera-yaw = 20";

/// Both shaders must match the twin, and so each other.
#[track_caller]
pub fn check(folder: &Folder, text: &str) {
    let twin = expected(&folder.scene(text));
    for shader in ["sparse", "listing"] {
        folder.assert_draws(&format!("{text}; shader = '{shader}'"), &twin);
    }
}

#[test]
fn the_comparison_rejects_wrong_pictures() {
    let folder = Folder::with_layers(96, 96);
    let twin = expected(&folder.scene(""));
    for wrong in [
        "levels = 3",
        "skip-levels = true",
        "mask-bias = 0.5",
        "filter = 'gaussian'",
        "color-space = 'linear'",
        "method = 'linear-wide'",
    ] {
        assert!(!is_close(&shaded(&folder.scene(wrong)), &twin), "{wrong}");
    }
    let mut one_bad_pixel = twin.clone();
    one_bad_pixel[100].x += 0.02;
    assert!(!is_close(&one_bad_pixel, &twin));
}

#[test]
fn blend_settings() {
    let folder = Folder::with_layers(96, 64);
    for text in [
        "",
        "levels = 5; skip-levels = true; color-space = 'raw'",
        "levels = 3; mask-bias = 1.5; color-space = 'linear'",
        "filter = 'gaussian'; wrap = 'mirror'; repeats = 2; size = '192x128'",
        "filter = 'lanczos2'; wrap = 'clamp'",
        "filter = 'lanczos4'; levels = 8",
        "size = '35x23'",
        "size = '35x23'; mask-bias = 2; skip-levels = true",
        "size = '200x150'",
        "layer-scale = [0.7, 1.5]; layer-rotation = [0, 33]; layer-offset-x = [0.2]; layer-offset-y = [0, -0.3]",
    ] {
        check(&folder, text);
    }
}

#[test]
fn odd_and_unequal_sizes() {
    for (a, b, mask) in [
        ((37, 53), (37, 53), (37, 53)),
        ((5, 3), (1, 1), (5, 3)),
        ((1000, 37), (250, 9), (333, 20)),
        ((64, 64), (17, 17), (128, 128)),
    ] {
        let folder = Folder::with_layers(mask.0, mask.1);
        folder.noise("a.png", a, 1);
        folder.noise("b.png", b, 2);
        check(&folder, "levels = 6");
    }
}

#[test]
fn lone_mask_texels_are_not_dropped() {
    let folder = Folder::with_layers(300, 256);
    let is_lone = |x, y| [(0, 0), (127, 128), (200, 31)].contains(&(x, y));
    for inverted in [false, true] {
        let name = format!("lone-{inverted}.png");
        folder.grey(&name, (300, 256), |x, y| f32::from(is_lone(x, y) != inverted));
        for filter in ["box", "gaussian"] {
            check(&folder, &format!("mask = '{name}'; levels = 8; filter = '{filter}'"));
        }
    }
}

#[test]
fn the_tilted_plane() {
    let folder = Folder::with_layers(128, 128);
    for text in ["", "levels = 2; mask-bias = 1", "skip-levels = true"] {
        check(&folder, &format!("{TILTED}; {text}"));
    }
}

#[test]
fn anisotropic_filtering() {
    // The twin has the shader's own probes; a sampler's differ from GPU to GPU.
    let mut gpu = crate::testing::gpu();
    gpu.capabilities.anisotropy = false;
    let (renderer, folder) =
        (crate::render::Renderer::new(gpu, Default::default()).unwrap(), Folder::with_layers(128, 128));
    fields(&folder);
    // With a loop of probes for each of these lookups, a software driver never finished compiling.
    let many = "layer = ['a.png', 'b.png', 'c.png', 'd.png']; mask = 'fields.png'; tiling = 'hex'; hex-size = 60; layer-map = ['1:normal=d.png']; method";
    for shader in [
        "shader = 'sparse'",
        "shader = 'listing'",
        &format!("{many} = 'height'"),
        &format!("{many} = 'laplacian'; shader = 'listing'"),
    ] {
        let scene = folder.scene(&format!("{TILTED}; anisotropy = 8; layer-rotation = [40]; {shader}"));
        let (draw, viewport, size) = crate::testing::view_of(&scene);
        let bound = renderer.bind(&draw.into(), crate::render::target::Precision::Floats).unwrap();
        assert_close(&bound.read_floats(&viewport, size.into()).unwrap(), &expected(&scene), shader);
    }
}

/// On a GPU the sampler does the filtering, each in its own way, so this holds it to what all of
/// them must do: to blur along the footprint and not across it, however the layer is turned.
#[test]
fn a_long_footprint_blurs_along_itself_and_stays_sharp_across() {
    let folder = Folder::with_layers(128, 128);
    folder.grey("columns.png", (128, 128), |x, _| (x / 2 % 2) as f32);
    folder.grey("rows.png", (128, 128), |_, y| (y / 2 % 2) as f32);
    for (layer, rotation, is_across) in
        [("columns", 0, true), ("rows", 90, true), ("rows", 0, false), ("columns", 90, false)]
    {
        let contrast = |anisotropy: u32| {
            let (draw, ..) = view_of(&folder.scene(&format!(
                "layer = ['{layer}.png', '{layer}.png']; layer-rotation = [{rotation}, {rotation}]; color-space = 'raw'; \
                 camera-span = 1; anisotropy = {anisotropy}"
            )));
            // A pixel is one texel wide and nine tall.
            let size = Size::new(128, 14);
            let viewport = Viewport::of_rectangle([-0.5; 2].into(), [1.0, 126.0 / 128.0].into(), size);
            variance(drawn(draw, &viewport, size).iter().map(|pixel| pixel.x)).sqrt()
        };
        assert!(contrast(1) < 0.05);
        assert!(
            if is_across { contrast(16) > 0.4 } else { contrast(16) < 0.15 },
            "{layer} {rotation}: {}",
            contrast(16)
        );
    }
}

/// A smooth field in each channel.
pub fn fields(folder: &Folder) {
    let wave = |at: u32, phase: f32| 0.5 + 0.4 * (at as f32 * std::f32::consts::TAU / 96.0 + phase).sin();
    folder.color("fields.png", (96, 96), |x, y| [wave(x, 0.0), wave(y, 1.0), wave(x + y, 2.0), wave(x + 96 - y, 4.0)]);
    folder.grey("field.png", (96, 96), |x, y| wave(x, 0.0) / 2.0 + wave(y, 0.0) / 2.0);
}

#[test]
fn dynamic_levels_and_more_layers() {
    let folder = Folder::with_layers(96, 96);
    fields(&folder);
    folder.color("weights.png", (96, 96), |x, y| {
        [0, 1, 2, 3].map(|layer| f32::from(random(layer, x / 32, y / 24) > 0.6))
    });
    let (three, four) = ("layer = ['a.png', 'b.png', 'c.png']", "layer = ['a.png', 'b.png', 'c.png', 'd.png']");
    for text in [
        "mask = 'field.png'; mask-levels = 'dynamic'; ramp = 0.03; threshold = 0.55; mask-bias = 0.5".into(),
        format!("mask = 'field.png'; mask-levels = 'dynamic'; ramp = 0.03; time = 1; {TILTED}"),
        format!("{three}; mask = 'weights.png'"),
        format!("{four}; mask = 'weights.png'; levels = 3; {TILTED}"),
        format!("{three}; mask = 'fields.png'; mask-levels = 'dynamic'; ramp = 0.03"),
        format!("{four}; mask = 'fields.png'; mask-levels = 'dynamic'; ramp = 0.03; skip-levels = true"),
    ] {
        check(&folder, &text);
    }
}

#[test]
fn linear_and_rival_methods() {
    let folder = Folder::with_layers(96, 96);
    fields(&folder);
    // MixMax's default ε would amplify the rounding of 8-bit mips.
    folder.deep_noise("a.png", (96, 96), 0);
    folder.deep_noise("b.png", (96, 96), 1);
    folder.color("bumps.png", (96, 96), |x, y| {
        [0.2 + 0.6 * random(1, x / 2, y / 2), 0.2 + 0.6 * random(2, x / 2, y / 2), 0.85]
    });
    let methods = Method::ALL.iter().map(|method| format!("'{}'", method.name()));
    for method in methods.chain(["'mikkelsen'; mikkelsen-gain = 0.7", "'histogram'; histogram-exponent = 4", "'mikkelsen'; mikkelsen-slopes = true; view = 'normal'; layer-map = ['1:normal=bumps.png:raw']; layer-normals = ['opengl']"].map(String::from)) {
        for text in ["", "tiling = 'hex'; hex-size = 40", "mask = 'field.png'; size = '35x35'"] {
            check(&folder, &format!("method = {method}; {text}"));
        }
    }
}

/// The picture is all sphere, around a corner where the three projections meet.
pub const TRIPLANAR: &str =
    "shape = 'sphere'; size = '64x64'; camera-span = 0.7; camera-tilt = 55; camera-yaw = 45; repeats = 2";

#[test]
fn triplanar_mapping() {
    let folder = Folder::with_layers(96, 96);
    folder.deep_noise("a.png", (96, 96), 0);
    folder.deep_noise("b.png", (96, 96), 1);
    for text in ["", "layer = ['a.png']; tiling = 'hex'; hex-size = 40", "mask-levels = 'soft'; skip-levels = true"] {
        check(&folder, &format!("{TRIPLANAR}; {text}"));
    }
    for method in Method::names() {
        let text = format!("{TRIPLANAR}; method = '{method}'");
        folder.assert_draws(&text, &expected(&folder.scene(&text)));
    }
}

#[test]
fn each_layer_has_its_own_tiling_relief_and_softness() {
    let folder = Folder::with_layers(96, 96);
    fields(&folder);
    for (seed, name) in (0..).zip(["a.png", "b.png", "c.png"]) {
        folder.deep_noise(name, (96, 96), seed);
    }
    let three = "layer = ['a.png', 'b.png', 'c.png']; mask = 'fields.png'; mask-levels = 'soft'; hex-size = 40";
    let own = ["layer-tiling = 'hex,auto,hex'", "layer-relief = 'auto,0.1,1'", "layer-softness = '0.8,0.15'"];
    let all = format!("{three}; {}", own.join("; "));
    check(&folder, &all);
    let twin = expected(&folder.scene(&all));
    for setting in own {
        assert!(!is_close(&shaded(&folder.scene(&all.replace(setting, ""))), &twin), "{setting}");
    }
    let mixed = "tiling = 'hex'; layer-tiling = ['repeat']; hex-size = 40";
    let methods = ["linear-wide", "mixmax", "two-band"].map(|method| format!("{mixed}; method = '{method}'"));
    for text in methods.into_iter().chain([
        format!("{all}; method = 'two-band'"),
        format!("{mixed}; {TRIPLANAR}"),
        format!("{mixed}; view = 'lit'; exposure = -1"),
    ]) {
        folder.assert_draws(&text, &expected(&folder.scene(&text)));
    }
}
