use super::against_twin::{TILTED, fields};
use crate::render::{Data, PaneRequest, Precision};
use crate::scene::{Choice, Method, View, Wrap};
use crate::testing::*;
use glam::Vec4;

fn probed(scene: &crate::scene::Scene, data: Data) -> Vec<Vec4> {
    let (draw, viewport, size) = view_of(scene);
    drawn(draw.for_data(data), &viewport, size)
}

#[test]
fn a_constant_mask_or_identical_layers_give_the_layer_back() {
    let folder = Folder::with_layers(61, 47);
    folder.grey("black.png", (61, 47), |_, _| 0.0);
    folder.grey("white.png", (61, 47), |_, _| 1.0);
    let file = |name: &str| -> Vec<Vec4> {
        image::open(folder.path(name)).unwrap().into_rgba32f().pixels().map(|pixel| pixel.0.into()).collect()
    };
    for settings in ["", "shader = 'listing'", "filter = 'lanczos4'; color-space = 'linear'"] {
        folder.assert_draws(&format!("mask = 'black.png'; {settings}"), &file("a.png"));
        folder.assert_draws(&format!("mask = 'white.png'; {settings}"), &file("b.png"));
    }
    for shader in ["sparse", "listing"] {
        folder.assert_draws(&format!("layer = ['a.png', 'a.png']; shader = '{shader}'"), &file("a.png"));
    }
}

#[test]
fn a_constant_mask_gives_the_layer_back_for_every_method_mask_mode_and_distance() {
    let folder = Folder::with_layers(64, 64);
    // The absent layers are higher and brighter than the one that should show.
    folder.grey("b.png", (64, 64), |x, y| 0.9 + 0.1 * random(1, x, y));
    folder.grey("a.png", (64, 64), |x, y| 0.3 * random(2, x, y).powi(3));
    folder.grey("black.png", (64, 64), |_, _| 0.0);
    folder.grey("white.png", (64, 64), |_, _| 1.0);
    folder.color("green.png", (64, 64), |_, _| [0.0, 1.0, 0.0]);
    let masks = [
        "mask = 'black.png'",
        "mask = 'white.png'; layer = ['b.png', 'a.png']",
        "mask = 'black.png'; layer = ['a.png', 'b.png', 'b.png']",
        "mask = 'green.png'; layer = ['b.png', 'a.png', 'b.png']",
    ];
    let modes = [
        "",
        "threshold = 0.1; ramp = 0.5",
        "threshold = 1",
        "mask-levels = 'dynamic'",
        "mask-levels = 'dynamic'; threshold = 0.9; ramp = 0.2",
        "mask-levels = 'dynamic'; threshold = 0",
    ];
    let methods = Method::ALL.iter().map(|method| format!("method = '{}'", method.name()));
    let methods: Vec<String> = methods.chain(["shader = 'listing'".into()]).collect();
    // Magnified, between two levels, and past the last.
    for distance in ["size = '90x90'", "size = '23x23'", "size = '8x8'; repeats = 64"] {
        let layer = shaded(&folder.scene(&format!("layer = ['a.png']; levels = 0; {distance}")));
        for (mask, mode) in masks.iter().flat_map(|mask| modes.map(|mode| (mask, mode))) {
            for method in &methods {
                let text = format!("{mask}; {mode}; {method}; {distance}");
                folder.assert_draws(&text, &layer);
            }
        }
    }
}

#[test]
fn a_high_layer_fades_out_with_its_weight_and_hides_no_other() {
    let folder = Folder::with_layers(64, 64);
    folder.grey("a.png", (1024, 4), |_, _| 0.0);
    folder.grey("b.png", (1024, 4), |_, _| 1.0);
    folder.png("mask.png", image::ImageBuffer::from_fn(1024, 4, |x, _| image::Luma([x as u16 * 8])));
    let row = shaded(&folder.scene("method = 'height'; levels = 0; color-space = 'raw'; wrap = 'clamp'"));
    assert!(row[0].x == 0.0 && row[1023].x > 0.9);
    assert!(row[..1024].windows(2).all(|pair| (pair[1].x - pair[0].x).abs() < 0.03));

    folder.color("halves.png", (64, 64), |_, _| [0.5, 0.5, 0.0]);
    let with_third = |name: &str| {
        shaded(&folder.scene(&format!("method = 'height'; layer = ['c.png', 'd.png', '{name}']; mask = 'halves.png'")))
    };
    assert_close(&with_third("a.png"), &with_third("b.png"), "a third layer of no weight");
}

#[test]
fn a_difference_is_of_what_its_two_panes_show() {
    let folder = Folder::with_layers(64, 64);
    for view in View::ALL {
        let scene = folder.scene(&format!(
            "view = '{}'; view-level = 1; band-gain = 9; difference = [2, 3, 2]; {TILTED}",
            view.name()
        ));
        let (_, viewport, size) = view_of(&scene);
        let [first, second, found] = [1, 2, 3].map(|pane| {
            let bound = renderer().bind(&PaneRequest::of_pane(&scene, pane), Precision::Floats).unwrap();
            bound.read_floats(&viewport, size.into()).unwrap()
        });
        let wanted: Vec<Vec4> = first.iter().zip(second).map(|(a, b)| (2.0 * (*a - b).abs()).with_w(1.0)).collect();
        assert_close(&found, &wanted, view.name());
    }
}

#[test]
fn no_levels_is_the_linear_blend() {
    let folder = Folder::with_layers(64, 64);
    let linear = shaded(&folder.scene(&format!("method = 'linear-narrow'; mask-bias = 2; {TILTED}")));
    for shader in ["sparse", "listing"] {
        folder.assert_draws(&format!("levels = 0; mask-bias = 2; shader = '{shader}'; {TILTED}"), &linear);
    }
}

#[test]
fn the_result_is_continuous_in_lambda() {
    let folder = Folder::with_layers(128, 128);
    for settings in ["", "skip-levels = true; mask-bias = 1", "layer = ['a.png']; tiling = 'hex'; hex-size = 60"] {
        // Widening the footprint moves λ and nothing else.
        let (draw, viewport, size) =
            view_of(&folder.scene(&format!("size = '64x64'; camera-span = 0.5; camera-tilt = 0; {settings}")));
        let at = |lod: f64| drawn(draw.clone(), &crate::shape::Viewport { footprint: lod.exp2(), ..viewport }, size);
        for whole in 0..=5 {
            assert_close(
                &at(f64::from(whole) - 0.004),
                &at(f64::from(whole) + 0.004),
                &format!("λ = {whole}; {settings}"),
            );
        }
        assert!(!is_close(&at(1.0), &at(1.5)));
    }
}

#[test]
fn on_noise_wide_keeps_two_thirds_of_the_variance_and_laplacian_nearly_all() {
    let (folder, size) = (Folder::new(), (256, 1024));
    folder.grey("a.png", size, |x, y| 0.25 + 0.5 * random(1, x, y));
    folder.grey("b.png", size, |x, y| 0.25 + 0.5 * random(2, x, y));
    folder.grey("mask.png", size, |x, _| f32::from(x >= 128));
    let kept = |method: &str| {
        let pixels = shaded(&folder.scene(&format!("method = '{method}'; color-space = 'raw'")));
        let columns = |range: std::ops::Range<usize>| {
            variance(pixels.chunks(256).flat_map(move |row| &row[range.clone()]).map(|pixel| pixel.x))
        };
        columns(120..136) / columns(32..96)
    };
    assert!((kept("linear-wide") - 2.0 / 3.0).abs() < 0.02, "{}", kept("linear-wide"));
    assert!(kept("laplacian") > 0.95, "{}", kept("laplacian"));
}

#[test]
fn every_mask_for_four_layers_shows_each_of_them() {
    let folder = Folder::with_layers(96, 96);
    fields(&folder);
    let cut = ["'fields.png'; threshold = 0.4", "'fields.png'; mask-levels = 'dynamic'"];
    for mask in ["'fields.png'", "'noise'", "'edge'", "'disc'", "'stripes'"].iter().chain(&cut) {
        let scene = folder.scene(&format!("layer = ['a.png', 'b.png', 'c.png', 'd.png']; mask = {mask}"));
        let max = probed(&scene, Data::Mask).into_iter().fold(Vec4::ZERO, Vec4::max);
        assert!(max.min_element() > 0.3, "{mask} leaves a layer out: {max}");
    }
}

#[test]
fn the_shaders_count_their_taps() {
    let folder = Folder::with_layers(256, 256);
    let range = |text: &str| {
        probed(&folder.scene(text), Data::Cost)
            .iter()
            .fold((f32::MAX, 0.0_f32), |(min, max), cost| (min.min(cost.y), max.max(cost.y)))
    };
    assert_eq!(range("shader = 'listing'"), (15.0, 15.0));
    assert_eq!(range("shader = 'listing'; skip-levels = true"), (9.0, 9.0));
    assert_eq!(range("method = 'linear-wide'"), (2.0, 3.0));
    assert_eq!(range("method = 'linear-wide'; shader = 'listing'"), (3.0, 3.0));
    assert_eq!(range("").0, 2.0);
    assert_eq!(range("size = '16x16'").1, 3.0);
    assert_eq!(range("layer = ['a.png']; tiling = 'hex'; shader = 'listing'"), (15.0, 15.0));
    assert_eq!(range("layer = ['a.png']; tiling = 'hex'; method = 'mikkelsen'"), (1.0, 3.0));
    assert_eq!(range("layer = ['a.png']; tiling = 'hex'; method = 'mikkelsen'; shader = 'listing'"), (3.0, 3.0));
    assert_eq!(range("layer = ['a.png']; tiling = 'hex'").0, 1.0);
}

#[test]
fn away_from_transitions_anisotropy_is_a_plain_lookup_and_sharper() {
    let folder = Folder::with_layers(128, 128);
    folder.grey("black.png", (128, 128), |_, _| 0.0);
    let grazing = "size = '64x48'; camera-span = 0.8; camera-tilt = 68; mask = 'black.png'";
    let plain =
        shaded(&folder.scene(&format!("{grazing}; anisotropy = 16; layer = ['a.png']; method = 'linear-narrow'")));
    for shader in ["sparse", "listing"] {
        folder.assert_draws(&format!("{grazing}; anisotropy = 16; shader = '{shader}'"), &plain);
    }
    let distant = |pixels: &[Vec4]| variance(pixels[..64 * 16].iter().map(|pixel| pixel.x));
    assert!(distant(&plain) > 1.3 * distant(&shaded(&folder.scene(grazing))));
}

#[test]
fn the_samplers_anisotropy_agrees_where_the_footprint_is_round() {
    let mut gpu = gpu();
    gpu.capabilities.anisotropy = true;
    let (renderer, folder) =
        (crate::render::Renderer::new(gpu, Default::default()).unwrap(), Folder::with_layers(128, 128));
    // With a plain sampler in its place, the gradients alone decide the level.
    let plain = renderer.resources.textures.sampler(&renderer.gpu, Wrap::Repeat, false).unwrap();
    renderer.resources.textures.samplers.update((Wrap::Repeat, true), |_| Ok(plain)).unwrap();
    let (draw, ..) = view_of(&folder.scene("camera-span = 1; anisotropy = 16"));
    let (_, viewport, size) = view_of(&folder.scene("camera-span = 1; camera-tilt = 0; size = '128x128'"));
    let hardware = renderer
        .bind(&draw.into(), crate::render::target::Precision::Floats)
        .unwrap()
        .read_floats(&viewport, size.into())
        .unwrap();
    assert_close(&hardware, &shaded(&folder.scene("")), "gradients against explicit levels");
}

#[test]
fn bands_and_the_last_level_add_up_to_the_picture() {
    let folder = Folder::with_layers(64, 64);
    let view = |text: &str| shaded(&folder.scene(&format!("color-space = 'raw'; band-gain = 1; {text}")));
    for layer in [0, 2] {
        let mut sum = view(&format!("view = 'gaussian'; view-level = 4; view-layer = {layer}"));
        for level in 0..4 {
            let band = view(&format!("view = 'band'; view-level = {level}; view-layer = {layer}"));
            sum.iter_mut().zip(band).for_each(|(sum, band)| *sum += (band - 0.5).with_w(0.0));
        }
        assert_close(&sum, &view(if layer == 0 { "" } else { "layer = ['b.png']" }), "the sum of the bands");
    }
}

#[test]
fn hard_texels_are_flat_squares() {
    let folder = Folder::with_layers(16, 16);
    let texels = shaded(&folder.scene(""));
    let magnified = shaded(&folder.scene("hard-texels = true; camera-span = 1; camera-tilt = 0; size = '64x64'"));
    assert_close(
        &magnified,
        &(0..64 * 64).map(|at| texels[at / 64 / 4 * 16 + at % 64 / 4]).collect::<Vec<_>>(),
        "hard texels",
    );
}

#[test]
fn every_method_draws_every_view_of_a_whole_material() {
    let folder = Folder::with_layers(64, 64);
    for (name, seed) in [("one", 1), ("two", 2)] {
        super::materials::bumps(&folder, name, "NormalGL", seed);
        let texel = |x: u32, y: u32| [0, 1, 2, 3].map(|channel| random(9 * seed + channel, x / 4, y / 4));
        folder.color(&format!("{name}/{name}_Color.png"), (64, 64), texel);
    }
    for (view, method) in View::ALL.iter().flat_map(|view| Method::ALL.iter().map(move |method| (*view, *method))) {
        let text = format!(
            "layer = ['one', 'two']; view-level = 1; view = '{}'; method = '{}'; {TILTED}",
            view.name(),
            method.name()
        );
        let pixels = shaded(&folder.scene(&text));
        assert!(pixels.iter().all(|pixel| pixel.is_finite() && pixel.w == 1.0), "{text}");
        // Most methods take the same taps everywhere.
        assert!(view == View::Taps || variance(pixels.iter().map(|pixel| pixel.y)) > 1e-5, "{text}");
    }
}
